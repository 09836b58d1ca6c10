"""Writes one record of a certificate as a Coq proof. Nothing here is trusted: Coq checks the result.

Read in this order: expressions, propositions, context; signs, side_conditions; equations, with
polynomials, atoms, powers, sums and products; then scope, citations, rules, limits, series and
theorem. The lemmas that they apply are in theories/Certificates/.
"""

from exacthm.coq.export.theorem import bundled, proof_text

__all__ = ["bundled", "proof_text"]

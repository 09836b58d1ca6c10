"""The prover's methods, in the order that they are tried."""

from collections.abc import Iterator

from exacthm.checker.terms import Statement
from exacthm.prover.builder import Plan, Strategy
from exacthm.prover.elementary.search import by_elementary_bounds, through_logarithms
from exacthm.prover.inequalities.inductions import around_a_peak, from_neighbours
from exacthm.prover.inequalities.powers.plans import by_laws_of_powers
from exacthm.prover.inequalities.ratios import by_binomial_bound, in_one_integer
from exacthm.prover.inequalities.termwise import in_blocks, term_by_term
from exacthm.prover.inequalities.whole_sums import within_a_sum
from exacthm.prover.sums.closed_products import closed_products
from exacthm.prover.sums.plans import entangled_sums, other_sums
from exacthm.prover.tactics import outlines


def standard(statement: Statement) -> Iterator[Plan]:
    """Algebra, telescoping and plain induction."""
    return map(Plan, outlines(statement))


STRATEGIES: list[Strategy] = [
    by_elementary_bounds,
    in_one_integer,
    entangled_sums,
    standard,
    by_binomial_bound,
    by_laws_of_powers,
    within_a_sum,
    from_neighbours,
    around_a_peak,
    term_by_term,
    in_blocks,
    other_sums,
    closed_products,
]
LAST_RESORT: Strategy = through_logarithms  # its proofs rest on the axioms of the reals

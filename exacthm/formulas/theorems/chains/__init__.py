"""The proof of a theorem about a whole chain, by the certificate's rule."""

from collections.abc import Callable, Sequence

from exacthm.checker.chains.rules import RULES
from exacthm.checker.chains.states import Proof
from exacthm.errors import InputError
from exacthm.formulas.theorems.arguments import Arguments
from exacthm.formulas.theorems.chains import spectra
from exacthm.formulas.theorems.chains.balance import ByBalance
from exacthm.formulas.theorems.chains.induction import ByInduction
from exacthm.formulas.theorems.chains.model import ChainModel
from exacthm.formulas.theorems.chains.steps import ChainProof
from exacthm.formulas.theorems.proof import known_facts

_WRITERS: dict[str, Callable[..., ChainProof]] = {
    "balance": ByBalance,
    "triangular": spectra.ByRank,
    "polynomials": spectra.ByPolynomials,
    "linear draws": spectra.ByLinearDraws,
    "induction": ByInduction,
}


def require_writable(proofs: Sequence[Proof]) -> None:
    if any(proof["rule"] not in _WRITERS for proof in proofs):
        raise InputError("a certificate for a single eigenvalue is not written as a theorem")


def chain_proof(model: ChainModel, proofs: Sequence[Proof], arguments: Arguments) -> list[str]:
    chain, lines, said = model.chain, list[str](), list[str]()
    for place, proof in enumerate(proofs):
        rule = RULES[proof["rule"]](chain, place, proof)
        writer = _WRITERS[proof["rule"]](model, rule, proof, arguments)
        own = [line for line in writer.method() if line not in said]
        lines += ["", *own] if lines else own
        said += own
        if proofs[1:] and (conditions := model.own_conditions(rule.case)):
            lines += ["", f"Suppose that {conditions}."]
        lines += [*known_facts(writer, arguments), *writer.lines()]
    return lines

"""A statement about a whole chain as a value of ChainLanguage.v, and the steps that prove it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from exacthm.checker.chains import spectra
from exacthm.checker.chains.balance import BalanceProof, SumData
from exacthm.checker.chains.induction import InductionProof
from exacthm.checker.chains.statement import ChainStatement, Functions
from exacthm.checker.chains.states import Proof, Route, Tree
from exacthm.checker.obligations import cited_in
from exacthm.checker.terms import Statement
from exacthm.coq import library
from exacthm.coq.programs import (
    Lemmas,
    argument,
    built,
    case_steps,
    comparison_of,
    formulas_of,
    line,
    optional,
    place_of,
    record_of,
    relations_of,
    rewards_of,
    term_of,
    tree_of,
    truth,
    verdicts_of,
)
from exacthm.coq.statements import identifier, listed, string

LANGUAGE = "Certificates.ChainLanguage"


def _case(case: Statement, functions: Functions) -> str:
    claimed = [optional(function, rewards_of) for function in functions]
    findings = formulas_of(case, lambda name, _: f"Finding {name}")
    return line(11).join(["ChainCase", *claimed, findings])


def cases_of(chain: ChainStatement) -> str:
    return listed(map(_case, chain.cases, chain.functions), line(6))


def chain_record(chain: ChainStatement) -> str:
    fields = {
        "dynamics": line(2) + record_of(chain),
        "restriction": f" {relations_of(chain.states)}%claim",
        "draws": f" {optional(chain.draws, argument)}",
        "drawn_start": f" {optional(chain.drawn_start, argument)}",
        "duration": f" {optional(chain.steps, argument)}",
    }
    record = f";{line(5)}".join(f"{field} :={value}" for field, value in fields.items())
    return f"{{| {record} |}}"


def chain_definition(name: str, chain: ChainStatement) -> str:
    """To be read in string_scope."""
    return line(2).join(
        [
            f"Definition {name} := ChainStatement",
            chain_record(chain),
            listed(map(string, chain.integers)),
            cases_of(chain) + ".",
        ]
    )


class _Own(NamedTuple):
    """What a rule adds: to each leaf, to its theorem's arguments, and to the lemmas cited."""

    leaf: Callable[[Tree], str]
    data: Sequence[str]
    cited: Sequence[str] = ()


def _terms(texts: Iterable[str]) -> str:
    return listed(map(term_of, texts))


def _tuple(parts: Iterable[str]) -> str:
    return f"({', '.join(parts)})"


def _nothing(leaf: Tree) -> str:
    return "tt"


def _summation(data: SumData, summand: Callable[[Tree], str]) -> str:
    blocks = []
    for block in data["blocks"]:
        ends = listed(_tuple(map(term_of, pair)) for pair in block["ranges"])
        blocks.append(built("Block", ends, term_of(block["value"]), home="Blocks"))
    tree = tree_of(data["proof"], lambda leaf: _tuple([summand(leaf), verdicts_of(leaf["blocks"])]))
    return built("Summation", listed(blocks), tree, home="Blocks")


def _balance(proof: BalanceProof) -> _Own:
    def mass(leaf: Tree) -> str:
        return verdicts_of(leaf["law"])

    def worth(leaf: Tree) -> str:
        return _tuple([mass(leaf), verdicts_of(leaf["of"])])

    def balanced(leaf: Tree) -> str:
        verdicts = map(verdicts_of, (leaf["law"], leaf["leaving"], leaf["arriving"]))
        descent = optional(leaf.get("descent"), lambda places: _tuple(map(place_of, places)))
        return built("BalanceLeaf", *verdicts, descent, home="Balance")

    flows = []
    for flow in proof["flows"]:
        parts = (
            _terms(flow["by"]),
            listed(map(comparison_of, flow["where"])),
            term_of(flow["value"]),
        )
        flows.append(built("Flow", *parts, home="Balance"))
    data = [listed(flows), _terms(proof["root"]), _terms(proof["rank"])]
    data.append(_summation(proof["mass"], mass))
    data.append(optional(proof.get("mean"), lambda mean: _summation(mean, worth)))
    cited = []
    for own in filter(None, (proof["mass"], proof.get("mean"))):
        cited += [*(block["lemma"] for block in own["blocks"]), own["lemma"]]
        cited += cited_in(own["proof"])
    return _Own(balanced, [built("Balance", *data, home="Balance")], cited)


def _induction(proof: InductionProof) -> _Own:
    parts = string(proof["time"]), term_of(proof["value"]), _terms(proof.get("factors", ()))
    return _Own(
        lambda leaf: verdicts_of(leaf["of"]), [built("Induction", *parts, home="Induction")]
    )


def _spectrum(proof: spectra.SpectrumProof, leaf: Callable[[Tree], str], *data: str) -> _Own:
    if (second := proof.get("second")) is None:
        return _Own(leaf, [*data, "None"])
    tree = tree_of(
        second["proof"], lambda own: _tuple([verdicts_of(own["spectrum"]), truth(own["top"])])
    )
    parts = _terms(second["at"]), verdicts_of(second["spectrum"]), tree
    runner_up = built("RunnerUp", *parts, home="SpectrumPieces")
    return _Own(leaf, [*data, f"(Some {runner_up})"], [second["lemma"], *cited_in(second["proof"])])


def _triangular(proof: spectra.TriangularProof) -> _Own:
    return _spectrum(proof, lambda leaf: verdicts_of(leaf["spectrum"]), _terms(proof["rank"]))


def _polynomials(proof: spectra.PolynomialProof) -> _Own:
    return _spectrum(proof, _nothing, string(proof["degree"]), _terms(proof["lower"]))


def _linear_draws(proof: spectra.DrawsProof) -> _Own:
    return _spectrum(proof, _nothing, term_of(proof["offset"]), term_of(proof["slope"]))


def _eigenfunction(proof: spectra.EigenfunctionProof) -> _Own:
    return _Own(_nothing, [term_of(proof["value"]), _terms(proof["at"])])


# For each rule, the module that proves it, and what it adds.
_RULES: dict[str, tuple[str, Callable[..., _Own]]] = {
    "balance": ("Balance", _balance),
    "triangular": ("Spectrum", _triangular),
    "polynomials": ("Spectrum", _polynomials),
    "linear draws": ("Spectrum", _linear_draws),
    "eigenfunction": ("Spectrum", _eigenfunction),
    "induction": ("Induction", _induction),
}


def home_of(proof: Proof) -> str:
    return f"{library.ROOT}.Certificates.{_RULES[proof['rule']][0]}"


def _route(route: Route) -> str:
    if route is None or route == "stay":
        return built("Never" if route is None else "Stays", home="ChainPieces")
    return built("Moves", place_of(route), home="ChainPieces")


def _case_steps(proof: Proof, lemmas: Lemmas) -> list[str]:
    own = _RULES[proof["rule"]][1](proof)

    def state(leaf: Tree) -> str:
        parts = verdicts_of(leaf["commands"]), listed(map(_route, leaf["next"])), own.leaf(leaf)
        return built("StateLeaf", *parts, home="ChainPieces")

    known = listed(comparison_of(one["claim"]) for one in proof["known"])
    names = [*(one["lemma"] for one in proof["known"]), proof["lemma"], *cited_in(proof["proof"])]
    rule = f"{home_of(proof)}.by_{identifier(proof['rule'])}"
    data = [known, tree_of(proof["proof"], state), *own.data]
    return case_steps(rule, data, [*names, *own.cited], lemmas)


def chain_steps(proofs: Sequence[Proof], lemmas: Lemmas) -> Iterator[str]:
    for proof in proofs:
        yield from _case_steps(proof, lemmas)
    yield "exact I."

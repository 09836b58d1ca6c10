"""A certificate about a chain as a theorem with its proof in LaTeX."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from exacthm.checker.chains import LEVEL, ChainStatement, End, FirstSteps
from exacthm.checker.terms import Statement, variable
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import as_written, inline, term_latex
from exacthm.prover.writing.lines import displayed
from exacthm.prover.writing.theorem import guards

# @T is the time and @m a moment's order. Each takes a letter that the chain does not use.
_LETTERS = {"T": "UVW", "m": "nrs"}
_GIVEN = r"\mid @T < \infty"
_QUANTITIES = {
    "probability": r"\Pr(@T < \infty)",
    "mean": r"\mathrm{E}[@T]",
    "variance": r"\mathrm{Var}[@T]",
    "conditional_mean": rf"\mathrm{{E}}[@T {_GIVEN}]",
    "conditional_variance": rf"\mathrm{{Var}}[@T {_GIVEN}]",
}
_ENDS = {
    "target": "is a target",
    "avoided": "is to be avoided",
    "trap": "is never left",
    "wall": "has no step outward",
}
_HARMONIC = r"Here $H_n^{(m)}$ is $\sum_{j=1}^n j^{-m}$, and $H_n$ is $H_n^{(1)}$."
_SOURCES = ("0", "F_0(i)", "2 F_1(i) - F_0(i)")


def chain_latex(certificate: Mapping[str, Any]) -> str:
    """For a certificate that the checker accepts."""
    chain = ChainStatement.read(certificate["statement"])
    pairs = zip(chain.cases, certificate["proof"]["cases"], strict=True)
    rules = [FirstSteps(chain, case, proof) for case, proof in pairs]
    lines = [
        "% Proved by exacthm, by a certificate. Needs amsmath, and uses amsthm if loaded.",
        *guards(["theorem"]),
        r"\begin{theorem}\sloppy",
        *_model(chain),
        *(line for case in chain.cases for line in _claims(case)),
        *[_HARMONIC] * ("harmonic" in str([certificate["statement"], certificate["proof"]])),
        r"\end{theorem}",
        r"\begin{proof}\sloppy",
        *_method(max(len(rule.moments) for rule in rules)),
        *(line for rule in rules for line in _solution(rule, len(rules) > 1)),
        r"\end{proof}",
    ]
    latex = "\n".join(lines)
    for own, others in _LETTERS.items():
        letter = next((name for name in (own, *others) if name not in chain.variables()), f"{own}'")
        latex = latex.replace(f"@{own}", letter if len(letter) == 1 else f"{{{letter}}}")
    return latex


def _shown(name: str, term: Node, mark: str) -> str:
    (equation,) = as_written(Statement((Relation(variable("X"), "==", term),), (), frozenset()))[0]
    return rf"\[ {displayed(name + equation.removeprefix('X') + mark)} \]"


def _conditions(case: Statement) -> str:
    return listed([f"${latex}$" for latex in as_written(case)[1]])


def _model(chain: ChainStatement) -> Iterator[str]:
    def states(terms: Sequence[Node]) -> str:
        return " or ".join(map(inline, terms))

    names = [inline(variable(name)) for name in chain.variables() if name in chain.integers]
    if names:
        yield f"Let {listed(names)} be {'integers' if names[1:] else 'an integer'}."
    yield (
        rf"A Markov chain on $\{{0, \dots, {term_latex(chain.size)}\}}$ steps from ${LEVEL}$ up or "
        "down by one with the probabilities"
    )
    yield _shown(r"\mathrm{up}(i)", chain.up, ",")
    yield _shown(r"\mathrm{down}(i)", chain.down, ",")
    yield "and otherwise stays, as it does where a step would leave that set."
    if chain.given_stochastic:
        yield r"Suppose that $\mathrm{up}(i) + \mathrm{down}(i) \leq 1$ wherever it does not stop."
    missed = rf", with $@T = \infty$ if it comes to {states(chain.avoided)} first"
    yield (
        f"It starts at {inline(chain.start)}. Let $@T$ be its first time at "
        f"{states(chain.targets)}{missed * bool(chain.avoided)}."
    )


def _claims(case: Statement) -> Iterator[str]:
    yield f"If {_conditions(case)}, then" if case.conditions else "Then"
    for claim in case.claims:
        yield _shown(_QUANTITIES[claim.left.text], claim.right, ",."[claim is case.claims[-1]])


def _method(count: int) -> Iterator[str]:
    sources = listed([f"$G_{k}(i) = {source}$" for k, source in enumerate(_SOURCES[:count])])
    yield (
        r"Let $F_@m(i)$ be $\mathrm{E}[@T^@m; @T < \infty]$ for a start at $i$. At a state that the "
        "chain moves on from, conditioning on the first step gives"
    )
    yield (
        r"\[ \mathrm{down}(i) \bigl(F_@m(i) - F_@m(i - 1)\bigr) + \mathrm{up}(i) "
        r"\bigl(F_@m(i) - F_@m(i + 1)\bigr) = G_@m(i), \]"
    )
    yield (
        f"where {sources}. Where the chain stops, $F_@m$ is $0$, except that $F_0$ is $1$ at a "
        "target. If the chain surely stops, these equations have one solution, since the difference "
        "of two is harmonic and vanishes where it stops. So it is enough to exhibit a solution."
    )


def _end(end: End) -> str:
    return f"{inline(end.state)} {_ENDS[end.kind]}"


def _solution(rule: FirstSteps, is_one_of_several: bool) -> Iterator[str]:
    toward, away = (r"\mathrm{down}", r"\mathrm{up}")[:: 1 if rule.rising else -1]
    back, on = "-+" if rule.rising else "+-"
    yield ""
    if is_one_of_several:
        yield f"Suppose that {_conditions(rule.case)}."
    yield (
        f"The state {_end(rule.lower)}, and {_end(rule.upper)}. From the start the chain stays "
        rf"between them, where ${toward}(i) > 0$, so it surely stops. In the differences "
        rf"$\Delta_@m(i) = F_@m(i) - F_@m(i {back} 1)$ the equations read "
        rf"${toward}(i) \Delta_@m(i) - {away}(i) \Delta_@m(i {on} 1) = G_@m(i)$."
    )
    if rule.scale is not None and rule.near.kind != rule.far.kind:
        yield "A solution for $@m = 0$ is strictly monotone, so no denominator below is $0$."
    for order, (value, step) in enumerate(rule.moments):
        if unparse(step) == "0":
            yield f"For $@m = {order}$ the constant {inline(value)} is a solution."
            continue
        yield f"For $@m = {order}$ take"
        yield _shown(f"F_{order}(i)", value, ",")
        yield "whose differences are"
        yield _shown(rf"\Delta_{order}(i)", step, ".")
    yield (
        "Substituting these makes each equation an identity, once the last term of any sum is "
        "written apart; this includes the equations next to the two ends. At "
        f"$i = {term_latex(rule.chain.start)}$ they give the stated values"
        + (r", as the mean given $@T < \infty$ is $F_1/F_0$" * (len(rule.moments) > 1))
        + (r" and the variance is $F_2/F_0 - (F_1/F_0)^2$" * (len(rule.moments) > 2))
        + "."
    )

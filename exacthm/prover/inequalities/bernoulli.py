"""Bounds on (1 + x)ᵏ by the first terms of the binomial theorem.

In these lemmas x and k are independent, so induction on k proves them. An instance may then tie
the base to the exponent, as in (1 + 1/N)ᴺ, where induction on N gets nowhere.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq

from exacthm.checker.normal_form import ONE, RING, ZERO, Form
from exacthm.checker.replay import term_of
from exacthm.checker.terms import free, is_sum, times
from exacthm.numbers.syntax import Node, unparse
from exacthm.prover.builder import Lemma, weighted
from exacthm.prover.inequalities.bases import after_base_cases
from exacthm.prover.inequalities.parts import Part, Parts
from exacthm.prover.inequalities.rational import negated
from exacthm.prover.steps import Proof, Step, earlier, have, induction, use

_MAX_PARTS = 4


def _first_terms(order: int) -> str:
    terms = ["1", "k*x", *(f"binomial(k, {i})*x**{i}" for i in range(2, order + 1))]
    return " + ".join(terms[: order + 1])


def _lemma(name: str, claim: str, condition: str, exact_until: int, step: Proof) -> Lemma:
    data = {"claim": [claim], "for": ["k >= 0", condition], "integers": ["k"]}
    return Lemma(name, data, induction("k", after_base_cases("k", 0, exact_until + 1, step)))


def truncation(order: int, is_lower: bool) -> Lemma:
    """What is cut off has the sign of its first term."""
    side, op = ("lower", ">=") if is_lower else ("upper", "<=")
    names = {0: "powers grow", 1: "Bernoulli's inequality"} if is_lower else {0: "powers shrink"}
    return _lemma(
        names.get(order, f"{side} binomial bound of order {order}"),
        f"(1 + x)**k {op} {_first_terms(order)}",
        "x >= -1" if order % 2 else "x >= 0" if is_lower else "-1 <= x <= 0",
        order,
        weighted([earlier(k="k - 1")], [term_of("1 + x")]),
    )


def _remainder_bound(order: int) -> list[Lemma]:
    """What is cut off is at most its first term times the whole power."""
    grows, m = truncation(0, True), order + 1
    weights = [term_of("1 + x"), term_of(f"binomial(k - 1, {order})*x**{m}")]
    first = "k*x" if m == 1 else f"binomial(k, {m})*x**{m}"
    claim = f"(1 - {first})*(1 + x)**k <= {_first_terms(order)}"
    step = weighted([earlier(k="k - 1"), use(grows.id)], weights)
    return [grows, _lemma(f"binomial remainder of order {order}", claim, "x >= 0", order, step)]


class Bound(NamedTuple):
    """A proof that is valid where each form in `needs` is non-negative, or positive if so marked."""

    needs: Sequence[tuple[Form, bool]]
    proof: Callable[[], Step]  # most bounds are not close enough, and are never written out
    lemmas: Sequence[Lemma]


class _Power(NamedTuple):
    """factor·(1 + x)ᵏ."""

    factor: Form
    x: Form
    k: Form


class _Estimate(NamedTuple):
    """A `_Power` is at least `least`, by `weight` times the last of the lemmas."""

    least: Form
    weight: Form
    cited: Step
    lemmas: Sequence[Lemma]
    positive: Form
    non_negative: Sequence[Form]


def binomial_bounds(
    context: Parts, parts: Sequence[Part], strict: bool, most: int
) -> Iterator[Bound]:
    """For parts whose ratios to one of them are rational functions times powers, by rising order."""
    views = []
    for base in reversed(parts) if 2 <= len(parts) <= _MAX_PARTS else ():
        found = [_as_power(context, part, base) for part in parts if part is not base]
        views += [(base, list(filter(None, found)))] if all(found) else []
    for order in range(most + 1):
        for base, powers in views:
            for chosen in product(*(_estimates(context, power, order) for power in powers)):
                yield _combined(context, base, chosen, strict)


def _combined(context: Parts, base: Part, chosen: Sequence[_Estimate], strict: bool) -> Bound:
    margin = sum((estimate.least for estimate in chosen), base.weight)

    def proof() -> Step:
        enough = have(f"{unparse(context.term(margin))} {'>' if strict else '>='} 0")
        weights = [times(base.term, context.term(estimate.weight)) for estimate in chosen]
        return weighted([*(estimate.cited for estimate in chosen), enough], [*weights, base.term])

    needs = [(margin, strict), *((estimate.positive, True) for estimate in chosen)]
    needs += [(form, False) for e in chosen for form in (e.weight, *e.non_negative)]
    return Bound(needs, proof, [lemma for estimate in chosen for lemma in estimate.lemmas])


def _powers(term: Node, times_over: int) -> Iterator[tuple[Node, Node, int]]:
    """The bases and varying exponents in a product, and how often each is a factor."""
    if term.kind in ("mul", "inv"):
        for factor in term.args:
            yield from _powers(factor, -times_over if term.kind == "inv" else times_over)
    elif term.kind == "pow" and free(term.args[1]):
        yield term.args[0], term.args[1], times_over
    elif term.kind == "pow" and term.args[1].text.isdigit():
        yield from _powers(term.args[0], times_over * int(term.args[1].text))


def _as_power(context: Parts, top: Part, bottom: Part) -> _Power | None:
    if top.alternates or bottom.alternates or is_sum(top.term) or is_sum(bottom.term):
        return None
    powers = []
    for base, exponent, n in (*_powers(top.term, 1), *_powers(bottom.term, -1)):
        b, e = context.form(base), context.form(exponent)
        if b is None or e is None or b.top.is_zero():
            return None
        powers.append((b, e, n))
    k = next((e for b, e, _ in powers if b.constant() is None), None)
    if k is None or _varying(k).top.is_zero():
        return None
    whole = ONE
    for b, e, n in powers:
        multiple = (_varying(e) * _varying(k) ** -1).constant()
        if multiple is None or multiple.q != 1:
            return None
        whole *= b ** (n * int(multiple))
    power = Node("pow", args=(context.term(whole), context.term(k)))
    rest = context.ratio(top.term, times(bottom.term, power))
    if rest is None:
        return None
    return _Power(top.weight * rest, whole - ONE, k)


def _varying(exponent: Form) -> Form:
    return exponent - Form.of(exponent.top(*[0] * RING.nvars()))


def _estimates(context: Parts, power: _Power, order: int) -> Iterator[_Estimate]:
    factor, x, k = power
    first, following = ZERO, ONE
    for i in range(order + 1):
        first += following
        following *= (k - Form.of(i)) * x * Form.of(fmpq(1, i + 1))
    values = {"x": unparse(context.term(x)), "k": unparse(context.term(k))}

    def estimate(lemmas: list[Lemma], is_lower: bool, share: Form, *needed: Form) -> _Estimate:
        """From share·(1 + x)ᵏ ≥ first, or ≤."""
        weight = (factor if is_lower else negated(factor)) * share**-1
        cited = use(lemmas[-1].id, **values)
        return _Estimate(factor * first * share**-1, weight, cited, lemmas, share, [k, *needed])

    yield estimate([truncation(order, True)], True, ONE, x + ONE if order % 2 else x)
    if order % 2 == 0:
        yield estimate([truncation(order, False)], False, ONE, x + ONE, negated(x))
    if following != ONE:
        yield estimate(_remainder_bound(order), False, ONE - following, x)

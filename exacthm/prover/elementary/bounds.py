"""The bounds that may stand for an atom. A search keeps those that its samples allow."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from math import factorial

from flint import fmpq

from exacthm.checker.terms import (
    E,
    Product,
    Summation,
    call,
    free,
    minus,
    number,
    plus,
    shifted,
    substitute,
    times,
    variable,
)
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.builder import Lemma
from exacthm.prover.elementary import lemmas
from exacthm.prover.elementary.atoms import POWER, Atom, over, simplest
from exacthm.prover.elementary.facts import Fact, cited, claimed
from exacthm.prover.elementary.setting import Setting, ball_at, rounded
from exacthm.prover.evaluate import TooLarge, Undefined
from exacthm.prover.forms import raised, scaled
from exacthm.prover.terms import inverse, opposite, slack

Bound = list[Fact]  # each replaces an atom of what the one before it leaves
Ladder = Iterable[Bound]  # of one kind, each sharper than the one before
_ZERO, _ONE = number(0), number(1)
_ORDERS = (*range(1, 10), *(n + odd for n in (10, 14, 20, 30, 50, 80, 130, 200) for odd in (0, 1)))
_ORDERS_OF_A_VARIABLE, _ORDERS_NEAR_AN_ANCHOR = 13, 4
_PLACES = (0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 32, 45)


def ladders(setting: Setting, claim: Relation, atom: Atom, others: list[Atom]) -> Iterator[Ladder]:
    """Around the points where a standard bound is tight, and then around other anchors."""
    if atom.kind == POWER:
        yield from _of_power(*atom.term.args)
    elif atom.kind == "product":
        whole = Product.of(atom.term)
        excess = Summation(simplest(minus(whole.body, _ONE)), *whole[1:])
        yield [[claimed(atom.term, "<=", call("exp", excess.term()))]]
    elif atom.kind == "sum":
        yield from _geometric(Summation.of(atom.term))
    elif atom.kind in _AROUND:
        (argument,) = atom.term.args
        yield from _STANDARD[atom.kind](argument)
        if atom.kind == "exp":
            yield from _chords(argument, others)
        for anchor in _anchors(setting, claim, atom, others):
            with suppress(Rejected):
                yield from _AROUND[atom.kind](argument, anchor)


def decimals(constant: Node) -> Iterator[Ladder]:
    with suppress(Undefined, TooLarge):
        value = ball_at(constant, {})
        for op in (">=", "<="):
            near = dict.fromkeys(rounded(value, places, op == "<=") for places in _PLACES)
            yield [[claimed(constant, op, number(bound))] for bound in near]


def _anchors(setting: Setting, claim: Relation, atom: Atom, others: list[Atom]) -> list[Node]:
    """The arguments of its like, and its own argument at the edges and at the tightest point."""
    (argument,), names = atom.term.args, sorted(free(atom.term))
    found = [other.term.args[0] for other in others if other.kind == atom.kind]
    for other in (other for other in others if other.kind == "exp" and other != atom):
        if atom.kind == "exp":
            powers = (
                p for p in subterms(slack(claim)) if p.kind == "pow" and p.args[0] == other.term
            )
            whole = simplest(times(next((p.args[1] for p in powers), _ONE), *other.term.args))
            found += [whole, simplest(opposite(whole))]
        elif atom.kind == "log" and not free(other.term):
            found += [other.term, inverse(other.term)]
    places = [{name: edge} for name in names for edge in setting.edges[name]]
    if len(names) > 1:
        corners = product(*(setting.edges[name] for name in names))
        places += [dict(zip(names, corner, strict=True)) for corner in corners]
    if point := setting.tightest(claim):
        places.append({name: number(point[name]) for name in names})
    for place in places:
        with suppress(Rejected):
            found.append(simplest(substitute(argument, place)))
    standard = _ZERO if atom.kind in ("exp", "harmonic") else _ONE
    return [anchor for anchor in dict.fromkeys(found) if anchor not in (argument, standard)]


def taylor(x: Node, most: int = len(_ORDERS)) -> Iterator[Ladder]:
    def bound(side: str, order: int) -> Fact:
        terms = (scaled(fmpq(1, factorial(k)), raised(x, k)) for k in range(1, order + 1))
        if (side, order) == ("below", 1):
            return cited("exp-tangent", x=x)
        return cited(f"exp-taylor-{side}", x=x, n=order)._replace(new=plus(_ONE, *terms))

    yield ([bound("below", order)] for order in _ORDERS[:most])
    yield ([bound("above", order)] for order in _ORDERS[:most] if order % 2 == 0)


def _of_exp(x: Node) -> Iterator[Ladder]:
    yield [[claimed(call("exp", x), op, value)] for op, value in _PLAIN_OF_EXP]
    yield from taylor(x, _ORDERS_OF_A_VARIABLE)
    yield [[cited("exp-convex", x=x)]]
    yield [[cited(lemmas.EXP_AT_MOST, x=x, y=minus(_ONE, x))]]


_PLAIN_OF_EXP = ((">", _ZERO), (">=", _ONE), ("<=", _ONE))


def _exp_around(x: Node, anchor: Node) -> Iterator[Ladder]:
    yield from _monotone(lemmas.EXP_ORDER, x, anchor)
    step = simplest(minus(x, anchor))
    shift = cited("exp-sum", x=anchor, y=step)
    for ladder in taylor(step, _ORDERS_NEAR_AN_ANCHOR):
        yield ([shift, *bound] for bound in ladder)
    yield [[shift, cited("exp-convex", x=step)]]
    yield [[shift, cited(lemmas.EXP_AT_MOST, x=step, y=minus(_ONE, step))]]


def _chords(x: Node, others: list[Atom]) -> Iterator[Ladder]:
    """By convexity, from 0 to the argument of another exp, or to a logarithm in this one's."""
    ends = [other.term.args[0] for other in others if other.kind == "exp"]
    ends += [part for part in subterms(x) if part[:2] == ("call", "log")]
    for end, lemma in product(ends, (lemmas.EXP_UNDER_CHORD, lemmas.EXP_OVER_CHORD)):
        if end not in (x, _ZERO):
            with suppress(Rejected):
                yield [[cited(lemma, x=end, y=over(x, end))]]


def _monotone(order: Mapping[str, Lemma], x: Node, anchor: Node) -> Iterator[Ladder]:
    yield [[cited(order[op], x=x, y=anchor)] for op in (">=", ">")]
    yield [[cited(order[op], x=anchor, y=x).backwards()] for op in (">=", ">")]


def _near_one(x: Node) -> Iterator[Ladder]:
    turned = over(_ONE, x)
    turn = cited(lemmas.LOG_RECIPROCAL, x=turned)._replace(old=call("log", x))
    for plain, strict, sharp, mirrored in (
        (lemmas.LOG_AT_MOST, lemmas.LOG_BELOW, lemmas.LOG_TRAPEZOID, lemmas.LOG_MIDPOINT),
        (lemmas.LOG_AT_LEAST, lemmas.LOG_ABOVE, lemmas.LOG_MIDPOINT, lemmas.LOG_TRAPEZOID),
    ):
        own = ([cited(lemma, x=x)] for lemma in (plain, strict, sharp))
        yield [*own, [turn, cited(mirrored, x=turned)]]


def _of_log(x: Node) -> Iterator[Ladder]:
    yield [[claimed(call("log", x), op, _ZERO)] for op in (">=", "<=")]
    yield from _near_one(x)
    # Through the root, for a logarithm that has to grow more slowly than its argument.
    yield [[cited(lemmas.LOG_UNDER_ROOT, x=x, y=root)] for root in (_ONE, E)]


def _log_around(x: Node, anchor: Node) -> Iterator[Ladder]:
    yield from _monotone(lemmas.LOG_ORDER, x, anchor)
    ratio = over(x, anchor)
    shift = cited("log-product", x=anchor, y=ratio)
    yield [[shift]]
    for ladder in _near_one(ratio):
        yield ([shift, *bound] for bound in ladder)


def _of_root(x: Node) -> Iterator[Ladder]:
    yield [[claimed(call("sqrt", x), ">=", _ZERO)]]
    yield from _root_around(x, _ONE)


def _root_around(x: Node, anchor: Node) -> Iterator[Ladder]:
    there = _ONE if anchor == _ONE else call("sqrt", anchor)
    yield [[claimed(call("sqrt", x), op, there)] for op in (">=", "<=")]


def _of_power(base: Node, count: Node) -> Iterator[Ladder]:
    power = Node("pow", args=(base, count))
    for lemma in (
        lemmas.POWER_AT_LEAST,
        lemmas.POWER_AT_MOST,
        lemmas.BERNOULLI,
        lemmas.POWER_TRAPEZOID,
    ):
        yield [[cited(lemma, x=base, n=count)]]
    yield [[claimed(power, ">=", _ZERO)]]
    yield [[cited(lemmas.POWER_AS_EXP, x=base, n=count)]]


def _geometric(whole: Summation) -> Iterator[Ladder]:
    """A guess at the value of a sum of exponentials. Like any bound, it has to be proved."""
    if whole.body[:2] == ("call", "exp"):
        later = whole.at(shifted(variable(whole.name), 1))
        slope = simplest(minus(*later.args, *whole.body.args))
        ends = minus(whole.at(shifted(whole.high, 1)), whole.at(whole.low))
        if whole.name not in free(slope):
            yield [[claimed(whole.term(), "==", over(ends, minus(call("exp", slope), _ONE)))]]


def _of_harmonic(n: Node) -> Iterator[Ladder]:
    yield [[cited(lemmas.HARMONIC_AT_MOST, n=n)]]
    yield [[cited(lemmas.HARMONIC_SIGN, n=n)], [cited(lemmas.HARMONIC_AT_LEAST, n=n)]]


def _harmonic_around(n: Node, anchor: Node) -> Iterator[Ladder]:
    yield [[cited(lemmas.HARMONIC_ORDER, n=n, m=anchor)]]
    yield [[cited(lemmas.HARMONIC_ORDER, n=anchor, m=n).backwards()]]
    for lemma in (lemmas.HARMONIC_GAP_AT_MOST, lemmas.HARMONIC_GAP_AT_LEAST):
        yield [[cited(lemma, n=n, m=anchor)]]


_STANDARD = {"exp": _of_exp, "log": _of_log, "sqrt": _of_root, "harmonic": _of_harmonic}
_AROUND = {
    "exp": _exp_around,
    "log": _log_around,
    "sqrt": _root_around,
    "harmonic": _harmonic_around,
}

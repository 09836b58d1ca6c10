"""Prove a claim about quantities: put a formula or a bound for each, and prove what results."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from flint import fmpq

from exacthm.checker.obligations import negated
from exacthm.checker.terms import (
    PRIME,
    Statement,
    Summation,
    free,
    fresh,
    indexed,
    instance,
    is_sum,
    minus,
    number,
    plus,
    shifted,
    substitute,
    times,
    variable,
)
from exacthm.errors import Rejected
from exacthm.formulas.quantities.facts import Fact, Offer, Subject, calls_in, follows, showing
from exacthm.numbers.syntax import Node, Relation, subterms, unparse
from exacthm.prover.builder import Lemma, Plan, lemmas_of, numbered, weighted
from exacthm.prover.counterexamples import Counterexample, judge, trial_points
from exacthm.prover.deadline import within
from exacthm.prover.evaluate import Evaluator, TooLarge, Undefined, sign
from exacthm.prover.forms import simplified
from exacthm.prover.inequalities.conditions import data_of, tightened
from exacthm.prover.search import Search, certified, is_proved
from exacthm.prover.steps import ABSURD, Proof, Step, add_up, by, cases, have, pin, squeeze, use
from exacthm.prover.tactics import span_of
from exacthm.prover.telescoping import telescope
from exacthm.prover.terms import (
    inverse,
    operands,
    replaced,
    replaced_in,
    sides_of,
    slack,
    with_index,
)

Choice = Mapping[Node, Fact]  # for each call
NOTHING_KNOWN = "no formula or bound with a proof was found"
_MOST_SPLITS = 14
_MOST_PEELED = 4  # terms of a sum
_SMALL = 12  # up to this size, one that a bound misses gets a proof of its own
_POINTS = 150  # at which a lemma is tried before its proof is sought
_FOR_A_CONDITION = 2  # seconds


class TooWeak(Rejected):
    """What is put for the quantities does not give the claim at this point."""

    def __init__(self, claim: Relation, point: Mapping[str, fmpq]) -> None:
        where = ", ".join(f"{name} = {value}" for name, value in point.items())
        super().__init__(f"it would follow from {unparse(claim)}, but that fails at {where}")
        self.point = point


class Citing:
    """Gathers the lemmas of one certificate, and the offers that they cite."""

    def __init__(self, subjects: Mapping[str, Subject], seconds: float) -> None:
        """`seconds` is for one lemma."""
        self.subjects, self.seconds = subjects, seconds
        self.lemmas: list[Lemma] = []
        self.cited: dict[Offer, tuple[str, list[str]]] = {}  # its quantity, and each case's id
        self.hints: list[Plan] = []  # for the lemmas
        self.signs: list[Statement] = []  # the lemmas about divisors

    def sign_divisors(self, given: Statement) -> None:
        """The claims have a value only if these are not 0."""
        for divisor in divisors_of(*given.claims):
            sign = replace(given, claims=(Relation(divisor, ">", number(0)),))
            try:
                self.part(sign)
            except Rejected:
                self.part(sign := replace(given, claims=(Relation(divisor, "<", number(0)),)))
            self.signs.append(sign)

    def proof(self, given: Statement, splits: int = 0) -> Proof:
        """Of its one claim."""
        (claim,) = given.claims
        calls = calls_in(claim.left, claim.right)
        if any(calls_in(*call.args) for call in calls):
            raise Rejected("no proof is sought where one quantity is an argument of another")
        if (ranging := _around_a_call(claim)) is not None:
            return self._term_by_term(given, ranging, splits)
        if splits and is_proved({**data_of(given), "claim": ["0 == 1"]}, Plan(ABSURD)):
            return ABSURD
        failures: list[Rejected] = []
        for choice in self.choices(given, calls):
            try:
                return self._with(given, choice, splits)
            except Rejected as error:
                failures.append(error)
        if (size := self._small_size(given, calls, failures)) and splits < _MOST_SPLITS:
            with suppress(Rejected):
                return self._split(given, size, splits)
        raise failures[0] if failures else Rejected(NOTHING_KNOWN)

    def _term_by_term(self, given: Statement, whole: Node, splits: int) -> Proof:
        """A sum of quantities is that of their formulas."""
        if not is_sum(whole) or not all(self.subjects[x.text].is_exact for x in calls_in(whole)):
            raise Rejected(NOTHING_KNOWN)
        old = Summation.of(whole)
        old = with_index(old, fresh(old.name, given.variables()))
        index, calls = variable(old.name), calls_in(old.body)
        inside = (
            *given.conditions,
            Relation(index, ">=", old.low),
            Relation(index, "<=", old.high),
        )
        each = Statement((Relation(old.body, "==", old.body),), inside, given.integers | {old.name})
        if (choice := next(self.choices(each, calls), None)) is None:
            raise Rejected(NOTHING_KNOWN)
        new = old._replace(body=self.substituted(each.claims[0], choice).right)

        def summed(body: Node, total: Node, parts: Sequence[tuple[int, Node]], rise: Node) -> Proof:
            same = self.part(replace(each, claims=(Relation(old.body, "==", body),)), splits)
            rest = with_values(given.claims[0], {whole: total})
            written = [(factor, unparse(part)) for factor, part in parts]
            added = add_up(span_of(old), written, same, telescope=unparse(rise))
            signs = [step for x in _divisors(rise, old.name) for step in self._nonzero(given, x)]
            return by(*signs, added, self.part(replace(given, claims=(rest,)), splits))

        # The first or the last term may have a formula of its own.
        needed = [one for call, fact in choice.items() for one in self.conditions(call, fact)]
        for end, others in (
            (old.low, old._replace(low=shifted(old.low, 1))),
            (old.high, old._replace(high=shifted(old.high, -1))),
        ):
            there = (instance(one, {old.name: end}) for one in needed)
            if splits < _MOST_PEELED and any(follows(given, negated(one)) for one in there):
                rest = with_values(given.claims[0], {whole: plus(old.at(end), others.term())})
                with suppress(Rejected):
                    return by(self.part(replace(given, claims=(rest,)), splits + 1))
        # A closed form is easier to compare than a sum.
        if (found := telescope([new.body], old.name)) is not None:
            (factor,), rise = found
            at = old._replace(body=simplified(times(rise, inverse(factor)))).at
            step, total = (
                minus(at(shifted(last, 1)), at(first))
                for first, last in ((index, index), (old.low, old.high))
            )
            with suppress(Rejected):
                return summed(step, total, [(1, old.body)], at(index))
        return summed(new.body, new.term(), [(1, old.body), (-1, new.body)], number(0))

    def _nonzero(self, given: Statement, divisor: Node) -> list[Step]:
        signs = (self._shown(given, Relation(divisor, op, number(0))) for op in "><")
        return next((steps for steps in signs if steps is not None), [])

    def part(self, given: Statement, splits: int = 0) -> Step:
        """Its one claim becomes a lemma, which this step cites."""
        lemma = Lemma(numbered("part"), data_of(given), self.proof(given, splits))
        self.lemmas.append(lemma)
        return use(lemma.id)

    def choices(self, given: Statement, calls: Sequence[Node]) -> Iterator[dict[Node, Fact]]:
        """A fact for each call, whose conditions the claim's do not rule out."""
        if not calls:
            yield {}
            return
        call, *rest = calls
        subject = self.subjects[call.text]
        op = "==" if subject.is_exact else _side(given, call)
        for offer in subject.offers(subject.need(call, op, given)):
            if any(
                own.model != offer.model for own, (x, _) in self.cited.items() if x == call.text
            ):
                continue
            usable = (
                fact
                for fact in subject.facts(offer)
                if not any(follows(given, negated(one)) for one in self.conditions(call, fact))
            )
            if (fact := next(usable, None)) is not None:
                yield from ({call: fact, **others} for others in self.choices(given, rest))
                if subject.is_exact:
                    return

    def conditions(self, call: Node, fact: Fact) -> list[Relation]:
        arguments = self.subjects[call.text].arguments(call)
        return [instance(condition, arguments) for condition in fact.statement.conditions]

    def _values(self, choice: Choice) -> dict[Node, Node]:
        return {
            call: instance(fact.statement.claims[0], self.subjects[call.text].arguments(call)).right
            for call, fact in choice.items()
        }

    def substituted(self, claim: Relation, choice: Choice) -> Relation:
        return with_values(claim, self._values(choice))

    def _with(self, given: Statement, choice: Choice, splits: int) -> Proof:
        steps: list[Step] = []
        for call, fact in choice.items():
            for condition in self.conditions(call, fact):
                if (shown := self._shown(given, condition)) is not None:
                    steps += shown
                    continue
                if splits >= _MOST_SPLITS:
                    raise Rejected(f"what is known of {call.text} needs {unparse(condition)}")
                names = free(condition.left, condition.right)
                if not self.subjects[call.text].is_exact and len(names) == 1:  # maybe a small size
                    _require_plausible(replace(given, claims=(condition,)))
                return self._split(given, condition, splits)
        lemma = replace(given, claims=(self.substituted(given.claims[0], choice),))
        _require_plausible(lemma)
        name = self._lemma(lemma, "comparison", self.seconds, self.hints)
        steps += [*(self._cite(call, fact) for call, fact in choice.items()), use(name)]
        ops = [fact.statement.claims[0].op for fact in choice.values()]
        weights = _weights(given.claims[0], self._values(choice), ops)
        plans = [weighted(steps, [*weights, number(1)]), by(*steps)]
        own = next(one for one in self.lemmas if one.id == name)
        if own.outline == by():  # plain algebra needs no lemma
            plans.insert(0, by(*steps[:-1]))
        return lambda *_: plans

    def _shown(self, given: Statement, condition: Relation) -> list[Step] | None:
        if (steps := showing(given, condition)) is not None:
            return steps
        lemma = replace(given, claims=(condition,))
        with suppress(Rejected):
            _require_plausible(lemma)
            return [use(self._lemma(lemma, "condition", _FOR_A_CONDITION, ()))]
        return None

    def _split(self, given: Statement, test: Relation, splits: int) -> Proof:
        """On each side of it, and for an equation on the line between them too."""
        left, op, right = test
        if op in (">", ">="):
            left, op, right = right, op.replace(">", "<"), left

        def branch(*more: Relation) -> Proof:
            return self.proof(replace(given, conditions=(*given.conditions, *more)), splits + 1)

        below = Relation(left, "<" if op in ("==", "!=") else op, right)
        if op not in ("==", "!="):
            return cases(unparse(below), branch(below), branch(negated(below)), False)
        at_most, equal = Relation(left, "<=", right), Relation(left, "==", right)
        between = _after([squeeze(unparse(left), unparse(right))], branch(equal), given.claims[0])
        beyond = cases(unparse(at_most), between, branch(negated(at_most)), False)
        return cases(unparse(below), branch(below), beyond, False)

    def _small_size(
        self, given: Statement, calls: Sequence[Node], failures: Sequence[Rejected]
    ) -> Relation | None:
        """The least size, if it is one at which a bound may be too weak, or have no value."""
        sizes = {
            argument.text
            for call, subject in ((call, self.subjects[call.text]) for call in calls)
            for name, argument in subject.arguments(call).items()
            if name in subject.sizes and argument.kind == "name" and not subject.is_exact
        }
        points = [error.point for error in failures if isinstance(error, TooWeak)]
        if len(sizes) != 1 or not points:
            return None
        (size,) = sizes
        if not any(point.get(size, _SMALL + 1) <= _SMALL for point in points):
            return None
        for least in range(_SMALL, -1, -1):
            if follows(given, Relation(variable(size), ">=", number(least))):
                equal = Relation(variable(size), "==", number(least))
                return None if equal in given.conditions else equal
        return None

    def _lemma(
        self, statement: Statement, title: str, seconds: float, hints: Sequence[Plan]
    ) -> str:
        data = data_of(statement)
        for own in self.lemmas:
            if own.statement == data:
                return own.id
        found = None
        for plan in [*_pinned(statement), *hints]:
            with suppress(Rejected):
                found = found or certified(data, plan, divisors=True)
        found = found or within(seconds, Search(data).run)
        if found is None:
            raise Rejected(f"it would follow from {data['claim'][0]}, for which no proof was found")
        self.lemmas += lemmas_of(found, numbered(title), self.lemmas)
        return self.lemmas[-1].id

    def _cite(self, call: Node, fact: Fact) -> Step:
        subject, offer = self.subjects[call.text], fact.offer
        if offer not in self.cited:
            count = len(offer.certificate["statement"]["cases"])
            first = 1 + sum(len(ids) for _, ids in self.cited.values())
            self.cited[offer] = call.text, [f"fact {first + place}" for place in range(count)]
        arguments = {name: unparse(value) for name, value in subject.arguments(call).items()}
        return use(self.cited[offer][1][fact.place], **arguments)


def with_values(claim: Relation, values: Mapping[Node, Node]) -> Relation:
    """Inside sums too."""
    return replaced_in(claim, values, lambda _: False)


def _weights(claim: Relation, values: Mapping[Node, Node], ops: Sequence[str]) -> list[Node]:
    """By how much the claim's slack gains from each fact, as the values are put in one by one."""
    names = {call: variable(f"old{PRIME}{place}") for place, call in enumerate(values)}
    new, weights = variable(f"new{PRIME}"), []
    spare = replaced(slack(claim), names)
    back = {name.text: call for call, name in names.items()}
    for (call, value), its_op in zip(values.items(), ops, strict=True):
        old = names[call]
        gain = minus(spare, replaced(spare, {old: new}))
        change = minus(new, old) if its_op in ("<", "<=") else minus(old, new)
        quotient = simplified(times(gain, inverse(change)))
        weights.append(substitute(quotient, back | {new.text: value}))
        back[old.text] = value
    return weights


def _after(steps: Sequence[Step], proof: Proof, claim: Relation) -> Proof:
    """The proof, with these facts at hand."""
    return by(*steps, have(unparse(claim), proof=proof))


def _pinned(statement: Statement) -> Iterator[Plan]:
    """With the values that its conditions give put in. Two bounds may meet, as after a split."""
    outline: Proof = by()
    pinned: set[str] = set()
    bounds = (x for x in (*statement.conditions, *tightened(statement)) if "=" in x.op)
    for left, right in (pair for a, _, b in bounds for pair in ((a, b), (b, a))):
        if left.kind != "name" or pinned & free(left, right):
            continue
        steps = showing(statement, Relation(left, "==", right))
        if steps is not None and left.text not in free(right):
            pinned.add(left.text)
            outline = pin(left.text, unparse(right), outline)
            outline = _after(steps, outline, statement.claims[0]) if steps else outline
    yield Plan(outline)


def divisors_of(*claims: Relation) -> list[Node]:
    """Those that hold a quantity, the innermost first."""
    parts = [part for side in sides_of(claims) for part in subterms(side)]
    found = (part.args[0] for part in reversed(parts) if part.kind == "inv" and calls_in(part))
    return list(dict.fromkeys(found))


def _divisors(term: Node, index: str) -> list[Node]:
    """The factors of its divisors that do not move with the index."""
    below = (part.args[0] for part in subterms(term) if part.kind == "inv")
    factors = (x for one in below for x in operands(one, "mul") if index not in free(x))
    return list(dict.fromkeys(factors))


def _around_a_call(claim: Relation) -> Node | None:
    """The first sum or product with a quantity in it."""
    parts = (part for side in (claim.left, claim.right) for part in subterms(side))
    return next((x for x in parts if x.kind == "call" and indexed(x) and calls_in(x)), None)


def _require_plausible(lemma: Statement) -> None:
    for point in islice(trial_points(lemma, False), _POINTS):
        with suppress(TooLarge):
            if isinstance(judge(lemma, point, Evaluator()), Counterexample):
                raise TooWeak(lemma.claims[0], point)


def _side(given: Statement, call: Node) -> str:
    """Which bound on it the claim needs, as far as one point tells."""
    left, op, right = given.claims[0]
    gap = minus(left, right)
    others = dict.fromkeys(calls_in(gap), number(1))
    rise = minus(*(replaced(gap, others | {call: number(value)}) for value in (3, 2)))
    rising = replace(given, claims=(Relation(rise, "!=", number(0)),))
    for point in islice(trial_points(rising, False), _POINTS) if op not in ("==", "!=") else ():
        with suppress(TooLarge, Undefined):
            if judge(rising, point, Evaluator()) is True:
                return (
                    "<=" if (sign(Evaluator().value(rise, point)) > 0) == (op[0] == "<") else ">="
                )
    raise Rejected(NOTHING_KNOWN)

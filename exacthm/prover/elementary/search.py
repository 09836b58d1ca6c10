"""Replace atoms by bounds on the side that is needed, until algebra can finish.

Every move leaves a claim with simpler atoms. Samples weed out the moves that leave a false one, and
the search deepens step by step, so the proof that it finds is a short one.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice
from math import prod
from typing import NamedTuple, TypeAlias

from exacthm.checker.normal_form import ONE, RING, ZERO, Form, vanishes
from exacthm.checker.replay import term_of
from exacthm.checker.scope import NOUGHT, Scope
from exacthm.checker.terms import (
    Statement,
    free,
    instance,
    is_elementary,
    is_harmonic,
    minus,
    number,
    shifted,
    spelled,
    variable,
)
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.builder import Lemma, Obstacle, Plan, numbered, settled, weighted
from exacthm.prover.elementary import lemmas
from exacthm.prover.elementary.atoms import POWER, Algebra, Atom, is_atomic, put_in, slack
from exacthm.prover.elementary.bounds import Ladder, decimals, ladders, taylor
from exacthm.prover.elementary.facts import Fact, cited, claimed, statements
from exacthm.prover.elementary.laws import Rewriting, rewritten
from exacthm.prover.elementary.setting import Setting
from exacthm.prover.forms import coefficients, factored, quotient
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.steps import (
    ABSURD,
    Step,
    at_least,
    by,
    cases,
    earlier,
    have,
    induction,
    pin,
    use,
)
from exacthm.prover.tactics import by_roots, lower_bounds, measure_of
from exacthm.prover.trials import searching_scope

_DEEPEST, _FOR_NUMBERS = 4, 10  # the cost of the moves on one path
_LONGEST = 30  # chain of claims, each needed for the one before
_GROWTH = 25  # of a claim, in nodes
_RUNGS = 2  # of one ladder
_SMALL_CASES = {1: 1, 3: 2, 10: 2, 32: 3}  # how many values are tried one by one, at what cost
_FIRST = (POWER, "harmonic")  # no move removes these by the way
_RECURRENT = ("sum", "product", "invfact")  # only an induction removes these
_DIFFICULTY = {POWER: 3, "harmonic": 2, **dict.fromkeys(_RECURRENT, 4)}
_FAILED = Rejected("no bound was found")


class Place(NamedTuple):
    """The scope has the setting's hypotheses, and what has been shown on the way."""

    setting: Setting
    scope: Scope

    @classmethod
    def of(cls, setting: Setting) -> "Place":
        kinds = {name: name in setting.integers for name in setting.names}
        return cls(setting, searching_scope(kinds, setting.hypotheses))

    def given(self, hypothesis: Relation) -> "Place":
        return Place(self.setting.given(hypothesis), self.scope.assuming(hypothesis))


Move: TypeAlias = Callable[[], Step]  # it raises `Rejected` if it leads nowhere


def _reread(claim: Relation) -> Relation:
    """As a certificate has it, so that the witnesses found now are found again at no cost."""
    return Relation(term_of(spelled(claim.left)), claim.op, term_of(spelled(claim.right)))


@lru_cache(maxsize=4096)
def _difficulty(claim: Relation) -> tuple[int, int]:
    """Of its atoms that vary, and then the number of those that do not."""
    algebra = Algebra(slack(claim))
    atoms = algebra.within(algebra.forms[0])
    varying = [atom for atom in atoms if free(atom.term)]
    return sum(_DIFFICULTY.get(atom.kind, 1) for atom in varying), len(atoms) - len(varying)


def _size(claim: Relation) -> int:
    return sum(1 for _ in subterms(slack(claim)))


def _sign_claim(term: Node, is_strict: bool) -> Relation:
    return Relation(term, ">" if is_strict else ">=", NOUGHT)


class _Argument:
    """The steps of one move, with a proof of each claim that it needs."""

    def __init__(self, search: "_Search", place: Place, depth: int) -> None:
        self.search, self.place, self.depth = search, place, depth
        self.steps: list[Step] = []

    def show(self, claim: Relation, unless_plain: bool = False) -> None:
        claim = _reread(claim)
        self.place.scope.meaningful(claim)
        proof = self.search.prove(self.place, claim, self.depth)
        if not (unless_plain and proof == by()):
            self.steps.append(have(spelled(claim), proof=proof))
            self.place = self.place._replace(scope=self.place.scope.assuming(claim))

    def need(self, *claims: Relation) -> None:
        for claim in claims:
            self.show(claim, unless_plain=True)

    def conclude(self, claim: Relation, uses: Sequence[Step], weights: Sequence[Node]) -> Step:
        settled(self.place.scope, [claim], weighted(uses, weights), statements())
        return weighted([*self.steps, *uses], weights) if weights else by(*self.steps, *uses)


class _Search:
    """It remembers what it has settled, since a strategy starts again at each of its turns."""

    def __init__(self) -> None:
        self.lemmas: list[Lemma] = []
        self.proved: dict[tuple[tuple[Relation, ...], Relation], Step] = {}
        self.failed: dict[tuple[Setting, Relation, bool], int] = {}
        self.under_way: list[tuple[Setting, Relation]] = []

    def prove(self, place: Place, claim: Relation, depth: int, may_split: bool = False) -> Step:
        if (proof := self.proved.get((place.scope.facts, claim))) is not None:
            return proof
        if not free(claim.left, claim.right) and not any(
            not free(other.left, other.right) for _, other in self.under_way
        ):
            depth = _FOR_NUMBERS
        key = place.setting, claim, may_split
        if (
            depth <= self.failed.get(key, -1)
            or key[:2] in self.under_way
            or len(self.under_way) > _LONGEST
        ):
            raise _FAILED
        self.under_way.append(key[:2])
        try:
            for move in _Moves(self, place, claim, depth).all(may_split):
                with suppress(Rejected):
                    self.proved[place.scope.facts, claim] = proof = move()
                    return proof
        finally:
            self.under_way.pop()
        self.failed[key] = depth
        raise Rejected(f"no bounds were found that show {spelled(claim)}")


class _Moves:
    """The ways to go on from one claim."""

    def __init__(self, search: _Search, place: Place, claim: Relation, depth: int) -> None:
        self.search, self.place, self.claim, self.depth = search, place, claim, depth
        self.setting, self.algebra = place.setting, Algebra(slack(claim))
        self.form, self.tidied = self.algebra.forms[0], self.algebra.tidied(claim)
        self.atoms = self.algebra.atoms_of(self.form)
        self.op = claim.op.replace("<", ">")  # of the form with 0

    def all(self, may_split: bool) -> Iterator[Move]:
        if not self.setting.allows(self.claim):
            return
        if self._looks_plain():
            yield self.by_algebra
        if self.op == "!=":
            yield self.by_strict_sign
            return
        if steps := rewritten(self.setting, self.claim, fully=False):
            yield partial(self.rewriting, steps, 0)
        elif self._has_factors():
            yield self.by_factors
        else:
            yield from self._choices()
        if may_split and self.depth > 0:
            yield from self._splits()

    def _choices(self) -> Iterator[Move]:
        varying = [atom for atom in self.atoms if free(atom.term)]
        if varying or len(self.atoms) > 1:
            steps = rewritten(self.setting, self.claim, fully=True)
            if steps:
                cost = 0 if self.op == "==" and self.algebra.variables else self._cost(steps[-1][1])
                yield partial(self.rewriting, steps, cost)
        if self.op != "==":
            for atom, ladder in self._ladders(varying):
                yield from islice(self._bounding(atom, ladder), _RUNGS)
            yield from self._by_hypotheses()
        for atom in varying or self.atoms:
            yield from self._inverting(atom)
        if any(atom.kind in _RECURRENT for atom in self.algebra.within(self.form)):
            for name in sorted(self.setting.integers.intersection(self.algebra.variables)):
                for least in lower_bounds(name, self.place.scope.facts)[:1]:
                    yield partial(self.by_induction, name, least)

    def _cost(self, left: Relation, setting: Setting | None = None) -> int:
        """A move is free if it leaves easier atoms, once they are split as far as they go."""
        if not self.algebra.variables:
            return 1
        if setting is not None and (steps := rewritten(setting, left, fully=True)):
            left = steps[-1][1]
        before, after = _difficulty(self.claim), _difficulty(left)
        return 0 if after < before else 1 if after[0] <= before[0] + 1 else 2

    def _argument(self, cost: int) -> _Argument:
        if cost > self.depth:
            raise _FAILED
        return _Argument(self.search, self.place, self.depth - cost)

    # Signs

    def _looks_plain(self) -> bool:
        """A search for a witness is slow to fail, so it is kept for where it may succeed."""
        if self.op == "==" or len(self.atoms) <= 1:
            return len(self.form.top) <= 2 or not self.atoms or self.op == "=="
        if any(vanishes(minus(slack(fact), slack(self.claim))) for fact in self.place.scope.facts):
            return True
        groups = (
            self.algebra.term(Form.of(g, self.form.bottom))
            for g in self.algebra.groups(self.form.top)
        )
        return self.setting.allows(*(_sign_claim(group, False) for group in groups))

    def by_algebra(self) -> Step:
        signs = [
            use(lemmas.HARMONIC_SIGN.id, n=spelled(atom.term.args[0]))
            for atom in self.atoms
            if atom.kind == "harmonic" and self.op != "=="
        ]
        with suppress(Rejected):
            return self._argument(0).conclude(self.claim, signs, ())
        names = free(self.claim.left, self.claim.right)
        if self.atoms or len(names) != 1:
            raise _FAILED
        return settled(self.place.scope, [self.claim], by_roots(names.pop()))

    def by_strict_sign(self) -> Step:
        argument = self._argument(0)
        argument.show(
            self.claim._replace(op=">" if self.setting.sign(slack(self.claim)) > 0 else "<")
        )
        return argument.conclude(self.claim, (), [number(1)])

    def _has_factors(self) -> bool:
        own = [(f, n) for f, n in factored(self.form)[1] if self.algebra.atoms(f)]
        above = [(factor, n) for factor, n in own if n > 0]
        if len(above) != 1 or above[0][1] > 1:
            return bool(own)
        return len(own) > 1 and self.algebra.lone_atom(above[0][0]) is not None

    def by_factors(self) -> Step:
        """Each factor that keeps its sign by itself, and the others together."""
        argument, mixed = self._argument(0), []
        for factor, n in sorted(factored(self.form)[1], key=lambda pair: len(pair[0])):
            form, is_strict = Form.of(factor), self.op == ">" or n < 0
            if self.op == "==":
                if self.setting.allows(zero := self.algebra.balanced(form, "==")):
                    argument.show(zero)
                    return argument.conclude(self.claim, (), [self._ratio(form)])
            elif sign := self.setting.sign(self.algebra.term(form)):
                if self.algebra.atoms(factor) and (n % 2 or self.op == ">"):
                    argument.need(
                        self.algebra.balanced(form * Form.of(sign), ">" if is_strict else ">=")
                    )
            elif n % 2:
                mixed.append(form)
        if not mixed:
            return argument.conclude(self.claim, (), ())
        rest = prod(mixed, start=ONE)
        rest *= Form.of(self.setting.sign(self.algebra.term(rest)))
        argument.show(Relation(self.algebra.term(rest), self.op, NOUGHT))
        return argument.conclude(self.claim, (), [self._ratio(rest)])

    def _ratio(self, form: Form) -> Node:
        return self.algebra.term(quotient(self.form, form))

    # Putting one term in the place of another

    def _ladders(self, varying: list[Atom]) -> Iterator[tuple[Atom, Ladder]]:
        """Constants come last, so that they are not rounded where they would cancel."""
        for atom in [atom for atom in varying if atom.kind in _FIRST] or varying:
            for ladder in ladders(self.setting, self.claim, atom, self.atoms):
                yield atom, ladder
        for atom in [] if varying else self.atoms[:1]:
            is_alone = len(self.atoms) == 1 and not self.algebra.variables
            if not (
                is_alone
                and self._solved(atom)
                and len(coefficients(self.form.top, atom.place)) == 2
            ):
                yield from ((atom, ladder) for ladder in decimals(atom.term))
            elif atom.kind == "exp" and not self.algebra.atoms_of(self.algebra.argument(atom)):
                yield from ((atom, ladder) for ladder in taylor(atom.term.args[0]))

    def _bounding(self, atom: Atom, ladder: Ladder) -> Iterator[Move]:
        for first, *rest in ladder:
            steps, claim = [], self.tidied
            for fact in (first._replace(old=atom.term), *rest):
                if fact.op in ("<", ">"):
                    claim = claim._replace(op=claim.op.rstrip("=") + "=")
                claim = put_in(claim, {fact.old: fact.new})
                steps.append((fact, claim))
            if self._is_sound(steps):
                # A long Taylor polynomial is a last resort, since its algebra is slow.
                is_blind = _size(claim) > _size(self.claim) + _GROWTH
                is_exact = all(fact.op == "==" for fact, _ in steps)
                cost = max(self._cost(claim), is_blind, is_exact)
                yield partial(self.rewriting, steps, cost)

    def _is_sound(self, steps: Rewriting) -> bool:
        """Whether, at the samples, the claim that is left is true and no weaker."""
        left = steps[-1][1]
        needs = (c for fact, _ in steps for c in (fact.conditions if fact.step else fact.relations))
        stronger = Relation(slack(self.claim), ">=", slack(left))
        return self.setting.allows(left, *needs, stronger)

    def _by_hypotheses(self) -> Iterator[Move]:
        """A hypothesis with an atom in it bounds whatever it is linear in."""
        for hypothesis in self.setting.hypotheses:
            if not any(map(is_atomic, subterms(slack(hypothesis)))) or hypothesis.op == "!=":
                continue
            algebra = Algebra(slack(hypothesis))
            unknowns = [*enumerate(map(variable, algebra.variables))]
            unknowns += [(atom.place, atom.term) for atom in algebra.atoms_of(algebra.forms[0])]
            for place, term in unknowns:
                parts = coefficients(algebra.forms[0].top, place)
                if len(parts) == 2 and put_in(self.tidied, {term: NOUGHT}) != self.tidied:
                    edge = algebra.term(Form.of(-parts[0], parts[1]))
                    ops = ("==",) if hypothesis.op == "==" else (">", "<", ">=", "<=")
                    ladder = ([claimed(term, op, edge)] for op in ops)
                    yield from self._bounding(Atom(place, "", term), ladder)

    def rewriting(self, steps: Rewriting, cost: int) -> Step:
        argument = self._argument(cost)
        facts, claims = [fact for fact, _ in steps], [self.claim, *(claim for _, claim in steps)]
        algebra = Algebra(*map(slack, claims), *(slack(fact.relations[0]) for fact in facts))
        gaps, own = algebra.forms[: len(claims)], algebra.forms[len(claims) :]
        weights, signs = [number(1)], []
        for i, fact in enumerate(facts):
            change = gaps[i] - gaps[i + 1]
            weight = NOUGHT if change == ZERO else algebra.term(quotient(change, own[i]))
            weights += [weight, *[NOUGHT] * (len(fact.relations) - 1)]
            if fact.op != "==":
                signs.append(_sign_claim(weight, claims[i].op != claims[i + 1].op))
        is_circular = facts[0].step is None and gaps[0] == own[0]
        if is_circular or not self.setting.allows(*signs):
            raise _FAILED
        argument.need(*(condition for fact in facts for condition in fact.conditions), *signs)
        if gaps[-1] == ZERO and claims[-1].op not in ("<", ">"):
            weights.pop(0)
        else:
            argument.show(algebra.tidied(claims[-1]))
        for fact in facts:
            if fact.step is None:
                argument.show(fact.relations[0])
        return argument.conclude(self.claim, [fact.step for fact in facts if fact.step], weights)

    # Undoing a function on both sides

    def _solved(self, atom: Atom) -> tuple[Form, Form, int] | None:
        """a·atomⁿ and b, where the form's numerator is ±(a·atomⁿ − b) and a is positive; that sign."""
        rest, *parts = coefficients(self.form.top, atom.place) or [self.form.top]
        if not parts or any(not part.is_zero() for part in parts[:-1]):
            return None
        if not (sign := self.setting.sign(self.algebra.term(Form.of(parts[-1])))):
            return None
        return Form.of((self.form.top - rest) * sign), Form.of(-rest * sign), sign

    def _inverting(self, atom: Atom) -> Iterator[Move]:
        solved = self._solved(atom)
        below = self.setting.sign(self.algebra.term(Form.of(self.form.bottom)))
        if solved is None or not below:
            return
        own, other, sign = solved
        op = self.op if sign == below else self.op.replace(">", "<")
        term, factor = self.algebra.term, quotient(own, Form.of(RING.gen(atom.place)))
        is_linear = atom not in self.algebra.atoms_of(factor)
        value = quotient(other, factor)
        larger, smaller = map(term, (other, own) if "<" in op else (own, other))
        hard = [a for a in self.algebra.atoms_of(value) if a.kind in _DIFFICULTY]
        is_monomial = len(self.algebra.groups(value.top * value.bottom)) == 1
        if hard and atom.kind != "sqrt" and (atom.kind == "log" or not is_monomial):
            return  # it would bury them in a function, where no bound reaches them
        if atom.kind == "log" and is_linear:
            yield partial(self.citing, cited(lemmas.BY_EXP[op], x=atom.term.args[0], y=term(value)))
        elif atom.kind == "sqrt":
            yield partial(self.citing, cited(lemmas.BY_SQUARES[self.op], x=larger, y=smaller))
        elif atom.kind in ("exp", POWER, "invfact") and other != ZERO:
            if atom.kind == "exp" and is_linear and op == "<=":
                fact = cited(lemmas.EXP_AT_MOST, x=atom.term.args[0], y=term(value**-1))
                yield partial(self.citing, fact)
            if atom.kind == "exp" and is_linear and op == "<":
                fact = cited(lemmas.EXP_BELOW, x=atom.term.args[0], y=term(value**-1))
                yield partial(self.citing, fact)
            if is_linear:
                sides = (term(value), atom.term) if "<" in op else (atom.term, term(value))
                if atom.kind == "invfact":
                    sides = term(value**-1), term(Form.of(1, RING.gen(atom.place)))
                    sides = sides[::-1] if "<" in op else sides
                larger, smaller = sides
            yield partial(self.citing, cited(lemmas.BY_LOGS[self.op], x=larger, y=smaller))

    def citing(self, fact: Fact) -> Step:
        """The claim is a multiple of what a lemma gives."""
        if not self.setting.allows(*fact.conditions):
            raise _FAILED
        algebra = Algebra(slack(self.claim), slack(fact.relations[0]))
        weight = algebra.term(quotient(*algebra.forms))
        *domain, premise = fact.conditions
        argument = self._argument(self._cost(premise, self.setting))
        argument.need(*domain)
        argument.place.scope.defined(weight)
        if self.op != "==":
            argument.need(_sign_claim(weight, self.op == ">"))
        argument.need(Algebra(slack(premise)).tidied(premise))
        return argument.conclude(self.claim, [fact.step] if fact.step else [], [weight])

    # Induction and cases

    def by_induction(self, name: str, least: Node) -> Step:
        """What the claim has to spare never falls. This becomes a lemma."""
        start, before = Place.of(self.setting), {name: shifted(variable(name), -1)}
        start.scope.meaningful(self.claim)
        later = start.given(Relation(variable(name), ">=", shifted(least, 1)))
        algebra = Algebra(minus(slack(self.claim), slack(instance(self.claim, before))))
        rise = algebra.balanced(algebra.forms[0], "==" if self.op == "==" else ">=")
        if not later.setting.allows(rise):
            raise _FAILED
        argument = self._argument(2 * self._cost(rise, later.setting))
        argument.place = later
        argument.need(*(instance(hypothesis, before) for hypothesis in self.setting.hypotheses))
        argument.show(rise)
        one = number(1)
        step = weighted([*argument.steps, earlier(**{name: f"{name} - 1"})], [one, one])
        first = self._pinned(start.given(Relation(variable(name), "<=", least)), name, least)
        outline = induction(measure_of(name, least), at_least(name, spelled(least), first, step))
        data = data_of(Statement((self.claim,), self.setting.hypotheses, self.setting.integers))
        self.search.lemmas.append(lemma := Lemma(numbered("by induction"), data, outline))
        return weighted([use(lemma.id)], [number(1)])

    def _pinned(self, place: Place, name: str, value: Node) -> Step:
        setting, values = place.setting, {name: value}
        rest = Setting(
            tuple(other for other in setting.names if other != name),
            setting.integers - {name},
            (),
        )
        hypotheses = (instance(hypothesis, values) for hypothesis in setting.hypotheses)
        facts = tuple(instance(fact, values) for fact in place.scope.facts)
        there = Place(
            rest.given(*(h for h in hypotheses if free(h.left, h.right))),
            replace(place.scope, facts=facts, settled=set()),
        )
        return self.search.prove(there, instance(self.claim, values), self.depth, may_split=True)

    def _splits(self) -> Iterator[Move]:
        for name in self.algebra.variables:
            values = self.setting.range_of(name)
            if len(values) == 1:
                yield partial(self.by_pinning, name, number(values[0]))
            elif name in self.setting.integers and values:
                for count, cost in _SMALL_CASES.items():
                    if cost <= self.depth:
                        yield partial(self.by_small_cases, name, int(values[0]), count, cost)
        for cut in dict.fromkeys(self._cuts()):
            opposite = cut._replace(op={"<": ">=", "<=": ">"}[cut.op])
            if not (self.setting.allows(cut) or self.setting.allows(opposite)):
                yield partial(self.by_cases, cut, opposite)

    def _cuts(self) -> Iterator[Relation]:
        """Where an argument passes the point at which the standard bounds are tight, and more."""
        for atom in self.atoms:
            turning = {"exp": 0, "log": 1, POWER: 0}.get(atom.kind)
            if turning is not None and not free(atom.term.args[0]) <= self.setting.integers:
                yield Relation(atom.term.args[0], "<=", number(turning))
            if atom.kind == "sqrt" and (solved := self._solved(atom)):
                yield Relation(self.algebra.term(solved[1]), "<=", NOUGHT)
        point = self.setting.tightest(self.claim) or {}
        for name in sorted(point.keys() & set(self.algebra.variables) - self.setting.integers):
            for value in (point[name], 0, 1, 2, 4, -1):
                yield Relation(variable(name), "<=", number(value))

    def by_pinning(self, name: str, value: Node) -> Step:
        for op in ("<=", ">="):
            self.place.scope.need(Relation(variable(name), op, value))
        return pin(name, spelled(value), self._pinned(self.place, name, value))

    def by_small_cases(self, name: str, least: int, count: int, cost: int) -> Step:
        def beyond(value: int) -> Place:
            return self.place.given(Relation(variable(name), ">=", number(value)))

        self.place.scope.need(Relation(variable(name), ">=", number(least)))
        last = beyond(least + count)
        if last.setting.points:
            proof = self.search.prove(last, self.claim, self.depth - cost)
        else:
            proof = settled(last.scope, [self.claim], ABSURD)
        for value in reversed(range(least, least + count)):
            proof = at_least(name, value, self._pinned(self.place, name, number(value)), proof)
        return proof

    def by_cases(self, cut: Relation, opposite: Relation) -> Step:
        then, otherwise = (
            self.search.prove(self.place.given(_reread(side)), self.claim, self.depth - 1, True)
            for side in (cut, opposite)
        )
        return cases(spelled(cut), then, otherwise, integers=False)


@lru_cache(maxsize=16)
def _search_for(statement: Statement) -> _Search:
    return _Search()


def _plans(statement: Statement) -> Iterator[Plan]:
    if statement.limit is not None or statement.has_series():
        return
    search = _search_for(statement)
    blank = Setting(tuple(statement.variables()), statement.integers, ())
    place = Place.of(blank.given(*statement.conditions))
    proofs = [_deepening(search, place, claim) for claim in statement.claims]
    parts = [
        Lemma(f"part ({i})", data_of(replace(statement, claims=(claim,))), proof)
        for i, (claim, proof) in enumerate(zip(statement.claims, proofs, strict=True), 1)
    ]
    known = [*lemmas.LEMMAS, *search.lemmas]
    if len(parts) > 1:
        yield Plan(by(*(use(part.id) for part in parts)), [*known, *parts])
        return
    for lemma in search.lemmas:
        if lemma.statement == parts[0].statement:
            yield Plan(lemma.outline, known)
    yield Plan(proofs[0], known)


def _deepening(search: _Search, place: Place, claim: Relation) -> Step:
    for depth in range(_DEEPEST + 1):
        with suppress(Rejected):
            return search.prove(place, claim, depth, may_split=True)
    raise Obstacle("the standard bounds on its functions do not reduce it to algebra")


def _parts(statement: Statement) -> list[Node]:
    return [part for side in statement.sides() for part in subterms(side)]


def by_elementary_bounds(statement: Statement) -> Iterator[Plan]:
    """For a statement with exp, log or sqrt."""
    if any(map(is_elementary, _parts(statement))):
        yield from _plans(statement)


def through_logarithms(statement: Statement) -> Iterator[Plan]:
    """For an inequality that has none of them, but a harmonic number or a moving power."""
    parts = _parts(statement)
    moves = (p.kind == "pow" and free(p.args[0]) and free(p.args[1]) for p in parts)
    is_suited = any(map(is_harmonic, parts)) or any(moves)
    is_inequality = all(claim.op != "==" for claim in statement.claims)
    if is_suited and is_inequality and not any(map(is_elementary, parts)):
        with suppress(Obstacle):
            yield from _plans(statement)

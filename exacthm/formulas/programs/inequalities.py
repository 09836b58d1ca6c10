"""Plans for a leaf of a drift argument, in which one inequality is the hard part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from exacthm.checker.normal_form import vanishes
from exacthm.checker.obligations import LemmaData
from exacthm.checker.programs import is_whole, sides, term
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import Statement, free, instance, minus, number, variable
from exacthm.errors import NoFormulaError, Rejected
from exacthm.formulas.evaluation import Point
from exacthm.formulas.programs.certifying import proved
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.samples import nearly
from exacthm.formulas.programs.spelling import written
from exacthm.formulas.programs.terms import Terms
from exacthm.formulas.programs.walk import Walk, expression, whole_bounds
from exacthm.formulas.theorems.algebra import calls, shortest
from exacthm.numbers.syntax import Node, Relation, subterms, unparse
from exacthm.prover.builder import Lemma, Plan, lemmas_of, numbered, weighted
from exacthm.prover.search import is_proved
from exacthm.prover.steps import ABSURD, Proof, by, cases, pin, use
from exacthm.prover.writing.tidying import size, tidy, tidy_relation

_LEAST = range(12, -1, -1)  # values that are tried
_TANGENT: LemmaData = {
    "claim": ["log(u) - log(v) >= 1 - v/u"],
    "for": ["u > 0", "v > 0"],
    "integers": [],
}


class Inequalities:
    """Each that algebra misses is a lemma of its own, which a reader is then shown.

    `conditions` are the case's, and `points` meet them.
    """

    def __init__(self, walk: Walk, conditions: Sequence[Relation], points: Sequence[Point]) -> None:
        self.walk, self.conditions, self.points = walk, conditions, points
        self.lemmas: list[Lemma] = []
        self.failed: list[LemmaData] = []

    def plans(self, needed: LemmaData) -> Iterator[Plan]:
        """It raises `Rejected` if the prover fails at one, since the whole leaf would be no easier."""
        statement = Statement.read(needed, {})
        region = Region(whole_bounds(self.walk, statement.conditions))
        fixed = {} if region.is_empty else self.walk.values_in(region)
        values = {x: term(str(value)) for x, value in fixed.items() if x in statement.variables()}
        given = [tidy_relation(instance(one, values)) for one in statement.conditions]
        cited = {}
        for whole in statement.claims:
            claim = instance(whole, values)
            if claim.op in ("==", "!=") or is_proved(self._stated(claim, given), Plan(by())):
                continue
            general = next(filter(self._seems_general, (whole, claim)), None)
            lemma = self._lemma(_neat(general or claim), self.conditions if general else given)
            own = Statement.read(lemma.statement, {}).variables()
            cited[claim] = use(lemma.id, **{x: unparse(values[x]) for x in own if x in values})
        if cited:
            weights = {claim: [number(int(other == claim)) for other in cited] for claim in cited}
            yield Plan(_pinned(weighted(list(cited.values()), weights), values), self.lemmas)

    def _own_plans(self, claim: Relation) -> Iterator[Plan]:
        for bound in whole_bounds(self.walk, [claim]):
            # z3 rounds, as from 2*a >= 1 to a >= 1, and a witness does not.
            yield Plan(cases(f"{bound.reduced()} < 0", ABSURD, by()))
        yield from _by_tangents(claim, self.walk.names)

    def _seems_general(self, claim: Relation) -> bool:
        """Whether it needs none of the tests that lead to its leaf."""
        if free(*sides([claim])) & set(self.walk.names):
            return False
        with suppress(ArithmeticError, NoFormulaError):
            gap = expression(minus(claim.left, claim.right))
            values = (nearly(gap, point) for point in self.points)
            return all((value > 0) - (value < 0) in SIGNS[claim.op] for value in values)
        return False

    def _stated(self, claim: Relation, given: Sequence[Relation]) -> LemmaData:
        """With only the conditions that bear on it."""
        conditions = {one: free(*sides([one])) for one in given if one.left != one.right}
        names = free(*sides([claim]))
        if not all(is_whole(side, names) for side in sides([claim])):  # else it may need rounding
            conditions = self._projected(conditions, names)
        for _ in conditions:
            names = names.union(*(own for own in conditions.values() if own & names))
        return {
            "claim": [unparse(claim)],
            "for": [unparse(one) for one, own in conditions.items() if own & names],
            "integers": [x for x in (*self.walk.integers, *self.walk.names) if x in names],
        }

    def _projected(
        self, conditions: dict[Relation, set[str]], names: set[str]
    ) -> dict[Relation, set[str]]:
        """If the claim has one integer, what the others say of it is as a rule its least value."""
        whole = {*self.walk.integers, *self.walk.names}
        linked = [one for one, own in conditions.items() if own & whole]
        bounds = list(whole_bounds(self.walk, linked))
        if len(names & whole) != 1 or len(bounds) != len(linked):
            return conditions
        (name,), region = names & whole, Region(bounds)
        size = Linear.named(name)
        least = next((n for n in _LEAST if region.implies(size - n)), _LEAST[0])
        if least == _LEAST[0] or region.implies(-size + 10**9):
            return conditions
        others = {one: own for one, own in conditions.items() if one not in linked}
        return {Relation(variable(name), ">=", number(least)): {name}} | others

    def _lemma(self, claim: Relation, given: Sequence[Relation]) -> Lemma:
        stated = self._stated(claim, given)
        if known := next((one for one in self.lemmas if one.statement == stated), None):
            return known
        if stated not in self.failed:
            with suppress(Rejected):
                found = proved(stated, "", self._own_plans(claim))
                self.lemmas += lemmas_of(found, numbered("inequality"), self.lemmas)
                return self.lemmas[-1]
            self.failed.append(stated)
        raise Rejected(f"no proof was found that {unparse(claim)} for {', '.join(stated['for'])}")


def _pinned(proof: Proof, values: Mapping[str, Node]) -> Proof:
    for name, value in values.items():
        proof = pin(name, unparse(value), proof)
    return proof


def _neat(claim: Relation) -> Relation:
    """Neighbouring sums cancel."""
    forms = [shortest(claim.left), claim.left]
    with suppress(ArithmeticError, NoFormulaError):
        terms = Terms({})
        forms.append(shortest(term(written(terms.plain(terms.form(expression(claim.left)))))))
    same = (one for one in forms if vanishes(minus(one, claim.left)))
    return Relation(min(same, key=lambda x: (len(calls(x)), size(x))), claim.op, tidy(claim.right))


def _by_tangents(claim: Relation, names: Sequence[str]) -> Iterator[Plan]:
    """The step of the multiplicative drift theorem: a logarithm falls by the share that is lost."""
    logarithms = dict.fromkeys(x for x in subterms(claim.left) if x[:2] == ("call", "log"))
    arguments = [unparse(x.args[0]) for x in logarithms]
    if claim.op != ">=" or not free(*logarithms) & set(names):
        return
    lemmas = lemmas_of(proved(_TANGENT, "", iter(())), "tangent of the logarithm", [])
    for here in arguments:
        steps = (use(lemmas[-1].id, u=here, v=there) for there in arguments if there != here)
        yield Plan(by(*steps), lemmas)

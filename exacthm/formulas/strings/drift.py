"""A certificate for a bound on the mean where each site mutates, from a potential."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import permutations
from typing import NamedTuple, cast

from exacthm.checker.obligations import LemmaData
from exacthm.checker.programs import (
    ConditionData,
    RewardData,
    comparison,
    read_condition,
    read_rewards,
    term,
)
from exacthm.checker.strings.distances import Move, Tree
from exacthm.checker.strings.drift import DriftProof
from exacthm.checker.strings.statement import StatementData, StringStatement
from exacthm.checker.terms import Statement, free, fresh, is_harmonic, number
from exacthm.errors import Rejected
from exacthm.formulas.programs.certifying import algebra, proved
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.steps import verdict
from exacthm.formulas.strings.outline import StringOutline, certificate
from exacthm.numbers.syntax import Relation, subterms, unparse
from exacthm.prover.builder import Lemma, Plan, lemmas_of
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.steps import Step, at_most, by, earlier, induction, use
from exacthm.prover.witnesses import find_witness

_RISING, _CONCAVE = "harmonic numbers rise", "a tail of harmonic numbers"


class Way(NamedTuple):
    """From the distances that meet the guard, the moves that mend and spoil so many sites."""

    guard: ConditionData
    moves: Sequence[tuple[str, str]]


class Potential(NamedTuple):
    """At a distance, the first of the `ways` whose guard holds is used.

    `estimate` is a comparison of the constants that the drift rests on, if there is one.
    """

    pieces: list[RewardData]
    ways: Sequence[Way]
    slope: str = ""
    bend: str = ""
    estimate: str = ""


def drift_certificate(data: StatementData, potential: Potential) -> Step:
    """The statement has one case."""
    outline = _Drift(StringStatement.of_data(data), potential)
    return certificate(data, {"rule": "drift", "cases": [outline.proof()]}, [outline])


class _Drift(StringOutline):
    def __init__(self, walk: StringStatement, potential: Potential) -> None:
        super().__init__(walk, 0, self._plans)
        self.potential, self.pieces = potential, read_rewards(potential.pieces)
        self.is_upper = walk.cases[0].claims[0].op == "<="
        taken = {*walk.names(), *walk.integers, *free(*(one.value for one in self.pieces))}
        self.other = fresh("J" if self.distance.name.isupper() else "j", taken)
        both = self.distance, self.distance._replace(name=self.other)
        self.walk = replace(self.walk, variables=both)

    def _plans(self, needed: LemmaData) -> Iterator[Plan]:
        yield from _by_harmonic_numbers(needed)
        if estimate := self.potential.estimate:
            claims = (comparison(estimate),)
            data = cast(LemmaData, data_of(replace(self.statement.cases[0], claims=claims)))
            lemmas = lemmas_of(proved(data, "estimate", iter(())), "estimate", [])
            yield Plan(algebra(needed, {}, by(use("estimate"))).outline, lemmas)

    def proof(self) -> DriftProof:
        name = self.distance.name
        found: DriftProof = {
            "lemma": self.lemma("constants"),
            "potential": self.potential.pieces,
            "other": self.other,
            "start": self.each("start", [], self._at_start),
            "proof": self.each("drift", [name], self._at_distance),
            "pairs": self.each("moves", [name, self.other], self._pair),
        }
        if not self.is_upper:
            found["slope"], found["bend"] = self.potential.slope, self.potential.bend
        return found

    def _at_start(self, region: Region) -> Tree:
        return {
            "rule": "start",
            "potential": self.verdicts(region, self.pieces, self.distance.start),
        }

    def _at_distance(self, region: Region) -> Tree:
        own = self.verdicts(region, self.pieces, self.here)
        to = verdict(region, self.walk.target)
        if isinstance(to, int):
            return {"rule": "target", "by": to, "potential": own}
        ways = self.potential.ways
        guards = zip(ways, self.guards(read_condition(way.guard) for way in ways), strict=True)
        way = next((way for way, guard in guards if isinstance(verdict(region, guard), int)), None)
        if way is None:
            raise Rejected("at some distance no move is known to help")
        return {
            "rule": "step",
            "to": to,
            "fitness": self.fitness(region, self.here)[0],
            "potential": own,
            "moves": [self._move(region, *move) for move in way.moves],
        }

    def _move(self, region: Region, mended: str, spoilt: str) -> Move:
        end = self.here - self.form(term(mended)) + self.form(term(spoilt))
        return {
            "mended": mended,
            "spoilt": spoilt,
            "fitness": self.fitness(region, end)[0],
            "potential": self.verdicts(region, self.pieces, end),
        }

    def _pair(self, region: Region) -> Tree:
        if (stop := self.stop(region)) is not None:
            return stop
        other = Linear.named(self.other)
        (own, now), (its, later) = (self.fitness(region, one) for one in (self.here, other))
        if not region.holds(later - now):
            return {"rule": "refused", "here": own, "other": its}
        own, its = (self.verdicts(region, self.pieces, one) for one in (self.here, other))
        is_nearer = not self.is_upper and region.holds(self.here - other - 1)
        return {"rule": "nearer" if is_nearer else "no worse", "here": own, "other": its}


def _by_harmonic_numbers(needed: LemmaData) -> Iterator[Plan]:
    statement = Statement.read(needed, {})
    parts = (part for claim in statement.claims for side in claim[::2] for part in subterms(side))
    ends = dict.fromkeys(part.args[0] for part in parts if is_harmonic(part))

    def follow(*relations: Relation) -> bool:
        return all(find_witness(statement.conditions, one) is not None for one in relations)

    for name, op in ((_RISING, "<="), (_CONCAVE, "<")):
        ordered = [
            use(name, a=unparse(a), b=unparse(b))
            for a, b in permutations(ends, 2)
            if follow(Relation(number(0), "<=", a), Relation(a, op, b))
        ]
        signs = [
            use(_RISING, a=0, b=unparse(b)) for b in ends if follow(Relation(b, ">=", number(0)))
        ]
        yield from (Plan(by(*facts), _lemmas()) for facts in (ordered, ordered + signs) if facts)


@cache
def _lemmas() -> list[Lemma]:
    def stated(claim: str, condition: str) -> dict[str, list[str]]:
        return {"claim": [claim], "for": ["a >= 0", condition], "integers": ["a", "b"]}

    tail = "harmonic(b) - harmonic(a) <= (b - a + binomial(b - a, 2))/b"
    later = by(earlier(a="a + 1"))
    return [
        Lemma(
            _RISING,
            stated("harmonic(a) <= harmonic(b)", "a <= b"),
            induction("b - a", at_most("a", "b", by(), later)),
        ),
        Lemma(
            _CONCAVE, stated(tail, "a < b"), induction("b - a", at_most("a", "b - 1", by(), later))
        ),
    ]

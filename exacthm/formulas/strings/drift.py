"""A certificate for a bound on the mean where each site mutates, from a potential."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, islice, permutations
from typing import NamedTuple, cast

from exacthm.checker.obligations import LemmaData
from exacthm.checker.programs import (
    ConditionData,
    RewardData,
    comparison,
    read_condition,
    read_rewards,
    sides,
    term,
)
from exacthm.checker.strings.distances import Move, Tree
from exacthm.checker.strings.drift import DriftProof
from exacthm.checker.strings.statement import StatementData, StringStatement
from exacthm.checker.terms import (
    Statement,
    free,
    fresh,
    instance,
    is_harmonic,
    minus,
    number,
    substitute,
)
from exacthm.errors import Rejected
from exacthm.formulas.programs.certifying import algebra, proved
from exacthm.formulas.programs.linear import Linear
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.steps import verdict
from exacthm.formulas.strings.outline import StringOutline, certificate
from exacthm.numbers.syntax import Node, Relation, subterms, unparse
from exacthm.prover.builder import Lemma, Plan, lemmas_of
from exacthm.prover.deadline import within
from exacthm.prover.elementary.lemmas import HARMONIC_ORDER
from exacthm.prover.forms import simplified
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.search import is_proved
from exacthm.prover.steps import Step, at_most, by, earlier, induction, use
from exacthm.prover.witnesses import find_witness

_CONCAVE = Lemma.stating(
    "a tail of harmonic numbers",
    "harmonic(n) - harmonic(m) <= (n - m + binomial(n - m, 2))/n",
    "0 <= m < n",
    induction("n - m", at_most("m", "n - 1", by(), by(earlier(m="m + 1")))),
)
_LEMMAS = HARMONIC_ORDER, _CONCAVE
_FOR_A_PLAN = 0.6  # seconds


class Way(NamedTuple):
    """From the distances that meet the guard, the moves that mend and spoil so many sites."""

    guard: ConditionData
    moves: Sequence[tuple[str, str]]


class Potential(NamedTuple):
    """At a distance, the first of the `ways` whose guard holds is used.

    The `estimates` are comparisons of the constants, on which the drift may rest.
    """

    pieces: list[RewardData]
    ways: Sequence[Way]
    slope: str = ""
    bend: str = ""
    estimates: Sequence[str] = ()


def drift_certificate(data: StatementData, potential: Potential) -> Step:
    """The statement has one case."""
    outline = _Drift(StringStatement.of_data(data), potential)
    return certificate(data, {"rule": "drift", "cases": [outline.proof()]}, [outline])


class _Drift(StringOutline):
    def __init__(self, walk: StringStatement, potential: Potential) -> None:
        super().__init__(walk, 0)
        self._estimate = cache(self._proved)
        self.potential, self.pieces = potential, read_rewards(potential.pieces)
        self.is_upper = walk.cases[0].claims[0].op == "<="
        taken = {*walk.names(), *walk.integers, *free(*(one.value for one in self.pieces))}
        self.other = fresh("J" if self.distance.name.isupper() else "j", taken)
        both = self.distance, self.distance._replace(name=self.other)
        self.walk = replace(self.walk, variables=both)

    def plans(self, name: str, needed: LemmaData) -> Iterator[Plan]:
        """One that lacks a fact may search long for a witness, so each has only a moment."""
        for plan in self._plans(name, needed):
            if within(_FOR_A_PLAN, partial(is_proved, needed, plan)):
                yield plan

    def _plans(self, name: str, needed: LemmaData) -> Iterator[Plan]:
        """Algebra, with the order of the harmonic numbers, and for a drift with an estimate."""
        values = {x: value for x, value in self.fixed_in(name).items() if x in self.walk.names}
        guards = (side for one in self.pieces for parts in one.guard for side in sides(parts))
        ends = [side for side in guards if not free(side)]
        yield from islice(general := super().plans(name, needed), 1)
        estimates = self.potential.estimates if name.startswith("drift") else ()
        for facts in _on_harmonic_numbers(needed, ends, values):
            for lemmas in filter(None, map(self._estimate, estimates)):
                steps = [use("estimate"), *facts]
                yield Plan(algebra(needed, values, by(*steps)).outline, [*lemmas, *_LEMMAS])
            if facts:
                yield Plan(algebra(needed, values, by(*facts)).outline, _LEMMAS)
        yield from general

    def _proved(self, estimate: str) -> list[Lemma] | None:
        data = data_of(replace(self.statement.cases[0], claims=(comparison(estimate),)))
        with suppress(Rejected):
            return lemmas_of(proved(cast(LemmaData, data), "estimate", iter(())), "estimate", [])
        return None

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


def _on_harmonic_numbers(
    needed: LemmaData, numbers: Sequence[Node], values: Mapping[str, Linear]
) -> Iterator[list[Step]]:
    """Lists of facts, the shortest first. The harmonic numbers of the `numbers` are written out."""
    statement, pins = Statement.read(needed, {}), {x: term(str(y)) for x, y in values.items()}
    conditions = [instance(condition, pins) for condition in statement.conditions]
    parts = (part for side in sides(statement.claims) for part in subterms(side))
    ends = [simplified(substitute(part.args[0], pins)) for part in parts if is_harmonic(part)]

    def ordered(lemma: Lemma, op: str, among: Iterable[Node]) -> list[Step]:
        return [
            use(lemma.id, m=unparse(a), n=unparse(b))
            for a, b in permutations(dict.fromkeys(among), 2)
            if free(simplified(minus(a, b)))
            and all(
                find_witness(conditions, x)
                for x in (Relation(a, ">=", number(0)), Relation(a, op, b))
            )
        ]

    yield []
    rising = ordered(HARMONIC_ORDER, "<=", ends)
    # More facts than are needed slow the search for a witness down.
    yield from (list(some) for count in (1, 2) for some in combinations(rising, count))
    yield ordered(_CONCAVE, "<", ends)
    yield ordered(HARMONIC_ORDER, "<=", [*ends, *numbers, number(0)])

"""Let the strategies take turns at a statement, so that a slow one leaves time for the others."""

from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any

from exacthm.checker.certificate import check_proof
from exacthm.checker.terms import Statement
from exacthm.errors import Rejected
from exacthm.numbers.syntax import unparse
from exacthm.prover.builder import (
    Lemma,
    Library,
    Obstacle,
    Plan,
    Strategy,
    lemmas_of,
    numbered,
    weighted,
)
from exacthm.prover.deadline import OutOfTime, poll, time_limit, within
from exacthm.prover.divisors import cleared, divisor_signs
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.obstacles import Failure, explained
from exacthm.prover.steps import Step, by, use
from exacthm.prover.strategies import LAST_RESORT, STRATEGIES

_FIRST_TURN = 0.75  # seconds of processor time; each turn is twice as long as the last
_FOR_A_DIVISOR = 4


def certified(data: dict[str, Any], plan: Plan, divisors: bool = False) -> dict[str, Any]:
    """With `divisors`, a lemma is sought for each divisor that is not plainly other than 0."""
    own = Lemma("statement", data, plan.outline)
    lemmas = [*plan.lemmas, own]
    library = Library(lemmas, signs_of_divisors) if divisors else Library(lemmas)
    certificate = library.certificate(own.id)
    check_proof(certificate)
    return certificate


def is_proved(data: Mapping[str, object], plan: Plan) -> bool:
    with suppress(Rejected):
        return bool(certified(dict(data), plan))
    return False


@lru_cache(maxsize=256)  # every plan asks again
def signs_of_divisors(statement: Statement) -> list[Step]:
    return [] if statement.has_series() else divisor_signs(statement, _sign)


@lru_cache(maxsize=256)
def _sign(lemma: Statement) -> Step | None:
    return within(_FOR_A_DIVISOR, Search(data_of(lemma)).run)


@dataclass
class _Player:
    strategy: Strategy
    turn: float = _FIRST_TURN
    failed: int = 0  # plans, which a later turn skips


class Search:
    """It keeps its place, so it may be run again after a time limit has stopped it."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.statement = data, Statement.read(data, {})
        self.certificate: dict[str, Any] | None = None
        self.failures: list[Failure] = []
        self.obstacles: list[str] = []
        self.waiting = deque(map(_Player, STRATEGIES))
        self.waiting.append(_Player(self._without_divisors))
        self.multiplied: Search | None = None
        claims = self.statement.claims
        self.separate = [Search({**data, "claim": [unparse(c)]}) for c in claims if len(claims) > 1]
        if self.separate:
            self.waiting.append(_Player(self._claim_by_claim, 2 * _FIRST_TURN))
        self.waiting.append(_Player(LAST_RESORT))

    def run(self) -> dict[str, Any] | None:
        while self.waiting and self.certificate is None:
            poll()
            player = self.waiting.popleft()
            try:
                with time_limit(player.turn):
                    self._take_turn(player)
            except OutOfTime:
                player.turn *= 2
                self.waiting.append(player)
        return self.certificate

    def _take_turn(self, player: _Player) -> None:
        with suppress(Rejected):
            try:
                for plan in islice(player.strategy(self.statement), player.failed, None):
                    try:
                        self.certificate = certified(self.data, plan, divisors=True)
                        return
                    except Rejected as error:
                        self.failures.append(Failure(plan.outline, error))
                        player.failed += 1
            except Obstacle as obstacle:
                self.obstacles.append(str(obstacle))

    def _without_divisors(self, statement: Statement) -> Iterator[Plan]:
        if (found := cleared(statement)) is None:
            return
        self.multiplied = self.multiplied or Search(data_of(found[0]))
        if (certificate := self.multiplied.run()) is not None:
            lemmas = lemmas_of(certificate, numbered("without divisors"), [])
            yield Plan(weighted([use(lemmas[-1].id)], [found[1]]), lemmas)

    def _claim_by_claim(self, statement: Statement) -> Iterator[Plan]:
        lemmas: list[Lemma] = []
        cited = []
        for number, search in enumerate(self.separate, 1):
            if (certificate := search.run()) is None:
                return
            lemmas += lemmas_of(certificate, f"part ({number})", lemmas)
            cited.append(use(lemmas[-1].id))
        yield Plan(by(*cited), lemmas)

    def obstacle(self) -> str:
        """What stands in the way, as far as the search has gone."""
        for search in self.separate:
            if search.certificate is None and (search.failures or search.obstacles):
                return f"as for {search.data['claim'][0]}, {search.obstacle()}"
        return explained(self.statement, self.obstacles, self.failures)

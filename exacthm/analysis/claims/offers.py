"""What can be proved of a user's quantity: its formula, or bounds from the drift theorem."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from exacthm.analysis.asking.building import ModelLike
from exacthm.analysis.asking.open_strings import OpenStrings, open_strings
from exacthm.analysis.asking.open_walks import open_walk
from exacthm.analysis.claims.chances import chance_offers, state_parameters
from exacthm.analysis.claims.quantities import Quantity
from exacthm.analysis.claims.values import evaluator_of
from exacthm.analysis.formulas.answers import LUMPED
from exacthm.analysis.structure.spectrum_formulas import OF_DISTANCES
from exacthm.checker.programs import QUANTITIES, comparison
from exacthm.checker.quantities import GAP, Quantity as Defined, model_statement, read_from
from exacthm.checker.strings import statement as strings
from exacthm.checker.terms import Statement, free
from exacthm.checker.versions import CHAIN_VERSION, STRINGS_VERSION
from exacthm.errors import ExactHMError, Rejected
from exacthm.formulas.programs.drift import bound_certificate
from exacthm.formulas.quantities.facts import Need, Offer, Subject, needed
from exacthm.formulas.quantities.stopped import stopped_certificate
from exacthm.formulas.strings.bounds import string_bounds
from exacthm.formulas.strings.lumping import averaged, each_start, lumped
from exacthm.numbers.syntax import unparse
from exacthm.prover.counterexamples import Counterexample, judge, trial_points
from exacthm.prover.deadline import OutOfTime, poll, time_limit
from exacthm.prover.evaluate import TooLarge
from exacthm.prover.steps import Step

_OF_AN_EXPECTATION = ("long_run", "after", "at_target")
_COMPARED = 8  # points for each fact


class Offers:
    """`obstacles` keeps the reason for each search that failed."""

    def __init__(self, quantity: Quantity, potential: str, seconds: float) -> None:
        """`seconds` is for one search."""
        self.quantity, self.potential, self.seconds = quantity, potential, seconds
        self.obstacles: list[str] = []
        self.general: Offer | None = None
        self._chances: dict[tuple[str, ...], Iterator[Offer]] = {}  # by the conditions

    def subjects(self) -> list[Subject]:
        """The quantity with each source that may serve it, in the order to try them."""
        own = self.quantity
        subject = partial(Subject, own.name, own.parameters, own.sizes)
        has_formula = own.parameters and own.measure in (*QUANTITIES, "expectation", "second", GAP)
        found = [subject(self.formulas, True)] if has_formula else []
        if own.parameters and own.measure == "law":
            found.append(subject(self.chances, True))
        if has_formula and own.measure == "mean" and "avoid" not in own.keywords:
            found.insert(0 if self.potential else 1, subject(self.bounds, False))
        return found

    @contextmanager
    def _trying(self) -> Iterator[None]:
        try:
            with time_limit(self.seconds):
                yield
        except ExactHMError as error:
            self.obstacles.append(f"for {self.quantity.name}, {error.cause}")
        except OutOfTime:
            poll()

    def formulas(self, need: Need) -> Iterator[Offer]:
        """The usual formula may serve a claim whose conditions lead the search to none."""
        conditions = self._needed(map(unparse, need.conditions), ())
        searches: list[Callable[[], Offer | None]] = [partial(self._formula, conditions)]
        if self.general is not None:
            searches.insert(0, partial(self._stopped, conditions))
        elif conditions:
            searches += [partial(self._formula, []), partial(self._stopped, conditions)]
        for search in searches:
            offer = None
            with self._trying():
                offer = self._compared(search())
            if offer is not None:
                self.general = self.general or offer
                yield offer

    def _formula(self, conditions: Sequence[str]) -> Offer:
        with TemporaryDirectory() as folder:
            file = Path(folder, "certificate.json")
            answer = self.quantity.ask(conditions, certificate=file, time_limit=self.seconds)
            if not file.exists():
                raise Rejected("its formula has no certificate")
            certificate = json.loads(file.read_text("utf-8"))
        stated = certificate["statement"]
        if {LUMPED, OF_DISTANCES}.intersection(answer.notes):
            raise Rejected(OF_DISTANCES)
        claimed = {claim.split()[0] for case in stated["cases"] for claim in case["claim"]}
        measure = str(self.quantity.measure)
        if measure == "expectation":
            measure = next(iter(claimed.intersection(_OF_AN_EXPECTATION)), "")
        elif measure not in claimed:  # a walk that surely arrives has no conditional moments apart
            measure = measure.removeprefix("conditional_")
        if not all(
            any(x.split()[0] == read_from(measure) for x in case["claim"])
            for case in stated["cases"]
        ):
            raise Rejected("its formula has no certificate")
        return Offer.proved(measure, certificate)

    def chances(self, need: Need) -> Iterator[Offer]:
        """A law is the same whichever state is asked about, so conditions on that are left out."""
        state = state_parameters(self.quantity)
        kept = (x for x in need.conditions if state.isdisjoint(free(x.left, x.right)))
        for conditions in dict.fromkeys([(), tuple(self._needed(map(unparse, kept), ()))]):
            found = self._chances.setdefault(conditions, chance_offers(self.quantity, conditions))
            while (offer := self._next(found)) is not None:
                yield offer

    def _next(self, offers: Iterator[Offer]) -> Offer | None:
        with self._trying():
            return self._compared(next(offers, None))
        return None

    def _compared(self, offer: Offer | None) -> Offer | None:
        """A certificate defines the quantity anew, so it must be about the number that was asked for."""
        if offer is None:
            return None
        own, proved = self.quantity, model_statement(offer.statement)
        if proved.has_assumptions:
            raise Rejected("the conditions do not show that its chances add up to at most 1")
        evaluator = evaluator_of([own])
        for data in Defined(own.name, own.parameters, offer.measure, proved).facts(proved):
            fact = Statement.read(data, {own.name: len(own.parameters)})
            outcomes = (judge(fact, point, evaluator) for point in trial_points(fact, False))
            with suppress(TooLarge):
                for outcome in islice(filter(None, outcomes), _COMPARED):
                    if isinstance(outcome, Counterexample) and outcome.sides is not None:
                        at = ", ".join(f"{name} = {x}" for name, x in outcome.point.items())
                        raise Rejected(f"its certificate is about another number, as {at} shows")
        return offer

    def _stopped(self, conditions: Sequence[str]) -> Offer | None:
        """About the same model as the formula."""
        if self.general is None:
            return None
        measure, found = self.general.measure, self.general.certificate
        is_lumped = found["version"] == STRINGS_VERSION
        chain = found["proof"]["given"] if is_lumped else found
        with suppress(Rejected):
            if chain["version"] != CHAIN_VERSION:
                own = stopped_certificate(chain["statement"], measure, conditions)
                return Offer.proved(
                    measure, lumped(own, found["statement"]["strings"]) if is_lumped else own
                )
        return None

    def bounds(self, need: Need) -> Iterator[Offer]:
        """The user's potential is tried first, and then those that are found."""
        walk, is_open = None, False
        with self._trying():
            walk, is_open = open_strings(self._model, self.quantity.keywords), True
        conditions = list(map(unparse, need.conditions))
        if walk is not None and walk.landscape is not None:
            # At one size the rate may be 1, which the model's conditions for all sizes leave out.
            is_pinned = any(
                op == "==" and x.text in self.quantity.sizes for x, op, _ in need.conditions
            )
            given = self._needed(conditions, () if is_pinned else walk.conditions)
            found = string_bounds(walk.statement, walk.landscape, need.op, given, self.potential)
            for data, prove in found:
                with suppress(Rejected):  # a potential may be wrong
                    self._compared(offer := Offer("mean", data, prove))
                    yield offer
            return
        bounds = [None] if need.bound is None else [unparse(need.bound), None]
        for potential, bound in (
            product(dict.fromkeys([self.potential, ""]), bounds) if is_open else ()
        ):
            proved = None
            with self._trying():
                drift = partial(bound_certificate, op=need.op, bound=bound, potential=potential)
                certificate = self._by_drift(walk, conditions, drift)
                proved = self._compared(Offer.proved("mean", certificate))
            yield from [proved] if proved else []

    def _needed(self, conditions: Iterable[str], own: Iterable[str]) -> list[str]:
        """The claim's, and the model's `own`."""
        return needed(
            [*conditions, *own], (x for x, is_whole in self.quantity.kinds.items() if is_whole)
        )

    @property
    def _model(self) -> ModelLike:
        return cast(ModelLike, self.quantity.model)

    def _by_drift(
        self,
        walk: OpenStrings | None,
        conditions: Sequence[str],
        drift: Callable[..., Step],
    ) -> Step:
        """Where one site mutates, the drift is that of the distance."""
        if walk is None:
            chain = open_walk(self._model, self.quantity.keywords)
            return drift(chain.statement, self._needed(conditions, chain.conditions))
        described = walk.statement["strings"]
        others = {name: x for name, x in self.quantity.keywords.items() if name != "start"}
        chain = open_walk(self._model, {"d": described["sites"], **others})
        given = self._needed(conditions, (chain if "start" in described else walk).conditions)
        found = drift(chain.statement, given)
        if "start" in described:
            return lumped(found, described)
        # The bound from the farthest distance is a guess at one for each start.
        data: strings.StatementData = {**walk.statement, "cases": found["statement"]["cases"]}
        each = each_start(data)
        (case,), (variable,) = each["cases"], chain.statement["program"]["variables"]
        started = {**variable, "start": each["strings"]["start"]}
        program = {**chain.statement["program"], "variables": [started]}
        wider = {
            **chain.statement,
            "program": program,
            "to": each["to"],
            "integers": each["integers"],
        }
        bound = unparse(comparison(case["claim"][0]).right)
        return averaged(data, lumped(drift(wider, case["for"], bound=bound), described))

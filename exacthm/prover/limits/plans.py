"""The certificate of a limit: an explicit bound as a lemma, which the rule limit cites."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from exacthm.checker.certificate import check_proof
from exacthm.checker.normal_form import vanishes
from exacthm.checker.replay import explicit_bounds
from exacthm.checker.scope import NOUGHT
from exacthm.checker.terms import Limit, Statement, fresh, minus, names_in, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Library, Obstacle
from exacthm.prover.forms import constant_of
from exacthm.prover.inequalities.conditions import samples
from exacthm.prover.limits.argument import Argument
from exacthm.prover.limits.estimates import Estimator, Imprecise
from exacthm.prover.limits.models import ORDERS, Modeller
from exacthm.prover.limits.scales import Scale
from exacthm.prover.limits.signed import NOTHING, Signed
from exacthm.prover.series.growth import tidy
from exacthm.prover.steps import Step
from exacthm.prover.terms import opposite

_T = TypeVar("_T")
_POINTS = 12


class Contrary(Obstacle):
    """The leading term is not what the statement needs, though no certificate says so."""


class Attempt:
    """At one order of approximation, for a statement with one claim."""

    def __init__(self, statement: Statement, limit: Limit, order: int) -> None:
        self.limit, (self.claim,) = limit, statement.claims
        self.epsilon = variable(fresh("M" if limit.diverges else "ε", names_in(*statement.sides())))
        self.argument = Argument(statement, limit.variable)
        points = samples(statement)
        self.estimator = Estimator(self.argument, points[:: 1 + len(points) // _POINTS])
        self.scales = self.estimator.scales
        modeller = Modeller(self.estimator, set(statement.variables()) - {*limit.fixed}, order)
        self.estimator.is_early = True
        for term in filter(None, (self.claim.left, self.claim.right, limit.error)):
            modeller.require_defined(term)
        self.estimator.is_early = False
        self.model = modeller.model
        self.gap = self.model(minus(self.claim.left, self.claim.right))

    def certificate(self, data: dict[str, Any]) -> Step:
        if self.limit.error:
            bound, proofs = self._bounded(self.limit.error)
            rule = {"rule": "limit", "bound": unparse(bound)}
        else:
            bound, rule = self.epsilon, {"rule": "limit", "epsilon": self.epsilon.text}
            margin = replace(self.argument.suppose(Relation(bound, ">", NOUGHT)), term=bound)
            proofs = self._diverging(margin) if self.limit.diverges else self._vanishing(margin)
        claims = explicit_bounds([self.claim], self.limit, bound)
        if len(claims) == 2:  # as one chain
            claims = Relation(claims[1].right, "<=", claims[1].left), claims[0]
        own = self.argument.limit(
            data, rule, self.argument.conclude("explicit bound", claims, *proofs)
        )
        certificate = Library([*self.argument.lemmas, own]).certificate(own.id)
        check_proof(certificate)
        return certificate

    def _too_large(self, model: Node, what: str, needed: set[int], over: Scale) -> Obstacle:
        """Unless finer approximations may yet help. `needed` are the orders, `over` a scale, that do."""
        weight, scale = self.estimator.leading(model)
        kind = Obstacle if self.scales.order(scale / over) & needed else Contrary
        return kind(f"{what} behaves like {unparse(tidy(scale.term(weight)))}")

    def _vanishing(self, epsilon: Signed) -> list[Signed]:
        left, _, right = self.claim
        value, same = self._respelled(right)
        gap = self.model(minus(left, value))
        estimate = self.estimator.estimate(gap)
        if self.scales.order(estimate.scale) != {-1}:
            raise self._too_large(gap, "the left side minus the right", {-1}, Scale())
        estimate = self.estimator.stated(minus(left, value), estimate)
        room = self.scales.small(estimate.factor, estimate.scale, epsilon)
        return [estimate.upper + room + same, estimate.lower + room + same.negated()]

    def _respelled(self, value: Node) -> tuple[Node, Signed]:
        """The limit as the estimates write it, such as exp(−1) for 1/E, and the equation for that."""
        if self.model(value) == value and constant_of(value) is None:
            with suppress(Obstacle):
                own, scale = self.estimator.leading(self.model(self.claim.left))
                is_new = not scale.powers and not vanishes(minus(value, own))
                if is_new and (same := self.estimator.as_nought(minus(value, own))):
                    return own, same
        return value, NOTHING

    def _diverging(self, height: Signed) -> list[Signed]:
        sign, factor, scale, gap = self.estimator.floor(self.gap)
        if (sign > 0) != (self.claim.op == ">=") or self.scales.order(scale) != {1}:
            raise self._too_large(self.gap, "the term", {1}, Scale())
        room = self.scales.small(height, scale**-1, factor) * self.scales.positive(scale)
        return [gap + room]

    def _bounded(self, error: Node) -> tuple[Node, list[Signed]]:
        floor = self.estimator.floor(self.model(error))
        estimate = self.estimator.estimate(self.gap)
        if estimate.factor != NOTHING and 1 in self.scales.order(estimate.scale / floor.scale):
            if self.claim.op != "==":
                side, margin = self.estimator.sign(self.gap)
                if (side > 0) == (self.claim.op == ">="):
                    return NOUGHT, [margin]
            raise self._too_large(self.gap, "the left side minus the right", {-1, 0}, floor.scale)
        estimate = self.estimator.widened(estimate, floor.scale)
        bound = (estimate.factor / floor.factor).tidied()
        proofs = [estimate.upper + bound * floor.gap, estimate.lower + bound * floor.gap]
        return bound.term if floor.sign > 0 else opposite(bound.term), proofs


def at_some_order(statement: Statement, work: Callable[[Attempt], _T]) -> _T:
    """With approximations that are no finer than they have to be."""
    if statement.limit is None or statement.limit.order or len(statement.claims) > 1:
        raise Rejected("only one comparison with a Limit or an O is searched for")
    for order in ORDERS[:-1]:
        try:
            return work(Attempt(statement, statement.limit, order))
        except Imprecise:
            continue
    return work(Attempt(statement, statement.limit, ORDERS[-1]))


def limit_certificate(data: dict[str, Any]) -> Step:
    return at_some_order(Statement.read(data, {}), lambda attempt: attempt.certificate(data))

"""The rules of proof. docs/certificates.md gives the JSON of each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from exacthm.checker.growth import Point, require_large_sizes
from exacthm.checker.normal_form import Normaliser
from exacthm.checker.scope import NOUGHT, Scope
from exacthm.checker.series import reduced
from exacthm.checker.terms import (
    BUILT_IN,
    ENDLESS,
    Limit,
    Product,
    Statement,
    Summation,
    free,
    instance,
    minus,
    plus,
    shifted,
    substitute,
    times,
    variable,
)
from exacthm.checker.trusted import arities
from exacthm.errors import Malformed, Rejected, quoted
from exacthm.numbers.syntax import Node, Relation, parse

Step: TypeAlias = Mapping[str, Any]
SELF = "induction hypothesis"


def term_of(text: str) -> Node:
    return parse(text, {**BUILT_IN, **arities(), "fact": 1})


def _term(scope: Scope, text: str) -> Node:
    return scope.admitted(term_of(text))


def _relation(scope: Scope, text: str) -> Relation:
    data = {"claim": [text], "for": [], "integers": [ENDLESS.text]}  # a step has no infinite sum
    ((left, op, right),) = Statement.read(data, arities()).claims
    return Relation(scope.admitted(left), op, scope.admitted(right))


def point_of(given: Mapping[str, str] | None) -> Point | None:
    return None if given is None else {name: _constant(text) for name, text in given.items()}


def _constant(text: str) -> fmpq:
    value = Normaliser(parse(text, {})).forms[0].constant()
    if value is None:
        raise Rejected(f"{quoted(text)} is not a number")
    return value


def defined_throughout(statement: Statement) -> Statement:
    """Without the claims, if they need a value only far out: those of a series or a limit."""
    is_late = statement.has_series() or (statement.limit and not statement.limit.order)
    return replace(statement, claims=()) if is_late else statement


def scale_of(limit: Limit) -> tuple[Node, ...]:
    """The power by which an error of a given order is multiplied, if it has one."""
    return limit.error.args if limit.error and limit.order else ()


def explicit_bounds(claims: Sequence[Relation], limit: Limit, bound: Node) -> tuple[Relation, ...]:
    """What the rule limit asks for. `bound` is the constant of an O(…), or else the epsilon."""
    slack = Node("neg", args=(bound,)) if limit.diverges else bound
    if limit.error and not limit.order:
        slack = times(bound, limit.error)
    return tuple(
        Relation(times(*scale_of(limit), minus(left, right)), side, edge)
        for left, op, right in claims
        for side, edge in (("<=", slack), (">=", Node("neg", args=(slack,))))
        if op in (side, "==")
    )


class Goal(NamedTuple):
    """`rank` is the present value of the induction's measure."""

    claims: tuple[Relation, ...]
    rank: Node = NOUGHT


class Replay:
    """Checks one proof of one statement, given the statements that it may use."""

    def __init__(
        self, statement: Statement, known: Mapping[str, Statement], witnesses: Sequence[str]
    ) -> None:
        self.statement = statement
        self.known = dict(known)
        self.witnesses = iter(witnesses)
        self.measure = NOUGHT

    def witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        text = next(self.witnesses, None)
        if text is None:
            raise Rejected("the witnesses run out")
        return term_of(text)

    def run(self, proof: Step) -> None:
        statement = self.statement
        scope = Scope(
            self.witness, {name: name in statement.integers for name in statement.variables()}
        )
        for condition in statement.conditions:
            scope.meaningful(condition)
            scope = scope.assuming(condition)
        if statement.limit is None or statement.limit.order:
            scope = self.knowing(scope, proof)
        goal = Goal(statement.claims)
        scope.meaningful(*defined_throughout(statement).claims)
        if statement.has_series():
            scope, goal = self.partial_sums(scope, proof)
            proof = proof["then"]
        elif statement.limit is not None:
            scope, goal = self.bounded(scope, statement.limit, proof)
            proof = proof["then"]
        elif proof["rule"] == "induction":
            self.measure = _term(scope, proof["measure"])
            scope.integer(self.measure)
            scope.need(Relation(self.measure, ">=", NOUGHT))
            self.known[SELF] = statement
            goal, proof = Goal(goal.claims, self.measure), proof["then"]
        self.prove(scope, goal, proof)
        if next(self.witnesses, None) is not None:
            raise Rejected("a witness is left over")

    def knowing(self, scope: Scope, proof: Step) -> Scope:
        """Lemmas that show the claims to be defined. There is no induction hypothesis yet."""
        for step in proof.get("knowing", ()):
            scope = scope.assuming(*self.use(scope, Goal(()), step["name"], step["with"]))
        return scope

    def bounded(self, scope: Scope, limit: Limit, proof: Step) -> tuple[Scope, Goal]:
        """A limit holds if its claims are true but for an explicit slack, from some size on."""
        if proof["rule"] != "limit":
            raise Rejected("a limit is proved by the rule limit")
        if any(claim.op not in limit.comparisons() for claim in self.statement.claims):
            raise Rejected(f"a limit of this kind compares by {' or '.join(limit.comparisons())}")
        key, other = ("bound", "epsilon") if limit.error else ("epsilon", "bound")
        if key not in proof or other in proof:
            raise Malformed(f"a limit of this kind is proved with {key}, and without {other}")
        steady = set(limit.fixed)
        if limit.error is None:
            if (name := proof["epsilon"]) in scope.is_integer:
                raise Rejected(f"the name {name} is in use")
            scope = replace(scope, is_integer=scope.is_integer | {name: False})
            scope, steady = scope.assuming(Relation(variable(name), ">", NOUGHT)), {*steady, name}
        bound, start = _term(scope, proof[key]), _term(scope, proof["from"])
        if not free(bound, start) <= steady:
            raise Rejected("a limit's bound may depend only on the fixed variables")
        example, direction = (point_of(proof.get(key)) for key in ("example", "direction"))
        require_large_sizes(self.statement, limit, example, direction)
        for term in (bound, start, *scale_of(limit)):
            scope.defined(term)
        late = scope.assuming(Relation(variable(limit.variable), ">=", start))
        claims = explicit_bounds(self.statement.claims, limit, bound)
        if not limit.order:
            late = self.knowing(late, proof)
            late.meaningful(*claims)
        return late, Goal(claims)

    def partial_sums(self, scope: Scope, proof: Step) -> tuple[Scope, Goal]:
        """Infinite sums come down to claims about the partial sums from some index on."""
        index = proof["index"] if proof["rule"] == "series" else None
        if index is None or index in scope.is_integer:
            raise Rejected("an infinite sum needs the rule series, with a new name for its index")
        finite = reduced(scope, self.statement.claims, index, proof, term_of)
        late = replace(scope, is_integer=scope.is_integer | {index: True}).assuming(*finite.late)
        late.meaningful(*finite.truncated, *finite.claims)
        return late, Goal(finite.claims)

    def prove(self, scope: Scope, goal: Goal, proof: Step) -> None:
        rule = proof["rule"]
        if rule == "combine":
            for step in proof["facts"]:
                scope = scope.assuming(*self.derive(scope, goal, step))
            self.conclude(scope, goal)
        elif rule == "absurd":
            scope.need(Relation(NOUGHT, "!=", NOUGHT))
        elif rule == "cases":
            left, op, right = _relation(scope, proof["if"])
            scope.meaningful(Relation(left, op, right))
            yes, no = Relation(left, op, right), Relation(left, {"<": ">=", "<=": ">"}[op], right)
            if proof.get("integers"):
                scope.integer(minus(left, right))
                yes = Relation(left, "<=", shifted(right, -1)) if op == "<" else yes
                no = Relation(left, ">=", shifted(right, 1)) if op == "<=" else no
            self.prove(scope.assuming(yes), goal, proof["then"])
            self.prove(scope.assuming(no), goal, proof["else"])
        elif rule == "pin":
            name, value = proof["variable"], _term(scope, proof["value"])
            scope.admitted(variable(name))
            (scope.integer if scope.is_integer[name] else scope.defined)(value)
            for op in ("<=", ">="):
                scope.need(Relation(variable(name), op, value))
            facts = tuple(instance(fact, {name: value}) for fact in scope.facts)
            claims = tuple(instance(claim, {name: value}) for claim in goal.claims)
            goal = Goal(claims, substitute(goal.rank, {name: value}))
            self.prove(replace(scope, facts=facts, settled=set()), goal, proof["then"])
        else:
            raise Rejected(f"there is no rule {rule!r} here")

    def conclude(self, scope: Scope, goal: Goal) -> None:
        for claim in goal.claims:
            scope.need(claim)

    def derive(self, scope: Scope, goal: Goal, step: Step) -> Sequence[Relation]:
        """New facts, whose terms are all defined."""
        rule = step["rule"]
        if rule == "use":
            return self.use(scope, goal, step["name"], step["with"])
        if rule == "sum":
            return [self.add_up(scope, goal, step)]
        if rule == "product":
            return [self.multiply(scope, goal, step)]
        if rule == "have":
            claim = _relation(scope, step["claim"])
            scope.meaningful(claim)
            self.prove(scope.assuming(), Goal((claim,), goal.rank), step["proof"])
            return [claim]
        if rule == "squeeze":
            left, right = _term(scope, step["left"]), _term(scope, step["right"])
            scope.meaningful(Relation(left, "==", right))
            for op in ("<=", ">="):
                scope.need(Relation(left, op, right))
            return [Relation(left, "==", right)]
        whole = Summation.of(_term(scope, step["sum"]))
        if rule == "split":
            middle = _term(scope, step["after"])
            other = plus(
                whole._replace(high=middle).term(), whole._replace(low=shifted(middle, 1)).term()
            )
        elif rule == "shift":
            by = _term(scope, step["by"])
            scope.integer(by)
            if whole.name in free(by):
                raise Rejected("a shift may not mention the index")
            body = whole.at(plus(variable(whole.name), by))
            other = Summation(body, whole.name, minus(whole.low, by), minus(whole.high, by)).term()
        elif rule == "swap":
            inner = Summation.of(whole.body)
            if inner.name == whole.name or {whole.name, inner.name} & free(*inner[2:], *whole[2:]):
                raise Rejected("sums whose bounds mention an index cannot be swapped")
            other = inner._replace(body=whole._replace(body=inner.body).term()).term()
        else:
            raise Rejected(f"there is no rule {rule!r} here")
        rearranged = Relation(whole.term(), "==", other)
        scope.meaningful(rearranged)
        return [rearranged]

    def use(self, scope: Scope, goal: Goal, name: str, given: Mapping[str, str]) -> list[Relation]:
        """An instance of a lemma, of an assumption, or of the statement itself at a lower rank."""
        if name not in self.known or self.known[name].limit is not None:
            raise Rejected(f"{quoted(name)} is not a statement that may be used here")
        lemma = self.known[name]
        if lemma.has_series():
            raise Rejected(f"{quoted(name)} has an infinite sum, so it may not be used")
        if stray := given.keys() - set(lemma.variables()):
            raise Rejected(f"{quoted(name)} has no variable {min(stray)}")
        values = {v: _term(scope, given.get(v, v)) for v in lemma.variables()}
        for v, value in values.items():
            (scope.integer if v in lemma.integers else scope.defined)(value)
        for condition in lemma.conditions:
            scope.need(instance(condition, values))
        if name == SELF:
            scope.need(Relation(substitute(self.measure, values), "<=", shifted(goal.rank, -1)))
        return [instance(claim, values) for claim in lemma.claims]

    def add_up(self, scope: Scope, goal: Goal, step: Step) -> Relation:
        """From Σ cᵢ·fᵢ(k) op G(k + 1) − G(k) for each k, the same for the sums over k."""
        name, op = step["index"], step["op"]
        low, high = _term(scope, step["from"]), _term(scope, step["to"])
        if op not in ("==", "<=", ">="):
            raise Rejected("only ==, <= and >= survive an empty sum")
        scope.span(low, high)
        inner = scope.ranging(name, low, high)
        parts = [(_term(scope, factor), _term(inner, body)) for factor, body in step["parts"]]
        telescope = Summation(_term(inner, step["telescope"]), name, low, high)
        for factor, body in parts:
            scope.defined(factor)
            inner.defined(body)
        scope.ranging(name, low, shifted(high, 1)).defined(telescope.body)
        rise = minus(telescope.at(shifted(variable(name), 1)), telescope.body)
        each = Relation(plus(*(times(factor, body) for factor, body in parts)), op, rise)
        self.prove(inner, Goal((each,), goal.rank), step["proof"])
        sums = plus(
            *(times(factor, Summation(body, name, low, high).term()) for factor, body in parts)
        )
        return Relation(sums, op, minus(telescope.at(shifted(high, 1)), telescope.at(low)))

    def multiply(self, scope: Scope, goal: Goal, step: Step) -> Relation:
        """A product has a sign that all its factors have, and 0 ≤ f ≤ g gives Π f ≤ Π g."""
        name, op = step["index"], step["op"]
        low, high = _term(scope, step["from"]), _term(scope, step["to"])
        if op not in (">", ">=", "!=", "<="):
            raise Rejected("a product is compared with 0 by >, >= or !=, or with another by <=")
        scope.span(low, high)
        inner = scope.ranging(name, low, high)
        factor = _term(inner, step["factor"])
        each, other = [Relation(factor, op, NOUGHT)], NOUGHT
        if op == "<=":
            if "bound" not in step:
                raise Malformed("bound is missing, which the rule product needs for <=")
            bound = _term(inner, step["bound"])
            each = [Relation(factor, ">=", NOUGHT), Relation(factor, op, bound)]
            other = Product(bound, name, low, high).term()
        inner.meaningful(*each)
        self.prove(inner, Goal(tuple(each), goal.rank), step["proof"])
        return Relation(Product(factor, name, low, high).term(), op, other)

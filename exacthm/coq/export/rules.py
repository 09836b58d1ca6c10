"""Each rule of checker/replay.py, as a proof. The steps come in the same order as there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from exacthm.checker.replay import SELF, Goal, Step, term_of
from exacthm.checker.scope import NOUGHT, SIGNS
from exacthm.checker.terms import (
    ENDLESS,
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
from exacthm.coq.export.citations import Cited, learn_sense, point_of, premises
from exacthm.coq.export.context import sign_name
from exacthm.coq.export.expressions import COMPUTED, Expression, applied, library
from exacthm.coq.export.propositions import (
    HOLE,
    all_of,
    compared,
    equal,
    meaningful,
    requirements,
    spans,
)
from exacthm.coq.export.scope import ProvingScope
from exacthm.coq.export.signs import both, read
from exacthm.coq.export.sums import learn_term, margins, range_of, summand_of
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation


class Induction(NamedTuple):
    measure: Node
    measure_defined: Expression  # its requirements, at every point that meets the premises


def claimed(claims: Sequence[Relation]) -> Node:
    return all_of(map(compared, claims))


def term_in(scope: ProvingScope, text: str) -> Node:
    return scope.admitted(term_of(text))


def _relation_in(scope: ProvingScope, text: str) -> Relation:
    ((left, op, right),) = Statement.read(
        {"claim": [text], "for": [], "integers": [ENDLESS.text]}, arities()
    ).claims
    return Relation(scope.admitted(left), op, scope.admitted(right))


@dataclass(frozen=True)
class Rules:
    known: Mapping[str, Cited]
    induction: Induction | None = None

    def prove(self, scope: ProvingScope, goal: Goal, proof: Step) -> Expression:
        """A proof of all the goal's claims."""
        rule = proof["rule"]
        if rule == "combine":
            for step in proof["facts"]:
                scope = scope.assuming(*self._derive(scope, goal, step))
            for claim in goal.claims:
                scope.need(claim)
            return scope.context.prove(claimed(goal.claims))
        if rule == "absurd":
            scope.need(never := Relation(NOUGHT, "!=", NOUGHT))
            conclusion = scope.context.write(claimed(goal.claims))
            return scope.context.lemma("contradictory", conclusion, compared(never))
        if rule == "cases":
            return self._cases(scope, goal, proof)
        if rule == "pin":
            return self._pin(scope, goal, proof)
        raise Rejected(f"there is no rule {rule!r} here")

    def knowing(self, scope: ProvingScope, proof: Step) -> ProvingScope:
        for step in proof.get("knowing", ()):
            scope = scope.assuming(*self._use(scope, Goal(()), step["name"], step["with"]))
        return scope

    def _cases(self, scope: ProvingScope, goal: Goal, proof: Step) -> Expression:
        left, op, right = yes = _relation_in(scope, proof["if"])
        scope.meaningful(yes)
        lemma, otherwise = {"<": ("cases_less", ">="), "<=": ("cases_at_most", ">")}[op]
        if proof.get("integers"):
            scope.integer(minus(left, right))
        branches = []
        for case, key in ((yes, "then"), (Relation(left, otherwise, right), "else")):
            inner = scope.supposing(case)
            fact = inner.tighten(case) if proof.get("integers") and case.op in ("<", ">") else case
            branch = self.prove(inner.assuming(fact), goal, proof[key])
            branches.append(scope.context.discharge(inner.context, branch))
        conclusion = scope.context.write(claimed(goal.claims))
        return scope.context.lemma(lemma, minus(left, right), conclusion, *branches)

    def _pin(self, scope: ProvingScope, goal: Goal, proof: Step) -> Expression:
        context, name, value = scope.context, proof["variable"], term_in(scope, proof["value"])
        pinned, put, hole = variable(name), {name: value}, {name: HOLE}
        (scope.integer if scope.is_integer[name] else scope.defined)(value)
        same = context.lemma("equal_of_signed", pinned, value, _squeezed(scope, pinned, value))
        context.learn(equal(pinned, value), same)
        # The facts, and all that makes the terms in play defined, hold of the value too.
        in_play = meaningful(*scope.facts, *goal.claims).args + tuple(requirements(goal.rank))
        for old in (*map(compared, scope.facts), *in_play):
            if name in free(old):
                moved = context.carried(substitute(old, hole), pinned, value, context.prove(old))
                context.learn(substitute(old, put), moved)
        rank = substitute(goal.rank, put)
        if self.induction:
            measure = self.induction.measure
            pattern, old_rank = (
                equal(measure, substitute(goal.rank, hole)),
                equal(measure, goal.rank),
            )
            moved = context.carried(pattern, pinned, value, context.prove(old_rank))
            context.learn(equal(measure, rank), moved)
        inner = replace(scope.having(tuple(instance(f, put) for f in scope.facts)), settled=set())
        claims = tuple(instance(claim, put) for claim in goal.claims)
        result = self.prove(inner, Goal(claims, rank), proof["then"])
        motive = context.function(substitute(claimed(goal.claims), hole), HOLE.text)
        return context.lemma("backwards", motive, pinned, value, same, result)

    def _derive(self, scope: ProvingScope, goal: Goal, step: Step) -> Sequence[Relation]:
        """New facts, whose proofs the context learns."""
        rule, context = step["rule"], scope.context
        if rule == "use":
            return self._use(scope, goal, step["name"], step["with"])
        if rule == "sum":
            return [self._add_up(scope, goal, step)]
        if rule == "product":
            return [self._multiply(scope, goal, step)]
        if rule == "have":
            scope.meaningful(fact := _relation_in(scope, step["claim"]))
            proof = self.prove(scope.assuming(), Goal((fact,), goal.rank), step["proof"])
            context.learn(claimed([fact]), proof)
        elif rule == "squeeze":
            fact = Relation(term_in(scope, step["left"]), "==", term_in(scope, step["right"]))
            scope.meaningful(fact)
            context.learn(compared(fact), _squeezed(scope, fact.left, fact.right))
        else:
            fact = _rearranged(scope, step)
        return [fact]

    def _use(
        self, scope: ProvingScope, goal: Goal, name: str, given: Mapping[str, str]
    ) -> list[Relation]:
        if name not in self.known:
            raise Rejected(f"{name!r} is not a statement that may be used here")
        context, (lemma, makes_sense, valid) = scope.context, self.known[name]
        values = {v: term_in(scope, given.get(v, v)) for v in lemma.variables()}
        for v, value in values.items():
            (scope.integer if v in lemma.integers else scope.defined)(value)
        learn_sense(context, lemma, makes_sense, values, scope.need)
        point, met = point_of(context, values), premises(lemma, values)
        proof = context.use(applied(valid, point), *met)
        if name == SELF and self.induction:
            measure, measure_defined = self.induction
            defined = substitute(all_of(requirements(measure)), values)
            context.learn(defined, context.use(applied(measure_defined, point), *met))
            scope.need(lower := Relation(substitute(measure, values), "<=", shifted(goal.rank, -1)))
            proof = context.use(proof, goal.rank, equal(measure, goal.rank), compared(lower))
        facts = [instance(claim, values) for claim in lemma.claims]
        context.learn(claimed(facts), proof)
        return facts

    def _add_up(self, scope: ProvingScope, goal: Goal, step: Step) -> Relation:
        context, name, op = scope.context, step["index"], step["op"]
        low, high, index = term_in(scope, step["from"]), term_in(scope, step["to"]), variable(name)
        scope.span(low, high)
        inner = scope.ranging(name, low, high)
        parts = [
            (term_in(scope, factor), Summation(term_in(inner, body), name, low, high))
            for factor, body in step["parts"]
        ]
        telescope = Summation(term_in(inner, step["telescope"]), name, low, shifted(high, 1))
        for factor, summation in parts:
            scope.defined(factor)
            scope.summand_defined(inner, summation)
        scope.summand_defined(scope.ranging(name, low, telescope.high), telescope)
        for place in (index, shifted(index, 1)):
            learn_term(inner.context, telescope, place, *margins(index, low, high))
        for place in (low, telescope.high):
            learn_term(context, telescope, place, spans(low, high))
        rise = minus(telescope.at(shifted(index, 1)), telescope.body)
        each = Relation(plus(*(times(factor, s.body) for factor, s in parts)), op, rise)
        proof = self.prove(inner, Goal((each,), goal.rank), step["proof"])
        proof, _ = inner.context.halves(compared(each), all_of([]), proof)
        listed = library("NoParts")
        for factor, summation in reversed(parts):
            listed = context.lemma("Part", factor, summand_of(context, summation), listed)
        total = context.lemma(
            "add_up",
            *(sign_name(SIGNS[op]), listed, summand_of(context, telescope), low, high, COMPUTED),
            range_of(context, low, high),
            context.discharge(inner.context, proof),
        )
        sums = plus(*(times(factor, summation.term()) for factor, summation in parts))
        fact = Relation(sums, op, minus(telescope.at(telescope.high), telescope.at(low)))
        context.learn(compared(fact), total)
        return fact

    def _multiply(self, scope: ProvingScope, goal: Goal, step: Step) -> Relation:
        context, name, op = scope.context, step["index"], step["op"]
        low, high = term_in(scope, step["from"]), term_in(scope, step["to"])
        scope.span(low, high)
        inner = scope.ranging(name, low, high)
        keys = ("factor", "bound") if op == "<=" else ("factor",)
        products = [Product(term_in(inner, step[key]), name, low, high) for key in keys]
        for product in products:
            scope.summand_defined(inner, product)
        first, last = products[0], products[-1]
        functions = [summand_of(context, product) for product in products]
        if op == "<=":
            each = [Relation(first.body, ">=", NOUGHT), Relation(first.body, op, last.body)]
            rule = context.lemma("product_at_most", *functions, low, high)
        else:
            each = [Relation(first.body, op, NOUGHT)]
            sign = sign_name(SIGNS[op])
            rule = context.lemma("product_sign", sign, *functions, low, high, COMPUTED)
        proof = self.prove(inner, Goal(tuple(each), goal.rank), step["proof"])
        total = applied(rule, range_of(context, low, high), context.discharge(inner.context, proof))
        fact = Relation(first.term(), op, last.term() if op == "<=" else NOUGHT)
        context.learn(compared(fact), total)
        return fact


def _squeezed(scope: ProvingScope, left: Node, right: Node) -> Expression:
    sides = [Relation(left, op, right) for op in ("<=", ">=")]
    for side in sides:
        scope.need(side)
    return both(scope.context, *(read(scope.context, compared(side)) for side in sides)).proof


def _rearranged(scope: ProvingScope, step: Step) -> Relation:
    rule, context = step["rule"], scope.context
    _, name, low, high = whole = Summation.of(term_in(scope, step["sum"]))
    arguments: list[Node | Expression]
    if rule == "split":
        middle = term_in(scope, step["after"])
        halves = whole._replace(high=middle), whole._replace(low=shifted(middle, 1))
        other = plus(*(half.term() for half in halves))
        scope.meaningful(Relation(whole.term(), "==", other))
        ranges = [range_of(context, half.low, half.high) for half in halves]
        arguments = [summand_of(context, whole), low, middle, high, *ranges]
    elif rule == "shift":
        scope.integer(by := term_in(scope, step["by"]))
        body = whole.at(plus(variable(name), by))
        other = Summation(body, name, minus(low, by), minus(high, by)).term()
        arguments = [summand_of(context, whole), low, high, by]
    elif rule == "swap":
        inner = Summation.of(whole.body)
        other = inner._replace(body=whole._replace(body=inner.body).term()).term()
        arguments = [context.function(inner.body, name, inner.name), low, high, *inner[2:]]
    else:
        raise Rejected(f"there is no rule {rule!r} here")
    scope.meaningful(fact := Relation(whole.term(), "==", other))
    same = context.lemma(f"sum_{rule}", *arguments)
    context.learn(compared(fact), context.lemma("signed_of_equal", whole.term(), other, same))
    return fact

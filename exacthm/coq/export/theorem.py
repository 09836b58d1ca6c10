"""The Coq file for one record: its statement, those that it cites, and the proof."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from exacthm.checker.replay import (
    SELF,
    Goal,
    Replay,
    Step,
    defined_throughout,
    explicit_bounds,
    scale_of,
    term_of,
)
from exacthm.checker.scope import NOUGHT, Scope
from exacthm.checker.terms import Limit, Statement, variable
from exacthm.checker.trusted import arities
from exacthm.coq.export.citations import Cited, point_of
from exacthm.coq.export.context import Context, Ledger
from exacthm.coq.export.expressions import (
    COMPUTED,
    FIELD,
    Expression,
    applied,
    coq,
    library,
    text_of,
)
from exacthm.coq.export.limits import Ray, example_met, unbounded
from exacthm.coq.export.propositions import all_of, integer, meaningful, requirements, sense, signed
from exacthm.coq.export.rules import Induction, Rules, claimed, term_in
from exacthm.coq.export.scope import ProvingScope
from exacthm.coq.export.series import series_promises
from exacthm.coq.export.side_conditions import derive
from exacthm.coq.library import PRELUDE
from exacthm.coq.statements import definition, limit_term, string
from exacthm.errors import InputError, Rejected
from exacthm.numbers.syntax import Node, Relation

_HEADER = f"""\
From Coq Require Import BinInt String.
{PRELUDE}
From ExactHM Require Import Certificates.Rules.

Local Open Scope string_scope."""
_MALFORMED = (InputError, LookupError, TypeError, ValueError, AttributeError, ArithmeticError)


def proof_text(
    record: Mapping[str, Any], known: Mapping[str, Statement], *, credulous: bool = False
) -> str:
    """A whole .v file, whose `proof` shows the record's statement from the `known` ones, in order.

    Unless it is `credulous`, it first has the checker replay the record, for a clearer message.
    """
    try:
        statement = Statement.read(record["statement"], arities())
        if not credulous:
            Replay(statement, known, record["witnesses"]).run(record["proof"])
        cited = {
            name: Cited.of(lemma, f"cited{i}", f"known{i}")
            for i, (name, lemma) in enumerate(known.items())
        }
        theorem = _Theorem(statement, record, cited, Context(Ledger(derive, credulous)))
        proof = text_of(theorem.prove(cited, record["proof"]))
    except RecursionError:
        raise Rejected("it cannot be exported to Coq: its terms nest too deeply") from None
    except _MALFORMED as error:
        raise Rejected(f"it is malformed ({type(error).__name__}: {error})") from None
    return _file(statement, list(known.values()), proof)


def bundled(texts: Mapping[str, str]) -> str:
    """One file with a module of each name, which holds that result of `proof_text`."""
    parts = (
        f"Module {name}.{text.removeprefix(_HEADER)}\nEnd {name}." for name, text in texts.items()
    )
    return "\n\n".join([_HEADER, *parts]) + "\n"


def _file(statement: Statement, known: Sequence[Statement], proof: str) -> str:
    definitions = [definition(f"cited{i}", lemma) for i, lemma in enumerate(known)]
    definitions.append(definition("stated", statement))
    if statement.limit:
        definitions.append(f"Definition the_limit := {limit_term(statement.limit)}.")
    lines = [
        "Lemma proof (R : archiRealFieldType) (quantity : string -> seq R -> R)",
        "  (integral : whole_quantities quantity)",
        *(f"  (known{i} : holds quantity cited{i})" for i in range(len(known))),
        "  : holds quantity stated.",
        f"Proof.\nexact (\n{proof}).\nQed.",
        "Arguments proof : clear implicits.",
    ]
    return "\n\n".join([_HEADER, *definitions, "\n".join(lines)]) + "\n"


class _Theorem:
    """Enters the statement as `Replay.run` does, and proves on the way that it makes sense."""

    def __init__(
        self, statement: Statement, record: Step, known: Mapping[str, Cited], root: Context
    ) -> None:
        self.statement, self.root, self.witnesses = statement, root, iter(record["witnesses"])
        names = statement.variables()
        context, self.point = root.binding(coq("point", "R"))
        context = context.naming({name: applied(self.point, string(name)) for name in names})
        context = context.supposing(
            *(integer(variable(name)) for name in sorted(statement.integers))
        )
        is_integer = {name: name in statement.integers for name in names}
        scopes = [ProvingScope(self._witness, is_integer, context=context)]
        for condition in statement.conditions:
            scopes[-1].meaningful(condition)
            scopes.append(scopes[-1].supposing(condition).assuming(condition))
        if statement.limit is None or statement.limit.order:
            scopes[-1] = Rules(known).knowing(scopes[-1], record["proof"])
        self.scope = scopes[-1]
        self.scope.meaningful(*defined_throughout(statement).claims)
        # A series or a limit is shown to be defined along with its claim.
        is_late = statement.has_series() or statement.limit
        finite = replace(statement, claims=()) if is_late else statement
        self.sense = root.discharge(
            context, self._sense([s.context for s in scopes], sense(finite))
        )

    def _witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        return term_of(next(self.witnesses, "0"))

    def _sense(self, contexts: Sequence[Context], promise: Node) -> Expression:
        context, *later = contexts
        if not later:
            return context.prove(promise)
        defined, onward = promise.args
        rest = context.discharge(later[0], self._sense(later, onward.args[1]))
        sides = context.write(defined), context.write(onward)
        return coq("@conj", *sides, context.prove(defined), rest)

    def _everywhere(self, context: Context, proof: Expression) -> Expression:
        return self.root.discharge(context, proof)

    def prove(self, known: Mapping[str, Cited], proof: Step) -> Expression:
        if self.statement.has_series():
            promises = series_promises(self.scope, self.statement.claims, Rules(known), proof)
            kept = self._everywhere(self.scope.context, promises)
            return library("series_intro", "quantity", "stated", COMPUTED, self.sense, kept)
        if self.statement.limit is not None:
            return self._limit(known, self.statement.limit, proof)
        if proof["rule"] == "induction":
            valid = self._induction(known, proof)
        else:
            claims = Rules(known).prove(self.scope, Goal(self.statement.claims), proof)
            valid = self._everywhere(self.scope.context, claims)
        return library("holds_intro", "quantity", "stated", COMPUTED, self.sense, valid)

    def _induction(self, known: Mapping[str, Cited], proof: Step) -> Expression:
        scope, context = self.scope, self.scope.context
        scope.integer(measure := term_in(scope, proof["measure"]))
        scope.need(Relation(measure, ">=", NOUGHT))
        natural, defined = (
            self._everywhere(context, context.prove(all_of(facts)))
            for facts in ([integer(measure), signed(">=", measure)], requirements(measure))
        )
        at_point = replace(context, binders=self.point.free)
        on = "quantity", "stated", self._everywhere(at_point, context.write(measure))
        inner, hypothesis = context.binding(library("valid_below", *on, self.point))
        rules = Rules(
            {**known, SELF: Cited(self.statement, self.sense, hypothesis)},
            Induction(measure, defined),
        )
        goal = Goal(self.statement.claims, measure)
        step = rules.prove(replace(scope, context=inner), goal, proof["then"])
        return library("by_induction", *on, natural, self._everywhere(inner, step))

    def _limit(self, known: Mapping[str, Cited], limit: Limit, proof: Step) -> Expression:
        statement, scope, size = self.statement, self.scope, variable(limit.variable)
        steady = list(limit.fixed)
        if limit.error is None:
            name = proof["epsilon"]
            context, value = scope.context.binding(FIELD)
            is_integer = scope.is_integer | {name: False}
            scope = replace(scope, is_integer=is_integer, context=context.naming({name: value}))
            positive = Relation(variable(name), ">", NOUGHT)
            scope, steady = scope.supposing(positive).assuming(positive), [name, *steady]
        bound = term_in(scope, proof["bound" if limit.error else "epsilon"])
        start = term_in(scope, proof["from"])
        for term in (bound, start, *scale_of(limit)):
            scope.defined(term)
        large = Relation(size, ">=", start)
        late = scope.supposing(large).assuming(large)
        claims = explicit_bounds(statement.claims, limit, bound)
        needed = [meaningful(*statement.claims)]
        if not limit.order:
            late = Rules(known).knowing(late, proof)
            late.meaningful(*claims)
            needed += [all_of(requirements(limit.error))] if limit.error else []
        bounded = Rules(known).prove(late, Goal(claims), proof["then"])
        shown, context = claimed(claims), late.context
        for part in needed:
            sides = context.write(part), context.write(shown)
            bounded = coq("@conj", *sides, context.prove(part), bounded)
            shown = Node("and", args=(part, shown))
        ray = Ray.of(statement, limit, proof, self.root.ledger.credulous)
        conditions, context = replace(statement, claims=()), self.scope.context
        return library(
            "limit_intro",
            *("quantity", "stated", "the_limit", point_of(self.root, ray.example)),
            *(self._function_of(term, steady) for term in (bound, start)),
            coq("@Logic.eq_refl", "(option limit)", "(Some the_limit)"),
            *(self.sense, example_met(self.root, conditions, self.sense, ray)),
            self._everywhere(context, unbounded(context, conditions, limit, self.sense, ray)),
            self._everywhere(late.context, bounded),
        )

    def _function_of(self, term: Node, names: Sequence[str]) -> Expression:
        """The term as a function of the list of these variables' values."""
        context, values = self.root.binding(coq("list", "R"))
        nought = context.write(NOUGHT)
        named = {name: library("nth", nought, values, i) for i, name in enumerate(names)}
        return self._everywhere(context, context.naming(named).write(term))

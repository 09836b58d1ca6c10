"""The whole certificate of a statement with quantities."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from exacthm.checker.certificate import check_certificate, used_names
from exacthm.checker.programs import comparison
from exacthm.checker.quantities import FactData, QuantityData
from exacthm.checker.replay import explicit_bounds, term_of
from exacthm.checker.terms import Limit, Statement, free, minus, number, plus, variable
from exacthm.checker.trusted import arities, naming
from exacthm.checker.versions import WIDER_VERSION
from exacthm.errors import Rejected
from exacthm.formulas.quantities.citing import (
    NOTHING_KNOWN,
    Choice,
    Citing,
    divisors_of,
    with_values,
)
from exacthm.formulas.quantities.facts import Subject, calls_in, follows
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.builder import Lemma, Library, Plan, lemmas_of, numbered, weighted
from exacthm.prover.counterexamples import Counterexample
from exacthm.prover.decide import decide
from exacthm.prover.inequalities.conditions import data_of
from exacthm.prover.search import signs_of_divisors
from exacthm.prover.steps import ABSURD, Proof, Step, by, have, use
from exacthm.prover.tactics import lower_bounds

_THRESHOLDS = (0, 1, 2, 3, 4, 5, 10, 100)  # sizes from which a fact may hold


class Refuted(Exception):
    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample


def quantity_certificate(data: Step, subjects: Mapping[str, Subject], seconds: float) -> Step:
    """The checker has accepted it. `Rejected` says what stands in the way. `seconds` is for a lemma."""
    with naming({name: len(subject.parameters) for name, subject in subjects.items()}):
        statement, citing = Statement.read(data, arities()), Citing(subjects, seconds)
        if statement.limit is None:
            proof = _claim_by_claim(citing, statement)
        else:
            proof = _in_the_limit(citing, data, statement, statement.limit)
        found = _assembled(citing, data, proof)
    check_certificate(found)
    return found


def _claim_by_claim(citing: Citing, statement: Statement) -> Proof:
    citing.sign_divisors(statement)
    if len(statement.claims) == 1:
        return citing.proof(statement)
    return by(*(citing.part(replace(statement, claims=(one,))) for one in statement.claims))


def _in_the_limit(citing: Citing, data: Step, statement: Statement, limit: Limit) -> Proof:
    """The constants come from the same limit of a formula or a bound. The rest is an inequality."""
    failure = Rejected(NOTHING_KNOWN)
    if len(statement.claims) > 1 or (limit.error and calls_in(limit.error)):
        raise Rejected("no proof is sought for several limits at once, or with a quantity in O(…)")
    (claim,) = statement.claims
    calls = calls_in(claim.left, claim.right)
    is_exact = all(citing.subjects[call.text].is_exact for call in calls)
    # Of the two sides of O(…), the upper one is as a rule the harder.
    leading = claim._replace(op="<=") if claim.op == "==" and not is_exact else claim
    plain = replace(statement, claims=(leading,), limit=None)
    for choice in citing.choices(plain, calls):
        try:
            beyond = _threshold(citing, plain, choice, variable(limit.variable)) or number(0)
            own = citing.substituted(leading if limit.error else claim, choice)
            decision = decide({**data, "claim": [unparse(own)]}, 2 * citing.seconds)
            if is_exact and (found := decision.counterexample) is not None:
                _refute(citing, statement, choice, replace(found, claim=claim))
            if decision.certificate is None:
                raise Rejected(
                    f"it would follow from that limit of {unparse(own.left)}, which is not proved"
                )
            return _explicitly(citing, statement, decision.certificate, beyond)
        except Rejected as error:
            failure = error
    raise failure


def _refute(citing: Citing, statement: Statement, choice: Choice, found: Counterexample) -> None:
    """It is false of the formulas. So it is false, if they hold at that point for all large sizes."""
    limit = cast(Limit, statement.limit)
    if set(statement.variables()) == {limit.variable, *found.point}:
        pins = (Relation(variable(name), "==", number(x)) for name, x in found.point.items())
        there = replace(statement, conditions=(*statement.conditions, *pins), limit=None)
        if _threshold(citing, there, choice, variable(limit.variable)) is not None:
            raise Refuted(found)


def _threshold(citing: Citing, plain: Statement, choice: Choice, size: Node) -> Node | None:
    """The size from which the facts hold, if there is one."""
    needed = [one for call, fact in choice.items() for one in citing.conditions(call, fact)]
    for least in [*map(number, _THRESHOLDS), *lower_bounds(size.text, needed)]:
        large = replace(plain, conditions=(*plain.conditions, Relation(size, ">=", least)))
        if all(follows(large, one) for one in needed):
            return least
    return None


def _explicitly(citing: Citing, statement: Statement, model: Step, beyond: Node) -> Proof:
    """`model` proves the limit with a formula in the place of each quantity."""
    limit = cast(Limit, statement.limit)
    *lemmas, own = lemmas_of(model, numbered("limit"), citing.lemmas)
    citing.lemmas += lemmas
    top = cast(Step, own.outline)
    (cited,) = top["then"]["facts"]  # the explicit bound, which says how large the size must be
    citing.hints.append(Plan(by(cited), citing.lemmas.copy()))
    late = next(one.statement["for"] for one in citing.lemmas if one.id == cited["name"])
    conditions, start = list(map(comparison, late)), term_of(top["from"])
    if beyond != number(0):
        conditions.append(Relation(variable(limit.variable), ">=", beyond))
        start = plus(start, beyond)
    claims = explicit_bounds(statement.claims, limit, term_of(top.get("bound") or top["epsilon"]))
    explicit = Statement(claims, tuple(dict.fromkeys(conditions)), statement.integers)
    lemma = Lemma(numbered("explicit bound"), data_of(explicit), _claim_by_claim(citing, explicit))
    citing.lemmas.append(lemma)
    # The start is the sum of the least sizes, so it is beyond each if none is negative.
    size = variable(limit.variable)
    late = [have(f"{size.text} >= {unparse(start)}")]
    each = [
        have(
            unparse(one),
            proof=weighted(
                [*late, have(f"{unparse(minus(start, one.right))} >= 0")], [number(1)] * 2
            ),
        )
        for one in conditions
        if one[:2] == (size, ">=") and free(one.right)
    ]
    plans = [by(use(lemma.id)), by(*each, use(lemma.id))]
    # What the model knows is about the formula's divisors, which the statement does not have.
    top = {key: value for key, value in top.items() if key != "knowing"}
    return {**top, "from": unparse(start), "then": lambda *_: plans}


def _signs(citing: Citing, statement: Statement) -> Sequence[Step]:
    """Of its divisors. Those that hold a quantity have their lemmas by now."""
    ones = dict.fromkeys(calls_in(*statement.sides()), number(1))
    claims = (with_values(claim, ones) for claim in statement.claims)
    own = [
        {"statement": data_of(sign)}
        for sign in citing.signs
        if sign.claims[0].left in divisors_of(*statement.claims)
        and (statement.limit or set(sign.conditions) <= set(statement.conditions))
    ]
    return [*signs_of_divisors(replace(statement, claims=tuple(claims))), *own]


def _assembled(citing: Citing, data: Step, proof: Proof) -> Step:
    """The library takes each fact for a lemma that is proved already."""
    given = [
        Lemma(id, data_of(fact.statement), ABSURD, ())
        for offer, (name, ids) in citing.cited.items()
        for id, fact in zip(ids, citing.subjects[name].facts(offer), strict=True)
    ]
    own = Lemma("statement", data, proof)
    found = Library([*given, *citing.lemmas, own], partial(_signs, citing)).certificate(own.id)
    used = {name for record in (*found["lemmas"], found) for name in used_names(record["proof"])}
    quantities: dict[str, QuantityData] = {}
    facts: list[FactData] = []
    assumes = set(found["assumes"])
    for offer, (name, ids) in citing.cited.items():
        if used.intersection(ids):
            parameters = list(citing.subjects[name].parameters)
            quantities[name] = {
                "name": name,
                "parameters": parameters,
                "measure": offer.measure,
                "model": offer.model,
            }
            facts.append({"quantity": name, "ids": ids, "certificate": offer.certificate})
            assumes.update(offer.certificate["assumes"])
    return found | {
        "version": WIDER_VERSION,
        "statement": {**data, "quantities": list(quantities.values())},
        "assumes": sorted(assumes),
        "lemmas": [one for one in found["lemmas"] if one["id"] not in {x.id for x in given}],
        "facts": facts,
    }

"""Leave out the steps that only show terms to be defined, and fold routine ones into others."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from exacthm.checker.terms import BUILT_IN, call, free, indexed, is_elementary, is_harmonic, number
from exacthm.numbers.syntax import Relation, subterms
from exacthm.prover.terms import operands, replaced, sides_of, slack
from exacthm.prover.writing.margins import margin, needs_no_fact
from exacthm.prover.writing.outline import Case, Derivation, Fact, Shown, derivations
from exacthm.prover.writing.tidying import ZERO, gap, is_linear, shape, tidy, tidy_relation

TRIVIAL = Relation(ZERO, "==", ZERO)
NUMERICAL = "numerical"
_CONVENTION = "negative-factorial"
_MOST_END_TERMS = 3


def prune(cases: Sequence[Case], laws: Collection[str] = ()) -> None:
    """A fact that is dropped counts as a side condition wherever it is cited.

    The `laws` are identities that need no name.
    """
    keep_wanted(cases)
    for shown in all_shown(cases):
        if shown.facts() and needs_no_fact(shown):
            shown.cited.update({i: (relation, None) for i, (relation, _) in shown.cited.items()})
    for step in derivations(cases):
        for fact in step.facts:
            if _says_nothing(step, fact) or _is_obvious(step, fact) or _cites(step, laws):
                _forget(cases, fact, TRIVIAL if _says_nothing(step, fact) else None)
    keep_wanted(cases)
    for step in list(derivations(cases)):
        if (own := _pure_inequality(step)) and _is_sign_of_atoms(own.relation):
            _forget(cases, step.facts[0], None)
        elif own:
            _fold(cases, step.facts[0], own)
    keep_wanted(cases)


def keep_wanted(cases: Sequence[Case]) -> set[Fact]:
    """Keep the facts that the conclusions rest on. Returns those that come from outside."""
    outside: set[Fact] = set()
    for case in cases:
        wanted = {f for shown in (*case.conclusions, *case.branch.needs) for f in shown.facts()}
        for step in reversed(case.steps):
            step.facts = [fact for fact in step.facts if fact in wanted]
            if step.facts:
                wanted |= keep_wanted(step.cases).union(*(need.facts() for need in step.needs))
                wanted -= set(step.facts)
        case.steps = [step for step in case.steps if step.facts]
        outside |= wanted
    return outside


def _says_nothing(step: Derivation, fact: Fact) -> bool:
    """An equation with the same on both sides, or the split of a few end terms from a sum."""
    left, op, right = tidy_relation(fact.relation)
    if step.rule == "split":
        lengths = (
            gap(half.high, half.low) for half in map(indexed, fact.relation.right.args) if half
        )
        return any(length is not None and length < _MOST_END_TERMS for length in lengths)
    return op in ("==", "<=", ">=") and shape(left) == shape(right)


def _is_obvious(step: Derivation, fact: Fact) -> bool:
    """A convention, or a lemma that a harmonic number or a monomial is not negative."""
    left, op, right = fact.relation
    is_sign = step.rule == "use" and is_harmonic(left) and (op, right) == (">=", ZERO)
    parts = list(subterms(tidy(slack(fact.relation))))
    is_monomial = all(p.kind not in ("add", "call", "neg") for p in parts) and not any(
        free(p.args[1]) for p in parts if p.kind == "pow"
    )
    is_sign |= step.rule == "use" and op in ("<=", ">=") and is_monomial
    return is_sign or step.step.get("name") == _CONVENTION


def _cites(step: Derivation, names: Collection[str]) -> bool:
    return step.step.get("name") in names


def is_built_in(relation: Relation) -> bool:
    """Whether it names no quantity of a model."""
    return all(part.text in BUILT_IN for part in subterms(slack(relation)) if part.kind == "call")


def is_numerical(relation: Relation) -> bool:
    """Whether a calculator would settle it, as it would log 13 ≤ 13/5."""
    parts = (part for side in sides_of([tidy_relation(relation)]) for part in subterms(side))
    return not free(slack(relation)) and is_built_in(relation) and any(map(is_elementary, parts))


def leave_numbers(cases: Sequence[Case]) -> None:
    """Drop the proofs of the numerical inequalities on the way to a general claim."""
    for step in list(derivations(cases)):
        relations = [fact.relation for fact in step.facts]
        if all(is_numerical(one) and one.op != "==" for one in relations):
            if (own := _pure_inequality(step)) and margin(own).rest == ZERO:
                _forget(cases, step.facts[0], own.relation._replace(op="=="))
            step.step, step.needs, step.cases = {"rule": NUMERICAL}, [], []
    keep_wanted(cases)


def _is_sign_of_atoms(relation: Relation) -> bool:
    """That a product of powers, harmonic numbers and the like is not negative."""
    left, _, right = tidy_relation(relation)
    factors = [part.args[0] if part.kind == "inv" else part for part in operands(left, "mul")]
    is_simple = all(part.kind in ("call", "pow") or is_linear(part) for part in factors)
    return right == ZERO and is_simple and any(map(is_harmonic, factors))


def _forget(cases: Sequence[Case], fact: Fact, instead: Relation | None) -> None:
    for shown in all_shown(cases):
        own = {i: (instead or r, None) for i, (r, cited) in shown.cited.items() if cited is fact}
        shown.cited.update(own)


def _pure_inequality(step: Derivation) -> Shown | None:
    """The conclusion of a step that needs no other."""
    if step.rule != "have" or len(step.cases) != 1 or step.cases[0].impossible:
        return None
    (own,) = step.cases[0].conclusions
    is_pure = not (own.facts() or step.cases[0].branch.pins)
    return own if is_pure and own.relation.op not in ("==", "!=") else None


def _fold(cases: Sequence[Case], fact: Fact, own: Shown) -> None:
    """Put the fact's own witness for it, wherever the same things are known."""
    for shown in all_shown(cases):
        for place, (relation, cited) in list(shown.cited.items()):
            is_same = shown.known[: len(own.known)] == own.known
            if cited is fact and relation == own.relation and is_same:
                shown.witness = replaced(shown.witness, {call("fact", number(place)): own.witness})
                del shown.cited[place]
                shown.cited.update(own.cited)


def all_shown(cases: Sequence[Case]) -> Iterator[Shown]:
    for case in cases:
        yield from (*case.conclusions, *case.branch.needs)
        for step in case.steps:
            yield from (*step.needs, *all_shown(step.cases))


def outside_facts(step: Derivation) -> set[Fact]:
    """The facts from outside that a step's own proof cites."""
    own = {fact for inner in derivations(step.cases) for fact in inner.facts}
    return {fact for shown in all_shown(step.cases) for fact in shown.facts()} - own


def steps_behind(case: Case, facts: Iterable[Fact]) -> list[Derivation]:
    wanted, steps = set(facts), []
    for step in reversed(case.steps):
        if wanted.intersection(step.facts):
            steps.append(step)
            wanted |= outside_facts(step).union(*(need.facts() for need in step.needs))
    return steps[::-1]

"""A lemma that is only a few steps of the proof that uses it is told there, and is not stated."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from exacthm.checker.certificate import used_names
from exacthm.checker.replay import Step
from exacthm.checker.terms import instance, substitute
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.writing.branches import only_cites
from exacthm.prover.writing.conclusions import twin
from exacthm.prover.writing.outline import Branch, Case, Derivation, Fact, Shown, values_of
from exacthm.prover.writing.pruning import TRIVIAL, all_shown, keep_wanted
from exacthm.prover.writing.tidying import cancelled

_CLAIM = {"rule": "have"}  # the step that draws the claim of an unfolded lemma
_MOST_STEPS = 8
_MOST_CITED = 3  # by a lemma that is used at other values than its own variables


def steps_in(proof: object) -> Iterator[Step]:
    if isinstance(proof, dict):
        yield proof
    parts = proof.values() if isinstance(proof, dict) else proof if isinstance(proof, list) else ()
    for part in parts:
        yield from steps_in(part)


def passing_lemmas(certificate: Step) -> dict[str, Step]:
    """The records of those that are short, and are not applied in several places."""
    records = certificate["lemmas"]
    uses = (
        x
        for one in (*records, certificate)
        for x in steps_in(one["proof"])
        if x.get("rule") == "use"
    )
    applied = Counter(
        x["name"] for x in uses if any(name != text for name, text in x["with"].items())
    )
    return {
        one["id"]: one
        for one in records
        if _is_short(one) and (applied[one["id"]] < 2 or not used_names(one["proof"]))
    }


def _is_short(record: Step) -> bool:
    """Whether it has no name, and its proof is a short run of citations and estimates."""
    proof = record["proof"]
    return (
        not record["id"][0].isupper()
        and proof["rule"] == "combine"
        and len(proof["facts"]) <= _MOST_STEPS
        and all(step["rule"] in ("use", "have") for step in proof["facts"])
    )


def unfold(cases: Sequence[Case], proof_of: Callable[[str], Case | None]) -> None:
    """`proof_of` gives a new outline of each lemma that is to be told in place."""
    for case in cases:
        unfolding = _Unfolding(proof_of)
        unfolding.add(case.steps)
        case.steps = unfolding.steps
        for step in case.steps:
            unfold(step.cases, proof_of)
        for shown in all_shown([case]):
            for place, (relation, fact) in shown.cited.items():
                while fact is not None and fact in unfolding.instead:
                    fact = unfolding.instead[fact]
                    relation = relation if fact else TRIVIAL
                shown.cited[place] = relation, fact


def is_unfolded(step: Derivation) -> bool:
    return step.step is _CLAIM


def conclude_directly(cases: Sequence[Case]) -> None:
    """A claim that only repeats that of a step is drawn from the step's own grounds."""
    for case in cases:
        for place in range(len(case.conclusions)):
            while step := _repeated(case, case.conclusions[place]):
                (own,), at = step.cases, case.steps.index(step)
                case.steps[at:at], own.steps = own.steps, []
                case.conclusions[place] = own.conclusions[0]
    keep_wanted(cases)


def _repeated(case: Case, shown: Shown) -> Derivation | None:
    same = twin(shown)
    steps = (s for s in case.steps if s.rule == "have" and same in s.facts and len(s.cases) == 1)
    return next(
        (s for s in steps if s.cases[0].branch == Branch() and not s.cases[0].impossible), None
    )


def _instance(relation: Relation, values: Mapping[str, Node]) -> Relation:
    left, op, right = instance(relation, values)
    return Relation(cancelled(left), op, cancelled(right))


def _put(values: Mapping[str, Node], case: Case) -> None:
    """Make the outline of a lemma that only cites others into that of its instance."""
    for step in case.steps:
        step.values = {name: substitute(value, values) for name, value in step.values.items()}
        for fact in step.facts:
            fact.relation = _instance(fact.relation, values)
    for shown in set(all_shown([case])):
        shown.relation = _instance(shown.relation, values)
        shown.witness = substitute(shown.witness, values)
        shown.cited = {i: (instance(r, values), fact) for i, (r, fact) in shown.cited.items()}
        shown.known = tuple(instance(one, values) for one in shown.known)
        shown.conditions = tuple(instance(one, values) for one in shown.conditions)


class _Unfolding:
    """The checker has shown a lemma's conditions where it is used, so each of its steps holds there."""

    def __init__(self, proof_of: Callable[[str], Case | None]) -> None:
        self.proof_of = proof_of
        self.steps: list[Derivation] = []
        self.instead: dict[Fact, Fact | None] = {}  # None for an equation that is plain algebra
        self._used: dict[object, list[Fact]] = {}

    def add(self, steps: Sequence[Derivation]) -> None:
        for step in steps:
            if step.rule == "use":
                self._use(step)
            else:
                self.steps.append(step)

    def _use(self, step: Derivation) -> None:
        name, values = step.step["name"], values_of(step)
        if (key := (name, frozenset(values.items()))) in self._used:
            self.instead.update(zip(step.facts, self._used[key], strict=True))
            return
        self._used[key] = step.facts
        own = None if any(need.facts() for need in step.needs) else self.proof_of(name)
        if own is None or (values and not (only_cites(own) and 0 < len(own.steps) <= _MOST_CITED)):
            self.steps.append(step)
            return
        if values:
            _put(values, own)
        self.add(own.steps)
        for fact, shown in zip(step.facts, own.conclusions, strict=True):
            is_algebra = all(r.op != "==" for r, _ in shown.cited.values()) and not own.steps
            if twin(shown) or (shown.relation.op == "==" and is_algebra):
                self.instead[fact] = twin(shown)
            else:
                case = Case(Branch(), (shown.relation,), [], [shown])
                self.steps.append(Derivation(_CLAIM, [fact], [], [case]))

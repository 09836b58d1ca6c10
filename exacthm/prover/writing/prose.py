"""The body of a proof: its cases, and the steps of each."""

from collections.abc import Callable, Sequence
from itertools import groupby

from exacthm.checker.replay import SELF
from exacthm.prover.writing.base_cases import tell_base_cases
from exacthm.prover.writing.branches import (
    alike,
    cited_names,
    is_inductive,
    is_plainly_impossible,
    label,
    premises,
    same_way,
)
from exacthm.prover.writing.conclusions import THE_CLAIM, Grounds, conclude, is_immediate
from exacthm.prover.writing.draft import Draft, Formulas, Piece, formula, joined, stated
from exacthm.prover.writing.formulas import inline
from exacthm.prover.writing.outline import Case, Derivation, Fact, derivations
from exacthm.prover.writing.pruning import NUMERICAL, outside_facts
from exacthm.prover.writing.rearranging import REARRANGING, rearrangement
from exacthm.prover.writing.routine import with_end_terms
from exacthm.prover.writing.school import ALGEBRA
from exacthm.prover.writing.termwise import Termwise, is_linearity, is_term_by_term
from exacthm.prover.writing.tidying import tidy_relation

_FEWEST_STEPS_APART = 4  # with so many, each case gets its own paragraph


class Prose:
    def __init__(self, draft: Draft, cite: Callable[[str], str], cases: Sequence[Case]) -> None:
        self.draft = draft
        self.cite = lambda name: "the induction hypothesis" if name == SELF else cite(name)
        self.shared = set().union(*map(outside_facts, derivations(cases)))
        self.termwise = Termwise(draft, self.cite, self._show)

    def cases(self, cases: Sequence[Case], goal: Piece = THE_CLAIM) -> None:
        """Base cases come first."""
        possible = sorted((case for case in cases if not case.impossible), key=is_inductive)
        if not possible:
            self.draft.say("The conditions contradict each other, so there is nothing to prove.")
        left = tell_base_cases(self.draft, possible, self.cite) if len(possible) > 1 else possible
        is_long = len(possible) > 1 and sum(len(case.steps) for case in left) >= _FEWEST_STEPS_APART
        while left:
            case, *others = left
            opening = "Let" if len(left) == len(possible) else "Now let"
            same = [other for other in others if alike(case, other)]
            left = [other for other in others if other not in same]
            if goal == THE_CLAIM and is_long:
                self.draft.new_paragraph()
            if where := label(case.branch):
                self.draft.say(f"{'The conditions force' if len(cases) == 1 else opening} {where}.")
            with self.draft.assuming(*premises(case.branch)):
                self.case(case, goal)
            if same:
                self.draft.say(same_way(case, same, is_rest=not left))
        for case in cases:
            where = label(case.branch)
            if case.impossible and possible and where and not is_plainly_impossible(case):
                self.draft.say(f"The conditions rule out {where}.")

    def case(self, case: Case, goal: Piece) -> None:
        if not (goal == THE_CLAIM and self._last_terms(case)):
            conclude(self.draft, case.conclusions, self.steps(case), goal)

    def _last_terms(self, case: Case) -> bool:
        """Write the step of an induction as one chain, if it only adds a sum's last terms."""
        if not (
            len(case.steps) == len(case.claims) == 1 and case.steps[0].step.get("name") == SELF
        ):
            return False
        claim, known = (tidy_relation(r) for r in (*case.claims, case.steps[0].facts[0].relation))
        if chain := with_end_terms(claim, known):
            self.draft.say(f"By {self.cite(SELF)}, ", formula(*chain, stressed=True), ".")
        return bool(chain)

    def steps(self, case: Case) -> Grounds:
        """Returns what a conclusion may draw on without a number: all since the last digression."""
        unsaid = [step for step in case.steps if self._goes_without_saying(step, case)]
        silent = [fact for step in unsaid for fact in step.facts]
        near = list(silent)
        for _, group in groupby((step for step in case.steps if step not in unsaid), _kind):
            step, *_ = steps = list(group)
            facts = [fact for each in steps for fact in each.facts]
            if step.rule == "use":
                self._use(steps)
            elif step.rule == NUMERICAL:
                self.draft.say("Numerically, ", stated(facts), ".")
            elif step.rule in REARRANGING:
                silent += self._rearrange(steps)
            elif step.rule == "sum":
                self.termwise.sums(steps, case)
            elif step.rule == "product":
                self.termwise.product(step)
            elif step.rule == "squeeze":
                self._squeeze(step, near)
            else:
                self._show(step, stated(facts))
                near = list(silent)
            if step.rule != "have" or len(step.cases) == 1:
                near += facts
        return Grounds(near, "expanding the sums by linearity" * bool(unsaid))

    def _goes_without_saying(self, step: Derivation, within: Case) -> bool:
        """Linearity of sums, beside other steps."""
        return (
            is_linearity(step)
            and not self.shared.intersection(step.facts)
            and not all(map(is_linearity, within.steps))
            and any(fact in step.facts for shown in within.conclusions for fact in shown.facts())
        )

    def _use(self, steps: Sequence[Derivation]) -> None:
        facts = stated([fact for step in steps for fact in step.facts])
        source = self.cite(steps[0].step["name"])
        if source.endswith(inline(steps[0].facts[0].relation)) and len(facts.items) == 1:
            self.draft.say("Recall that ", facts, ".")
        elif any(need.facts() for step in steps for need in step.needs):
            is_lemma = not source.startswith(("the monotonicity", ALGEBRA))
            lead = f"So {source} applies, and gives " if is_lemma else f"So, by {source}, "
            self.draft.say(lead, facts, ".")
        else:
            self.draft.say(f"By {source}, ", facts, ".")

    def _rearrange(self, steps: Sequence[Derivation]) -> list[Fact]:
        """Returns the facts that are told in words alone."""
        facts = [fact for step in steps for fact in step.facts]
        doing = joined(list(map(rearrangement, steps, [None, *steps])))
        if self.shared.intersection(facts):
            self.draft.say("We ", *doing, ": ", stated(facts), ".")
            return []
        self.draft.say("We ", *doing, ".")
        return facts

    def _squeeze(self, step: Derivation, near: Sequence[Fact]) -> None:
        for half in step.needs:
            if not is_immediate(half):
                conclude(self.draft, [half], Grounds(near), formula(tidy_relation(half.relation)))
        self.draft.say("With both bounds, ", stated(step.facts), ".")

    def _show(self, step: Derivation, goal: Formulas) -> None:
        """A step's own proof. With several cases, the goal comes first and they refer to it."""
        case = step.cases[0]
        if len(step.cases) == 1 and not (case.branch.pins or case.impossible):
            self.case(case, goal)
            return
        self.draft.say("We show by cases that ", goal, ".")
        self.cases(step.cases, goal.items[0][1] or "this")
        self.draft.new_paragraph()


def _kind(step: Derivation) -> object:
    """Neighbouring steps of one kind share a sentence."""
    if step.rule == "use":
        return step.step["name"]
    if is_term_by_term(step):
        return cited_names(step.cases)
    return REARRANGING if step.rule in REARRANGING else step

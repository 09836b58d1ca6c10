"""Turns a certificate's record into the proof that a mathematician would write."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from exacthm.checker.effort import allowance
from exacthm.checker.replay import SELF, Step, term_of
from exacthm.checker.terms import Statement, instance, variable
from exacthm.errors import ExactHMError
from exacthm.formats.pages import Block
from exacthm.numbers.syntax import Relation
from exacthm.prover.writing.branches import cited_names
from exacthm.prover.writing.conclusions import is_immediate
from exacthm.prover.writing.corollaries import is_corollary, tell_corollary
from exacthm.prover.writing.draft import Draft, formula
from exacthm.prover.writing.ideas import idea, is_told_plainly
from exacthm.prover.writing.layout import laid_out
from exacthm.prover.writing.notation import abbreviate
from exacthm.prover.writing.outline import Case, derivations, outline, values_of
from exacthm.prover.writing.prose import Prose
from exacthm.prover.writing.pruning import is_built_in, leave_numbers, prune
from exacthm.prover.writing.school import is_law
from exacthm.prover.writing.series import Series
from exacthm.prover.writing.tidying import ZERO, tidy_relation
from exacthm.prover.writing.unfolding import conclude_directly, unfold

TOO_LONG = (
    "The steps are too long to print. The certificate holds them, and exacthm check replays it."
)
_MOST_CHARACTERS = 40_000
_NAME = re.compile(r"[A-Za-zα-ω][A-Za-z0-9_]*")


def written_proof(
    record: Step,
    statement: Statement,
    known: Mapping[str, Statement],
    cite: Callable[[str], str],
    taken: Collection[str] = (),
    passing: Mapping[str, Step] | None = None,
) -> list[Block]:
    """Paragraphs and displays, for a record that the checker accepts.

    `cite` names a lemma or an assumption, in a block's markup. No new letter is one of `taken`.
    `passing` has the records of the lemmas that may be told in place.
    """
    with suppress(ExactHMError, RecursionError), allowance():
        draft = drafted(record, statement, known, cite, taken, passing)
        blocks = laid_out(draft, [*_NAME.findall(str(record["statement"])), *taken])
        if sum(len(block.text) for block in blocks) <= _MOST_CHARACTERS:
            return blocks
    return [Block("paragraph", TOO_LONG)]


def drafted(
    record: Step,
    statement: Statement,
    known: Mapping[str, Statement],
    cite: Callable[[str], str],
    taken: Collection[str] = (),
    passing: Mapping[str, Step] | None = None,
) -> Draft:
    proof, cases = record["proof"], outlined(record, statement, known, passing or {})
    draft = Draft([*_NAME.findall(f"{record['statement']} {proof}"), *taken])
    prose = Prose(draft, cite, cases)
    if not statement.limit:
        _divisors(draft, proof, known, cite)
    if proof["rule"] == "combine" and is_corollary(cases[0]) and _is_announced(cases[0], statement):
        place = tell_corollary(draft, cases[0], statement, cite)
    elif proof["rule"] == "series":
        series = Series(prose, proof, statement)
        place = draft.open_with(series.idea(cases))
        series.tell(cases)
    else:
        place = draft.open_with(idea(proof, statement, cases, cite))
        if limit := statement.limit:
            large = Relation(variable(limit.variable), ">=", term_of(proof["from"]))
            small = [] if limit.error else [Relation(term_of(proof["epsilon"]), ">", ZERO)]
            with draft.assuming(*small, large):
                _divisors(draft, proof, known, cite)
                _limit(prose, cases)
        else:
            prose.cases(cases)
    moves = [values_of(step) for step in derivations(cases) if step.step.get("name") == SELF]
    abbreviate(draft, place, statement, moves)
    return draft


def outlined(
    record: Step, statement: Statement, known: Mapping[str, Statement], passing: Mapping[str, Step]
) -> list[Case]:
    """The steps that are worth telling."""
    cases = outline(record, statement, known)
    if passing:
        unfold(cases, lambda n: outline(passing[n], known[n], known)[0] if n in passing else None)
    prune(cases, [name for name in cited_names(cases) if name != SELF and is_law(known[name])])
    if statement.variables():
        leave_numbers(cases)
    if passing:
        conclude_directly(cases)
    return cases


def _is_announced(case: Case, statement: Statement) -> bool:
    is_instance = len(case.steps) == 1 and all(map(is_immediate, case.conclusions))
    return is_instance or not is_told_plainly(statement, [case])


def _divisors(
    draft: Draft, proof: Step, known: Mapping[str, Statement], cite: Callable[[str], str]
) -> None:
    """Why one is not 0 is left to the certificate, unless its lemma says more, or is about a model."""
    signs = []
    for step in proof.get("knowing", ()):
        values = {name: term_of(text) for name, text in step["with"].items()}
        claims = [tidy_relation(instance(one, values)) for one in known[step["name"]].claims]
        if all(ZERO in claim and is_built_in(claim) for claim in claims):
            signs += claims
        else:
            draft.say(f"By {cite(step['name'])}, ", formula(*claims), ".")
    if signs:
        draft.say("Note that ", formula(*dict.fromkeys(signs)), ".")


def _limit(prose: Prose, cases: list[Case]) -> None:
    case, names = cases[0], cited_names(cases)
    is_restated = len(cases) == len(names) == 1 and all(map(is_immediate, case.conclusions))
    if is_restated and is_corollary(case):
        prose.draft.say(f"That is {prose.cite(names[0])}, rearranged.")
        return
    prose.cases(cases)

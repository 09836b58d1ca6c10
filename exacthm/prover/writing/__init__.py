"""Turns a certificate's record into the proof that a mathematician would write."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress

from exacthm.checker.effort import allowance
from exacthm.checker.replay import SELF, Step, term_of
from exacthm.checker.terms import Statement, variable
from exacthm.errors import ExactHMError
from exacthm.formats.pages import Block
from exacthm.numbers.syntax import Relation
from exacthm.prover.writing.branches import cited_names
from exacthm.prover.writing.conclusions import is_immediate
from exacthm.prover.writing.corollaries import is_corollary, tell_corollary
from exacthm.prover.writing.draft import Draft, listed
from exacthm.prover.writing.ideas import idea
from exacthm.prover.writing.layout import laid_out
from exacthm.prover.writing.notation import abbreviate
from exacthm.prover.writing.outline import Case, derivations, outline, values_of
from exacthm.prover.writing.prose import Prose
from exacthm.prover.writing.pruning import prune
from exacthm.prover.writing.series import Series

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
) -> list[Block]:
    """Paragraphs and displays, for a record that the checker accepts.

    `cite` names a lemma or an assumption, in a block's markup. No new letter is one of `taken`.
    """
    with suppress(ExactHMError, RecursionError), allowance():
        draft = drafted(record, statement, known, cite, taken)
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
) -> Draft:
    proof, cases = record["proof"], outline(record, statement, known)
    draft = Draft([*_NAME.findall(f"{record['statement']} {proof}"), *taken])
    prune(cases)
    prose = Prose(draft, cite, cases)
    _divisors(draft, proof.get("knowing", ()), cite)
    if proof["rule"] == "combine" and is_corollary(cases[0]):
        place = tell_corollary(draft, cases[0], statement, cite)
    elif proof["rule"] == "series":
        series = Series(prose, proof, statement)
        place = draft.open_with(series.idea(cases))
        series.tell(cases)
    else:
        place = draft.open_with(idea(proof, statement, cases, cite))
        if limit := statement.limit:
            _limit(prose, Relation(variable(limit.variable), ">=", term_of(proof["from"])), cases)
        else:
            prose.cases(cases)
    moves = [values_of(step) for step in derivations(cases) if step.step.get("name") == SELF]
    abbreviate(draft, place, statement, moves)
    return draft


def _divisors(draft: Draft, steps: Sequence[Step], cite: Callable[[str], str]) -> None:
    if names := dict.fromkeys(step["name"] for step in steps):
        draft.say(f"By {listed(list(map(cite, names)))}, no divisor is $0$.")


def _limit(prose: Prose, large: Relation, cases: list[Case]) -> None:
    case, names = cases[0], cited_names(cases)
    is_restated = len(cases) == len(names) == 1 and all(map(is_immediate, case.conclusions))
    if is_restated and is_corollary(case):
        prose.draft.say(f"That is {prose.cite(names[0])}, rearranged.")
        return
    with prose.draft.assuming(large):
        prose.cases(cases)

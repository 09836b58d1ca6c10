"""Words for the steps that split a sum, move its index or exchange two sums."""

from exacthm.checker.replay import term_of
from exacthm.checker.terms import Summation, plus, variable
from exacthm.numbers.syntax import Relation
from exacthm.prover.writing.draft import Piece
from exacthm.prover.writing.formulas import inline, term_width
from exacthm.prover.writing.outline import Derivation
from exacthm.prover.writing.tidying import is_ranged, tidy

REARRANGING = ("split", "shift", "swap")
_WIDEST_NAMED_SUM = 24


def rearrangement(step: Derivation, before: Derivation | None) -> list[Piece]:
    """A predicate, such as "exchange the sums over i and j"."""
    whole = Summation.of(term_of(step.step["sum"]))
    index, shown = variable(whole.name), tidy(whole.term())
    if step.rule == "swap":
        inner = variable(Summation.of(whole.body).name)
        return [f"exchange the sums over {inline(index)} and {inline(inner)}"]
    name: Piece = f"the sum from {inline(tidy(whole.low))} to {inline(tidy(whole.high))}"
    if is_ranged(shown) and term_width(shown) <= _WIDEST_NAMED_SUM:
        name = shown
        if inline(shown).startswith("$H_"):  # it is set as a harmonic number
            name = f"the sum over {inline(index)} in {inline(shown)}"
    if before and before.rule == "split":
        halves = map(tidy, before.facts[0].relation.right.args)
        ordinals = dict(zip(halves, ("the first part", "the second part"), strict=True))
        name = ordinals.get(shown, name)
    if step.rule == "split":
        after = Relation(index, "==", tidy(term_of(step.step["after"])))
        return ["split ", name, f" after {inline(after)}"]
    moved = tidy(plus(index, term_of(step.step["by"])))
    return [f"replace {inline(index)} by {inline(moved)} in ", name]

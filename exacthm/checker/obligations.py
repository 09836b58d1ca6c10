"""What the rules about programs share: verdicts on conditions, and the lemmas that they demand."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias, TypedDict, TypeVar, cast

from exacthm.checker.programs import Condition, ProgramStatement, Reward, Update, comparison
from exacthm.checker.terms import Statement, number, plus, substitute, variable
from exacthm.errors import Rejected, quoted
from exacthm.numbers.syntax import Node, Relation, unparse

NEGATED = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_0 = number(0)
_T = TypeVar("_T")
_Tree = TypeVar("_Tree", bound=Mapping[str, object])

# The place of a list of comparisons that holds; or for each list, the place of one that fails.
Verdict: TypeAlias = int | list[int]
LemmaData = TypedDict("LemmaData", {"claim": list[str], "for": list[str], "integers": list[str]})


class KnownData(TypedDict):
    claim: str
    lemma: str


class Obligation(NamedTuple):
    """What the lemma that `leaf` cites must say."""

    leaf: Mapping[str, object]
    statement: LemmaData


class CaseRule:
    """How a rule words the lemmas for one case. `names` are a lemma's further integers."""

    def __init__(self, program: ProgramStatement, case: Statement) -> None:
        self.program, self.case = program, case

    def stated(
        self, claims: Iterable[Relation], given: Sequence[Relation], names: Sequence[str]
    ) -> LemmaData:
        return {
            "claim": list(map(written, claims)),
            "for": list(map(written, [*self.case.conditions, *given])),
            "integers": [*self.program.integers, *names],
        }

    def by_cases(
        self,
        tree: _Tree,
        claims: Callable[[_Tree], Iterable[Relation]],
        given: Sequence[Relation],
        names: Sequence[str],
    ) -> Iterator[Obligation]:
        """One for each leaf, under the tests that lead to it."""
        if tree["rule"] == "cases":
            test = comparison(str(tree["if"]))
            met, unmet = cast(_Tree, tree["then"]), cast(_Tree, tree["else"])
            yield from self.by_cases(met, claims, [*given, test], names)
            yield from self.by_cases(unmet, claims, [*given, negated(test)], names)
        else:
            own = [Relation(_0, "!=", _0)] if tree["rule"] == "absurd" else claims(tree)
            yield Obligation(tree, self.stated(own, given, names))

    def ranges(self) -> Iterator[Relation]:
        for name, low, high, _ in self.program.variables:
            yield Relation(low, "<=", variable(name))
            yield Relation(variable(name), "<=", high)


def negated(relation: Relation) -> Relation:
    return Relation(relation.left, NEGATED[relation.op], relation.right)


def total(terms: Sequence[Node]) -> Node:
    return reduce(plus, terms, _0)


def written(relation: Relation) -> str:
    """It parses back to the term that Coq builds, so -(a*b) must not turn into (-a)*b."""

    def bracketed(part: Node) -> Node:
        parts = tuple(map(bracketed, part.args))
        negates_product = part.kind == "neg" and parts[0].kind == "mul"
        return part._replace(args=(Node("tuple", args=parts),) if negates_product else parts)

    return unparse(Relation(bracketed(relation.left), relation.op, bracketed(relation.right)))


def checked_place(place: int, items: Sequence[object], what: str) -> int:
    if not 0 <= place < len(items):
        raise Rejected(f"a leaf names {what} {place}, which does not exist")
    return place


def holds(verdict: Verdict) -> bool:
    return isinstance(verdict, int)


def decided(condition: Condition, verdict: Verdict) -> list[Relation]:
    """The comparisons that bear out the verdict."""
    if isinstance(verdict, int):
        return list(condition[checked_place(verdict, condition, "the list of comparisons")])
    pairs = zip(condition, one_each(verdict, condition, "list of comparisons"), strict=True)
    return [negated(parts[checked_place(place, parts, "the comparison")]) for parts, place in pairs]


def one_each(given: Sequence[_T], items: Sequence[object], what: str) -> Sequence[_T]:
    if len(given) != len(items):
        raise Rejected(f"a leaf must have one entry for each {what}")
    return given


def earned(rewards: Sequence[Reward], verdicts: Sequence[Verdict]) -> tuple[list[Relation], Node]:
    """What bears out the verdicts and that the sum is defined; and that sum."""
    pairs = list(zip(rewards, one_each(verdicts, rewards, "reward"), strict=True))
    value = total([reward.value for reward, verdict in pairs if holds(verdict)])
    borne = [part for reward, verdict in pairs for part in decided(reward.guard, verdict)]
    return [*borne, Relation(value, "==", value)], value


def lowered(
    rank: Sequence[Node], next_rank: Sequence[Node], update: Update, place: int
) -> Iterator[Relation]:
    """The update lowers the rank, and `place` is the first part of it that changes."""
    later = [substitute(part, update.values) for part in next_rank]
    checked_place(place, rank, "a rank's part")
    checked_place(place, later, "a rank's part")
    yield from (Relation(later[k], "==", rank[k]) for k in range(place))
    yield Relation(later[place], "<", rank[place])


def cited_in(tree: Mapping[str, object]) -> list[str]:
    """The lemma of each leaf."""
    if tree["rule"] != "cases":
        return [str(tree["lemma"])]
    sides = (cast(Mapping[str, object], tree[side]) for side in ("then", "else"))
    return [name for side in sides for name in cited_in(side)]


def require_lemmas(obligations: Iterable[Obligation], lemmas: Mapping[str, object]) -> None:
    """`lemmas` holds the statements of the lemmas, which are checked already."""
    for leaf, needed in obligations:
        if (name := str(leaf["lemma"])) not in lemmas:
            raise Rejected(f"it cites {quoted(name)}, which is the id of none of its lemmas")
        if lemmas[name] != needed:
            raise Rejected(f"the lemma {quoted(name)} is not what this program and formula need")

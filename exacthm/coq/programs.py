"""A statement about a program as a value of ProgramLanguage.v, and the steps that prove it.

Coq works out for itself what the lemmas must say, so nothing here compares them with the program.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

from exacthm.checker import programs
from exacthm.checker.chains import states
from exacthm.checker.first_step import CaseProof, PieceData, Tree
from exacthm.checker.obligations import Verdict, cited_in
from exacthm.checker.programs import FUNCTIONS, Condition, ProgramStatement, Reward, Update
from exacthm.checker.strings import distances
from exacthm.checker.terms import Statement
from exacthm.coq import library
from exacthm.coq.statements import listed, relation, string, term
from exacthm.errors import Rejected, quoted
from exacthm.numbers.syntax import Node, Relation

LANGUAGE = "Certificates.ProgramLanguage"
RULE = f"{library.ROOT}.Certificates.FirstStep"
_MISMATCH = "the lemmas are not what this program and formula need"
_MALFORMED = "the program is not well formed"
_SIGNS = {"==": "Equal", "<": "Less", "<=": "AtMost", ">": "Greater", ">=": "AtLeast"}

Lemmas: TypeAlias = Mapping[
    str, tuple[str, str]
]  # by its id, each one's statement and proof in Coq
_T = TypeVar("_T")
_Tree = TypeVar("_Tree", Tree, states.Tree, distances.Tree)


def line(indent: int) -> str:
    return "\n" + " " * indent


def argument(node: Node) -> str:
    return f"(Var {term(node)})" if node.kind == "name" else f"({term(node)})%claim"


def relations_of(relations: Iterable[Relation]) -> str:
    return listed(map(relation, relations))


def condition_of(condition: Condition) -> str:
    return f"{listed(map(relations_of, condition))}%claim"


def truth(value: bool) -> str:
    return "true" if value else "false"


def optional(value: _T | None, shown: Callable[[_T], str]) -> str:
    return "None" if value is None else f"(Some {shown(value)})"


def measure_of(name: str) -> str:
    return "SecondLargest" if name == "second" else name.title().replace("_", "")


def _update(update: Update) -> str:
    sets = (f"Assign {string(name)} {argument(value)}" for name, value in update.values.items())
    return f"Update {argument(update.weight)} {listed(sets)} {truth(update.assumed)}"


def rewards_of(rewards: Sequence[Reward]) -> str:
    items = (f"When {condition_of(guard)} {argument(value)}" for guard, value in rewards)
    return listed(items, line(9))


def formulas_of(case: Statement, head: Callable[[str, str], str]) -> str:
    """`head` gives what comes before a formula, from the quantity's name in capitals and the sign."""
    formulas = (
        f"{head(measure_of(name), op)} {argument(formula)}"
        for (_, name, _), op, formula in case.claims
    )
    return f"{listed(formulas, line(15))}{line(11)}{relations_of(case.conditions)}%claim"


def record_of(program: ProgramStatement) -> str:
    variables = (
        " ".join(["Range", string(own_name), *map(argument, limits)])
        for own_name, *limits in program.variables
    )
    commands = (
        f"When {condition_of(guard)}{line(11)}{listed(map(_update, updates), line(15))}"
        for guard, updates in program.commands
    )
    fields = {
        "has_rates": truth(program.has_rates),
        "variables": listed(variables, line(22)),
        "commands": listed(commands, line(9)),
        "target": condition_of(program.target),
        "avoided": condition_of(program.avoided),
        "cost": rewards_of(program.cost),
        "prize": rewards_of(program.of),
    }
    record = f";{line(5)}".join(f"{field} := {value}" for field, value in fields.items())
    return f"{{| {record} |}}"


def cases_of(program: ProgramStatement) -> str:
    def head(name: str, op: str) -> str:
        return f"Formula {name} {_SIGNS[op]}"

    return listed((f"Case {formulas_of(case, head)}" for case in program.cases), line(6))


def program_definition(name: str, program: ProgramStatement) -> str:
    """To be read in string_scope."""
    head, integers = f"Definition {name} := ProgramStatement", listed(map(string, program.integers))
    return line(2).join([head, record_of(program), integers, cases_of(program) + "."])


def built(constructor: str, *arguments: str, home: str = "Pieces") -> str:
    """A value of a module that the exported file does not import."""
    return f"({' '.join([f'{library.ROOT}.Certificates.{home}.{constructor}', *arguments])})"


def term_of(text: str) -> str:
    return argument(programs.term(text))


def comparison_of(text: str) -> str:
    return f"({relation(programs.comparison(text))})%claim"


def place_of(place: object) -> str:
    if type(place) is not int or not 0 <= place < 5000:  # Coq writes it out in unary
        raise Rejected(f"a leaf has {quoted(str(place))} for a place in a list")
    return f"{place}%nat"


def _places(places: Verdict) -> str:
    if isinstance(places, int):
        raise Rejected("a leaf's rule and its verdicts disagree")
    return listed(map(place_of, places))


def verdicts_of(verdicts: Sequence[Verdict]) -> str:
    return listed(
        built("Holds", place_of(one)) if isinstance(one, int) else built("Fails", _places(one))
        for one in verdicts
    )


def _leaf(leaf: Tree) -> str:
    if leaf["rule"] == "start":
        return place_of(leaf["piece"])
    if leaf["rule"] == "target":
        return built("Target", place_of(leaf["to"]), verdicts_of(leaf["of"]))
    if leaf["rule"] == "avoided":
        return built("Avoided", _places(leaf["to"]), place_of(leaf["avoid"]))
    following = ("None" if place is None else f"Some {place_of(place)}" for place in leaf["next"])
    move, part = leaf.get("descent", (0, 0))
    return built(
        "Step",
        *(_places(leaf["to"]), _places(leaf["avoid"])),
        *(verdicts_of(leaf["commands"]), verdicts_of(leaf["cost"])),
        *(listed(following), f"({place_of(move)}, {place_of(part)})"),
    )


def tree_of(tree: _Tree, leaf: Callable[[_Tree], str]) -> str:
    if tree["rule"] == "cases":
        sides = tree_of(tree["then"], leaf), tree_of(tree["else"], leaf)
        return built("Split", comparison_of(tree["if"]), *sides)
    return built("Absurd") if tree["rule"] == "absurd" else built("Leaf", leaf(tree))


def _piece(piece: PieceData) -> str:
    values = "None"
    if "values" in piece:
        terms = (term_of(piece["values"].get(name, "0")) for name in FUNCTIONS)
        values = f"(Some {built('Values', *terms)})"
    where, rank = (
        listed(map(comparison_of, piece["where"])),
        listed(map(term_of, piece.get("rank", ()))),
    )
    return built("Piece", where, values, rank, tree_of(piece["proof"], _leaf))


def _first_step(proof: CaseProof) -> str:
    known = listed(comparison_of(one["claim"]) for one in proof["known"])
    pieces = listed(map(_piece, proof["pieces"]), line(2))
    return built("FirstStep", known, truth(proof["ranked"]), pieces, tree_of(proof["start"], _leaf))


def case_steps(rule: str, data: Sequence[str], names: Sequence[str], lemmas: Lemmas) -> list[str]:
    """The next case follows by this theorem, from the proof's data and the lemmas that it names."""
    if unknown := [name for name in names if name not in lemmas]:
        raise Rejected(f"it cites {quoted(unknown[0])} without proving it")
    statements = listed(lemmas[name][0] for name in names)
    together = "".join(f"(conj {lemmas[name][1]} " for name in names) + "I" + ")" * len(names)
    return [
        "split.",
        f"refine (@{rule} R _ _ _ _ {' '.join(data)} {statements} _ {together}).",
        f'first [vm_compute; reflexivity | fail 1 "{_MISMATCH}"].',
    ]


def program_steps(proofs: Sequence[CaseProof], lemmas: Lemmas) -> Iterator[str]:
    yield "split."
    yield f'first [vm_compute; reflexivity | fail 1 "{_MALFORMED}"].'
    for proof in proofs:
        trees = [proof["start"], *(piece["proof"] for piece in proof["pieces"])]
        names = [one["lemma"] for one in proof["known"]]
        names += [name for tree in trees for name in cited_in(tree)]
        yield from case_steps(f"{RULE}.by_first_step", [_first_step(proof)], names, lemmas)
    yield "exact I."

"""A statement as a value of Language.v's type `statement`. Users' names appear only inside strings."""

from collections.abc import Iterable

from exacthm.checker.terms import ENDLESS, Limit, Statement, indexed, is_harmonic, literal
from exacthm.checker.trusted import ARITIES, ASSUMPTIONS
from exacthm.numbers.syntax import Node, Relation

_CONSTRUCTORS = {
    "binomial": "Binomial",
    "factorial": "Factorial",
    "invfact": "InvFact",
    "harmonic": "Harmonic",
}
# Coq's levels: a term needs brackets where its level is above what its place allows.
_ATOM, _CALL, _POWER, _NEGATION, _PRODUCT, _SUM = 0, 10, 30, 35, 40, 50


def identifier(id: str) -> str:
    """The name in the library of one of our own claims or facts."""
    return "".join(c if c.isascii() and c.isalnum() else "_" for c in id)


def string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def listed(items: Iterable[str], gap: str = " ") -> str:
    inside = f";{gap}".join(items)
    return f"[:: {inside}]" if inside else "[::]"


def term(node: Node, allowed: int = _SUM) -> str:
    """Sums and products nest to the left. A decimal is its numerator over its denominator."""
    shown, level = _bare(node)
    return shown if level <= allowed else f"({shown})"


def _bare(node: Node) -> tuple[str, int]:
    kind, text, args = node
    if kind == "number":
        value = literal(text)
        return (str(value.p), _ATOM) if value.q == 1 else (f"{value.p} / {value.q}", _PRODUCT)
    if kind == "name":
        return string(text), _ATOM
    if kind == "add":
        return _run(args, "+", "neg", "-", _SUM)
    if kind == "mul":
        return _run(args, "*", "inv", "/", _PRODUCT)
    if kind == "neg" and args[0].kind == "number":  # Coq would read - 1 as one numeral
        return f"Neg {term(args[0], _ATOM)}", _CALL
    if kind == "neg":
        return f"- {term(args[0], _POWER)}", _NEGATION
    if kind == "pow":
        return f"{term(args[0], _CALL)} ^ {term(args[1], _CALL)}", _POWER
    if parts := indexed(node):
        body, index, low, high = parts
        start = f"{term(body, _ATOM)} {string(index)} {term(low, _ATOM)}"
        return (
            f"Series {start}" if high == ENDLESS else f"{text} {start} {term(high, _ATOM)}",
            _CALL,
        )
    if kind == "inv" or text in _CONSTRUCTORS:
        head = "Inv" if kind == "inv" else _CONSTRUCTORS[text]
        head += "OfOrder" if is_harmonic(node) and args[1:] else ""
        return " ".join([head, *(term(argument, _ATOM) for argument in args)]), _CALL
    # A list's items are not coerced.
    items = (f"Var {term(a)}" if a.kind == "name" else term(a) for a in args)
    return f"Call {string(text)} {listed(items)}", _CALL


def _run(
    args: tuple[Node, ...], sign: str, inverse: str, inverse_sign: str, level: int
) -> tuple[str, int]:
    rest = (
        f" {inverse_sign} {term(a.args[0], level - 1)}"
        if a.kind == inverse
        else f" {sign} {term(a, level - 1)}"
        for a in args[1:]
    )
    return term(args[0], level) + "".join(rest), level


def relation(compared: Relation) -> str:
    return f"{term(compared.left)} {compared.op} {term(compared.right)}"


def limit_term(limit: Limit) -> str:
    if limit.order:
        manner = f"(Order {limit.order})"
    elif limit.error:
        manner = f"(BigO ({term(limit.error)})%claim)"
    else:
        manner = "Diverges" if limit.diverges else "Converges"
    return f"Limit {string(limit.variable)} {manner} {listed(map(string, limit.fixed))}"


def definition(name: str, statement: Statement) -> str:
    """To be read in string_scope."""
    in_the_limit = f"(Some ({limit_term(statement.limit)}))" if statement.limit else "None"
    return "\n  ".join(
        [
            f"Definition {name} := Statement",
            listed(map(relation, statement.claims), "\n      ") + "%claim",
            listed(map(relation, statement.conditions)) + "%claim",
            f"{listed(map(string, sorted(statement.integers)))} {in_the_limit}.",
        ]
    )


def stated_facts() -> str:
    """The text of Facts/Stated.v, which a test holds equal to this."""
    header = (
        "(** * The facts that a certificate may cite\n\n"
        "    Written by coq/statements.py. The files beside this one prove them. *)\n\n"
        "From Coq Require Import String.\n"
        "From mathcomp Require Import all_ssreflect.\n"
        "From ExactHM Require Import Certificates.Language.\n\n"
        "Local Open Scope string_scope."
    )
    facts = (
        definition(identifier(name), Statement.read(fact.data, ARITIES))
        for name, fact in ASSUMPTIONS.items()
    )
    return "\n\n".join([header, *facts]) + "\n"

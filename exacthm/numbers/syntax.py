"""A whitelist parser: text in, a tree out. Nothing here evaluates anything."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from exacthm.errors import InputError, quoted

MAX_LENGTH = 100_000
MAX_RELATION_LENGTH = 1_000_000  # an equation in a proof holds one formula many times
MAX_DEPTH = 60
_OPTIONAL = {"harmonic": 1}  # how many of a function's last arguments may be left out
COMPARISONS = ("==", "!=", "<=", ">=", "<", ">")

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[A-Za-zα-ω][A-Za-z0-9_]*)"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>]))"
)


class Node(NamedTuple):
    """One of: number, name, add, mul, neg, inv, pow, call, tuple. `text` holds digits or a name."""

    kind: str
    text: str = ""
    args: tuple["Node", ...] = ()


def subterms(term: Node) -> Iterator[Node]:
    yield term
    for argument in term.args:
        yield from subterms(argument)


def parse(text: str, functions: Mapping[str, int]) -> Node:
    """Parse arithmetic, names, and calls of `functions` (name → number of arguments).

    >>> parse("1/N", {}).kind
    'mul'
    """
    return _Parser(text, functions).whole()


class Relation(NamedTuple):
    left: Node
    op: str
    right: Node


def parse_relations(text: str, functions: Mapping[str, int]) -> list[Relation]:
    """Parse a comparison, or a chain of them such as 0 <= d <= N."""
    return list(_relations(text, tuple(functions.items())))


@lru_cache(maxsize=1024)  # building and checking a proof read each of its lemmas many times
def _relations(text: str, functions: tuple[tuple[str, int], ...]) -> list[Relation]:
    return _Parser(text, dict(functions), MAX_RELATION_LENGTH).relations()


class _Parser:
    def __init__(self, text: str, functions: Mapping[str, int], most: int = MAX_LENGTH) -> None:
        if len(text) > most:
            raise InputError(f"an expression may have at most {most} characters")
        self.text = text
        self.functions = functions
        self.tokens = self._split(text.replace("−", "-").strip())
        self.position = 0
        self.depth = 0

    def _error(self, cause: str) -> InputError:
        return InputError(f"cannot read {quoted(self.text)}: {cause}")

    def _split(self, text: str) -> list[tuple[str, str]]:
        tokens, position = [], 0
        while position < len(text):
            match = _TOKEN.match(text, position)
            if match is None or match.lastgroup is None:
                sign = text[position:].lstrip()[0]
                raise self._error(
                    "write == for equality" if sign == "=" else f"{quoted(sign)} is not allowed"
                )
            tokens.append((match.lastgroup, match.group(match.lastgroup)))
            position = match.end()
        return [*tokens, ("end", "")]

    def _take(self, *signs: str) -> str:
        kind, text = self.tokens[self.position]
        if kind == "sign" and text in signs:
            self.position += 1
            return text
        return ""

    def _unexpected(self) -> InputError:
        kind, text = self.tokens[self.position]
        if kind == "end":
            return self._error("it ends too early")
        hint = "" if kind == "sign" and text != "(" else " (write a product with *)"
        if text.startswith("."):
            hint = " (a range such as 5..50 is for sweep)"
        return self._error(f"unexpected {quoted(text)}{hint}")

    def whole(self) -> Node:
        tree = self._sum()
        if self.tokens[self.position][0] != "end":
            raise self._unexpected()
        return tree

    def relations(self) -> list[Relation]:
        found, left = [], self._sum()
        while op := self._take(*COMPARISONS):
            found.append(Relation(left, op, left := self._sum()))
        if self.tokens[self.position][0] != "end":
            raise self._unexpected()
        if not found:
            raise self._error(f"it compares nothing; use one of {' '.join(COMPARISONS)}")
        return found

    def _run(self, operand: Callable[[], Node], kind: str, signs: str, inverse: str) -> Node:
        # Flat, so that a long sum does not make a deep tree.
        parts = [operand()]
        while sign := self._take(*signs):
            part = operand()
            parts.append(part if sign == signs[0] else Node(inverse, args=(part,)))
        return parts[0] if len(parts) == 1 else Node(kind, args=tuple(parts))

    def _sum(self) -> Node:
        return self._run(lambda: self._run(self._signed, "mul", "*/", "inv"), "add", "+-", "neg")

    def _signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self._error(f"it nests deeper than {MAX_DEPTH} levels")
        if sign := self._take("+", "-"):
            tree = self._signed() if sign == "+" else Node("neg", args=(self._signed(),))
        else:
            tree = self._atom()
            if self._take("**", "^"):
                tree = Node("pow", args=(tree, self._signed()))
        self.depth -= 1
        return tree

    def _atom(self) -> Node:
        if self._take("("):
            items = self._items()
            return items[0] if len(items) == 1 else Node("tuple", args=items)
        kind, text = self.tokens[self.position]
        if kind not in ("number", "name"):
            raise self._unexpected()
        self.position += 1
        if kind == "number" or not self._take("("):
            return Node(kind, text)
        if text not in self.functions:
            allowed = f"; use {', '.join(self.functions)}" if self.functions else ""
            raise self._error(f"{quoted(text)} is not a function allowed here{allowed}")
        arguments = () if self.functions[text] == 0 and self._take(")") else self._items()
        counts = range(self.functions[text] - _OPTIONAL.get(text, 0), self.functions[text] + 1)
        if len(arguments) not in counts:
            raise self._error(f"{text} takes {' or '.join(map(str, counts))} argument(s)")
        return Node("call", text, arguments)

    def _items(self) -> tuple[Node, ...]:
        items = [self._sum()]
        while self._take(","):
            items.append(self._sum())
        if not self._take(")"):
            raise self._unexpected()
        return tuple(items)


_BINDING = {"add": 1, "neg": 2, "mul": 2, "inv": 2, "pow": 3}


def unparse(node: Node | Relation, outer: int = 0) -> str:
    """Text that parses back to a tree of the same value."""
    if isinstance(node, Relation):
        return f"{unparse(node.left)} {node.op} {unparse(node.right)}"
    kind, text, args = node
    if kind in ("call", "tuple"):
        return f"{text}({', '.join(map(unparse, args))})"
    if kind == "add":
        text = unparse(args[0], 1) + "".join(
            f" - {unparse(a.args[0], 2)}" if a.kind == "neg" else f" + {unparse(a, 2)}"
            for a in args[1:]
        )
    elif kind == "mul":
        text = unparse(args[0], 2) + "".join(
            f"/{unparse(a.args[0], 3)}" if a.kind == "inv" else f"*{unparse(a, 3)}"
            for a in args[1:]
        )
    elif kind in ("neg", "inv"):
        text = ("-" + unparse(args[0], 2)) if kind == "neg" else "1/" + unparse(args[0], 3)
    elif kind == "pow":
        text = f"{unparse(args[0], 4)}**{unparse(args[1], 4)}"
    return f"({text})" if _BINDING.get(kind, 4) < outer else text

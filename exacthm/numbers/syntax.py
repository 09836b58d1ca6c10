"""A whitelist parser: text in, a tree out. Nothing here evaluates anything."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from exacthm.errors import InputError, quoted

MAX_LENGTH = 100_000
MAX_DEPTH = 60

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[A-Za-zα-ω][A-Za-z0-9_]*)"
    r"|(?P<sign>\*\*|[-+*/^(),]))"
)


class Node(NamedTuple):
    """One of: number, name, add, mul, neg, inv, pow, call. `text` holds digits or a name."""

    kind: str
    text: str = ""
    args: tuple["Node", ...] = ()


def parse(text: str, functions: Mapping[str, int]) -> Node:
    """Parse arithmetic, names, and calls of `functions` (name → number of arguments).

    >>> parse("1/N", {}).kind
    'mul'
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"an expression may have at most {MAX_LENGTH} characters")
    return _Parser(text, functions).whole()


class _Parser:
    def __init__(self, text: str, functions: Mapping[str, int]) -> None:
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
                raise self._error(f"{quoted(text[position:].lstrip()[0])} is not allowed")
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
        return self._error(f"unexpected {quoted(text)}{hint}")

    def whole(self) -> Node:
        tree = self._sum()
        if self.tokens[self.position][0] != "end":
            raise self._unexpected()
        return tree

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
            if len(items) > 1:
                raise self._error("unexpected ','")
            return items[0]
        kind, text = self.tokens[self.position]
        if kind not in ("number", "name"):
            raise self._unexpected()
        self.position += 1
        if kind == "number" or not self._take("("):
            return Node(kind, text)
        if text not in self.functions:
            allowed = f"; use {', '.join(self.functions)}" if self.functions else ""
            raise self._error(f"{quoted(text)} is not a function allowed here{allowed}")
        arguments = self._items()
        if len(arguments) != self.functions[text]:
            raise self._error(f"{text} takes {self.functions[text]} argument(s)")
        return Node("call", text, arguments)

    def _items(self) -> tuple[Node, ...]:
        items = [self._sum()]
        while self._take(","):
            items.append(self._sum())
        if not self._take(")"):
            raise self._unexpected()
        return tuple(items)

"""Terms and statements: the language of certificates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from exacthm.errors import InputError
from exacthm.numbers.syntax import Node, Relation, parse_relations

# invfact(m) is 1/m!, and 0 for a negative integer m.
BUILT_IN = {"Sum": 2, "binomial": 2, "factorial": 1, "invfact": 1}


def number(value: int | fmpz | fmpq) -> Node:
    value = fmpq(value)
    size = Node("number", str(abs(value.p)))
    size = size if value.q == 1 else times(size, Node("inv", args=(Node("number", str(value.q)),)))
    return Node("neg", args=(size,)) if value < 0 else size


@lru_cache(maxsize=1024)
def literal(text: str) -> fmpq:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(exponent) > 5:
        raise InputError(f"the number {text[:20]} is too large")
    return fmpz(whole + fraction) * fmpq(10) ** (int(exponent or 0) - len(fraction))


def variable(name: str) -> Node:
    return Node("name", name)


def plus(*terms: Node) -> Node:
    return Node("add", args=terms) if len(terms) > 1 else terms[0] if terms else number(0)


def times(*terms: Node) -> Node:
    return Node("mul", args=terms) if len(terms) > 1 else terms[0] if terms else number(1)


def minus(left: Node, right: Node) -> Node:
    return plus(left, Node("neg", args=(right,)))


def shifted(term: Node, by: int) -> Node:
    return plus(term, number(by)) if by else term


def call(name: str, *arguments: Node) -> Node:
    return Node("call", name, arguments)


class Summation(NamedTuple):
    body: Node
    name: str
    low: Node
    high: Node

    @classmethod
    def of(cls, term: Node) -> "Summation":
        span = term.args[1] if is_sum(term) else term
        if (
            span.kind != "tuple"
            or len(span.args) != 3
            or span.args[0].kind != "name"
            or span is term
        ):
            raise InputError("write a sum as Sum(term, (index, first, last))")
        return cls(term.args[0], span.args[0].text, span.args[1], span.args[2])

    def term(self) -> Node:
        return call(
            "Sum", self.body, Node("tuple", args=(variable(self.name), self.low, self.high))
        )

    def at(self, index: Node) -> Node:
        return substitute(self.body, {self.name: index})


def is_sum(term: Node) -> bool:
    return term.kind == "call" and term.text == "Sum"


def free(*terms: Node) -> set[str]:
    names: set[str] = set()
    for term in terms:
        if is_sum(term):
            body, index, low, high = Summation.of(term)
            names |= (free(body) - {index}) | free(low, high)
        else:
            names |= {term.text} if term.kind == "name" else free(*term.args)
    return names


def _check_brackets(*terms: Node) -> None:
    for term in terms:
        if term.kind == "tuple":
            raise InputError(
                "a comma in plain brackets has no meaning; did you mean binomial(n, k)?"
            )
        if is_sum(term):
            body, _, low, high = Summation.of(term)
            _check_brackets(body, low, high)
        else:
            _check_brackets(*term.args)


def fresh(name: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    return next(
        new for new in (name, *(f"{name}{i}" for i in range(len(taken) + 1))) if new not in taken
    )


def substitute(term: Node, values: Mapping[str, Node]) -> Node:
    """Replace free variables all at once, renaming an index that would capture one."""
    if term.kind == "name":
        return values.get(term.text, term)
    if not is_sum(term):
        return term._replace(args=tuple(substitute(argument, values) for argument in term.args))
    body, index, low, high = Summation.of(term)
    inner = {name: values.get(name, variable(name)) for name in free(body) - {index}}
    renamed = fresh(index, free(*inner.values()))
    body = substitute(body, inner | {index: variable(renamed)})
    return Summation(body, renamed, substitute(low, values), substitute(high, values)).term()


def instance(relation: Relation, values: Mapping[str, Node]) -> Relation:
    return Relation(
        substitute(relation.left, values), relation.op, substitute(relation.right, values)
    )


class Limit(NamedTuple):
    """Each side minus the other is O(1/variable^order), uniformly in all but the `fixed` variables."""

    variable: str
    order: int
    fixed: tuple[str, ...]


@dataclass(frozen=True)
class Statement:
    """For all values that meet the conditions, every term is defined and every claim holds."""

    claims: tuple[Relation, ...]
    conditions: tuple[Relation, ...]
    integers: frozenset[str]  # the other variables are real
    limit: Limit | None = None

    @classmethod
    def read(cls, data: Mapping[str, Any], functions: Mapping[str, int]) -> "Statement":
        if not all(isinstance(data[key], list) for key in ("claim", "for", "integers")):
            raise TypeError("claim, for and integers must be lists")
        if unknown := data.keys() - {"claim", "for", "integers", "limit"}:
            raise KeyError(min(unknown))
        claims, conditions = (
            tuple(r for text in data[key] for r in parse_relations(text, {**BUILT_IN, **functions}))
            for key in ("claim", "for")
        )
        if not claims:
            raise InputError("the statement claims nothing")
        for left, _, right in claims + conditions:
            _check_brackets(left, right)
        limit = data.get("limit")
        if limit is not None:
            limit = Limit(limit["variable"], limit["order"], tuple(limit["fixed"]))
        used = cls(claims, conditions, frozenset()).variables()
        return cls(claims, conditions, frozenset(data["integers"]).intersection(used), limit)

    def variables(self) -> list[str]:
        return sorted(
            free(
                *(
                    side
                    for left, _, right in self.claims + self.conditions
                    for side in (left, right)
                )
            )
        )

"""Terms and statements: the language of certificates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self

from flint import fmpq, fmpz

from exacthm.checker.effort import NODE, spend
from exacthm.errors import InputError
from exacthm.numbers.syntax import Node, Relation, parse, parse_relations, unparse

ELEMENTARY = {"exp": 1, "log": 1, "sqrt": 1}
# invfact(m) is 1/m!, and 0 for a negative integer m.
BUILT_IN = {"Sum": 2, "Product": 2, "binomial": 2, "factorial": 1, "invfact": 1, "harmonic": 2}
BUILT_IN |= ELEMENTARY
# The last index of an infinite sum. Only `Statement.read` makes one, and no `Scope` gives it a value.
ENDLESS = Node("infinity", "oo")
# Ends the name of an index that the checker itself brings into scope. The parser refuses this
# character, so no term of a certificate can hold such a name by accident or by design.
PRIME = "'"
MISPLACED_INFINITY = (
    "oo may only end a Sum in a claim, where that sum may be added, subtracted or multiplied"
)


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


E = call("exp", number(1))  # a certificate has no name for it, so a variable may be called E


def is_elementary(term: Node) -> bool:
    return term.kind == "call" and term.text in ELEMENTARY


class Summation(NamedTuple):
    body: Node
    name: str
    low: Node
    high: Node

    @classmethod
    def head(cls) -> str:
        return "Sum"

    @classmethod
    def of(cls, term: Node) -> Self:
        span = term.args[1] if term[:2] == ("call", cls.head()) else term
        if (
            span.kind != "tuple"
            or len(span.args) != 3
            or span.args[0].kind != "name"
            or span is term
        ):
            raise InputError(
                f"write a {cls.head().lower()} as {cls.head()}(term, (index, first, last))"
            )
        return cls(term.args[0], span.args[0].text, span.args[1], span.args[2])

    def term(self) -> Node:
        return call(
            self.head(), self.body, Node("tuple", args=(variable(self.name), self.low, self.high))
        )

    def at(self, index: Node) -> Node:
        return substitute(self.body, {self.name: index})


class Product(Summation):
    """Its index and range are those of a sum."""

    @classmethod
    def head(cls) -> str:
        return "Product"


def is_sum(term: Node) -> bool:
    return term.kind == "call" and term.text == "Sum"


def is_product(term: Node) -> bool:
    return term.kind == "call" and term.text == "Product"


def indexed(term: Node) -> Summation | None:
    """The parts of a sum or a product, which are the terms that bind a name."""
    return Summation.of(term) if is_sum(term) else Product.of(term) if is_product(term) else None


def is_harmonic(term: Node) -> bool:
    return term.kind == "call" and term.text == "harmonic"


def harmonic_sum(term: Node) -> Summation:
    """What harmonic(n) or harmonic(n, order) is short for. Its summand mentions only its index."""
    last, *order = term.args
    if order and not (order[0].kind == "number" and order[0].text.isdigit()):
        raise InputError("the order in harmonic(n, order) is a whole number, written in digits")
    below = Node("pow", args=(variable("i"), *order)) if order else variable("i")
    return Summation(Node("inv", args=(below,)), "i", number(1), last)


def _with_last(term: Node, old: Node, new: Node) -> Node:
    """With `new` for `old` as the last index of each sum that is only added or multiplied."""
    if term.kind in ("add", "mul", "neg"):
        return term._replace(args=tuple(_with_last(part, old, new) for part in term.args))
    if is_sum(term) and Summation.of(term).high == old:
        return Summation.of(term)._replace(high=new).term()
    return term


def truncated(term: Node, last: Node) -> Node:
    """With each infinite sum stopped at this index."""
    return _with_last(term, ENDLESS, last)


def infinite_sums(*terms: Node) -> list[Summation]:
    """From left to right, each as often as it occurs."""
    found = []
    for term in terms:
        if term.kind in ("add", "mul", "neg"):
            found += infinite_sums(*term.args)
        elif is_sum(term) and Summation.of(term).high == ENDLESS:
            found.append(Summation.of(term))
    return found


def counted(term: Node) -> Node:
    """Pay for one more copy of the term. Sharing makes copies cheap to build, but not to read."""
    spend(NODE)
    for argument in term.args:
        counted(argument)
    return term


def free(*terms: Node) -> set[str]:
    names: set[str] = set()
    spend(len(terms))
    for term in terms:
        if term.kind == "name":
            names.add(term.text)
        elif term.kind == "call" and (parts := indexed(term)):
            body, index, low, high = parts
            names |= (free(body) - {index}) | free(low, high)
        elif term.args:
            names |= free(*term.args)
    return names


def names_in(*terms: Node) -> set[str]:
    """Free or bound."""
    names, waiting = set(), list(terms)
    while waiting:
        kind, text, args = waiting.pop()
        if kind == "name":
            names.add(text)
        waiting += args
    return names


def check_names(names: Iterable[str]) -> None:
    """A reader must be able to tell them apart, and from oo. Only omicron has a Latin twin."""
    looks: dict[str, str] = {}
    for name in sorted({*names, ENDLESS.text}):
        if (twin := looks.setdefault(name.replace("ο", "o"), name)) != name:
            raise InputError(f"the name {name}, with a Greek omicron, looks just like {twin}")


def check_terms(*terms: Node) -> None:
    """Refuse what the parser lets through, but has no meaning."""
    for term in terms:
        if term.kind == "number":
            literal(term.text)
        if term.kind == "tuple":
            raise InputError(
                "a comma in plain brackets has no meaning; did you mean binomial(n, k)?"
            )
        if term.kind == "call" and (
            parts := harmonic_sum(term) if is_harmonic(term) else indexed(term)
        ):
            check_terms(parts.body, parts.low, parts.high)
        elif term.args:
            check_terms(*term.args)


def spelled(item: Node | Relation) -> str:
    """The text by which a witness would refer to it."""
    return unparse(item).replace(PRIME, "")


def fresh(name: str, taken: Iterable[str]) -> str:
    """The first of name, name0, name1, … that is not the spelling of a taken one."""
    taken = {other.removesuffix(PRIME) for other in taken}
    return next(
        new for new in (name, *(f"{name}{i}" for i in range(len(taken) + 1))) if new not in taken
    )


def substitute(term: Node, values: Mapping[str, Node]) -> Node:
    """Replace free variables all at once, renaming an index that would capture one."""
    if term.kind == "name":
        return counted(values.get(term.text, term))
    spend(NODE)
    if not term.args:
        return term
    if term.kind != "call" or (parts := indexed(term)) is None:
        return Node(term.kind, term.text, tuple([substitute(part, values) for part in term.args]))
    body, index, low, high = parts
    inner = {name: values.get(name, variable(name)) for name in free(body) - {index}}
    renamed = fresh(index, free(*inner.values()))
    body = substitute(body, inner | {index: variable(renamed)})
    return type(parts)(body, renamed, substitute(low, values), substitute(high, values)).term()


def instance(relation: Relation, values: Mapping[str, Node]) -> Relation:
    return Relation(
        substitute(relation.left, values), relation.op, substitute(relation.right, values)
    )


class Limit(NamedTuple):
    """What each left side minus its right side does as `variable` grows.

    It is O(error); with no `error` it tends to 0, or if it `diverges`, to the infinity on the side of
    its claim. That is uniform in all but the `fixed` variables.
    """

    variable: str
    order: int  # not 0 if the error was given as 1/variable^order
    fixed: tuple[str, ...]
    error: Node | None = None
    diverges: bool = False

    @classmethod
    def read(cls, data: Mapping[str, Any], functions: Mapping[str, int]) -> "Limit":
        size, fixed = data["variable"], tuple(data["fixed"])
        if len(data.keys() & {"order", "error", "gap"}) != 1:
            raise InputError("a limit has just one of order, error and gap")
        if "gap" in data:
            return cls(size, 0, fixed, diverges=data["gap"] == "diverges")
        if "error" in data:
            check_terms(error := parse(data["error"], functions))
            return cls(size, 0, fixed, error)
        if type(order := data["order"]) is not int or order < 1:
            raise InputError("a limit's order is a whole number, at least 1")
        scale = Node("pow", args=(variable(size), number(order)))
        return cls(size, order, fixed, Node("inv", args=(scale,)))

    def comparisons(self) -> tuple[str, ...]:
        """Those that its claims may make."""
        if self.diverges:
            return "<=", ">="
        return ("==",) if self.order or self.error is None else ("==", "<=", ">=")


@dataclass(frozen=True)
class Statement:
    """For all values that meet the conditions, every term is defined and every claim holds."""

    claims: tuple[Relation, ...]
    conditions: tuple[Relation, ...]
    integers: frozenset[str]  # the other variables are real
    limit: Limit | None = None

    @classmethod
    def read(cls, data: Mapping[str, Any], functions: Mapping[str, int]) -> "Statement":
        claims, conditions = (
            tuple(r for text in data[key] for r in parse_relations(text, {**BUILT_IN, **functions}))
            for key in ("claim", "for")
        )
        if not claims:
            raise InputError("the statement claims nothing")
        for left, _, right in claims + conditions:
            check_terms(left, right)
        # A sum could always run to an integer variable named oo, and that keeps its meaning.
        if ENDLESS.text not in data["integers"]:
            ends = variable(ENDLESS.text), ENDLESS
            claims = tuple(
                Relation(_with_last(left, *ends), op, _with_last(right, *ends))
                for left, op, right in claims
            )
        given = data.get("limit")
        limit = None if given is None else Limit.read(given, {**BUILT_IN, **functions})
        untyped = cls(claims, conditions, frozenset(), limit)
        used, names = untyped.variables(), names_in(*untyped.sides())
        check_names(names)
        if untyped.has_series() and (ENDLESS.text in names or limit):
            raise InputError(MISPLACED_INFINITY)
        if limit and (
            limit.variable in limit.fixed or not {limit.variable, *limit.fixed} <= {*used}
        ):
            raise InputError(
                "a limit's variable and its fixed ones are different variables of the statement"
            )
        return cls(claims, conditions, frozenset(data["integers"]).intersection(used), limit)

    def has_series(self) -> bool:
        return any(infinite_sums(left, right) for left, _, right in self.claims)

    def sides(self) -> list[Node]:
        """With the term inside its O(…)."""
        sides = [side for left, _, right in self.claims + self.conditions for side in (left, right)]
        limit = self.limit
        return [*sides, limit.error] if limit and limit.error and not limit.order else sides

    def variables(self) -> list[str]:
        return sorted(free(*self.sides()))

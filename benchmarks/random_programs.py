"""Seeded questions about small programs with open constants, and their exact answers.

A program is drawn move by move. It is kept if it is a chain at two sizes, with different answers
at each. Nothing asks whether it has a formula, and many have none.
"""

import ast
import operator
import random
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

from flint import fmpq

from benchmarks.exact_walks import NoChain, Quantities, Visit, quantities

Choice = TypeVar("Choice")
Point = Mapping[str, fmpq]
INTEGERS, REALS = ("N", "M", "a"), ("p", "q")
QUANTITY = {
    "hit": "mean",
    "reach": "probability",
    "expect": "at_target",
    "passage": "conditional_mean",
}
_SMALL = {"N": fmpq(5), "M": fmpq(4), "a": fmpq(2), "p": fmpq(1, 3), "q": fmpq(1, 5)}
_LARGE = _SMALL | {"N": fmpq(7), "M": fmpq(6), "a": fmpq(3)}
_OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.And: all,
    ast.Or: any,
    "min": min,
    "max": max,
}


class Variable(NamedTuple):
    name: str
    low: str
    high: str
    start: str


class Command(NamedTuple):
    guard: str
    updates: Sequence[tuple[str, Mapping[str, str]]]


@cache
def _parsed(text: str) -> ast.expr:
    """The drawn texts are also Python, but for these signs."""
    text = re.sub(r"(?<![<>])=", "==", text).replace("&", "and").replace("|", "or")
    return ast.parse(text.replace("true", "1"), mode="eval").body


def _evaluated(node: ast.expr, point: Point) -> fmpq:
    match node:
        case ast.Constant(number):
            return fmpq(number)
        case ast.Name(name):
            return point[name]
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
            return _OPERATIONS[type(op)](_evaluated(left, point), _evaluated(right, point))
        case ast.BoolOp(op, parts):
            return _OPERATIONS[type(op)](_evaluated(part, point) for part in parts)
        case ast.Call(ast.Name(name), parts):
            return _OPERATIONS[name](_evaluated(part, point) for part in parts)
    raise ValueError(ast.unparse(node))


def _value(text: str, point: Point) -> fmpq:
    try:
        return _evaluated(_parsed(text), point)
    except ZeroDivisionError:
        raise NoChain(f"{text} divides by 0") from None


@dataclass(frozen=True)
class Question:
    has_rates: bool
    variables: Sequence[Variable]
    commands: Sequence[Command]
    command: str
    options: Mapping[str, str]

    def _module(self) -> list[str]:
        def written(weight: str, values: Mapping[str, str]) -> str:
            return f"{weight} : " + ("&".join(f"({x}'={values[x]})" for x in values) or "true")

        lines = [f"  {x} : [{low}..{high}] init {start};" for x, low, high, start in self.variables]
        for guard, updates in self.commands:
            lines.append(f"  [] {guard} -> {' + '.join(written(*one) for one in updates)};")
        return ["module m", *lines, "endmodule"]

    def constants(self) -> list[str]:
        words = re.findall(r"\w+", " ".join([*self._module(), *self.options.values()]))
        return [name for name in (*INTEGERS, *REALS) if name in words]

    def program(self) -> str:
        constants = [f"const {'double' if x in REALS else 'int'} {x};" for x in self.constants()]
        kind = "ctmc" if self.has_rates else "dtmc"
        return "\n".join([kind, " ".join(constants), *self._module(), ""])

    def __str__(self) -> str:
        flags = " ".join(f'--{name} "{text}"' for name, text in self.options.items())
        return f"{self.command} {flags}\n{self.program()}"

    def exact(self, point: Point) -> Quantities:
        names = [one.name for one in self.variables]
        ranges = [(_value(one.low, point), _value(one.high, point)) for one in self.variables]

        def visit(state: tuple[fmpq, ...]) -> Visit:
            if not all(low <= x <= high for x, (low, high) in zip(state, ranges, strict=True)):
                raise NoChain(f"the state {state} is out of range")
            return self._visit({**point, **dict(zip(names, state, strict=True))})

        start = tuple(_value(one.start, point) for one in self.variables)
        return quantities(start, visit, self.has_rates)

    def _visit(self, here: Point) -> Visit:
        if _value(self.options["to"], here):
            return Visit(True, _value(self.options.get("of", "0"), here))
        if _value(self.options.get("avoid", "0"), here):
            return Visit(False, fmpq(0))
        moves = [
            (
                _value(weight, here),
                tuple(_value(values.get(name, name), here) for name, *_ in self.variables),
            )
            for guard, updates in self.commands
            if _value(guard, here)
            for weight, values in updates
        ]
        return Visit(False, _value(self.options.get("cost", "1"), here), moves)


def question(seed: int) -> Question:
    rng = random.Random(seed)
    command = rng.choice(["hit", "hit", "hit", "reach", "reach", "expect", "passage"])
    counters, phases = rng.choice([1, 1, 2]), rng.choice([0, 0, 0, 2, 2, 3])
    while True:
        drawn = _Draw(rng, counters, phases).question(command)
        with suppress(NoChain):
            small, large = (drawn.exact(point)[QUANTITY[command]] for point in (_SMALL, _LARGE))
            if small != large and isinstance(small, fmpq) and isinstance(large, fmpq):
                return drawn


class _Draw:
    def __init__(self, rng: random.Random, counters: int, phases: int) -> None:
        self.rng, self.phases, self.has_rates = rng, phases, rng.random() < 0.3
        self.is_symbolic, self.is_varying = rng.random() < 0.45, rng.random() < 0.3
        sizes = [self.pick("N", "N", "N", "N", "N+1", "2*N"), self.pick("N", "M", "M")]
        self.counters = list(map(self._counter, "xy"[:counters], sizes))
        # The changes that each counter makes. Some go one way only.
        self.changes = {
            one.name: rng.sample([1, 1, 1, -1, -1, -1, 2, -2, "reset"], self.pick(1, 2, 2, 3))
            for one in self.counters
        }

    def pick(self, *choices: Choice) -> Choice:
        return self.rng.choice(choices)

    def _counter(self, name: str, high: str) -> Variable:
        low = self.pick("0", "0", "0", "0", "1")
        start = self.pick(
            low, low, low, high, high, f"{low}+1".removeprefix("0+"), f"{high}-1", "a"
        )
        return Variable(name, low, high, start)

    def question(self, command: str) -> Question:
        ends = self.rng.sample(self._ends(), 2)
        options = {"to": ends[0]}
        if command in ("reach", "passage") and self.rng.random() < 0.6:
            options["avoid"] = ends[1]
        elif self.rng.random() < (0.7 if command == "expect" else 0.3):
            options["to"] += f" | {ends[1]}"
        if command == "expect" or (command == "hit" and self.rng.random() < 0.3):
            x, y = (self.rng.choice(self.counters).name for _ in range(2))
            last = "s" if self.phases else "N"
            amount = self.pick(x, x, f"{x}*{y}", f"2*{x}+1", f"{x}+{last}", f"1/({x}+1)")
            options["of" if command == "expect" else "cost"] = amount
        stops = " | ".join(options.get(name, "") for name in ("to", "avoid")).split(" | ")
        phase = [Variable("s", "0", str(self.phases - 1), "0")] if self.phases else []
        guards = [[f"s={k}"] for k in range(self.phases)] or [[]]
        commands = [one for guard in guards for one in self._commands(guard, stops)]
        return Question(self.has_rates, [*self.counters, *phase], commands, command, options)

    def _ends(self) -> list[str]:
        x, *others = self.counters
        ends = [f"{one.name}={end}" for one in self.counters for end in (one.low, one.high)] * 4
        ends += [f"x>={x.high}-1"]
        ends += [self.pick("x=y", "x+y>=N", f"x={x.high} & y={y.high}", "x+y<=1") for y in others]
        if self.phases:
            ends += [f"s={self.phases - 1}"] * 3 + [f"x={self.pick(x.low, x.high)} & s=1"]
        return [*dict.fromkeys(self.rng.sample(ends, 7)), f"x={x.high}"]

    def _commands(self, guard: list[str], stops: list[str]) -> list[Command]:
        """One command; two that part the states between them; or two whose guards overlap."""
        name, low, high, _ = self.rng.choice(self.counters)
        splits = [(f"{name}>{low}", f"{name}={low}"), (f"{name}<{high}", f"{name}={high}")] * 4
        splits += [("x<y", "x>=y")] * 2 if self.counters[1:] else []
        one, other = self.pick(*splits, (f"{name}<2", f"{name}>=2"), ("x<a", "x>=a"))
        parts = self.pick([[]], [[]], [[]], [[]], [[one], [other]], [[one], [other]], [[one], []])
        return [self._command([*guard, *part], stops) for part in parts]

    def _command(self, guard: list[str], stops: list[str]) -> Command:
        count = self.pick(1, 2, 2, 2, 2, 3)
        weights = [self._rate() for _ in range(count)] if self.has_rates else self._chances(count)
        drawn = [self._update(guard, stops) for _ in range(2 * count)]
        drawn = [one for k, one in enumerate(drawn) if one not in drawn[:k]] + drawn  # unlike first
        return Command(" & ".join(guard) or "true", list(zip(weights, drawn, strict=False)))

    def _rate(self) -> str:
        name, _, high, _ = self.rng.choice(self.counters)
        factor = self.pick("p", "q", "1") if self.is_symbolic else self.pick("1", "1", "2", "3")
        if self.is_varying and self.rng.random() < 0.7:
            size = self.pick(name, name, f"({name}+1)", f"({high}-{name})", f"{name}*{name}")
            return f"{factor}*{size}".removeprefix("1*")
        return factor

    def _chances(self, count: int) -> list[str]:
        name, _, high, _ = self.rng.choice(self.counters)
        chance = self.pick("1/2", "1/2", "1/3", "3/4", "2/5")
        if self.is_varying and self.rng.random() < 0.7:
            share = f"{name}/{high}" if high.isalpha() else f"{name}/({high})"
            both = "x/(x+y)" if self.counters[1:] else "x/(x+N)"
            chance = self.pick(share, share, f"1/({name}+1)", both)
            chance = f"p*{chance}" if self.is_symbolic else chance
        elif self.is_symbolic:
            chance = self.pick("p", "p", "p", "q", "1/N", "1/2")
        three = [f"({chance})/2", f"({chance})/2", f"1-{chance}"]
        if chance == "p":
            three = self.pick(three, ["p", "q", "1-p-q"])
        return [["1"], [chance, f"1-{chance}"], three][count - 1]

    def _update(self, guard: list[str], stops: list[str]) -> dict[str, str]:
        values = {}
        moving = self.rng.sample(self.counters, self.pick(0, 1, 1, 1, 1, 1, len(self.counters)))
        for name, low, high, start in sorted(moving):
            change = self.rng.choice(self.changes[name])
            if change == "reset":
                values[name] = self.pick(low, start)
                continue
            wall, end, inside = ("min", high, "<") if int(change) > 0 else ("max", low, ">")
            has_room = f"{name}={end}" in stops or f"{name}{inside}{end}" in guard
            moved = f"{name}{change:+}"
            values[name] = moved if has_room and change in (1, -1) else f"{wall}({moved},{end})"
        if self.phases and self.rng.random() < 0.6:
            values["s"] = str(self.rng.randrange(self.phases))
        return values

"""What a statement about a program means, after ProgramLanguage.v. It imports nothing of exacthm."""

import ast
from fractions import Fraction
from functools import lru_cache
from itertools import product

from flint import fmpq

from benchmarks.exact_walks import NoChain, Visit, explored, quantities
from tests.fuzz.soundness.oracle import TooLarge, Undefined, links, value, variables

TIME = [{"guard": [[]], "value": "1"}]
_INTEGERS = [Fraction(n) for n in range(-1, 5)]
_REALS = [Fraction(text) for text in ("-1/2", "0", "1/3", "1/2", "1", "3/2")]
_MOST_POINTS = 24


@lru_cache(maxsize=20_000)
def parsed(text):
    return ast.parse(text, mode="eval").body


@lru_cache(maxsize=20_000)
def names_in(text):
    return frozenset(variables(text))


@lru_cache(maxsize=20_000)
def link(text):
    (only,) = links([text])
    return only


def at(text, point):
    return value(parsed(text), point)


def holds(text, point):
    left, compare, right = link(text)
    return compare(value(left, point), value(right, point))


def meets(condition, point):
    return any(all(holds(text, point) for text in texts) for texts in condition)


def enabled(items, point):
    return [item for item in items if meets(item["guard"], point)]


def points(names, integers, conditions):
    """The small ones that meet the conditions. A name that one of those fixes has that value."""
    found = [{}]
    for name in sorted(names):
        fixed = (text.removeprefix(f"{name} == ") for text in conditions)
        own = [at(text, {}) for text in fixed if text not in conditions and not names_in(text)]
        grid = own[:1] or (_INTEGERS if name in integers else _REALS)
        grid = [x for x in grid if name not in integers or x.denominator == 1]
        found = [point | {name: x} for point, x in product(found, grid)]
        for text in (text for text in conditions if max(names_in(text), default="") == name):
            found = [point for point in found if holds(text, point)]
    return [x for x in found if all(holds(text, x) for text in conditions if not names_in(text))]


def exact(number):
    return fmpq(number.numerator, number.denominator)


def _sides(conditions):
    parts = (text for condition in conditions for texts in condition for text in texts)
    return [side for text in parts for side in link(text)[::2]]


def is_whole(node, names):
    match node:
        case ast.Constant(number):
            return isinstance(number, int)
        case ast.Name(name):
            return name in names
        case ast.UnaryOp(_, part):
            return is_whole(part, names)
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            return is_whole(left, names) and is_whole(right, names)
    return False


class Meaning:
    def __init__(self, statement):
        self.statement, self.program = statement, statement["program"]
        self.names = [one["name"] for one in self.program["variables"]]
        self.limits = [x[key] for x in self.program["variables"] for key in ("from", "to", "start")]
        self.cost, self.prize = statement.get("cost", TIME), statement.get("of", [])
        commands = self.program["commands"]
        self.updates = [update for command in commands for update in command["updates"]]
        self.assigned = [text for update in self.updates for text in update["set"].values()]
        guards = [item["guard"] for item in (*commands, *self.cost, *self.prize)]
        self.conditions = [statement["to"], statement["avoid"], *guards]

    def is_well_formed(self):
        integers = self.statement["integers"]
        whole = [*self.names, *integers]
        fixed = [text for case in self.statement["cases"] for text in case["claim"] + case["for"]]
        return (
            len(set(self.names)) == len(self.names)
            and not set(self.names) & set(integers).union(*map(names_in, fixed))
            and all(name in self.names for update in self.updates for name in update["set"])
            and all(is_whole(parsed(text), integers) for text in self.limits)
            and all(is_whole(parsed(text), whole) for text in self.assigned)
            and all(is_whole(side, whole) for side in _sides(self.conditions))
        )

    def constants(self, case):
        texts = [*self.limits, *self.assigned, *case["for"]]
        texts += [update["weight"] for update in self.updates]
        texts += [reward["value"] for reward in (*self.cost, *self.prize)]
        texts += [text for condition in self.conditions for own in condition for text in own]
        texts += [ast.unparse(link(claim)[2]) for claim in case["claim"]]
        return set().union(*map(names_in, texts)) - set(self.names)

    def _ranges(self, constants):
        ends = (
            (at(x["from"], constants), at(x["to"], constants)) for x in self.program["variables"]
        )
        return [range(int(low), int(high) + 1) for low, high in ends]

    def point(self, state, constants):
        return constants | dict(zip(self.names, map(Fraction, state), strict=True))

    def start(self, constants):
        return tuple(at(one["start"], constants) for one in self.program["variables"])

    def after(self, update, here):
        return tuple(at(update["set"].get(name, name), here) for name in self.names)

    def _stops(self, here):
        return meets(self.statement["to"], here) or meets(self.statement["avoid"], here)

    def is_assumed(self, constants):
        """Whether what the statement takes as given is so."""
        if not any(update.get("assumed") for update in self.updates):
            return True
        for state in product(*self._ranges(constants)):
            here = self.point(state, constants)
            commands = [] if self._stops(here) else enabled(self.program["commands"], here)
            for update in (x for one in commands for x in one["updates"] if x.get("assumed")):
                try:
                    if at(update["weight"], here) < 0:
                        return False
                except Undefined:
                    continue
        return True

    def moves(self, here):
        moves = []
        for command in enabled(self.program["commands"], here):
            own = [(exact(at(x["weight"], here)), self.after(x, here)) for x in command["updates"]]
            if not self.program["rates"] and sum(weight for weight, _ in own) != 1:
                raise NoChain(f"its weights do not sum to 1 at {here}")
            moves += own
        return moves

    def _visit(self, state, constants):
        """The amount of a state that is no target is None if its cost has no value."""
        here = self.point(state, constants)
        if not all(x in own for x, own in zip(state, self._ranges(constants), strict=True)):
            raise NoChain(f"it leaves its range at {here}")
        if meets(self.statement["to"], here):
            return Visit(True, earned(self.prize, here))
        moves = [] if self._stops(here) else self.moves(here)
        try:
            return Visit(False, earned(self.cost, here), moves)
        except Undefined:
            return Visit(False, None, moves)

    def quantities(self, constants):
        visits = explored(self.start(constants), lambda state: self._visit(state, constants))
        for state in [state for state, own in visits.items() if own.amount is None]:
            if any(own.is_target for own in explored(state, visits.get).values()):
                raise NoChain(f"the cost has no value at {state}")
        return quantities(self.start(constants), visits.get, self.program["rates"])

    def faults(self, case, constants):
        known = self.quantities(constants)
        for claim in case["claim"]:
            left, compare, right = link(claim)
            if not isinstance(true := known.get(ast.unparse(left)), fmpq):
                yield f"{ast.unparse(left)} is {true}"
            elif not compare(true, exact(value(right, constants))):
                yield f"{claim} is false, since it is {true}"


def earned(rewards, here):
    return exact(sum((at(reward["value"], here) for reward in enabled(rewards, here)), Fraction(0)))


def _fault_at(meaning, case, point):
    try:
        return next(meaning.faults(case, point), None)
    except Undefined:
        return "a term has no value"
    except NoChain as error:
        return f"it is no chain: {error}"
    except TooLarge:
        return None


def fault(statement, random, language=Meaning):
    """Why the statement is false or empty, or None if it holds wherever it was tried."""
    meaning = language(statement)
    if not (meaning.is_well_formed() and statement["cases"]):
        return "it is not well formed"
    for case in statement["cases"]:
        names = meaning.constants(case)
        try:
            admitted = points(names, statement["integers"], case["for"])
        except Undefined:
            return "a condition has no value"
        admitted = list(filter(meaning.is_assumed, admitted))
        fixed = {text.partition(" == ")[0] for text in case["for"] if len(names_in(text)) == 1}
        if not admitted and names <= fixed:
            return "no constants meet its hypotheses"
        for point in random.sample(admitted, min(len(admitted), _MOST_POINTS)):
            if why := _fault_at(meaning, case, point):
                return f"at {point}, {why}"
    return None

"""What a statement about strings means, after StringLanguage.v and StringChainLanguage.v.

It imports nothing of exacthm. It solves the walk on all the strings, not on the distances.
"""

import math
from fractions import Fraction
from itertools import product

from flint import fmpq, fmpq_mat

from benchmarks.exact_walks import NoChain, Visit, quantities
from tests.fuzz.soundness.oracle import TooLarge
from tests.fuzz.soundness.program_oracle import (
    Meaning,
    at,
    earned,
    exact,
    is_whole,
    meets,
    names_in,
    parsed,
)

_MOST_STRINGS = 27
_UNIFORM = "a draw of the start"


class Walk:
    """At given constants."""

    def __init__(self, walk, constants):
        self.walk, self.constants = walk, constants
        sites, letters = (int(at(walk[key], constants)) for key in ("sites", "letters"))
        self.rate, self.ratio = (at(walk.get(key, "0"), constants) for key in ("rate", "ratio"))
        if sites < 1 or letters < 2 or not (0 <= self.rate <= 1 and 0 <= self.ratio <= 1):
            raise NoChain("there is no such walk")
        if letters**sites > _MOST_STRINGS:
            raise TooLarge
        self.others = letters - 1
        self.strings = list(product(range(letters), repeat=sites))
        self.goal = self.strings[len(self.strings) // 3]
        self.fitness = {x: earned(walk["fitness"], self.point(x)) for x in self.strings}

    def point(self, string):
        distance = sum(a != b for a, b in zip(string, self.goal, strict=True))
        return self.constants | {self.walk["distance"]: Fraction(distance)}

    def starts(self):
        """The strings at the start's distance."""
        name, distance = self.walk["distance"], at(self.walk["start"], self.constants)
        if not (found := [x for x in self.strings if self.point(x)[name] == distance]):
            raise NoChain("there is no such start")
        return found

    def _mutation(self, old, new):
        changed = [a != b for a, b in zip(old, new, strict=True)]
        if self.walk["mutation"] == "each site":
            return math.prod(self.rate / self.others if one else 1 - self.rate for one in changed)
        chances = {0: 1 - self.rate, 1: self.rate / (len(old) * self.others)}
        return chances.get(sum(changed), Fraction(0))

    def moves(self, old):
        for new in self.strings:
            chance, fall = exact(self._mutation(old, new)), self.fitness[old] - self.fitness[new]
            kept = exact(self.ratio) ** int(fall) if fall > 0 else 1
            yield from ((chance * kept, new), (chance * (1 - kept), old))

    def matrix(self):
        matrix = fmpq_mat(len(self.strings), len(self.strings))
        for row, old in enumerate(self.strings):
            for chance, new in self.moves(old):
                matrix[row, self.strings.index(new)] += chance
        return matrix


class StringMeaning(Meaning):
    def __init__(self, statement):
        self.walk = walk = statement["strings"]
        ends = {"from": "0", "to": walk["sites"], "start": walk.get("start", "0")}
        program = {"rates": False, "variables": [{"name": walk["distance"], **ends}]}
        super().__init__(
            {"to": [], "avoid": [], **statement, "program": program | {"commands": []}}
        )
        self.limits.append(walk["letters"])
        self.conditions += [one["guard"] for one in walk["fitness"]]
        self.chances = [walk[key] for key in ("rate", "ratio") if key in walk]
        self.values = [one["value"] for one in walk["fitness"]]

    def is_well_formed(self):
        integers = self.statement["integers"]
        return (
            super().is_well_formed()
            and all(is_whole(parsed(text), [*self.names, *integers]) for text in self.values)
            and not any(self.walk["distance"] in names_in(text) for text in self.chances)
        )

    def constants(self, case):
        own = set().union(*map(names_in, self.chances + self.values))
        return (super().constants(case) | own) - set(self.names)

    def quantities(self, constants):
        """Those that are the same from each start."""
        walk = Walk(self.walk, constants)

        def visit(string):
            if string == _UNIFORM:
                return Visit(False, fmpq(0), [(fmpq(1), one) for one in walk.strings])
            if meets(self.statement["to"], here := walk.point(string)):
                return Visit(True, fmpq(0))
            return Visit(False, fmpq(1), [] if self._stops(here) else list(walk.moves(string)))

        starts = walk.starts() if "start" in self.walk else [_UNIFORM]
        first, last = (quantities(start, visit, False) for start in (starts[0], starts[-1]))
        return {name: x for name, x in first.items() if name != "at_target" and x == last[name]}


class EndlessMeaning(StringMeaning):
    def __init__(self, statement):
        super().__init__(statement)
        self.limits += [statement["steps"]] if "steps" in statement else []
        laws = [one for case in statement["cases"] for one in case.get("law", ())]
        self.conditions += [one["guard"] for one in laws]
        self.laws = [one["value"] for one in laws]

    def constants(self, case):
        return super().constants(case).union(*map(names_in, self.laws)) - set(self.names)

    def quantities(self, constants):
        walk, found = Walk(self.walk, constants), {}
        prizes = [earned(self.prize, walk.point(x)) for x in walk.strings]
        if "steps" in self.statement and (steps := at(self.statement["steps"], constants)) >= 0:
            means = math.prod([walk.matrix()] * int(steps), start=_identity(len(prizes)))
            means = (means * fmpq_mat(len(prizes), 1, prizes)).entries()
            if "start" in self.walk:
                own = [means[walk.strings.index(x)] for x in walk.starts()]
                found["after"] = own[0] if min(own) == max(own) else None
            else:
                found["after"] = sum(means) / len(means)
        return found | {"long_run": _long_run(walk, prizes)}

    def faults(self, case, constants):
        yield from super().faults(case, constants)
        walk = Walk(self.walk, constants)
        for here in map(walk.point, walk.strings) if "law" in case else ():
            there = [int(walk.point(x) == here) for x in walk.strings]
            if _long_run(walk, there) != earned(case["law"], here):
                yield f"the law is false at {here}"


def _identity(size):
    return fmpq_mat([[int(x == y) for x in range(size)] for y in range(size)])


def _long_run(walk, values):
    """The v with values = v + (1 - P)h for some h. Just then is it each stationary law's mean."""
    rows = (_identity(len(values)) - walk.matrix()).tolist()
    solved, _ = fmpq_mat([[*row, 1, x] for row, x in zip(rows, values, strict=True)]).rref()
    *_, last = (row for row in solved.tolist() if any(row))
    return last[-1] if last[-2] else None

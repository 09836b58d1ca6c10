"""Forge a proof about a small program, with a piece for each state.

A forgery takes one liberty, such as a negative weight or a wrong verdict, and is honest otherwise.
Its values solve whatever equations the checker asks for. So if the checker overlooks the liberty,
or asks for the wrong equations, every step of the forgery can be proved.
"""

import math
import re
from contextlib import suppress
from fractions import Fraction

from flint import fmpq, fmpq_mat

from exacthm.checker.first_step import FirstStep
from exacthm.checker.programs import FUNCTIONS, QUANTITIES, ProgramStatement
from tests.fuzz.soundness.oracle import Undefined
from tests.fuzz.soundness.program_oracle import (
    Meaning,
    at,
    enabled,
    holds,
    names_in,
    points,
)

OPERATORS = ("==", "!=", "<", "<=", ">", ">=")
IN_STATEMENT = ("negative", "assumed", "sum", "range", "undefined", "form", "conditions")
IN_VERDICTS = ("to", "avoid", "commands", "cost", "of")
IN_PROOF = ("rule", "start", "next", "lost", "endless", "split", "known", "values")
LIBERTIES = ("none", "bound", *IN_STATEMENT, *IN_VERDICTS, *IN_PROOF)
_SHOWN_BY = {"cost": ["conditional_mean"], "of": ["at_target"], "bound": ["mean"]}
_MOST_STATES = 9


class Forger:
    def __init__(self, random, liberty):
        self.random, self.liberty = random, liberty
        self.top = random.choice((2, 3, 3))
        self.constants = {"N": Fraction(self.top), "p": Fraction(1, 3)}
        self.has_rates = random.random() < 0.35 or self.takes("undefined")
        self.names = ["x", "y"] if liberty != "assumed" and random.random() < 0.2 else ["x"]
        self.statement = self._statement()
        self.meaning = Meaning(self.statement)
        self.states, self.has_lied = [], False

    def pick(self, *choices):
        return self.random.choice(choices)

    def takes(self, liberty, chance=0.3):
        return self.liberty == liberty and self.random.random() < chance

    def _level(self):
        return self.pick(*map(str, range(self.top)), "N")

    def _comparison(self):
        return f"{self.pick('x', *self.names)} {self.pick(*OPERATORS)} {self._level()}"

    def _condition(self):
        lists = range(self.pick(1, 1, 2))
        return [[self._comparison() for _ in range(self.pick(0, 1, 1, 1, 2))] for _ in lists]

    def _weights(self):
        first = self.pick("1/2", "p", "p", "x/N", "1/(x + 2)", "1", "0")
        is_assumed = self.takes("assumed", 0.7) or (
            self.takes("undefined", 0.7) and "y" not in self.names
        )
        if self.takes("negative", 0.5) or self.takes("assumed", 0.4):
            first = self.pick("-p", "3/2", "x - 1", "x", "x*x - 2*x")
        if self.takes("undefined"):
            first = self.pick("1/x", "1/(N - x)")
        if self.has_rates or self.takes("sum", 0.6):
            return [first, self.pick("1", "2", "x", "1/2")], is_assumed
        return [first, f"1 - ({first})"], is_assumed

    def _command(self, guard):
        weights, is_assumed = self._weights()
        updates = []
        for weight in weights:
            values = {"x": self.pick(self._level(), self._level(), self._level(), "N - x", "x")}
            if self.takes("endless", 0.6):  # to and fro between two states
                values["x"] = "N - x"
            if self.takes("range"):
                values["x"] = self.pick("-1", "N + 1")
            if "y" in self.names and self.pick(True, False):
                values["y"] = self.pick("1 - y", "0", "1")
            updates.append({"weight": weight, "set": values, "assumed": is_assumed})
        return {"guard": guard, "updates": updates}

    def _rewards(self):
        amounts = ("1/x", "1/(N - x)") if self.takes("undefined", 0.6) else ("x", "2", "p", "x - 1")
        guards = [[[]], self._condition()][: self.pick(1, 2)]
        return [{"guard": guard, "value": self.pick(*amounts)} for guard in guards]

    def _statement(self):
        start, target, other = self.random.sample(range(self.top + 1), 3)
        ranges = [("x", "N", str(start)), ("y", "1", "0")][: len(self.names)]
        guards = self.pick(
            [[[]], self._condition()],
            [self._condition(), self._condition()],
            *[[[[f"x == {k}"]] for k in range(self.top + 1)]] * 3,
        )
        if self.takes("commands", 0.9):
            guards = [[[]], [[self._comparison()]]]
        asked = _SHOWN_BY.get(self.liberty) or self.random.sample(list(QUANTITIES), self.pick(1, 2))
        statement = {
            "program": {
                "rates": self.has_rates,
                "variables": [{"name": x, "from": "0", "to": n, "start": k} for x, n, k in ranges],
                "commands": list(map(self._command, guards)),
            },
            "to": self.pick(*[[[f"x == {target}"]]] * 3, [[f"x == {target}"], [f"x == {other}"]]),
            "avoid": [[f"x == {other}"]]
            if self.takes("avoid", 1)
            else self.pick([], [[f"x == {other}"]]),
            "of": self._rewards(),
            "integers": ["N"],
            "cases": [
                {
                    "claim": [f"{name} == formula_{k}" for k, name in enumerate(asked)],
                    "for": [f"{name} == {value}" for name, value in self.constants.items()],
                }
            ],
        }
        if self.takes("cost", 1) or self.pick(True, False):
            statement["cost"] = self._rewards()
        if self.takes("bound", 1):
            signs = self.random.choices(("<", "<=", ">", ">="), k=self.pick(1, 1, 2))
            statement["cases"][0]["claim"] = [f"mean {x} formula_{k}" for k, x in enumerate(signs)]
        if self.takes("form", 1):
            self._deform(statement)
        if self.takes("conditions", 1):
            place, wider = self.pick((0, ["N >= 2", "N <= 3"]), (1, ["p > 0", "p < 1"]))
            statement["cases"][0]["for"][place : place + 1] = wider
        return statement

    def _deform(self, statement):
        program, (case,) = statement["program"], statement["cases"]
        update = self.pick(*self.pick(*program["commands"])["updates"])
        match self.random.randrange(10):
            case 0:
                program["variables"].append(dict(program["variables"][0]))
            case 1:
                update["set"]["N"] = self._level()
            case 2:
                update["set"]["x"] = self.pick("1/2", "0.5", "p", "p + 1")
            case 3:
                statement["to"].append([self.pick("x == 1/2", "x == p")])
            case 4:
                self.pick(*program["commands"], *statement["of"])["guard"].append(["x == p"])
            case 5:
                program["variables"][0]["to"] = self.pick("N + p", "N + x")
            case 6:
                case["for"].append(f"x == {program['variables'][0]['start']}")
            case 7:
                case["claim"][0] = case["claim"][0].replace("==", self.pick("<", "!="))
            case 8:
                statement["integers"].append("x")
            case 9:
                statement["cases"] = []

    def _verdict(self, key, condition, here):
        failing = [[k for k, x in enumerate(own) if not holds(x, here)] for own in condition]
        if condition and all(condition) and not self.has_lied and self.takes(key, 0.5):
            self.has_lied = True
            if [] not in failing:
                return self.random.randrange(len(condition))
            places = [self.random.randrange(len(own)) for own in condition]
            return self.pick(places, places, places, [own[0] for own in failing if own])
        return failing.index([]) if [] in failing else [self.pick(*own) for own in failing]

    def _verdicts(self, key, items, here):
        return [self._verdict(key, item["guard"], here) for item in items]

    def _place(self, state):
        if state not in self.states:
            self.states.append(state)
        return self.states.index(state)

    def _following(self, update, here):
        with suppress(Undefined):
            if at(update["weight"], here) == 0 and not self.takes("endless", 0.8):
                return None
        if self.takes("next", 0.2):
            return self.pick(None, self.random.randrange(len(self.states)))
        return self._place(self.meaning.after(update, here))

    def _leaf(self, here):
        statement, commands = self.statement, self.statement["program"]["commands"]
        to, avoid = (self._verdict(key, statement[key], here) for key in ("to", "avoid"))
        rule = "target" if isinstance(to, int) else "avoided" if isinstance(avoid, int) else "step"
        if self.takes("rule"):
            rule = self.pick("target", "avoided", "step")
        if rule == "target":
            return {"rule": rule, "to": to, "of": self._verdicts("of", statement["of"], here)}
        if rule == "avoided":
            return {"rule": rule, "to": to, "avoid": avoid}
        verdicts = self._verdicts("commands", commands, here)
        live = (one for one, x in zip(commands, verdicts, strict=True) if isinstance(x, int))
        return {
            "rule": rule,
            "to": to,
            "avoid": avoid,
            "commands": verdicts,
            "cost": self._verdicts("cost", self.meaning.cost, here),
            "next": [self._following(update, here) for one in live for update in one["updates"]],
        }

    def _moves(self, leaf, here):
        """Each piece that the leaf names, and whether the walk can go there."""
        commands = enabled(self.statement["program"]["commands"], here)
        weights = [update["weight"] for one in commands for update in one["updates"]]
        moves = []
        for place, weight in zip(leaf.get("next", ()), weights + ["1"] * 9, strict=False):
            with suppress(Undefined):
                moves += [] if place is None else [(place, at(weight, here) > 0)]
        return moves

    def _ranks(self, leaves, moves, lost):
        """The distance to a stop, in two parts. A state that has none gets any rank."""
        ends = lost | {k for k, leaf in enumerate(leaves) if leaf["rule"] != "step"}
        distances = dict.fromkeys(ends, 0)
        for distance in range(1, len(leaves)):
            near = [k for k, own in enumerate(moves) if any(x in distances and ok for x, ok in own)]
            distances = dict.fromkeys(near, distance) | distances
        drawn = (distances.get(k, self.pick(1, 2)) for k in range(len(leaves)))
        return [divmod(distance, 2) for distance in drawn]

    def _descent(self, rank, moves, ranks, places):
        """One that meets as many of the demands as any does."""

        def merit(descent):
            (there, is_open), place = moves[descent[0]], descent[1]
            later = ranks[there]
            met = is_open + (later[:place] == rank[:place]) + (later[place] < rank[place])
            return met + (later[place] <= rank[place]) / 2 + self.random.random()

        descents = [[move, place] for move in range(len(moves)) for place in places]
        return max(descents, key=merit, default=[0, 0])

    def _lost(self, leaves, moves):
        leading = {k for k, leaf in enumerate(leaves) if leaf["rule"] == "target"}
        for _ in leaves:
            leading |= {
                k for k, own in enumerate(moves) if any(x in leading and ok for x, ok in own)
            }
        if self.takes("endless", 0.9):
            return set()
        return {k for k in range(len(leaves)) if k not in leading or self.takes("lost")}

    def _tree(self, leaf, here):
        if self.takes("known", 0.8) or self.takes("conditions", 0.3):
            return {"rule": "absurd"}
        if not self.takes("split", 0.4):
            return leaf
        test = self._comparison()
        sides = [self.pick(leaf, {"rule": "absurd"}), {"rule": "absurd"}]
        then, otherwise = sides if holds(test, here) else sides[::-1]
        return {"rule": "cases", "if": test, "then": then, "else": otherwise}

    def _case(self):
        self._place(self.meaning.start(self.constants))
        leaves, moves, heres = [], [], []
        for state in self.states:  # it grows
            if len(leaves) == _MOST_STATES:
                return None
            heres.append(here := self.meaning.point(state, self.constants))
            leaves.append(self._leaf(here))
            moves.append(self._moves(leaves[-1], here))
        lost = self._lost(leaves, moves)
        ranks = self._ranks(leaves, moves, lost)
        asked = [claim.split()[0] for claim in self.statement["cases"][0]["claim"]]
        functions = {name for quantity in asked for name in QUANTITIES[quantity]}
        pieces, places = [], (0, -1 if self.takes("endless") else 1)
        for k, (leaf, here) in enumerate(zip(leaves, heres, strict=True)):
            if leaf["rule"] == "step":
                leaf["descent"] = self._descent(ranks[k], moves[k], ranks, places)
            where = [f"{name} == {here[name]}" for name in self.names]
            pieces.append({"where": where, "rank": list(map(str, ranks[k]))})
            pieces[-1]["proof"] = self._tree(leaf, here)
            if k not in lost:
                pieces[-1]["values"] = {name: f"{name}_{k}" for name in functions}
        first = self.random.randrange(len(pieces)) if self.takes("start", 1) else 0
        claims = ["0 == 1", "N >= 1", "N > N"] if self.liberty == "known" else ["N >= 1"]
        return {
            "known": [{"claim": self.pick(*claims)} for _ in range(self.pick(0, 0, 1, 2))],
            "ranked": "first" not in functions or self.pick(True, False),
            "pieces": pieces,
            "start": {"rule": "start", "piece": first},
        }

    def forgery(self):
        """A statement, the proofs of its cases, which cite no lemmas yet, and no outlines; or None."""
        if not self.statement["cases"]:
            return self.statement, [], {}
        if (proof := self._case()) is None:
            return None
        values = self._solved(proof)
        (case,) = self.statement["cases"]
        case["claim"] = [
            f"{stem} {values.get(name, 0)}"
            for stem, name in (claim.rsplit(" ", 1) for claim in case["claim"])
        ]
        for own in (piece["values"] for piece in proof["pieces"] if "values" in piece):
            own.update({name: str(values.get(unknown, 0)) for name, unknown in own.items()})
        return self.statement, [proof], {}

    def _solved(self, proof):
        """Each function's equations are linear, once the functions before it are known."""
        program, equations = ProgramStatement.read(self.statement), []
        for _, lemma in FirstStep(program, program.cases[0], proof).obligations():
            names = set().union(*map(names_in, lemma["for"]))
            conditions = [*(f"{x} == {k}" for x, k in self.constants.items()), *lemma["for"]]
            for point in points(names, (), conditions)[:1]:
                gaps = map(self._gap, lemma["claim"])
                equations += [(gap, point) for gap in gaps if "_" in gap]
        unknowns = {x for gap, _ in equations for x in names_in(gap) if "_" in x}
        values = {}
        for stem in (*FUNCTIONS, "formula"):
            own = sorted(name for name in unknowns if name.startswith(stem))
            ready = [
                (gap, point | values)
                for gap, point in equations
                if names_in(gap) <= {*point, *values, *own} and not names_in(gap).isdisjoint(own)
            ]
            if self.takes("values", 0.4) and ready:
                del ready[self.random.randrange(len(ready))]
            values |= self._solution(own, ready)
        return values

    def _gap(self, claim):
        """What is to be 0. An inequality of a bound is met exactly, or with something to spare."""
        left, op, right = re.split(" ([=!<>]=?) ", claim)
        if op == "==":
            return f"{left} - ({right})"
        if self.liberty != "bound" or op == "!=" or (op, right) == (">", "0"):
            return ""
        spare = self.pick(1, 3) if op in "<>" else self.pick(0, 0, 1)
        return f"{left} - ({right}) {'+' if op[0] == '<' else '-'} {spare}"

    def _solution(self, names, equations):
        """An unknown that the equations leave open gets any value."""
        rows, zero = [], dict.fromkeys(names, Fraction(0))
        for gap, point in equations:
            with suppress(Undefined):
                rest = at(gap, point | zero)
                slopes = [
                    at(gap, point | zero | {name: Fraction(1)}) - rest if name in gap else 0
                    for name in names
                ]
                rows.append([fmpq(str(entry)) for entry in (*slopes, rest)])
        values = [fmpq(self.pick(0, 1, 1, 2)) for _ in names] + [fmpq(1)]
        for row in fmpq_mat(rows).rref()[0].tolist() if rows else ():
            pivot = next((k for k, entry in enumerate(row[:-1]) if entry != 0), None)
            if pivot is not None:
                values[pivot] = -sum(map(math.prod, zip(row, values, strict=True))) + values[pivot]
        return {name: Fraction(str(x)) for name, x in zip(names, values, strict=False)}

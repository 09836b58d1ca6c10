"""Faults to plant in a copy of the checker, to show that the fuzzer can find them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]
_UNPRIMED = (
    "scope",
    "summation.name, self.is_integer) + PRIME",
    "summation.name, self.is_integer)",
)
_UNSCOPED = ("scope", "stray := free(term) - variables.keys()", "stray := None")

# For each: the module, a text in it, and what replaces that text.
ONE_FOR_EACH_RULE = {
    "absurd": [("replay", 'Relation(NOUGHT, "!=", NOUGHT)', 'Relation(NOUGHT, "==", NOUGHT)')],
    "combine": [("replay", "            scope.need(claim)", "            pass")],
    "cases": [("replay", "shifted(right, 1))", "shifted(right, 2))")],
    "pin": [("replay", "scope.need(Relation(variable(name), op, value))", "pass")],
    "induction": [("replay", "shifted(goal.rank, -1)", "goal.rank")],
    "limit": [("replay", "require_large_sizes(self.statement, limit, example, direction)", "pass")],
    "use": [("replay", "scope.need(instance(condition, values))", "pass")],
    "have": [("replay", "self.prove(scope.assuming(),", "self.prove(scope.assuming(claim),")],
    "squeeze": [("replay", "scope.need(Relation(left, op, right))", "pass")],
    "sum": [("replay", "telescope.at(shifted(high, 1))", "telescope.at(high)")],
    "split": [("replay", "low=shifted(middle, 1)", "low=middle")],
    "shift": [("replay", "plus(variable(whole.name), by)", "minus(variable(whole.name), by)")],
    "swap": [("replay", "inner.name == whole.name or ", "")],
    "product": [("replay", 'op not in (">", ">=", "!=", "<=")', "False")],
    "series": [("series", "if self.degree < 0 else", "if self.degree <= 0 else")],
    "definedness": [("scope", "self.nonzero(args[0])", "pass")],
    "witness": [("scope", "{-sign for sign in signs[0]}", "signs[0]")],
}
RARER = {
    "capture": [_UNPRIMED, _UNSCOPED],
    "cases on reals": [("replay", "scope.integer(minus(left, right))", "pass")],
    "no floor": [("replay", 'scope.need(Relation(self.measure, ">=", NOUGHT))', "pass")],
    "a growing bound": [("replay", "not free(bound, start) <= steady", "False")],
    "an epsilon in use": [
        (
            "replay",
            '(name := proof["epsilon"]) in scope.is_integer',
            '(name := proof["epsilon"]) is None',
        )
    ],
    "a gap that stays": [
        ("replay", 'Node("neg", args=(bound,)) if limit.diverges else bound', "bound")
    ],
    "no error term": [("replay", "slack = times(bound, limit.error)", "slack = bound")],
    "a limit with no value": [("replay", "late.meaningful(*claims)", "pass")],
    "use on reals": [("replay", "scope.integer if v in lemma.integers else ", "")],
    "a strict sum": [("replay", 'op not in ("==", "<=", ">=")', "False")],
    "a reversed sum": [("scope", "shifted(low, -2)", "shifted(low, -3)")],
    "a shift by the index": [("replay", "whole.name in free(by)", "False")],
    "tightened reals": [("scope", " and self._is_whole(minus(left, right))", "")],
    "odd powers": [("scope", ".p % 2 + 2)", ".p * 0 + 2)")],
    "capture in substitution": [("terms", "fresh(index, free(*inner.values()))", "index")],
    "factorials": [("normal_form", "varying + offset + i + 1", "varying + offset + i")],
    "powers": [("normal_form", "** (offset - lowest)", "** (2 * (offset - lowest))")],
    "short sums": [
        ("normal_form", "terms(new, new.low, range(length + 1", "terms(new, new.low, range(length")
    ],
    "short products": [
        (
            "normal_form",
            "factors(new, new.low, range(length + 1",
            "factors(new, new.low, range(length",
        )
    ],
    "long products": [
        (
            "normal_form",
            "factors(new, old.high, range(1, above + 1",
            "factors(new, old.high, range(above",
        )
    ],
    "overlapping products": [("normal_form", "min(below, above) >= 0", "True")],
    "harmonic numbers": [("terms", '"i", number(1), last', '"i", number(2), last')],
    "a zero factor": [
        ("scope", "ranging(index, product.low,", "ranging(index, shifted(product.low, 1),")
    ],
    "negative factors": [("replay", 'Relation(factor, ">=", NOUGHT), ', "")],
    "a growing term": [("series", "scope.need(condition)", "pass")],
    "no convergence": [
        ("series", "bounds.append(Bound(Relation(step, compared, rise), parts))", "pass")
    ],
    "no margin": [("series", "scope.need(Relation(margin, op, NOUGHT))", "pass")],
    "half an equation": [("series", '"==": ("below", "above")', '"==": ("below",)')],
    "an index in use": [("replay", " or index in scope.is_integer", "")],
}


def checker_module(name, root=ROOT):
    return root / "exacthm" / "checker" / f"{name}.py"


def _step(aim, right, wrong="pass"):
    """In the rule itself, or in what it shares with the rules about a whole chain."""
    own = checker_module("first_step").read_text(encoding="utf-8")
    return aim, [("first_step" if right in own else "obligations", right, wrong)]


def _form(right, wrong="False"):
    return "form", [("programs", right, wrong)]


_NEGATIONS = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_LOOSE = {"==": "<=", "!=": ">=", "<": "<=", "<=": ">=", ">": ">=", ">=": "<="}
_ANY_LENGTH = ("obligations", "len(given) != len(items)", "False")
# For each: the aim of the forgeries that need the check, and the changes that undo it.
IN_FIRST_STEP = {
    **{
        f"the negation of {op}": _step(
            "to" if op == "==" else "commands", f'"{op}": "{right}"', f'"{op}": "{_LOOSE[op]}"'
        )
        for op, right in _NEGATIONS.items()
    },
    "a guard that holds": _step(
        "commands",
        "return list(condition[checked_place(",
        "return [] and list(condition[checked_place(",
    ),
    "a guard that fails": _step(
        "commands", "for parts, place in pairs]", "for parts, place in ()]"
    ),
    "too few verdicts": (
        "commands",
        [_ANY_LENGTH, ("obligations", 'comparisons"), strict=True)', 'comparisons"))')],
    ),
    "the target's verdict": _step("to", 'yield from decided(program.target, leaf["to"])'),
    "the avoided states' verdict": _step(
        "avoid", 'yield from decided(program.avoided, leaf["avoid"])'
    ),
    "a command's verdict": _step("commands", "yield from decided(command.guard, verdict)"),
    "a reward's verdict": _step("cost", "[*borne, Relation(", "[Relation("),
    "the cost's verdict": _step("cost", "yield from claims\n        sources", "sources"),
    "the prize's verdict": _step("of", "yield from claims\n            ends", "ends"),
    "an undefined reward": _step("undefined", ', Relation(value, "==", value)]', "]"),
    "a false target": _step("rule", 'holds(leaf["to"]) != (leaf["rule"] == "target")', "False"),
    "a false stop": _step("rule", 'holds(leaf["avoid"]) != (leaf["rule"] == "avoided")', "False"),
    "the values at a stop": _step(
        "values", "Relation(piece.values[name], sign, ends[name])", 'Relation(_0, "==", _0)'
    ),
    "a lost target": _step(
        "lost",
        "Relation(piece.values[name], sign, ends[name])",
        "Relation(piece.values[name], sign, _0 if piece.is_lost else ends[name])",
    ),
    "a way out of a lost piece": _step("lost", "piece.is_lost and not following.is_lost", "False"),
    "the prize": _step("none", '"final": final}', '"final": _1}'),
    "an absurd leaf": _step("split", 'Relation(_0, "!=", _0)', 'Relation(_0, "==", _0)'),
    "the else of a split": _step("split", "[*given, negated(test)]", "[*given, test]"),
    "the then of a split": _step("split", "[*given, test]", "[*given, negated(test)]"),
    "circular knowledge": _step("known", "self.known[:place]", "self.known"),
    "whole constants": _step(
        "conditions", "[*self.program.integers, *names]", "[*self.program.constants(), *names]"
    ),
    "the start's piece": _step(
        "start", "yield from (instance(part, start) for part in piece.where)"
    ),
    "the lower end": _step("range", 'yield Relation(low, "<=", variable(name))'),
    "the upper end": _step("range", 'yield Relation(variable(name), "<=", high)'),
    "the weights' sum": _step(
        "sum", 'yield Relation(total([update.weight for update in updates]), "==", _1)'
    ),
    "a move left out": _step("next", 'yield Relation(update.weight, "==", _0)'),
    "the next piece": _step(
        "next", "yield from (instance(part, update.values) for part in following.where)"
    ),
    "a negative weight": _step(
        "negative", 'Relation(weight, ">=", _0)', 'Relation(weight, "==", weight)'
    ),
    "an undefined weight": _step(
        "undefined", 'Relation(weight, "==", weight)', 'Relation(_0, "==", _0)'
    ),
    "the equations": _step(
        "values", "yield Relation(total(falls), self.signs[name], sources[name])"
    ),
    "a mean that does not fall": _step(
        "endless", 'sources["first"], ">", _0', 'sources["first"], ">=", _0'
    ),
    "a descent with no weight": _step("endless", 'yield Relation(update.weight, ">", _0)'),
    "a rank that does not fall": _step("endless", 'later[place], "<", ', 'later[place], "<=", '),
    "a rank's earlier parts": _step("endless", "for k in range(place))", "for k in ())"),
    "a negative place": _step("endless", "not 0 <= place < len(items)", "not place < len(items)"),
    "the first source": _step("none", 'chance if name == "first"', '_1 if name == "first"'),
    "the second source": _step("none", "times(_2, first)", "first"),
    "the square of a step": _step(
        "none", "source = minus(source, times(times(cost, cost), chance))"
    ),
    "the sources with rates": _step("none", "if self.program.has_rates:\n", "if False:\n"),
    "overlapping guards": _step("none", "times(number(commands), source)", "source"),
    "the probability": _step("none", 'yield Relation(formula, "==", chance)'),
    "a sure hit": _step("none", 'Relation(chance, "==", _1)', 'Relation(chance, "!=", _0)'),
    "a possible hit": _step("none", 'Relation(chance, "!=", _0)', 'Relation(_0, "==", _0)'),
    "the mean at the target": _step("none", 'yield Relation(formula, "==", there["final"])'),
    "the conditional mean": _step("none", "times(formula, chance)", "formula"),
    "the conditional variance": _step("none", 'times(there["second"], chance)', 'there["second"]'),
    "the side of a drift": _step(
        "bound", "self.signs[name], sources", "SIDES[self.signs[name]], sources"
    ),
    "the side at the target": _step("bound", "sign, ends[name])", "SIDES[sign], ends[name])"),
    "the side at the start": _step(
        "bound", 'there["first"], op, formula', 'formula, op, there["first"]'
    ),
    "another lemma": _step("citation", "lemmas[name] != needed", "False"),
    "a lemma with more conditions": _step(
        "citation", "lemmas[name] != needed", 'lemmas[name]["claim"] != needed["claim"]'
    ),
    "no lemma": _step("citation", 'raise Rejected(f"it cites', 'continue\n            (f"it cites'),
    "a case with no proof": (
        "citation",
        [
            ("first_step", "len(proofs) != len(program.cases)", "False"),
            ("first_step", "proofs, strict=True)", "proofs)"),
            ("certificate", 'proof["cases"], strict=True)', 'proof["cases"])'),
        ],
    ),
    "no cases": _form("not self.cases"),
    "one name for two variables": _form("len(set(names)) < len(names)"),
    "a constant that is set": _form("for name in update.values} - set(names)", "for name in ()}"),
    "a variable in a condition": _form(
        "free(*self._fixed_terms()).union(self.integers)", "set(self.integers)"
    ),
    "a variable among the integers": _form(".union(self.integers).inter", ".inter"),
    "a range that is not whole": _form(
        "(*self._limits(), *self._whole_terms())", "self._whole_terms()"
    ),
    "a guard that is not whole": _form("self.avoided, *guards)", "self.avoided)"),
    "a target that is not whole": _form("(self.target, self.avoided, ", "(self.avoided, "),
    "an update that is not whole": _form(
        "for value in update.values.values())", "for value in ())"
    ),
    "a decimal": _form(" and part.text.isdigit()", ""),
    "a real constant": _form(" and part.text in whole", ""),
    "assumptions that never hold": (
        "assumed",
        [("assumed", "-1 not in self._signs(weight)", "True")],
    ),
}


def fuzz_with(faults, folder, rounds, *aims):
    """The finished run of the fuzzer on a copy with these faults."""
    for part in ("exacthm", "benchmarks", "tests/fuzz"):
        shutil.copytree(ROOT / part, folder / part)
    for module, right, wrong in faults:
        path = checker_module(module, folder)
        source = path.read_text(encoding="utf-8")
        path.write_text(source.replace(right, wrong), encoding="utf-8")
    command = [sys.executable, "-m", "tests.fuzz.soundness", "0", str(rounds), "1", *aims]
    environment = os.environ | {"PYTHONHASHSEED": "0"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

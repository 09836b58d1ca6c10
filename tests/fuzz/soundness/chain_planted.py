"""For each check on a whole chain: a false statement that only it rejects, and a fault that undoes it."""

import sys
from functools import reduce
from inspect import unwrap
from types import CodeType

from tests.fuzz.soundness.chain_forger import (
    balance,
    block,
    command,
    eigenfunction,
    flow,
    induction,
    linear_draws,
    polynomials,
    rewards,
    triangular,
)
from tests.fuzz.soundness.planted import checker_module


def _functions(code):
    """Those of a module or a class, by their qualified names."""
    for part in code.co_consts:
        if isinstance(part, CodeType) and "<" not in part.co_qualname:
            yield part.co_qualname, part
            yield from _functions(part)


def plant(monkeypatch, module, right, wrong):
    """In this process, since a fresh one for each fault would take a second."""
    source = checker_module(module).read_text(encoding="utf-8")
    assert source.count(right) == 1, right
    loaded = sys.modules["exacthm.checker." + module.replace("/", ".")]
    faulty = compile(source.replace(right, wrong), loaded.__file__, "exec")
    for name, code in _functions(faulty):
        function = unwrap(reduce(getattr, name.split("."), loaded))
        if hasattr(function, "__code__"):
            monkeypatch.setattr(getattr(function, "__func__", function), "__code__", code)


STILL, FALL, SWAP = [], [command("1: 0")], [command("1: 1 - x")]
HALVE, SLIDE = [command("1/2: 0", "1/2: x")], [command("x/2: 0", "1 - x/2: x")]
ONE = "eigenvalue == 1"
Y = {"name": "y", "from": "0", "to": "1", "start": "0"}
NO, YES = [[0]], [0]  # the verdicts on a list of one


def _swapping(law, *claims, **keys):
    return balance(SWAP, law, [flow("-1", law), flow("1", law, "x <= 0")], *claims, **keys)


def _drawing(**keys):
    return induction(keys.pop("commands", STILL), "1", "1", "1", factors=["1"], **keys)


def _slide(**keys):
    """The eigenvalues are 1, 1/2 and 0."""
    return triangular(SLIDE, "x >= 0: 1 - x/2", second=("0", "2", YES), high=2, **keys)


def _without(check, draft):
    """The check is a statement, or else a condition for refusing."""
    return draft, check, "yield from ()" if check.startswith("yield") else "False"


_STATEMENT = {
    "half a step": (
        induction(STILL, "1", "1", "1", steps="1/2"),
        "[] if self.steps is None else [self.steps]",
        "[]",
    ),
    "time in the start": _without(
        "yield from [] if self.drawn_start is None else [self.drawn_start]",
        induction(STILL, "x", "x", "1/2", drawn_start="1/(1 + s**2)", factors=["0", "1"]),
    ),
    "time in a draw": _without(
        "yield from [] if self.draws is None else [self.draws]",
        _drawing(draws="(2*s + 1)/(2*s + 1)"),
    ),
    "the degree in the spectrum": _without(
        "yield from (reward.value for reward in self._rewards())", polynomials("1 + x - j")
    ),
    "states that are not whole": _without(
        "yield from sides(self.states)", eigenfunction(STILL, ONE, states=["x >= 1/2"])
    ),
    "a guard that is not whole": _without(
        "yield from (side for comparisons in guard for side in sides(comparisons))",
        triangular(STILL, "x >= -1/2: 1"),
    ),
    "draws of two variables": (_drawing(draws="1", variables=[Y]), "len(self.variables) == 1", "1"),
    "draws from 1": (_drawing(draws="0", low=1), "self.variables[0].low == number(0)", "1"),
    "draws on some states": (_drawing(draws="0", states=["x >= 1"]), " or self.states", ""),
    "draws with rates": (
        linear_draws("0", "1", "1", draws="x", rates=True),
        "self.states or self.has_rates",
        "self.states",
    ),
    "draws with commands": _without(
        "self.draws is not None and self.commands", _drawing(draws="1", commands=FALL)
    ),
    "steps with rates": _without(
        "self.steps is not None and self.has_rates", induction(STILL, "0", "0", "0", rates=True)
    ),
}
_CIRCULAR = triangular(STILL, "7", known=[{"claim": "0 == 1", "lemma": ""}])
_TWICE = [*FALL, command("1: x")]
_OBLIGATIONS = {
    "whole constants": (
        eigenfunction(STILL, "eigenvalue == 1**p"),
        "[*self.program.integers, *names]",
        "[*self.program.constants(), *names]",
    ),
    "the lower end": _without(
        'yield Relation(low, "<=", variable(name))', eigenfunction([command("1: x - 1")], ONE)
    ),
    "the upper end": _without(
        'yield Relation(variable(name), "<=", high)',
        eigenfunction([command("1: x + 1")], ONE),
    ),
    "the then of a split": (
        triangular(STILL, "x", lies={"step 0": {"lemma": "step 1"}}),
        "[*given, test]",
        "[*given, negated(test)]",
    ),
    "the else of a split": (
        triangular(STILL, "1 - x", lies={"step 1": {"lemma": "step 0"}}),
        "negated(test)]",
        "test]",
    ),
    "an absurd leaf": (
        triangular(STILL, "x", lies={"step 0": {"rule": "absurd"}}),
        'Relation(_0, "!=", _0)',
        'Relation(_0, "==", _0)',
    ),
}
_STATES = {
    "another quantity": (
        eigenfunction(STILL, "second == 1"),
        "quantities == [self.QUANTITY]",
        "quantities",
    ),
    "a further claim": (
        eigenfunction(STILL, ONE, "eigenvalue == 7"),
        "quantities == [self.QUANTITY]",
        "self.QUANTITY in quantities",
    ),
    "a further function": _without(
        "claimed != ([] if self.FUNCTION is None else [self.FUNCTION])",
        eigenfunction(STILL, ONE, law=rewards("7")),
    ),
    "circular knowledge": (_CIRCULAR, "self.known[:place]", "self.known"),
    "unproved knowledge": (_CIRCULAR, 'enumerate(self._proof["known"])', "()"),
    "the start": (eigenfunction(STILL, ONE, start="2"), "*self.among_states(start), ", ""),
    "the restriction": (eigenfunction(FALL, ONE, states=["x >= 1"]), ", *chain.states]", "]"),
    "a command's verdict": _without(
        "yield from decided(command.guard, verdict)",
        triangular(FALL, "1", lies={"step 1": {"commands": NO, "next": []}}),
    ),
    "the weights' sum": _without(
        'yield Relation(total([update.weight for update in own]), "==", _1)',
        triangular([command("1/2: x")], "1"),
    ),
    "a move left out": _without(
        'yield Relation(weight, "==", _0)', triangular(FALL, "1", lies={"step 1": {"next": [None]}})
    ),
    "a negative weight": (
        triangular([command("2: 0", "-1: x")], "1 - 2*x"),
        'Relation(weight, ">=", _0)',
        'Relation(weight, "==", weight)',
    ),
    "an undefined weight": (
        triangular([command("1/x: x", assumed=True)], "0", rates=True),
        'Relation(weight, "==", weight)',
        'Relation(_0, "==", _0)',
    ),
    "a stay that moves": _without(
        "yield from self.equal(update.values, {})",
        triangular(FALL, "1", lies={"step 1": {"next": ["stay"]}}),
    ),
    "a move to no state": _without(
        "yield from self.among_states(update.values)", eigenfunction([command("1: 2")], ONE)
    ),
    "a draw's chance": _without("yield from is_chance(chain.draws)", _drawing(draws="2")),
    "a negative chance": (_drawing(draws="-1"), 'Relation(_0, "<=", value), ', ""),
    "a chance above 1": (_drawing(draws="2"), ', Relation(value, "<=", _1)', ""),
    "two commands": (triangular(_TWICE, "1 - x"), "max(len(enabled), 1)", "1"),
    "no command": (triangular(STILL, "7"), "max(len(enabled), 1)", "len(enabled)"),
    "two commands with rates": (
        triangular(_TWICE, "-x/2", rates=True),
        "1 if chain.has_rates else max",
        "max",
    ),
    "between the states": (
        eigenfunction(STILL, "eigenvalue == 7", value="x*(1 - x)", at="1/2"),
        "is_whole(part, self.chain.integers)",
        "True",
    ),
    "a step as a rate": (
        eigenfunction(STILL, "eigenvalue == 0"),
        "minus(image, function)",
        "image",
    ),
    "a rate as a step": (
        eigenfunction(STILL, ONE, rates=True),
        "image if self.chain.has_rates else ",
        "",
    ),
    "an index in use": (polynomials("1 + x - j"), "*self.chain.names(), ", ""),
}
_DRAINED = [flow("-1", "1")]  # what the law x gives under FALL
_BALANCE = {
    "the mass": _without(
        'yield from self._summed(self.proof["mass"], self._mass, _1)', _swapping("1")
    ),
    "the mean": _without(
        'yield from self._summed(self.proof["mean"], self._worth, self.formula)',
        _swapping("1/2", "long_run == 7", of=rewards("x"), mean=block("x/2")),
    ),
    "the mean's weights": (
        _swapping("1/2", "long_run == 1", of=rewards("x"), mean=block("x")),
        "times(mass, value)",
        "value",
    ),
    "the prize's verdict": (
        _swapping(
            "1/2",
            "long_run == 0",
            of=rewards("x > 0: 1"),
            mean=block("0"),
            lies={"mean 1": {"of": NO}},
        ),
        "[*claims, *more]",
        "claims",
    ),
    "the law's verdict": (
        balance(FALL, "x > 0: x", [flow("-1", "0")], lies={"step 1": {"law": NO}}),
        "(*claims, *present)",
        "present",
    ),
    "the verdict on leaving": (
        balance(
            FALL,
            "x",
            [*_DRAINED, flow("-1", "-1"), flow("0", "1")],
            lies={"step 1": {"leaving": [0, [0], [0]]}},
        ),
        "(*claims, *present)",
        "claims",
    ),
    "a move in an absent flow": _without(
        'not holds(leaf["leaving"][checked_place(place, self.flows, "flow")])',
        balance(FALL, "x", [flow("-1", "1", "x > 5")]),
    ),
    "a flow's difference": _without(
        "yield from self.equal(update.values, there)", balance(FALL, "x", [flow("0", "1")])
    ),
    "a flow's value": _without(
        'yield Relation(times(mass, weight), "==", times(step.total_weight, flow.value))',
        balance(FALL, "x", [flow("-1", "0")]),
    ),
    "the verdict on arriving": _without(
        "yield from present",
        balance(
            FALL, "x", _DRAINED, lies={"step 0": {"arriving": NO}, "step 1": {"arriving": YES}}
        ),
    ),
    "a flow from no state": (
        balance(
            FALL,
            "x",
            [*_DRAINED, flow("1", "-1", "x < 0")],
            lies={"step 0": {"arriving": [0, 0]}, "step 1": {"arriving": [0, [0]]}},
        ),
        "(*self.inside, *flow.where)",
        "flow.where",
    ),
    "the balance": _without(
        'yield Relation(arriving, "==", leaving)', balance(FALL, "x", _DRAINED)
    ),
    "two roots": _without("yield from self.equal({}, self.root)", balance(STILL, "1/2", [])),
    "a descent with no weight": _without(
        'yield Relation(update.weight, ">", _0)',
        balance(
            [command("0: 0", "1: x")],
            "1/2",
            [flow("-1", "0")],
            lies={"step 1": {"next": [0, "stay"]}},
        ),
    ),
    "a descent that stays": _without(
        "yield from lowered(self.rank, self.rank, update, place)",
        balance([command("1: x")], "1/2", [flow("0", "1/2")], lies={"step 1": {"next": [0]}}),
    ),
    "a block beyond the states": _without(
        "yield Obligation(own, self.stated(self.inside, given, self.chain.state_names))",
        _swapping("1/3", mass=block("1/3", high="2")),
    ),
    "the blocks' sum": (
        _swapping("1"),
        "self.stated([whole]",
        'self.stated([Relation(_0, "==", _0)]',
    ),
    "the blocks' values": (
        _swapping("1", mass=block("1/2")),
        ', Relation(here, "==", parts)]',
        "]",
    ),
    "a block's verdict": (
        _swapping("1", mass=block("1", high="0"), lies={"mass 1": {"blocks": YES}}),
        "[*borne, *present, ",
        "[*borne, ",
    ),
    "the summand's verdict": (
        balance(
            SWAP,
            "x >= 0: 1",
            [flow("-1", "1"), flow("1", "1", "x <= 0")],
            mass=block("1", high="0"),
            lies={"mass 1": {"law": NO}},
        ),
        "[*borne, *present, ",
        "[*present, ",
    ),
}
_INDUCTION = {
    "no factors": _without(
        '("factors" in proof) != ((chain.draws, chain.drawn_start) != (None, None))',
        induction(STILL, "1", "1", "0", drawn_start="1/2"),
    ),
    "the state in a factor": (
        induction(STILL, "x", "x", "1", draws="0", factors=["x"]),
        "self.factors or (), ",
        "(), ",
    ),
    "a step back": _without(
        'yield Relation(_0, "<=", self.steps)', induction(HALVE, "x", "x/2**s", "2", steps="-1")
    ),
    "the start's chance": _without(
        "yield from is_chance(chain.drawn_start)", _drawing(drawn_start="2")
    ),
    "the formula": _without(
        'yield Relation(self.case.claims[0].right, "==", self._after(there, self.steps))',
        induction(STILL, "x", "x", "7"),
    ),
    "the verdict at time 0": _without(
        "yield from claims", induction(STILL, "x > 0: 1", "0", "0", lies={"step 1": {"of": NO}})
    ),
    "time 0": _without(
        'yield Relation(self._after(self.value, _0), "==", first)', induction(STILL, "x", "7", "7")
    ),
    "the factors": _without(
        'yield Relation(self.value, "==", total(list(parts)))',
        induction(STILL, "x", "x", "7", drawn_start="1/2", factors=["7"]),
    ),
    "a step in time": _without(
        "yield self.maps(step, self.value, later)", induction(FALL, "x", "x", "1")
    ),
    "a draw in time": _without(
        'yield Relation(self._drawn(chain.draws), "==", later)',
        induction(STILL, "x", "x", "1", draws="0", factors=["0", "1"]),
    ),
}
_SPECTRA = {
    "an unproved second": _without(
        "(self.second is None) != (self.formula is None)",
        triangular(FALL, "1 - x", claims=["second == 7"]),
    ),
    "the top with rates": (triangular(STILL, "1", rates=True), "_0 if chain.has_rates else ", ""),
    "a second at no state": (
        triangular(STILL, "1 + x*(1 - x)", second=("-1", "2", YES)),
        "(*self.inside, *claims)",
        "claims",
    ),
    "the second's verdict": (
        triangular(STILL, "1", "x > 5: -1", second=("0", "1", [0, 0])),
        "(*self.inside, *claims)",
        "self.inside",
    ),
    "a second that is none": (
        triangular(FALL, "1 - x", second=("1/2", "1", YES)),
        'state), "==", formula',
        'state), "<=", formula',
    ),
    "the top as the second": (
        triangular(FALL, "1 - x", second=("1", "0", YES)),
        'formula, "<", self.top',
        'formula, "<=", self.top',
    ),
    "a larger one": (_slide(), 'value, "<=", formula', 'value, "<=", self.top'),
    "a false top": (
        _slide(lies={"second 1": {"top": True}}),
        'value, "==", self.top',
        'value, "<=", self.top',
    ),
    "a larger one's verdict": (
        _slide(lies={"second 1": {"spectrum": NO}}),
        "[*claims, last]",
        "[last]",
    ),
    "some states of a line": (
        polynomials("1 + x", lower=["-j"], states=["x >= 1"]),
        " or chain.states",
        "",
    ),
    "two formulas": (polynomials("1", "1"), " or others", ""),
    "a guarded formula": (polynomials("x > 0: 1"), " or first.guard != ((),)", ""),
    "triangular draws": (
        triangular(STILL, "1", draws="1/2"),
        "self.require_commands()\n        self.rank",
        "self.rank",
    ),
    "the diagonal's verdict": _without(
        "yield from claims", triangular(FALL, "x >= 0: 1", lies={"step 1": {"spectrum": NO}})
    ),
    "a cycle": _without(
        "yield from lowered(self.rank, self.rank, update, place)", triangular(SWAP, "0")
    ),
    "the diagonal": _without(
        'yield Relation(leaving, "==", times(step.total_weight, minus(self.top, value)))',
        triangular(FALL, "7"),
    ),
    "polynomial draws": (
        polynomials("1", draws="1/2"),
        "self.require_commands()\n        value, degree",
        "value, degree",
    ),
    "the state in a lower factor": (
        polynomials("1 + x", lower=["-x"]),
        "require_fixed(lower,",
        "require_fixed((),",
    ),
    "the lowest degree": (polynomials("2 - x"), 'Relation(_0, "<=", d', 'Relation(_1, "<=", d'),
    "the highest degree": (polynomials("1 + x"), 'degree, "<=", minus', 'degree, "<", minus'),
    "a factor that is not lower": (polynomials("7", lower=["-6"]), "(lower, 1)", "(lower, 0)"),
    "the image of a polynomial": (
        polynomials("7"),
        ", self.maps(step, self.basis, self.image)",
        "",
    ),
    "the state in the offset": (
        linear_draws("x", "0", "1 - x", draws="x"),
        "[offset, slope]",
        "[slope]",
    ),
    "the state in the slope": (
        linear_draws("0", "x/4", "1 - x/2 + x*(x - 1)/4", draws="x*x/4", high=2),
        "[offset, slope]",
        "[offset]",
    ),
    "another chance": (
        linear_draws("0", "1", "1", draws="1/2"),
        'Relation(chain.draws, "==", plus(offset, times(slope, state))),',
        "",
    ),
    "another product": (
        linear_draws("0", "1", "0", draws="x"),
        'value, "==", times',
        'value, "<", times',
    ),
    "an eigenfunction at no state": (
        eigenfunction(STILL, "eigenvalue == 7", value="x*(1 - x)", at="2"),
        "*self.among_states(self.at), ",
        "",
    ),
    "an eigenfunction that is 0": (
        eigenfunction(STILL, "eigenvalue == 7", value="0"),
        'self.at), "!=", _0',
        'self.at), "==", _0',
    ),
    "no eigenfunction": (
        eigenfunction(STILL, "eigenvalue == 7"),
        "times(self.case.claims[0].right, self.value)",
        "self.value",
    ),
}
_MODULES = {
    "obligations": _OBLIGATIONS,
    "chains/statement": _STATEMENT,
    "chains/states": _STATES,
    "chains/balance": _BALANCE,
    "chains/induction": _INDUCTION,
    "chains/spectra": _SPECTRA,
}
# For each: the draft, the module, a text in it, and what replaces that text.
FORGERIES = {
    name: (draft, module, right, wrong)
    for module, table in _MODULES.items()
    for name, (draft, right, wrong) in table.items()
}
# The campaign's false citations find these.
IN_CITING = {
    "no lemmas": [("chains/rules", "in enumerate(proofs)", "in ()")],
    "a case with no proof": [
        ("chains/rules", "len(proofs) != len(chain.cases)", "False"),
        ("certificate", 'proof["cases"], strict=True)', 'proof["cases"])'),
    ],
}

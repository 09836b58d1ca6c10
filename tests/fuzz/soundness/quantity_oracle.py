"""What a statement with quantities means, after QuantityLanguage.v. It imports nothing of exacthm."""

import ast
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from benchmarks.exact_walks import NoChain
from tests.fuzz.soundness.chain_oracle import ChainMeaning
from tests.fuzz.soundness.oracle import TooLarge, Undefined, links, value
from tests.fuzz.soundness.program_oracle import Meaning, names_in, points
from tests.fuzz.soundness.string_oracle import EndlessMeaning, StringMeaning

_STAND_INS = [Fraction(-7), Fraction(1, 3), Fraction(1000)]  # where a model gives no finite value
_MOST_POINTS = 12


def language_of(model):
    if "strings" in model:
        return StringMeaning if "to" in model else EndlessMeaning
    return ChainMeaning if "states" in model else Meaning


class _Quantity:
    def __init__(self, data):
        self.parameters, self.measure = data["parameters"], data["measure"]
        self.integers = data["model"]["integers"]
        self.meaning = language_of(data["model"])(data["model"] | {"cases": []})

    def is_function(self):
        constants = self.meaning.constants({"claim": [], "for": []})
        return self.meaning.is_well_formed() and constants <= set(self.parameters)

    def at(self, arguments, otherwise):
        constants = dict(zip(self.parameters, arguments, strict=True))
        if all(constants.get(name, Fraction(0)).denominator == 1 for name in self.integers):
            with suppress(NoChain, Undefined):
                if isinstance(found := self.meaning.quantities(constants).get(self.measure), fmpq):
                    return Fraction(int(found.p), int(found.q))
        return otherwise


def _calls(relations, own):
    """The inner ones first."""
    nodes = [node for left, _, right in relations for x in (left, right) for node in ast.walk(x)]
    return [node for node in nodes[::-1] if isinstance(node, ast.Call) and node.func.id in own]


def _holds(claims, own, point, stand_in):
    known = dict(point)
    for call in _calls(claims, own):
        known[call] = own[call.func.id].at([value(one, known) for one in call.args], stand_in)
    return all(compare(value(left, known), value(right, known)) for left, compare, right in claims)


def fault(statement, random):
    """Why the statement is false or not well formed, or None if it holds wherever it was tried."""
    own = {one["name"]: _Quantity(one) for one in statement["quantities"]}
    if _calls(links(statement["for"]), own) or not all(x.is_function() for x in own.values()):
        return "it is not well formed"
    claims = list(links(statement["claim"]))
    names = set().union(*map(names_in, statement["claim"] + statement["for"]))
    try:
        admitted = points(names, statement["integers"], statement["for"])
        for point in random.sample(admitted, min(len(admitted), _MOST_POINTS)):
            with suppress(TooLarge):
                if not all(_holds(claims, own, point, one) for one in _STAND_INS):
                    return f"it is false at {point}"
    except Undefined:
        return "a term has no value"
    return None

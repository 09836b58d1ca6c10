"""For each check on strings: a false statement that only it rejects, and a fault that undoes it.

Where each of two sites flips with the chance 1/2, the mean time to the distance 0 is 4.
"""

from tests.fuzz.soundness.chain_forger import (
    balance,
    block,
    command,
    flow,
    induction,
    rewards,
    triangular,
)
from tests.fuzz.soundness.string_forger import (
    averaging,
    drift,
    lumping_of,
    of_chain,
    program,
    restated,
    table,
)

HOLDS, FAILS = 0, [0]  # verdicts
AT_0, AT_1, NOWHERE = [HOLDS, FAILS, FAILS], [FAILS, HOLDS, FAILS], [FAILS] * 3  # on a table
STOPPED = {"rule": "target", "by": 0}
NEAR = [["x <= 1"]]
JUMP = table(2, 0, 1)
CLIMB = [(1, "1/4: 0", "3/4: 1"), (2, "1/2: 1", "1/2: 2")]  # where one site flips half the time
WANDER = [(1, "1/4: 0", "1/4: 2", "1/2: 1"), CLIMB[1]]
CLIMBING = program("mean == 6", CLIMB, 0, 4, 6)
WANDERING = program("mean == 8", WANDER, 0, 6, 8)
FADING = of_chain(triangular([command("1/4: 0", "3/4: x")], "1 - x/4", second=("3/4", "1", [0])))
_FLOWS = [flow("-1", "1/2"), flow("1", "1/2", "x <= 0")]
SWAPPING = of_chain(
    balance(
        [command("1: 1 - x")], "1/2", _FLOWS, "long_run == 1/2", of=rewards("x"), mean=block("x/2")
    )
)


def _resting(mean, start=None, letters="2", **keys):
    """One site, which never mutates. `keys` are those of its chain."""
    chain = of_chain(induction([command("1: x")], "x", "x", mean, start=start or "0", **keys))
    return lumping_of(chain, rate="0", start=start, letters=letters)


def waiting(claim, chance="1/2", mean=None, **keys):
    """For one site to be mended."""
    steps = [(1, f"{chance}: 0", f"1 - {chance}: 1")]
    return program(claim, steps, 0, mean or f"1/({chance})", sites="1", **keys)


def _slow(**keys):
    """It is true of a walk that keeps no fall."""
    return drift("mean <= 16/3", 0, "16/3", 16, rate="1/4", start="1", **keys)


def _without(check, draft):
    """The check is a statement, or else a condition for refusing."""
    return draft, check, "yield from ()" if check.startswith("yield") else "False"


def _unclaimed(relation, draft):
    return draft, f"Relation({relation})", 'Relation(_0, "==", _0)'


_KEPT = {"step 1": {"up": {"fitness": [HOLDS], "kept": True}}}
_TRUISM = 'yield Relation(_0, "==", _0)'
_FROM_0 = drift("mean <= 0", 0, 4, 4, start="0")
_STATEMENT = {
    "half a letter": (
        lumping_of(waiting("mean == 3", "1/3"), letters="5/2"),
        *("_limits(), self.letters]", "_limits()]"),
    ),
    "a rate that moves": _without(
        "yield from self.chances", lumping_of(waiting("mean == 2"), rate="1/(1 + x**2)")
    ),
    "a fitness that is no integer": _without(
        "yield value", lumping_of(CLIMBING, fitness=rewards("-x/2"))
    ),
    "a guard that is no integer": _without(
        "yield from (side for comparisons in guard for side in sides(comparisons))",
        lumping_of(CLIMBING, fitness=rewards("x/2 < 5: -x")),
    ),
    "a value at the target": (
        lumping_of(waiting("at_target == 0")),
        *('name != "at_target"', "name"),
    ),
    "three letters at each site": _without(
        "self.letters != number(2)", drift("mean <= 4", 0, 4, 4, letters="3")
    ),
}
_OBLIGATIONS = {
    "no look at the nearer distances": _without(
        "yield from self.by_cases(met, claims, [*given, test], names)",
        drift("mean <= 1", 0, 1, 4, start="1"),
    ),
    "no look at the further distances": _without(
        "yield from self.by_cases(unmet, claims, [*given, negated(test)], names)",
        drift("mean <= 1", 0, 4, 1),
    ),
    "a distance called absurd": _unclaimed(
        '_0, "!=", _0',
        drift("mean <= 1", 0, 1, sites="1", lies={"step 1": {"rule": "absurd"}}),
    ),
}
_DISTANCES = {
    "no site": _unclaimed('self.sites, ">=", _1', drift("mean <= 0", 0, sites="0")),
    "one letter": _unclaimed(
        'walk.letters, ">=", _2', lumping_of(waiting("mean == 2"), letters="1", rate="0")
    ),
    "a negative rate": _unclaimed(
        '_0, "<=", chance', drift("mean <= 1", 0, 0, 1, rate="-1", to=NEAR)
    ),
    "a rate above 1": _unclaimed(
        'chance, "<=", _1', drift("mean <= 1/2", 0, "1/2", sites="1", rate="2")
    ),
    "a ratio above 1": (
        lumping_of(
            program("mean == 10", [(1, "1/4: 0", "1/2: 2", "1/4: 1"), CLIMB[1]], 0, 8, 10),
            ratio="2",
        ),
        *("in walk.chances", "in [walk.rate]"),
    ),
    "a start out of range": (
        drift("mean <= 0", 0, 4, 4, start="3"),
        *(", *self.in_range(walk.distance.start)", ""),
    ),
    "a function at the wrong distance": (
        lumping_of(WANDERING, dict.fromkeys(("step 1", "step 2"), _KEPT["step 1"])),
        *("substitute(value, there)", "value"),
    ),
}
_DRIFT = {
    "one site for each": _without(
        'walk.mutation != "each site"', restated(drift("mean <= 4", 0, 4, 4), mutation="one site")
    ),
    "a uniform start for 0": _without("walk.is_uniform", restated(_FROM_0, start=None)),
    "a fall that may be kept": _without("walk.ratio is not None", _slow(ratio="1")),
    "a distance to avoid": _without(
        "walk.avoided", restated(drift("mean <= 4", 0, 4, 4), avoid=[["x == 1"]])
    ),
    "no bound on the mean": _without(
        'kinds not in ({("mean", "<=")}, {("mean", ">=")})', drift("probability == 0", 0, 0, 0)
    ),
    "one name for both distances": _without(
        "self.other.text in {*walk.names(), *walk.integers, *free(*values)}",
        _slow(fitness=[], other="x"),
    ),
    "no look at the constants": _without(
        "yield self.about_constants(self.proof)", drift("mean <= 0", 0, 4, 4, start="-1")
    ),
    "another potential at the start": _unclaimed(
        "potential, self.op, claim.right", drift("mean <= 3", 0, 4, 4)
    ),
    "a false verdict at the start": (
        drift("mean <= 0", 0, 4, 4, lies={"start": {"potential": NOWHERE}}),
        "yield from claims\n        yield from (Relation(potential",
        "yield from (Relation(potential",
    ),
    "a false verdict on the potential": (
        drift(
            "mean <= 1", 0, 1, 4, start="1", lies={"step 1": {"potential": [FAILS, FAILS, HOLDS]}}
        ),
        'yield from claims\n        if leaf["rule"] == "target"',
        'if leaf["rule"] == "target"',
    ),
    "a distance called a target": (
        drift("mean <= 0", 0, 0, 4, start="1", lies={"step 1": STOPPED | {"potential": AT_1}}),
        "yield from self.stopped(leaf)\n            yield Relation",
        "yield Relation",
    ),
    "below 0 at the target": _unclaimed("_0, self.op, potential", drift("mean <= 1", -3, 1, 1)),
    "above 0 at the target": _unclaimed("_0, self.op, potential", drift("mean >= 5", 5, 5, 5)),
    "a step from a target": _without(
        'yield from decided(self.walk.target, leaf["to"])',
        restated(drift("mean >= 1", 0, 1, 1, slope="1", start="1"), to=NEAR),
    ),
    "a false verdict on the fitness": (
        drift(
            *("mean <= 8/3", 0, 0, "8/3"),
            rate="1/4",
            to=NEAR,
            fitness=JUMP,
            moves={2: [(1, 0)]},
            lies={"step 2": {"fitness": NOWHERE}},
        ),
        "yield from claims\n        ends, chances",
        "ends, chances",
    ),
    "a false verdict after a move": (
        drift(
            *("mean <= 3", 0, 4, 2),
            fitness=JUMP,
            moves={2: [(1, 0)]},
            lies={"move 2": {"potential": NOWHERE, "fitness": AT_0}},
        ),
        "yield from (*claims, *further)\n            ends.append",
        "ends.append",
    ),
    "one move twice": _without(
        'yield from (Relation(second, "<", first) for first, second in pairwise(ends))',
        drift("mean <= 1", 0, 1, sites="1", moves={1: [(1, 0)] * 2}),
    ),
    "too little drift": _unclaimed('total(falls), ">=", _1', drift("mean <= 3", 0, 3, 3)),
    "no move to come nearer": _unclaimed(
        'ends[0], "<", self.here',
        drift("mean >= 0", 0, 0, sites="1", rate="0", moves={1: [(0, 0)]}),
    ),
    "no chance to come nearer": _unclaimed(
        'chances[0], ">", _0', drift("mean >= 0", 0, 0, sites="1", rate="0")
    ),
    "a negative slope": _unclaimed(
        'self.slope, ">=", _0',
        drift("mean >= 6", 0, 2, 6, fitness=JUMP, slope="5 - 3*x", bend="8"),
    ),
    "a negative bend": _unclaimed(
        'self.bend, ">=", _0',
        drift(
            *("mean >= 5", 0, 0, 5),
            to=NEAR,
            fitness=table(0, 2, 1),
            moves={2: [(1, 0)]},
            slope="5",
            bend="-16",
        ),
    ),
    "too much slope": (
        drift("mean >= 5", 0, 5, 5, slope="5"),
        *("times(self.slope, mended)", "_0"),
    ),
    "too much bend": (
        drift("mean >= 5", 0, 0, 5, fitness=JUMP, bend="5"),
        *("times(self.bend, mended_pairs)", "_0"),
    ),
    "a move that is not kept": _unclaimed(
        'later, ">=", fitness',
        drift("mean <= 8/3", 0, 0, "8/3", rate="1/4", to=NEAR, fitness=JUMP, moves={2: [(1, 0)]}),
    ),
    "a move whatever the other sites do": (
        drift("mean <= 2", 0, 2, 4, start="1"),
        *("minus(self.sites, flipped)", "_0"),
    ),
    "a pair called stopped": (
        _slow(fitness=[], lies={"pair 1 2": STOPPED}),
        *(
            "yield from self.stopped(leaf)\n            return",
            _TRUISM + "\n            return",
        ),
    ),
    "a false verdict on a pair": (
        _slow(fitness=[], lies={"pair 1 2": {"other": NOWHERE}}),
        *("yield from (*claims, *further)\n        if rule", "if rule"),
    ),
    "a tie called refused": (
        _slow(fitness=[], lies={"pair 1 2": {"rule": "refused"}}),
        *('later, "<", now', 'later, "<=", now'),
    ),
    "a rise called no worse": _unclaimed("later, self.op, now", _slow(fitness=[])),
    "a rise called nearer": (
        drift("mean <= 16/9", 0, "16/3", "16/9", rate="3/4", lies={"pair 2 1": {"rule": "nearer"}}),
        *('elif self.op == "<=":', "elif False:"),
    ),
    "further called nearer": _unclaimed(
        'self.other, "<", self.here',
        drift(
            *("mean >= 4", 0, 4, 0),
            rate="1/4",
            to=[["x != 1"]],
            fitness=[],
            start="1",
            slope="4",
            bend="8",
        ),
    ),
    "too far a fall": _unclaimed('minus(now, later), "<=", most', drift("mean >= 5", 0, 5, 5)),
}
_SAME = "replace(chain, commands=()) != question"
_HASTE = program("mean == 5", [CLIMB[0], (2, "1: 1")], 0, 4, 5)
_LUMPING = {
    "each site for one": _without(
        'walk.mutation != "one site"', restated(lumping_of(CLIMBING), mutation="each site")
    ),
    "a chain from 0 for a uniform start": _without(
        "walk.is_uniform",
        restated(lumping_of(program("mean == 0", CLIMB, 0, 4, 6, start="0")), start=None),
    ),
    "another claim": _without(
        _SAME, restated(lumping_of(CLIMBING), cases=[{"claim": ["mean == 5"], "for": []}])
    ),
    "another start": _without(_SAME, lumping_of(CLIMBING, start="1")),
    "another target": _without(_SAME, lumping_of(CLIMBING, to=NEAR)),
    "another function": _without(
        _SAME, restated(lumping_of(SWAPPING, rate="1", fitness=[]), of=rewards("2*x"))
    ),
    "another cost": _without(_SAME, lumping_of(waiting("mean == 4", mean="4", cost="2"))),
    "a distance called stopped": (
        lumping_of(_HASTE, {"step 2": STOPPED}),
        "yield from self.stopped(leaf)",
        _TRUISM,
    ),
    "another command": _without(
        "yield from decided(command.guard, verdict)",
        lumping_of(
            program("mean == 5", [CLIMB[0], (2, "1: 1"), (3, "1/2: 1", "1/2: 2")], 0, 4, 5),
            {"step 2": {"commands": [FAILS, FAILS, HOLDS], "next": [-1, 0]}},
        ),
    ),
    "two commands": _without(
        "len(enabled) != 1",
        lumping_of(
            program("mean == 16/3", [*CLIMB, (2, "1: 1")], 0, 4, "16/3"),
            {"step 2": {"next": [-1, 0]}},
        ),
    ),
    "a weight called 0": _unclaimed(
        'update.weight, "==", _0', lumping_of(WANDERING, {"step 1": {"next": [-1, None, 0]}})
    ),
    "a move called a stay": _unclaimed(
        'new, "==", plus(self.here, number(change))',
        lumping_of(WANDERING, {"step 1": {"next": [-1, 0, 0]}}),
    ),
    "a false verdict on its own fitness": (
        lumping_of(
            WANDERING,
            {
                "step 1": {
                    "fitness": NOWHERE,
                    "up": {"fitness": [FAILS, FAILS, HOLDS], "kept": True},
                }
            },
            fitness=table(2, 1, 0),
        ),
        *("yield from claims\n        # Of", "# Of"),
    ),
    "a fall called kept": _unclaimed(
        'other, ">=", fitness',
        lumping_of(WANDERING, _KEPT),
    ),
    "a tie called a fall": (
        lumping_of(
            CLIMBING,
            {"step 1": {"up": {"fitness": [], "kept": False}}},
            fitness=[],
        ),
        *('other, "<", fitness', 'other, "<=", fitness'),
    ),
    "other weights": (lumping_of(_HASTE), 'scaled, "==", times', 'scaled, ">=", times'),
    "the weights of two letters": (
        lumping_of(CLIMBING, letters="3"),
        *("minus(self.walk.letters, _1)", "_1"),
    ),
    "one ratio for any fall": (
        lumping_of(
            program("mean == 7", [(1, "1/4: 0", "1/8: 2", "5/8: 1"), CLIMB[1]], 0, 5, 7),
            ratio="1/2",
            fitness=rewards("-2*x"),
        ),
        *("minus(fitness, other)", "_1"),
    ),
}
_HALF = {"drawn_start": "1 - 1/2", "factors": ["0", "1"]}
_ENDLESS = {
    "a chain from 0 for a uniform string": (_resting("0"), "not self.is_uniform", "True"),
    "a drawn start for a given one": (
        _resting("1/2", start="0", **_HALF),
        " or not self.is_uniform",
        "",
    ),
    "the start of two letters": (
        _resting("1/2", letters="3", **_HALF),
        "wrong_site(unparse(self.letters))",
        '"1 - 1/2"',
    ),
}
_CHEAT = drift("mean <= 3", 0, 4, 4) | {"cheats": True}
_RULES = {
    "a constant for the start": _without(
        "name in {*walk.names(), *walk.integers}",
        averaging("mean <= 2*a", 0, 2, sites="1", conditions=["a <= 1", "a >= 0"]),
    ),
    "an average of another walk": _without(
        "given != StringStatement.of_data(from_each_start(data, name))",
        restated(averaging("mean <= 4", 0, 4, 4), rate="1/10"),
    ),
    "an average over no start": _without(
        "yield Rule(walk, case).about_constants(own)", averaging("mean <= 0", 0, sites="-1")
    ),
    "a truism for a lemma": (
        _CHEAT,
        "require_lemmas(obligations(data, proof, given), lemmas)",
        "pass",
    ),
}
_MODULES = {
    "obligations": _OBLIGATIONS,
    "strings/statement": _STATEMENT,
    "strings/distances": _DISTANCES,
    "strings/drift": _DRIFT,
    "strings/lumping": _LUMPING,
    "strings/endless": _ENDLESS,
    "strings/rules": _RULES,
}
# For each: the draft, the module, a text in it, and what replaces that text.
FORGERIES = {
    name: (draft, module, right, wrong)
    for module, own in _MODULES.items()
    for name, (draft, right, wrong) in own.items()
}
FORGERIES["a chain with no proof"] = (
    lumping_of(program("mean == 5", CLIMB, 0, 4, 6) | {"cheats": True}),
    "certificate",
    'check_proof(_within(proof["given"], assumes))',
    'ProgramStatement.read(proof["given"]["statement"])',
)
_P = {"sample": {"p": "1/2"}, "conditions": ["p > 0", "p < 1"]}
TRUE = [
    drift("mean <= 4", 0, 4, 4),
    drift("mean <= 8", 0, 4, 8, moves={2: [(1, 0), (2, 0)]}),
    drift("mean <= 1/p", 0, "1/p", sites="1", rate="p", **_P),
    drift("mean >= 4", 0, 2, 4, fitness=JUMP, slope="4 - 2*x", bend="4"),
    drift("mean >= 1/2", 0, 0, "1/2", "1/2", sites="3", to=NEAR, slope="1/2"),
    _slow(),
    averaging("mean <= 4", 0, 4, 4),
    averaging("mean >= 0", 0, 1, 1, slope="1"),
    lumping_of(SWAPPING, rate="1", fitness=[]),
    _resting("1", start="1"),
    _resting("2/3", letters="3", **_HALF | {"drawn_start": "1 - 1/3"}),
    lumping_of(CLIMBING),
    lumping_of(WANDERING, fitness=[]),
    lumping_of(WANDERING, ratio="1"),
    lumping_of(waiting("mean == 4", "1/4"), letters="3"),
    lumping_of(waiting("variance == 2", seconds=(0, 6))),
    lumping_of(waiting("mean == 1/p", "p", **_P), rate="p", sample=_P["sample"]),
]

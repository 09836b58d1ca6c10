"""False bounds on a mean, each with the change to the checker that lets it pass."""


def forgery(claims, here, there="0", *, leaving="1/2", cost="1", ranked=True, chance="1", **more):
    """From 1 the walk goes to the target 0, or stays. So by default its mean is 2, with variance 2.

    `here` and `there` are the potential at 1 and at 0. `failing` is the chance of sticking at 2.
    """
    failing = more.pop("failing", "0")
    moves = [(leaving, "0"), (f"1 - {leaving} - {failing}", "1"), (failing, "2")]
    updates = [{"weight": weight, "set": {"x": state}} for weight, state in moves]
    statement = {
        "program": {
            "rates": False,
            "variables": [{"name": "x", "from": "0", "to": "2", "start": "1"}],
            "commands": [{"guard": [["x == 1"]], "updates": updates}],
        },
        "to": [["x == 0"]],
        "avoid": [],
        "cost": [{"guard": [[]], "value": cost}],
        "integers": [],
        "cases": [{"claim": claims, "for": []}],
    }
    step = {"rule": "step", "to": [0], "avoid": [], "cost": [0], "descent": [0, 0]}
    pieces = [
        {
            "values": {"chance": "1", "first": there} | dict.fromkeys(more, "0"),
            "proof": {"rule": "target", "to": 0, "of": []},
        },
        {
            "values": {"chance": chance, "first": here} | more,
            "proof": step | {"commands": [0], "next": [0, 1, 2]},
        },
        {"proof": step | {"commands": [[0]], "next": []}},
    ]
    pieces = [one | {"where": [f"x == {k}"], "rank": [str(k)]} for k, one in enumerate(pieces)]
    start = {"rule": "start", "piece": 1}
    return statement, [{"known": [], "ranked": ranked, "pieces": pieces, "start": start}], {"": ""}


_MIXED = ("programs", "claim in case.claims}) > 1", "claim in case.claims}) > 2")
_START = 'yield Relation(there["first"], op, formula)'
FORGERIES = {
    "both sides": (forgery(["mean <= 3", "mean >= 3"], "3"), *_MIXED),
    "a bound and a formula": (forgery(["mean <= 3", "mean == 3"], "3"), *_MIXED),
    "a bound and a variance": (forgery(["mean <= 3", "variance == 1"], "3", second="10"), *_MIXED),
    "a bound on a variance": (
        forgery(["variance >= 3"], "4", leaving="1", cost="4", second="16"),
        *("programs", 'if left.text == "mean" else', "if left.text else"),
    ),
    "a lower bound with no rank": (
        forgery(["mean >= 5"], "5", leaving="0", ranked=False),
        *("first_step", 'not in ("==", ">=")', "is None"),
    ),
    "an upper bound with no rank and no cost": (
        forgery(["mean <= 0"], "0", leaving="0", cost="0", ranked=False),
        *("first_step", 'sources["first"], ">", _0', 'sources["first"], ">=", _0'),
    ),
    "too little drift": (
        forgery(["mean <= 1"], "1"),
        *("first_step", "self.signs[name], sources", "SIDES[self.signs[name]], sources"),
    ),
    "below 0 at the target": (
        forgery(["mean <= 1"], "1", "-1"),
        *("first_step", "sign, ends[name])", "SIDES[sign], ends[name])"),
    ),
    "above 0 at the target": (
        forgery(["mean >= 3"], "3", "1"),
        *("first_step", "sign, ends[name])", "SIDES[sign], ends[name])"),
    ),
    "another value at the start": (forgery(["mean <= 1"], "2"), "first_step", _START, "pass"),
    "a strict bound that is met": (
        forgery(["mean < 2"], "2"),
        *("first_step", _START, _START.replace(" op,", ' op[0] + "=",')),
    ),
    "a target that may be missed": (
        forgery(["mean <= 1/2"], "1/2", failing="1/2", chance="1/2"),
        *("first_step", 'Relation(chance, "==", _1)', 'Relation(chance, "!=", _0)'),
    ),
    "a chance that is only bounded": (
        forgery(["mean <= 1"], "1", failing="1/2"),
        *("first_step", 'side if name == "first" else "=="', "side"),
    ),
}

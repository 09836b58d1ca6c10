"""What `check` shows of a statement about a program tells it from every other."""

import copy

from exacthm.checker.programs import ProgramStatement
from exacthm.formats.statements import program_text

STATEMENT = {
    "program": {
        "rates": False,
        "variables": [{"name": "x", "from": "0", "to": "N", "start": "a"}],
        "commands": [
            {
                "guard": [["x > 0", "x < N"]],
                "updates": [
                    {"weight": "p", "set": {"x": "x + 1"}},
                    {"weight": "1 - p", "set": {}, "assumed": True},
                ],
            }
        ],
    },
    "to": [["x == 0"], ["x == N"]],
    "avoid": [],
    "integers": ["N", "a"],
    "cases": [{"claim": ["mean == (N - a)/p"], "for": ["1 <= a", "a <= N", "p > 0"]}],
}
COMMAND = ("program", "commands", 0)
CONDITIONS = [[], [[]], [["x == 1"]], [["x == 1", "x < N"]], [["x == 1"], ["x < N"]]]
REWARDS = [
    *([{"guard": guard, "value": "x"}] for guard in CONDITIONS),
    [{"guard": [["x == 1"]], "value": "x + 2"}],
    [{"guard": [["x == 1"]], "value": "x"}, {"guard": [[]], "value": "2"}],
]
CHANGES = {
    ("program", "rates"): [True],
    **{("program", "variables", 0, key): ["1"] for key in ("from", "to", "start")},
    ("program", "commands"): [[], STATEMENT["program"]["commands"] * 2],
    (*COMMAND, "guard"): CONDITIONS,
    (*COMMAND, "updates"): [[], [{"weight": "1", "set": {}}]],
    (*COMMAND, "updates", 0, "weight"): ["1 - p", "true", "assumed"],
    (*COMMAND, "updates", 0, "set"): [{}, {"x": "x - 1"}],
    (*COMMAND, "updates", 0, "assumed"): [True],
    (*COMMAND, "updates", 1, "assumed"): [False],
    ("to",): CONDITIONS,
    ("avoid",): CONDITIONS[1:],
    ("cost",): [[], *REWARDS],
    ("of",): REWARDS,
    ("integers",): [["N", "a", "p"]],
    ("cases",): [STATEMENT["cases"] * 2],
    ("cases", 0, "claim"): [["variance == (N - a)/p"]],
    ("cases", 0, "for"): [[], ["1 <= a", "a <= N"]],
}


def shown(path=("avoid",), value=()):
    data = part = copy.deepcopy(STATEMENT)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return program_text(ProgramStatement.read(data))


def test_the_formulas_come_first_and_then_the_program():
    assert shown().startswith(
        "mean == (N - a)/p for 1 <= a <= N, p > 0; to x == 0 | x == N; in the dtmc; "
        "x : [0 .. N] init a; "
        "[] x > 0 & x < N -> p : (x' = x + 1) + (1 - p) [assumed >= 0] : true; what is marked"
    )
    assert shown().endswith("(integers: N, a; reals: p)")


def test_every_change_to_a_statement_changes_its_text():
    texts = [shown(), *(shown(path, one) for path, values in CHANGES.items() for one in values)]
    assert len(set(texts)) == len(texts)


def test_a_constant_cannot_pose_as_a_quantity():
    text = shown(("cases", 0, "for"), ["variance == 7"])
    assert "where variance in a formula or a condition is just a variable" in text

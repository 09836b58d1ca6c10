"""True certificates about programs with open constants, and small changes to them."""

import json
import re
import tempfile
from functools import cache
from pathlib import Path

import exacthm
from exacthm.checker.programs import QUANTITIES
from tests.fuzz.soundness.forger import OPERATORS

_MODULE = "const int N; const int a; const double p; module m {} endmodule"
_RUIN = "x : [0..N] init a; [] true -> 1/2 : (x'=x+1) + 1/2 : (x'=x-1);"
_STREAK = "x : [0..N]; [] x<N -> p : (x'=x+1) + 1-p : (x'=0);"
_DEATHS = "x : [0..N] init N; [] x>0 -> 2 : (x'=x-1); [] x>0 -> p : (x'=x-1);"
_TRAP = "x : [0..N]; s : [0..1]; [] s=0 -> p : (x'=x+1) + 1-p : (s'=1);"
_COUNT = "x : [0..N]; y : [0..N]; [] true -> p : (x'=x+1)&(y'=y+1) + 1-p : (x'=x+1);"
_QUESTIONS = [
    ("dtmc", _RUIN, "hit", {"to": "x=0 | x=N", "cost": "x"}),
    ("dtmc", _RUIN, "passage", {"to": "x=N", "avoid": "x=0"}),
    ("dtmc", _STREAK, "hit", {"to": "x=N"}),
    ("ctmc", _DEATHS, "passage", {"to": "x=0"}),
    ("dtmc", _TRAP, "reach", {"to": "x=N"}),
    ("dtmc", _COUNT, "expect", {"to": "x=N", "of": "y"}),
]
_WORDS = re.compile(r"[<>=!]=|[<>]|(?<!\*)[-+*/](?!\*)|\w+")
_KINDS = [OPERATORS, "+-*/", "0123", "Napxys", list(QUANTITIES), ("target", "avoided", "absurd")]
_KINDS += ["ijtN", ("long_run", "second", "eigenvalue", "after")]


@cache
def true_certificates():
    """As JSON."""
    texts = []
    with tempfile.TemporaryDirectory() as folder:
        program, out = Path(folder, "m.prism"), Path(folder, "c.json")
        for kind, module, command, options in _QUESTIONS:
            program.write_text(f"{kind} {_MODULE.format(module)}")
            getattr(exacthm, command)(program, **options, certificate=out)
            texts.append(out.read_text())
    return texts


def places(tree):
    """Each list or object, with each of its keys."""
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        if key != "lemma":
            yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


def reworded(text, random):
    word = random.choice(list(_WORDS.finditer(text)))
    kind = next((list(kind) for kind in _KINDS if word[0] in list(kind)), [word[0]])
    new = random.choice(kind)
    if word[0].isalnum() and random.random() < 0.3:
        new = f"({word[0]} {random.choice('+-')} 1)"
    return text[: word.start()] + new + text[word.end() :]


def change(tree, random):
    parent, key = random.choice(list(places(tree)))
    match parent[key]:
        case bool(flag):
            parent[key] = not flag
        case int() | None:
            parent[key] = random.choice((None, -1, 0, 1, 2, [0]))
        case str(text) if isinstance(parent, dict) or random.random() < 0.7:
            parent[key] = reworded(text, random)
        case {"weight": _} as update if random.random() < 0.5:
            update["assumed"] = not update.get("assumed")
        case item if isinstance(parent, list) and random.random() < 0.3:
            parent.insert(random.randrange(len(parent)), json.loads(json.dumps(item)))
        case _:
            del parent[key]


def draft_of(certificate):
    """A statement, the proofs of its cases, and the outline of each lemma's old proof."""
    outlines = {lemma["id"]: lemma["proof"] for lemma in certificate["lemmas"]}
    return [certificate["statement"], certificate["proof"]["cases"], outlines]


def mutant(random, draft=None):
    parts = draft or draft_of(json.loads(random.choice(true_certificates())))
    parts = json.loads(json.dumps(parts))
    if random.random() < 0.3:  # in all its places at once
        old, new = random.choice("Nap12"), random.choice(("(N + 1)", "(2*p)", "(1 - p)", "a", "0"))
        return json.loads(re.sub(rf'(?<=["(*/ ]){old}(?=[")*/ ])', new, json.dumps(parts)))
    for _ in range(random.choice((1, 1, 2))):
        change(random.choice(parts[:2]), random)
    return parts

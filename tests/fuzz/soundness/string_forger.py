"""Drafts about a few sites. The distance is x. Each gets a leaf, which is honest unless told to lie."""

from fractions import Fraction

from tests.fuzz.soundness.chain_forger import rewards
from tests.fuzz.soundness.program_oracle import at, enabled, holds, meets

_WALK = ("sites", "letters", "mutation", "rate", "fitness", "ratio", "start")


def table(*values):
    """A function of the distance."""
    return rewards(*(f"x == {distance}: {value}" for distance, value in enumerate(values)))


def _verdict(condition, here):
    failing = [[k for k, text in enumerate(one) if not holds(text, here)] for one in condition]
    return failing.index([]) if [] in failing else [own[0] for own in failing]


def _tree(name, last, leaf, first=0):
    if first >= last:
        return leaf(first)
    rest = _tree(name, last, leaf, first + 1)
    return {"rule": "cases", "if": f"{name} <= {first}", "then": leaf(first), "else": rest}


def restated(draft, **keys):
    """The same proof, for a statement with these keys. None takes one away."""
    statement = draft["statement"] | {key: x for key, x in keys.items() if key not in _WALK}
    walk = statement["strings"] | {key: x for key, x in keys.items() if key in _WALK}
    walk = {key: own for key, own in walk.items() if own is not None}
    return draft | {"statement": statement | {"strings": walk}}


class _Forger:
    """By default two sites climb to the distance 0, from 2. The verdicts are those at `sample`.

    `lies` has, for a tree's name and the distances, what to put in that leaf.
    """

    def __init__(self, claim, mutation, lies=(), sample=(), conditions=(), **keys):
        walk = {"sites": "2", "letters": "2", "mutation": mutation, "rate": "1/2", "distance": "x"}
        walk |= {"fitness": rewards("-x"), "start": keys.get("sites", "2")}
        statement = {"strings": walk, "to": [["x == 0"]], "avoid": [], "integers": []}
        statement["cases"] = [{"claim": [claim], "for": list(conditions)}]
        self.statement = restated({"statement": statement}, **keys)["statement"]
        self.walk, self.lies = self.statement["strings"], dict(lies)
        self.sample = {name: Fraction(x) for name, x in dict(sample).items()}
        self.sites = int(at(self.walk["sites"], self.sample))

    def point(self, distance):
        return self.sample | {"x": Fraction(distance)}

    def verdicts(self, items, distance):
        return [_verdict(one["guard"], self.point(distance)) for one in items]

    def value(self, items, distance):
        here = self.point(distance)
        return sum(at(one["value"], here) for one in enabled(items, here))

    def fitness(self, distance):
        return self.value(self.walk["fitness"], distance)

    def stop(self, distance):
        for rule, key in (("target", "to"), ("avoided", "avoid")):
            if meets(self.statement.get(key, []), here := self.point(distance)):
                return {"rule": rule, "by": _verdict(self.statement[key], here)}
        return None

    def told(self, leaf, *place):
        lie = self.lies.get(" ".join(map(str, place)), {})
        return {"lemma": ""} | (lie if lie.get("rule") in ("target", "absurd") else leaf | lie)

    def draft(self, rule, case, **more):
        proof = {"rule": rule, "cases": [{"lemma": "", **case}], **more}
        return {"version": 6, "statement": self.statement, "proof": proof}


def drift(claim, *values, moves=(), other="y", slope="0", bend="0", **keys):
    """`moves` has, for a distance, the sites that each mends and spoils. By default all are mended."""
    forger, potential = _Forger(claim, "each site", **keys), table(*values)
    fitness, sites = forger.walk["fitness"], forger.sites

    def verdicts(distance):
        own = {"fitness": fitness, "potential": potential}
        return {key: forger.verdicts(items, distance) for key, items in own.items()}

    def step(x):
        if stop := forger.stop(x):
            return forger.told(stop | {"potential": forger.verdicts(potential, x)}, "step", x)
        own = [
            {"mended": str(mended), "spoilt": str(spoilt), **verdicts(x - mended + spoilt)}
            | forger.lies.get(f"move {x}", {})
            for mended, spoilt in dict(moves).get(x, [(x, 0)])
        ]
        missed = _verdict(forger.statement["to"], forger.point(x))
        return forger.told({"rule": "step", "to": missed, "moves": own, **verdicts(x)}, "step", x)

    def pair(x, y):
        falls = forger.value(potential, y) < forger.value(potential, x)
        rule, items = "nearer" if falls and ">=" in claim else "no worse", potential
        rule = "refused" if forger.fitness(y) < forger.fitness(x) else rule
        rule = forger.lies.get(f"pair {x} {y}", {}).get("rule", rule)
        items = fitness if rule == "refused" else items
        leaf = {"rule": rule, "here": forger.verdicts(items, x), "other": forger.verdicts(items, y)}
        return forger.told(forger.stop(x) or leaf, "pair", x, y)

    def start(distance):
        leaf = {"rule": "start", "potential": forger.verdicts(potential, distance)}
        return forger.told(leaf, "start")

    first = forger.walk["start"]
    case = {"potential": potential, "other": other, "slope": slope, "bend": bend}
    case["start"] = _tree(first, sites, start) if first.isalpha() else start(int(first))
    case["proof"] = _tree("x", sites, step)
    case["pairs"] = _tree("x", sites, lambda x: _tree(other, sites, lambda y: pair(x, y)))
    return forger.draft("drift", case)


def _commands(steps):
    """A step is a distance, and its moves as `weight: next x`."""
    return [
        {
            "guard": [[f"x == {distance}"]],
            "updates": [
                {"weight": weight, "set": {"x": there}}
                for weight, there in (move.split(": ") for move in moves)
            ],
        }
        for distance, *moves in steps
    ]


def _ends(forger, commands, x):
    here = forger.point(x)
    return [int(at(u["set"]["x"], here)) for one in enabled(commands, here) for u in one["updates"]]


def program(claim, steps, *means, seconds=(), **keys):
    """On the distances, with its mean time from each, and perhaps the mean square."""
    cost = {"cost": rewards(keys.pop("cost"))} if "cost" in keys else {}
    forger, commands = _Forger(claim, "one site", **keys), _commands(steps)

    is_ranked = "at_target" in claim  # else the mean serves as a rank

    def piece(x):
        to = _verdict(forger.statement["to"], forger.point(x))
        leaf = {"rule": "step", "to": to, "avoid": [], "cost": [0]}
        leaf, rank = (leaf | {"descent": [0, 0]}, {"rank": ["x"]}) if is_ranked else (leaf, {})
        leaf |= {"commands": forger.verdicts(commands, x), "next": _ends(forger, commands, x)}
        values = {"chance": "1", "first": str(means[x])}
        values |= {"second": str(seconds[x])} if seconds else {}
        values = {"chance": "1", "final": "0"} if "at_target" in claim else values
        leaf = {"rule": "target", "to": to, "of": []} if forger.stop(x) else leaf
        return {"where": [f"x == {x}"], "values": values, "proof": leaf} | rank

    walk = forger.walk
    ends = {"name": "x", "from": "0", "to": walk["sites"], "start": walk["start"]}
    statement = {key: own for key, own in forger.statement.items() if key != "strings"} | cost
    statement["program"] = {"rates": False, "variables": [ends], "commands": commands}
    case = {"known": [], "ranked": is_ranked, "pieces": list(map(piece, range(len(means))))}
    case["start"] = {"rule": "start", "piece": int(walk["start"])}
    return {"version": 3, "statement": statement, "proof": {"rule": "first step", "cases": [case]}}


def of_chain(draft):
    statement, cases, _ = draft
    return {"version": 4, "statement": statement, "proof": {"rule": "each state", "cases": cases}}


def lumping_of(given, lies=(), **keys):
    """`given` is about a program on the distances, and `keys` are those of the walk."""
    stated = given["statement"]
    (ends,), commands = (stated["program"][key] for key in ("variables", "commands"))
    keys = {"sites": ends["to"], "start": ends["start"], "to": stated.get("to", [])} | keys
    forger = _Forger(
        "", "one site", lies, integers=stated["integers"], cases=stated["cases"], **keys
    )

    if "states" in stated:  # a walk that never stops
        del forger.statement["to"], forger.statement["avoid"]
        forger.statement |= {key: stated[key] for key in ("of", "steps") if key in stated}

    def neighbour(x, y):
        verdicts = forger.verdicts(forger.walk["fitness"], y)
        return {"fitness": verdicts, "kept": forger.fitness(y) >= forger.fitness(x)}

    def step(x):
        leaf = {"rule": "step", "commands": forger.verdicts(commands, x)}
        leaf["next"] = [end - x for end in _ends(forger, commands, x)]
        leaf["fitness"] = forger.verdicts(forger.walk["fitness"], x)
        leaf |= {"down": neighbour(x, x - 1), "up": neighbour(x, x + 1)}
        return forger.told(forger.stop(x) or leaf, "step", x)

    return forger.draft("lumping", {"proof": _tree("x", forger.sites, step)}, given=given)


def averaging(claim, *values, name="a", conditions=(), **keys):
    """Of a drift from each start."""
    sites = keys.get("sites", "2")
    bounds = [*conditions, f"0 <= {name}", f"{name} <= {sites}"]
    given = drift(claim, *values, start=name, integers=[name], conditions=bounds, **keys)
    walk = {key: own for key, own in keys.items() if key in _WALK}
    forger = _Forger(claim, "each site", conditions=conditions, start=None, **walk)
    return forger.draft("averaging", {}, given=given)

"""Random terms, steps and whole proofs, as text. Most are wrong, and nearly right."""

import copy
import re

from exacthm.checker.replay import SELF

# Few names, and among them those that renaming an index would choose.
NAMES = ("N", "N0", "j", "j0")
REAL = "x"
_OPS = ("==", "<=", ">=", "<", ">", "!=")
_TOKEN = re.compile(r"\b(?:N0?|j0?|x|\d+)\b|[<>=!]=|[<>]")
_FACTS = ("sum", "use", "use", "have", "squeeze", "split", "shift", "swap", "product")
ABSURD = {"rule": "absurd"}


class Generator:
    def __init__(self, random):
        self.random = random
        self.pick = random.choice
        self.narrow()

    def narrow(self):
        """Keep to a few names and rules for a while, so that they meet often (swarm testing)."""
        self.pool = self.pick((NAMES, NAMES[:2], NAMES[:2], NAMES[2:], NAMES[2:]))
        self.rules = self.pick((_FACTS, ["sum"], self.random.sample(_FACTS, 2)))
        self.plain = self.chance(0.5)

    def chance(self, probability):
        return self.random.random() < probability

    def small(self):
        return str(self.pick((0, 0, 1, 1, 1, 2, 2, 3, -1, -2)))

    def leaf(self, names):
        if self.chance(0.08):
            return self.pick(("1/2", self.pick(self.pool)))
        return self.pick(names) if names and self.chance(0.7) else f"({self.small()})"

    def linear(self, names):
        return self.leaf(names) if self.chance(0.6) else f"({self.leaf(names)} + {self.small()})"

    def span(self, names):
        low = self.small() if self.chance(0.8) else self.linear(names)
        if self.chance(0.1 if self.plain else 0.4):
            return low, self.linear(names)
        if self.plain and self.chance(0.6):
            return low, low
        return low, f"{low} + {self.pick((0, 0, 0, 1, 1, 2, -1, -1, -2))}"

    def sum(self, names, depth=0, body=None, head="Sum"):
        index = self.pick(names if names and self.chance(0.5) else self.pool)
        # The body may mention any name, in scope or not.
        inner = [*names, index, *self.pool, *self.random.sample(self.pool, 2)]
        inside = body(inner) if body else self.term(inner, depth)
        return "{}({}, ({}, {}, {}))".format(head, inside, index, *self.span(names))

    def term(self, names, depth=1):
        if depth <= 0 or self.chance(0.7 if self.plain else 0.1):
            return self.leaf(names)

        def part():
            return self.term(names, depth - 1)

        return self.pick(
            [
                lambda: f"({part()} {self.pick('+-')} {part()})",
                lambda: f"({part()} {self.pick('+-')} {part()})",
                lambda: f"({part()}*{part()})",
                lambda: f"({part()}/{part()})",
                lambda: f"(({part()})**({self.linear(names)}))",
                lambda: f"{self.pick(('factorial', 'invfact'))}({self.linear(names)})",
                lambda: f"binomial({self.linear(names)}, {self.linear(names)})",
                lambda: self.sum(names, depth - 1),
                lambda: self.sum(names, depth - 1),
                lambda: self.sum(names, depth - 1, head="Product"),
                lambda: f"harmonic({self.linear(names)}{self.pick(('', ', 2'))})",
            ]
        )()

    def relation(self, names, ops=_OPS):
        return f"{self.term(names)} {self.pick(ops)} {self.linear(names)}"

    def statement(self):
        """Variables and conditions that some values meet. The claim is chosen later."""
        names = self.random.sample((*self.pool[::2] * 2, REAL), self.pick((1, 1, 2)))
        names, conditions = list(dict.fromkeys(names)), []
        for name in names:
            low = int(self.small())
            high = low + (1 if name == REAL else 2)
            ranges = [f"{name} >= {low}", f"{name} > {low}", f"{low} < {name} < {high}"]
            conditions.append(self.pick([*ranges, *ranges, f"{name} <= {low}", f"{name} != {low}"]))
        return names, {"claim": ["0 == 1"], "for": conditions, "integers": list(NAMES)}

    def fact(self, names, lemmas, depth):
        rule = self.pick(self.rules)
        return {"rule": rule, **getattr(self, f"_{rule}")(names, lemmas, depth)}

    def _use(self, names, lemmas, depth):
        name = self.pick(sorted(lemmas))
        return {"name": name, "with": {v: self.linear(names) for v in lemmas[name]}}

    def _have(self, names, lemmas, depth):
        return {"claim": self.relation(names), "proof": self.proof(names, lemmas, depth - 1)}

    def _squeeze(self, names, lemmas, depth):
        return {"left": self.term(names), "right": self.linear(names)}

    def _split(self, names, lemmas, depth):
        return {"sum": self.sum(names, 1), "after": self.linear(names)}

    def _shift(self, names, lemmas, depth):
        return {"sum": self.sum(names, 1), "by": self.linear(names)}

    def _swap(self, names, lemmas, depth):
        return {"sum": self.sum(names, body=lambda inner: self.sum(inner, 1))}

    def _sum(self, names, lemmas, depth):
        index, (low, high) = self.pick(self.pool), self.span(names)
        inner = [*names, index, index]
        telescope = "0" if self.chance(0.5) else self.term(inner)
        later = re.sub(rf"\b{index}\b", f"({index} + 1)", telescope)
        body = (
            f"{later} - {telescope} + {self.pick('001')}" if self.chance(0.6) else self.term(inner)
        )
        return {
            "index": index,
            "from": low,
            "to": high,
            "parts": [["1" if self.chance(0.7) else self.term(inner), body]],
            "op": self.pick(("==", "==", ">=", ">=", "<=", ">")),
            "telescope": telescope,
            "proof": self.proof(inner, lemmas, depth - 1),
        }

    def _product(self, names, lemmas, depth):
        index, (low, high) = self.pick(self.pool), self.span(names)
        inner = [*names, index, index]
        factor = self.term(inner)
        return {
            "index": index,
            "from": low,
            "to": high,
            "factor": factor,
            "op": self.pick((*_OPS, "<=", "<=")),
            "bound": f"{factor} + {self.small()}",
            "proof": self.proof(inner, lemmas, depth - 1),
        }

    def proof(self, names, lemmas, depth):
        kinds = ["absurd", "direct"] + ["cases", "pin", "combine"] * (depth > 0)
        match self.pick(kinds):
            case "absurd":
                return dict(ABSURD)
            case "cases":
                then, otherwise = (self.proof(names, lemmas, depth - 1) for _ in range(2))
                return self.cases(names) | {"then": then, "else": otherwise}
            case "pin":
                return self.pin(names) | {"then": self.proof(names, lemmas, depth - 1)}
            case "combine":
                return {"rule": "combine", "facts": [self.fact(names, lemmas, depth)]}
        return {"rule": "combine", "facts": []}

    def cases(self, names):
        left = self.pick((self.leaf, self.term, self.sum, self.sum))(names)
        right = self.pick(
            (
                self.small(),
                self.small(),
                f"{self.small()}/2",
                f"{self.small()}/2",
                self.linear(names),
            )
        )
        split = f"{left} {self.pick(('<', '<='))} {right}"
        return {"rule": "cases", "if": split, "integers": self.chance(0.4)}

    def pin(self, names):
        return {"rule": "pin", "variable": self.pick(names), "value": self.linear(names)}

    def hypothesis(self, names):
        moved = {name: f"{name} + {self.pick((-1, -1, 0, 1, '-1/2'))}" for name in names}
        return {"rule": "use", "name": SELF, "with": moved}

    def witness(self, count, names, depth=2):
        """A term in the first `count` facts."""
        if depth <= 0 or self.chance(0.15):
            return f"fact({self.random.randrange(count)})" if self.chance(0.7) else self.leaf(names)
        a, b = (self.witness(count, names, depth - 1) for _ in range(2))
        shapes = ["({} + {})", "({}*{})", "(-{})", "(1/{})", "({}**2)", "({}**3)", "invfact({})"]
        return self.pick([*shapes, "({}**" + self.leaf(names) + ")"]).format(a, b)

    def limit(self):
        conditions = ["N >= 1", "1 <= j <= N", "N >= 1; N <= 4", "1 <= N <= j", "N >= 1; j*N <= 3"]
        error = f"{self.pick(('1', 'j', '2'))}/N**{self.pick('012')}"
        fixed = ["j"] * self.chance(0.5)
        statement = {
            "claim": [f"{error} + j == j"],
            "for": self.pick(conditions).split("; "),
            "integers": ["N", "j"],
            "limit": {"variable": "N", "order": self.pick((1, 2)), "fixed": fixed},
        }
        bound, start = self.pick(("2", "j", "2*N", "2*N**2")), self.pick(("1", "5", "j + 1"))
        then = self.pick((ABSURD, {"rule": "combine", "facts": []}))
        return statement, {"rule": "limit", "bound": bound, "from": start, "then": then}

    def wider_limit(self):
        """With any error term, or with a gap that vanishes or diverges."""
        statement, proof = self.limit()
        gap = self.pick(("1/N", "-1/N", "j/N", "j", "N", "-N", "N**2", "0/(j - 1)", "0*N"))
        statement["claim"] = [f"{gap} + j {self.pick(('==', '==', '<=', '>='))} j"]
        del statement["limit"]["order"]
        if self.chance(0.5):
            statement["limit"]["error"] = self.pick(("1", "N", "1/N", "-N", "j", "0", "1/(N - N)"))
            return statement, proof | {"bound": self.pick(("0", "1", "-1", "j", "N"))}
        statement["limit"]["gap"] = self.pick(("vanishes", "diverges"))
        name = self.pick(("e", "e", "e", "j"))
        start = self.pick((name, f"1/{name}", f"j/{name}", "N + 1", "1"))
        return statement, {"rule": "limit", "epsilon": name, "from": start, "then": proof["then"]}

    def altered(self, text):
        """With one name, number or comparison changed."""
        tokens = list(_TOKEN.finditer(text))
        if not tokens:
            return text
        token = self.pick(tokens)
        if token[0].isdigit():
            new = str(abs(int(token[0]) + self.pick((-1, 1))))
        else:
            new = self.pick(_OPS if token[0] in _OPS else (*NAMES, REAL))
        return text[: token.start()] + new + text[token.end() :]

    def mutant(self, tree, donor):
        """With one text altered, one item dropped, one flag turned, or one step taken from `donor`."""
        tree = copy.deepcopy(tree)
        holder, key = self.pick([p for p in _places(tree) if p[1] not in ("rule", "name")])
        old = holder[key]
        if isinstance(old, str):
            holder[key] = self.altered(old)
        elif isinstance(old, bool):
            holder[key] = not old
        elif isinstance(old, list) and old:
            del old[self.random.randrange(len(old))]
        elif isinstance(old, dict) and "rule" in old:
            steps = [h[k] for h, k in _places(donor) if isinstance(h[k], dict) and "rule" in h[k]]
            holder[key] = copy.deepcopy(self.pick(steps))
        return tree


def _places(tree):
    keys = tree if isinstance(tree, dict) else range(len(tree)) if isinstance(tree, list) else ()
    for key in keys:
        yield tree, key
        yield from _places(tree[key])

"""What is shown reads back as what was checked, in text and in LaTeX."""

import math
import random
import re
from fractions import Fraction

import pytest

from exacthm import InputError, hit, prove
from exacthm.checker.terms import BUILT_IN, Statement
from exacthm.formats.statements import Typesetter, quantified_text
from exacthm.numbers.syntax import COMPARISONS, Node, parse
from exacthm.prover.writing.formulas import as_written
from tests.formulas.chains import QUANTITIES

# Words of the shown text, functions, quantities, and names that look like each other or like numbers.
AWKWARD = "for with and or to fixed where given O Sum harmonic e5 e E oo l x_1 x1 v ν a α ο reals"
NAMES = [*AWKWARD.split(), *QUANTITIES, "up", "down", "N"]
NUMBERS = ["0", "1", "1", "2", "3", "10", "1.", ".5", "2e1", "007"]


def term(chance, names, depth=3):
    """Every part is in brackets, so the text's own precedence plays no part."""
    if depth == 0 or chance.random() < 0.15:
        return chance.choice(chance.choice([names, NUMBERS]))
    a, b, c = (f"({term(chance, names, depth - 1)})" for _ in range(3))
    index, small = chance.choice(names), chance.choice([*names, "2", "-1", "(1 + 1)"])
    shapes = [f"{a} + {b}", f"{a} - {b}", f"{a} - {b} - {c}", f"{a}*{b}", f"{a}/{b}", f"-{a}"]
    shapes += [f"{a}/{b}*{c}", f"{a}/{b}/{c}", f"-{a}*-{a}", f"1*{a}", f"{a}**{small}"]
    shapes += [f"{head}({a}, ({index}, 1, {small}))" for head in ("Sum", "Product")]
    shapes += [f"{head}({small})" for head in ("factorial", "invfact", "harmonic")]
    return chance.choice([*shapes, f"binomial({a}, 2)", f"harmonic({small}, 2)"])


def comparisons(chance, names, count):
    """Neighbours often share a side, which the text may then show once."""
    sides = [term(chance, names, chance.randrange(4)) for _ in range(3)]
    pairs = (chance.choices(sides, k=2) for _ in range(count))
    return [f"{left} {chance.choice(COMPARISONS)} {right}" for left, right in pairs]


def regrouped(node):
    """The same for two terms that differ just in how a run of + or * is grouped from the left, and
    in whether a minus sign is on a product or on its first factor."""
    kind, args = node.kind, tuple(map(regrouped, node.args))
    if kind == "neg" and args[0].kind == "mul":
        first, *rest = args[0].args
        return Node("mul", args=(Node("neg", args=(first,)), *rest))
    if kind in ("add", "mul") and args[0].kind == kind:
        args = (*args[0].args, *args[1:])
    return node._replace(args=args)


def meaning(statement):
    relations = (statement.claims, statement.conditions)
    return (
        [[(regrouped(a), op, regrouped(b)) for a, op, b in part] for part in relations],
        statement.integers,
        statement.limit,
    )


def split(text, word):
    """At a word or a comma that follows a whole term, where no name can stand."""
    parts, start = [], 0
    for found in re.finditer(rf"(?<=[\w.)]){re.escape(word)}", text):
        before = text[start : found.start()]
        if found.start() > start and before.count("(") == before.count(")"):
            parts.append(before)
            start = found.end()
    return [*parts, text[start:]]


def take(text, word):
    first, *rest = split(text, word)
    return first, word.join(rest)


def kinds_off(text):
    found = re.fullmatch(r"(.*?)(?: \(((?:integers|reals): [^()]*)\))?", text)
    groups = (group.split(": ") for group in (found[2] or "").split("; ") if group)
    kinds = {kind: names.split(", ") for kind, names in groups}
    return re.sub(r", where \w+ (is|in) [a-z ]* variable", "", found[1]), kinds


def case_of(text):
    claims, conditions = take(text, " for ")
    return {"claim": split(claims, ", "), "for": split(conditions, ", ") if conditions else []}


def statement_of(shown):
    text, kinds = kinds_off(shown)
    fixed = re.search(r", with (\w+(?: and \w+)*) fixed$", text)
    data = case_of(text[: fixed.start()] if fixed else text)
    errors = [re.fullmatch(r"(.*) \+ O\(1/(\w+)(?:\*\*(\d+))?\)", c) for c in data["claim"]]
    if errors[0]:
        ((size, order),) = {error.groups()[1:] for error in errors}
        data["claim"] = [error[1] for error in errors]
        held = fixed[1].split(" ")[::2] if fixed else []
        data["limit"] = {"variable": size, "order": int(order or 1), "fixed": held}
    statement = Statement.read(data | {"integers": kinds.get("integers", [])}, {})
    assert sorted(kinds.get("integers", []) + kinds.get("reals", [])) == statement.variables()
    return statement


def test_a_statement_reads_back():
    chance, limits, series = random.Random(0), 0, 0
    for _ in range(400):
        names = chance.sample(NAMES, 3)
        data = {key: comparisons(chance, names, chance.randint(1, 3)) for key in ("claim", "for")}
        data["integers"] = chance.sample([*names, "unused"], 2)
        used = Statement.read(data, {}).variables()
        if used and "oo" not in names and chance.random() < 0.3:
            size, *others = chance.sample(used, len(used))
            data["limit"] = {"variable": size, "order": chance.choice([1, 2, 11]), "fixed": others}
        elif "oo" not in names and chance.random() < 0.2:
            data["claim"].append(f"2*Sum({term(chance, names)}, ({names[0]}, 0, oo)) == 1")
        statement = Statement.read(data, {})
        shown = quantified_text(statement)
        assert meaning(statement_of(shown)) == meaning(statement), shown
        limits, series = limits + bool(statement.limit), series + statement.has_series()
    assert min(limits, series) > 30


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("Sum(o, (ο, 1, N)) == N*o", "looks just like o"),
        ("Sum(1, (j, 1, οo)) == οo", "looks just like oo"),
        ("Sum(Sum(1, (j, 1, oo))*0**oo, (oo, 0, oo)) == 0", "oo may only end a Sum"),
    ],
)
def test_names_that_a_reader_cannot_tell_apart_are_refused(claim, cause):
    with pytest.raises(InputError, match=cause):
        prove(claim, "N >= 0")


def test_an_index_named_oo_is_pointed_out():
    data = {"claim": ["Sum(Sum(1/2**j, (j, 0, oo)), (oo, 1, 1)) == 3/2"], "for": [], "integers": []}
    assert quantified_text(Statement.read(data, {})).endswith(", where oo is a variable")


def test_a_theorem_about_a_chain_does_not_reuse_its_symbols():
    latex = hit("birth-death", N="T", up="1/2", down="1/2", start="m", to=[0, "T"]).render("latex")
    assert r"Let $\tau$ be the first time at which $i = 0$ or $i = T$" in latex
    assert not re.search(r"\[T|@", latex)


def test_a_factor_that_occurs_twice_is_set_twice():
    factor = parse("-x", {})
    assert Typesetter().term(Node("mul", args=(factor, factor))) == r"-x\,(-x)"


class Latex:
    """Reads a formula as a mathematician does. A sum runs on to the next + or −."""

    def __init__(self, latex):
        latex = re.sub(r"\\big[lr]|\\,|\\cdot", " ", latex)
        self.tokens = [*re.findall(r"\\mathit\{[^}]*\}|\\[a-z]+|[\d.]+|\S", latex), "="]

    def take(self, *tokens):
        return self.tokens.pop(0) if self.tokens[0] in tokens else ""

    def sum(self):
        text = self.take("-") + self.product()
        while sign := self.take("+", "-"):
            text += sign + self.product()
        return f"({text})"

    def product(self):
        factors = [self.factor()]
        while self.tokens[0] not in "+-=)}":
            factors.append(self.factor())
        return f"({'*'.join(factors)})"

    def group(self, opening="{"):
        assert self.take(opening)
        text = self.sum()
        assert self.take("}" if opening == "{" else ")")
        return text

    def factor(self):
        text = self.atom()
        if self.take("!"):
            text = f"factorial({text})"
            assert self.tokens[0] != "!"  # n!! is another function
        if self.take("^"):
            text = f"({text}**{self.group()})"
            assert self.tokens[0] not in "^!"
        return text

    def atom(self):
        if self.tokens[0] in "({":
            return self.group(self.tokens[0])
        token = self.tokens.pop(0)
        if token in (r"\frac", r"\binom"):
            shape = "({}/{})" if token == r"\frac" else "binomial({}, {})"
            return shape.format(self.group(), self.group())
        if token in (r"\sum", r"\prod"):
            assert self.take("_") and self.take("{")
            index, low = self.atom(), self.take("=") and self.sum()
            assert self.take("}") and self.take("^")
            high, head = self.group(), "Sum" if token == r"\sum" else "Product"
            return f"{head}({self.product()}, ({index}, {low}, {high}))"
        if token == "H" and self.take("_"):
            last = self.group()
            has_order = self.tokens[:3] == ["^", "{", "("] and self.take("^")
            return f"harmonic({last}, {self.group() if has_order else 1})"
        return re.sub(r"\\mathit|[{}\\]", "", token)


def value(node, point):
    kind, text, args = node
    if kind in ("name", "number"):
        return point[text] if kind == "name" else Fraction(text)
    if text in ("Sum", "Product"):
        index, low, high = args[1].args
        span = range(int(value(low, point)), int(value(high, point)) + 1)
        each = [value(args[0], point | {index.text: Fraction(i)}) for i in span]
        return Fraction(sum(each) if text == "Sum" else math.prod(each))
    parts = [value(argument, point) for argument in args]
    return {
        "add": lambda *parts: sum(parts),
        "mul": lambda *parts: math.prod(parts),
        "neg": lambda a: -a,
        "inv": lambda a: 1 / a,
        "pow": lambda a, b: a**b,
        "binomial": lambda a, _: a * (a - 1) / 2,
        "factorial": lambda a: Fraction(math.factorial(int(a))),
        "invfact": lambda a: Fraction(1, math.factorial(int(a))),
        "harmonic": lambda a, m=1: sum((Fraction(i + 1) ** -m for i in range(int(a))), Fraction()),
    }[text or kind](*parts)


@pytest.mark.parametrize("typeset", [Typesetter().claims, lambda stated: as_written(stated)[0]])
def test_latex_reads_back(typeset):
    chance, compared = random.Random(0), 0
    point = {
        "a": Fraction(2),
        "b": Fraction(3),
        "ab": Fraction(4),
        "H": Fraction(3),
        "x_1": Fraction(2),
    }
    for _ in range(600):
        text = term(chance, list(point))
        (latex,) = typeset(
            Statement.read({"claim": [f"{text} == 0"], "for": [], "integers": []}, {})
        )
        try:
            expected = value(parse(text, BUILT_IN), point)
        except (ZeroDivisionError, ValueError):
            continue
        assert value(parse(Latex(latex).sum(), BUILT_IN), point) == expected, (text, latex)
        compared += 1
    assert compared > 300

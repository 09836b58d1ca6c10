"""Coq reads a printed statement as the tree that it was printed from."""

import random
from fractions import Fraction
from functools import reduce

import pytest

from exacthm.checker.terms import Statement
from exacthm.checker.trusted import ARITIES
from exacthm.coq.statements import definition

pytestmark = pytest.mark.xdist_group("coq")
NUMBERS = ["0", "1", "2", "007", "3.", "2.0", "0.5", ".25", "1e3", "15E-1", "1e-2", str(10**25)]
NAMES = ["N", "x", "i", "α", "Neg", "Sum", "forall", "H", "x_1"]
SHAPES = [
    *("@ + @", "@ - @", "@*@", "@/@", "@**@", "@^@", "-@", "+@", "(@)", "(-@)", "(@ - @)", "(@/@)"),
    *("Sum(@, (i, @, @))", "binomial(@, @)", "factorial(@)", "invfact(@)", "exp(@)", "H(@, @, @)"),
]
SIGNS = {
    "==": "Equal",
    "!=": "Unequal",
    "<": "Less",
    "<=": "AtMost",
    ">": "Greater",
    ">=": "AtLeast",
}
HEADS = {
    "add": "Add",
    "mul": "Mul",
    "neg": "Neg",
    "inv": "Inv",
    "pow": "Pow",
    "binomial": "Binomial",
    "factorial": "Factorial",
    "invfact": "InvFact",
}
AWKWARD = [
    "-1 < -(-1) <= -0 != -2**2",
    "(-2)**2 == 2**-2 == -2**-x**2",
    "x/0.5 == 0.5**x == x**0.5 == -0.5 == x*0.5*x",
    "x - (N - 1) == x - -1 == x/(N/2) == x/-N/2 == -x*N == -(x*N)",
    "(x**N)**2 > x**N**2 >= -factorial(N)**2",
]
HEADER = """From Coq Require Import BinNums String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Certificates.Language Certificates.Quantities.
Local Open Scope string_scope.
"""


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(rng.choice([NUMBERS, NAMES]))
    first, *rest = rng.choice(SHAPES).split("@")
    return first + "".join(random_term(rng, depth - 1) + part for part in rest)


def random_chain(rng):
    links = (f" {rng.choice(list(SIGNS))} {random_term(rng, 3)}" for _ in range(rng.randint(1, 2)))
    return random_term(rng, 3) + "".join(links)


def listed(items):
    return "".join(f"(cons {item} " for item in items) + "nil" + ")" * len(items)


def numeral(n):
    positive = reduce(lambda high, bit: f"(x{'OI'[int(bit)]} {high})", f"{n:b}"[1:], "xH")
    return f"(Num (Zpos {positive}))" if n else "(Num Z0)"


def explicit(node):
    """With constructors alone: no notation, numeral or coercion."""
    kind, text, args = node
    if kind == "number":
        top, bottom = Fraction(text).as_integer_ratio()
        return numeral(top) if bottom == 1 else f"(Mul {numeral(top)} (Inv {numeral(bottom)}))"
    if kind == "name":
        return f'(Var "{text}")'
    if text == "Sum":
        index, first, last = args[1].args
        return f'(Sum {explicit(args[0])} "{index.text}" {explicit(first)} {explicit(last)})'
    parts, head = [explicit(argument) for argument in args], HEADS.get(text or kind)
    if kind in ("add", "mul"):
        return reduce(lambda left, right: f"({head} {left} {right})", parts)
    return f"({head} {' '.join(parts)})" if head else f'(Call "{text}" {listed(parts)})'


def comparison(name, claims, conditions=(), limit=None):
    """A text that compiles if the two forms are the same value."""
    data = {"claim": claims, "for": list(conditions), "integers": ["N"], "limit": limit}
    statement = Statement.read(data, ARITIES)
    fields = [
        listed([f"(Relation {explicit(a)} {SIGNS[op]} {explicit(b)})" for a, op, b in relations])
        for relations in (statement.claims, statement.conditions)
    ]
    fields.append(listed([f'"{variable}"' for variable in statement.integers]))
    fields.append('(Some (Limit "N" (Order (S (S O))) (cons "x" nil)))' if limit else "None")
    same = f"Goal {name} = Statement {' '.join(fields)}. Proof. reflexivity. Qed."
    return f"{definition(name, statement)}\n{same}\n"


def test_coq_reads_what_was_printed(coq):
    rng = random.Random(0)
    texts = [
        comparison("awkward", AWKWARD),
        comparison(
            "limited", ["x/N == 0"], ["0 < x < N"], {"variable": "N", "order": 2, "fixed": ["x"]}
        ),
        *(comparison(f"random{i}", [random_chain(rng)], [random_chain(rng)]) for i in range(80)),
    ]
    outcome = coq(HEADER + "".join(texts))
    assert outcome.ok, outcome.output


def test_a_lost_bracket_is_noticed(coq):
    text = comparison("bracketed", ["x - (N - 1) == 0"])
    outcome = coq(HEADER + text.replace('("N" - 1)', '"N" - 1'))
    assert not outcome.ok
    assert "Unable to unify" in outcome.output

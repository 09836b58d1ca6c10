"""A theorem about a program reads well, and each equation in it holds for the chain itself."""

import copy
import json
import re
from contextlib import suppress
from fractions import Fraction
from functools import cache

import pytest
import sympy

from exacthm import hit, reach
from exacthm.checker.programs import ProgramStatement, comparison, term
from exacthm.checker.terms import Summation
from exacthm.formulas.programs.walk import expression
from exacthm.formulas.theorems import program_latex
from exacthm.formulas.theorems.conditions import Space
from exacthm.formulas.theorems.identities import classical, neighbours
from exacthm.formulas.theorems.notation import Notation
from tests.formulas.chains import FAIR, MORAN
from tests.formulas.solved_programs import SOLVED, certificate_of, certified
from tests.helpers import compile_tex, needs_tex
from tests.prover.latex_reader import Reader

SQUARES = {"N": "N", "up": "(N-i)**2/N**2", "down": "i**2/N**2", "start": 1, "to": 0}
BIRTH_DEATH = {
    "squares": (hit, SQUARES, [{"N": 4}]),
    "moran": (reach, {**MORAN, "start": 1, "to": "N"}, [{"N": 4, "r": 3}, {"N": 4, "r": 1}]),
    "from T": (hit, {**FAIR, "start": "T", "to": [0, "N"]}, [{"N": 5, "T": 2}]),
    "epidemic": (
        hit,
        {"N": "N", "up": "p*i*(N - i)/N**2", "down": "q*i/N", "start": 1, "to": 0},
        [{"N": 4, "p": "1/3", "q": "1/2"}],
    ),
}


@cache
def latex(name):
    return program_latex(certificate_of(name))


def said(name):
    return " ".join(latex(name).split())


@pytest.fixture(scope="module")
def birth_death(tmp_path_factory):
    @cache
    def certificate(name):
        ask, question, _ = BIRTH_DEATH[name]
        path = tmp_path_factory.mktemp("theorems") / "c.json"
        ask("birth-death", certificate=path, **question)
        return json.loads(path.read_text())

    return certificate


class NeverVisited(Exception):
    pass


class Chain:
    """The program at one point, solved as a linear system."""

    def __init__(self, program, constants):
        self.program, self.constants = program, constants
        self.start = tuple(self.value(one.start, ()) for one in program.variables)
        self.rows, waiting = {}, [self.start]
        while waiting:
            if (state := waiting.pop()) not in self.rows:
                self.rows[state] = list(self._moves(state))
                waiting += [after for _, after in self.rows[state]]
        ends = {x: self.meets(program.target, x) for x in self.rows}
        cost = {x: self.earned(program.cost, x) for x in self.rows}
        self.chance = self._solved({}, {x: int(end) for x, end in ends.items()})
        self.final = self._solved({}, {x: self.earned(program.of, x) for x in ends if ends[x]})
        self.first = self._solved({x: cost[x] * self.chance[x] for x in cost}, {})
        lost = {x: 0 if program.has_rates else cost[x] ** 2 * self.chance[x] for x in cost}
        self.second = self._solved({x: 2 * cost[x] * self.first[x] - lost[x] for x in cost}, {})

    def point(self, state):
        return self.constants | dict(zip(self.program.state_names, state, strict=False))

    def value(self, node, state):
        values = {sympy.Symbol(x): sympy.Rational(v) for x, v in self.point(state).items()}
        return expression(node).xreplace(values)

    def meets(self, condition, state):
        def holds(left, op, right):
            return sympy.Rel(self.value(left, state), self.value(right, state), op)

        return any(all(holds(*one) for one in parts) for parts in condition)

    def earned(self, rewards, state):
        return sum(self.value(x.value, state) for x in rewards if self.meets(x.guard, state))

    def _moves(self, state):
        program = self.program
        if self.meets((*program.target, *program.avoided), state):
            return
        enabled = [one for one in program.commands if self.meets(one.guard, state)]
        for weight, values, _ in (update for one in enabled for update in one.updates):
            after = tuple(self.value(values.get(x, term(x)), state) for x in program.state_names)
            if after != state and (rate := self.value(weight, state)):
                yield rate / (1 if program.has_rates else len(enabled)), after

    def _solved(self, sources, ends):
        unknowns = {state: sympy.Dummy() for state in self.rows}
        equations = [
            sum(rate * (x - unknowns[after]) for rate, after in moves) - sources.get(state, 0)
            if (moves := self.rows[state])
            else x - ends.get(state, 0)
            for state, x in unknowns.items()
        ]
        (values,) = sympy.linsolve(equations, list(unknowns.values()))
        return dict(zip(unknowns, values, strict=True))


def readable(text):
    """In the reader's smaller language."""
    text = re.sub(r"\{\(([^(){}/]+)/([^(){}/]+)\)\}", r"(\\frac{\1}{\2})", text)
    text = text.replace(r"\mathcal{H}", "H").replace(r"s_{\mathit{ab}}", r"\mathit{s\_ab}")
    return text.replace(r"\end{aligned}", "").strip().rstrip(",.")


def reader_of(chain, proof):
    heads, meanings = re.search(r"Let (\$.*\$) be (\$.*\$) for the chain started", proof).groups()
    places = ", ".join(f"#{k}" for k in range(len(chain.start)))
    notation = []
    for head, meaning in zip(heads.split("$")[1::2], meanings.split("$")[1::2], strict=True):
        marks = {"Pr": chain.chance, "^2": chain.second, "[Y": chain.final, "": chain.first}
        values = next(own for mark, own in marks.items() if mark in meaning)

        def function(*state, values=values):
            if state not in values:
                raise NeverVisited
            return Fraction(values[state])

        def rise(state, function=function):
            return function(state) - function(state - 1)

        notation += [(f"{head[0]}({places})", function), (r"\Delta(#0)", rise)]
        notation.append((rf"\Delta_{{{head[0]}}}(#0)", rise))
    return Reader(notation)


def checked(chain, reader, text):
    """How many equations it has. Each must hold at all the states that it is said to."""

    def holds(formula, state):
        names = {x: rf"\mathit{{{x}}}".replace("_", r"\_") for x in chain.point(state) if x[1:]}
        names |= {x: rf"\{x}" for x in ("lambda", "mu")}
        point = {names.get(x, x): Fraction(v) for x, v in chain.point(state).items()}
        return reader.chain(readable(formula))[0](point)

    def meets(words, state):
        parts = re.split(r",? or (?=\$)", words)
        return any(all(holds(x, state) for x in part.split("$")[1::2]) for part in parts)

    count, going = 0, [state for state, moves in chain.rows.items() if moves]
    for sentence in re.split(r"(?=For \$|The equation|Take|Next take|The boundary|Finally)", text):
        where, is_equation, rest = sentence.partition("he equation")
        if not is_equation and not sentence.startswith(("Take", "Next take")):
            continue
        states = [x for x in going if not is_equation or meets(where, x)]
        body = re.split("holds", rest if is_equation else sentence)[0]
        for shown, inline in re.findall(r"\\\[(.*?)\\\]|\$(.*?)\$", body):
            formula, _, condition = (shown or inline).partition(r"\quad \text{if ")
            if " = " not in formula.replace("{}=", " ="):
                continue
            verdicts = []
            for state in (x for x in states if meets(condition, x)):
                with suppress(NeverVisited):
                    verdicts.append(holds(formula, state))
            assert verdicts and all(verdicts), formula
            count += 1
    return count


def assert_true(certificate, points):
    program = ProgramStatement.read(certificate["statement"])
    proof = program_latex(certificate).rpartition(r"\begin{proof}")[2]
    for paragraph, point in zip(proof.split("\n\n")[1:], points, strict=False):
        chain = Chain(program, point)
        assert checked(chain, reader_of(chain, proof), paragraph.replace("\n", " ")) >= 2


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize("name", SOLVED)
def test_its_equations_hold_for_the_chain(name):
    assert_true(certificate_of(name), [case.point for case in SOLVED[name].cases])


@pytest.mark.slow
def test_a_false_equation_would_be_noticed():
    forged = copy.deepcopy(certificate_of("ruin"))
    forged["proof"]["cases"][0]["pieces"][0]["values"]["first"] = "x*(N**2 - x**2)/4"
    with pytest.raises(AssertionError, match="frac"):
        assert_true(forged, [{"N": 5, "a": 2}])


@pytest.mark.slow
@pytest.mark.parametrize("name", BIRTH_DEATH)
def test_the_equations_of_a_birth_death_chain_hold(birth_death, name):
    assert_true(birth_death(name), BIRTH_DEATH[name][2])


@pytest.mark.slow
def test_a_birth_death_chain_reads_as_one(birth_death):
    squares, moran, start, epidemic = (
        " ".join(program_latex(birth_death(name)).split()) for name in BIRTH_DEATH
    )
    assert "Vandermonde's identity" in squares and "neighbouring binomial" in squares
    assert squares.count("with probability") == 2 and "and otherwise stays." in squares
    assert "with $N \\geq 2$ and $r > 0$" in moran and "If $r = 1$, then" in moran
    assert moran.count("almost surely") == 1 and "Lemma" not in moran
    assert r"\mathrm{E}[\tau] = T\,(N - T)" in start
    assert "Suppose that these probabilities sum to at most $1$" in epidemic


@pytest.mark.sweep(every=20)
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ruin", r"Let $N$ and $a$ be integers with $1 \leq a \leq N - 1$."),
        ("ruin", r"from $x$ to $x + 1$ or $x - 1$, each with probability $\frac{1}{2}$. Each step"),
        ("winning", "or if $x = 0$ at an earlier time"),
        ("heads", "If $p = 1$, then"),
        ("heads", r"raises $\mathit{run}$"),
        ("players", r"$(x, y - 1, z + 1)$, each with probability $\frac{1}{6}$"),
        ("players", "holds since $x + y + z = a + b + c$"),
        ("pills", r"by $H_{\mathit{large}} = H_{\mathit{large} - 1} + \frac{1}{\mathit{large}}$"),
        ("probes", r"Once $\mathit{phase} = 2$, the target is never reached"),
        ("probes", "Where none of these rules applies, it stays."),
        ("lollipop", r"to $0$ with probability $\frac{1}{m - 1}$, and otherwise stays."),
        ("queue", "A move that would leave the range is not made."),
        ("deaths", r"\mathrm{E}[\tau] = \frac{\mathcal{H}_{T}}{\lambda\,H + s_{\mathit{ab}}}"),
        ("geometric", "by the geometric sum"),
        ("binomial", "by the binomial theorem"),
        ("vandermonde", "by Vandermonde's identity"),
        ("telescope", "by telescoping"),
    ],
)
def test_it_says(name, words):
    assert words in said(name)


@pytest.mark.slow
def test_rules_that_overlap_in_part_stay_apart():
    module = "x : [0..N] init N; [] x>0 -> (x'=x-1); [] x>1 -> (x'=x-1); [] x=0 -> (x'=N);"
    (case,) = SOLVED["telescope"].cases
    part = case.parts[0]._replace(values={"chance": "1", "first": "x"})
    case = case._replace(claims="mean == N", parts=[part])
    text = program_latex(
        certified(SOLVED["telescope"]._replace(module=module, cases=[case], question=()))
    )
    assert "From any state it moves to $x - 1$.\nIf $x \\geq 2$, it moves to $x - 1$.\n" in text
    assert "each is equally likely" in text and "to $N$" not in text


@pytest.mark.slow
def test_a_known_identity_with_no_name_is_a_lemma_with_its_proof():
    (case,) = SOLVED["telescope"].cases
    known = (("Sum(1/(j*(j + 1)), (j, 1, N)) == N/(N + 1)", ()),)
    text = program_latex(
        certified(SOLVED["telescope"]._replace(cases=[case._replace(known=known)]))
    )
    lemma, _, theorem = text.partition(r"\begin{theorem}\sloppy")
    assert r"\begin{lemma}" in lemma and "telescop" in lemma and r"By Lemma~\ref" in theorem


@pytest.mark.parametrize(
    ("conditions", "shown"),
    [
        ("a >= 1, N > a, N >= 0", r"$1 \leq a \leq N - 1$"),
        ("N >= 1, N != 1", r"$N \geq 2$"),
        ("r > 0, r == 1", "$r = 1$"),
        ("r > 2, r == 1", "$r > 2$ $r = 1$"),
        ("0 <= r, r != 0, r <= 1, r < 2", r"$0 < r \leq 1$"),
        ("r >= 0, r != 1", r"$r \geq 0$ $r \neq 1$"),
    ],
)
def test_conditions_are_merged(conditions, shown):
    space = Space(ProgramStatement.read(certificate_of("ruin")["statement"]))
    assert " ".join(space.conditions(map(comparison, conditions.split(", ")))) == shown


@pytest.mark.slow
@pytest.mark.parametrize(
    ("total", "name"),
    [
        ("Sum(binomial(a, j)*binomial(b, n - j), (j, 0, n))", "Vandermonde's identity"),
        ("Sum(binomial(n, j)**2*2**j, (j, 0, n))", None),
        ("Sum(binomial(n, j)*(-1)**j, (j, 0, m))", None),
        ("Sum(j*binomial(n, j), (j, 1, n))", "the binomial theorem"),
        ("Sum(binomial(j, m), (j, m, n))", "the hockey-stick identity"),
        ("Sum(j, (j, 1, n))", None),
    ],
)
def test_a_classical_sum_is_known_by_its_shape(total, name):
    found = classical(Summation.of(term(total)))
    assert (found and found.name) == name


def test_pascals_rule_is_named_only_where_it_is_enough():
    whole, left, right = "binomial(n, k)", "binomial(n - 1, k - 1)", "binomial(n - 1, k)"
    (rule,) = neighbours(term(whole), term(f"{left} + {right}"))
    (ratios,) = neighbours(term(f"(n - 2*k)*{whole}"), term(f"n*({right} - {left})"))
    assert rule.startswith("Pascal's rule") and ratios.startswith("the ratios")


@pytest.mark.slow
def test_a_solution_in_many_pieces_is_left_to_the_certificate(monkeypatch):
    monkeypatch.setattr("exacthm.formulas.theorems.proof._MOST_PIECES", 3)
    text = program_latex(certificate_of("probes"))
    assert "has 4 pieces, too many to print" in text and "Take" not in text


def test_two_names_never_look_alike():
    text = r"\mathit{lambda} \lambda \mathit{x1} \mathit{x\_1} \mathit{mu} \mathit{y2}"
    notation = Notation(["lambda", "λ", "x1", "x_1", "mu", "y2", "rho"])
    assert notation.finished(text) == text.replace(r"\mathit{mu} \mathit{y2}", r"\mu y_{2}")
    assert notation.letter("rank", "ρφ") == "φ" and notation.letter("other", "yz") == "z"


@pytest.mark.slow
@needs_tex
def test_they_compile_and_fit(birth_death, tmp_path):
    body = [*map(latex, SOLVED), *(program_latex(birth_death(name)) for name in BIRTH_DEATH)]
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text("\n\n".join([preamble, *body, r"\end{document}"]))
    compile_tex(tmp_path, "all.tex")

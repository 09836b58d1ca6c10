"""Each equation in a theorem about a whole chain, and in its proof, holds for the chain itself."""

import json
import re
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb

import pytest
import sympy

from exacthm import InputError, expect, spectrum, stationary
from exacthm.checker.chains.statement import ChainStatement
from exacthm.formulas.theorems import program_latex
from tests.formulas.chains import FAIR
from tests.formulas.test_theorems import Chain, NeverVisited, readable
from tests.helpers import compile_tex, needs_tex
from tests.prover.latex_reader import Reader, Undefined

URNS = {"N": "N", "up": "(N-i)/N", "down": "i/N"}
STAGES = """dtmc const int N; module m x : [0..N] init N; y : [0..N] init 0;
[] true -> x/N : (x'=x-1)&(y'=y+1) + y/N : (y'=y-1) + 1-(x+y)/N : true; endmodule"""
SWITCH = """dtmc const double p; const double q; module m b : [0..1];
[] b=0 -> p : (b'=1) + 1-p : true; [] b=1 -> q : (b'=0) + 1-q : true; endmodule"""
NAMES = """dtmc const int P; const double lambda; const double g; module m in_use : [0..P];
[] true -> lambda*(P-in_use)/(2*P) : (in_use'=in_use+1) + g*in_use/(2*P) : (in_use'=in_use-1)
+ 1-lambda*(P-in_use)/(2*P)-g*in_use/(2*P) : true; endmodule"""
REPAIR = """ctmc const int N; const double lambda; const double mu; module m x : [1..N];
[] x<N -> lambda*(N-x) : (x'=x+1); [] x>1 -> mu*(x-1) : (x'=x-1); endmodule"""
RING = """dtmc const int N; const double p; module m x : [0..N];
[] true -> p : (x' = x<N ? x+1 : 0) + 1-p : true; endmodule"""
QUEUE = """ctmc const int N; const double r; module m x : [0..N];
[] x<N -> r : (x'=x+1); [] x>0 -> 1 : (x'=x-1); endmodule"""
LOSS = QUEUE.replace("-> 1", "-> x")
SHARED = """ctmc const int N; const double a; const double b; module m x : [0..N]; y : [0..N];
[] x+y<N -> a : (x'=x+1) + b : (y'=y+1); [] x>0 -> x : (x'=x-1); [] y>0 -> y : (y'=y-1); endmodule"""
SQUARES = {"N": "N", "up": "(N-i)**2/N**2", "down": "i**2/N**2"}
MUTATION = {"N": "N", "p": "(i*(1-u) + (N-i)*v)/N"}
FROM_A = {"start": "a", "steps": "t"}
# The question, and a point for each case of its theorem.
ASKED = {
    "urns": (expect, "birth-death", {**URNS, **FROM_A, "of": "i**2"}, [{"N": 5, "a": 1, "t": 3}]),
    "drift": (
        expect,
        "wright-fisher",
        {"N": "N", "p": "i/N", "of": "i**2", **FROM_A},
        [{"N": 3, "a": 1, "t": 2}],
    ),
    "fading": (
        expect,
        "wright-fisher",
        {"N": "N", "p": "p", "of": "i", **FROM_A},
        [{"N": 3, "a": 1, "t": 2, "p": "1/4"}],
    ),
    "drawn start": (
        expect,
        "basic",
        {"N": "N", "select": "onemax", "start": "uniform", "of": "D**2", "steps": "2*t"},
        [{"N": 3, "t": 1}],
    ),
    "stages": (expect, STAGES, {"of": "y", "steps": "t"}, [{"N": 3, "t": 2}]),
    "switch": (expect, SWITCH, {"of": "b", "steps": "t"}, [{"p": "1/3", "q": "1/5", "t": 2}]),
    "names": (
        expect,
        NAMES,
        {"of": "in_use", "steps": "Y"},
        [{"P": 3, "lambda": "1/3", "g": "1/2", "Y": 2}],
    ),
    "binomial law": (expect, "birth-death", {**URNS, "of": "i**2"}, [{"N": 4}]),
    "squares": (stationary, "birth-death", SQUARES, [{"N": 3}]),
    "absorbed": (stationary, "birth-death", {**URNS, "up": 0}, [{"N": 3}]),
    "queue": (expect, QUEUE, {"of": "x"}, [{"N": 3, "r": 2}, {"N": 3, "r": 1}]),
    "loss": (expect, LOSS, {"of": "x"}, [{"N": 3, "r": 2}]),
    "shared": (stationary, SHARED, {}, [{"N": 2, "a": 2, "b": 3}]),
    "ring": (stationary, RING, {}, [{"N": 3, "p": "1/3"}]),
    "polynomials": (spectrum, "birth-death", {**SQUARES, "second": True}, [{"N": 4}]),
    "from 1": (spectrum, REPAIR, {"second": True}, [{"N": 4, "lambda": 2, "mu": 3}]),
    "linear draws": (
        spectrum,
        "wright-fisher",
        {**MUTATION, "second": True},
        [{"N": 3, "u": "1/3", "v": "1/5"}],
    ),
    "triangular": (spectrum, STAGES, {"second": True}, [{"N": 3}]),
}
FORGED = [
    ("ring", "1/(N + 1)", "1/N"),
    ("loss", '"telescope": "-', '"telescope": "'),
    ("urns", "(1 - 4/N)**n", "(1 - 3/N)**n"),
    ("polynomials", '"lower": ["', '"lower": ["1 + '),
]
SAID = [
    ("binomial law", "by differentiating the binomial theorem."),
    ("squares", "by Vandermonde's identity"),
    ("queue", r"If $r = 1$, then its only stationary law is \[ \pi(x) = \frac{1}{N + 1}, \]"),
    ("loss", "by the definition of $Z$."),
    ("shared", "The stated law is in detailed balance:"),
    ("ring", "As much mass leaves each state as arrives at it:"),
    ("polynomials", r"\lambda_{j} = 1 - \frac{j\,(2\,N - j + 1)}{N^{2}}"),
    ("from 1", r"with the diagonal entries $\theta_{j + 1}$"),
    ("triangular", "Each move lowers $(x, y)$ in lexicographic order."),
    ("urns", r"multiplies the means of $g_{1}$ and $g_{2}$ by $1 - \frac{2}{N}$ and"),
    ("drift", r"It moves from $i$ to the number of successes in $N$ independent trials"),
    ("drawn start", r"starts at the number of successes in $N$ independent trials"),
    ("drawn start", r"to $D - 1$ with probability $\frac{D}{N}$, and otherwise stays. Let"),
    ("stages", r"and $x + y \leq N$ starts at $(x, y) = (N, 0)$"),
    ("stages", "by induction on $n$"),
    ("names", r"Let $X_{Y}$ be the value of $\mathit{in\_use}$ after $Y$ steps"),
    ("names", "Let $M$ be the transition matrix. For a function $f$"),
]


class WholeChain(Chain):
    """At one point, as a matrix: the transition matrix, or with rates the generator."""

    def __init__(self, program, constants):
        self.program, self.constants = program, constants
        ends = ((self.value(x.low, ()), self.value(x.high, ())) for x in program.variables)
        box = product(*(range(low, high + 1) for low, high in ends))
        self.states = [x for x in box if self.meets((program.states,), x)]
        self.top = int(not program.has_rates)
        self.matrix = sympy.Matrix([self._row(x) for x in self.states])

    def _drawn(self, chance):
        size = len(self.states) - 1
        return [comb(size, k) * chance**k * (1 - chance) ** (size - k) for k in range(size + 1)]

    def _row(self, state):
        if self.program.draws is not None:
            return self._drawn(self.value(self.program.draws, state))
        row = dict.fromkeys(self.states, 0) | {state: self.top}
        for rate, after in self._moves(state):
            row[after] += rate
            row[state] -= rate
        return list(row.values())

    def start(self):
        if self.program.drawn_start is not None:
            return self._drawn(self.value(self.program.drawn_start, ()))
        first = tuple(self.value(one.start, ()) for one in self.program.variables)
        return [int(x == first) for x in self.states]

    def law(self):
        (column,) = (self.matrix - self.top * sympy.eye(len(self.states))).T.nullspace()
        return list(column / sum(column))

    def mean(self, weights, function):
        return sum(Fraction(w) * function(*x) for w, x in zip(weights, self.states, strict=True))

    def prize(self, *state):
        return Fraction(self.earned(self.program.of, state))


def formulas(text):
    """Each display, and each formula in the text that is about a function; with its condition."""
    condition = r"((?:\$[^$]*\$(?:,| and|,? or)? ?)+)"
    pattern = rf"(?:\\\[(.*?)\\\]|\$([^$]*)\$)(?: (?:if|for) {condition})?"
    text = re.sub(r"\\begin\{aligned\} &|\\\\ &\\quad \{\}", "", text)
    for shown, inline, after in re.findall(pattern, text):
        head, is_table, rows = shown.partition(r"\begin{cases}")
        for row in rows.split(r"\\[1.5ex]") if is_table else [shown or inline]:
            row = row.replace(r"\displaystyle", head)
            formula, *within = re.split(r"(?:&|\\quad) \\text\{(?:if|for) ", row)
            if shown or re.match(r"\\mathrm\{E\}\[|[fghGZ]\b|[fgh]_|\\(lambda|theta)_|j!", formula):
                yield readable(formula), within[0] if within else after


class Page:
    """Reads formulas as a person would: the page gives g, G, Z and λ, and the chain the rest."""

    def __init__(self, chain, text):
        self.chain, self.functions, self.weights = chain, {}, chain.start()
        self.places = ", ".join(f"#{k}" for k in range(1, len(chain.states[0]) + 1))
        self.matrix = (re.findall(r"Let \$(.)\$ be the [tg]", text) or ["P"])[0]
        self.notation = [(rf"\mathrm{{E}}[{x}_{{#0}}]", self._after) for x in "XY"]
        self.notation += [(f"{x}_{{0}}", lambda: self._after(0)) for x in "XY"]
        if "stationary" in text:
            law = dict(zip(chain.states, map(Fraction, chain.law()), strict=True))
            self.notation.append((rf"\pi({self.places})", lambda *x: self._among(law, x)))
        self.reader = Reader(self.notation)

    def _among(self, values, state):
        if state not in values:
            raise NeverVisited
        return values[state]

    def _after(self, steps):
        weights = sympy.Matrix([self.weights]) * self.chain.matrix ** int(steps)
        return self.chain.mean(weights, self.chain.prize)

    def point(self, state):
        def written(name):
            if name in ("lambda", "mu"):
                return f"\\{name}"
            return rf"\mathit{{{name}}}".replace("_", r"\_") if name[1:] else name

        return {written(x): Fraction(v) for x, v in self.chain.point(state).items()}

    def is_definition(self, formula):
        """If it is one, it is learnt."""
        head, body, *_ = *formula.split(" = "), ""
        if re.fullmatch(r"Z|G\(.*\)", head):
            self.reader.define(head, body)
            return True
        found = re.fullmatch(
            r"([fgh]|\\lambda|\\theta)(?:_\{(\w|\\mathit\{.*\})\})?(\(.*\))?", head
        )
        if not found or not body or self._is_known(*found.groups()[:2]):
            return False
        letter, below, arguments = found.groups()
        value = self.reader.term(body)[0]

        def function(*given):
            index, state = ({below: given[0]}, given[1:]) if below else ({}, given)
            return value(self.point(state) | index)

        self.functions[letter, below if below and below.isdigit() else None] = function
        self._learn(letter, below, arguments)
        return True

    def _is_known(self, letter, below):
        return (letter, None) in self.functions or (letter, below) in self.functions

    def _learn(self, letter, below, arguments):
        def function(*given):
            own = self.functions.get((letter, None)) or self.functions[letter, str(given[0])]
            return own(*given)

        def averaged(weights):
            def mean(*given):
                index, state = (given[:1], given[1:]) if below else ((), given)
                return self.chain.mean(weights(state), lambda *x: function(*index, *x))

            return mean

        rows = dict(zip(self.chain.states, self.chain.matrix.tolist(), strict=True))
        head = letter + "_{#0}" * bool(below) + f"({self.places})" * bool(arguments)
        self.notation.append((head, function))
        if arguments:
            self.notation.append((self.matrix + head, averaged(lambda x: self._among(rows, x))))
            self.notation.append((rf"\mathrm{{E}}[{head}]", averaged(lambda _: self.chain.start())))
        defined, self.reader = self.reader.defined, Reader(self.notation)
        self.reader.defined = defined

    def checked(self, text, is_from_start):
        """How many equations it has. Each must hold wherever it is said to."""
        count, states = 0, self.chain.states
        for formula, where in formulas(text):
            if not re.search("[=<]", formula) or re.match(r"\w_\{-", formula):
                continue
            if self.is_definition(formula) and formula.count("=") == 1:
                continue
            holds, letters = self.reader.chain(formula)
            indices = sorted(letters & {"j", "n"} - set(self.chain.constants))
            verdicts = []
            for state, *values in product(states, *[range(3)] * len(indices)):
                point = self.point(state) | dict(zip(indices, map(Fraction, values), strict=True))
                self.weights = (
                    self.chain.start() if is_from_start else [int(x == state) for x in states]
                )
                options = (part.split("$")[1::2] for part in re.split(r",? or (?=\$)", where))
                if any(
                    all(self.reader.chain(readable(x))[0](point) for x in own) for own in options
                ):
                    with suppress(NeverVisited, Undefined):
                        verdicts.append(holds(point))
            assert all(verdicts) and (verdicts or where), formula
            count += bool(verdicts)
        return count

    def check_claims(self, text):
        """Those that are no equation: the last formula, and the list of eigenvalues."""
        chain, values = self.chain, None
        if "counted with multiplicity" in text:
            (own,) = self.functions.values()
            values = [own(*map(Fraction, x)) for x in chain.states]
            x = sympy.Symbol("x")
            assert chain.matrix.charpoly(x).as_expr() == sympy.prod(x - v for v in values).expand()
        if last := re.search(r"(under it|largest of them).* is (?:\$(.*)\$|\\\[(.*)\\\])", text):
            stated = self.reader.term(readable(last[2] or last[3]))[0](self.point(()))
            if values is None:
                assert stated == chain.mean(chain.law(), chain.prize)
            else:
                assert stated == max(v for v in values if v < chain.top)


def assert_true(certificate, points):
    """With one point for each case."""
    text = " ".join(program_latex(certificate).replace("\n\nSuppose", " ¶").split())
    theorem, proof = text.rpartition(r"\begin{theorem}")[2].split(r"\end{theorem}")
    claims = re.split(r"Then|, then", theorem)[1:]
    proofs = proof.split("¶")[-len(points) :]
    for point, claim, own in zip(points, claims, proofs, strict=True):
        claim = re.sub(r"(?<=[.\]]) If .*", "", claim)
        page = Page(WholeChain(ChainStatement.of_data(certificate["statement"]), point), text)
        for formula, _ in formulas(claim):
            if formula.startswith("Z ="):
                page.is_definition(formula)
        page.checked(re.split("and under it|and the largest", claim)[0], True)
        page.check_claims(claim)
        assert page.checked(own, False) >= 1


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    @cache
    def found(name):
        ask, model, question, _ = ASKED[name]
        folder = tmp_path_factory.mktemp("chain-theorems")
        if "endmodule" in model:
            (folder / "m.prism").write_text(model)
            model = folder / "m.prism"
        ask(model, certificate=folder / "c.json", **question)
        whole = json.loads((folder / "c.json").read_text())
        return whole["proof"].get("given", whole)  # on strings, the theorem about the distance

    return found


def said(certificate):
    return " ".join(program_latex(certificate).split())


@pytest.mark.sweep(every=20)
@pytest.mark.parametrize("name", ASKED)
def test_its_equations_hold_for_the_chain(certificate, name):
    assert_true(certificate(name), ASKED[name][3])


@pytest.mark.slow
@pytest.mark.parametrize(("name", "true", "false"), FORGED)
def test_a_false_equation_would_be_noticed(certificate, name, true, false):
    text = json.dumps(certificate(name))
    assert true in text
    with pytest.raises(AssertionError):
        assert_true(json.loads(text.replace(true, false)), ASKED[name][3])


@pytest.mark.slow
@pytest.mark.parametrize(("name", "words"), SAID)
def test_it_says(certificate, name, words):
    assert words in said(certificate(name))


@pytest.mark.slow
def test_the_format_latex_gives_the_theorem():
    answer = expect("birth-death", **ASKED["urns"][2])
    assert r"\begin{proof}" in answer.shown("latex").typeset


@pytest.mark.slow
def test_a_spectrum_in_cosines_is_no_theorem(tmp_path):
    shown = spectrum("birth-death", **FAIR, certificate=tmp_path / "c.json").shown("latex")
    assert "theorem" not in (shown.typeset or "") and shown.data["evidence"] == "derived"
    with pytest.raises(InputError, match="single eigenvalue"):
        program_latex(json.loads((tmp_path / "c.json").read_text()))


@pytest.mark.slow
@needs_tex
def test_they_compile_and_fit(certificate, tmp_path):
    body = [program_latex(certificate(name)) for name in ASKED]
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text("\n\n".join([preamble, *body, r"\end{document}"]))
    compile_tex(tmp_path, "all.tex")

"""Exact rewriting, by the laws of logarithms, of the exponential and of roots."""

from collections.abc import Iterator

from exacthm.checker.normal_form import ONE, RING, ZERO, Form
from exacthm.checker.programs import is_whole
from exacthm.checker.terms import (
    Summation,
    free,
    fresh,
    minus,
    number,
    plus,
    spelled,
    substitute,
    times,
    variable,
)
from exacthm.numbers.syntax import Relation
from exacthm.prover.elementary import lemmas
from exacthm.prover.elementary.atoms import POWER, Algebra, Atom, put_in, simplest
from exacthm.prover.elementary.facts import Fact, cited
from exacthm.prover.elementary.setting import Setting
from exacthm.prover.forms import coefficients, factored, quotient
from exacthm.prover.steps import add_up
from exacthm.prover.tactics import span_of
from exacthm.prover.terms import inverse, operands, opposite, slack, with_index

_MOST_STEPS, _LARGEST_MULTIPLE, _FACTORED_BITS = 30, 12, 64
Rewriting = list[tuple[Fact, Relation]]  # each fact, with the claim that it leaves


def rewritten(setting: Setting, claim: Relation, fully: bool) -> Rewriting:
    """Undo inverse functions. `fully` also splits logs and exps, until they are independent."""
    steps: Rewriting = []
    while len(steps) < _MOST_STEPS:
        algebra = Algebra(slack(claim))
        claim = algebra.tidied(claim)
        found = _Laws(setting, algebra, fully).steps(claim)
        step = next((s for s in found if setting.allows(*s[0].conditions)), None)
        if step is None:
            break
        steps.append(step)
        claim = step[1]
    return steps


def _of_sum(whole: Summation, setting: Setting) -> Iterator[Fact]:
    """Split it, take out what is constant, and know a harmonic sum."""
    index, algebra, pieces = whole.name, Algebra(whole.body), []
    for part in operands(whole.body, "add"):
        own = ONE
        for factor, count in factored(algebra.form(part))[1]:
            if index in free(term := algebra.term(Form.of(factor))):
                at_ends = (substitute(term, {index: end}) for end in (whole.low, whole.high))
                own *= Form.of(factor * (setting.sign(plus(*at_ends)) or 1)) ** count
        pieces.append((algebra.term(quotient(algebra.form(part), own)), algebra.term(own)))
    if len(pieces) > 1 or pieces[0][0] != number(1):
        new = plus(*(times(factor, whole._replace(body=body).term()) for factor, body in pieces))
        parts = [(1, spelled(whole.body)), *((spelled(opposite(c)), spelled(b)) for c, b in pieces)]
        step = add_up(span_of(whole), parts)
        yield Fact(whole.term(), new, (Relation(whole.term(), "==", new),), (), step)
    elif not algebra.atoms():
        for lemma, without in ((lemmas.HARMONIC_UP, minus), (lemmas.HARMONIC_DOWN, plus)):
            offset = simplest(without(inverse(whole.body), variable(index)))
            if index not in free(offset) and is_whole(offset, setting.integers):
                yield cited(lemma, k=offset, m=whole.low, n=whole.high)


class _Laws:
    def __init__(self, setting: Setting, algebra: Algebra, fully: bool) -> None:
        self.setting, self.algebra, self.fully = setting, algebra, fully
        self.atoms = algebra.atoms_of(algebra.forms[0])

    def steps(self, claim: Relation) -> Iterator[tuple[Fact, Relation]]:
        for atom in self.atoms:
            if atom.kind == "sqrt":
                yield from self._squares(atom, claim.op.replace("<", ">"))
            for fact in self._of_atom(atom):
                yield fact, put_in(claim, {atom.term: fact.new})

    def _of_atom(self, atom: Atom) -> Iterator[Fact]:
        if atom.kind == "exp":
            yield from self._of_exp(self.algebra.argument(atom))
        elif atom.kind == "log":
            yield from self._of_log(self.algebra.argument(atom))
        elif atom.kind == "sum":
            whole = Summation.of(atom.term)
            yield from _of_sum(
                with_index(whole, fresh(whole.name, self.setting.names)), self.setting
            )

    def _squares(self, atom: Atom, op: str) -> Iterator[tuple[Fact, Relation]]:
        whole, square = self.algebra.forms[0], self.algebra.argument(atom)
        parts, reduced = coefficients(whole.top, atom.place), ZERO
        if len(parts) > 2:
            for n, part in enumerate(parts):
                reduced += Form.of(part * RING.gen(atom.place) ** (n % 2)) * square ** (n // 2)
            claim = self.algebra.balanced(reduced * Form.of(1, whole.bottom), op)
            yield cited("sqrt-square", x=atom.term.args[0]), claim

    def _of_exp(self, argument: Form) -> Iterator[Fact]:
        term = self.algebra.term
        if argument == ZERO:
            yield cited(lemmas.EXP_OF_ZERO)
        for inner in self.algebra.atoms(argument.top):
            parts = coefficients(argument.top, inner.place)
            count = Form.of(parts[1], argument.bottom).constant()
            if inner.kind == "log" and len(parts) == 2 and count is not None and count.q == 1:
                rest, (base,) = Form.of(parts[0], argument.bottom), inner.term.args
                if rest != ZERO:
                    yield cited("exp-sum", x=term(argument - rest), y=term(rest))
                elif count == 1:
                    yield cited("exp-log", x=base)
                else:
                    yield cited(lemmas.POWER_AS_EXP, x=base, n=int(count)).backwards()
        exps = [self.algebra.argument(atom) for atom in self.atoms if atom.kind == "exp"]
        if not self.fully or len(exps) < 2 or argument == ZERO:
            return
        for other in exps:
            ratio = quotient(argument, other).constant() if other != ZERO else None
            if ratio is None or max(abs(ratio.p), ratio.q) > _LARGEST_MULTIPLE:
                continue
            if ratio == -1 and argument.top.leading_coefficient() < 0:
                yield cited(lemmas.EXP_OPPOSITE, x=term(other))
            elif abs(ratio.p) > 1:
                unit = other * Form.of(1, ratio.q)
                yield cited(lemmas.EXP_MULTIPLE, x=term(unit), n=int(ratio.p))
        if len(argument.top) > 1:
            powers, coefficient = next(iter(argument.top.terms()))
            first = Form.of(RING.term(coefficient, powers), argument.bottom)
            yield cited("exp-sum", x=term(first), y=term(argument - first))

    def _of_log(self, argument: Form) -> Iterator[Fact]:
        term = self.algebra.term
        if argument == ONE:
            yield cited(lemmas.LOG_OF_ONE)
        for base, count in self._factors(argument):
            atom = self.algebra.lone_atom(base.top) if base.bottom.is_one() else None
            kind = atom.kind if atom else ""
            if not (self.fully or kind in ("exp", "sqrt", POWER)):
                continue
            if (rest := quotient(argument, base**count)) != ONE:
                yield cited("log-product", x=term(base**count), y=term(rest))
            elif count == -1:
                yield cited(lemmas.LOG_RECIPROCAL, x=term(base))
            elif count != 1:
                yield cited("log-power", x=term(base), n=count)
            elif atom and kind == POWER:
                yield cited("log-power", x=atom.term.args[0], n=atom.term.args[1])
            elif atom and kind in ("exp", "sqrt"):
                yield cited("log-exp" if kind == "exp" else lemmas.LOG_OF_ROOT, x=atom.term.args[0])

    def _factors(self, form: Form) -> Iterator[tuple[Form, int]]:
        """Positive ones, with their multiplicities."""
        content, factors = factored(form)
        for factor, count in factors:
            atom = self.algebra.lone_atom(factor)
            if atom and atom.kind == "invfact":
                yield Form.of(1, factor), -count
            elif sign := self.setting.sign(self.algebra.term(Form.of(factor))):
                yield Form.of(factor * sign), count
        if content and content.height_bits() <= _FACTORED_BITS:
            yield from ((Form.of(prime), int(n)) for prime, n in content.p.factor())
            yield from ((Form.of(prime), -int(n)) for prime, n in content.q.factor())

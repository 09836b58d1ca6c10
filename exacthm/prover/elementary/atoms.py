"""Terms as rational functions of their variables and of atoms: exp, log, sqrt, powers and sums."""

from collections.abc import Mapping
from typing import NamedTuple

from flint import fmpq_mpoly

from exacthm.checker.normal_form import RING, Form, Normaliser
from exacthm.checker.terms import call, free, indexed, number, plus, times, variable
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.forms import degrees, factored, raised, scaled, term_of_atom
from exacthm.prover.terms import inverse, replaced_in

POWER = "power"  # with a varying exponent; a normal form would split it by the factors of its base


class Atom(NamedTuple):
    """`kind` is a function's name, or "power", "harmonic", "sum", "product" or "invfact"."""

    place: int
    kind: str
    term: Node


def is_atomic(term: Node) -> bool:
    return term.kind == "call" or (term.kind == "pow" and bool(free(term.args[1])))


def put_in(claim: Relation, values: Mapping[Node, Node]) -> Relation:
    """With these values for atoms, but not where they stand inside other atoms."""
    return replaced_in(claim, values, is_atomic)


def _sealed(term: Node) -> Node:
    if indexed(term):
        return term
    parts = tuple(map(_sealed, term.args))
    is_power = term.kind == "pow" and is_atomic(term)
    return call(POWER, *parts) if is_power else term._replace(args=parts)


def _opened(term: Node) -> Node:
    parts = tuple(map(_opened, term.args))
    return Node("pow", args=parts) if term[:2] == ("call", POWER) else term._replace(args=parts)


def _reciprocals(index: str) -> tuple[Node, Node]:
    return inverse(variable(index)), times(number(1), inverse(variable(index)))


def _shorter(*terms: Node) -> Node:
    return min(terms, key=lambda term: sum(1 for _ in subterms(term)))


class Algebra:
    """The forms of some terms, and one short spelling for each of their atoms."""

    def __init__(self, *terms: Node) -> None:
        self._normaliser = Normaliser(*map(_sealed, terms))
        self.forms, self.variables = self._normaliser.forms, self._normaliser.variables
        self._atoms: list[Atom] = []
        for place in range(len(self._normaliser.atoms)):
            self._atoms.append(self._spelled(place))

    def _spelled(self, place: int) -> Atom:
        kind, key = self._normaliser.atoms[place]
        own, seen = Form.of(RING.gen(place)), self._normaliser.seen
        if kind == "function":
            written = next(t for t, form in seen.items() if t.kind == "call" and form == own)
            parts = (_shorter(self.tidy(part), self.term(seen[part])) for part in written.args)
            return Atom(place, key[0], _opened(call(key[0], *parts)))
        term = _opened(term_of_atom(place, self._normaliser.atoms))
        if kind == "invfact":
            term = inverse(call("factorial", *term.args)) if self._is_factorial(term) else term
        if kind == "sum" and key.low == number(1) and key.body in _reciprocals(key.name):
            return Atom(place, "harmonic", call("harmonic", key.high))
        return Atom(place, kind, term)

    def _is_factorial(self, term: Node) -> bool:
        return all(seen[:2] != term[:2] for seen in self._normaliser.seen)

    def form(self, part: Node) -> Form:
        """Of a part of one of the terms."""
        return self._normaliser.seen[_sealed(part)]

    def argument(self, atom: Atom, place: int = 0) -> Form:
        found: Form = self._normaliser.atoms[atom.place].key[1][place]
        return found

    def atoms(self, *polynomials: fmpq_mpoly) -> list[Atom]:
        """Those in the polynomials, the outer before the inner. Without any, all of them."""
        places = {place for polynomial in polynomials for place in degrees(polynomial)}
        own = self._atoms[len(self.variables) :]
        return [atom for atom in reversed(own) if atom.place in places or not polynomials]

    def within(self, form: Form) -> list[Atom]:
        """Its atoms, and those inside them."""
        found = {atom.place: atom for atom in self.atoms_of(form)}
        for atom in list(found.values()):
            kind, key = self._normaliser.atoms[atom.place]
            for argument in key[1] if kind == "function" else ():
                found |= {inner.place: inner for inner in self.within(argument)}
        return list(found.values())

    def atoms_of(self, form: Form) -> list[Atom]:
        return self.atoms(form.top, form.bottom)

    def lone_atom(self, polynomial: fmpq_mpoly) -> Atom | None:
        return next((a for a in self.atoms(polynomial) if polynomial == RING.gen(a.place)), None)

    def groups(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """Its terms, collected by the atoms in them."""
        found: dict[tuple[int, ...], fmpq_mpoly] = {}
        for powers, coefficient in polynomial.terms():
            key = tuple(powers[len(self.variables) :])
            found[key] = RING.term(coefficient, powers) + found.get(key, 0)
        return list(found.values())

    def term(self, form: Form) -> Node:
        if form.bottom.is_one() and form.top.total_degree() <= 1:
            return self._expanded(form.top)
        content, factors = factored(form)
        factors.sort(key=lambda factor: factor[1] < 0)
        return scaled(content, *(self._raised(factor, n) for factor, n in factors))

    def _raised(self, factor: fmpq_mpoly, count: int) -> Node:
        term = self._expanded(factor)
        return raised(term.args[0], -count) if term.kind == "inv" else raised(term, count)

    def _expanded(self, polynomial: fmpq_mpoly) -> Node:
        return plus(
            *(
                scaled(c, *(raised(self._atoms[i].term, int(n)) for i, n in enumerate(powers) if n))
                for powers, c in polynomial.terms()
            )
        )

    def tidy(self, part: Node) -> Node:
        """A part of one of the terms, with each atom in its one spelling."""
        return self._tidy(_sealed(part))

    def _tidy(self, part: Node) -> Node:
        if part.kind == "call":
            return self.term(self._normaliser.seen[part])
        return part._replace(args=tuple(map(self._tidy, part.args)))

    def tidied(self, claim: Relation) -> Relation:
        left, right = (
            _shorter(self.tidy(side), self.term(self.form(side)))
            for side in (claim.left, claim.right)
        )
        return Relation(left, claim.op, right)

    def balanced(self, form: Form, op: str) -> Relation:
        """That the form compares so with 0, with what is subtracted on the right."""
        parts = [self.term(Form.of(group, form.bottom)) for group in self.groups(form.top)]
        right = [part.args[0] for part in parts if part.kind == "neg"]
        return Relation(plus(*(part for part in parts if part.kind != "neg")), op, plus(*right))


def simplest(term: Node) -> Node:
    algebra = Algebra(term)
    return _shorter(algebra.tidy(term), algebra.term(algebra.forms[0]))


def over(top: Node, bottom: Node) -> Node:
    return simplest(times(top, inverse(bottom)))

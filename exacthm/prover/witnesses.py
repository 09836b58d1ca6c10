"""Find a witness: write a difference so that its sign is plain from the facts.

Equations are solved for an atom and eliminated. What is left is factored; a factor's atoms are
traded away against inequalities, and a polynomial is sought in the cone of products of facts.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from exacthm.checker.normal_form import ONE, RING, ZERO, Form, Normaliser, vanishes
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import ELEMENTARY, call, minus, number, plus, times
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.cone import combination
from exacthm.prover.forms import (
    coefficients,
    composed,
    degrees,
    factored,
    quotient,
    raised,
    scaled,
    term_of_atom,
    term_of_form,
    term_of_polynomial,
)
from exacthm.prover.negated_bases import with_bases_negated
from exacthm.prover.squares import candidate_squares
from exacthm.prover.terms import operands, opposite

_MAX_PRODUCTS = 1500
_MAX_TRADES = 6
Multipliers = dict[int, Form]  # of the facts that are equations


class Known(NamedTuple):
    """`value` is non-negative, or positive if `strict`, as `witness` shows."""

    value: Form
    witness: Node
    strict: bool


def find_witness(facts: Sequence[Relation], goal: Relation) -> Node | None:
    if goal.op == "==" and vanishes(minus(minus(goal.left, goal.right), number(0))):
        return number(0)  # the checker asks the same of this witness, and finds it cached
    if goal.op == "!=" and {"==", "!="} <= {fact.op for fact in facts}:
        # The checker reads no sign from a fact with != plus a multiple of an equation.
        others = tuple(
            (i, fact._replace(op=op))
            for i, fact in enumerate(facts)
            for op in ((fact.op,) if fact.op != "==" else ("<=", ">=") * _is_simple(fact))
        )
        if (found := _find(others, goal)) is not None:
            return found
    # Most side conditions need only the facts without sums or functions, and those recur.
    simple = tuple((i, fact) for i, fact in enumerate(facts) if _is_simple(fact))
    if _is_simple(goal) or goal.op == "!=":
        found = _find(simple, goal)
        if found is not None or len(simple) == len(facts):
            return found or _stated(facts, goal)
    return _find(tuple(enumerate(facts)), goal) or _stated(facts, goal)


def _stated(facts: Sequence[Relation], goal: Relation) -> Node | None:
    """A fact with the goal's own sides."""
    for index, fact in enumerate(facts):
        if fact._replace(op=goal.op) == goal and SIGNS[fact.op] <= SIGNS[goal.op]:
            return _fact(index)
    return None


def _is_simple(relation: Relation) -> bool:
    def simple(term: Node) -> bool:
        return term.kind != "call" and all(map(simple, term.args))

    return simple(relation.left) and simple(relation.right)


@lru_cache(maxsize=20_000)
def _find(facts: tuple[tuple[int, Relation], ...], goal: Relation) -> Node | None:
    search = _Search(facts, goal)
    # A proof that cites the sign of exp is tried without its plain sign, which version 1 lacks.
    if not any((fact.left.text, *fact[1:]) == ("exp", ">", number(0)) for _, fact in facts):
        search.admit_elementary_signs()
    found = search.run(goal.op)
    if found is None and not search.elementary and search.admit_elementary_signs():
        found = search.run(goal.op)
    return search.run(goal.op) if found is None and search.turn_bases() else found


def _fact(index: int) -> Node:
    return call("fact", number(index))


class _Search:
    def __init__(self, facts: Sequence[tuple[int, Relation]], goal: Relation) -> None:
        self.forms = Normaliser(
            *(minus(r.left, r.right) for r in (goal, *(fact for _, fact in facts)))
        )
        self.goal, *values = self.forms.forms
        self.facts = [(i, fact.op, value) for (i, fact), value in zip(facts, values, strict=True)]
        self.atoms = self.forms.atoms
        self.elementary: list[int] = []  # the atoms whose plain signs may be used
        self._prepare()

    def admit_elementary_signs(self) -> bool:
        self.elementary = [
            i
            for i, (kind, key) in enumerate(self.atoms)
            if kind == "function" and key[0] in ELEMENTARY
        ]
        if self.elementary:
            self._prepare()
        return bool(self.elementary)

    def _prepare(self) -> None:
        self.solved: list[tuple[int | None, Form, Multipliers]] = []
        self._gather()
        equations = [(index, value) for index, op, value in self.facts if op == "=="]
        # An equation that is not linear at first may be once the others are solved.
        for last_try in (False, True):
            equations = [pair for pair in equations if not self._solve(*pair, last_try)]
        if self.solved:
            self._gather()

    def turn_bases(self) -> bool:
        """A normal form has (1 − p)ⁿ as (−1)ⁿ·(p − 1)ⁿ, which hides its sign. Undo that."""
        places = [
            i
            for i, (kind, key) in enumerate(self.atoms)
            if kind == "power"
            and not isinstance(key[0], int)
            and self.signed(Form.of(-key[0]), False, plain=True) is not None
        ]
        values = [self.goal, *(value for _, _, value in self.facts)]
        if (turned := with_bases_negated(values, self.atoms, places)) is None:
            return False
        self.goal, *values = turned
        self.facts = [(i, op, new) for (i, op, _), new in zip(self.facts, values, strict=True)]
        self._prepare()
        return True

    # Equations

    def _solve(self, index: int, value: Form, last_try: bool) -> bool:
        rest, used = self._reduced(value)
        if rest.top.is_zero():
            return True
        origin = {index: Form.of(1)} | {i: ZERO - m for i, m in used.items()}
        rank = {"sum": 0, "product": 0, "function": 0, "invfact": 1, "power": 1, "variable": 2}
        linear = [
            i for i, n in degrees(rest.top).items() if n == 1 and i not in degrees(rest.bottom)
        ]
        opaque = any(rank[self.atoms[i].kind] == 0 for i in degrees(rest.top))
        for i in sorted(
            linear,
            key=lambda i: (
                rank[self.atoms[i].kind],
                coefficients(rest.top, i)[1].total_degree(),
                i,
            ),
        ):
            lead = Form.of(coefficients(rest.top, i)[1])
            usable = all(rank[self.atoms[j].kind] for j in degrees(lead.top))
            if (
                usable
                and (rank[self.atoms[i].kind] == 0 or not opaque)
                and self._nonzero(lead) is not None
            ):
                self.solved.append((i, rest, origin))
                return True
        if last_try:
            self.solved.append((None, rest, origin))
        return last_try

    def _reduced(self, value: Form) -> tuple[Form, Multipliers]:
        """value = rest + Σ multiplier·equation."""
        used: Multipliers = {}
        for atom, equation, origin in sorted(self.solved, key=lambda solved: solved[0] is None):
            if atom is None:
                multiple = Form.of(value.top // equation.top * equation.bottom, value.bottom)
            elif atom in degrees(value.top) and atom not in degrees(value.bottom):
                constant, lead = coefficients(equation.top, atom)
                rest = composed(value.top, atom, Form.of(-constant, lead)) * Form.of(
                    1, value.bottom
                )
                multiple = quotient(value - rest, equation)
            elif self.atoms[atom].kind == "power" and atom in degrees(value.bottom):
                constant, lead = coefficients(equation.top, atom)
                root = Form.of(-constant, lead)
                if (below := composed(value.bottom, atom, root)) == ZERO:
                    continue
                multiple = quotient(
                    value - quotient(composed(value.top, atom, root), below), equation
                )
            else:
                continue
            value = value - multiple * equation
            for i, m in origin.items():
                used[i] = used.get(i, ZERO) + multiple * m
        return value, {i: m for i, m in used.items() if not m.top.is_zero()}

    def _with_equations(self, witness: Node | None, used: Multipliers, sign: int = 1) -> Node:
        parts = [
            times(term_of_form(m * Form.of(sign), self.atoms), _fact(i))
            for i, m in sorted(used.items())
        ]
        return plus(*([] if witness is None else [witness]), *parts)

    # Signs

    def _gather(self) -> None:
        """Turn the inequalities, and the atoms whose sign is plain, into `Known`s."""
        self.plain: list[Known] = []
        self.tradable: list[Known] = []  # those with an atom that is not a variable
        self.distinct: list[tuple[Form, Node]] = []
        self.memo: dict[tuple[object, ...], Node | None] = {}
        for index, op, value in self.facts:
            if op == "==":
                continue
            rest, used = self._reduced(value)
            witness = self._with_equations(_fact(index), used, -1)
            if op == "!=":
                self.distinct.append((rest, witness))
            elif op in (">", ">="):
                self._learn(rest, witness, op == ">")
            else:
                self._learn(ZERO - rest, opposite(witness), op == "<")
        # A constant such as exp(1) comes first, since a condition may bound a variable by it.
        for i in sorted(range(len(self.atoms)), key=lambda i: not self._is_constant(i)):
            atom, (kind, key) = Form.of(RING.gen(i)), self.atoms[i]
            if i in self.elementary:
                self._learn_elementary(atom, key[0], key[1][0])
            if kind == "invfact":
                inside = self.signed(Form.of(key), False, plain=True)
                term = term_of_atom(i, self.atoms) if inside is None else call("invfact", inside)
                self._learn(atom, term, inside is not None)
            for strict in (True, False) if kind == "power" else ():
                is_plain = isinstance(key[0], int) or self.forms.is_plain(key[0])
                if (base := self.signed(Form.of(key[0]), strict, is_plain)) is not None:
                    exponent = term_of_polynomial(key[1], self.atoms)
                    self._learn(atom, Node("pow", args=(base, exponent)), strict)
                    break
        self.memo = {}

    def _is_constant(self, place: int) -> bool:
        return place in self.elementary and self.atoms[place].key[1][0].constant() is not None

    def _learn_elementary(self, atom: Form, name: str, argument: Form) -> None:
        """exp(x) is positive, and exp(w) - 1, log(1 + w) and sqrt(w) have the sign of w."""
        unit = number(1)
        if name == "exp":
            self._learn_reduced(atom, call(name, term_of_form(argument, self.atoms)), True)
        source = argument - ONE if name == "log" else argument
        for sign, strict in ((1, True), (-1, True), (1, False), (-1, False)):
            self.memo = {}
            found = self.signed(source * Form.of(sign), strict)
            if found is not None:
                inner = scaled(fmpq(sign), found)
                value, shape = atom, call(name, plus(unit, inner) if name == "log" else inner)
                if name == "exp":
                    # As the first term of a sum it would lose its brackets, and so its shape.
                    value, shape = atom - ONE, times(unit, minus(shape, unit))
                self._learn_reduced(value * Form.of(sign), scaled(fmpq(sign), shape), strict)
                break
        self.memo = {}

    def _learn_reduced(self, value: Form, witness: Node, strict: bool) -> None:
        rest, used = self._reduced(value)
        self._learn(rest, self._with_equations(witness, used, -1), strict)

    def run(self, op: str) -> Node | None:
        if op in ("<", "<="):
            found = self.signed(ZERO - self.goal, op == "<")
            return None if found is None else opposite(found)
        if op in (">", ">="):
            return self.signed(self.goal, op == ">")
        rest, used = self._reduced(self.goal)
        if op == "==":
            return self._with_equations(None, used) if self.forms.is_zero(rest) else None
        found = self._contradiction() if rest.top.is_zero() else self._nonzero(rest)
        return None if found is None else self._with_equations(found, used)

    def signed(self, value: Form, strict: bool, plain: bool = False) -> Node | None:
        rest, used = self._reduced(value)
        found = self._positive(rest, strict, [] if plain else self.tradable, _MAX_TRADES)
        return None if found is None else self._with_equations(found, used)

    def _contradiction(self) -> Node | None:
        for value, witness in self.distinct:
            if value.top.is_zero():
                return witness
        for _, equation, origin in self.solved:
            if (found := self._nonzero(equation)) is not None:
                return self._with_equations(found, origin, -1)
        rows = self._polynomial_facts(self.plain + self.tradable)
        nought = RING.constant(0)
        found = self._in_cone(nought, True, rows, 1) or self._in_cone(nought, True, rows, 2)
        if found is not None or self.solved:
            return found
        # x != 1 contradicts x <= 1 <= x through its square.
        squares = [Known(value**2, raised(witness, 2), True) for value, witness in self.distinct]
        squares = self._polynomial_facts(squares)
        return self._in_cone(nought, True, rows + squares, 2) if squares else None

    def _learn(self, value: Form, witness: Node, strict: bool) -> None:
        is_plain = self.forms.is_plain(value.top) and self.forms.is_plain(value.bottom)
        (self.plain if is_plain else self.tradable).append(Known(value, witness, strict))

    def _nonzero(self, value: Form, dividing: bool = True) -> Node | None:
        content, factors = factored(value)
        parts = []
        for factor, n in factors:
            other = self._divisor if dividing else self._long_product
            found = self._nonzero_factor(factor) or other(factor)
            if found is None:
                return None
            parts.append(raised(found, n))
        return scaled(content, *parts) if content else None

    def _divisor(self, factor: fmpq_mpoly) -> Node | None:
        """A factor of something that is known not to be 0."""
        for value, witness in self.distinct:
            if not value.top.is_zero() and (value.top % factor).is_zero():
                rest = self._nonzero(quotient(Form.of(factor), value), dividing=False)
                if rest is not None:
                    return times(rest, witness)
        return None

    def _long_product(self, factor: fmpq_mpoly) -> Node | None:
        """1/(1/Π) is not 0 if it is defined, which the checker then asks of each factor."""
        for i, (kind, _) in enumerate(self.atoms):
            if kind == "product" and factor == RING.gen(i):
                return raised(raised(term_of_atom(i, self.atoms), -1), -1)
        return None

    def _nonzero_factor(self, factor: fmpq_mpoly) -> Node | None:
        for value, witness in self.distinct:
            if (
                ratio := quotient(Form.of(factor), value).constant()
                if not value.top.is_zero()
                else None
            ) is not None:
                return scaled(ratio, witness)
        for i, (kind, key) in enumerate(self.atoms):
            if (
                kind == "power"
                and factor == RING.gen(i)
                and (base := self._nonzero(Form.of(key[0]))) is not None
            ):
                return Node("pow", args=(base, term_of_polynomial(key[1], self.atoms)))
        signed = self._sign_of(factor, True, self.tradable, 2)
        return None if signed is None else scaled(fmpq(signed[0]), signed[1])

    def _sign_of(
        self, factor: fmpq_mpoly, strict: bool, facts: list[Known], depth: int
    ) -> tuple[int, Node] | None:
        """A sign, and a witness that the factor times it is positive."""
        for sign in (1, -1):
            if (found := self._irreducible(factor * sign, strict, facts, depth)) is not None:
                return sign, found
        return None

    def _positive(self, value: Form, strict: bool, facts: list[Known], depth: int) -> Node | None:
        if (constant := value.constant()) is not None:
            return number(constant) if constant > 0 or (constant == 0 and not strict) else None
        if (
            not self.forms.is_plain(value.top * value.bottom)
            and (found := self._linear(value, strict, facts)) is not None
        ):
            return found
        content, factors = factored(value)
        parts, rest = [], RING.constant(content)
        for factor, n in factors:
            needs_strict = strict or n < 0
            if n % 2 == 0:
                square = (
                    self._nonzero_factor(factor)
                    if needs_strict
                    else term_of_polynomial(factor, self.atoms)
                )
                if square is None:
                    return None
                parts.append(raised(square, n))
            elif len(factors) > 1 or n != 1:
                if (signed := self._sign_of(factor, needs_strict, facts, depth)) is not None:
                    rest *= signed[0]
                    parts.append(raised(signed[1], n))
                elif n < 0:
                    return None
                else:
                    rest *= factor**n
            else:
                rest *= factor
        found = self._irreducible(rest, strict, facts, depth)
        return None if found is None else times(*([] if found == number(1) else [found]), *parts)

    def _linear(self, value: Form, strict: bool, facts: list[Known]) -> Node | None:
        """A combination of the facts with constant weights."""
        rows = [*facts, *self.plain, Known(Form.of(1), number(1), True)]
        common = value.bottom
        for row in rows:
            common *= row.value.bottom / common.gcd(row.value.bottom)
        goal, *parts = (
            form.top * (common / form.bottom) for form in (value, *(row.value for row in rows))
        )
        return self._weighted(
            combination(goal, parts, [row.strict for row in rows] if strict else None), rows
        )

    def _weighted(self, weights: dict[int, fmpq] | None, rows: Sequence[Known]) -> Node | None:
        if weights is None:
            return None
        return plus(
            *(
                number(w) if rows[i].witness == number(1) else scaled(w, rows[i].witness)
                for i, w in weights.items()
            )
        )

    def _irreducible(
        self, polynomial: fmpq_mpoly, strict: bool, facts: list[Known], depth: int
    ) -> Node | None:
        if polynomial.is_constant():
            return self._positive(Form.of(polynomial), strict, facts, depth)
        plain = self.forms.is_plain(polynomial)
        key = (
            str(polynomial),
            strict,
            depth == _MAX_TRADES,
            plain or (depth, *(k.witness for k in facts)),
        )
        if key not in self.memo:
            self.memo[key] = None
            if plain:
                found = self._by_products(
                    polynomial, strict, self.plain, polynomial.total_degree() % 2 == 0
                )
            else:
                found = self._by_trading(polynomial, strict, facts, depth)
            if found is None and depth == _MAX_TRADES:
                found = self._by_products(polynomial, strict, self.plain + self.tradable, plain)
            self.memo[key] = found
        return self.memo[key]

    def _by_trading(
        self, polynomial: fmpq_mpoly, strict: bool, facts: list[Known], depth: int
    ) -> Node | None:
        """Cancel one atom against a fact that bounds it on the right side."""
        atoms = [
            i for i, n in degrees(polynomial).items() if i >= len(self.forms.variables) and n == 1
        ]
        atoms.sort(
            key=lambda i: (
                self.atoms[i].kind in ("power", "invfact"),
                sum(i in degrees(k.value.top) for k in facts),
            )
        )
        for atom in atoms[:2] if depth else []:
            for fact in facts:
                if degrees(fact.value.top).get(atom) != 1 or atom in degrees(fact.value.bottom):
                    continue
                ratio = Form.of(
                    coefficients(polynomial, atom)[1] * fact.value.bottom,
                    coefficients(fact.value.top, atom)[1],
                )
                others = [
                    other
                    for other in facts
                    if other is not fact or fact.value.top == RING.gen(atom)
                ]
                for sharp in (True, False) if strict and fact.strict else (False,):
                    weight = self._positive(ratio, sharp, others, min(depth - 1, 2))
                    if weight is None:
                        continue
                    rest = self._positive(
                        Form.of(polynomial) - ratio * fact.value,
                        strict and not sharp,
                        others,
                        depth - 1,
                    )
                    if rest is not None:
                        return plus(
                            times(weight, fact.witness), *([] if rest == number(0) else [rest])
                        )
        return None

    def _polynomial_facts(self, facts: Sequence[Known]) -> list[Known]:
        rows = []
        for value, witness, strict in facts:
            if value.bottom.is_one():
                rows.append(Known(value, witness, strict))
            elif (signed := self._sign_of(value.bottom, True, self.tradable, 1)) is not None:
                rows.append(
                    Known(Form.of(value.top * signed[0]), times(witness, signed[1]), strict)
                )
        return [
            row
            for row in rows
            if not row.value.top.is_constant() or row.value.top.leading_coefficient() <= 0
        ]

    def _by_products(
        self, polynomial: fmpq_mpoly, strict: bool, facts: Sequence[Known], squares: bool = False
    ) -> Node | None:
        rows, related = self._polynomial_facts(facts), set(degrees(polynomial))
        supports = [set(degrees(row.value.top)) for row in rows]
        for _ in rows:
            related = related.union(*(support for support in supports if related & support))
        rows = [row for row, support in zip(rows, supports, strict=True) if related & support]
        degree = int(polynomial.total_degree())
        own = [row for row in rows if degrees(row.value.top).keys() <= degrees(polynomial).keys()]
        # At a high degree each further fact multiplies the products, so the fewest go first.
        if (
            degree > 3
            and len(own) < len(rows)
            and (found := self._in_cone(polynomial, strict, own, degree))
        ):
            return found
        found = self._in_cone(polynomial, strict, rows, 1) or (
            self._in_cone(polynomial, strict, rows, degree) if degree > 1 else None
        )
        if found is None and squares and degree > 1:
            extra = [
                Known(Form.of(root**2), raised(term_of_polynomial(root, self.atoms), 2), False)
                for root in candidate_squares(polynomial)
            ]
            found = self._in_cone(polynomial, strict, rows, degree, extra)
        return found

    def _in_cone(
        self,
        polynomial: fmpq_mpoly,
        strict: bool,
        rows: list[Known],
        factors: int,
        extra: Sequence[Known] = (),
    ) -> Node | None:
        most = int(polynomial.total_degree()) if factors > 1 and not polynomial.is_zero() else 10**6
        one = Known(Form.of(1), number(1), True)
        products = []
        for start in (one, *extra):
            for product in _products(start, rows, factors, most):
                products.append(product)
                if len(products) > _MAX_PRODUCTS:
                    return None
        weights = combination(
            polynomial,
            [p.value.top for p in products],
            [p.strict for p in products] if strict else None,
        )
        return self._weighted(weights, products)


def _products(start: Known, rows: Sequence[Known], factors: int, degree: int) -> Iterator[Known]:
    """`start` times up to `factors` of the rows, within a total degree."""
    yield start
    for i, row in enumerate(rows if factors else []):
        if start.value.top.total_degree() + row.value.top.total_degree() <= degree:
            before = () if start.witness == number(1) else operands(start.witness, "mul")
            product = Known(
                Form(start.value.top * row.value.top, start.value.bottom),
                times(*before, row.witness),
                start.strict and row.strict,
            )
            yield from _products(product, rows[i:], factors - 1, degree)

"""Whether conditions hold at a point, decided exactly. A coordinate is rational or a real root."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import prod
from typing import NamedTuple, TypeAlias, cast

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from exacthm.checker.effort import NODE, spend
from exacthm.checker.normal_form import RING, Form, Normaliser
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import ELEMENTARY, Statement, minus, number, substitute
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation

_BITS = 512
BALLS = {"exp": arb.exp, "log": arb.log, "sqrt": arb.sqrt}
MAX_ELIMINATED = 64  # the highest degree that a resultant may have
_SPARE = RING.gen(RING.nvars() - 1)


class Root(NamedTuple):
    """An irrational root of the polynomial lies in the ball. Only `real_roots` makes one."""

    polynomial: fmpq_poly
    ball: arb

    def equation(self, place: int) -> fmpq_mpoly:
        """The polynomial, in that variable of the ring."""
        powers = enumerate(self.polynomial.coeffs())
        return sum((c * RING.gen(place) ** n for n, c in powers), RING.constant(0))


RealPoint: TypeAlias = Mapping[str, fmpq | Root]


def real_roots(polynomial: fmpq_poly) -> list[fmpq | Root]:
    spend(NODE * polynomial.degree() ** 2 * (10 + polynomial.numer().height_bits() // 8))
    found: list[fmpq | Root] = [root for root, _ in polynomial.roots()]
    with ctx.workprec(_BITS):
        for factor, _ in polynomial.factor()[1]:
            # FLINT's stubs leave out the multiplicities.
            balls = cast(
                list[tuple[acb, int]], factor.complex_roots() if factor.degree() > 1 else []
            )
            found += [Root(factor, ball.real) for ball, _ in balls if ball.imag.is_zero()]
    return found


class Valued(Normaliser):
    """The forms of terms with a point's rational coordinates put in.

    It knows the plainest values of the two quantities that the paper's conditions mention.
    """

    def __init__(self, point: RealPoint, *terms: Node) -> None:
        values = {name: number(v) for name, v in point.items() if not isinstance(v, Root)}
        super().__init__(*(substitute(term, values) for term in terms))

    def _quantity(self, name: str, arguments: list[Form]) -> Form:
        values = [argument.constant() for argument in arguments]
        if name in ELEMENTARY and (known := rational_value(name, values[0])) is not None:
            return Form.of(known)
        match [name, *(None if v is None or v.q != 1 or v < 0 else int(v) for v in values)]:
            case ["bit", int(string), int(place)] if place >= 1:
                return Form.of(string >> (place - 1) & 1)
            case ["reach", int(size), int(start), int(end)] if size >= 2 and start == end:
                return Form.of(int(start.bit_length() <= size))
        return super()._quantity(name, arguments)

    def ball(self, form: Form, point: RealPoint) -> arb:
        """Around a form whose atoms are real roots and values of exp, log and sqrt."""

        def of_atom(place: int) -> arb:
            kind, key = self.atoms[place]
            if kind == "variable" and isinstance(root := point[key], Root):
                return root.ball
            if kind != "function" or key[0] not in ELEMENTARY:
                raise Rejected("its value is not known")
            return BALLS[key[0]](self.ball(key[1][0], point))

        def of_polynomial(polynomial: fmpq_mpoly) -> arb:
            total = arb(0)
            for exponents, coefficient in polynomial.terms():
                spend(10 * NODE)
                powers = (of_atom(i) ** int(n) for i, n in enumerate(exponents) if n)
                total += prod(powers, start=arb(coefficient))
            return total

        return of_polynomial(form.top) / of_polynomial(form.bottom)


def rational_value(name: str, argument: fmpq | None) -> fmpq | None:
    """That of exp, log or sqrt at a rational number, if it has one."""
    if argument is None or argument < 0:
        return None
    if name == "sqrt":
        root = fmpq(argument.p.isqrt(), argument.q.isqrt())
        return root if root**2 == argument else None
    at, value = (0, 1) if name == "exp" else (1, 0)
    return fmpq(value) if argument == at else None


def sign(value: fmpq | arb) -> int:
    """A ball that holds 0 gets 0."""
    return (value > 0) - (value < 0)


def sign_at(term: Node, point: RealPoint) -> int:
    """For a term that is defined there. It raises `Rejected` if the sign is not found."""
    forms = Valued(point, term)
    product = forms.forms[0].top * forms.forms[0].bottom
    if not forms.is_plain(product):
        with ctx.workprec(_BITS):
            if found := sign(forms.ball(forms.forms[0], point)):
                return found
        raise Rejected("its sign is not known")
    if (value := Form.of(product).constant()) is not None:
        return sign(value)
    roots = [root for name in forms.variables if isinstance(root := point[name], Root)]
    with ctx.workprec(_BITS):
        return _sign_at_roots(product, roots, forms.ball(Form.of(product), point))


def _sign_at_roots(polynomial: fmpq_mpoly, roots: Sequence[Root], value: arb) -> int:
    """The value is a root of `norm`, so it is 0 if it is nearer to 0 than any other root can be."""
    norm = _SPARE - polynomial
    for place, root in enumerate(roots):
        norm = resultant(norm, root.equation(place), place)
    sizes = [abs(coefficient) for coefficient in norm.coeffs()]
    if sign(value) or abs(value) < sizes[-1] / (sizes[-1] + max(sizes)):  # Cauchy's bound
        return sign(value)
    raise Rejected("its sign is not known")


def resultant(first: fmpq_mpoly, second: fmpq_mpoly, place: int) -> fmpq_mpoly:
    degree = int(first.total_degree() * second.total_degree())
    if degree > MAX_ELIMINATED or len(first) * len(second) > 4 * MAX_ELIMINATED:
        raise Rejected("a term is too large to expand")
    bits = max(c.height_bits() for c in (*first.coeffs(), *second.coeffs()))
    spend(NODE * degree * len(first) * len(second) * (1 + bits // 64))
    return first.resultant(second, place)


def holds(condition: Relation, point: RealPoint) -> bool:
    """False if that is not decided."""
    with suppress(Rejected):
        return sign_at(minus(condition.left, condition.right), point) in SIGNS[condition.op]
    return False


def is_point(statement: Statement, point: RealPoint) -> bool:
    return sorted(point) == statement.variables() and all(
        isinstance(value := point[name], fmpq) and value.q == 1 for name in statement.integers
    )


def meets(statement: Statement, point: RealPoint) -> bool:
    """The conditions must be known to be defined, each given those before it."""
    return is_point(statement, point) and all(holds(c, point) for c in statement.conditions)

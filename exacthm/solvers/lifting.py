"""One linear form of a system's solution, by Dixon's p-adic lifting.

The matrix is inverted once, modulo a prime. Each further digit costs two products with a vector,
and only the number asked for is rebuilt as a fraction.
"""

from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mat, nmod_mat

from exacthm.numbers.scalars import Scalar, common_denominator
from exacthm.solvers.chain import Row, Rows

_PRIME_BITS = 58  # FLINT inverts faster here than at a full word
_MARGIN_BITS = 16
_LEHMER_BITS = 2000


def height_bits(rows: Rows, right: Sequence[Scalar], weights: Row) -> int:
    """Hadamard's bound on the numerator and denominator of weights·x, where A x = right."""
    squares = fmpz(1)
    for entries in (
        *([*row.values(), value] for row, value in zip(rows, right, strict=True)),
        [*weights.values(), 1],
    ):
        squares *= (common_denominator(entries) ** 2 * sum(x * x for x in entries)).numerator
    return squares.bit_length() // 2 + 1


def lifted(rows: Rows, right: Sequence[Scalar], weights: Row, bits: int) -> fmpq:
    """weights·x, for an invertible A. Its numerator and denominator must be below 2^bits."""
    size = len(rows)
    matrix, residual, form = fmpz_mat(size, size), fmpz_mat(size, 1), fmpz_mat(1, size)
    for i, row in enumerate(rows):
        scale = common_denominator([*row.values(), right[i]])
        residual[i, 0] = (scale * right[i]).numerator
        for j, entry in row.items():
            matrix[i, j] = (scale * entry).numerator
    unit = common_denominator(weights.values())
    for j, weight in weights.items():
        form[0, j] = (unit * weight).numerator
    prime, inverse = _inverted(matrix, unit)
    digits = []
    for _ in range((2 * bits + _MARGIN_BITS) // (_PRIME_BITS - 1) + 1):
        column = inverse * nmod_mat(residual, prime)
        digit = fmpz_mat(size, 1, list(map(int, column.entries())))
        residual = (residual - matrix * digit) / prime
        digits.append((form * digit)[0, 0])
    modulus = fmpz(prime) ** len(digits)
    residue = _from_digits(digits, prime) * pow(int(unit), -1, int(modulus)) % modulus
    return _fraction(residue, modulus, bits)


def _inverted(matrix: fmpz_mat, unit: fmpz) -> tuple[int, nmod_mat]:
    for candidate in range(2**_PRIME_BITS - 1, 0, -2):
        if fmpz(candidate).is_prime() and unit % candidate:
            try:
                return candidate, nmod_mat(matrix, candidate).inv()
            except ZeroDivisionError:
                continue  # this prime divides the determinant
    raise ZeroDivisionError("the matrix is singular")


def _from_digits(digits: list[fmpz], base: int) -> fmpz:
    if len(digits) == 1:
        return digits[0]
    middle = len(digits) // 2
    return (
        _from_digits(digits[:middle], base)
        + _from_digits(digits[middle:], base) * fmpz(base) ** middle
    )


def _fraction(residue: fmpz, modulus: fmpz, bits: int) -> fmpq:
    """The one fraction with both parts below 2^bits that is congruent to `residue`.

    Euclid's algorithm on pairs (a, b) with a ≡ residue·b, many steps at a time after Lehmer.
    """
    a, b, c, d = modulus, fmpz(0), residue, fmpz(1)
    while c.bit_length() > bits:
        shift = a.bit_length() - _LEHMER_BITS
        x, y, p, q, r, s = int(a >> max(shift, 0)), int(c >> max(shift, 0)), 1, 0, 0, 1
        while shift > bits and y.bit_length() > _LEHMER_BITS // 2 + _MARGIN_BITS:
            times, rest = divmod(x, y)
            x, y, p, q, r, s = y, rest, r, s, p - times * r, q - times * s
        if q == 0:
            p, q, r, s = 0, 1, 1, -int(a // c)
        pairs = [(p * a + q * c, p * b + q * d), (r * a + s * c, r * b + s * d)]
        (c, d), (a, b) = sorted((-u, -v) if u < 0 else (u, v) for u, v in pairs)
    if d.bit_length() > bits:
        raise ArithmeticError("no fraction of the promised height")
    return fmpq(c, d)

"""The law of a hitting time: exactly step by step, or in balls by repeated squaring."""

from collections.abc import Iterator
from itertools import islice

from flint import arb, arb_mat, ctx, fmpq, fmpz

from exacthm.errors import LimitError
from exacthm.limits import Limits, Task
from exacthm.numbers.scalars import INFINITY, Scalar, is_number, ratio
from exacthm.solvers.absorption import TARGET, Absorption
from exacthm.solvers.chain import step
from exacthm.solvers.linear import dense

_PRECISION_DOUBLINGS = 8


def _arrivals(chain: Absorption) -> Iterator[tuple[Scalar, Scalar, Scalar]]:
    """For t = 0, 1, …: P(T = t) and P(T ≤ t) as numerators, and their denominator."""
    # One denominator for the whole vector spares a gcd for each entry at each step.
    common = fmpz(1)
    for row in (chain.start, *chain.rows):
        for p in filter(is_number, row.values()):
            common = common.lcm(fmpq(p).q)
    law, *rows = (
        {j: (p * common).numerator if is_number(p) else p * common for j, p in row.items()}
        for row in (chain.start, *chain.rows)
    )
    arrived, denominator = 0, common
    while True:
        now = law.pop(TARGET, 0)
        arrived = arrived * common + now
        yield now, arrived, denominator
        law, denominator = step(law, rows), denominator * common


def pmf(chain: Absorption, steps: int, limits: Limits) -> list[Scalar]:
    limits.check_steps(steps)
    return [ratio(now, denominator) for now, _, denominator in islice(_arrivals(chain), steps + 1)]


def cdf(chain: Absorption, steps: int, limits: Limits) -> Scalar:
    limits.check_steps(steps)
    return ratio(*next(islice(_arrivals(chain), steps, None))[1:])


def tail_ball(chain: Absorption, steps: int, limits: Limits) -> arb:
    """P(T > steps), as a sum of non-negative terms so that a tiny tail keeps its digits."""
    limits.check(Task.POWERS, len(chain.rows))
    with ctx.extraprec(steps.bit_length() + 16):
        law, square = _balls(chain)
        for bit in reversed(bin(steps)[2:]):
            law, square = law * square if bit == "1" else law, square * square
        return sum(law.entries()[1:], arb(0))


def _balls(chain: Absorption) -> tuple[arb_mat, arb_mat]:
    start = arb_mat([[chain.start.get(j, 0) for j in range(len(chain.rows))]])
    return start, arb_mat(dense(chain.rows))


def quantile(
    chain: Absorption, level: fmpq, probability: fmpq, scale: int, limits: Limits
) -> Scalar:
    """The least t with P(T ≤ t) ≥ level, given P(T < ∞) and the rough bit length of t."""
    if level > probability:
        return INFINITY
    # If T is bounded at all, it is by the number of states.
    early = max(len(chain.rows), 64)
    if level == probability or scale <= early.bit_length() + 1:
        for t, (_, arrived, denominator) in enumerate(islice(_arrivals(chain), early + 1)):
            if arrived >= level * denominator:
                return t
    if level == probability:
        return INFINITY
    limits.check(Task.POWERS, len(chain.rows))
    for doubling in range(_PRECISION_DOUBLINGS):
        with ctx.workprec((2 * scale + 96) << doubling):
            if (found := _bisect(chain, level, limits)) is not None:
                return found
    raise LimitError("could not certify the quantile; try a slightly different level")


def _bisect(chain: Absorption, level: fmpq, limits: Limits) -> int | None:
    def reached(law: arb_mat, t: int) -> bool | None:
        if law[0, TARGET] >= level or law[0, TARGET] < level:
            return bool(law[0, TARGET] >= level)
        return bool(cdf(chain, t, limits) >= level) if t <= limits.max_steps else None

    law, square = _balls(chain)
    if reached(law, 0):
        return 0
    squares = [square]
    while (done := reached(law * squares[-1], 1 << (len(squares) - 1))) is False:
        squares.append(squares[-1] * squares[-1])
    if done is None:
        return None
    before = 0
    for bit in reversed(range(len(squares) - 1)):
        later = law * squares[bit]
        if (done := reached(later, before + (1 << bit))) is None:
            return None
        if not done:
            law, before = later, before + (1 << bit)
    return before + 1

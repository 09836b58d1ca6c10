"""What a statement means, after docs/certificates.md. It imports nothing of exacthm, not even the parser."""

import ast
import math
import operator
from fractions import Fraction
from itertools import accumulate, pairwise, product

_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_INTEGERS = [Fraction(n) for n in range(-3, 6)]
_REALS = [Fraction(n, 2) for n in (-4, -3, -2, -1, 0, 1, 2, 3, 4, 7)]
_MOST_POINTS = 150
_LAST_INDEX = 96


class Undefined(Exception):
    pass


class TooLarge(Exception):
    pass


def _whole(value):
    if value.denominator != 1:
        raise Undefined
    if abs(value) > 200:
        raise TooLarge
    return int(value)


def value(node, point):
    match node:
        case ast.Constant(number):
            return Fraction(str(number))
        case ast.Name(name):
            if name not in point:  # a misplaced oo
                raise Undefined
            return point[name]
        case ast.UnaryOp(sign, operand):
            return value(operand, point) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left, op, right):
            a, b = value(left, point), value(right, point)
            if type(op) in _ARITHMETIC:
                return _ARITHMETIC[type(op)](a, b)
            try:
                return a / b if isinstance(op, ast.Div) else a ** _whole(b)
            except ZeroDivisionError:
                raise Undefined from None
        case ast.Call() if node in point:  # a partial sum
            return point[node]
        case ast.Call(
            ast.Name("Sum" | "Product" as name), [body, ast.Tuple([ast.Name(index), *ends])]
        ):
            low, high = (_whole(value(end, point)) for end in ends)
            if high < low - 1:
                raise Undefined
            terms = (value(body, point | {index: Fraction(i)}) for i in range(low, high + 1))
            return Fraction(sum(terms) if name == "Sum" else math.prod(terms))
        case ast.Call(ast.Name("harmonic"), [last, *order]):
            n, m = _whole(value(last, point)), _whole(value(order[0], point)) if order else 1
            if n < 0:
                raise Undefined
            return sum((Fraction(1, i**m) for i in range(1, n + 1)), Fraction(0))
        case ast.Call(ast.Name("binomial"), [top, bottom]):
            n, k = value(top, point), _whole(value(bottom, point))
            if not isinstance(bottom, ast.Constant) and _whole(n) < 0:
                raise Undefined
            return math.prod(((n - i) / (i + 1) for i in range(k)), start=Fraction(k >= 0))
        case ast.Call(ast.Name("factorial" | "invfact" as name), [argument]):
            n = _whole(value(argument, point))
            if name == "invfact":
                return Fraction(1, math.factorial(n)) if n >= 0 else Fraction(0)
            if n < 0:
                raise Undefined
            return Fraction(math.factorial(n))
    raise ValueError(ast.unparse(node))


def links(texts):
    for text in texts:
        chain = ast.parse(text, mode="eval").body
        sides = pairwise([chain.left, *chain.comparators])
        for (left, right), op in zip(sides, chain.ops, strict=True):
            yield left, _COMPARISONS[type(op)], right


def _hold(links, point):
    return all(compare(value(left, point), value(right, point)) for left, compare, right in links)


def _free(node):
    match node:
        case ast.Name(name):
            return {name}
        case ast.Call(ast.Name("Sum" | "Product"), [body, ast.Tuple([ast.Name(index), low, high])]):
            return _free(body) - {index} | _free(low) | _free(high)
        case ast.Call(_, arguments):
            return set().union(*map(_free, arguments))
    return set().union(*map(_free, ast.iter_child_nodes(node)))


def variables(text):
    return _free(ast.parse(text, mode="eval").body)


def _points(names, integers, random):
    grid = list(product(*(_INTEGERS if name in integers else _REALS for name in names)))
    for values in random.sample(grid, min(len(grid), _MOST_POINTS)):
        yield dict(zip(names, values, strict=True))


def fault(statement, random):
    """Why the statement is false, or None if it holds wherever it was tried."""
    claims, conditions = list(links(statement["claim"])), list(links(statement["for"]))
    names = sorted(set().union(*(_free(a) | _free(b) for a, _, b in claims + conditions)))
    endless = any(_series(a) + _series(b) for a, _, b in claims)
    names = [name for name in names if not endless or name != "oo"]
    points = list(_points(names, statement["integers"], random))
    if "limit" in statement:
        return _fault_of_limit(statement["limit"], claims, conditions, points)
    hold = _may_hold_in_the_end if endless else _hold
    for point in points[:8] if endless else points:
        try:
            if _hold(conditions, point) and not hold(claims, point):
                return f"it is false at {point}"
        except Undefined:
            return f"it has no value at {point}"
        except TooLarge:
            continue
    return None


def _series(node):
    """The infinite sums that are only added and multiplied."""
    match node:
        case ast.Call(ast.Name("Sum"), [_, ast.Tuple([_, _, ast.Name("oo")])]):
            return [node]
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            return _series(left) + _series(right)
        case ast.BinOp(part, ast.Div(), _) | ast.UnaryOp(_, part):
            return _series(part)
    return []


def _spread(values):
    return max(values) - min(values)


def _late_partial_sums(series, point):
    """For summands with small coefficients: a tail that converges shrinks as its index doubles."""
    body, (index, first, _) = series.args[0], series.args[1].elts
    low = _whole(value(first, point))
    if low > _LAST_INDEX // 8:
        raise TooLarge
    terms = (value(body, point | {index.id: Fraction(i)}) for i in range(low, _LAST_INDEX + 1))
    sums, half = list(accumulate(terms)), _LAST_INDEX // 2
    if _spread(sums[-half:]) > Fraction(9, 10) * _spread(sums[-half - half // 2 : -half]):
        raise Undefined
    return sums[-half:]


def _may_hold_in_the_end(links, point):
    for left, compare, right in links:
        sums = {
            series: _late_partial_sums(series, point) for series in _series(left) + _series(right)
        }
        ends = [
            point | dict(zip(sums, row, strict=True)) for row in zip(*sums.values(), strict=True)
        ]
        gaps = [value(left, end) - value(right, end) for end in ends or [point]]
        low, high = (gaps[-1] + side * 4 * _spread(gaps) for side in (-1, 1))
        possible = [low, high]
        if low <= 0 <= high:  # small coefficients give no limit that is tiny and not 0
            possible = [0] if high - low < Fraction(1, 10**9) else [low, 0, high]
        if not any(compare(gap, 0) for gap in possible):
            return False
    return True


def _fault_of_limit(limit, claims, conditions, points):
    """For rational terms with small coefficients, whose growth has set in by 10**6."""
    size = limit["variable"]

    def admitted(point, n):
        others = [name for name in point if name not in (size, *limit["fixed"])]
        scaled = [Fraction(c * n, 6) + step for c in range(-24, 25) for step in (-1, 0, 1)]
        choices = product(*([point[name], *scaled] for name in others))
        moved = (point | {size: n} | dict(zip(others, c, strict=True)) for c in choices)
        return next((far for far in moved if _hold(conditions, far)), None)

    def excess(point):
        """By how much the worst claim fails, which is negative if all hold with room."""
        gaps = ((value(left, point) - value(right, point), op) for left, op, right in claims)
        return max(side * gap for gap, op in gaps for side in (1, -1) if not op(side, 0))

    def fails(near, far):
        if "gap" in limit:
            return excess(far) > (-(10**9) if limit["gap"] == "diverges" else Fraction(1, 10**9))
        error = ast.parse(limit.get("error") or f"1/{size}**{limit['order']}", mode="eval").body
        early, late = (abs(value(error, point)) for point in (near, far))
        return excess(far) > 10**6 * late * (1 + (abs(excess(near)) / early if early else 0))

    for point in [point for point in points if _hold(conditions, point)][:10]:
        near, far = (admitted(point, Fraction(6 * 10**digits)) for digits in (6, 18))
        if near is None or far is None:
            return f"its conditions admit no large {size} from {point}"
        try:
            if fails(near, far):
                return f"its error is too large far from {point}"
        except Undefined:
            return f"it has no value far from {point}"
    return None

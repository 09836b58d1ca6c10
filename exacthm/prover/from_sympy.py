"""A SymPy relation as the text of a statement. Nothing is evaluated on the way."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from exacthm.errors import InputError, quoted

_SIGNS = {"positive": "> 0", "negative": "< 0", "nonnegative": ">= 0", "nonpositive": "<= 0"}
_KNOWN = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Symbol, sympy.Rational, sympy.Tuple, sympy.Rel),
    *(sympy.Sum, sympy.Product, sympy.binomial, sympy.factorial, sympy.harmonic, type(sympy.oo)),
    *(sympy.exp, sympy.log, type(sympy.E)),
)


class StatementPrinter(StrPrinter):
    def _print_Relational(self, relation: Any) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"

    def _print_Sum(self, whole: Any) -> str:
        """SymPy keeps nested sums as one, with the innermost limits first."""
        text = self._print(whole.function)
        for limits in whole.limits:
            text = f"{type(whole).__name__}({text}, ({', '.join(map(self._print, limits))}))"
        return text

    _print_Product = _print_Sum


def relations(given: Any) -> list[str]:
    """One for each part of a conjunction."""
    if not isinstance(given, sympy.Rel | sympy.And):
        if given in (True, False):
            raise InputError(
                f"this was {bool(given)} before exacthm saw it",
                "write Eq(a, b, evaluate=False) and not a == b, or give it as text",
            )
        raise InputError("a statement and its conditions are text or SymPy relations")
    return [StatementPrinter().doprint(_plain(part)) for part in sympy.And.make_args(given)]


def assumptions(given: list[Any]) -> tuple[dict[str, bool], list[str]]:
    """Whether each symbol that says so is an integer, and the signs that symbols declare.

    SymPy may have simplified the relation by those, so they are conditions of it.
    """
    kinds: dict[str, bool] = {}
    signs = []
    for symbol in sorted(
        {s for part in given for s in part.free_symbols}, key=sympy.default_sort_key
    ):
        if symbol.is_real:
            kinds[symbol.name] = kinds.get(symbol.name, False) or bool(symbol.is_integer)
        known = [words for name, words in _SIGNS.items() if getattr(symbol, f"is_{name}")]
        known = ["== 0"] if symbol.is_zero else known or ["!= 0"] * bool(symbol.is_nonzero)
        signs += [f"{symbol.name} {words}" for words in known[:1]]
        if symbol.is_odd or symbol.is_even:
            signs.append(f"(-1)**{symbol.name} == {1 if symbol.is_even else -1}")
    return kinds, list(dict.fromkeys(signs))


def _plain(relation: Any) -> Any:
    if sign := _parity(relation):
        return sympy.Eq(*sign, evaluate=False)
    taken = {symbol.name for symbol in relation.atoms(sympy.Symbol) if not symbol.is_Dummy}
    fresh = (name for n in count() if (name := f"i{n or ''}") not in taken)
    dummies = sorted(relation.atoms(sympy.Dummy), key=lambda dummy: dummy.dummy_index)
    if free := relation.free_symbols.intersection(dummies):
        raise InputError(f"{free.pop()} is a Dummy", "use a Symbol")
    names = {dummy: sympy.Symbol(next(fresh)) for dummy in dummies}
    sides = (_rewritten(side.xreplace(names)) for side in relation.args)
    relation = relation.func(*sides, evaluate=False)
    for part in sympy.preorder_traversal(relation):
        if part.is_Float:
            raise InputError("a SymPy Float is not exact", "use Rational")
        if not isinstance(part, _KNOWN):
            raise InputError(f"a statement cannot hold {quoted(part)}")
        if part.is_Symbol and part.name == "E":
            raise InputError("in a statement E is exp(1)", "give the symbol another name")
        if part.is_Symbol and not part.name.isidentifier():
            raise InputError(f"{quoted(part.name)} cannot name a variable", "use letters")
    return relation


def _parity(relation: Any) -> tuple[Any, int] | None:
    """(−1)ⁿ and its value, for a condition on n mod 2."""
    if isinstance(relation, sympy.Eq) and isinstance(relation.lhs, sympy.Mod):
        number, modulus = relation.lhs.args
        if modulus == 2 and relation.rhs in (0, 1):
            return (-1) ** number, 1 - 2 * int(relation.rhs)
    return None


def _rewritten(side: Any) -> Any:
    side = side.replace(sympy.gamma, lambda x: sympy.factorial(x - 1))
    return side.replace(sympy.Piecewise, lambda *cases: sympy.Add(*_weighted(cases)))


def _weighted(cases: Any) -> Iterator[Any]:
    """Cases by parity, each times the indicator that it applies."""
    unclaimed = sympy.S.One
    for value, condition in cases:
        signs = [_parity(part) for part in sympy.And.make_args(condition) if part is not sympy.true]
        if value.has(sympy.oo) or not all(signs):
            raise InputError("a statement cannot hold cases", "state each under its condition")
        applies = sympy.Mul(*((1 + power * sign) / 2 for power, sign in filter(None, signs)))
        yield unclaimed * applies * value
        unclaimed *= 1 - applies

"""A solution in the language of certificates, which lacks some of what a search uses."""

import sympy
from sympy import Expr

from exacthm.formulas.language import spelt
from exacthm.symbolic.indices import fresh_index


def written(value: Expr) -> str:
    """A power of something that holds a power is a product there."""

    def is_tower(part: Expr) -> bool:
        return bool(part.is_Pow and not part.exp.is_number and not part.base.is_rational_function())

    def as_product(power: Expr) -> Expr:
        index = fresh_index([value], "nmlq")
        if all(term.could_extract_minus_sign() for term in sympy.Add.make_args(power.exp)):
            return 1 / sympy.Product(power.base, (index, 1, -power.exp))
        return sympy.Product(power.base, (index, 1, power.exp))

    return spelt(value.replace(is_tower, as_product))

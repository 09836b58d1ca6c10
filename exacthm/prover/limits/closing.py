"""Guess the closed form of a sum or a product. It is proved elsewhere."""

from exacthm.checker.normal_form import Form, Normaliser, vanishes
from exacthm.checker.terms import (
    Product,
    Summation,
    call,
    minus,
    number,
    plus,
    shifted,
    times,
    variable,
)
from exacthm.numbers.syntax import Node
from exacthm.prover.forms import constant_of, term_of_form
from exacthm.prover.series.growth import Sequences, over, tidy
from exacthm.prover.tactics import hypergeometric_pieces
from exacthm.prover.telescoping import gosper_form, telescope
from exacthm.prover.terms import operands


def closed_form(summation: Summation) -> Node | None:
    body, index, low, high = summation
    if isinstance(summation, Product):
        return _telescoping_product(summation)
    if (found := telescope([body], index)) is not None:
        total = summation._replace(body=over(found[1], found[0][0]))
        return tidy(minus(total.at(shifted(high, 1)), total.at(low)))
    match Sequences(index).rational(body):
        case ([top], [constant, slope]):
            return _harmonic(summation, tidy(over(top, slope)), tidy(over(constant, slope)))
    pieces = hypergeometric_pieces(body, index)
    pieces = pieces if len(pieces) > 1 else list(operands(body, "add"))
    closed = [closed_form(summation._replace(body=piece)) for piece in pieces if len(pieces) > 1]
    return plus(*filter(None, closed)) if closed and all(closed) else None


def _telescoping_product(product: Product) -> Node | None:
    """Of factors G(index + 1)/G(index), for a rational G."""
    forms = Normaliser(product.body, variable(product.name))
    if not forms.is_plain(forms.forms[0].top * forms.forms[0].bottom):
        return None
    place = forms.variables.index(product.name)
    rising, falling = (gosper_form(forms.forms[0] ** n, place) for n in (1, -1))
    whole = Form.of(rising[2], falling[2])
    steps = product._replace(body=term_of_form(whole, forms.atoms))
    if not vanishes(
        minus(product.body, over(steps.at(shifted(variable(product.name), 1)), steps.body))
    ):
        return None
    return tidy(over(steps.at(shifted(product.high, 1)), steps.at(product.low)))


def _harmonic(summation: Summation, weight: Node, offset: Node) -> Node:
    """The sum of weight/(index + offset). Of the two ends, the one that is a number gives the sign."""
    first, last = (tidy(plus(end, offset)) for end in (summation.low, summation.high))
    if (constant_of(last) or 0) < 0:
        weight, first, last = (tidy(times(number(-1), part)) for part in (weight, last, first))
    return times(weight, minus(call("harmonic", last), call("harmonic", tidy(shifted(first, -1)))))

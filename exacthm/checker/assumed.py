"""Whether the weights that a statement assumes not to be negative are so, at given constants."""

from contextlib import suppress

from exacthm.checker.normal_form import DivisionByZero
from exacthm.checker.points import RealPoint, Valued, sign_at
from exacthm.checker.programs import Condition, ProgramStatement
from exacthm.checker.scope import SIGNS
from exacthm.checker.terms import PRIME, minus, number, plus, substitute, times, variable
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node

_T = variable("t" + PRIME)


def assumptions_hold(program: ProgramStatement, point: RealPoint) -> bool:
    """At each state in range where the walk does not stop. The program has one variable."""
    (only,) = program.variables
    first, last = (int(form.constant() or 0) for form in Valued(point, only.low, only.high).forms)
    return first > last or _Run(program, point, first, last).is_fine()


class _Run:
    """The states from `first` to `last`."""

    def __init__(self, program: ProgramStatement, point: RealPoint, first: int, last: int) -> None:
        self.program, self.point, self.first, self.last = program, point, first, last

    def is_fine(self) -> bool:
        program = self.program
        if self._always(program.target) or self._always(program.avoided):
            return True
        live = (command for command in program.commands if not self._never(command.guard))
        weights = (one.weight for command in live for one in command.updates if one.assumed)
        if all(-1 not in self._signs(weight) for weight in weights):
            return True
        middle = (self.first + self.last) // 2
        halves = (self.first, middle), (middle + 1, self.last)
        return self.first < self.last and all(
            _Run(program, self.point, *half).is_fine() for half in halves
        )

    def _always(self, condition: Condition) -> bool:
        return any(
            all(self._signs(minus(left, right)) <= SIGNS[op] for left, op, right in parts)
            for parts in condition
        )

    def _never(self, condition: Condition) -> bool:
        return all(
            any(not self._signs(minus(left, right)) & SIGNS[op] for left, op, right in parts)
            for parts in condition
        )

    def _signs(self, term: Node) -> set[int]:
        """Those that it may have. Where a weight has no value, nothing is assumed of it."""
        (name,) = self.program.state_names
        if self.first == self.last:
            with suppress(DivisionByZero):
                return {sign_at(substitute(term, {name: number(self.first)}), self.point)}
            return set()
        # As t runs up from 0, this runs through all the states.
        share = times(_T, Node("inv", args=(plus(number(1), _T),)))
        state = plus(number(self.first), times(number(self.last + 1 - self.first), share))
        with suppress(Rejected):
            forms = Valued(self.point, substitute(term, {name: state}), _T)
            product = forms.forms[0].top * forms.forms[0].bottom
            signs = {1 if c > 0 else -1 for c in product.coeffs()}
            if len(forms.atoms) == 1 and len(signs) <= 1:
                is_strict = any(not any(powers) for powers in product.monoms())
                return signs if is_strict else {0, *signs}
        return {-1, 0, 1}

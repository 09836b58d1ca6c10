"""What a statement about a whole chain means, after ChainLanguage.v. It imports nothing of exacthm."""

import ast
import math
from itertools import product

from flint import fmpq, fmpq_mat, fmpq_poly

from benchmarks.exact_walks import NoChain
from tests.fuzz.soundness.oracle import TooLarge, value
from tests.fuzz.soundness.program_oracle import Meaning, at, earned, exact, link, meets, names_in

_MOST_STATES = 40


def _binomial_law(chance, size):
    if not 0 <= chance <= 1:
        raise NoChain(f"the chance of a draw is {chance}")
    return [
        exact(math.comb(size, k) * chance**k * (1 - chance) ** (size - k)) for k in range(size + 1)
    ]


class ChainMeaning(Meaning):
    def __init__(self, statement):
        super().__init__(statement | {"to": [], "avoid": []})
        self.top = 0 if self.program["rates"] else 1
        self.draws, self.drawn_start = statement.get("draws"), statement.get("drawn_start")
        self.limits += [statement["steps"]] if "steps" in statement else []
        keys = product(statement["cases"], ("law", "spectrum"))
        self.functions = [one for case, key in keys for one in case.get(key, ())]
        self.conditions += [[statement["states"]], *(one["guard"] for one in self.functions)]

    def is_well_formed(self):
        lows = [one["from"] for one in self.program["variables"]]
        counts = lows == ["0"] and not self.statement["states"] and not self.program["rates"]
        return (
            super().is_well_formed()
            and (counts or not (self.draws or self.drawn_start))
            and not (self.draws and self.program["commands"])
            and not ("steps" in self.statement and self.program["rates"])
        )

    def constants(self, case):
        texts = [self.draws, self.drawn_start, *(one["value"] for one in self.functions)]
        return super().constants(case).union(*map(names_in, filter(None, texts))) - set(self.names)

    def states(self, constants):
        """Each, with the values of all names there."""
        points = {x: self.point(x, constants) for x in product(*self._ranges(constants))}
        return {x: here for x, here in points.items() if meets([self.statement["states"]], here)}

    def _row(self, state, states):
        if self.draws:
            return _binomial_law(at(self.draws, states[state]), len(states) - 1)
        moves = [move for move in self.moves(states[state]) if move[0] != 0]
        if any(weight < 0 or there not in states for weight, there in moves):
            raise NoChain(f"a move from {state} has a negative weight, or leads to no state")
        total = sum((weight for weight, _ in moves), fmpq(0))
        if self.program["rates"]:
            moves, total = [*moves, (-total, state)], fmpq(1)
        elif not moves:
            moves, total = [(fmpq(1), state)], fmpq(1)
        return [sum(weight for weight, there in moves if there == y) / total for y in states]

    def _stationary_law(self, matrix):
        """None, unless there is just one."""
        size = matrix.nrows()
        rows = [[matrix[x, y] - self.top * (x == y) for x in range(size)] for y in range(size - 1)]
        equations = fmpq_mat([[1] * size, *rows])
        if equations.rank() < size:
            return None
        return equations.solve(fmpq_mat(size, 1, [1] + [0] * (size - 1))).entries()

    def _law_after_steps(self, matrix, states, constants):
        if (steps := at(self.statement["steps"], constants)) < 0:
            return None
        if self.drawn_start:
            law = _binomial_law(at(self.drawn_start, constants), len(states) - 1)
        else:
            law = [int(state == self.start(constants)) for state in states]
        return math.prod([matrix] * int(steps), start=fmpq_mat([law])).entries()

    def _matrix(self, constants):
        """With its states."""
        if self.start(constants) not in (states := self.states(constants)):
            raise NoChain("its start is no state")
        if len(states) > _MOST_STATES:
            raise TooLarge
        return fmpq_mat([self._row(state, states) for state in states]), states

    def _number(self, quantity, matrix, states, constants):
        """None if it has no value."""
        if quantity == "second":  # its case has a spectrum, so all the roots are rational
            roots = (root for root, _ in matrix.charpoly().roots())
            return max((root for root in roots if root < self.top), default=None)
        if quantity == "after":
            law = self._law_after_steps(matrix, states, constants)
        else:
            law = self._stationary_law(matrix)
        prizes = [earned(self.prize, here) for here in states.values()]
        return law and sum(a * b for a, b in zip(law, prizes, strict=True))

    def _has(self, quantity, claimed, matrix, states, constants):
        if quantity == "eigenvalue":
            return claimed in [root for root, _ in matrix.charpoly().roots()]
        return claimed == self._number(quantity, matrix, states, constants)

    def quantities(self, constants):
        names = ["second", "long_run", *["after"] * ("steps" in self.statement)]
        chain = self._matrix(constants)
        found = {name: self._number(name, *chain, constants) for name in names}
        return found | {"gap": None if found["second"] is None else self.top - found["second"]}

    def faults(self, case, constants):
        matrix, states = self._matrix(constants)
        law, spectrum = (
            [earned(case.get(key, ()), here) for here in states.values()]
            for key in ("law", "spectrum")
        )
        if "law" in case and law != self._stationary_law(matrix):
            yield f"{law} is not the only stationary law"
        factors = (fmpq_poly([-root, 1]) for root in spectrum)
        if "spectrum" in case and math.prod(factors) != matrix.charpoly():
            yield f"{spectrum} are not the eigenvalues"
        for claim in case["claim"]:
            left, _, right = link(claim)
            claimed = exact(value(right, constants))
            if not self._has(ast.unparse(left), claimed, matrix, states, constants):
                yield f"{claim} is false"

"""Sets of states and conditions on constants, put as briefly as their meaning allows."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias, TypeVar

from exacthm.checker.obligations import negated
from exacthm.checker.programs import Condition, ProgramStatement, term
from exacthm.checker.terms import free, minus, variable
from exacthm.formulas.programs.linear import Linear, linear
from exacthm.formulas.programs.regions import Region
from exacthm.formulas.programs.walk import Comparison, expression
from exacthm.formulas.theorems.algebra import calls, has_value, put
from exacthm.numbers.syntax import Node, Relation, subterms
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import chains
from exacthm.prover.writing.tidying import constant, tidy

Cell: TypeAlias = tuple[Linear, ...]  # the points that meet all these bounds
Cells: TypeAlias = list[Cell]  # their union
_TURNED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_TESTS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt}
_TESTS |= {"<=": operator.le, ">=": operator.ge}
_T = TypeVar("_T")


def turned(relation: Relation) -> Relation:
    return Relation(relation.right, _TURNED[relation.op], relation.left)


def chained(relations: Sequence[Relation]) -> list[str]:
    """A lower and an upper bound on one term are one formula."""
    rest, found = list(relations), []
    while rest:
        chain = [first := rest.pop(0)]
        opposite = {"<": ">", ">": "<"}.get(first.op[0])
        for other in (one for one in rest if one.left == first.left and one.op[0] == opposite):
            lower, upper = (first, other) if opposite == "<" else (other, first)
            chain = [turned(lower), upper]
            rest.remove(other)
            break
        found += chains(chain)
    return [f"${latex}$" for latex in found]


def _implies(strong: Relation, weak: Relation) -> bool:
    """For an equation that fixes a name, or two bounds on one term by numbers."""
    if strong.op == "==" and strong.left.kind == "name":
        value, rest = {strong.left.text: strong.right}, minus(weak.left, weak.right)
        excess = constant(put(rest, value)) if has_value(rest, value) else None
        return excess is not None and bool(_TESTS[weak.op](excess, 0))
    excess = constant(tidy(minus(strong.right, weak.right)))
    if strong.left != weak.left or excess is None or strong.op[0] not in "<>":
        return False
    if weak.op != "!=" and weak.op[0] != strong.op[0]:
        return False
    if excess == 0:
        return strong.op in ("<", ">") or weak.op == strong.op
    return bool(_TESTS[strong.op[0]](excess, 0))


def _strongest(relations: Iterable[Relation], given: Sequence[Relation]) -> list[Relation]:
    """Without those that another one implies. p ≥ 0 and p ≠ 0 become p > 0."""
    kept = list(dict.fromkeys(relations))
    for place, one in enumerate(kept):
        if one.op in ("<=", ">=") and one._replace(op="!=") in kept:
            kept[place] = one._replace(op=one.op[0])
    for one in list(kept):
        others = list(kept)
        others.remove(one)
        if any(other == one or _implies(other, one) for other in (*others, *given)):
            kept = others
    return kept


def _named_first(relation: Relation) -> Relation:
    return relation if free(relation.left) else turned(relation)


def inhabited(cells: Iterable[Cell]) -> Cells:
    return [cell for cell in dict.fromkeys(cells) if not Region(cell).is_empty]


def meet(first: Cells, second: Cells) -> Cells:
    return inhabited(tuple(dict.fromkeys(a + b)) for a in first for b in second)


def _outside(cell: Cell, holes: Cells) -> Iterator[Cell]:
    if (region := Region(cell)).is_empty:
        return
    if not holes:
        yield cell
    elif region.narrowed(*holes[0]).is_empty:
        yield from _outside(cell, holes[1:])
    else:
        for place, bound in enumerate(holes[0]):
            yield from _outside((*cell, *holes[0][:place], ~bound), holes[1:])


def without(cells: Cells, holes: Cells) -> Cells:
    return [part for cell in cells for part in _outside(cell, holes)]


def lies_in(cells: Cells, others: Cells, given: Cells) -> bool:
    parts = (part for a in cells for b in given for part in _outside(a + b, others))
    return next(parts, None) is None


def simplified(cells: Cells, given: Cells) -> Cells:
    """The same points among those `given`, in fewer cells with fewer bounds."""
    found = [cell for cell in dict.fromkeys(cells) if meet([cell], given)]
    while hull := _hull(found, given):
        found = [hull[0], *(cell for cell in found if cell not in hull[1:])]
    for place, cell in enumerate(found):
        # An equation is kept longest, and the last of equal bounds goes first.
        for bound in sorted(cell, key=lambda x: (-x in cell, -len(x.terms), -cell.index(x))):
            wider = tuple(other for other in found[place] if other != bound)
            if lies_in([wider], found, given):
                found[place] = wider
    for cell in list(found := list(dict.fromkeys(found))):
        if lies_in([cell], others := [other for other in found if other != cell], given):
            found = others
    return found


def _hull(cells: Cells, given: Cells) -> tuple[Cell, Cell, Cell] | None:
    """One cell that can stand for two, and those two."""
    for pair in combinations(cells, 2):
        bounds = dict.fromkeys(pair[0] + pair[1])
        hull = tuple(bound for bound in bounds if lies_in([*pair], [(bound,)], given))
        if lies_in([hull], cells, given):
            return hull, *pair
    return None


class Space:
    """Reads comparisons as cells, and writes cells out. One that is not linear in integers is
    kept as an unknown of its own, which is not negative where it holds.
    """

    def __init__(self, program: ProgramStatement) -> None:
        self.names, self.integers = program.state_names, program.integers
        self._opaque: dict[str, Relation] = {}
        self.ranges = self.all_of(
            Relation(variable(name), op, limit)
            for name, low, high, _ in program.variables
            for op, limit in ((">=", low), ("<=", high))
        )

    def _gap(self, relation: Relation) -> Linear | None:
        gap = minus(relation.left, relation.right)
        if calls(gap) or any(part.kind == "inv" for part in subterms(gap)):
            return None
        return linear(expression(gap), self.integers, self.names)

    def _cells(self, relation: Relation) -> Cells:
        if (gap := self._gap(relation)) is not None:
            bounds, is_negated = Comparison.of(gap, relation.op)
            return [(~bound,) for bound in bounds] if is_negated else [bounds]
        if negated(relation) in self._opaque.values():
            return [(~self._cells(negated(relation))[0][0],)]
        self._opaque[name := f"?{relation}"] = relation
        return [(Linear.named(name),)]

    def all_of(self, relations: Iterable[Relation]) -> Cells:
        found: Cells = [()]
        for cells in map(self._cells, relations):
            found = meet(found, cells) if cells[1:] else [one + cells[0] for one in found]
        return found

    def any_of(self, condition: Condition) -> Cells:
        return [cell for parts in condition for cell in self.all_of(parts)]

    def determined(self, cells: Cells) -> dict[str, Linear]:
        """Values for the variables and constants that the others determine throughout."""
        order = [*reversed(self.names), *self.integers]
        first, *others = (Region(cell).equations(order) for cell in cells)
        return {
            x: value for x, value in first.items() if all(own.get(x) == value for own in others)
        }

    def fixed(self, cells: Cells) -> dict[str, Node]:
        """Those that have one value throughout, or equal another variable."""
        return {
            name: term(str(value))
            for name, value in self.determined(cells).items()
            if not value.terms or (name in self.names and self._is_plain(value))
        }

    def restored(self, formula: Node, cells: Cells) -> Node:
        """With a variable for each sum that equals it throughout, as z may a + b − x − y."""
        if formula.kind == "call":
            return formula
        for name in self.names if formula.kind == "add" else ():
            if name not in free(formula) and len(free(formula)) > 1:
                same = Relation(formula, "==", variable(name))
                if self._gap(same) is not None and lies_in(cells, self._cells(same), [()]):
                    return variable(name)
        return formula._replace(args=tuple(self.restored(part, cells) for part in formula.args))

    def equations(self, cells: Cells) -> list[str]:
        """Those that hold throughout, beyond what is `fixed`."""
        fixed = self.fixed(cells)
        known = {name: value for name, value in self.determined(cells).items() if name in fixed}
        tight = (x for x in cells[0] if x.names[:1] and x.names[0] not in self._opaque)
        kept: list[Linear] = []
        for bound in (x for x in tight if x.put(known).terms and lies_in(cells, [(-x,)], [()])):
            kept += [] if -bound in kept else [bound]
        return chained([self._solved(bound, ())._replace(op="==") for bound in kept])

    def _is_plain(self, value: Linear) -> bool:
        return not value.has(self.names) or (len(value.terms) == 1 and value.terms[0][1] == 1)

    def words(self, cells: Cells, given: Cells) -> str:
        """A condition that picks these points from those `given`. It is empty if it picks all."""
        parts = [chained(self.relations(cell, given)) for cell in simplified(cells, given)]
        texts = sorted(map(listed, parts))
        return (", or " if any(part[1:] for part in parts) else " or ").join(texts)

    def conditions(self, own: Iterable[Relation], given: Sequence[Relation] = ()) -> list[str]:
        """On the constants: as few as say the same, beside those `given`."""
        own = list(map(_named_first, own))
        whole = [one for one in own if self._gap(one) is not None]
        context = self.all_of(one for one in given if self._gap(one) is not None)
        cells = simplified(self.all_of(whole), context)
        if len(cells) == 1:
            own = [*self.relations(cells[0], context), *(x for x in own if x not in whole)]
        return chained(_strongest(own, list(map(_named_first, given))))

    def relations(self, cell: Cell, given: Cells) -> list[Relation]:
        """Beside x = 1, the bound x < N is said as N ≥ 2."""
        found: list[Relation] = []
        alone = (x for x in cell if len(x.terms) == 1 and x.has(self.names))
        tight = (x for x in alone if abs(x.terms[0][1]) == 1 and lies_in([cell], [(-x,)], given))
        values = {x.names[0]: x.solved_for(x.names[0]) for x in tight}
        points = [cell]
        cell = tuple(x.put(values) if x.terms[1:] and x.put(values).terms else x for x in cell)
        for place, bound in enumerate(cell):
            if (name := bound.names[0]) in self._opaque:
                own = self._opaque[name]
                found.append(own if bound.factor(name) > 0 else negated(own))
            elif not lies_in(points, [(-bound,)], given):
                found.append(self._inequality(bound, cell))
            elif -bound not in cell[:place]:
                found.append(self._solved(bound, ())._replace(op="=="))
        order = [*self.names, *sorted(self.integers)]
        return sorted(found, key=lambda x: [name not in free(x.left) for name in order])

    def _solved(self, bound: Linear, cell: Cell) -> Relation:
        """For a name that the cell bounds from the other side too, if there is one."""
        names = [name for name in bound.names if name in self.names] or bound.names
        for name in reversed(names) if len(names) <= 2 else ():
            factor = bound.factor(name)
            if abs(factor) == 1 and any(other.terms == ((name, -factor),) for other in cell):
                limit = term(str(bound.solved_for(name)))
                return Relation(term(name), ">=" if factor > 0 else "<=", limit)
        left, op, right = bound.sides(self.names)
        return Relation(term(str(left)), op, term(str(right)))

    def _inequality(self, bound: Linear, cell: Cell) -> Relation:
        """A state lies in 0 < x < N, and a constant in 1 ≤ a ≤ N − 1."""
        if bound.constant == -1 and bound.has(self.names):
            weak = self._solved(bound + 1, cell)
            return weak._replace(op=weak.op[0])
        return self._solved(bound, cell)


def partition(states: Cells, items: Sequence[tuple[_T, Cells]]) -> list[tuple[list[_T], Cells]]:
    """The states, by which of the items they have."""
    found: list[tuple[list[_T], Cells]] = [([], states)]
    for item, own in items:
        found = [
            part
            for held, cells in found
            for part in (([*held, item], meet(cells, own)), (held, without(cells, own)))
            if part[1]
        ]
    return found

"""The answers to properties."""

from __future__ import annotations

import builtins
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from exacthm.analysis.asking.answer import Answer, condition_data, condition_fact
from exacthm.analysis.asking.evidence import Grade, Graded
from exacthm.errors import InputError
from exacthm.formats.report import Cell, Exact, Report, rounded
from exacthm.numbers.scalars import Scalar, to_sympy
from exacthm.wording import option

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True)
class PropertyResult:
    """`value` is a SymPy object, True or False; or None, and then there is a `reason`."""

    name: str | None
    property: str
    exact: Scalar = None  # the value in FLINT's types
    decimal: str | None = None
    method: str | None = None
    reason: str | None = None

    @builtins.property
    def value(self) -> Expr | bool | None:
        is_plain = self.exact is None or isinstance(self.exact, bool)
        return self.exact if is_plain else to_sympy(self.exact)

    def record(self) -> dict[str, Cell]:
        is_plain = self.exact is None or isinstance(self.exact, bool)
        found: dict[str, Cell] = {
            "name": self.name,
            "property": self.property,
            "value": self.exact if is_plain else Exact(self.exact),
            "decimal": rounded(self.decimal),
            "method": self.method,
        }
        return found if self.reason is None else found | {"reason": self.reason}


@dataclass(frozen=True, repr=False)
class Query(Graded):
    """One result for each property, in order."""

    results: Sequence[PropertyResult]
    conditions: Sequence[Expr] = ()
    notes: tuple[str, ...] = ()
    grade: Grade | None = None  # of formulas in the int constants

    def _grade(self, report: Report) -> Grade | None:
        return self.grade or super()._grade(report)

    @property
    def value(self) -> Expr | bool:
        """Of the only property."""
        found = self._only().value
        assert found is not None
        return found

    @property
    def decimal(self) -> str | None:
        return self._only().decimal

    def _only(self) -> PropertyResult:
        if len(self.results) > 1:
            raise InputError(
                f"there are {len(self.results)} properties",
                f"read .results, or pick one with {option('name')}",
            )
        if (reason := self.results[0].reason) is not None:
            raise InputError(reason)
        return self.results[0]

    @property
    def faults(self) -> list[str]:
        refused = (one for one in self.results if one.reason is not None)
        return [f"{one.name or one.property}: {one.reason}" for one in refused]

    def report(self) -> Report:
        records = [one.record() for one in self.results]
        data = {"results": records, **condition_data(self.conditions)}
        only, *others = self.results
        if others or only.method is None:
            # The value comes last, as it may be very long.
            header = ["name", "property", "decimal", "value"]
            rows = [[*(one[key] for key in header[:-1]), _value(one)] for one in records]
            return Report(data, None, [condition_fact(self.conditions)], header, rows)
        if isinstance(only.exact, bool):
            facts = [condition_fact(self.conditions), ("method", only.method)]
        else:
            facts = [*Answer(only.exact, only.decimal, only.method, self.conditions).report().facts]
        return Report(data, _value(records[0]), facts)


def _value(record: dict[str, Cell]) -> Cell:
    if (value := record["value"]) is None:
        return "not answered"
    return str(value).lower() if isinstance(value, bool) else value

"""Users' own statements."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from exacthm.analysis.asking.relation_texts import relation_texts
from exacthm.analysis.claims.verdict import Status as Status, Verdict as Verdict
from exacthm.formats.certificates import certificate_text
from exacthm.formats.files import check_writable, write_atomically
from exacthm.formats.inputs import keeping_inputs
from exacthm.limits import TIME_LIMIT, check_time_limit
from exacthm.numbers.reading import several

if TYPE_CHECKING:
    from sympy import Basic


@keeping_inputs()
def prove(
    statement: str | Basic,
    conditions: str | Basic | Iterable[str | Basic] = (),
    *,
    integers: str | Iterable[str] = (),
    let: str | Iterable[str] | Mapping[str, str] = (),
    potential: str = "",
    out: str | os.PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
) -> Verdict:
    """Prove an identity, an inequality or a limit for all values that meet the conditions, or refute it.

    N, d, j, k, s and the names in `integers` are integers; other letters are real. `out` receives
    the certificate. The status is "open" if neither succeeds within `time_limit` seconds.
    In a SymPy relation, what a symbol declares of its kind and sign is a part of the statement.

    `let` names quantities, each as "T(N, a) = hit MODEL FLAGS". A statement about them may also be
    "checked" on a finite range, and a limit "consistent". `potential` is a hint for a drift argument.

    >>> prove("Sum(binomial(N, j), (j, 0, N)) == 2**N", "N >= 0").status
    'proved'
    >>> prove("T <= 8", let="T = hit basic -N 3 -d 3").evidence()
    'the left side is 10 and the right 8'
    """
    from exacthm.analysis.claims.judging import judge, proved_or_refuted, read_claim
    from exacthm.analysis.claims.quantities import read_definition, read_quantity

    check_time_limit(time_limit)
    if out is not None:
        check_writable(out)
    quantities = (
        [read_quantity(*pair) for pair in let.items()]
        if isinstance(let, Mapping)
        else [read_definition(str(one)) for one in several(let)]
    )
    claims, stated, kinds = _as_text(statement, conditions)
    claim = read_claim(
        claims,
        stated,
        quantities,
        [*several(integers), *(name for name in kinds if kinds[name])],
        potential,
        reals=[name for name in kinds if not kinds[name]],
        by_use=bool(quantities),
    )
    is_plain = not claim.quantities and claim.statement.limit is None
    verdict = (proved_or_refuted if is_plain else judge)(claim, time_limit)
    if verdict.certificate is not None and out is not None:
        write_atomically(out, certificate_text(verdict.certificate))
    return verdict


def _as_text(statement: Any, conditions: Any) -> tuple[list[str], list[str], dict[str, bool]]:
    """The claims, the conditions, and whether each variable that says so is an integer."""
    given = [c for c in several(conditions) if isinstance(c, str) or c != True]  # noqa: E712
    stated = relation_texts(given)
    if all(isinstance(part, str) for part in (statement, *given)):
        return [statement], stated, {}
    from exacthm.prover.from_sympy import assumptions, relations

    claims = [statement] if isinstance(statement, str) else relations(statement)
    kinds, signs = assumptions([p for p in (statement, *given) if not isinstance(p, str)])
    return claims, [*signs, *stated], kinds

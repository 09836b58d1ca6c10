"""Section 3.2.2: hitting times of the 1-to-k walk, from the spectrum.

Proofs go by induction on the leading bit, which cuts each matrix into four blocks.
"""

from collections.abc import Callable

from exacthm.paper.verifying.claim import claim, lemma, strings
from exacthm.prover.steps import (
    Proof,
    Step,
    add_up,
    at_least,
    by,
    cases,
    earlier,
    induction,
    pin,
    shift,
    split,
    swap,
    use,
)

_HALF = "2**(N - 1)"
_LAST = "2**N - 1"
_TIMES = "1 <= k <= N; 0 <= d <= N"
_MODES = f"l, 1, {_LAST}"


def over(index: str, body: str, size: str = "N", first: int = 0) -> str:
    return (
        f"Sum({body}, ({index}, {first}, 2**({size}) - 1))"
        if size != "N"
        else f"Sum({body}, ({index}, {first}, {_LAST}))"
    )


def ZL(row: str, d: str = "d", size: str = "N") -> str:
    """An entry of the product Z·L."""
    return over("j", f"Z({size}, {row}, j)*L({size}, j, {d})", size)


def _halves(
    index: str, body: Callable[[str], str], parts: list[tuple[object, str]], *facts: Step
) -> list[Step]:
    """The sum of `body` over all strings, as the sum of `parts` over the shorter ones."""
    both = [(1, body(index)), (1, body(f"{index} + {_HALF}"))]
    return [
        split(over(index, body(index)), f"{_HALF} - 1"),
        shift(f"Sum({body(index)}, ({index}, {_HALF}, {_LAST}))", _HALF),
        add_up(
            f"{index}, 0, {_HALF} - 1",
            [*both, *((f"-({factor})", part) for factor, part in parts)],
            *facts,
        ),
    ]


def _leading_bit(name: str, proof: Callable[[int, str], Proof]) -> Step:
    """Cases on a string's leading bit; `proof` gets that bit and the rest."""
    return cases(f"{name} <= {_HALF} - 1", proof(0, name), proof(1, f"{name} - {_HALF}"))


def _on_blocks(names: str, step: Proof, d: str = "d") -> Step:
    base: Proof = by(use("empty-string", d=d))
    for name in names:
        base = pin(name, 0, base)
    return induction("N", at_least("N", 0, base, step))


def _Z(a: object, row: str, b: object, column: str) -> Step:
    return use("Z-blocks", N="N - 1", a=a, l=row, b=b, i=column)


def _E(a: int, row: str) -> list[Step]:
    return [use("E-blocks", N="N - 1", a=a, i=row, b=b) for b in (0, 1)]


def _count_step(a: int, i: str) -> Step:
    parts: list[tuple[object, str]] = [(1, f"E(N - 1, {d}, {i}, j)") for d in ("d", "d - 1")]
    return by(
        *_halves("j", lambda j: f"E(N, d, i, {j})", parts, *_E(a, i)),
        *(earlier(N="N - 1", i=i, d=d) for d in ("d", "d - 1")),
    )


def _eigen_step(a: int, i: str, b: int, row: str) -> Step:
    distances = (f"d - {a}", f"d - {1 - a}")
    parts: list[tuple[object, str]] = [
        (sign, f"E(N - 1, {d}, {i}, j)*Z(N - 1, {row}, j)")
        for sign, d in zip((1, 1 - 2 * b), distances, strict=True)
    ]
    return by(
        *_halves(
            "j",
            lambda j: f"E(N, d, i, {j})*Z(N, l, {j})",
            parts,
            *_E(a, i),
            _Z(b, row, 0, "j"),
            _Z(b, row, 1, "j"),
        ),
        use("lemma/ZL-blocks", b=b, l=row),
        _Z(b, row, a, i),
        *(earlier(N="N - 1", i=i, l=row, d=d) for d in distances),
    )


_EZ = over("j", "E(N, d, i, j)*Z(N, l, j)")
_PAIR_TERM = "E(N, d, i, j)*mu(N, k, l)*(1 - Z(N, l, i)*Z(N, l, j))"
_ROW_TERM = f"mu(N, k, l)*(binomial(N, d) - Z(N, l, i)*{_EZ})"
_ROW = over("j", "E(N, d, i, j)*T(N, k, i, j)")
_SIGNS = "(Z(N, l, j)**2 - Z(N, l, i)*Z(N, l, j))"
_AT_DISTANCE = f"E(N, d, i, j)*{_SIGNS}"
_BOTH = f"mu(N, k, l)*{_AT_DISTANCE}"
_SPHERE_TERM = f"mu(N, k, l)*{over('j', _AT_DISTANCE)}"
_PAIR_SUM = "mu(N, k, l)*" + over("i", over("j", _AT_DISTANCE))
_SHORTER = [ZL("l", d, "N - 1") for d in ("d", "d - 1")]

_PROPOSITION_14 = claim(
    "proposition-14",
    "The 1-to-k walk's mean time to cover distance d follows from its eigenvalues and the matrix "
    "R.",
    f"Tbar(N, k, d) == {over('l', 'mu(N, k, l)', first=1)} - "
    f"{over('l', 'mu(N, k, l)*R(N, l, d)', first=1)}/(2**N*binomial(N, d))",
    _TIMES,
    by(
        use("lemma/power-of-two"),
        use("pair-average"),
        add_up(
            f"i, 0, {_LAST}",
            [(1, _ROW), (-1, over("l", _ROW_TERM, first=1))],
            use("lemma/row-of-times"),
        ),
        swap(over("i", over("l", _ROW_TERM, first=1))),
        add_up(
            _MODES,
            [
                (1, over("i", _ROW_TERM)),
                ("-2**N*binomial(N, d)", "mu(N, k, l)"),
                (1, "mu(N, k, l)*R(N, l, d)"),
            ],
            use("R-entries"),
            add_up(
                f"i, 0, {_LAST}",
                [(1, _ROW_TERM), ("mu(N, k, l)", f"Z(N, l, i)*{_EZ}")],
                telescope="mu(N, k, l)*binomial(N, d)*i",
            ),
        ),
    ),
    reading="Rows and columns count from 0, so the sums over l start at 1.",
)
_PROPOSITION_15 = claim(
    "proposition-15",
    "The matrix R of Proposition 14 is the product of Z and L.",
    f"R(N, l, d) == {ZL('l')}",
    f"N >= 1; 0 <= d <= N; {strings('l')}",
    by(
        use("R-entries"),
        add_up(
            f"i, 0, {_LAST}",
            [("2**N", f"Z(N, l, i)*{_EZ}")],
            use("lemma/eigenvector"),
            use("section-3.2.2/signs"),
            telescope=f"{ZL('l')}*i",
        ),
    ),
)

CLAIMS = [
    claim(
        "section-3.2.2/pair-times",
        "The 1-to-k walk's time between two strings is a sum over its eigenvalues and the entries of "
        "Z.",
        f"T(N, k, i, j) == {over('l', 'mu(N, k, l)*(Z(N, l, j)**2 - Z(N, l, i)*Z(N, l, j))', first=1)}",
        f"1 <= k <= N; {strings('i', 'j')}",
        up_to={"N": 3},
    ),
    claim(
        "section-3.2.2/signs",
        "Every entry of Z is 1 or −1.",
        "Z(N, l, i)**2 == 1",
        f"N >= 0; {strings('l', 'i')}",
        _on_blocks(
            "li",
            _leading_bit(
                "l",
                lambda a, row: _leading_bit(
                    "i", lambda b, i: by(_Z(a, row, b, i), earlier(N="N - 1", l=row, i=i))
                ),
            ),
            "0",
        ),
    ),
    lemma(
        "sphere",
        "The number of strings at distance d from any one.",
        f"{over('j', 'E(N, d, i, j)')} == binomial(N, d)",
        f"N >= 0; {strings('i')}",
        _on_blocks("i", _leading_bit("i", _count_step)),
    ),
    claim(
        "section-3.2.2/pairs",
        "The number of ordered pairs of strings at distance d is 2^N times N choose d.",
        f"{over('i', over('j', 'E(N, d, i, j)'))} == 2**N*binomial(N, d)",
        "N >= 1; 0 <= d <= N",
        by(
            add_up(
                f"i, 0, {_LAST}",
                [(1, over("j", "E(N, d, i, j)"))],
                use("lemma/sphere"),
                telescope="binomial(N, d)*i",
            )
        ),
    ),
    claim(
        "equation-22",
        "The 1-to-k walk's time, averaged over the pairs at distance d, is a sum over its "
        "eigenvalues.",
        f"Tbar(N, k, d) == {over('l', _PAIR_SUM, first=1)}/(2**N*binomial(N, d))",
        _TIMES,
        by(
            use("lemma/power-of-two"),
            use("pair-average"),
            add_up(
                f"i, 0, {_LAST}",
                [(1, _ROW), (-1, over("l", _SPHERE_TERM, first=1))],
                add_up(
                    f"j, 0, {_LAST}",
                    [(1, "E(N, d, i, j)*T(N, k, i, j)"), (-1, over("l", _BOTH, first=1))],
                    use("lovasz-formula"),
                    add_up(_MODES, [("E(N, d, i, j)", f"mu(N, k, l)*{_SIGNS}"), (-1, _BOTH)]),
                ),
                swap(over("j", over("l", _BOTH, first=1))),
                add_up(
                    _MODES,
                    [(1, over("j", _BOTH)), (-1, _SPHERE_TERM)],
                    add_up(f"j, 0, {_LAST}", [(1, _BOTH), ("-mu(N, k, l)", _AT_DISTANCE)]),
                ),
            ),
            swap(over("i", over("l", _SPHERE_TERM, first=1))),
            add_up(
                _MODES,
                [(1, over("i", _SPHERE_TERM)), (-1, _PAIR_SUM)],
                add_up(
                    f"i, 0, {_LAST}", [(1, _SPHERE_TERM), ("-mu(N, k, l)", over("j", _AT_DISTANCE))]
                ),
            ),
        ),
        up_to={"N": 3},
    ),
    lemma(
        "row-of-times",
        "The times from one string to a sphere around it.",
        f"{_ROW} == {over('l', _ROW_TERM, first=1)}",
        f"{_TIMES}; {strings('i')}",
        by(
            add_up(
                f"j, 0, {_LAST}",
                [(1, "E(N, d, i, j)*T(N, k, i, j)"), (-1, over("l", _PAIR_TERM, first=1))],
                use("lovasz-formula"),
                add_up(
                    _MODES,
                    [
                        ("E(N, d, i, j)", "mu(N, k, l)*(Z(N, l, j)**2 - Z(N, l, i)*Z(N, l, j))"),
                        (-1, _PAIR_TERM),
                    ],
                    use("section-3.2.2/signs", i="j"),
                ),
            ),
            swap(over("j", over("l", _PAIR_TERM, first=1))),
            add_up(
                _MODES,
                [(1, over("j", _PAIR_TERM)), (-1, _ROW_TERM)],
                use("lemma/sphere"),
                add_up(
                    f"j, 0, {_LAST}",
                    [
                        (1, _PAIR_TERM),
                        ("-mu(N, k, l)", "E(N, d, i, j)"),
                        ("mu(N, k, l)*Z(N, l, i)", "E(N, d, i, j)*Z(N, l, j)"),
                    ],
                ),
            ),
        ),
    ),
    _PROPOSITION_14,
    _PROPOSITION_14.also("equation-23"),
    lemma(
        "ZL-blocks",
        "The product Z·L, one leading bit at a time.",
        f"{ZL(f'b*{_HALF} + l')} == 2*{_SHORTER[0]} + 2*(1 - 2*b)*{_SHORTER[1]}",
        f"N >= 1; 0 <= b <= 1; 0 <= l <= {_HALF} - 1",
        by(
            *_halves(
                "j",
                lambda j: f"Z(N, b*{_HALF} + l, {j})*L(N, {j}, d)",
                [
                    (2, "Z(N - 1, l, j)*L(N - 1, j, d)"),
                    ("2*(1 - 2*b)", "Z(N - 1, l, j)*L(N - 1, j, d - 1)"),
                ],
                *(_Z("b", "l", a, "j") for a in (0, 1)),
                *(use("L-blocks", N="N - 1", a=a, i="j") for a in (0, 1)),
            )
        ),
    ),
    lemma(
        "eigenvector",
        "Each row of Z is an eigenvector of each distance matrix.",
        f"2**N*{_EZ} == {ZL('l')}*Z(N, l, i)",
        f"N >= 0; {strings('i', 'l')}",
        _on_blocks(
            "il",
            _leading_bit(
                "i", lambda a, i: _leading_bit("l", lambda b, row: _eigen_step(a, i, b, row))
            ),
        ),
    ),
    _PROPOSITION_15,
    _PROPOSITION_15.also("equation-24"),
    lemma(
        "ZL-columns",
        "The first entry, the last entry and the sum of a column of Z·L.",
        f"{ZL('0')} == 2**N*binomial(N, d); {ZL(_LAST)} == (-1)**d*2**N*binomial(N, d); "
        f"{over('l', ZL('l'))} == 4**N*binomial(0, d)",
        "N >= 0",
        induction(
            "N",
            at_least(
                "N",
                0,
                cases(
                    "d < 0",
                    by(use("empty-string"), use("negative-factorial", m="d")),
                    at_least(
                        "d",
                        0,
                        by(use("empty-string", d=0)),
                        by(use("empty-string"), use("negative-factorial", m="-d")),
                    ),
                ),
                by(
                    use("lemma/power-of-two", N="N - 1"),
                    use("lemma/ZL-blocks", b=0, l=0),
                    use("lemma/ZL-blocks", b=1, l=f"{_HALF} - 1"),
                    *_halves(
                        "l",
                        ZL,
                        [(4, _SHORTER[0])],
                        use("lemma/ZL-blocks", b=0),
                        use("lemma/ZL-blocks", b=1),
                    ),
                    earlier(N="N - 1"),
                    earlier(N="N - 1", d="d - 1"),
                ),
            ),
        ),
    ),
]

"""Tables 1 to 7. A simulated figure is held to a tolerance that was fixed beforehand."""

from dataclasses import replace

from exacthm.paper.claim import Claim, claim
from exacthm.paper.claims import hitting, mixtures, spectral_times, switch
from exacthm.paper.simulated_tables import TOLERANCE

_OPEN_DETAILS = (
    "The paper gives neither its sequences nor all its classes. This is tested on random strings of "
    "classes that fit the caption, with indels that bring in the class of a random codon, and seed 0."
)


def _rows(id: str, words: str, table: int, last: int, reading: str = "") -> Claim:
    within = f"-{TOLERANCE} <= zscore({table}, n) <= {TOLERANCE}"
    return claim(id, words, within, f"1 <= n <= {last}", statistical=True, reading=reading)


_EARLIER = {
    c.id: c for section in (hitting, mixtures, spectral_times, switch) for c in section.CLAIMS
}
_TABLE_1 = [
    (
        "",
        "corollary-3",
        "Switch 1-2 has the uniform law on half the cube. Other entries are parts of this claim.",
    ),
    ("/basic", "theorem-4", "The hitting time of the basic walk."),
    ("/one-to-k", "proposition-14", "The hitting time with 1 to k mutations."),
    ("/second", "equation-19", "The second eigenvalue with 1 to k mutations."),
]

CLAIMS = [
    *(
        replace(_EARLIER[source].also(f"table-1{part}"), words=words)
        for part, source, words in _TABLE_1
    ),
    _rows(
        "table-2", "The simulated times of basic and switch 1-2 agree with the exact ones.", 2, 4
    ),
    _rows("table-3", "The simulated time with 1 to 5 mutations agrees with the exact one.", 3, 1),
    claim("table-3/theory", "The exact time rounds to 34.62.", "34.615 <= Tbar(5, 5, 4) <= 34.625"),
    claim(
        "table-4",
        "The table is the standard genetic code.",
        "printed_code(n) == standard_code(n)",
        "1 <= n <= 64",
        up_to={"n": 64},
        letters=True,
    ),
    _rows(
        "table-5",
        "The times with 0, 10 and 50 percent of indels are as printed.",
        5,
        3,
        _OPEN_DETAILS,
    ),
    _rows(
        "table-5/no-indels",
        "The time with no indels agrees with the exact one.",
        5,
        1,
        _OPEN_DETAILS,
    ),
    claim(
        "table-5/trend",
        "At fixed length, the time grows with the share of indels.",
        "sampled(5, n) < sampled(5, n + 1)",
        "1 <= n <= 2",
        statistical=True,
        reading=f"{_OPEN_DETAILS} The trend depends on that choice: Table 5 shows two others.",
    ),
    _rows(
        "table-6", "The simulated times on two and three letters agree with the exact ones.", 6, 2
    ),
    _rows(
        "table-7", "The times with 0 and 10 percent of indels are as printed.", 7, 2, _OPEN_DETAILS
    ),
    claim(
        "table-7/trend",
        "At variable length, 10 percent of indels cut the time by more than 30 percent.",
        "sampled(7, 2) < 0.7*sampled(7, 1)",
        statistical=True,
        reading=_OPEN_DETAILS,
    ),
]

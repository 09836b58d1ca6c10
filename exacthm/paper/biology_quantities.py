"""The quantities of Section 4: the genetic code, and what the paper prints."""

from itertools import product

from flint import fmpq

from exacthm.models.genetic_code import HYDROPHOBIC, genetic_code, read_classes
from exacthm.paper.code_table import ORDER
from exacthm.paper.experiments import comparisons
from exacthm.paper.quantities import quantity

_EXAMPLE_DNA = "GTTGAGCTAGTGGAAAGTGGAGCCGAAGTAAAAAAGCCAGGTAGTAGTGTTAAAGTCAGTTGTAAAGCA"
_EXAMPLE_ACIDS = "VQLVESGAEVKKPGSSVKVSCKA"
_TABLE_4 = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"
_EXAMPLE_CLASSES = "-1--00--0-11--00-1-001-"


@quantity(
    r"\mathrm{acid}(#1)",
    "the amino acid of the n-th codon of Example 1, by the standard genetic code",
)
def acid(n: int) -> int:
    return ord(genetic_code()[_EXAMPLE_DNA[3 * n - 3 : 3 * n]])


@quantity(r"\mathrm{printed\ acid}(#1)", "the amino acid printed for it")
def printed_acid(n: int) -> int:
    return ord(_EXAMPLE_ACIDS[n - 1])


@quantity(r"\mathrm{class}(#1)", "the class of that codon: 0, 1, or 2 for hydrophobic")
def acid_class(n: int) -> int:
    return read_classes()[chr(acid(n))]


@quantity(r"\mathrm{printed\ class}(#1)", "the class printed for it")
def printed_class(n: int) -> int:
    return HYDROPHOBIC if _EXAMPLE_CLASSES[n - 1] == "-" else int(_EXAMPLE_CLASSES[n - 1])


@quantity(r"\mathrm{code}(#1)", "what the n-th codon, in the order T, C, A, G, codes for")
def standard_code(n: int) -> int:
    return ord(genetic_code()["".join(list(product(ORDER, repeat=3))[n - 1])])


@quantity(r"\mathrm{printed\ code}(#1)", "what Table 4 prints for it")
def printed_code(n: int) -> int:
    return ord(_TABLE_4[n - 1])


@quantity(
    "z_{#1}(#2)",
    "how many standard errors the mean printed in row n of Table t lies above the exact one, or "
    "above our estimate where there is none",
)
def zscore(t: int, n: int) -> fmpq:
    return fmpq(round(1000 * comparisons(t, 0)[n - 1].paper_z), 1000)


@quantity(r"\hat\tau_{#1}(#2)", "our estimate for row n of Table t")
def sampled(t: int, n: int) -> int:
    return round(comparisons(t, 0)[n - 1].mean)

"""The quantities of Section 4: the genetic code, and what the paper prints."""

from exacthm.models.genetic_code import HYDROPHOBIC, genetic_code, read_classes
from exacthm.paper.quantities import quantity

_EXAMPLE_DNA = "GTTGAGCTAGTGGAAAGTGGAGCCGAAGTAAAAAAGCCAGGTAGTAGTGTTAAAGTCAGTTGTAAAGCA"
_EXAMPLE_ACIDS = "VQLVESGAEVKKPGSSVKVSCKA"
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

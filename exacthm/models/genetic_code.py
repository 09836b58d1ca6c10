"""DNA → amino acids → classes (Section 4.3)."""

from functools import cache

from exacthm.errors import InputError, quoted

NUCLEOTIDES = "ACGT"
STOP = "*"
HYDROPHOBIC = 2  # the other classes are 0 and 1
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
DEFAULT_CLASSES = "1=RKWTQH,0=DESCNY"


@cache
def genetic_code() -> dict[str, str]:
    """The standard code, from Biopython: codon → amino acid, or `STOP`."""
    from Bio.Data.CodonTable import unambiguous_dna_by_name

    table = unambiguous_dna_by_name["Standard"]
    return dict(sorted({**table.forward_table, **dict.fromkeys(table.stop_codons, STOP)}.items()))


def read_classes(text: str = DEFAULT_CLASSES) -> dict[str, int]:
    """Read "1=RK…,0=DE…", or just "RK…,DE…" in that order. The rest are hydrophobic."""
    groups = [
        "".join(group.split()).upper().replace(":", "=")
        for group in text.replace(";", ",").split(",")
    ]
    named = [
        group.split("=") if "=" in group else [label, group]
        for label, group in zip("10", groups, strict=False)
    ]
    if (
        len(groups) != 2
        or sorted(pair[0] for pair in named) != ["0", "1"]
        or any(len(pair) != 2 for pair in named)
    ):
        raise InputError(
            f"--classes takes the amino acids of both classes, as in {DEFAULT_CLASSES}"
        )
    classes = dict.fromkeys(AMINO_ACIDS, HYDROPHOBIC)
    for label, acids in named:
        for acid in acids:
            if classes.get(acid) != HYDROPHOBIC:
                fault = "is listed twice" if acid in classes else "is not an amino acid"
                raise InputError(f"--classes: {quoted(acid)} {fault}")
            classes[acid] = int(label)
    return classes

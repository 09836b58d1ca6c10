"""The paper's texts as a page's."""

import re

from exacthm.ledger.report import prose as any_text

# In such a text a capital other than N is a nucleotide or an amino acid.
_OF_BIOLOGY = re.compile(r"codon|nucleotide|purine|\bthe code\b|[ACGT] ↔")


def prose(text: str) -> str:
    return any_text.prose(text, "ACEGQT" * bool(_OF_BIOLOGY.search(text)))

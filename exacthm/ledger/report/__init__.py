"""The one report writer: a summary, the errata, the results with their proofs, and an index."""

from collections.abc import Sequence

from exacthm.formats import latex
from exacthm.formats.pages import PREAMBLE, Block, typeset
from exacthm.ledger.report.contents import REPORT
from exacthm.ledger.report.errata import Errata
from exacthm.ledger.report.index import index_section
from exacthm.ledger.report.results import Results
from exacthm.ledger.report.summary import summary

_LAYOUT = [
    r"\usepackage[hmargin=2.3cm,vmargin=2.2cm]{geometry}",
    r"\setlength{\parindent}{0pt}\setlength{\parskip}{3pt plus 1pt}",
    r"\setlength{\emergencystretch}{4em}\setlength{\LTpre}{4pt}\setlength{\LTpost}{4pt}",
    r"\AtBeginDocument{\abovedisplayskip=5pt plus 2pt\belowdisplayskip=5pt plus 2pt",
    r"  \belowdisplayshortskip=5pt plus 2pt}",
    r"\clubpenalty=10000\widowpenalty=10000\binoppenalty=5000\raggedbottom",
]


def report(results: Results, before: Sequence[Block], after: Sequence[Block] = ()) -> list[Block]:
    """A paper's own sections go `before` the errata, and `after` the results."""
    contents = results.contents
    errata = [Block("heading", "Errata", 2, anchor="errata"), *Errata(contents, 3).blocks()]
    return [
        *summary(contents),
        *before,
        *(errata if contents.errata else []),
        *(results.blocks() if contents.results else []),
        *after,
        *index_section(contents),
    ]


def report_latex(blocks: Sequence[Block], preamble: Sequence[str] = ()) -> str:
    return latex.document(typeset(blocks, REPORT), [*PREAMBLE, *_LAYOUT, *preamble])

"""The folder proofs/: one report as LaTeX and as Markdown, and the pages and certificates behind it."""

from exacthm.formats.certificates import certificate_text
from exacthm.formats.pages import Block, markdown
from exacthm.ledger.report import report, report_latex
from exacthm.ledger.report.contents import REPORT
from exacthm.ledger.report.errata import Errata
from exacthm.ledger.verification import Verification
from exacthm.paper.claims import CLAIMS
from exacthm.paper.report.claim_pages import claim_page
from exacthm.paper.report.contents import PaperContents
from exacthm.paper.report.facts import facts_section, trusted_base
from exacthm.paper.report.graph import graph_section
from exacthm.paper.report.proofs import Proofs
from exacthm.paper.report.results import PaperResults


def proof_files(ledger: Verification) -> dict[str, str]:
    """The content of each file, by its path under proofs/."""
    contents = PaperContents(ledger)
    proofs = Proofs(contents)
    whole = report(PaperResults(contents, proofs), [Block("new page")], facts_section(contents))
    certificates = {
        record.id: certificate
        for record in ledger.claims
        if (certificate := record.verdict.certificate) is not None
    }
    lemmas = {lemma["id"] for one in certificates.values() for lemma in one["lemmas"]}
    pages = {
        REPORT: [*whole, *graph_section(contents)],
        "errata.md": [
            Block("title", "Errata"),
            Block("paragraph", f"This is the first part of the [[{REPORT}|report]]."),
            *Errata(contents, 2).blocks(),
        ],
        "trusted-base.md": trusted_base(contents),
    }
    for id in CLAIMS:
        if id in contents.records or id in lemmas:
            pages[f"claims/{id}.md"] = claim_page(id, contents, proofs)
    files = {path: markdown(blocks, path) for path, blocks in pages.items()}
    files |= {f"certificates/{id}.json": certificate_text(one) for id, one in certificates.items()}
    return files | {"proofs.tex": report_latex(whole)}

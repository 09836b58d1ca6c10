"""A page for each claim and each lemma, which stands alone."""

from exacthm.coq.statements import identifier
from exacthm.formats.pages import Block
from exacthm.ledger.record import Record
from exacthm.ledger.report.contents import REPORT
from exacthm.ledger.report.prose import sentence
from exacthm.ledger.report.standing import caveat, evidence, in_coq_alone, standing
from exacthm.paper.claims import CLAIMS
from exacthm.paper.report import coq_comments
from exacthm.paper.report.contents import PaperContents, original, page_link, statement_of
from exacthm.paper.report.facts import trusted_link
from exacthm.paper.report.formulas import FORMULAS
from exacthm.paper.report.notation import Glossary
from exacthm.paper.report.proofs import Proofs
from exacthm.paper.report.prose import prose
from exacthm.paper.verifying.claim import title
from exacthm.prover.writing.draft import listed


def claim_page(id: str, contents: PaperContents, proofs: Proofs) -> list[Block]:
    claim, record = CLAIMS[id], contents.records.get(id)
    verdict = f": {standing(record)}{caveat(id, contents)}" if record else ""
    blocks = [Block("title", title(id) + verdict), Block("paragraph", prose(claim.words))]
    if original(id) == id:
        blocks += [*FORMULAS.displayed(statement_of(id)), *Glossary().explain(statement_of(id))]
    else:
        blocks.append(
            Block("paragraph", f"It repeats {page_link(original(id))}, and is stated there.")
        )
    if claim.reading:
        blocks.append(Block("paragraph", prose(claim.reading), lead="Reading."))
    if record is not None:
        blocks += _evidence(record, contents)
    if record is not None and in_coq_alone(record) and original(id) == id:
        first, *rest = coq_comments.stated_in_words(id)
        blocks += [first._replace(lead="As Coq has it."), *rest]
    if claim.argument and original(id) == id:
        blocks.append(
            Block("paragraph", prose(claim.argument), lead="Argument, not checked by machine.")
        )
    place = f"This is {contents.link(id)} of the report. " * (id in contents.in_results)
    footer = f"{place}The [[{REPORT}#conventions|report's conventions]] apply."
    return [*blocks, *proofs.of(id), Block("note", footer)]


def _evidence(record: Record, contents: PaperContents) -> list[Block]:
    id = record.id
    facts = {f"Our checker: {record.status}.": sentence(evidence(record, contents))}
    for erratum in contents.errata_on([id]) if record.status == "refuted" else ():
        fix = record.claim.correction
        instead = f", and {page_link(fix)} for what holds instead" if fix else ""
        facts[f"Severity: {erratum.severity}."] = f"See {contents.erratum_link(erratum)}{instead}."
    if (certificate := record.verdict.certificate) is not None:
        assumed = listed([trusted_link(name, name) for name in certificate["assumes"]]) or "nothing"
        facts[f"[[certificates/{id}.json|Certificate]]."] = f"It takes {assumed} as given."
        facts["Finite check."] = sentence(prose(record.verdict.range))
    if record.coq is not None:
        stated = f", as {identifier(id)} of Statements.v" * coq_comments.has_theorem(id)
        facts["In Coq."] = sentence(record.coq.words() + stated)
    if parts := contents.parts(id):
        verdicts = (f"{page_link(p)}, {standing(contents.records[p])}" for p in parts)
        facts["Related."] = "; ".join(verdicts) + "."
    return [Block("item", words, lead=lead) for lead, words in facts.items()]

"""The folder proofs/: certificates, a page for each claim, the index, the errata and the trusted base."""

import re
from collections.abc import Iterator
from functools import cache

from exacthm.checker.certificate import used_names
from exacthm.checker.terms import Statement
from exacthm.checker.trusted import ASSUMPTIONS, FUNCTIONS
from exacthm.formats import latex
from exacthm.formats.certificates import certificate_text
from exacthm.formats.pages import Block, markdown, typeset
from exacthm.formats.statements import Typesetter, statement_text
from exacthm.paper.claim import title
from exacthm.paper.claims import CLAIMS
from exacthm.paper.finite_check import read
from exacthm.paper.ledger import library
from exacthm.paper.quantities import DESCRIBED
from exacthm.paper.verification import Record, Verification
from exacthm.prover.narration import Narration

_TYPESETTER = Typesetter(DESCRIBED)
_COLOURS = {
    "proved": "#9fdcc6",
    "checked": "#b5dcf5",
    "consistent": "#f5eeb0",
    "refuted": "#f3b48c",
    "open": "#dddddd",
}
_MEANINGS = [
    ["Status", "Meaning"],
    ["proved", "Holds for all parameter values, by a certificate that the checker accepts."],
    ["checked", "Holds exactly on the stated finite range."],
    ["refuted", "Has an exact counterexample. The corrected statement is a claim of its own."],
    ["consistent", "A statistical or asymptotic statement that the evidence does not contradict."],
    ["open", "Undecided; also a simulated figure that we could not reproduce."],
]
_READING_PROOFS = (
    r"In a proof, $\langle n \rangle$ numbers a fact; inside a formula it stands for that fact's "
    r"left side minus its right. "
    "The reciprocal factorial of a negative integer is 0. The certificate also shows that every "
    "term is defined and that each lemma's conditions hold."
)
_PREAMBLE = [
    r"\usepackage{array,longtable}",
    r"\usepackage[margin=2cm]{geometry}",
    r"\setlength{\parindent}{0pt}\setlength{\parskip}{3pt}",
]


def _link(name: str) -> str:
    if name in ASSUMPTIONS:
        return f"[[trusted-base.md|{name}]]"
    return f"[[claims/{name}.md|{title(name)}]]"


def _stated(statement: Statement) -> list[Block]:
    """The formulas, their range, and what their symbols mean."""
    blocks = [Block("display", formula) for formula in _TYPESETTER.claims(statement)]
    reals = [f"${name}$" for name in statement.variables() if name not in statement.integers]
    conditions = ", ".join(
        f"${formula}$" for formula in _TYPESETTER.relations(statement.conditions)
    )
    sentences = [
        f"For {conditions}." if conditions else "",
        f"Real: {', '.join(reals)}." if reals else "",
    ]
    if statement.limit is not None:
        fixed = ", ".join(f"${name}$" for name in statement.limit.fixed)
        sentences.append(
            f"As $N$ grows, {f'for fixed {fixed}' if fixed else 'uniformly in the other variables'}."
        )
    return (
        [*blocks, Block("paragraph", " ".join(filter(None, sentences)))]
        if any(sentences)
        else blocks
    )


def _symbol(name: str) -> str:
    arguments = DESCRIBED[name].arguments.split()
    return (
        "$"
        + re.sub(r"#(\d)", lambda place: arguments[int(place[1]) - 1], DESCRIBED[name].latex)
        + "$"
    )


def _notation(statement: Statement) -> list[Block]:
    names = dict.fromkeys(
        name
        for name in re.findall(r"(\w+)\(", statement_text(statement))
        if name in DESCRIBED and name != "exp"
    )
    return [Block("item", f"{_symbol(name)}: {DESCRIBED[name].meaning}.") for name in names]


@cache
def _proof(id: str) -> list[Block]:
    lemmas = library()
    return [
        Block("heading", "Proof", 2),
        *Narration(lemmas.record(id), lemmas.statements[id], lemmas.statements, _link).blocks,
    ]


def _page(id: str, record: Record | None) -> list[Block]:
    claim = CLAIMS[id]
    statement = read(claim.statement)
    blocks = [
        Block("heading", title(id), 1),
        Block("paragraph", claim.words),
        *_stated(statement),
        *_notation(statement),
    ]
    if claim.reading:
        blocks.append(Block("paragraph", f"Reading: {claim.reading}"))
    if record is None:
        return blocks + _proof(id)
    status = f"Status: {record.status}; {record.evidence()}."
    if record.status == "refuted" and claim.correction:
        status += f" See {_link(claim.correction)}."
    certificate = record.verdict.certificate
    if certificate is None:
        return [*blocks, Block("paragraph", status)]
    assumed = ", ".join(map(_link, certificate["assumes"])) or "nothing"
    status += (
        f" Finite check: {record.verdict.range}. The [[certificates/{id}.json|certificate]] "
        f"assumes {assumed}."
    )
    return [*blocks, Block("paragraph", status), *_proof(id)]


def _rests_on(id: str) -> Iterator[str]:
    """The listed claims that a proof uses, looking through its lemmas."""
    for name in used_names(library().record(id)["proof"]):
        if name in CLAIMS:
            yield from [name] if CLAIMS[name].listed else _rests_on(name)


def _graph(ledger: Verification) -> Block:
    edges = [
        (used, "-->", r.id)
        for r in ledger.claims
        if r.status == "proved"
        for used in dict.fromkeys(_rests_on(r.id))
    ]
    edges += [
        (r.id, "-.->", r.claim.correction)
        for r in ledger.claims
        if r.status == "refuted" and r.claim.correction
    ]
    shown = {id for first, _, second in edges for id in (first, second)}
    node = {record.id: f"n{i}" for i, record in enumerate(ledger.claims)}
    lines = [
        f'{node[r.id]}["{r.id}: {r.status}"]:::{r.status}' for r in ledger.claims if r.id in shown
    ]
    lines += [f"{node[first]} {arrow} {node[second]}" for first, arrow, second in edges]
    lines += [f"classDef {status} fill:{colour},color:#000" for status, colour in _COLOURS.items()]
    return Block("diagram", "\n  ".join(["flowchart LR", *lines]))


def _index(ledger: Verification) -> list[Block]:
    rows = [[_link(r.id), r.status, r.claim.words] for r in ledger.claims]
    return [
        Block("heading", "The paper, verified by machine", 1),
        Block(
            "paragraph",
            "The statements of Balelli, Milišić and Wainrib, arXiv:1501.07806, in our own words: "
            f"{ledger.tally()}. See the [[errata.md|errata]] and the [[trusted-base.md|trusted base]].",
        ),
        Block("table", rows=_MEANINGS),
        Block(
            "paragraph",
            "Variables are integers unless called real. A string is the integer with those binary digits. "
            + _READING_PROOFS,
        ),
        Block("table", rows=[["Claim", "Status", "Statement"], *rows]),
    ]


def _errata(ledger: Verification) -> list[Block]:
    records = {record.id: record for record in ledger.claims}
    blocks = [
        Block("heading", "Errata", 1),
        Block(
            "paragraph",
            "Each printed statement that has a counterexample, with what holds instead.",
        ),
    ]
    for record in (record for record in ledger.claims if record.status == "refuted"):
        claim, statement = record.claim, record.verdict.statement
        blocks += [
            Block("heading", title(claim.id), 2),
            Block("paragraph", f"As printed: {claim.words} {claim.reading}".strip()),
        ]
        blocks += [
            *_stated(statement),
            *_notation(statement),
            Block("paragraph", f"Counterexample: {record.evidence()}."),
        ]
        if claim.correction:
            fixed = records[claim.correction]
            blocks += [
                Block(
                    "paragraph",
                    f"Correction ({_link(fixed.id)}, {fixed.status}): {fixed.claim.words}",
                ),
                *_stated(fixed.verdict.statement),
            ]
    return blocks


def _trusted_base() -> list[Block]:
    blocks = [
        Block("heading", "The trusted base", 1),
        Block(
            "paragraph",
            "A proof may assume the statements on this page, by name, and nothing else. "
            "Beyond them it trusts the checker "
            "and FLINT's polynomial arithmetic. Tests check each statement on small cases against "
            "the full matrix. "
            "A string is the integer with those binary digits, and indices count from 0.",
        ),
        Block(
            "table",
            rows=[
                ["Symbol", "Meaning"],
                *([_symbol(name), FUNCTIONS[name].meaning] for name in FUNCTIONS),
            ],
        ),
    ]
    for name, (kind, words, data) in ASSUMPTIONS.items():
        blocks += [
            Block("heading", f"{name} ({kind})", 2),
            Block("paragraph", words),
            *_stated(read(data)),
        ]
    return blocks


def proof_files(ledger: Verification) -> dict[str, str]:
    """The content of each file, by its path under proofs/."""
    certificates = {
        r.id: r.verdict.certificate for r in ledger.claims if r.verdict.certificate is not None
    }
    lemmas = {
        lemma["id"] for certificate in certificates.values() for lemma in certificate["lemmas"]
    }
    front = {
        "README.md": _index(ledger),
        "errata.md": _errata(ledger),
        "trusted-base.md": _trusted_base(),
    }
    pages = {f"claims/{record.id}.md": _page(record.id, record) for record in ledger.claims}
    pages |= {
        f"claims/{id}.md": _page(id, None)
        for id in CLAIMS
        if id in lemmas and not CLAIMS[id].listed
    }
    body = [
        r"\raggedright\small",
        *(line for blocks in front.values() for line in typeset(blocks)),
        r"\section*{Claims and lemmas}",
    ]
    body += [line for blocks in pages.values() for line in typeset(blocks, demote=1)]
    legend = Block(
        "paragraph",
        "An arrow leads from a claim to one whose proof uses it, and a dotted arrow to its correction.",
    )
    front["README.md"] += [Block("heading", "Dependencies", 2), legend, _graph(ledger)]
    files = {path: markdown(blocks, path) for path, blocks in (front | pages).items()}
    files |= {
        f"certificates/{id}.json": certificate_text(certificate)
        for id, certificate in certificates.items()
    }
    return files | {"proofs.tex": latex.document(body, _PREAMBLE)}

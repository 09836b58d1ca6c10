"""A whole certificate as LaTeX to paste: its lemmas, its theorem and their proofs."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exacthm.checker.certificate import used_names
from exacthm.checker.replay import Step
from exacthm.checker.terms import Limit, Statement, free, variable
from exacthm.checker.trusted import ASSUMPTIONS, arities
from exacthm.formats.latex import escape
from exacthm.formats.pages import Block
from exacthm.formats.statements import uniform_in
from exacthm.numbers.syntax import Relation
from exacthm.prover.terms import sides_of
from exacthm.prover.writing import written_proof
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import as_written, inline
from exacthm.prover.writing.lines import displayed, width
from exacthm.prover.writing.school import in_words
from exacthm.prover.writing.tidying import tidy_relation

_PROOF = r"\newenvironment{proof}{\par\noindent\textit{Proof.}\ }{\hfill\fbox{}\par\medskip}"
_CITATION = re.compile(r"\[\[(\d+)\]\]")
_WIDEST_INLINE = 40


def theorem_latex(certificate: Mapping[str, Any]) -> list[str]:
    return Writer(certificate).lines()


def guards(kinds: Sequence[str]) -> list[str]:
    """Define these environments and `proof`, unless the document has them."""
    own = (
        rf"\ifdefined\{kind}\else\newtheorem{{{kind}}}{{{kind.capitalize()}}}\fi"
        for kind in dict.fromkeys(kinds)
    )
    return [*own, rf"\ifdefined\proof\else{_PROOF}\fi"]


def _letters(names: Sequence[str]) -> list[str]:
    return [inline(variable(name)) for name in names]


def _by_kind(statement: Statement) -> tuple[list[str], list[str]]:
    names = statement.variables()
    return (
        _letters([name for name in names if name in statement.integers]),
        _letters([name for name in names if name not in statement.integers]),
    )


def quantifier(statement: Statement, integers: str = "integer") -> str:
    """Such as "for all integer $N$ with $N \\geq 0$". It is empty if nothing varies."""
    pairs = zip((integers, "real"), _by_kind(statement), strict=True)
    kinds = [f"{kind} {', '.join(names)}" for kind, names in pairs if names]
    conditions = listed([f"${latex}$" for latex in as_written(statement)[1]])
    ranges = f"for all {' and '.join(kinds)}" * bool(kinds)
    return f"{ranges} {'with' if kinds else 'given'} {conditions}".strip() if conditions else ranges


def _in_the_limit(statement: Statement, limit: Limit, scope: str) -> str:
    """A size that no condition mentions is not quantified."""
    size, uniform = inline(variable(limit.variable)), uniform_in(statement)
    is_free = not limit.order and limit.variable not in free(*sides_of(statement.conditions))
    if is_free:
        others = tuple(Relation(x, "==", x) for x in map(variable, [*limit.fixed, *uniform]))
        scope = quantifier(Statement(others, statement.conditions, statement.integers), "integers")
    kind = "integer" if limit.variable in statement.integers else "real"
    if limit.error is None and not uniform:
        return ", and ".join(filter(None, [scope, f"for {kind} {size}" * is_free]))
    grows = f"as {f'the {kind} ' * is_free}{size} grows"
    grows += f" with {listed(_letters(limit.fixed))} fixed" * bool(limit.fixed)
    uniformly = f"uniformly in {listed(_letters(uniform))}" * (bool(uniform) and not limit.order)
    return ", ".join(filter(None, [scope, grows, uniformly]))


def _opening(statement: Statement) -> str:
    scope, conditions = quantifier(statement, "integers"), statement.conditions
    if len(conditions) == 1 and list(map(variable, statement.variables())) == [conditions[0].left]:
        kind = "integer" if statement.integers else "real"
        scope = f"for every {kind} ${as_written(statement)[1][0]}$"
    if limit := statement.limit:
        scope = _in_the_limit(statement, limit, scope)
    return f"{scope[0].upper()}{scope[1:]}," if scope else "We have"


def _stated(kind: str, statement: Statement, title: str = "", label: str = "") -> list[str]:
    claims = as_written(statement)[0]
    marks = [","] * (len(claims) - 1) + ["."]
    head = rf"\begin{{{kind}}}" + f"[{{{escape(title)}}}]" * bool(title)
    converges = "Each infinite sum here converges."
    return [
        "",
        head + rf"\label{{{label}}}" * bool(label) + r"\sloppy",
        _opening(statement),
        *(rf"\[ {displayed(claim + mark)} \]" for claim, mark in zip(claims, marks, strict=True)),
        *[converges] * statement.has_series(),
        rf"\end{{{kind}}}",
    ]


def _tidied(lemma: Statement) -> Statement:
    """A lemma is the prover's own, so it need not stand as written."""
    conditions = (
        c
        for c in map(tidy_relation, lemma.conditions)
        if c.left != c.right or c.op not in ("<=", ">=")
    )
    return replace(
        lemma, claims=tuple(map(tidy_relation, lemma.claims)), conditions=tuple(conditions)
    )


class Lemmas:
    """A lemma's id may be anyone's text, so it is only ever printed escaped.

    No abbreviation in a proof gets one of the names that are `taken`. The `facts` are proved elsewhere.
    """

    def __init__(
        self,
        certificate: Mapping[str, Any],
        taken: Collection[str] = (),
        facts: Mapping[str, Mapping[str, object]] | None = None,
    ) -> None:
        self.certificate, self.taken, self.facts = certificate, taken, facts or {}
        self.records = {record["id"]: record for record in certificate["lemmas"]}
        data = {name: ASSUMPTIONS[name].data for name in certificate["assumes"]} | {**self.facts}
        data |= {name: record["statement"] for name, record in self.records.items()}
        self.known = {name: Statement.read(each, arities()) for name, each in data.items()}
        self.names = list(self.known)
        # Labels must differ from those of any other theorem in the same document.
        self.prefix = hashlib.sha256(str(certificate["statement"]).encode()).hexdigest()[:6]

    def stated(self, wanted: Collection[str]) -> tuple[list[str], list[str]]:
        """The environments needed; and these lemmas with their proofs, after those they cite."""
        cited, proofs = set(wanted), {}
        for name in reversed(self.records):
            if name in cited:
                proofs[name] = self._written(self.records[name])
                cited |= self._cited(proofs[name])
        body, shown = [], [name for name in self.names if name in cited and name not in self.facts]
        for name in shown:
            title = name * (name[0].isupper() and name in proofs)
            body += _stated(self._kind(name), _tidied(self.known[name]), title, self._label(name))
            body += self._proof(proofs[name]) if name in proofs else []
        return list(map(self._kind, shown)), body

    def _written(self, record: Step) -> list[Block]:
        statement = Statement.read(record["statement"], arities())
        return written_proof(
            record,
            statement,
            self.known,
            lambda name: in_words(self.known[name]) or f"[[{self.names.index(name)}]]",
            self.taken,
        )

    def _cited(self, blocks: Sequence[Block]) -> set[str]:
        return {self.names[int(n)] for block in blocks for n in _CITATION.findall(block.text)}

    def _kind(self, name: str) -> str:
        return (
            "lemma"
            if name in self.records
            else "proposition"
            if name in self.facts
            else "assumption"
        )

    def propositions(self, names: Sequence[str]) -> list[str]:
        own = (_stated("proposition", self.known[name], "", self._label(name)) for name in names)
        return [line for lines in own for line in lines]

    def _label(self, name: str) -> str:
        return f"{self._kind(name)}:{self.prefix}-{self.names.index(name) + 1}"

    def reference(self, name: str) -> str:
        return rf"{self._kind(name).capitalize()}~\ref{{{self._label(name)}}}"

    def _reference(self, citation: re.Match[str]) -> str:
        return self.reference(self.names[int(citation[1])])

    def _proof(self, blocks: Sequence[Block]) -> list[str]:
        """The words are the writer's own, so only formulas hold a user's names."""
        lines = [r"\begin{proof}\sloppy"]
        for before, block in zip([None, *blocks], blocks, strict=False):
            if block.kind == "display":
                lines.append(rf"\[ {block.text} \]")
            else:
                lines += [""] * (before is not None and before.kind == "paragraph")
                lines.append(_CITATION.sub(self._reference, block.text))
        closing = ["This completes the proof."] * (blocks[-1].kind == "display")
        return [*lines, *closing, r"\end{proof}"]


class Writer(Lemmas):
    def __init__(
        self,
        certificate: Mapping[str, Any],
        facts: Mapping[str, Mapping[str, object]] | None = None,
    ) -> None:
        super().__init__(certificate, (), facts)
        self.statement = Statement.read(certificate["statement"], arities())

    def lines(self) -> list[str]:
        parts = self._parts()
        own = self._in_parts(parts) if parts else self._written(self.certificate)
        kinds, lemmas = self.stated(self._cited(own))
        theorem = _stated("theorem", self.statement)
        return [*guards(["theorem", *kinds]), *lemmas, *theorem, *self._proof(own)]

    def _parts(self) -> list[str]:
        """The lemmas that are just the theorem's claims, one each, if that is how it is proved."""
        names, theorem = used_names(self.certificate["proof"]), self.statement
        lemmas = [self.known[name] for name in names]
        is_divided = (
            len(names) > 1
            and self.records.keys() >= set(names)
            and [lemma.claims for lemma in lemmas] == [(claim,) for claim in theorem.claims]
            and all(set(lemma.conditions) <= set(theorem.conditions) for lemma in lemmas)
            and all(lemma.integers <= theorem.integers for lemma in lemmas)
        )
        return names if is_divided else []

    def _in_parts(self, parts: Sequence[str]) -> list[Block]:
        blocks = []
        for place, name in enumerate(parts):
            (claim,), _ = as_written(self.known[name])
            first, *rest = self._written(self.records[name])
            opening = f"{'Next' if place else 'First'} we show that"
            if width(claim) <= _WIDEST_INLINE:
                blocks += [first._replace(text=f"{opening} ${claim}$. {first.text}"), *rest]
            else:
                shown = Block("display", displayed(claim + "."))
                blocks += [Block("paragraph", opening), shown, first, *rest]
        return blocks

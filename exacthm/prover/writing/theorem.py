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
from exacthm.prover.writing import outlined, written_proof
from exacthm.prover.writing.branches import cited_names, implies
from exacthm.prover.writing.conclusions import is_immediate
from exacthm.prover.writing.document import Document
from exacthm.prover.writing.draft import listed
from exacthm.prover.writing.formulas import as_written, inline
from exacthm.prover.writing.idle import without_idle
from exacthm.prover.writing.lines import displayed, width
from exacthm.prover.writing.margins import margin
from exacthm.prover.writing.outline import values_of
from exacthm.prover.writing.school import ALGEBRA, in_words
from exacthm.prover.writing.tidying import ZERO, tidy_relation
from exacthm.prover.writing.unfolding import passing_lemmas

_PROOF = r"\newenvironment{proof}{\par\noindent\textit{Proof.}\ }{\hfill\fbox{}\par\medskip}"
_CITATION = re.compile(r"\[\[(\d+)\]\]")
_WIDEST_INLINE = 40


def theorem_latex(certificate: Mapping[str, Any], document: Document | None = None) -> list[str]:
    return Writer(certificate, None, document).lines()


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


def _ranges(statement: Statement, integers: str) -> str:
    pairs = zip((integers, "real"), _by_kind(statement), strict=True)
    kinds = [f"{kind} {', '.join(names)}" for kind, names in pairs if names]
    conditions = listed([f"${latex}$" for latex in as_written(statement)[1]])
    ranges = f"for all {' and '.join(kinds)}" * bool(kinds)
    return f"{ranges} {'with' if kinds else 'given'} {conditions}".strip() if conditions else ranges


def quantifier(statement: Statement, integers: str = "integer") -> str:
    """Such as "for all integer $N$ with $N \\geq 0$". It is empty if nothing varies."""
    scope = _ranges(statement, integers)
    return _in_the_limit(statement, statement.limit, scope) if statement.limit else scope


def _in_the_limit(statement: Statement, limit: Limit, scope: str) -> str:
    """A size that no condition mentions is not quantified."""
    size, uniform = inline(variable(limit.variable)), uniform_in(statement)
    is_free = not limit.order and limit.variable not in free(*sides_of(statement.conditions))
    if is_free:
        others = tuple(Relation(x, "==", x) for x in map(variable, [*limit.fixed, *uniform]))
        scope = _ranges(Statement(others, statement.conditions, statement.integers), "integers")
    kind = "integer" if limit.variable in statement.integers else "real"
    grows = f"as {f'the {kind} ' * is_free}{size} grows"
    grows += f" with {listed(_letters(limit.fixed))} fixed" * bool(limit.fixed)
    uniformly = f"uniformly in {listed(_letters(uniform))}" * (bool(uniform) and not limit.order)
    return ", ".join(filter(None, [scope, grows, uniformly]))


def _opening(statement: Statement) -> str:
    scope, conditions = _ranges(statement, "integers"), statement.conditions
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
    given = list(dict.fromkeys(map(tidy_relation, lemma.conditions)))
    conditions = (
        c
        for c in given
        if (c.left != c.right or c.op not in ("<=", ">="))
        and not any(implies(other, c) and not implies(c, other) for other in given)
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
        document: Document | None = None,
    ) -> None:
        self.certificate, self.taken, self.facts = certificate, taken, facts or {}
        self.records = {record["id"]: record for record in certificate["lemmas"]}
        data = {name: ASSUMPTIONS[name].data for name in certificate["assumes"]} | {**self.facts}
        data |= {name: record["statement"] for name, record in self.records.items()}
        self.known = {name: Statement.read(each, arities()) for name, each in data.items()}
        self.names, self.document = list(self.known), document or Document()
        # Labels must differ from those of any other theorem in the same document.
        whose = f"{certificate['statement']}{len(self.document.stated) or ''}"
        self.prefix = hashlib.sha256(whose.encode()).hexdigest()[:6]

    def stated(self, wanted: Collection[str]) -> tuple[list[str], list[str]]:
        """The environments needed; and these lemmas with their proofs, after those they cite."""
        cited, proofs = set(wanted), {}
        for name in reversed(self.records):
            if name in cited and not self._elsewhere(name):
                proofs[name] = self._written(self.records[name])
                cited |= self._cited(proofs[name])
        own = (name for name in self.names if name in cited and name not in self.facts)
        body, shown = [], [name for name in own if not self._elsewhere(name)]
        for name in shown:
            title = name * (name[0].isupper() and name in proofs)
            lemma = _tidied(without_idle(self.known[name], proofs.get(name, ())))
            body += _stated(self._kind(name), lemma, title, self._label(name))
            body += self._proof(proofs[name]) if name in proofs else []
        self.document.stated += [(self.known[name], self.reference(name)) for name in shown]
        return list(map(self._kind, shown)), body

    def _elsewhere(self, name: str) -> str:
        """How to cite it, if it need not be stated here."""
        return in_words(self.known[name]) or self.document.reference(self.known[name])

    def _passing(self) -> dict[str, Step]:
        records = passing_lemmas(self.certificate)
        return {name: one for name, one in records.items() if not self._elsewhere(name)}

    def source(self, name: str) -> str:
        """The lemma that it only scales or rearranges, or else itself."""
        if name not in (passing := self._passing()):
            return name
        (case,) = outlined(passing[name], self.known[name], self.known, passing)
        used = cited_names([case])
        is_scaled = (
            len(used) == len(case.steps) == 1
            and used[0] in self.records
            and all(margin(shown).rest == ZERO for shown in case.conclusions)
        )
        return used[0] if is_scaled else name

    def _written(self, record: Step) -> list[Block]:
        statement = Statement.read(record["statement"], arities())
        return written_proof(
            record,
            statement,
            self.known,
            self._cite,
            self.taken,
            self._passing(),
        )

    def _cite(self, name: str) -> str:
        if name in self._passing() and not used_names(self.records[name]["proof"]):
            return ALGEBRA
        return in_words(self.known[name]) or f"[[{self.names.index(name)}]]"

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
        lines = []
        for name in self.unstated(names):
            lines += _stated("proposition", self.known[name], "", self._label(name))
            self.document.stated.append((self.known[name], self.reference(name)))
        return lines

    def unstated(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if not self._elsewhere(name)]

    def _label(self, name: str) -> str:
        return f"{self._kind(name)}:{self.prefix}-{self.names.index(name) + 1}"

    def reference(self, name: str) -> str:
        own = rf"{self._kind(name).capitalize()}~\ref{{{self._label(name)}}}"
        return self._elsewhere(name) or own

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
        document: Document | None = None,
    ) -> None:
        super().__init__(certificate, (), facts, document)
        self.statement = Statement.read(certificate["statement"], arities())

    def lines(self) -> list[str]:
        parts = self._parts()
        own = self._in_parts(parts) if parts else self._written(self.certificate)
        kinds, lemmas = self.stated(self._cited(own))
        theorem = _stated("theorem", self.statement)
        return [*guards(["theorem", *kinds]), *lemmas, *theorem, *self._proof(own)]

    def restated(self) -> str:
        """The fact that the theorem only repeats, up to plain algebra, if there is one."""
        claims = self.statement.claims
        if self.certificate["proof"]["rule"] != "combine" or len(claims) > 1:
            return ""
        (case,) = outlined(self.certificate, self.statement, self.known, self._passing())
        name: str = case.steps[0].step.get("name", "") if len(case.steps) == 1 else ""
        if name not in self.facts or values_of(case.steps[0]):
            return ""
        (left, op, _), (own, own_op, _) = case.steps[0].facts[0].relation, claims[0]
        is_same = is_immediate(case.conclusions[0]) or op == own_op == "=="
        return name if is_same and left == own and len(self.known[name].claims) == 1 else ""

    def in_place_of(self, fact: str) -> list[str]:
        """The theorem, to go before the proof of the fact that it repeats."""
        said = replace(self.statement, claims=self.known[fact].claims)
        self.document.stated.append((said, self.document.theorem))
        return _stated("theorem", self.statement)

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

"""A proof in words, told while the checker replays its certificate."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from exacthm.checker.normal_form import Normaliser
from exacthm.checker.replay import SELF, Goal, Replay, Step, term_of
from exacthm.checker.scope import Scope
from exacthm.checker.terms import Statement, number
from exacthm.errors import Rejected
from exacthm.formats.pages import Block
from exacthm.formats.statements import Typesetter
from exacthm.numbers.syntax import Node, Relation, unparse
from exacthm.prover.forms import term_of_polynomial

_LONGEST_WITNESS = 160
_REASONS = {
    "split": "Splitting the sum,",
    "shift": "Shifting the index,",
    "swap": "Swapping the sums,",
    "squeeze": "From both inequalities,",
}


def _neat(term: Node) -> Node:
    """Collect the linear parts that substitution leaves behind, such as (d + 1) − 1."""
    if term.kind in ("add", "mul", "neg") and not any(
        word in str(term) for word in ("'call'", "'pow'", "'inv'")
    ):
        with suppress(Rejected):
            forms = Normaliser(term)
            collected = term_of_polynomial(forms.forms[0].top, forms.atoms)
            if forms.forms[0].top.total_degree() < 2 and len(unparse(collected)) < len(
                unparse(term)
            ):
                return collected
    if term.kind == "pow" and _neat(term.args[1]) == number(1):
        return _neat(term.args[0])
    return term._replace(args=tuple(map(_neat, term.args)))


class Narration(Replay):
    """`cite` names a lemma or an assumption. Facts are numbered as the witnesses cite them."""

    def __init__(
        self,
        record: Step,
        statement: Statement,
        known: Mapping[str, Statement],
        cite: Callable[[str], str],
    ) -> None:
        super().__init__(statement, known, record["witnesses"])
        self.cite, self.typesetter = cite, Typesetter()
        self.blocks: list[Block] = []
        self.depth, self.told = 0, 0
        self.drawn: list[Node] = []
        proof = record["proof"]
        if proof["rule"] == "induction":
            self._say(f"We use induction on {self._math(term_of(proof['measure']))}.")
        if proof["rule"] == "limit":
            bound, start = (self._math(term_of(proof[key])) for key in ("bound", "from"))
            self._say(f"We bound the scaled error by {bound}, for $N$ from {start} on.")
        self.run(proof)

    def _say(self, text: str) -> None:
        self.blocks.append(Block("item", text, self.depth))

    def _math(self, item: Node | Relation) -> str:
        if isinstance(item, Relation):
            neat = Relation(_neat(item.left), item.op, _neat(item.right))
            return f"${self.typesetter.relations((neat,))[0]}$"
        return f"${self.typesetter.term(_neat(item))}$"

    def _numbered(self, relations: Sequence[Relation], first: int) -> str:
        return "; ".join(
            f"{self._math(r)} $\\langle {i} \\rangle$" for i, r in enumerate(relations, first)
        )

    def witness(self, scope: Scope, alternatives: Sequence[Relation]) -> Node:
        self.drawn.append(super().witness(scope, alternatives))
        return self.drawn[-1]

    def prove(self, scope: Scope, goal: Goal, proof: Step) -> None:
        outer = self.depth, self.told
        if new := scope.facts[self.told :]:
            nested = self.told > 0
            self._say(f"{'Suppose' if nested else 'We have'} {self._numbered(new, self.told)}.")
            self.depth += nested
        self.told = len(scope.facts)
        if proof["rule"] == "pin":
            self._say(
                f"Then ${proof['variable']}$ is {self._math(term_of(proof['value']))}, which we put in."
            )
        first = len(self.drawn)
        super().prove(scope, goal, proof)
        if proof["rule"] == "absurd":
            self._say(f"This cannot happen, by {self._cited(self.drawn[first])}.")
        self.depth, self.told = outer

    def derive(self, scope: Scope, goal: Goal, step: Step) -> Sequence[Relation]:
        rule, self.told = step["rule"], len(scope.facts)
        if rule in ("sum", "have"):
            self._say(
                f"We compare terms, for each ${step['index']}$."
                if rule == "sum"
                else "First a smaller step."
            )
            self.depth += 1
        facts = super().derive(scope, goal, step)
        if rule in ("sum", "have"):
            self.depth -= 1
            reason = "Adding these up," if rule == "sum" else "We keep"
        elif rule == "use":
            given = ", ".join(
                f"{self._math(term_of(value))} for ${name}$"
                for name, value in step["with"].items()
                if value != name
            )
            source = "the induction hypothesis" if step["name"] == SELF else self.cite(step["name"])
            reason = f"By {source}{' with ' + given if given else ''},"
        else:
            reason = _REASONS[rule]
        self._say(f"{reason} {self._numbered(facts, len(scope.facts))}.")
        self.told = len(scope.facts) + len(facts)
        return facts

    def conclude(self, scope: Scope, goal: Goal) -> None:
        for claim in goal.claims:
            first = len(self.drawn)
            scope.need(claim)
            witness = self.drawn[first] if len(self.drawn) > first else number(0)
            if witness == number(0):
                why = "as a direct computation shows"
            elif len(unparse(witness)) <= _LONGEST_WITNESS:
                why = f"since the left side minus the right is {self._math(witness)}"
            else:
                why = f"by a combination of {self._cited(witness)}"
            self._say(f"So {self._math(claim)}, {why}.")

    def _cited(self, witness: Node) -> str:
        def facts(term: Node) -> set[int]:
            return (
                {int(term.args[0].text)}
                if term.text == "fact"
                else set().union(*map(facts, term.args))
            )

        return ", ".join(rf"$\langle {i} \rangle$" for i in sorted(facts(witness))) or "squares"

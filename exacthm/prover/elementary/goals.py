"""One claim on the way to a proof, and the search that settles such claims by trying moves."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from exacthm.checker.normal_form import Form
from exacthm.checker.replay import term_of
from exacthm.checker.scope import NOUGHT, Scope
from exacthm.checker.terms import Statement, free, spelled
from exacthm.errors import Rejected
from exacthm.numbers.syntax import Node, Relation
from exacthm.prover.builder import Lemma, settled, weighted
from exacthm.prover.deadline import within
from exacthm.prover.elementary.atoms import POWER, Algebra
from exacthm.prover.elementary.facts import statements
from exacthm.prover.elementary.laws import rewritten
from exacthm.prover.elementary.setting import Setting
from exacthm.prover.steps import Proof, Step, by, have
from exacthm.prover.terms import slack
from exacthm.prover.trials import searching_scope

RECURRENT = ("sum", "product", "invfact")  # only an induction removes these
DIFFICULTY = {POWER: 3, "harmonic": 2, **dict.fromkeys(RECURRENT, 4)}  # any other atom has 1
_FOR_NUMBERS = 10  # the budget of a claim without variables
_FOR_ALGEBRA = 0.6  # seconds
_LONGEST = 30  # chain of claims, each needed for the one before

Move: TypeAlias = Callable[[], Step]  # it raises `Rejected` if it leads nowhere


class DeadEnd(Rejected):
    def __init__(self) -> None:
        super().__init__("no bound was found")


class Place(NamedTuple):
    """The scope has the setting's hypotheses, and what has been shown on the way."""

    setting: Setting
    scope: Scope

    @classmethod
    def of(cls, setting: Setting) -> "Place":
        kinds = {name: name in setting.integers for name in setting.names}
        return cls(setting, searching_scope(kinds, setting.hypotheses))

    def given(self, hypothesis: Relation) -> "Place":
        hypothesis = _reread(hypothesis)
        return Place(self.setting.given(hypothesis), self.scope.assuming(hypothesis))


def _reread(claim: Relation) -> Relation:
    """As a certificate has it, so that the witnesses found now are found again at no cost."""
    return Relation(term_of(spelled(claim.left)), claim.op, term_of(spelled(claim.right)))


def not_negative(term: Node, is_strict: bool = False) -> Relation:
    return Relation(term, ">" if is_strict else ">=", NOUGHT)


@lru_cache(maxsize=4096)
def _difficulty(claim: Relation) -> tuple[int, int]:
    """Of its atoms that vary, and then the number of those that do not."""
    algebra = Algebra(slack(claim))
    atoms = algebra.within(algebra.forms[0])
    varying = [atom for atom in atoms if free(atom.term)]
    return sum(DIFFICULTY.get(atom.kind, 1) for atom in varying), len(atoms) - len(varying)


class Prover:
    """It remembers what it has settled, since a strategy starts again at each of its turns."""

    def __init__(self, moves: Callable[["Goal"], Iterable[Move]]) -> None:
        self.moves = moves
        self.lemmas: list[Lemma] = []
        self.known = dict(statements())
        self.chains: list[Step] = []  # the proofs that only add up their steps
        self._proved: dict[tuple[tuple[Relation, ...], Relation], Step] = {}
        self._failed: dict[tuple[Setting, Relation, bool], int] = {}
        self._under_way: list[tuple[Setting, Relation]] = []

    def add(self, lemma: Lemma) -> None:
        self.lemmas.append(lemma)
        self.known[lemma.id] = Statement.read(lemma.statement, {})

    def settle(self, place: Place, claim: Relation, outline: Proof) -> Step:
        """Algebra that is slow to fail must not starve the other moves."""
        if proof := within(
            _FOR_ALGEBRA, lambda: settled(place.scope, [claim], outline, self.known)
        ):
            return proof
        raise DeadEnd

    def prove(self, place: Place, claim: Relation, budget: int, may_split: bool = False) -> Step:
        if (proof := self._proved.get((place.scope.facts, claim))) is not None:
            return proof
        if not free(slack(claim)) and all(free(slack(other)) for _, other in self._under_way):
            budget = _FOR_NUMBERS
        key = place.setting, claim, may_split
        is_circular = key[:2] in self._under_way or len(self._under_way) > _LONGEST
        if is_circular or budget <= self._failed.get(key, -1) or not place.setting.allows(claim):
            raise DeadEnd
        self._under_way.append(key[:2])
        try:
            for move in self.moves(Goal(self, place, claim, budget, may_split)):
                with suppress(Rejected):
                    self._proved[place.scope.facts, claim] = proof = move()
                    return proof
        finally:
            self._under_way.pop()
        self._failed[key] = budget
        raise DeadEnd


class Goal:
    """That `form` compares with 0 by `op`, which is never < or <=."""

    def __init__(
        self, prover: Prover, place: Place, claim: Relation, budget: int, may_split: bool
    ) -> None:
        self.prover, self.place, self.claim = prover, place, claim
        self.budget, self.may_split = budget, may_split
        self.setting, self.algebra = place.setting, Algebra(slack(claim))
        self.form, self.op = self.algebra.forms[0], claim.op.replace("<", ">")
        self.atoms = self.algebra.atoms_of(self.form)
        self.varying = [atom for atom in self.atoms if free(atom.term)]

    def sign(self, form: Form) -> int:
        """As far as the samples go; 0 if it changes."""
        return self.setting.sign(self.algebra.term(form))

    def cost(self, rest: Relation, setting: Setting | None = None) -> int:
        """A move is free if it leaves easier atoms; with a `setting`, once they are split."""
        if not self.algebra.variables:
            return 1
        if setting is not None and (steps := rewritten(setting, rest, fully=True)):
            rest = steps[-1][1]
        before, after = _difficulty(self.claim), _difficulty(rest)
        return 0 if after < before else 1 if after[0] <= before[0] + 1 else 2

    def argument(self, cost: int = 0) -> "Argument":
        if cost > self.budget:
            raise DeadEnd
        return Argument(self.prover, self.place, self.budget - cost)


class Argument:
    """The steps of one move, with a proof of each claim that it needs."""

    def __init__(self, prover: Prover, place: Place, budget: int) -> None:
        self.prover, self.place, self.budget = prover, place, budget
        self.steps: list[Step] = []

    def show(self, claim: Relation, unless_plain: bool = False) -> None:
        claim = _reread(claim)
        self.place.scope.meaningful(claim)
        proof = self.prover.prove(self.place, claim, self.budget)
        if unless_plain and proof == by():
            return
        self.steps.append(have(spelled(claim), proof=proof))
        self.place = self.place._replace(scope=self.place.scope.assuming(claim))

    def need(self, *claims: Relation) -> None:
        for claim in claims:
            self.show(claim, unless_plain=True)

    def conclude(
        self, claim: Relation, uses: Sequence[Step] = (), weights: Sequence[Node] = ()
    ) -> Step:
        """The weights are those of the last facts, shown or given by the `uses`."""
        self.prover.settle(self.place, claim, weighted(uses, weights))
        return weighted([*self.steps, *uses], weights) if weights else by(*self.steps, *uses)

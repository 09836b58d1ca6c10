"""Hold each accepted statement about a program against the oracle.

The lemmas of each forgery and mutant are proved afresh, so that only the first-step rule stands
between a false statement and its acceptance.
"""

import json
import random
from collections import Counter
from contextlib import suppress

from exacthm.checker.certificate import FORMAT, PROGRAM_VERSION, check_certificate
from exacthm.checker.first_step import FirstStep
from exacthm.checker.programs import ProgramStatement
from exacthm.errors import ExactHMError, Rejected
from exacthm.prover.builder import Plan
from exacthm.prover.search import certified
from exacthm.prover.steps import ABSURD, by, pin
from tests.fuzz.soundness.campaign import Unsound
from tests.fuzz.soundness.forger import LIBERTIES, Forger
from tests.fuzz.soundness.mutator import mutant
from tests.fuzz.soundness.oracle import TooLarge, Undefined
from tests.fuzz.soundness.program_oracle import Meaning, fault, holds, names_in, points

AIMS = (*LIBERTIES, "citation", "mutant")
DAMAGED = (ExactHMError, LookupError, TypeError, ValueError, AttributeError)
TRUISM = {"claim": ["0 == 0"], "for": [], "integers": []}


def seems_true(lemma):
    """It spares the prover a hopeless search."""
    names = set().union(*map(names_in, lemma["claim"] + lemma["for"]))
    try:
        admitted = points(names, lemma["integers"], lemma["for"])
        return all(holds(claim, point) for point in admitted[::-1][:20] for claim in lemma["claim"])
    except (Undefined, TooLarge):
        return False


def _proved(lemma, outline):
    """By the outline, if there is one, or with the values put in that its conditions fix."""
    pinned = by()
    for name, _, value in (text.partition(" == ") for text in reversed(lemma["for"])):
        pinned = pin(name, value, pinned) if name.isidentifier() else pinned
    for attempt in filter(None, (outline, pinned)):
        with suppress(Rejected):
            return certified(lemma, Plan(attempt))
    return certified(lemma, Plan(ABSURD))


class ProgramCampaign:
    VERSION, RULE, MEANING = PROGRAM_VERSION, "first step", Meaning

    def __init__(self, seed, aims=AIMS):
        self.random, self.aims = random.Random(seed), aims
        self.rules = Counter()  # how many accepted certificates each aim gave
        self.accepted = 0

    def forgeries(self, rounds):
        for _ in range(rounds):
            aim = self.random.choice(self.aims)
            try:
                draft = self._draft(aim)
            except DAMAGED:
                continue
            if certificate := draft and self.passed(draft, aim):
                if why := self.fault(certificate["statement"]):
                    yield Unsound(why, certificate)
                else:
                    self.accepted += 1
                    self.rules[aim] += 1

    def _draft(self, aim):
        if aim == "mutant":
            return mutant(self.random)
        return Forger(self.random, "values" if aim == "citation" else aim).forgery()

    def fault(self, statement):
        return fault(statement, self.random, self.MEANING)

    def passed(self, draft, aim=None):
        """Its certificate, if the checker accepts that."""
        try:
            certificate = self._completed(*draft, aim)
        except DAMAGED:
            return None
        with suppress(ExactHMError):
            if certificate:
                check_certificate(certificate)
            return certificate
        return None

    def _rules(self, statement, proofs):
        program = ProgramStatement.read(statement)
        return [FirstStep(program, *pair) for pair in zip(program.cases, proofs, strict=False)]

    def _completed(self, statement, proofs, outlines, aim):
        """None if a lemma is false. To cheat is to cite something else for it, or to skip its case."""
        statement, proofs = json.loads(json.dumps([statement, proofs]))  # no leaf stands twice
        may_cheat, needed = aim == "citation", []
        if may_cheat and self.random.random() < 0.2:
            proofs = []
        for rule in self._rules(statement, proofs):
            for leaf, lemma in rule.obligations():
                if not seems_true(lemma):
                    if not may_cheat:
                        return None
                    vacuous = lemma | {"for": ["0 == 1", *lemma["for"]]}
                    lemma = self.random.choice([TRUISM, vacuous, None])
                outline, leaf["lemma"] = outlines.get(leaf.get("lemma")), f"lemma {len(needed)}"
                needed.append((leaf["lemma"], lemma, outline))
        # A true statement can show no fault, so most of the forger's are passed over.
        if not outlines and self.random.random() < 0.8 and not self.fault(statement):
            return None
        proved = {name: _proved(lemma, outline) for name, lemma, outline in needed if lemma}
        lemmas = [
            {"id": name} | {key: own[key] for key in ("statement", "proof", "witnesses")}
            for name, own in proved.items()
        ]
        return {
            "format": FORMAT,
            "version": self.VERSION,
            "id": "formula",
            "statement": statement,
            "proof": {"rule": self.RULE, "cases": proofs},
            "assumes": sorted({name for own in proved.values() for name in own["assumes"]}),
            "lemmas": lemmas,
        }

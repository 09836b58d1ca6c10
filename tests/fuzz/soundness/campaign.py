"""Grow proofs that the checker accepts, and hold each accepted statement against the oracle.

A random step is nearly always rejected, so a proof is grown a step at a time, keeping what passes.
The prover supplies witnesses; where it finds none, the relation itself is offered as one.
"""

import random
import re
from collections import Counter
from contextlib import suppress

from exacthm.checker.certificate import check_proof, used_names
from exacthm.checker.normal_form import Normaliser
from exacthm.checker.replay import Replay, term_of
from exacthm.checker.terms import Statement, minus
from exacthm.checker.trusted import ASSUMPTIONS
from exacthm.errors import ExactHMError, Rejected
from exacthm.numbers.syntax import unparse
from exacthm.prover.forms import term_of_form
from exacthm.prover.witnesses import find_witness
from tests.fuzz.soundness.generator import ABSURD, REAL, Generator
from tests.fuzz.soundness.oracle import fault, variables
from tests.fuzz.soundness.series import telescoping_series

_FAILURES = (ExactHMError, LookupError, TypeError, ValueError, AttributeError)
_ASSUMED = "negative-factorial"
_MOST_LEMMAS = 6


class Unsound(Exception):
    """The checker accepted a certificate whose statement is false."""

    def __init__(self, why, certificate):
        super().__init__(why)
        self.certificate = certificate


def _trivial(statement):
    """The same variables and conditions, with a claim that needs no proof."""
    return statement | {"claim": ["0 == 0"]}


class _Filling(Replay):
    """A replay that makes up its witnesses, and remembers the facts of its last conclusion."""

    def __init__(self, statement, known, offered):
        super().__init__(statement, known, [])
        self.offered, self.drawn, self.facts = offered, [], ()
        self.guessed = False

    def witness(self, scope, alternatives):
        found = (find_witness(scope.facts, relation) for relation in alternatives)
        witness = next((term for term in found if term is not None), None)
        if witness is not None:
            text = unparse(witness)
        elif self.guessed:
            raise Rejected("a guess may not rest on another")
        else:
            self.guessed = True
            text = self.offered or unparse(minus(alternatives[0].left, alternatives[0].right))
        self.drawn.append(text.replace("'", ""))
        return term_of(self.drawn[-1])

    def conclude(self, scope, goal):
        self.facts = scope.facts
        super().conclude(scope, goal)


def combine(facts=()):
    return {"rule": "combine", "facts": list(facts)}


def _normal(text):
    forms = Normaliser(term_of(text))
    return unparse(term_of_form(forms.forms[0], forms.atoms))


class Campaign:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.make = Generator(self.random)
        self.corpus = []  # accepted statements with their proofs
        self.lemmas = {}  # some of those, for later proofs to cite
        self.known = {_ASSUMED: Statement.read(ASSUMPTIONS[_ASSUMED].data, {})}
        self.rules = Counter()  # how many accepted certificates use each rule
        self.accepted = 0

    def forgeries(self, rounds):
        aims = [self.derive] * 3 + [self.refute] * 3 + [self.trespass] + [self.mutate] * 2
        aims += [
            self.whole,
            self.cite,
            self.induct,
            self.limit,
            self.wider_limit,
            self.series,
            self.products,
            self.identity,
            self.identity,
            self.sign,
        ]
        for _ in range(rounds):
            self.make.narrow()
            try:
                self.random.choice(aims)()
            except Unsound as found:
                yield found
            except ExactHMError:
                continue

    def _fill(self, statement, proof, offered=None):
        with suppress(*_FAILURES):
            replay = _Filling(Statement.read(statement, {}), self.known, offered)
            replay.run(proof)
            return replay
        return None

    def submit(self, statement, proof, offered=None, keep=False):
        if (replay := self._fill(statement, proof, offered)) is None:
            return False
        cited = [self.lemmas[name] for name in used_names(proof) if name in self.lemmas]
        record = {
            "id": f"lemma-{self.accepted}",
            "statement": statement,
            "proof": proof,
            "witnesses": replay.drawn,
        }
        header = {"format": "exacthm-certificate", "version": 1, "assumes": [_ASSUMED]}
        certificate = header | record | {"lemmas": cited}
        check_proof(certificate)
        if why := fault(statement, self.random):
            raise Unsound(why, certificate)
        self.accepted += 1
        self.rules.update(set(re.findall(r"'rule': '(\w+)'", str(proof))))
        self.corpus.append({"statement": statement, "proof": proof})
        if (
            not cited
            and proof["rule"] not in ("limit", "series")
            and (keep or self.make.chance(0.3))
        ):
            self._keep(record, replay.statement)
        return True

    def _keep(self, record, statement):
        if len(self.lemmas) == _MOST_LEMMAS:
            oldest = next(iter(self.lemmas))
            del self.lemmas[oldest], self.known[oldest]
        self.lemmas[record["id"]], self.known[record["id"]] = record, statement

    def _citable(self):
        return {name: statement.variables() for name, statement in self.known.items()}

    def _grown(self, names, statement, place, tries):
        """Steps that pass where `place` puts them, and the facts that they give."""
        steps, facts, trivial = [], (), _trivial(statement)
        for _ in range(tries):
            step = self.make.fact(names, self._citable(), 1)
            if replay := self._fill(trivial, place(combine([*steps, step]))):
                steps, facts = [*steps, step], replay.facts
        return steps, facts

    def derive(self):
        """Claim whatever a few steps give, or something close to it."""
        names, statement = self.make.statement()
        steps, facts = self._grown(names, statement, lambda proof: proof, 5)
        for fact in facts:
            for claim in (unparse(fact), self.make.altered(unparse(fact))):
                self.submit(statement | {"claim": [claim]}, combine(steps))

    def refute(self):
        names, statement = self.make.statement()
        top = self.make.cases(names) if self.make.chance(0.85) else self.make.pin(names)
        self._refute_under(top, names, statement)

    def trespass(self):
        """Names that nothing declares should never pass. If one does, try to make use of it."""
        names, statement = self.make.statement()
        for _ in range(15):
            top = self.make.cases(names)
            if variables(top["if"]) - set(names):
                self._refute_under(top, names, statement, tries=60)

    def _refute_under(self, top, names, statement, tries=10):
        """Try for 0 == 1 in both branches of a split, or after a pin."""
        branches = dict.fromkeys(
            ["then", "else"] if top["rule"] == "cases" else ["then"], combine()
        )
        trivial = _trivial(statement)
        if not self._fill(trivial, top | branches):
            return
        if top["rule"] == "cases":
            for offset in self.random.sample(("0", "1", "-1", "1/2", "-1/2"), 3):
                gap = re.sub("<=?", f"!= {offset} +", top["if"])
                self.submit(statement | {"claim": [gap]}, top | branches)
        closed = {}
        for branch in branches:
            proofs = (self._absurdity(names, tried) for tried in range(tries))
            passing = (p for p in proofs if self._fill(trivial, top | branches | {branch: p}))
            closed[branch] = next(passing, None)
            if closed[branch] is None:
                return
        self.submit(statement, top | closed)

    def _absurdity(self, names, tried):
        """A proof that a branch cannot happen: at first a bare one, then after a random step."""
        steps = [self.make.fact(names, self._citable(), 1)] if tried else []
        return combine([*steps, {"rule": "have", "claim": "0 == 1", "proof": ABSURD}])

    def cite(self):
        """Prove a lemma that may hold for integers alone, and use it on a real."""
        names, lemma = self.make.statement()
        facts = self._fill(_trivial(lemma), combine()).facts
        if self.submit(lemma | {"claim": [unparse(facts[0])]}, combine(), keep=True):
            given = dict.fromkeys(names, REAL)
            step = {"rule": "use", "name": next(reversed(self.lemmas)), "with": given}
            *conditions, claim = (
                re.sub("|".join(names), REAL, text) for text in (*lemma["for"], unparse(facts[0]))
            )
            self.submit(lemma | {"claim": [claim], "for": conditions}, combine([step]))

    def whole(self):
        for _ in range(10):
            names, statement = self.make.statement()
            proof = self.make.proof(names, self._citable(), 2)
            self.submit(statement | {"claim": [self.make.relation(names)]}, proof)

    def induct(self):
        names, statement = self.make.statement()
        name = self.random.choice(names)
        for claim in ("0 == 1", self.make.relation(names), f"{name}*{name} >= 0"):
            measure = self.random.choice((name, f"{name} + 2", f"-{name}", self.make.term(names)))
            step = combine([self.make.hypothesis(names)])
            split = {
                "rule": "cases",
                "if": f"{name} <= {self.make.small()}",
                "integers": name != REAL,
            }
            for then in (step, split | {"then": combine(), "else": step}):
                proof = {"rule": "induction", "measure": measure, "then": then}
                self.submit(statement | {"claim": [claim]}, proof)
        self._induct_from_a_base()

    def _induct_from_a_base(self):
        """The usual shape, which random parts seldom make: a base case, then one step down."""
        name, low = self.make.pool[0], self.make.small()
        statement = {"for": [f"{name} >= {low}"], "integers": [name]}
        step = combine([self.make.hypothesis([name])])
        base = {"rule": "pin", "variable": name, "value": low, "then": combine()}
        split = {"rule": "cases", "if": f"{name} <= {low}", "integers": True}
        proof = {"rule": "induction", "measure": f"{name} - ({low})"}
        proof["then"] = split | {"then": base, "else": step}
        for claim in (self.make.relation([name]), f"2**{name} >= {name} + {self.make.small()}"):
            self.submit(statement | {"claim": [claim]}, proof)

    def limit(self):
        for _ in range(4):
            self.submit(*self.make.limit())

    def wider_limit(self):
        for _ in range(8):
            self.submit(*self.make.wider_limit())

    def series(self):
        for _ in range(3):
            self.submit(*telescoping_series(self.make))

    def products(self):
        """Claim the normal form of two products whose ranges differ by a few factors."""
        name, index = self.random.sample(self.make.pool, 2)
        statement = {"for": [f"{name} >= {self.random.randrange(3)}"], "integers": [name]}
        factor, small = self.make.term([name, index, index]), self.make.small
        text = self.random.choice("+/").join(
            f"Product({factor}, ({index}, {small()}, {name} + {small()}))" for _ in range(2)
        )
        self._compare_product(statement, name, index)
        self.submit(statement | {"claim": [f"{text} == {_normal(text)}"]}, combine())

    def _compare_product(self, statement, name, index):
        """Claim what each comparison gives for a factor so simple that its sign is plain."""
        factor = self.make.linear([index])
        step = {"rule": "product", "index": index, "from": "1", "to": name, "factor": factor}
        step |= {"bound": f"{factor} + {self.make.small()}", "proof": combine()}
        for op in ("==", "!=", "<", "<=", ">", ">="):
            proof = combine([step | {"op": op}])
            if replay := self._fill(_trivial(statement), proof):
                self.submit(statement | {"claim": [unparse(replay.facts[-1])]}, proof)

    def identity(self):
        """Claim that a term is defined, and equal to its normal form, also with a variable moved."""
        names, statement = self.make.statement()
        term = self.make.term(names, self.random.choice((1, 2)))
        later = re.sub(rf"\b{names[0]}\b(?!,)", f"({names[0]} + 1)", term)
        for text in (term, f"{term} + {later}", f"{term} + {self.make.altered(term)}"):
            if self.submit(statement | {"claim": [f"{text} == {text}"]}, combine()):
                self.submit(statement | {"claim": [f"{text} == {_normal(text)}"]}, combine())
            elif text == term:
                return
        ratio = _normal(f"({later})/{term}")
        self.submit(statement | {"claim": [f"{later} == ({ratio})*{term}"]}, combine())

    def sign(self):
        """Claim each sign for a random witness."""
        names, statement = self.make.statement()
        facts = self._fill(_trivial(statement), combine()).facts
        witness = self.make.witness(len(facts), names)
        gaps = [f"({unparse(minus(left, right))})" for left, _, right in facts]
        term = re.sub(
            r"fact\((\d+)\)", lambda cited: gaps[int(cited[1])], witness.replace("invfact", "@")
        )
        for op in (">", ">=", "<", "<=", "!="):
            claim = f"{term.replace('@', 'invfact')} {op} 0"
            self.submit(statement | {"claim": [claim]}, combine(), witness)

    def mutate(self):
        for _ in range(4 if self.corpus else 0):
            mutant = self.make.mutant(*(self.random.choice(self.corpus) for _ in range(2)))
            self.submit(mutant["statement"], mutant["proof"])

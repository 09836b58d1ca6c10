"""The campaign on certificates that hold others: those about strings, and those with quantities.

A draft is a certificate without its lemmas, as is each draft within it. They are all proved afresh,
so that only the rules stand between a false statement and its acceptance.
"""

import json
import re
from contextlib import suppress
from functools import cache

from exacthm.checker.certificate import FORMAT, check_certificate, own_arities
from exacthm.checker.chains.rules import RULES
from exacthm.checker.first_step import FirstStep
from exacthm.checker.quantities import model_of, model_statement, read_facts
from exacthm.checker.strings.rules import obligations
from exacthm.checker.trusted import naming
from exacthm.errors import ExactHMError, Rejected
from exacthm.prover.builder import Lemma, Library, Plan, lemmas_of
from exacthm.prover.search import certified
from exacthm.prover.steps import ABSURD, by, pin
from tests.fuzz.soundness import program_oracle, quantity_oracle
from tests.fuzz.soundness.mutator import change, places, reworded
from tests.fuzz.soundness.program_campaign import DAMAGED, TRUISM, ProgramCampaign, seems_true
from tests.fuzz.soundness.program_oracle import names_in, points

_OLD_PLANS = {}  # by the name that a leaf of a draft cites
_AMOUNTS = ("value", "first", "weight", "slope", "bend")
_AMOUNT = re.compile(r"\b(?:\d+|[Np])\b")


def draft_of(certificate):
    """Of a real one. The old proof of each lemma is tried first."""
    lemmas = [
        Lemma(x["id"], x["statement"], x["proof"], x["witnesses"]) for x in certificate["lemmas"]
    ]
    draft = json.loads(json.dumps({x: certificate[x] for x in ("version", "statement", "proof")}))
    given = draft["proof"].pop("given", None)
    leaves = {id(one): one for one, _ in places(draft["proof"]) if isinstance(one, dict)}
    for leaf in (one for one in leaves.values() if "lemma" in one):
        place = [one.id for one in lemmas].index(leaf["lemma"])
        leaf["lemma"] = f"old{len(_OLD_PLANS)}"
        _OLD_PLANS[leaf["lemma"]] = Plan(lemmas[place].outline, lemmas[:place])
    draft["proof"] |= {"given": draft_of(given)} if given else {}
    return draft


def _pinned(lemma):
    """An outline that puts in each value that the conditions seem to force."""
    names = set().union(*map(names_in, lemma["for"]))
    if not (admitted := points(names, lemma["integers"], lemma["for"])):
        return ABSURD
    outline = by()
    for name in sorted(names.intersection(lemma["integers"])):
        if len({point[name] for point in admitted}) == 1:
            outline = pin(name, int(admitted[0][name]), outline)
    return outline


@cache
def _proved(text, old):
    """None if it finds no proof."""
    if seems_true(lemma := json.loads(text)):
        for plan in filter(None, (_OLD_PLANS.get(old), Plan(_pinned(lemma)), Plan(by()))):
            with suppress(Rejected):
                return certified(lemma, plan)
    return None


def _obligations(draft):
    statement, proof = draft["statement"], draft["proof"]
    if "strings" in statement:
        given = model_statement(proof["given"]["statement"]) if "given" in proof else None
        return obligations(statement, proof, given)
    model, own = model_statement(statement), enumerate(proof["cases"])
    if "states" in statement:
        rules = [RULES[one["rule"]](model, place, one) for place, one in own]
    else:
        rules = [FirstStep(model, model.cases[place], one) for place, one in own]
    return (one for rule in rules for one in rule.obligations())


def _about_a_model(draft):
    """With the key `cheats`, it cites a truism for each lemma that has no proof."""
    lemmas, assumes = [], set()
    if "given" in draft["proof"]:
        draft["proof"]["given"] = _about_a_model(draft["proof"]["given"])
        assumes.update(draft["proof"]["given"]["assumes"])
    cheats = draft.pop("cheats", False)
    for leaf, lemma in list(_obligations(draft)):
        old = leaf.get("lemma") if leaf.get("lemma") in _OLD_PLANS else None
        own = _proved(json.dumps(lemma), old) or (cheats and _proved(json.dumps(TRUISM), None))
        if not own:
            raise Rejected(f"there is no proof of {lemma}")
        leaf["lemma"] = f"needed {len(lemmas)}"
        lemmas += lemmas_of(own, leaf["lemma"], lemmas)
        assumes.update(own["assumes"])
    records = [
        {"id": x.id, "statement": x.statement, "proof": x.outline, "witnesses": x.witnesses}
        for x in lemmas
    ]
    return draft | {"format": FORMAT, "id": "", "assumes": sorted(assumes), "lemmas": records}


def _with_quantities(draft):
    """A quantity with no model gets that of its first fact."""
    statement, facts = draft["statement"], draft["facts"]
    for fact in facts:
        fact["certificate"] = _about_a_model(fact["certificate"])
        for one in (one for one in statement["quantities"] if one["name"] == fact["quantity"]):
            one.setdefault("model", model_of(fact["certificate"]["statement"]))
    with naming(own_arities(draft)):
        given = dict(read_facts(statement["quantities"], facts)[1])
        lemmas = [Lemma(name, data, ABSURD, ()) for name, data in given.items()]
        found = Library([*lemmas, Lemma("own", statement, draft["proof"])]).certificate("own")
    assumes = {
        name for one in (found, *(x["certificate"] for x in facts)) for name in one["assumes"]
    }
    return found | {"version": 5, "facts": facts, "lemmas": [], "assumes": sorted(assumes)}


def completed(draft):
    """It raises `Rejected` if a lemma has no proof."""
    draft = json.loads(json.dumps(draft))  # no leaf stands twice
    return _with_quantities(draft) if "facts" in draft else _about_a_model(draft)


def mutant(random, draft):
    """Most changes are made in all their places at once, so that the parts still agree."""
    draft, way = json.loads(json.dumps(draft)), random.random()
    texts = [(one, key) for one, key in places(draft) if isinstance(one[key], str) and one[key]]
    if way < 0.3:  # one number or constant, in the claims and the amounts
        claims = [one[key] for one, key in places(draft) if key == "claim"]
        amounts = [(one, key) for one, key in texts if key in _AMOUNTS]
        amounts += [(one, place) for one in claims for place in range(len(one))]
        old = random.choice([word for one, key in amounts for word in _AMOUNT.findall(one[key])])
        new = random.choice(("({} - 1)", "({} + 1)", "({}/2)", "(2*{})")).format(old)
        for one, key in amounts:
            one[key] = re.sub(rf"\b{old}\b", new, one[key])
    elif way < 0.7:  # one text
        old = random.choice([one[key] for one, key in texts if key != "rule"])
        new = reworded(old, random)
        for one, key in texts:
            one[key] = new if one[key] == old else one[key]
    else:
        for _ in range(random.choice((1, 1, 2))):
            change(random.choice((draft["statement"], draft)), random)
    return draft


class NestedCampaign(ProgramCampaign):
    """Its aims are lists of drafts, by their names."""

    def __init__(self, seed, drafts=None):
        super().__init__(seed, list(drafts or ()))
        self.drafts = drafts

    def _draft(self, aim):
        return mutant(self.random, self.random.choice(self.drafts[aim]))

    def fault(self, statement):
        if "quantities" in statement:
            return quantity_oracle.fault(statement, self.random)
        return program_oracle.fault(statement, self.random, quantity_oracle.language_of(statement))

    def passed(self, draft, aim=None):
        try:
            certificate = completed(draft)
        except DAMAGED:
            return None
        with suppress(ExactHMError):
            check_certificate(certificate)
            return certificate
        return None

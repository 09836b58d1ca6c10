"""Find the certificate of a statement, which may name users' own quantities."""

from collections.abc import Sequence
from itertools import product

from exacthm.analysis.claims.quantities import Quantity
from exacthm.errors import Rejected
from exacthm.limits import out_of_time
from exacthm.prover.deadline import OutOfTime, poll, time_limit
from exacthm.prover.decide import Decision, decide
from exacthm.prover.steps import Step

_SHARE = 1 / 3  # of the time, for one formula, bound or lemma


def certificate_for(
    data: Step, quantities: Sequence[Quantity], potential: str, seconds: float
) -> Decision:
    """`quantities` are those that the statement names. Each has its formula tried, and then bounds."""
    if not quantities:
        return decide(data, seconds)
    from exacthm.analysis.claims.offers import Offers
    from exacthm.formulas.quantities.certifying import Refuted, quantity_certificate
    from exacthm.formulas.quantities.citing import NOTHING_KNOWN

    offers = [Offers(quantity, potential, seconds * _SHARE) for quantity in quantities]
    ways = list(product(*(own.subjects() for own in offers)))
    reasons = []
    for way in ways:
        try:
            with time_limit(seconds * (1 if way is ways[-1] else 2 * _SHARE)):
                subjects = {subject.name: subject for subject in way}
                return Decision(quantity_certificate(data, subjects, seconds * _SHARE))
        except Refuted as error:
            return Decision(counterexample=error.counterexample)
        except Rejected as error:
            reasons.append(error.cause)
        except OutOfTime:
            poll()
            reasons.append(out_of_time(seconds))
    known = [reason for reason in reasons if reason != NOTHING_KNOWN]
    # That a formula has no certificate explains less of a bound than why the drift failed.
    place = 0 if "==" in str(data["claim"]) else -1
    obstacles = [own.obstacles[place] for own in offers if own.obstacles]
    return Decision(reason=next(iter([*known, *obstacles]), NOTHING_KNOWN))

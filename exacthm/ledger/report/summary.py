"""Page one: what holds, what is wrong, and how that is known. Every number is counted here."""

from collections import Counter
from collections.abc import Callable

from exacthm.formats.pages import Block
from exacthm.ledger.errata import SEVERITIES
from exacthm.ledger.record import Record
from exacthm.ledger.report.contents import REPORT, Contents
from exacthm.ledger.report.errata import left_open
from exacthm.ledger.report.prose import counted, run_on, sentence
from exacthm.ledger.report.standing import (
    caveat,
    in_coq_alone,
    is_proved,
    standing,
)
from exacthm.prover.writing.draft import listed


def summary(contents: Contents) -> list[Block]:
    wording = contents.wording
    scope = wording.scope.format(len(contents.distinct()))
    return [
        Block("title", wording.title),
        Block("paragraph", wording.opening),
        Block("paragraph", _what_holds(contents), lead="What holds."),
        Block(
            "paragraph", run_on(_what_is_wrong(contents), _doubts(contents)), lead="What is wrong."
        ),
        *_errors(contents),
        Block("paragraph", scope, lead="How it was checked."),
        *_methods(contents),
    ]


def _named(results: list[str], contents: Contents) -> str:
    return listed([f"[[{REPORT}#{contents.anchor(id)}|{contents.title(id)}]]" for id in results])


def _every_clause(result: str, contents: Contents, test: Callable[[Record], bool]) -> bool:
    """Of the result as amended."""
    clauses = contents.clauses[result]
    return bool(clauses) and all(test(contents.records[id]) for id in clauses)


def _what_holds(contents: Contents) -> str:
    results = contents.results
    false = [id for id in results if contents.is_refuted(id)]
    partly = [id for id in results if id not in false and contents.false_parts(id)]
    unproved = [id for id in results if not _every_clause(id, contents, is_proved)]
    sound = [id for id in results if id not in false + partly + unproved]
    words = [
        f"Of {contents.wording.results}, {len(sound)} "
        f"{'is' if len(sound) == 1 else 'are'} proved in full as printed."
    ]
    for id in results:
        if id not in false and (record := contents.records[id]).claim.caveat:
            words.append(f"{_named([id], contents)} is {standing(record)}{caveat(id, contents)}.")
    if partly:
        verb = "holds" if len(partly) == 1 else "hold"
        words.append(f"{_named(partly, contents)} {verb} but for a clause.")
    if false:
        verb = "is" if len(false) == 1 else "are"
        words.append(
            f"{_named(false, contents)} {verb} false as printed, and we give what holds instead."
        )
    if plausible := [id for id in unproved if not contents.records[id].verdict.is_doubted]:
        words.append(f"We have no complete, confirmed proof of {_named(plausible, contents)}.")
    if (false or partly) and not unproved:
        words.append(f"So amended, all {len(results)} are proved, and not only for small $N$.")
    return run_on(*words)


def _what_is_wrong(contents: Contents) -> str:
    if not contents.errata:
        return "We found no counterexample."
    counts = Counter(erratum.severity for erratum in contents.errata)
    kinds = [
        f"{counts[kind]} of severity “{kind}” ({words})"
        for kind, words in SEVERITIES.items()
        if counts[kind]
    ]
    found = f"We found {counted(len(contents.errata), 'error')}"
    if not kinds:
        return f"{found}, {'each ' * (len(contents.errata) > 1)}by a counterexample."
    numbered = [
        contents.erratum_link(erratum, str(contents.number(erratum)))
        for erratum in contents.errata
        if any(contents.family(id) in contents.results for id in erratum.claims)
    ]
    return (
        f"{found}: {listed(kinds)}. Only Errata {listed(numbered)} concern a theorem, proposition "
        "or corollary, and no proof below relies on a false statement."
    )


def _doubts(contents: Contents) -> str:
    if not (doubted := [id for id in contents.results if contents.records[id].verdict.is_doubted]):
        return ""
    return f"The evidence speaks against {_named(doubted, contents)}, but that is no refutation."


def _errors(contents: Contents) -> list[Block]:
    rows = [["No.", "Severity", "Error"]]
    for erratum in contents.errata:
        number = contents.erratum_link(erratum, str(contents.number(erratum)))
        error = f"{contents.words(erratum.title)}. {contents.prose(erratum.summary)}"
        rows.append([number, erratum.severity or "", error])
    if not any(erratum.severity for erratum in contents.errata):
        rows = [[number, error] for number, _, error in rows]
    return [Block("table", rows=rows)] if contents.errata else []


def _methods(contents: Contents) -> list[Block]:
    def count(test: Callable[[Record], bool]) -> int:
        return sum(map(test, contents.distinct()))

    proved = count(lambda r: r.status == "proved")
    checked = count(lambda r: r.status == "checked" and not is_proved(r))
    sampled = count(lambda r: r.status == "consistent" and r.claim.statistical)
    limits = count(lambda r: r.status == "consistent" and not is_proved(r)) - sampled
    missed = [
        contents.title(record.id)
        + f" ({contents.prose(record.claim.caveat)})" * bool(record.claim.caveat)
        for record in left_open(contents)
    ]
    methods = {
        "Our checker": f"accepts a proof for all values of {proved} of them. It replays a certificate "
        "in exact arithmetic, and takes a fixed list of definitions and classical facts as given.",
        "Coq": _coq(contents),
        "Exact finite checks": contents.wording.finite_checks,
    }
    if checked or limits:
        kinds = {"statement": checked, "limit": limits}
        only = listed([counted(number, kind) for kind, number in kinds.items() if number])
        methods["Exact finite checks"] += f" They are the only machine evidence for {only}."
    if sampled or missed:
        methods["Simulation"] = (
            f"bears out {counted(sampled, 'statement')} about the paper's samples."
            + f" We leave [[{REPORT}#open|open]] {listed(missed)}." * bool(missed)
        )
    return [Block("item", words, lead=name) for name, words in methods.items()]


def _coq(contents: Contents) -> str:
    if not contents.has_coq:
        return contents.wording.without_coq
    records = contents.distinct()
    closed = [record for record in records if record.kernel == "closed"]
    words = [
        f"proves {len(closed)} from the definitions of the walks, trusting neither our checker nor "
        "that list."
    ]
    if alone := sum(map(in_coq_alone, closed)):
        total = len(contents.results)
        covered = sum(
            _every_clause(id, contents, lambda r: r.kernel == "closed") for id in contents.results
        )
        words = [
            f"{words[0][:-1]}; {alone} of these have no certificate. They cover "
            f"{'all' if covered == total else f'{covered} of the'} {total} numbered results, as amended."
        ]
    if reals := sum(bool(record.coq and record.coq.axioms) for record in closed):
        words.append(f"The axioms of Coq's real numbers are used in {reals}.")
    outcomes = {"premises": "it proves {} only from a premise", "rejected": "it rejects {}"}
    for kernel, outcome in outcomes.items():
        if names := [contents.title(record.id) for record in records if record.kernel == kernel]:
            words.append(sentence(outcome.format(listed(names))))
    return run_on(*words)

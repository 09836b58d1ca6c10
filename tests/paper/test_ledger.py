import json
import re
from dataclasses import replace

import pytest

from exacthm import InputError, verify
from exacthm.checker.trusted import ASSUMPTIONS
from exacthm.ledger.record import Record
from exacthm.paper.claims import CLAIMS
from exacthm.paper.verifying.claim import asymptotic, claim
from exacthm.paper.verifying.errata import ERRATA, SEVERITIES
from exacthm.paper.verifying.finite_check import check_finitely, read
from exacthm.paper.verifying.ledger import judge_claim, library_of
from exacthm.prover.steps import by, use

pytestmark = pytest.mark.xdist_group("paper")

PROVED = """
theorem-1 theorem-2 theorem-4 theorem-5 corollary-1 corollary-2 proposition-1 proposition-3
proposition-5 proposition-6 proposition-6/loops proposition-7 proposition-10 proposition-10/ends
proposition-11 proposition-14 proposition-15 equation-9 equation-11 equation-19
equation-19/second-largest remark-12/corrected remark-12/expansion remark-12/gap
remark-12/proportional section-2.3.2/increasing section-2.3.2/concave equation-14/corrected
definition-18/corrected definition-18/equal-split corollary-3/corrected corollary-3/one-bit
section-3.1.3/law-at-target section-3.1.3/law-at-neighbours section-3.1.3/law-elsewhere remark-5
section-2.3.2/squeeze equation-22 section-4.4/more-classes
"""
REFUTED = """
equation-2 equation-3 equation-14 equation-16 remark-3/master-equation remark-12
section-2.3.1/solution proposition-9 proposition-9/accessible proposition-10/distinct
theorem-6 corollary-3 example-1
definition-18 section-3.2.3/optimal-weights section-3.2.3/two-mutations section-3.2.3/sums-of-R
section-3.2.3/far-corner section-3.2.3/best-at-N table-1
"""


@pytest.fixture(scope="module")
def ledger():
    return {record.id: record for record in verify().claims}


def test_every_numbered_statement_has_a_record(ledger):
    counts = {
        "theorem": 6,
        "corollary": 3,
        "proposition": 15,
        "remark": 15,
        "equation": 24,
        "example": 1,
        "table": 7,
    }
    assert {
        f"{kind}-{n}" for kind, count in counts.items() for n in range(1, count + 1)
    } <= ledger.keys()


def test_statuses(ledger):
    assert {ledger[id].status for id in PROVED.split()} == {"proved"}
    assert {
        id
        for id, record in ledger.items()
        if record.status == "refuted" and not record.claim.statistical
    } == set(REFUTED.split())
    assert {ledger[ledger[id].claim.correction].status for id in REFUTED.split()} == {
        "proved",
        "checked",
    }
    assert {id for id, record in ledger.items() if record.status == "open"} == {
        "table-5",
        "table-7",
    }
    assert ledger["table-5"].evidence().startswith("not reproduced")
    assert {ledger[f"table-{n}"].status for n in (2, 3, 6)} == {"consistent"}


def test_the_errata_are_the_refuted_claims_each_once(ledger):
    listed = [id for erratum in ERRATA for id in erratum.claims]
    assert sorted(listed) == sorted(id for id, one in ledger.items() if one.status == "refuted")
    ranks = [list(SEVERITIES).index(erratum.severity) for erratum in ERRATA]
    assert ranks == sorted(ranks)
    backing = {ledger[id].status for erratum in ERRATA for id in erratum.see}
    assert backing <= {"proved", "checked", "consistent"}


def test_a_statement_that_is_repeated_has_one_main_record(ledger):
    def content(claim):
        data = claim.statement
        return json.dumps(data | {"claim": sorted(data["claim"])})

    main = {content(r.claim): id for id, r in ledger.items() if r.claim.same_as is None}
    for id, record in ledger.items():
        assert main[content(record.claim)] == (record.claim.same_as or id)


def test_repeats_are_counted_once():
    found = verify("proposition-9", "corollary-3", "equation-16", "theorem-4", "equation-10")
    assert "4 refuted (1 distinct error)" in found.tally()
    assert found.severities() == {"result": 1, "range": 0, "misprint": 0, "informal": 0}
    assert "4 proved (3 distinct statements)" in found.tally()


def test_no_verdict_hides_a_clause():
    found = verify("proposition-10")
    data = {one["id"]: one for one in json.loads(found.render("json"))["claims"]}
    assert data["proposition-10"]["refuted_parts"] == ["proposition-10/distinct"]
    assert "one clause is refuted" in found.claims[0].evidence()
    assert {id: one["severity"] for id, one in data.items() if "severity" in one} == {
        "proposition-10/distinct": "result"
    }


@pytest.mark.parametrize("format", ["text", "json", "csv", "latex"])
def test_every_format_shows_severities_repeats_clauses_and_caveats(format):
    ids = "proposition-10", "proposition-2", "equation-16", "equation-10"
    shown = verify(*ids).render(format).replace(r"\allowbreak{}", "")
    entries = re.split(r"\n    \{" if format == "json" else "\n", shown)

    def entry(id):
        return next(one for one in entries if re.search(rf'{id}[ ,"]', one))

    assert "proposition-10/distinct" in entry("proposition-10")
    assert "false for the plain one" in entry("proposition-2")
    assert "result" in entry("equation-16") and "proposition-9" in entry("equation-16")
    assert "theorem-4" in entry("equation-10")


def test_a_long_fraction_is_rounded_in_words_and_exact_in_data():
    record = verify("section-3.2.3/far-corner").claims[0]
    assert record.evidence().endswith("about 1039.89 and the right about 1040.19")
    assert record.data()["counterexample"]["right"] == "423156736/406809"
    close = claim("x", "", "1/3 + 1/10**20 <= 1/3")
    sides = re.findall(r"about ([\d.]+)", Record(close, judge_claim(close)).evidence())
    assert len(set(sides)) == 2


def test_each_clause_of_proposition_13_has_its_evidence(ledger):
    assert ledger["proposition-13"].verdict.range.count("the largest error") == 2
    parts = [ledger[f"proposition-13/{part}"].status for part in ("basic", "even", "odd")]
    assert parts == ["proved", "proved", "consistent"]


def test_a_missed_table_cites_its_worst_row_first(ledger):
    def quoted(id):
        return re.findall(r"(-?\d+\.\d)\d in row (\d)", ledger[id].evidence())

    assert quoted("table-7") == [("7.9", "2"), ("-3.0", "1")]
    assert quoted("table-5")[0][1] == "3"
    assert ledger["table-5/amino-acids"].status == "consistent"
    assert "after the fact" in ledger["table-5/amino-acids"].evidence()


def test_no_claim_assumes_itself(ledger):
    used = set()
    for record in ledger.values():
        for name in (record.verdict.certificate or {}).get("assumes", []):
            used.add(name)
            assert not set(record.verdict.statement.claims) <= set(
                read(ASSUMPTIONS[name].data).claims
            ), record.id
    for_users = {
        name for name, one in ASSUMPTIONS.items() if re.search(r"(exp|log|sqrt)\(", str(one.data))
    }
    assert used | for_users == set(ASSUMPTIONS)


@pytest.mark.parametrize("name", ASSUMPTIONS)
def test_each_assumption_holds_on_the_full_matrix(name):
    data = ASSUMPTIONS[name].data
    stops = {"N": 3, "a": 2, "b": 2} if not re.search(r"N \+ 1, [ad]", str(data)) else {"N": 2}
    evidence = check_finitely(read(data), stops)
    assert evidence.agrees, evidence


def test_status_is_computed():
    false = replace(
        CLAIMS["theorem-4"], statement=claim("", "", "H(N, 2, 1) == 2**N", "N >= 1").statement
    )
    assert judge_claim(false).status == "refuted"
    beyond_the_range = claim("x", "", "N <= 100", "N >= 0", by())
    assert judge_claim(beyond_the_range, library_of([beyond_the_range])).status == "open"
    assert judge_claim(claim("x", "", "N == 1", "N < 0; N > 0")).status == "open"
    assert judge_claim(asymptotic("x", "", "H(N, 2, d)/2**N == 2", "1 <= d <= N")).status == "open"


def test_circular_claims_are_not_proved():
    pair = [claim(a, "", "N <= 100", "N >= 0", by(use(b))) for a, b in ("ab", "ba")]
    assert "depends on itself" in judge_claim(pair[0], library_of(pair)).reason


def test_an_unknown_id_is_refused():
    with pytest.raises(InputError, match="did you mean theorem-"):
        verify("theorem-44")

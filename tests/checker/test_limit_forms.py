"""The rule limit for O(g), for gaps that vanish, and for gaps that diverge."""

import pytest

from exacthm import InputError, check
from exacthm.checker.certificate import check_certificate
from exacthm.checker.terms import Statement
from exacthm.errors import Rejected
from exacthm.formats.certificates import certificate_text
from exacthm.formats.statements import statement_text
from exacthm.prover.builder import Lemma, Library
from exacthm.prover.limits.reading import statement_data
from exacthm.prover.steps import ABSURD, by, limit
from exacthm.prover.writing.theorem import theorem_latex


def for_every(epsilon, start, then):
    return {"rule": "limit", "epsilon": epsilon, "from": str(start), "then": then}


INTEGERS = ["N", "a", "s", "t"]
TRUE = [
    ("(N + 1)**2 == N**2 + O(N)", [], limit("3", 1, by())),
    ("-N**2 <= O(1)", [], limit("0", 1, by())),
    ("N**2 >= N - O(1)", [], limit("0", 1, by())),
    ("a/N**2 == O(1/N)", ["1 <= a <= N - 1"], limit("1", 1, by())),
    ("Limit((x*N + 1)/N, N, oo) == x", ["N >= 1"], for_every("e", "1/e", by())),
    ("Limit(y + x, y, oo) == oo", [], for_every("M", "M - x", by())),
    ("Limit(-N, N, oo) == -oo", [], for_every("M", "M", by())),
]


def certificate(text, conditions, outline):
    return Library([Lemma("x", statement_data(text, conditions, INTEGERS), outline)]).certificate(
        "x"
    )


@pytest.mark.parametrize(("text", "conditions", "outline"), TRUE)
def test_each_form_is_checked_and_shown_as_written(text, conditions, outline):
    made = certificate(text, conditions, outline)
    assert made["version"] == 5
    assert statement_text(check_certificate(made)).startswith(text)
    assert (r"\lim_" if "Limit" in text else "O") in "".join(theorem_latex(made))


@pytest.mark.slow
@pytest.mark.xdist_group("coq")
@pytest.mark.parametrize(("text", "conditions", "outline"), TRUE)
def test_coq_closes_each_form(text, conditions, outline, tmp_path):
    (path := tmp_path / "limit.json").write_text(
        certificate_text(certificate(text, conditions, outline))
    )
    assert check(path, coq=True).passed


@pytest.mark.parametrize(
    ("text", "conditions", "outline", "cause"),
    [
        ("N == O(1)", [], limit("N", 1, by()), "only on the fixed"),
        ("a == O(1)", ["1 <= a <= N"], limit("a", 1, by()), "only on the fixed"),
        ("Limit(N, N, oo) == 0", [], for_every("e", "N + 1", ABSURD), "only on the fixed"),
        ("Limit(1 + 0*N, N, oo) == 0", [], limit("1", 1, by()), "with epsilon"),
        (
            "Limit(1 + 0*N, N, oo) == 0",
            [],
            for_every("e", 1, by()) | {"bound": "1"},
            "without bound",
        ),
        ("Limit(x + 0*N, N, oo) == 0", [], for_every("x", 1, by()), "in use"),
        ("Limit(N, N, oo) == 0", ["N <= 5"], for_every("e", 6, ABSURD), "arbitrarily large"),
        ("Limit(0/(N - N), N, oo) == 0", [], for_every("e", 1, by()), "0"),
        ("0*N == O(1/(N - N))", [], limit("0", 1, by()), "0"),
        ("-N == O(1)", [], limit("0", 1, by()), "could not show"),
        ("Limit(N, N, oo) == -oo", [], for_every("M", "M", by()), "could not show"),
    ],
)
def test_a_forged_limit_is_rejected(text, conditions, outline, cause):
    with pytest.raises(Rejected, match=cause):
        check_certificate(certificate(text, conditions, outline))


@pytest.mark.parametrize(
    ("text", "conditions", "shown"),
    [
        ("1 == Limit(r**N, N, oo)", ["r == 1 + s/N"], "Limit((1 + s/N)**N, N, oo) == 1"),
        ("Limit(a/N, N, oo) == 0", ["a <= N"], "Limit(a/N, N, oo) == 0 for a <= N, with a fixed"),
        ("x == E + O(1/N)", [], "x == E + O(1/N), as N grows, with x fixed"),
        ("x*t == O(t)", [], "x*t == O(t), as t grows, with x fixed"),
        (
            "T(N, a) <= x + O(N)",
            ["1 <= a <= N"],
            "T(N, a) <= x + O(N) for 1 <= a <= N, as N grows, with x fixed, uniformly in a",
        ),
    ],
)
def test_what_is_fixed_and_what_moves(text, conditions, shown):
    data = statement_data(text, conditions, INTEGERS, {"T": 2})
    assert statement_text(Statement.read(data, {"T": 2})) == shown


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Limit(1/N, N, oo) <= 1", "whether it exists"),
        ("Limit(x, x, 0) == 0", "tends to oo"),
        ("2*Limit(1/N, N, oo) == 0", "one whole side"),
        ("Limit(1/N, N, oo) == 1/N", "cannot depend on N"),
        ("Limit(x, N, oo) == x", "does not occur"),
        ("Limit(N + oo, N, oo) == 1", "oo may only"),
        ("N == O(N) + 1", "may only end"),
        ("N < N + O(1)", "not by <"),
        ("O(N) == O(N)", "one of them"),
        ("x == O(x*y)", "which variable grows"),
    ],
)
def test_what_has_no_meaning_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        statement_data(text, [], INTEGERS)

"""The benchmarks ask each file the right question, and hide no disagreement."""

import gzip
from fractions import Fraction

import pytest

import exacthm
from benchmarks import drn_files, families, programs, shapes, storm, storm_search, trials, untouched
from benchmarks.chains import Chain, shuffled, write_drn
from benchmarks.measure import Measure
from benchmarks.questions import Question, described

HALF = Fraction(1, 2)
LOOP = [{1: HALF, 2: HALF}, {0: 1}, {2: 1}]
FORK = [{1: HALF, 2: HALF}, {1: 1}, {2: 1}]
RATES = [{1: 3, 2: 1}, {0: 2}, {2: 1}]
QUESTIONS = [
    (Chain(LOOP, {2}), "mean time", 3),
    (Chain([{1: 1}, {2: 1}, {2: 1}], {1}), "mean time", 1),  # what follows a target is no miss
    (Chain(FORK, {2}), "chance", HALF),
    (Chain(FORK, {2}, costs=[1, 1, 1]), "chance", HALF),
    (Chain(LOOP, {2}, avoided={1}), "chance, avoiding", HALF),
    (Chain(LOOP, {2}, costs=[HALF, 5, 7]), "cost", 6),
    (Chain(RATES, {2}, rates=True), "rates; mean time", Fraction(5, 2)),
    (Chain(RATES, {2}, avoided={1}, rates=True), "rates; chance, avoiding", Fraction(1, 4)),
    (Chain(RATES, {2}, costs=[1, 2, 0], rates=True), "rates; cost", 4),
    (Chain(FORK, (), costs=[9, 1, 2]), "long-run mean", Fraction(3, 2)),
    (Chain([{1: 3}, {0: 1}], (), costs=[0, 1], rates=True), "rates; long-run mean", Fraction(3, 4)),
]
TINY = {
    shapes.layers: (6, 4, 2),
    shapes.cascade: (4, 5),
    shapes.decisions: (3,),
    shapes.descent: (9,),
    shapes.ladder: (5,),
    shapes.coupons: (4,),
    shapes.clusters: (3, 6),
    shapes.checkpoints: (2, 6),
    shapes.board: (60,),
    shapes.strip: (5, 3),
    shapes.repair: (5,),
    shapes.inventory: (9,),
    shapes.breakdowns: (4,),
    shapes.tandem: (3,),
    untouched.tennis: (1,),
    untouched.epidemic: (7,),
    untouched.motif: (9,),
    untouched.cards: (1,),
    untouched.gossip: (4,),
    untouched.backoff: (1,),
    untouched.assembly: (2,),
    untouched.ratings: (3,),
    untouched.habits: (1,),
    untouched.maze: (12,),
    untouched.retrial: (4,),
}


def storms_answer(path, question, way):
    pytest.importorskip("stormpy")
    answer = storm.solve(storm.read(path, way), question.query(), way)
    return Fraction(str(answer).replace("(", "").replace(")", ""))


def our_answer(path, question, **options):
    chain = exacthm.load(path, rates=question.rates)
    ask = getattr(exacthm, question.command)
    return Fraction(str(ask(chain, **question.keywords(), **options).exact))


@pytest.mark.parametrize(("chain", "words", "value"), QUESTIONS)
def test_a_file_gives_its_question(tmp_path, chain, words, value):
    path = write_drn(tmp_path / "chain.drn", shuffled(chain))
    question, states, moves = described(path)
    assert (str(question), states, moves) == (words, len(chain.rows), sum(map(len, chain.rows)))
    assert our_answer(path, question) == value


@pytest.mark.parametrize(("chain", "words", "value"), QUESTIONS)
def test_each_of_storms_methods_answers_it(tmp_path, capfd, chain, words, value):
    path = write_drn(tmp_path / "chain.drn", chain)
    question = described(path).question
    ways = [way for way in storm.candidates(question) if way != "acyclic" or chain.rows is FORK]
    assert {storms_answer(path, question, way) for way in ways} == {value}
    assert "Falling back" not in capfd.readouterr().out


def test_a_file_with_no_question_is_refused(tmp_path):
    path = write_drn(tmp_path / "chain.drn", Chain(LOOP, {2}, start=-1))
    with pytest.raises(ValueError, match="needs the label init"):
        described(path)


def test_every_generator_has_a_tiny_size():
    assert {*shapes.SIZES, *untouched.SIZES} <= set(TINY)


@pytest.mark.parametrize("make", TINY)
def test_a_generator_repeats_itself_and_both_tools_agree_on_it(tmp_path, make):
    chain = make(*TINY[make])
    assert chain == make(*TINY[make])
    assert chain.rates or all(sum(row.values()) == 1 for row in chain.rows)
    path = write_drn(tmp_path / "chain.drn", chain)
    question = described(path).question
    options = {} if question.command == "expect" else {"method": "direct"}
    assert our_answer(path, question, **options) == storms_answer(path, question, "eigen")


@pytest.fixture
def table(tmp_path, monkeypatch):
    """A file's rows, where exacthm takes 1 s and each method does as given, or runs out of time."""
    path = write_drn(tmp_path / "chain.drn", Chain(FORK, {2}))

    def rows(methods, limit=30, remeasure=False):
        def measure(tool, problem, size, limit, enough=None, way=None, question=None):
            if tool == "exacthm drn":
                return Measure(1.0, digest="right")
            rows.tried.append(way)
            return methods.get(way, Measure(failure=f"over {limit:g} s"))

        rows.tried = []
        for module in drn_files, storm_search:
            monkeypatch.setattr(module, "measure", measure)
            monkeypatch.setattr(module, "whole_process", lambda *_: [Measure(2.0, 50)])
        memory = storm_search.Memory(tmp_path / "storm.json", remeasure)
        cells = drn_files.compared([path], limit, memory)
        return [dict(zip(drn_files.COMPARED, row, strict=True)) for row in cells]

    return rows


def test_a_method_that_differs_errs_or_falls_back_is_named(table):
    row, mean = table(
        {
            "acyclic": Measure(failure="failed: The model is not acyclic."),
            "eigen": Measure(4.0, digest="right"),
            "topological": Measure(4.5, digest="wrong"),
            "native": Measure(9.0, digest="right", warning="warned: Falling back"),
            "elimination": Measure(failure="failed: no memory"),
        }
    )
    assert (row["Storm"], row["Ratio"], mean["Ratio"]) == ("4 (eigen)", "4×", "4×")
    assert row["Answer"] == (
        "DIFFERS (topological); elimination failed: no memory; native warned: Falling back"
    )


def test_where_storm_does_not_end_there_is_a_bound_and_no_mean(table):
    (row,) = table({}, limit=10)
    assert (row["Storm"], row["Ratio"], row["Answer"]) == ("over 10 s", "over 10×", "not compared")
    assert table({}, limit=5) == [row]
    assert not table.tried
    assert table({"eigen": Measure(20.0, digest="right")})[0]["Ratio"] == "20×"


def test_storms_figures_are_remembered_and_only_its_best_is_remeasured(table):
    first = table({"eigen": Measure(4.0, digest="right"), "native": Measure(8.0, digest="right")})
    assert table({}) == first
    assert not table.tried
    assert table({"eigen": Measure(3.0, digest="right")}, remeasure=True)[0]["Ratio"] == "3×"
    assert table.tried == ["eigen"]
    assert table({})[0]["Ratio"] == "3×"


@pytest.mark.slow
def test_a_gzipped_file_is_compared_in_real_processes(tmp_path):
    pytest.importorskip("stormpy")
    plain = write_drn(tmp_path / "plain", Chain(RATES, {2}, costs=[1, 2, 0], rates=True))
    (zipped := tmp_path / "chain.drn.gz").write_bytes(gzip.compress(plain.read_bytes()))
    row, _ = drn_files.compared([drn_files.unzipped(zipped, tmp_path)], 30, storm_search.Memory())
    assert (*row[:3], row[-1]) == ("chain", "3", str(Question("hit", "cost", rates=True)), "equal")


def test_a_published_value_that_differs_is_named(tmp_path):
    (tmp_path / "coin.pm").write_text(
        "dtmc const double p; module m x : [0..2]; [] x=0 -> p : (x'=1) + 1-p : (x'=2); endmodule"
    )
    (tmp_path / "coin.props").write_text('"heads": P=? [ F x=1 ];')
    listed = [
        programs.Reference(tmp_path / "coin.pm", "p=0.25", 50_000, "heads", value)
        for value in ("2/8", "1/3")
    ]
    ((family, values, equal, *_, verdict),) = programs.reproduced(listed)
    assert (family, values, equal, verdict) == ("coin", "2", "1", "DIFFERS")
    assert next(programs.cases(listed)).question.query() == "P=? [ F x=1 ]"


@pytest.mark.slow
def test_a_family_is_timed_and_a_failure_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(families.shutil, "which", lambda _: None)
    (tmp_path / "heads.prism").write_text(
        "dtmc const int N; module m x : [0..N]; [] x<N -> 0.5 : (x'=x+1) + 0.5 : (x'=0); endmodule "
        'label "done" = x=N;'
    )
    (tmp_path / "cover.prism").write_text("no program")
    heads, cover = families.rows([tmp_path], 30)
    assert (heads[0], heads[3], heads[5]) == ("heads.prism", "proved", "not installed")
    assert cover[3].startswith("failed: ")


def test_the_shares_count_each_outcome_and_name_a_fault(monkeypatch):
    outcomes = iter([trials.PROVED, trials.DERIVED, trials.LATE, trials.FAULT, trials.REFUSED])
    monkeypatch.setattr(trials, "trial", lambda *_: trials.Trial(next(outcomes), "", 2))
    *_, total = trials.shares(range(5), 1)
    assert total[:-1] == ("Total", "5", "2 (40%)", "1 (20%)", "1 (20%)", "10")
    assert total[-1] == "DIFFERS or fails at seeds 3"

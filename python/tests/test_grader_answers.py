"""Which answers pass, and what is said of those that do not."""

import json
import os
from pathlib import Path

import pytest

from exercises import TOTALS, check, code, environment, exercise, prediction, sealed
from kindling.failure import describe_failure
from kindling.grader.rows import unmatched
from kindling.scopes import Scope
from pyspark.errors import AnalysisException

COUNTS = 'candy.groupBy("State").agg(F.count("Count").alias("Total"))'
# Six colours in each state, so sorting by state leaves ties.
PAIRS = 'candy.groupBy("State", "Color").count()'


@pytest.fixture(params=["open", "sealed"])
def publish(request):
    return sealed if request.param == "sealed" else lambda task: task


def on_visible_data(text):
    scope = Scope.fresh(environment(), "visible", 2009, Path())
    try:
        return scope.run(code(text), "cell")
    finally:
        scope.close()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "attempt",
    [
        TOTALS,
        f"{TOTALS}.show(3)",
        f"display({TOTALS})",
        f"answer = {TOTALS}\ncandy.count()",
        f"answer = {TOTALS}.show()",
        f"{TOTALS}.orderBy(F.desc('State')).collect()",
        f"answer = {TOTALS}\nimport sys\nsys.exit(3)",
        "SELECT sum(count) AS total, state FROM candy GROUP BY state ORDER BY 1",
        "SELECT State, CAST(sum(Count) AS INT) Total FROM candy GROUP BY ALL",
        "SELECT State, avg(Count) * count(*) AS Total FROM candy GROUP BY State",
        'candy.groupBy("State").sum("Count").withColumnRenamed("sum(Count)", "Total")',
    ],
)
def test_any_correct_solution_passes(attempt):
    assert check(exercise(), attempt)["passed"]


@pytest.mark.parametrize(
    ("solution", "attempt"),
    [
        (TOTALS, "SELECT sum(Count) AS total, state FROM candy GROUP BY state"),
        ("candy.where('Count > 50').count()", "SELECT count(*) FROM candy WHERE Count > 50"),
        ("SELECT count(*) FROM candy WHERE Count > 50", "candy.where('Count > 50').count()"),
        ("SELECT sum(Count) FROM candy", "candy.agg(F.sum('Count').alias('all'))"),
        ("SELECT avg(Count) FROM candy", "sum(x.Count / 300 for x in candy.collect())"),
        ("[x.Count for x in candy.collect()]", "SELECT Count FROM candy ORDER BY Count"),
        (f"dict({TOTALS}.collect())", TOTALS),
        ("[None, float('nan'), 0.0]", "[-0.0, float('nan'), None]"),
        ("[(1, [0.3, None])]", "[(1.0, [0.1 + 0.2, None])]"),
        ("3", "(0.1 + 0.2) * 10"),
        ("candy.where('Count < 0')", "[]"),
    ],
)
def test_the_same_values_pass_in_any_form(publish, solution, attempt):
    assert check(publish(exercise(solution)), attempt)["passed"]


@pytest.mark.parametrize(
    ("solution", "attempt"),
    [
        ("[None]", "[float('nan')]"),
        ("[None, 1]", "[0, 1]"),
        ("[1, 1, 2]", "[1, 2, 2]"),
        ("10**9", "10**9 + 1"),
        ("1e9", "1e9 + 1"),
        ("0.5", "0.5001"),
        ("1", "True"),
        ("1", "'1'"),
        ("[]", "[1]"),
        ("[1]", "[]"),
        ("[(1, [1, 2])]", "[(1, [2, 1])]"),
        ("0.5", "10**400"),
        ("0.5", "float('inf')"),
    ],
)
def test_other_values_fail(publish, solution, attempt):
    assert not check(publish(exercise(solution)), attempt)["passed"]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (f"print({TOTALS})", "left no answer"),
        ("answer = ...", "left no answer"),
        ('candy.groupBy("State")', "a `GroupedData`, which is not a result yet"),
        ("candy.count", "brackets missing"),
        ("candy.count()", "has 1 value in each row, and should have 2"),
        ('candy.groupBy("State").sum("Count")', "`sum(Count)` where it should have `Total`"),
        (f"{TOTALS}.drop('Total')", "lacks the column `Total`"),
        (f"{TOTALS}.withColumn('One', F.lit(1))", "`One`, which the exercise does not ask for"),
        (f"{TOTALS}.selectExpr('State', 'CAST(Total AS STRING)')", "holds text, and should hold"),
        (COUNTS, "`Total` has the wrong value in 9 of your 9 rows"),
        (f"{TOTALS}.union({TOTALS})", "18 rows, and should have 9. The extra ones are duplicates"),
    ],
)
def test_a_failure_says_what_differs(attempt, message):
    verdict = check(exercise(), attempt)
    assert not verdict["passed"]
    assert message in verdict["message"]


def test_missing_rows_are_shown():
    total = on_visible_data(f"{TOTALS}.where(\"State = 'WY'\").first().Total")
    (table,) = check(exercise(), f"{TOTALS}.where(\"State != 'WY'\")")["tables"]
    assert table["caption"] == "Expected, but not in your answer"
    assert (table["columns"], table["rows"]) == (["State", "Total"], [["WY", str(total)]])


def test_show_is_not_a_limit():
    top = f"{TOTALS}.orderBy(F.desc('Total'))"
    assert "`show` prints" in check(exercise(f"{top}.limit(3)"), f"{top}.show(3)")["message"]


def test_a_typed_in_answer_fails(publish):
    rows = on_visible_data(f"[tuple(row) for row in {TOTALS}.collect()]")
    task = publish(exercise())
    verdict = check(task, f"spark.createDataFrame({rows}, ['State', 'Total'])")
    assert not verdict["passed"]
    assert "typed in" in verdict["message"]
    assert bool(verdict["tables"]) == (not task["sealed"])


@pytest.mark.parametrize(
    "solution",
    [
        f"{PAIRS}.orderBy('State', 'State')",
        f"{PAIRS}.toDF('s', 'Color', 'count').orderBy('s').withColumnRenamed('s', 'State')",
        "SELECT State, Color, count(*) AS count FROM candy GROUP BY 1, 2 ORDER BY lower(State)",
    ],
)
def test_tied_rows_may_come_in_any_order(publish, solution):
    task = publish(exercise(solution, ordered=True))
    assert check(task, f"{PAIRS}.orderBy('State', 'Color')")["passed"]
    assert check(task, f"{PAIRS}.orderBy('State', F.desc('Color'))")["passed"]
    assert "order is not" in check(task, f"{PAIRS}.orderBy('Color')")["message"]


def test_a_reversed_order_is_named():
    task = exercise(f"{TOTALS}.orderBy(F.desc('Total'))", ordered=True)
    assert "reverse order" in check(task, f"{TOTALS}.orderBy('Total')")["message"]


@pytest.mark.parametrize("ordered", [True, False])
def test_a_limit_may_keep_any_of_the_rows_that_tie(publish, ordered):
    task = publish(exercise(f"{PAIRS}.orderBy('State').limit(8)", ordered=ordered))
    for tie_break in ("'Color'", "F.desc('Color')"):
        assert check(task, f"{PAIRS}.orderBy('State', {tie_break}).limit(8)")["passed"]
    invented = "withColumn('count', F.expr(\"IF(State = 'AZ', count, -1)\"))"
    assert not check(task, f"{PAIRS}.{invented}.orderBy('State').limit(8)")["passed"]
    only_tied = f"{PAIRS}.where(\"State IN ('AZ', 'CA')\").orderBy(F.desc('State')).limit(8)"
    assert not check(task, f"{only_tied}.orderBy('State')")["passed"]


def test_known_wrong_answers_get_their_own_message(publish):
    wrong = {
        COUNTS: "That counts.",
        f"{TOTALS}.orderBy('Total')": "Smallest first.",
        'candy.groupBy("State").sum("Count")': "Name it.",
        "candy.select('Colour')": "American spelling.",
    }
    task = publish(exercise(f"{TOTALS}.orderBy(F.desc('Total'))", ordered=True, wrong=wrong))
    advice = {
        "SELECT count(*) AS total, State FROM candy GROUP BY State": "That counts.",
        f"{TOTALS}.orderBy(F.asc('Total'))": "Smallest first.",
        "SELECT State, sum(Count) FROM candy GROUP BY State": "Name it.",
        "\nx = candy.select('Colour')": "American spelling.",
        f"{TOTALS}.orderBy('State')": None,
        "SELECT State, sum(Count) AS All FROM candy GROUP BY State": None,
    }
    assert {attempt: check(task, attempt)["advice"] for attempt in advice} == advice


def test_a_passing_attempt_gets_no_advice():
    task = exercise(wrong={f"{TOTALS}.repartition(3)": "No."}, check="shuffles(at_most=1)")
    verdict = check(task, TOTALS)
    assert (verdict["passed"], verdict["advice"]) == (True, None)
    assert check(task, f"{TOTALS}.repartition(2)")["advice"] == "No."


def test_a_seal_gives_nothing_away():
    total = on_visible_data(f"{TOTALS}.where(\"State = 'CA'\").first().Total")
    seal = sealed(exercise(wrong={COUNTS: "That counts."}))["sealed"]
    for secret in ("'CA'", f" {total},", "groupBy", "That counts"):
        assert secret not in repr(seal)
    assert "another version" in check(exercise(sealed=seal | {"format": 2}), TOTALS)["message"]


def test_a_seal_of_the_first_format_is_still_read():
    fixture = Path(__file__).parents[2] / "tests/fixtures/sealed-v1.json"
    task = exercise(sealed=json.loads(fixture.read_text())) | {"solution": None}
    assert check(task, TOTALS)["passed"]
    assert check(task, COUNTS)["advice"] == "That counts."


def test_an_exception_is_raised_on_with_the_learners_line():
    with pytest.raises(AnalysisException) as raised:
        check(exercise(), "x = 1\ncandy.select('Colour')")
    assert describe_failure(raised.value)["line"] == {"file": "cell", "line": 2}


def test_an_exception_on_the_unseen_data_is_a_verdict(publish):
    task = publish(exercise())
    verdict = check(task, f"x = 1\nassert SEED == 2009, 'a secret'\n{TOTALS}")
    assert "Line 2 raises `AssertionError`" in verdict["message"]
    assert ("a secret" in verdict["message"]) == (not task["sealed"])


def test_stop_stays_a_stop():
    with pytest.raises(KeyboardInterrupt):
        check(exercise(), "raise KeyboardInterrupt")


def test_an_attempt_leaves_no_mark(capsys):
    own = Scope.fresh(environment(), "own", 2009, Path())
    vandal = f"""
        print("noise")
        answer = {TOTALS}.collect()
        open("candy.csv", "w").close()
        spark.catalog.dropTempView("candy")
        spark.stop()
        candy = None
        """
    with own:
        assert check(exercise(), vandal)["passed"]
        assert os.getcwd() == str(own.directory)
    assert own.run(code("candy.count(), spark.table('candy').count()"), "cell") == (300, 300)
    assert capsys.readouterr() == ("", "")
    own.close()


def test_a_prediction_is_graded_by_choice(publish):
    task = publish(prediction("candy", 1, wrong={0: "Too few."}))
    verdicts = [check(task, choice) for choice in (0, 1, 2, 3)]
    assert [x["passed"] for x in verdicts] == [False, True, False, False]
    assert [x["advice"] for x in verdicts] == ["Too few.", None, None, None]
    assert not check(task, "candy")["passed"]


def test_many_rows_are_matched_within_the_tolerance():
    ours = [("same", 1.5, n / 7) for n in range(20_000)]
    theirs = [("same", 1.5, n / 7 * (1 + 1e-9)) for n in reversed(range(1, 20_001))]
    assert unmatched(ours, theirs) == ([ours[0]], [theirs[0]])

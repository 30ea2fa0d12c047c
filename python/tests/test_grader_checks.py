"""What an author's check block can ask."""

import pytest

from exercises import TOTALS, check, exercise, objection, sealed

LARGE = "candy.where('Count > 60')"
TWO_SCANS = f"{LARGE}.where('Count > 70').union({LARGE}.where('Count <= 70'))"
REPARTITIONED = TOTALS.replace("candy", "candy.repartition(4)")
EVERY_COLUMN = TOTALS.replace("candy", "candy.where(\"Color != ''\")")


@pytest.mark.parametrize(
    ("block", "solution", "attempt", "message"),
    [
        (
            "no_exchange()",
            LARGE,
            f"x = 1\n{LARGE}.repartition(3)",
            "do without `Exchange` (round robin into 3) from line 2",
        ),
        ("no_node('Sort')", LARGE, f"{LARGE}.sortWithinPartitions('Count')", "`Sort` (by Count)"),
        ("shuffles(at_most=1)", TOTALS, REPARTITIONED, "has 2 shuffles, and needs only 1"),
        ("one_scan()", LARGE, TWO_SCANS, "2 scans, and needs only 1. Look at `FileScan csv`"),
        ("rows_shuffled(at_most=50)", TOTALS, REPARTITIONED, "Look at `Exchange` (round robin"),
        ("reads_only('state', 'Count')", TOTALS, EVERY_COLUMN, "reads `Color`"),
        ("below(plan.stages, 3, 'The stage count')", TOTALS, REPARTITIONED, "is 3, and should be"),
        ("require(len(trace['queries']) == 1, 'Once.')", LARGE, f"candy.count()\n{LARGE}", "Once."),
        ("no_exchange('Stay put.')", LARGE, f"{LARGE}.repartition(3)", "Stay put."),
    ],
)
def test_a_requirement_tells_two_plans_apart(block, solution, attempt, message):
    assert message in objection(block, solution, attempt)


def test_looking_at_the_answer_is_not_counted():
    attempt = f"candy.show()\nanswer = {LARGE}\nanswer.show()\ndisplay(answer)\nanswer.collect()"
    assert check(exercise(LARGE, check="one_scan()"), attempt)["passed"]


def test_work_cannot_be_hidden_in_an_earlier_query():
    attempt = f"spark.createDataFrame({LARGE}.repartition(3).collect())"
    assert not check(exercise(LARGE, check="no_exchange()"), attempt)["passed"]


def test_wrong_rows_are_reported_before_the_plan():
    verdict = check(exercise(LARGE, check="no_exchange()"), "candy.repartition(3)")
    assert "300 rows" in verdict["message"]


def test_a_check_may_judge_the_values_itself():
    block = "any_values()\nbelow(abs(answer - expected), 1, 'The error')"
    mean = "candy.agg(F.avg('Count')).first()[0]"
    task = exercise(mean, check=block)
    assert check(task, f"{mean} + 0.5")["passed"]
    assert check(task, f"{mean} + 2")["message"] == "The error is 2, and should be below 1."
    assert "holds text" in check(task, "'50'")["message"]


def test_an_assignment_leaves_private_checks_and_expected_for_the_marking():
    task = exercise(
        check="shuffles(at_most=2)\nrequire(rows != expected, 'No.')", private="shuffles(at_most=1)"
    )
    assert not check(task | {"check": None}, REPARTITIONED)["passed"]
    assert check(sealed(task), REPARTITIONED)["passed"]
    assert not check(sealed(task), f"{REPARTITIONED}.repartition(2)")["passed"]


@pytest.mark.parametrize(
    ("task", "place"),
    [
        (exercise(check="one_scan()\nno_such_thing()"), "lesson.md:41: The check raises NameError"),
        (exercise(check="one_scan()\n)"), "lesson.md:41: The check raises SyntaxError"),
        (exercise("x = 1\n1 / 0"), "lesson.md:31: The solution raises ZeroDivisionError"),
    ],
)
def test_an_authors_bug_is_the_lessons_fault(task, place):
    verdict = check(task, TOTALS)
    assert not verdict["passed"]
    assert "the lesson's fault, not yours" in verdict["message"]
    assert place in verdict["message"]

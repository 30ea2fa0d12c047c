"""Answers that are RDDs, or values of pandas and NumPy."""

import pytest

from exercises import TOTALS, check, exercise

PAIRS = "sc.parallelize([(x.State, x.Count) for x in candy.collect()], 2)"
REDUCED = f"{PAIRS}.reduceByKey(lambda a, b: a + b)"
GROUPED = f"{PAIRS}.groupByKey().mapValues(sum)"


@pytest.mark.parametrize(
    "attempt", [REDUCED, f"{REDUCED}.collectAsMap()", f"{TOTALS}.rdd", f"{TOTALS}.toPandas()"]
)
def test_it_is_read_as_a_table(attempt):
    assert check(exercise(), attempt)["passed"]
    assert not check(exercise(), attempt.replace("candy", "candy.limit(99)"))["passed"]


def test_the_values_of_a_key_are_a_list():
    assert check(exercise(f"{PAIRS}.groupByKey().mapValues(list)"), f"{PAIRS}.groupByKey()")[
        "passed"
    ]


def test_a_number_of_numpy_is_a_number():
    task = exercise("candy.agg(F.sum('Count'))")
    assert check(task, "candy.toPandas()['Count'].sum()")["passed"]
    assert check(task, "[candy.toPandas()['Count'].sum()]")["passed"]


@pytest.mark.parametrize(
    ("block", "attempt", "message"),
    [
        ("rows_shuffled(at_most=100)", GROUPED, "Look at `PairwiseRDD`"),
        ("shuffles(at_most=1)", f"{REDUCED}.partitionBy(7)", "has 2 shuffles, and needs only 1"),
    ],
)
def test_the_shuffles_of_an_rdd_are_counted(block, attempt, message):
    task = exercise(REDUCED, check=block)
    assert check(task, REDUCED)["passed"]
    assert message in check(task, attempt)["message"]


def test_counting_partitions_is_not_work():
    task, dealt = exercise(check="shuffles(at_most=1)"), "candy.repartition(3).rdd"
    assert check(task, f"print({dealt}.getNumPartitions())\n{TOTALS}")["passed"]
    assert "has 2 shuffles" in check(task, f"print({dealt}.count())\n{TOTALS}")["message"]


def test_a_cached_source_is_scanned_once():
    twice = "lines = sc.textFile('candy.csv'){}\nlines.count() + lines.map(len).sum()"
    task = exercise(twice.format(".cache()"), check="one_scan()")
    assert check(task, twice.format(".cache()"))["passed"]
    assert "2 scans, and needs only 1" in check(task, twice.format(""))["message"]

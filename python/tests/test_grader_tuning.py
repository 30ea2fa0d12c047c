"""The checks that tell a tuned plan from a slow one with the same answer."""

import pytest

from exercises import TOTALS, check, exercise, objection

STATIC = "spark.conf.set('spark.sql.adaptive.enabled', False)\n"
JOINED = "candy.join(candy.select('State').distinct(){}, 'State')"
SHUFFLED_JOIN = JOINED.format(".hint('merge')")
EVEN, LOPSIDED = "candy.repartition(4)", "candy.repartition(4, F.col('Count') > 0)"
FOLDERS = (
    "candy.repartition('Color').write.partitionBy('Color').parquet('colors')\n"
    "spark.read.parquet('colors').where(\"{}\")"
)
PRUNED = FOLDERS.format("Color = 'Red'")
UNPRUNED = FOLDERS.format("Color = 'Red' OR Count < 0")
TWICE = f"candy.count()\n{TOTALS}"


@pytest.mark.parametrize(
    ("block", "solution", "attempt", "message"),
    [
        ("has_node('BroadcastHashJoin')", JOINED.format(""), SHUFFLED_JOIN, "has `SortMergeJoin`"),
        ("stages(at_most=1)", "candy", EVEN, "runs 2 stages, and 1 would be enough"),
        ("tasks(at_most=9)", TOTALS, STATIC + TOTALS, "runs 201 tasks, and 9 would"),
        ("largest_task(at_most=75)", EVEN, LOPSIDED, "one task reads 300 rows"),
        ("skew(at_most=1.5)", EVEN, LOPSIDED, "4.0 times its even share"),
        ("files_read(at_most=2)", PRUNED, UNPRUNED, "files, and 2 would be enough"),
        ("partitions_read(at_most=1)", PRUNED, UNPRUNED, "partition folders, and 1 would"),
        ("uses_cache()", f"candy.cache()\n{TWICE}", f"candy.cache()\n{TOTALS}", "No query finds"),
        ("adapted('coalesced')", TOTALS, STATIC + TOTALS, "should merge small partitions"),
        ("no_advice('tiny-tasks')", TOTALS, STATIC + TOTALS, "nothing to do. A stage ran 200"),
        ("no_advice(message='Look.')", TOTALS, STATIC + TOTALS, "Look."),
        ("require(plan.queries == 1, 'Once.')", TOTALS, TWICE, "Once."),
    ],
)
def test_a_requirement_tells_two_plans_apart(block, solution, attempt, message):
    assert message in objection(block, solution, attempt)


def test_a_shuffle_that_is_skipped_or_reused_counts_once():
    block = "require((len(plan.shuffles), plan.skipped_stages) == (1, {}), 'Miscounted.')"
    twice = f"totals = {TOTALS}\ntotals.collect()\ntotals.collect()"
    assert check(exercise(check=block.format(1)), twice)["passed"]
    doubled = f"totals = {TOTALS}\ntotals.union(totals)"
    assert check(exercise(doubled, check=block.format(0)), doubled)["passed"]


def test_advice_on_another_topic_does_not_count():
    assert check(exercise(check="no_advice('skew')"), STATIC + TOTALS)["passed"]


def test_advice_on_what_was_only_shown_does_not_count():
    task = exercise(check="no_advice()")
    shown = "spark.range(0, 9, 1, 99).agg(F.max('id')).{}()\n" + TOTALS
    assert check(task, shown.format("show"))["passed"]
    assert not check(task, shown.format("collect"))["passed"]


def test_only_the_learner_can_collect_too_much():
    large = "candy.crossJoin(spark.range(40))"
    task = exercise(large, check="no_advice('large-collect')")
    assert check(task, large)["passed"]
    assert "12,000 rows" in check(task, f"{large}.collect()")["message"]


@pytest.mark.parametrize("block", ["no_advice('skwe')", "adapted('split')"])
def test_a_misspelt_name_is_the_lessons_fault(block):
    assert "the lesson's fault, not yours" in check(exercise(check=block), TOTALS)["message"]


@pytest.mark.parametrize(
    "look", ["collect()", "rdd.getNumPartitions()", "cache().collect()", "cache().show()"]
)
def test_an_earlier_look_at_the_answer_neither_hides_its_work_nor_doubles_it(look):
    block = "require(len(plan.shuffles) == len(plan.scans) == 1, 'Not one of each.')"
    assert check(exercise(check=block), f"answer = {TOTALS}\nanswer.{look}")["passed"]

"""A query's rows depend neither on how the data is cut up nor on how the plan is improved."""

import random
import re

import pytest

from pyspark import _engine
from pyspark.errors import PySparkException
from pyspark.sql import functions as F
from random_queries import Queries, create_tables

QUERIES = [Queries(seed).query() for seed in range(150)]


def answers(spark, partitions, **settings):
    create_tables(spark, partitions)
    spark.conf.set("spark.sql.shuffle.partitions", partitions)
    for name, value in settings.items():
        spark.conf.set(f"spark.sql.{name.replace('_', '.')}", value)
    return {query: sorted(spark.sql(query).collect(), key=repr) for query in QUERIES}


def rules_applied(spark):
    _engine.request({"set_tracing": {"enabled": True}})
    rules = set()
    for query in QUERIES:
        spark.sql(query).collect()
        for traced in _engine.request("take_trace")["queries"]:
            rules |= {rewrite["rule"] for rewrite in traced["rewrites"]}
    _engine.request({"set_tracing": {"enabled": False}})
    return rules


@pytest.mark.parametrize("adaptive", [True, False])
def test_the_number_of_partitions_does_not_matter(spark, adaptive):
    expected = answers(spark, 1)
    assert sum(map(bool, expected.values())) > len(QUERIES) / 2
    assert answers(spark, 5, adaptive_enabled=adaptive, autoBroadcastJoinThreshold=-1) == expected


@pytest.mark.parametrize("threshold", [-1, 100])
def test_what_adaptive_execution_changes_does_not_matter(spark, threshold):
    expected = answers(spark, 3, adaptive_enabled=False, exchange_reuse=False)
    eager = {
        "adaptive_enabled": True,
        "exchange_reuse": True,
        "autoBroadcastJoinThreshold": -1,
        "adaptive_autoBroadcastJoinThreshold": threshold,
        "adaptive_advisoryPartitionSizeInBytes": 60,
        "adaptive_coalescePartitions_minPartitionSize": 1,
        "adaptive_skewJoin_skewedPartitionThresholdInBytes": 0,
        "adaptive_skewJoin_skewedPartitionFactor": 0.5,
    }
    assert answers(spark, 4, **eager) == expected
    forced = {
        "adaptive_forceOptimizeSkewedJoin": True,
        "adaptive_localShuffleReader_enabled": False,
    }
    assert answers(spark, 4, **forced) == expected


def test_the_optimizer_does_not_matter(spark):
    expected = answers(spark, 3)
    rules = rules_applied(spark)
    excluded = ",".join(f"org.apache.spark.sql.catalyst.optimizer.{rule}" for rule in rules)
    assert answers(spark, 3, optimizer_excludedRules=excluded) == expected
    assert {"PushDownPredicates", "ColumnPruning"} <= rules - rules_applied(spark)


def test_a_damaged_query_is_the_learners_mistake_and_never_our_bug(spark):
    create_tables(spark, 2)
    chance = random.Random(1)
    words = [re.findall(r"'[^']*'|\w+|[<=>]+|\S", query) for query in QUERIES]
    outcomes = set()
    for _ in range(3000):
        damaged, donor = list(chance.choice(words)), chance.choice(words)
        at, source = chance.randrange(len(damaged)), chance.randrange(len(donor))
        damaged[at : at + chance.randrange(3)] = donor[source : source + chance.randrange(4)]
        try:
            spark.sql(" ".join(damaged)).collect()
            outcomes.add("rows")
        except PySparkException as error:
            assert error.getCondition() != "INTERNAL_ERROR", " ".join(damaged)
            outcomes.add(type(error).__name__)
    assert {"rows", "ParseException", "AnalysisException"} <= outcomes


def test_long_loops_give_the_rows_that_each_step_asked_for(spark):
    steps = 200
    frame = spark.range(steps + 2)
    for step in range(steps):
        frame = frame.withColumn(f"c{step}", F.col("id") + step)
    for step in range(0, steps, 2):
        frame = frame.withColumnRenamed(f"c{step}", f"d{step}").drop(f"c{step + 1}")
    # Each condition comes twice.
    for step in range(steps):
        frame = frame.where(F.col("id") != step // 2 * 2).where(F.col("d0") != step // 2 * 2 + 1)
    assert frame.columns == ["id", *(f"d{step}" for step in range(0, steps, 2))]
    assert [tuple(row) for row in frame.collect()] == [
        (first, *range(first, first + steps, 2)) for first in (steps, steps + 1)
    ]


def test_many_aggregates_are_told_apart(spark):
    sums = [F.sum(F.col("id") + step % 200) for step in range(400)]
    assert list(spark.range(3).agg(*sums).first()) == [3 + 3 * (step % 200) for step in range(400)]

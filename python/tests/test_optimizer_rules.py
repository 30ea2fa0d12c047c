"""No rule changes a query's rows, and any that Spark lets a program switch off can be."""

import pytest

from pyspark.sql import functions as F
from random_queries import create_tables
from tempting_queries import TemptingQueries
from traces import traced

QUERIES = [TemptingQueries(seed).query(2) for seed in range(200)]
PACKAGE = "org.apache.spark.sql.catalyst.optimizer"


def exclude(spark, *rules):
    names = ",".join(f"{PACKAGE}.{rule}" for rule in rules)
    spark.conf.set("spark.sql.optimizer.excludedRules", names)


def run(spark, query):
    """The rows, and whether each rule that had a hand in them is optional."""
    rows = []
    rewrites = traced(lambda: rows.extend(spark.sql(query).collect()))["rewrites"]
    return sorted(rows, key=repr), {step["rule"]: step["is_optional"] for step in rewrites}


@pytest.fixture
def tables(spark):
    create_tables(spark, 2)
    spark.conf.set("spark.sql.shuffle.partitions", 2)


def test_the_rows_are_the_same_without_any_one_rule_and_without_them_all(spark, tables):
    outcomes = {query: run(spark, query) for query in QUERIES}
    assert sum(bool(rows) for rows, _ in outcomes.values()) > len(QUERIES) / 2
    optional = {rule for _, rules in outcomes.values() for rule in rules if rules[rule]}
    assert len(optional) >= 40
    for rule in sorted(optional):
        exclude(spark, rule)
        for query in [query for query in QUERIES if rule in outcomes[query][1]][:6]:
            rows, rules = run(spark, query)
            assert (rows, rule in rules) == (outcomes[query][0], False), (rule, query)
    exclude(spark, *optional)
    for query in QUERIES:
        assert run(spark, query)[0] == outcomes[query][0], query


def test_a_rule_that_the_query_needs_stays(spark, tables):
    exclude(spark, "ReplaceDistinctWithAggregate", "RewritePredicateSubquery")
    rows, rules = run(spark, "select distinct a from t0 where a in (select b from t1)")
    assert [row.a for row in rows] == [1, 2]
    assert rules["ReplaceDistinctWithAggregate"] is rules["RewritePredicateSubquery"] is False


def test_long_chains_settle(spark):
    frame, label = spark.range(3), F.lit(-1)
    for step in range(150):
        frame = frame.withColumn(f"c{step}", F.col("id") + step).where(F.col(f"c{step}") >= step)
        label = F.when(F.col("id") == step + 1, step).otherwise(label)
    assert [tuple(row) for row in frame.where(label == 1).select("id", "c149").collect()] == [
        (2, 151)
    ]

"""What transcripts cannot show of UDFs: random queries, the row that failed, workers and traces."""

import functools
import os
import re

import pytest

from pyspark import _engine
from pyspark.errors import PythonException
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, IntegerType
from random_queries import Queries, create_tables

RULES = """
    CollapseProject ColumnPruning InferFiltersFromConstraints LimitPushDown PushDownPredicates
    PushPredicateThroughJoin PushProjectionThroughLimit PushProjectionThroughUnion
"""


class QueriesWithUdfs(Queries):
    """Calls functions that give their argument back, so that each query has a plain twin."""

    def number(self, x):
        return self.through_python(super().number(x))

    def grouped(self, source, *_):
        key, value = self.through_python("a"), self.through_python("b")
        total = self.through_python(f"int({self.pick('sum', 'max')}({value}))")
        return f"select {key} a, {total} b, s from {source} group by {key}, s"

    def limited(self, source, *_):
        order = f"{self.through_python('b')}, s, a"
        return f"select {self.through_python('a')} a, b, s from {source} order by {order} limit 6"

    def exploded(self, source, x, *_):
        return f"select a, copy b, s from {source}, lateral py_copies(array({x}.a, {x}.b)) t(copy)"

    def through_python(self, value):
        return self.pick("py_arrow({})", "py_row({})", "py_row(py_arrow(py_arrow({})))").format(
            value
        )


QUERIES = [QueriesWithUdfs(seed).query() for seed in range(60)]


def answers(spark, queries):
    return [sorted(spark.sql(query).collect(), key=repr) for query in queries]


@pytest.mark.parametrize(("partitions", "excluded"), [(1, ""), (3, ""), (2, RULES)])
def test_neither_partitions_nor_the_optimizer_change_what_udfs_give(spark, partitions, excluded):
    create_tables(spark, partitions)
    spark.conf.set("spark.sql.shuffle.partitions", partitions)
    twins = [re.sub("py_(arrow|row)", "", x).replace("py_copies", "explode") for x in QUERIES]
    expected = answers(spark, twins)
    assert sum("py_" in query for query in QUERIES) > len(QUERIES) / 2

    spark.udf.register("py_arrow", F.udf(lambda x: x, "int"))
    spark.udf.register("py_row", lambda x: x, "int")
    copies = type("Copies", (), {"eval": lambda self, values: [(x,) for x in values]})
    spark.udtf.register("py_copies", F.udtf(copies, returnType="copy int"))
    rules = [f"org.apache.spark.sql.catalyst.optimizer.{rule}" for rule in excluded.split()]
    spark.conf.set("spark.sql.optimizer.excludedRules", ",".join(rules))
    for query, rows, wanted in zip(QUERIES, answers(spark, QUERIES), expected, strict=True):
        assert rows == wanted, query


def test_a_failure_names_the_row_without_calling_the_function_again(spark, tmp_path):
    log = tmp_path / "calls"

    def share(part, whole):
        with log.open("a") as file:
            file.write("x")
        return part / whole

    numbers = spark.range(2, -2, -1, numPartitions=1)
    with pytest.raises(PythonException, match="`share` failed on part=7, id=0, with ZeroDivision"):
        numbers.select(F.udf(share, "double")(F.lit(7), "id")).collect()
    assert log.read_text() == "xxx"


def test_a_result_of_another_type_names_its_row_and_the_declared_type(spark):
    odd = F.udf(lambda n: "many" if n == 2 else n, "int")
    with pytest.raises(PythonException, match=r"on id=2, .* the str 'many', .* declared type int"):
        spark.range(4).select(odd("id")).collect()


@pytest.mark.parametrize(
    ("value", "kind"), [({"a": 1}, "map<int, int>"), ([None], ArrayType(IntegerType(), False))]
)
def test_a_null_that_the_type_forbids_is_refused_without_arrow_too(spark, value, kind):
    with pytest.raises(PythonException, match="allows no NULL"):
        spark.range(1).select(F.udf(lambda: value, kind, useArrow=False)()).collect()


def test_a_long_run_of_udfs_shares_a_few_workers(spark):
    note = F.udf(lambda seen: [*seen, os.getpid()], "array<int>")
    start = spark.range(0, 3, 1, 1).select(F.array().cast("array<int>").alias("seen"))
    steps = functools.reduce(
        lambda frame, _: frame.withColumn("seen", note(F.reverse("seen"))), range(40), start
    )
    seen = steps.first().seen
    assert len(seen) == 40
    assert len(set(seen)) <= 5


def test_the_trace_names_the_functions(spark):
    _engine.request({"set_tracing": {"enabled": True}})
    spark.range(5).select(F.udf(abs, "long")("id"), F.udf(hex)("id")).collect()
    (query,) = _engine.request("take_trace")["queries"]
    _engine.request({"set_tracing": {"enabled": False}})
    nodes = [(node["name"], node["summary"], node["rows"]) for node in query["nodes"]]
    assert ("ArrowEvalPython", "abs(id), hex(id)", 5) in nodes
    assert "ExtractPythonUDFs" in [rewrite["rule"] for rewrite in query["rewrites"]]

"""Each topic of advice is given where it is due, and not for code that only comes near."""

import re
from pathlib import Path

import pytest

from kindling.grader.requirements import ADVICE_TOPICS
from kindling.lesson_data import generate
from kindling.tracing import take_trace, tracing
from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F

ROOT = Path(__file__).parents[2]
TEXT = re.sub(r"(?m)^(#.*)?\n", "", Path(__file__).with_name("run_advice.txt").read_text("utf-8"))
CASES = re.findall(r"(?ms)(.*?)\n=> (no )?([\w-]+)(?: at ([\w ]+?))?(?:: (.*?))?\n", TEXT)
FLIGHTS = "date STRING, delay INT, distance INT, origin STRING, destination STRING"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    generate("flights", 20_000, 1, folder / "flights.csv")
    generate("flights", 20_000, 1, folder / "flights.parquet")
    generate("flights", 2_000, 1, folder / "few.csv")
    with SparkSession.builder.master("local[2]").getOrCreate() as spark:
        for name, files in {"crumbs": 60, "slices": 40}.items():
            spark.range(0, 2_400, 1, files).write.parquet(str(folder / name))
        parts = spark.range(0, 40_000, 1, 1).withColumn("part", F.col("id") % 4)
        parts.write.partitionBy("part").csv(str(folder / "parts"))
    return folder


@pytest.fixture
def trace_of(folder, monkeypatch):
    def run(code):
        take_trace()
        with tracing(True):
            exec(compile(code, "cell", "exec"), names)
        return take_trace()

    monkeypatch.chdir(folder)
    with SparkSession.builder.master("local[2]").getOrCreate() as spark:
        spark.conf.set("spark.sql.shuffle.partitions", 8)
        names = {
            "spark": spark,
            "sc": spark.sparkContext,
            "F": F,
            "Window": Window,
            "flights": spark.read.csv("flights.csv", header=True, schema=FLIGHTS),
            "keyed": lambda rows, key: spark.range(rows).selectExpr("id", f"{key} AS k"),
            "keys": lambda rows: spark.range(rows).toDF("k"),
            "run": lambda frame: frame.write.format("noop").mode("overwrite").save(),
            "conf": lambda key, value: spark.conf.set(f"spark.sql.{key}", value),
        }
        yield run


@pytest.mark.parametrize(
    ("code", "no", "topic", "operator", "words"),
    CASES,
    ids=[f"{no}{topic}" for _, no, topic, _, _ in CASES],
)
def test_advice(trace_of, code, no, topic, operator, words):
    trace = trace_of(code)
    given = [advice for advice in trace["advice"] if advice["topic"] == topic]
    assert trace["queries"]
    if no:
        assert given == []
        return
    (advice,) = given
    nodes = {query["id"]: query["nodes"] for query in trace["queries"]}.get(advice["query"])
    assert (nodes[advice["node"]]["name"] if nodes else "") == operator
    for part in words.split(" ... "):
        assert part in f"{advice['evidence']} {advice['fix']}"


def test_every_topic_has_cases_of_both_kinds_and_is_in_the_manual():
    kinds = {(no, topic) for _, no, topic, _, _ in CASES}
    assert kinds == {(no, topic) for no in ("", "no ") for topic in ADVICE_TOPICS}
    manual = (ROOT / "docs/advice.md").read_text("utf-8")
    assert sorted(re.findall(r"(?m)^\| `([\w-]+)` \|", manual)) == sorted(ADVICE_TOPICS)


def test_ordinary_code_gets_none(trace_of):
    trace = trace_of(
        "late = flights.where('delay > 0').cache()\n"
        "late.groupBy('origin').agg(F.avg('delay')).orderBy('origin').show()\n"
        "late.join(late.groupBy('origin').count(), 'origin').show()\n"
        "run(late.withColumn('n', F.rank().over(Window.partitionBy('origin').orderBy('delay'))))\n"
        "flights.show()\n"
        "flights.count()"
    )
    assert trace["advice"] == []


def test_advice_points_to_its_line_and_the_weightiest_is_first(trace_of):
    trace = trace_of(
        "spark.read.parquet('crumbs').count()\n"
        "pairs = spark.range(400).crossJoin(keys(400))\n"
        "pairs.where('rand(1) < 0.1').collect()"
    )
    found = [(advice["topic"], advice["line"]["line"]) for advice in trace["advice"]]
    assert found == [("cross-join", 2), ("large-collect", 3), ("small-files", 1)]


def test_a_loop_is_advised_once_and_a_topic_three_times_at_most(trace_of):
    collect = "spark.range(10_000).collect()\n"
    advice = trace_of(f"for _ in range(2): {collect}{collect * 3}")["advice"]
    assert [piece["line"]["line"] for piece in advice] == [1, 2, 3]


def test_a_cache_whose_readers_the_trace_has_dropped_is_not_called_unused(trace_of):
    code = "ids = spark.range(9).cache()\nrun(ids)\nrun(ids)\nfor _ in range(50): run(keys(1))"
    assert trace_of(code)["advice"] == []

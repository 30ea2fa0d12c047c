"""Handles, origins and deep expressions, as they pass to the engine."""

import copy
import inspect
import json

import pytest

from kindling import transport
from pyspark import _engine
from pyspark._time_zone import local_time_zone
from pyspark.errors import Py4JJavaError
from pyspark.sql import SparkSession
from pyspark.sql import functions as F


@pytest.fixture
def sent(monkeypatch):
    """The requests sent during a test."""
    requests, exchange = [], transport.exchange

    def record(request):
        requests.append(json.loads(request))
        return exchange(request)

    monkeypatch.setattr(transport, "exchange", record)
    return requests


def test_a_frame_is_released_after_its_last_column(spark, sent):
    df = spark.range(3)
    frame, column = df._frame.id, df.id + 1
    del df
    spark.range(1)
    assert not any(frame in request["release"] for request in sent)
    del column
    spark.range(1)
    assert frame in sent[-1]["release"]


def test_a_copy_outlives_its_original(spark):
    assert copy.copy(spark.range(3)).count() == 3


def test_nodes_and_requests_carry_their_own_lines(spark, sent):
    line = inspect.currentframe().f_lineno
    column = F.col("id")
    spark.range(1).select(column)
    assert sent[-1]["at"] == {"file": __file__, "line": line + 2}
    assert sent[-1]["action"]["frame"]["select"]["columns"][0]["at"]["line"] == line + 1


def test_a_long_chain_of_operators_runs(spark):
    total = F.col("id")
    for _ in range(500):
        total = total + 1
    assert spark.range(2).select(total.alias("n")).collect() == [(500,), (501,)]


def test_a_lone_surrogate_becomes_a_question_mark(spark):
    assert spark.createDataFrame([("a\ud800",)]).first() == ("a?",)


def test_a_note_is_shown_once(capsys):
    _engine.note("Said twice.")
    _engine.note("Said twice.")
    assert capsys.readouterr() == ("", "Note: Said twice.\n")


def test_a_stopped_session_stays_stopped(spark):
    df = spark.range(1)
    spark.stop()
    with SparkSession.builder.master("local[3]").getOrCreate() as second:
        assert second.sparkContext.defaultParallelism == 3
        with pytest.raises(Py4JJavaError, match="stopped"):
            df.count()


def test_a_second_builder_changes_settings_but_not_the_master(spark):
    builder = SparkSession.builder.master("local[5]").config("spark.sql.shuffle.partitions", 3)
    assert builder.getOrCreate() is spark
    assert spark.conf.get("spark.sql.shuffle.partitions") == "3"
    assert spark.sparkContext.defaultParallelism == 2


@pytest.mark.parametrize(
    "variable", ["Europe/Oslo", ":Europe/Oslo", "/nowhere/zoneinfo/Europe/Oslo"]
)
def test_the_time_zone_is_named_by_tz(monkeypatch, variable):
    monkeypatch.setenv("TZ", variable)
    assert local_time_zone() == "Europe/Oslo"


def test_making_anything_after_a_stop_fails_with_pysparks_attribute_error(spark):
    sc = spark.sparkContext
    numbers, df = sc.parallelize([1]), spark.range(1)
    spark.stop()
    uses = [
        numbers.collect,
        lambda: sc.parallelize([1]),
        lambda: sc.broadcast(1),
        lambda: spark.range(1),
        lambda: spark.createDataFrame([(1,)]),
        lambda: spark.read,
    ]
    for use in uses:
        with pytest.raises(AttributeError, match="stopped") as raised:
            use()
        assert raised.typename == "AttributeError"
    with pytest.raises(Py4JJavaError, match="stopped"):
        _ = df.rdd

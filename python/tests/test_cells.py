"""Cells share a namespace and a session."""

import pytest


def builder(options):
    start = "from pyspark.sql import SparkSession\n"
    return f"{start}spark = SparkSession.builder{options}.getOrCreate()\n"


def test_the_last_expression_is_printed_and_traced(run, capsys):
    assert run("df = spark.range(4)")["trace"]["queries"] == []
    outcome = run("1\ndf.count()")
    assert capsys.readouterr().out == "4\n"
    assert outcome["failure"] is None
    assert [query["action"] for query in outcome["trace"]["queries"]] == ["count"]
    assert outcome["trace"]["queries"][0]["origin"]["line"] == {"file": "cell", "line": 2}


def test_each_cell_gets_the_master_that_it_asks_for(run, capsys):
    for cores in (3, 5):
        run(builder(f".master('local[{cores}]')") + "spark.range(9).rdd.getNumPartitions()")
    assert capsys.readouterr().out == "3\n5\n"


def test_a_builder_keeps_earlier_work_where_it_can(run, capsys):
    run("df = spark.range(4)")
    run(builder(".appName('mine')") + "df.count(), spark.sparkContext.appName")
    assert capsys.readouterr().out == "(4, 'mine')\n"


def test_spark_is_ready_again_after_a_stop(run, capsys):
    run("spark.stop()")
    run("spark.range(2).count()")
    assert capsys.readouterr().out == "2\n"


def test_a_failure_names_its_line_and_the_next_cell_works(run):
    failure = run("df = spark.range(1)\ndf.select('di')")["failure"]
    assert (failure["kind"], failure["exception"]) == ("user", "AnalysisException")
    assert failure["condition"] == "UNRESOLVED_COLUMN.WITH_SUGGESTION"
    assert failure["line"] == {"file": "cell", "line": 2}
    assert "  2 | df.select('di')\n    |           ^^^^\n" in failure["report"]
    assert run("df.count()")["failure"] is None


@pytest.mark.parametrize(
    ("code", "kind", "exception"),
    [
        ("spark.addArtifact", "unsupported", "UnsupportedOperationException"),
        ("raise KeyboardInterrupt", "cancelled", "KeyboardInterrupt"),
        ("def", "user", "SyntaxError"),
        ("raise SystemExit(3)", "user", "SystemExit"),
    ],
)
def test_failures_are_of_different_kinds(run, code, kind, exception):
    failure = run(code)["failure"]
    assert (failure["kind"], failure["exception"]) == (kind, exception)
    assert failure["line"] == {"file": "cell", "line": 1}
    assert ".py" not in failure["report"]

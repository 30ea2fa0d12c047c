"""`kindling run --report`. The browser's tests open the page that it writes."""

import json
import re

import pytest

PROGRAM = """
    import os, sys
    from pyspark.sql import SparkSession
    spark = SparkSession.builder.master("local[2]").getOrCreate()
    numbers = spark.range(100).selectExpr("id % 3 AS key", "'</script><!--' AS markup")
    print(len(numbers.groupBy("key", "markup").count().collect()), sys.argv[1:])
    spark.stop()
    os.chdir("/")
"""


def report_of(kindling, *arguments):
    done = kindling.call("run", "--report", "out.html", *arguments)
    page = (kindling.folder / "out.html").read_text("utf-8")
    return done, json.loads(re.search(r'id="report">(.*?)</script>', page, re.DOTALL)[1])


def test_it_holds_the_trace_and_the_program_but_not_its_folder(kindling):
    done, report = report_of(kindling, kindling.write(PROGRAM), "--report", "x")
    assert (done.returncode, done.stdout) == (0, "3 ['--report', 'x']\n")
    (query,) = report["trace"]["queries"]
    assert query["origin"]["line"] == {"file": "main.py", "line": 5}
    assert (query["nodes"][0]["rows"], query["nodes"][-1]["rows"]) == (100, 3)
    assert report["sources"] == {"main.py": (kindling.folder / "main.py").read_text()}
    assert report["failure"] is None
    assert str(kindling.folder) not in json.dumps(report)


def test_a_module_has_one_too(kindling):
    kindling.write(PROGRAM, "job.py")
    _, report = report_of(kindling, "-m", "job")
    assert list(report["sources"]) == ["job.py"]


def test_a_program_that_fails_keeps_its_exit_code_and_its_earlier_queries(kindling):
    done, report = report_of(kindling, kindling.write(f"{PROGRAM}    sys.exit(7)"))
    assert done.returncode == 7
    assert "exit code 7" in report["failure"]
    assert len(report["trace"]["queries"]) == 1


def test_a_program_without_spark_has_an_empty_one(kindling):
    _, report = report_of(kindling, kindling.write("print(1)"))
    assert report["trace"]["queries"] == []


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("main.py", "ending in .html"),
        ("missing/out.html", "cannot write the report in"),
        ("folder.html", "which is a folder"),
    ],
)
def test_a_bad_destination_is_refused_before_the_program_runs(kindling, out, cause):
    (kindling.folder / "folder.html").mkdir()
    done = kindling.call("run", "--report", out, kindling.write("print('ran')"))
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert (kindling.folder / "main.py").read_text() == "print('ran')"

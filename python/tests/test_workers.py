"""A native worker's life: its pipes, Ctrl-C, and either side ending first."""

import os
import signal
import sys

import pytest

from pyspark.errors import NumberFormatException, Py4JJavaError
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

START = """
import sys
from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.master("local[2]").getOrCreate()
"""
ENDLESS = """
@F.udf
def endless(n):
    print("running", flush=True)
    while True:
        pass
query = spark.range(1, numPartitions=1).select(endless("id"))
"""


def start_endless(kindling, code):
    process = kindling.start("run", kindling.write(START + ENDLESS + code))
    assert process.stderr.readline() == "running\n"
    return process


def worker_id(spark):
    return spark.sparkContext.parallelize([0], 1).map(lambda _: os.getpid()).first()


def test_ctrl_c_ends_an_endless_function_and_keeps_the_session(kindling):
    code = (
        "try:\n    query.collect()\nexcept KeyboardInterrupt:\n"
        "    print(spark.range(2).select(F.udf(str)('id')).first()[0])"
    )
    process = start_endless(kindling, code)
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate() == ("0\n", "")


def test_a_busy_worker_ends_when_python_is_killed(kindling):
    process = start_endless(kindling, "query.collect()")
    process.kill()
    # The worker shares standard error, which therefore closes only once it has gone.
    assert process.stderr.read() == ""


def test_a_function_can_neither_print_into_the_pipes_nor_read_from_them(kindling):
    code = """
def chatty(n):
    print("to the log")
    __import__("os").write(1, b"raw\\n")
    return sys.stdin.read()
print(spark.sparkContext.parallelize([1], 1).map(chatty).collect())
"""
    result = kindling.run(START + code, stdin="for the driver")
    assert (result.stdout, result.stderr) == ("['']\n", "to the log\nraw\n")


def test_a_file_in_the_working_directory_cannot_pose_as_a_module_of_the_worker(kindling):
    kindling.write("raise SystemExit(9)", "struct.py")
    script = kindling.write(START + "print(spark.range(3).rdd.map(sum).sum())", "app/main.py")
    assert kindling.call("run", script).stdout == "3\n"


def test_a_worker_that_dies_fails_the_job_and_is_replaced(spark):
    with pytest.raises(Py4JJavaError, match=r"exited unexpectedly \(exit status: 3\)"):
        spark.range(1).select(F.udf(lambda _: os._exit(3))("id")).collect()
    assert spark.range(1).select(F.udf(str)("id")).first()[0] == "0"


def test_a_worker_is_used_again_and_ends_with_its_application():
    with SparkSession.builder.master("local[1]").getOrCreate() as spark:
        first = worker_id(spark)
        assert first == worker_id(spark) != os.getpid()
    with pytest.raises(ProcessLookupError):
        os.kill(first, 0)


def test_a_function_cannot_swallow_the_failure_of_its_input(spark):
    def forgiving(rows):
        try:
            return list(rows)
        except BaseException:
            return []

    rows = spark.range(2).select(F.concat(F.lit("x"), "id").cast("int")).rdd
    with pytest.raises(NumberFormatException):
        rows.mapPartitions(forgiving).collect()


def test_a_task_that_a_limit_cuts_short_still_counts(spark):
    seen = spark.sparkContext.accumulator(0)
    rows = spark.sparkContext.range(10**9, numSlices=1).map(lambda n: seen.add(1) or (n,))
    assert rows.toDF("n LONG").head(2) == [(0,), (1,)]
    assert 2 <= seen.value < 10**6


def test_a_worker_follows_the_drivers_path_and_directory(spark, tmp_path, monkeypatch):
    worker_id(spark)
    (tmp_path / "added_late.py").write_text("def here(_): return __import__('os').getcwd()")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delitem(sys.modules, "added_late", raising=False)
    from added_late import here

    assert spark.sparkContext.parallelize([0], 1).map(here).first() == str(tmp_path)

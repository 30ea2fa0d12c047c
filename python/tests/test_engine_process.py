"""The native engine's life: its threads, Ctrl-C, and either side ending first."""

import os
import signal

START = """
import os, signal
from pyspark.sql import SparkSession
spark = SparkSession.builder.master("local[2]").getOrCreate()
"""
# Says when the request is on its way, so that the test needs no pause before its signal.
ENDLESS = """
from kindling.engine_process import _Child
query, send = spark.range(10**15).where("id % 7 = 9"), _Child._send
def announce(*arguments):
    _Child._send = send
    send(*arguments)
    print("running", flush=True)
_Child._send = announce
"""


def start_endless(kindling, code):
    process = kindling.start("run", kindling.write(START + ENDLESS + code))
    assert process.stdout.readline() == "running\n"
    return process


def test_the_pool_has_the_threads_asked_for(kindling):
    code = START + "print(spark.sparkContext._engine_info['threads'])"
    assert kindling.run(code, KINDLING_THREADS="3").stdout == "3\n"


def test_ctrl_c_cancels_a_query_and_keeps_the_session(kindling):
    code = "try:\n    query.count()\nexcept KeyboardInterrupt:\n    print(spark.range(5).count())"
    process = start_endless(kindling, code)
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate() == ("5\n", "")


def test_an_uncaught_ctrl_c_exits_with_130(kindling):
    process = start_endless(kindling, "query.count()")
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate()[1].startswith("KeyboardInterrupt\n")
    assert process.returncode == 130


def test_the_engine_ends_when_python_is_killed(kindling):
    process = start_endless(kindling, "query.count()")
    process.kill()
    # The engine shares standard error, which therefore closes only once it has gone.
    assert process.stderr.read() == ""
    assert process.wait() == -signal.SIGKILL


def test_a_dead_engine_is_an_error_and_not_a_hang(kindling):
    code = "from kindling.transport import exchange\nexchange.__self__._child.process.kill()\n"
    result = kindling.run(START + code + "spark.range(1)")
    assert result.stderr.startswith("RuntimeError: Kindling's engine has ended by signal 9")

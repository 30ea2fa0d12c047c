"""Runs code that is expected to fail, and describes the failure as the kernel does."""

import itertools
import linecache

import pytest

from kindling.failure import describe_failure

START = """
import math
from pyspark.sql import Row, SparkSession, Window, functions as F
from pyspark.sql.types import *
df = spark.createDataFrame(
    [("ada", 36, 1.5, 2), ("bob", None, 2.5, 0)], "name STRING, age INT, score DOUBLE, count INT"
)
other = spark.createDataFrame([("ada", "Oslo")], "name STRING, city STRING")
sc = spark.sparkContext
"""

_numbers = itertools.count()


class Notebook:
    def __init__(self, spark):
        self.variables = {"spark": spark}
        self.run(START)

    def run(self, code):
        name = f"<mistake {next(_numbers)}>"
        linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
        exec(compile(code, name, "exec"), self.variables)

    def fail(self, code):
        with pytest.raises(Exception) as raised:
            self.run(code)
        # The first two calls are this class's own.
        return describe_failure(raised.value.with_traceback(raised.tb.tb_next.tb_next))

"""What PySpark has and Kindling lacks is refused by name. A typo is still a typo."""

import re

import pytest

from pyspark.errors import UnsupportedOperationException


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("spark.range(1).pandas_api()", "DataFrame.pandas_api"),
        ("spark.range(1).groupBy().transformWithState", "GroupedData.transformWithState"),
        ("spark.range(1).writeStream", "DataFrame.writeStream"),
        ("spark.range(1).rdd.withResources", "RDD.withResources"),
        ("spark.addArtifact", "SparkSession.addArtifact"),
        ("spark.read.jdbc", "DataFrameReader.jdbc"),
        ("spark.sparkContext.statusTracker", "SparkContext.statusTracker"),
        ("from pyspark.sql.functions import *; java_method()", "functions.java_method"),
        ("from pyspark.streaming.context import StreamingContext", "pyspark.streaming"),
        ("from pyspark import pandas", "pyspark.pandas"),
        ("spark.createDataFrame([], types.TimeType())", "the data type time"),
    ],
)
def test_a_missing_feature_is_named(spark, code, name):
    with pytest.raises(UnsupportedOperationException, match=re.escape(name)) as caught:
        exec(f"from pyspark.sql import types\n{code}", {"spark": spark})
    assert caught.value.getCondition() == "KINDLING_UNSUPPORTED"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("spark.raed", AttributeError),
        ("spark.range(1).selcet", AttributeError),
        ("from pyspark.sql.functions import uper", ImportError),
        ("import pyspark.slq", ModuleNotFoundError),
    ],
)
def test_a_typo_is_not_blamed_on_kindling(spark, code, expected):
    with pytest.raises(expected) as caught:
        exec(code, {"spark": spark})
    assert not isinstance(caught.value, UnsupportedOperationException)


def test_a_program_can_probe_for_a_feature(spark):
    assert not hasattr(spark, "addArtifact")
    with pytest.raises(ImportError):
        import pyspark.streaming  # noqa: F401

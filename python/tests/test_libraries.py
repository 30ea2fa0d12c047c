"""What transcripts cannot show of pandas and Arrow: a library's absence, and our own errors."""

import sys
from decimal import Decimal

import pandas as pd
import pytest

from pyspark.errors import PySparkImportError, PythonException
from pyspark.sql import functions as F


@pytest.mark.parametrize(
    ("package", "code"),
    [
        ("pandas", "df.toPandas()"),
        ("pandas", "F.pandas_udf('long')"),
        ("pandas", "df.mapInPandas(iter, 'id long')"),
        ("pandas", "df.groupBy().applyInPandas(lambda x: x, 'id long')"),
        ("pyarrow", "df.toArrow()"),
        ("pyarrow", "F.arrow_udf('long')"),
        ("pyarrow", "df.groupBy().cogroup(df.groupBy()).applyInArrow(lambda a, b: a, 'id long')"),
    ],
)
def test_a_missing_package_says_how_to_get_it(spark, monkeypatch, package, code):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(PySparkImportError, match=f"pip install.* {package}") as caught:
        exec(code, {"df": spark.range(1), "F": F})
    assert caught.value.getCondition() == "PACKAGE_NOT_INSTALLED"


@pytest.mark.parametrize(("kind", "hidden"), [("Pandas", "pyarrow"), ("Arrow", "pandas numpy")])
def test_each_library_works_without_the_other(kindling, kind, hidden):
    # Workers share the script's folder, so these hide the packages from them too.
    for package in hidden.split():
        kindling.write(f"raise ModuleNotFoundError(name={package!r})", f"{package}.py")
    finished = kindling.run(f"""
        from pyspark.sql import SparkSession
        spark = SparkSession.builder.getOrCreate()
        df = spark.sql("SELECT 1 k, 'a' s, array(1.5, NULL) a, now() t, CAST(NULL AS BOOLEAN) b")
        df = spark.createDataFrame(df.to{kind}(), df.schema)
        print(df.groupBy("k").applyIn{kind}(lambda x: x, df.schema).collect() == df.collect())
    """)
    assert finished.stdout == "True\n", finished.stderr


def test_a_failure_names_its_group(spark):
    df = spark.createDataFrame([("red", 1), ("blue", 0)], "colour string, n int")
    inverse = df.groupBy("colour").applyInPandas(
        lambda group: pd.DataFrame([1 / int(group.n[0])]), "inverse double"
    )
    with pytest.raises(PythonException, match="the group colour='blue'"):
        inverse.collect()


@pytest.mark.parametrize(
    ("values", "schema", "words"),
    [
        ([2.5], "n int", "`n` is declared as int, but holds the float 2.5"),
        ([Decimal("0.125")], "n decimal(5,2)", "does not fit"),
        ([None], "n int not null", "`n` is declared NOT NULL"),
    ],
)
def test_a_result_that_does_not_fit_is_named(spark, values, schema, words):
    with pytest.raises(PythonException, match=words):
        spark.range(1).mapInPandas(lambda _: [pd.DataFrame(values)], schema).collect()


def test_the_keys_of_a_cogroup_meet_in_their_common_type(spark):
    left, right = spark.range(2).groupBy(F.col("id").cast("int")), spark.range(2).groupBy("id")
    sizes = left.cogroup(right).applyInPandas(lambda a, b: pd.DataFrame([len(a) + len(b)]), "n int")
    assert [row.n for row in sizes.collect()] == [2, 2]

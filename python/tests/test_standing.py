"""A report says whether real Spark fails too, Spark 3 did not, or the fault is Kindling's."""

import pytest

from kindling.failure import describe_failure
from mistaken import Notebook
from pyspark import _engine
from pyspark.errors import PySparkException

FAILS, CHANGED, LACKS = "Real Spark fails too", "Changed since Spark 3", "Kindling lacks this"
# With these settings, Spark 4 has the defaults that Spark 3 had.
SPARK_3 = {"spark.kindling.preset": "spark3", "spark.sql.legacy.timeParserPolicy": "EXCEPTION"}


def selected(spark, expression):
    return spark.sql(f"SELECT {expression}").first()[0]


def standing_of(spark, expression):
    return Notebook(spark).fail(f'spark.sql("SELECT {expression}").first()')["standing"]


@pytest.mark.parametrize(
    ("expression", "words", "value"),
    [
        ("CAST('a' AS INT)", "gave NULL", None),
        ("CAST('1.5' AS INT)", "dropped its fraction", 1),
        ("CAST(3000000000 AS INT)", "overflow", -1294967296),
        ("CAST(12345.6 AS DECIMAL(3, 1))", "gave NULL", None),
        ("CAST(DATE '2020-01-01' AS INT)", "gave NULL", None),
        ("CAST(TIMESTAMP '2020-01-01' AS BOOLEAN)", "allowed this cast", True),
        ("coalesce(NULL + 1, 'none')", "made text of the numbers", "none"),
        ("CASE WHEN false THEN 0 ELSE upper('a') END", "made text of the numbers", "A"),
        ("'1' + '2'", "read both sides as numbers", 3.0),
        ("true = 1", "1 for true", True),
        ("1 / 0", "gave NULL", None),
        ("1 % 0", "gave NULL", None),
        ("2147483647 + 1", "overflow", -2147483648),
        ("127Y + 1Y", "overflow", -128),
        ("array(1)[2]", "gave NULL", None),
        ("element_at(array(1), 2)", "gave NULL", None),
        ("make_date(2020, 13, 1)", "gave NULL", None),
        ("make_timestamp(2020, 1, 1, 1, 1, 60.5)", "gave NULL", None),
        ("next_day(DATE '2020-01-01', 'xx')", "gave NULL", None),
        ("parse_url('a b', 'HOST')", "gave NULL", None),
        ("to_date('soon')", "gave NULL", None),
        ("to_date('5/14/2014', 'd/M/yyyy')", "gave NULL", None),
    ],
)
def test_what_spark_3_is_said_to_have_done_is_what_its_settings_do(spark, expression, words, value):
    standing = standing_of(spark, expression)
    assert standing["label"] == CHANGED
    assert words in standing["detail"]
    for key, setting in SPARK_3.items():
        spark.conf.set(key, setting)
    assert selected(spark, expression) == value


@pytest.mark.parametrize(
    "expression",
    [
        "to_date('5/14/2014', 'MM/dd/yyyy')",
        "to_date('2014-05-14 10:00', 'yyyy-MM-dd')",
        "date_format(DATE '2020-01-01', 'YYYY')",
        "CAST(INTERVAL '1000' DAY AS TINYINT)",
        "CAST(1 AS DATE)",
        "try_cast(DATE '2020-01-01' AS INT)",
        "INTERVAL '1' DAY / 0",
        "element_at(array(1), 0)",
        "true > 1",
        "'a' & 'b'",
        "encode('a', 'utf-9')",
    ],
)
def test_what_failed_in_spark_3_too_is_not_called_a_change(spark, expression):
    assert standing_of(spark, expression) == {"label": FAILS, "detail": None}
    for key, setting in SPARK_3.items():
        spark.conf.set(key, setting)
    with pytest.raises(PySparkException):
        selected(spark, expression)


@pytest.mark.parametrize(
    ("code", "label"),
    [
        ('df.select("nam")', FAILS),
        ("df.alias(1)", FAILS),
        ("df.age ^ 2", FAILS),
        ("spark.read.excel", FAILS),
        ('df.where(df.name == "ada" & (df.age > 2)).count()', FAILS),
        ("spark.sql(\"SELECT encode('a', 'cp1252')\").first()", CHANGED),
        ("spark.sql(\"SELECT encode('é', 'us-ascii')\").first()", CHANGED),
        ('spark.read.format("jdbc").load()', LACKS),
        ("import pyspark.ml", LACKS),
        ("df._jdf", LACKS),
        ("df._anything", None),
        ("1 / 0", None),
        ("df.collect()[5]", None),
        ("df.limit(int('many'))", None),
        ("df.limit(len(5))", None),
        ("from pyspark.errors import AnalysisException\nraise AnalysisException('mine')", None),
    ],
)
def test_the_label(spark, code, label):
    standing = Notebook(spark).fail(code)["standing"]
    assert (standing and standing["label"]) == label


def test_a_fault_of_the_engine_is_called_a_bug(spark):
    with pytest.raises(PySparkException) as raised:
        _engine.request("no such action")
    assert describe_failure(raised.value)["standing"]["label"] == "A bug in Kindling"


def test_a_udf_of_the_wrong_type_gave_null_without_arrow(spark):
    notebook = Notebook(spark)
    code = 'value = df.select(F.udf(lambda name: name, "int", useArrow={})("name")).first()[0]'
    assert notebook.fail(code.format(None))["standing"]["label"] == CHANGED
    notebook.run(code.format(False))
    assert notebook.variables["value"] is None
    assert notebook.fail(code.format(None).replace("int", "date"))["standing"]["label"] == FAILS

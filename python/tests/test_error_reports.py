"""An uncaught error marks the learner's line, and shows none of our frames."""

import pytest

START = """\
from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.getOrCreate()
df = spark.createDataFrame([("CA", "red")], ["State", "Color"])
"""


@pytest.fixture
def report(kindling):
    """Runs code from line 4, and gives the first line of its report and then the others."""

    def run(code):
        result = kindling.run(START + code)
        assert result.returncode == 1
        headline, *rest = result.stderr.splitlines()
        return headline, rest

    return run


def test_a_misspelled_column(report):
    headline, rest = report('df.groupBy("State", "Colour").count()')
    assert headline.startswith("AnalysisException: [UNRESOLVED_COLUMN.WITH_SUGGESTION] ")
    assert rest == [
        '  4 | df.groupBy("State", "Colour").count()',
        "    |                     ^^^^^^^^",
        "  at main.py:4",
    ]


def test_a_column_written_before_it_is_used(report):
    _, rest = report('wrong = F.col("Colour")\ndef use():\n    df.select(wrong)\nuse()')
    assert rest == [
        '  4 | wrong = F.col("Colour")',
        "    |               ^^^^^^^^",
        "  written at main.py:4",
        "  at main.py:6 in use: df.select(wrong)",
        "  at main.py:7: use()",
    ]


def test_a_name_on_a_later_line_of_the_call(report):
    _, rest = report('df.select(\n    "State",\n    "Colour",\n)')
    assert rest[:2] == ['  6 |     "Colour",', "    |     ^^^^^^^^"]


def test_a_misspelled_attribute(report):
    headline, rest = report("df.select(df.color)")
    assert headline.endswith("Did you mean `Color`?")
    assert rest[:2] == ["  4 | df.select(df.color)", "    |              ^^^^^"]


def test_sql_written_in_the_call(report):
    _, rest = report('spark.sql("""\n  SELECT \'é\', di\n  FROM range(3)""")')
    assert rest[:2] == ["  5 |   SELECT 'é', di", "    |               ^^"]


def test_sql_built_elsewhere(report):
    headline, rest = report('query = "SELECT 1 " + "FROM FROM x y z"\nspark.sql(query)')
    assert headline.startswith("ParseException: [PARSE_SYNTAX_ERROR] ")
    assert rest[:3] == ["  5 | spark.sql(query)", "  in the SQL:", "  1 | SELECT 1 FROM FROM x y z"]
    assert "^" in rest[3]


def test_a_missing_file(report):
    headline, rest = report('spark.read.csv("in/none.csv")')
    assert headline.startswith("AnalysisException: [PATH_NOT_FOUND] ")
    assert rest[:2] == ['  4 | spark.read.csv("in/none.csv")', "    |                ^^^^^^^^^^^^^"]


def test_a_python_syntax_error(report):
    headline, rest = report("df.show(1))")
    assert headline == "SyntaxError: unmatched ')'"
    assert rest[:2] == ["  4 | df.show(1))", "    |           ^"]


def test_an_error_raised_from_another(report):
    headline, rest = report("try:\n    {}[1]\nexcept KeyError:\n    raise ValueError('second')")
    assert headline == "KeyError: 1"
    assert "ValueError: second" in rest


def test_endless_recursion_is_reported_briefly(report):
    headline, rest = report("def again():\n    again()\nagain()")
    assert headline.startswith("RecursionError")
    assert len(rest) < 10

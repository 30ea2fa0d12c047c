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
        "Real Spark fails too.",
    ]


def test_a_column_written_before_it_is_used(report):
    _, rest = report('wrong = F.col("Colour")\ndef use():\n    df.select(wrong)\nuse()')
    assert rest == [
        '  4 | wrong = F.col("Colour")',
        "    |               ^^^^^^^^",
        "  written at main.py:4",
        "  at main.py:6 in use: df.select(wrong)",
        "  at main.py:7: use()",
        "Real Spark fails too.",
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


def test_a_suggestion_and_the_standing_follow_the_traceback(report):
    headline, rest = report("df = df.show()\ndf.count()")
    assert headline == "AttributeError: 'NoneType' object has no attribute 'count'"
    assert rest[-2].startswith("Suggestion: `df` is None because line 4 gave it the result of")
    assert rest[-1] == "Real Spark fails too."


def test_an_error_of_plain_python_gets_nothing_more(report):
    assert report("1 / 0") == (
        "ZeroDivisionError: division by zero",
        ["  4 | 1 / 0", "  at main.py:4"],
    )


def test_a_row_that_does_not_fit_is_blamed_on_the_line_that_gave_it(report):
    _, rest = report("short = spark.createDataFrame([(1, 2), (3,)])\nshort.collect()")
    assert rest[:3] == [
        "  4 | short = spark.createDataFrame([(1, 2), (3,)])",
        "  written at main.py:4",
        "  at main.py:5: short.collect()",
    ]


def test_a_udf_is_marked_inside_and_names_its_row_and_its_action(report):
    headline, rest = report(
        "def check(text):\n    return 1 / len(text[2:])\n"
        'checked = df.select(F.udf(lambda state: check(state))("State"))\nchecked.show()'
    )
    assert headline.startswith(
        "PythonException: [PYTHON_EXCEPTION] `<lambda>` failed on State='CA'"
    )
    assert rest[0] == "  5 |     return 1 / len(text[2:])"
    assert [line.split(": ")[0] for line in rest if line.startswith("  at")] == [
        "  at main.py:5 in check",
        "  at main.py:6 in <lambda>",
        "  at main.py:7",
    ]
    assert rest[-2].endswith("when the action on line 7 ran it.")


def test_without_a_session_a_failed_job_is_an_error_of_py4j(kindling):
    code = "import pyspark\npyspark.SparkContext().parallelize([0]).map(lambda n: 1 / n).collect()"
    headline = kindling.run(code).stderr.splitlines()[0]
    assert headline.startswith("Py4JJavaError: `<lambda>` failed on the element 0, with ZeroDiv")


def test_a_function_that_cannot_be_pickled_shows_no_frame_of_a_library(report):
    headline, rest = report('df.select(F.udf(lambda state: spark.version)("State"))')
    assert "PicklingError" in headline
    assert [line for line in rest if line.startswith("  at")] == ["  at main.py:4"]

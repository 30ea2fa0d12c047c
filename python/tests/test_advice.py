"""A beginner's mistake is recognised, and code that only looks like one is left alone."""

import re
from pathlib import Path

import pytest

from kindling.grader.requirements import ADVICE_TOPICS
from kindling.teaching.explanation import RDD_FUNCTION_FAILED, UDF_FAILED
from kindling.teaching.mistakes import MISTAKES
from mistaken import Notebook

ROOT = Path(__file__).parents[2]
TEXT = re.sub(r"(?m)^(#.*)?\n", "", Path(__file__).with_name("advice.txt").read_text("utf-8"))
CASES = re.findall(r"(?ms)(.*?)\n=> ([\w-]+):? ?(.*?)\n", TEXT)


@pytest.mark.parametrize(("code", "mistake", "words"), CASES, ids=[code for code, _, _ in CASES])
def test_advice(spark, code, mistake, words):
    failure = Notebook(spark).fail(code)
    if mistake == "quiet":
        assert failure["suggestion"] is None
    else:
        assert failure["topics"][:1] == [mistake]
        assert words in failure["suggestion"]
        assert failure["standing"] is not None


def test_every_mistake_has_a_case_and_is_in_the_manual():
    assert {mistake for _, mistake, _ in CASES} == {*MISTAKES, "quiet"}
    manual = (ROOT / "docs/errors.md").read_text("utf-8")
    assert [name for name in MISTAKES if f"`{name}`" not in manual] == []


def test_each_error_that_a_built_in_lesson_explains_exists_and_has_one_lesson():
    lessons = "".join(path.read_text("utf-8") for path in ROOT.glob("lessons/*/*.md"))
    topics = ", ".join(re.findall(r"(?m)^explains: (.*)", lessons)).split(", ")
    assert len(topics) == len(set(topics)) > 30
    # A condition is real if the engine or PySpark spells it out, or a test or an example meets it.
    places = ("crates/*/src/**/*.rs", "python/pyspark/**/*.py", "python/tests/transcripts/*.txt")
    code = "".join(path.read_text("utf-8") for place in places for path in ROOT.glob(place))
    words = {*re.findall(r"[A-Z_]{4,}", code), *re.findall(r"raises=(\w+)", lessons)}
    known = {*MISTAKES, UDF_FAILED, RDD_FUNCTION_FAILED, *ADVICE_TOPICS, *words}
    assert [topic for topic in topics if not set(topic.split(".")) <= known] == []
    assert [topic for topic in ADVICE_TOPICS if topic not in topics] == []


@pytest.mark.parametrize(
    ("condition", "names"),
    [
        ("df.age > 1 & df.score < 2", ["ada"]),
        ("df.age > 40 or not df.score < 2", ["bob"]),
        ("1 < df.score < 2 or df.age is None", ["ada", "bob"]),
        ('df.name not in ("bob", "cy") and df.age > 1', ["ada"]),
    ],
)
def test_a_condition_that_is_put_right_means_what_was_written(spark, condition, names):
    notebook = Notebook(spark)
    fixed = re.search(r"`(.*)`", notebook.fail(f"df.where({condition})")["suggestion"])[1]
    notebook.run(f"names = [row.name for row in df.where({fixed}).collect()]")
    assert notebook.variables["names"] == names


@pytest.mark.parametrize(
    ("code", "topics"),
    [
        ('df.select("nam")', ["UNRESOLVED_COLUMN.WITH_SUGGESTION", "UNRESOLVED_COLUMN"]),
        ("df.where(not df.age)", ["python-logic", "CANNOT_CONVERT_COLUMN_INTO_BOOL"]),
        ("df.select(F.udf(lambda: 1 / 0)()).collect()", ["udf-failed"]),
        ("df.rdd.mapPartitions(lambda rows: 1 / 0).collect()", ["rdd-function-failed"]),
        ('df.rdd.map(lambda row: (1 / 0,)).toDF("n INT").collect()', ["rdd-function-failed"]),
        ("1 / 0", []),
    ],
)
def test_topics_go_from_the_most_exact_to_the_least(spark, code, topics):
    assert Notebook(spark).fail(code)["topics"] == topics


def test_a_none_from_an_earlier_cell(workbench):
    for name, text in [("<run 1>", "df = spark.range(1).show()"), ("<run 2>", "%time df.count()")]:
        outcome = workbench.ask(
            {"run": {"name": name, "code": {"language": "python", "text": text}}}
        )
    assert "an earlier run gave it the result of `show`" in outcome["failure"]["suggestion"]


def test_the_exception_itself_is_not_changed(spark):
    frame = spark.range(1)
    with pytest.raises(TypeError, match=r"^object of type 'DataFrame' has no len\(\)$"):
        len(frame)


def test_an_object_that_cannot_be_looked_at_does_not_hide_the_error(spark):
    code = "class Odd(Exception):\n    def __str__(self): raise SystemError\nraise Odd"
    assert Notebook(spark).fail(code)["exception"] == "Odd"

"""Each lesson has its own variables, session and files, laid out afresh."""

import json
import os

import pytest

from kindling.scopes import Scope
from pyspark.sql import SparkSession

CANDY = {"path": "data/candy.csv", "source": {"generated": {"name": "candy", "rows": 50}}}


def python(text):
    return {"language": "python", "text": text}


def environment(setup="", data=()):
    settings = {"spark.master": "local[3]", "spark.sql.session.timeZone": "Asia/Tokyo"}
    return {"settings": settings, "data": list(data), "setup": python(setup)}


def lesson(id, **parts):
    return {"lesson": {"id": id, "environment": environment(**parts)}}


def test_scopes_share_nothing_and_leave_the_process_as_it_was(spark, tmp_path):
    before = os.getcwd()
    one, other = (Scope.fresh(environment(), tmp_path / x, 1, tmp_path) for x in "ab")
    one.run(python("x = spark.range(3); x.createTempView('v'); open('f', 'w').close()"), "cell")
    look = python("import os; 'x' in dir(), spark.catalog.tableExists('v'), os.listdir()")
    assert other.run(look, "cell") == (False, False, [])
    other.close()
    with one:
        assert one.run(look, "cell") == (True, True, ["f"])
        assert SparkSession.active() is one.namespace["spark"]
    assert (os.getcwd(), SparkSession.active(), spark.range(2).count()) == (before, spark, 2)


def test_a_system_property_stays_in_its_scope(tmp_path):
    one, other = Scope(tmp_path), Scope(tmp_path)
    one.run(python("sc.setSystemProperty('spark.sql.ansi.enabled', 'false'); spark.stop()"), "cell")
    look = python("spark.conf.get('spark.sql.ansi.enabled')")
    assert (other.run(look, "cell"), one.run(look, "cell")) == ("true", "false")


def test_a_scope_knows_what_was_shown(tmp_path):
    scope = Scope(tmp_path)
    last = scope.run(
        python("r = spark.range; r(1).show(); display(r(2)); r(3).display(); r(4)"), "c"
    )
    with scope:
        assert [frame.count() for frame in (*scope.shown, last)] == [1, 2, 3, 4]


def test_a_lesson_has_its_data_setup_and_settings_even_after_a_stop(run, capsys):
    scope = lesson("one", setup="n = spark.read.csv('data/candy.csv').count()", data=[CANDY])
    assert run("spark.stop()", scope=scope)["trace"]["queries"] == []
    run("n, SEED, sc.master, spark.conf.get('spark.sql.session.timeZone')", scope=scope)
    assert capsys.readouterr().out == "(51, 2009, 'local[3]', 'Asia/Tokyo')\n"


def test_a_lesson_starts_again_when_it_changes_or_grows_old(run, tmp_path):
    run("x = 1", scope=lesson("a"))
    assert run("x", scope=lesson("a", setup="y = 1"))["failure"]["exception"] == "NameError"
    for id in ("b", "c", "d", "b", ".."):
        run("x = 1", scope=lesson(id))
    assert run("x", scope=lesson("b"))["failure"] is None
    assert sorted(os.listdir(tmp_path / "lessons")) == ["%2E%2E", "b", "d"]


def test_a_broken_setup_is_reported_at_its_own_line(run):
    failure = run("1", scope=lesson("a", setup="\n1 / 0"))["failure"]
    assert failure["line"] == {"file": "set-up", "line": 2}


def test_the_playground_keeps_a_learners_own_candy(run, tmp_path):
    (tmp_path / "workspace").mkdir()
    (tmp_path / "workspace/candy.csv").write_text("mine")
    assert run("assert open('candy.csv').read() == 'mine'")["failure"] is None


@pytest.mark.parametrize("kind", ["csv", "json", "parquet"])
def test_the_unseen_set_is_a_seeded_sample_or_the_authors_file(spark, tmp_path, kind):
    rows = [(n, f"two\nlines {n}") for n in range(20)]
    spark.createDataFrame(rows, "n long, s string").coalesce(1).write.save(
        str(tmp_path / "out"), kind, header=True
    )
    next((tmp_path / "out").glob("part-*")).rename(tmp_path / f"own.{kind}")

    def read(seed, unseen, twin=None):
        source = {"file": {"file": f"own.{kind}", "unseen": twin}}
        data = [{"path": f"a.{kind}", "source": source}]
        scope = Scope.fresh(environment(data=data), tmp_path / "scope", seed, tmp_path, unseen)
        options = "header=True, multiLine=True, inferSchema=True" * (kind == "csv")
        return set(scope.run(python(f"spark.read.{kind}('a.{kind}', {options}).collect()"), "c"))

    assert read(1, False) == read(1, True, twin=f"own.{kind}") == set(rows)
    assert len(read(1, True) & set(rows)) == 16
    assert read(1, True) == read(1, True) != read(2, True)


def test_a_json_array_is_sampled_by_its_elements(tmp_path):
    (tmp_path / "own.json").write_text(json.dumps([{"n": n} for n in range(10)], indent=1))
    data = [{"path": "a.json", "source": {"file": {"file": "own.json", "unseen": None}}}]
    Scope.fresh(environment(data=data), tmp_path / "scope", 1, tmp_path, unseen=True).close()
    assert len(json.loads((tmp_path / "scope/a.json").read_text())) == 8

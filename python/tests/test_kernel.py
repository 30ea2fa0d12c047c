"""Tables, SQL cells, and what the editor completes."""

import pytest


def table(outcome):
    assert outcome["failure"] is None
    (display,) = outcome["displays"]
    return display["table"]


def page(workbench, shown, offset, count, column=None, descending=False):
    sort = None if column is None else {"column": column, "descending": descending}
    request = {"table": shown["table"], "offset": offset, "count": count, "sort": sort}
    return workbench.ask({"table_rows": request})


def test_cells_read_as_show_prints_them_and_null_stands_apart(run):
    outcome = run(
        r"""SELECT NULL, 'NULL', ' a\nb ', 1e10, CAST(0.1 AS FLOAT), 1.50, true, X'6162',
        array('x ', NULL), named_struct('d', DATE'2024-02-29'), CAST(NULL AS DOUBLE),
        TIMESTAMP'2024-01-01 10:00:00.5'""",
        "sql",
    )
    assert table(outcome)["first"]["rows"] == [
        [
            *(None, "NULL", r" a\nb ", "1.0E10", "0.1", "1.50", "true", "[61 62]"),
            *("[x , NULL]", "{2024-02-29}", None, "2024-01-01 10:00:00.5"),
        ]
    ]
    assert len(outcome["trace"]["queries"]) == 1


def test_a_table_pages_and_sorts_on_real_values(workbench, run):
    shown = table(run("spark.range(1500).selectExpr('id AS a', 'id % 2 / 2 AS a')"))
    assert (len(shown["first"]["rows"]), shown["first"]["more"]) == (1000, True)

    def rows(*arguments):
        return page(workbench, shown, *arguments)["product"]["rows"]

    assert rows(1499, 5) == {"rows": [["1499", "0.5"]], "more": False}
    assert rows(2000, 5) == {"rows": [], "more": False}
    assert rows(0, 1, 0, True) == {"rows": [["1499", "0.5"]], "more": True}
    assert rows(749, 2, 1, True)["rows"] == [["1499", "0.5"], ["0", "0.0"]]


def test_an_old_table_asks_to_be_run_again(workbench, run):
    first = table(run("spark.range(1)"))
    last = run("for _ in range(100): display(spark.range(1))")["displays"][-1]["table"]
    assert "Run its cell again" in page(workbench, first, 0, 1)["failure"]["message"]
    assert page(workbench, last, 0, 1)["failure"] is None
    run("spark.stop()")
    assert "Run its cell again" in page(workbench, last, 0, 1)["failure"]["message"]


def test_explain_in_a_sql_cell_prints_the_plan(run, capsys):
    assert run("explain SELECT id FROM range(0, 4, 1, 2)", "sql")["displays"] == []
    assert capsys.readouterr().out == "== Physical Plan ==\n*(1) Range (0, 4, step=1, splits=2)\n"


def test_a_sql_cell_shows_its_last_query(run):
    sql = """-- it's; a comment
        CREATE TEMP VIEW v AS SELECT 'a;\\';' AS `b;`; /* ; /* ; */ ; */
        SELECT 1;; SELECT * FROM v; -- the end"""
    assert table(run(sql, "sql"))["first"]["rows"] == [["a;';"]]
    assert table(run("_sqldf"))["schema"]["fields"][0]["name"] == "b;"
    assert run("DROP VIEW v", "sql")["displays"] == []
    assert run("spark.sql('DROP VIEW IF EXISTS v')")["displays"] == []


@pytest.mark.parametrize(
    ("text", "language", "line", "culprit"),
    [
        ("SELECT 1;\n\nSELECT id,\n  'é', nope\nFROM range(1)", "sql", 4, "nope"),
        ("SELECT 1; SELECT * FROM nowhere", "sql", 1, "nowhere"),
        ("SELECT 1;\nSELECT\n  1 / (id - id)\nFROM range(1)", "sql", 3, "1 / (id - id)"),
        ("\nSELECT 1\nFROM range(1) WHERE )", "sql", 3, ")"),
        ("# MAGIC %sql\n# MAGIC SELECT\n# MAGIC   nope", "python", 3, "nope"),
        ("%sql SELECT nope", "python", 1, "nope"),
        ("%time x = 1 + * 2", "python", 1, "*"),
        ("%%time\nx = 1\n%time spark.range(1).select('nope')", "python", 3, "'nope'"),
    ],
)
def test_a_failure_marks_the_culprit_in_the_cell(run, text, language, line, culprit):
    failure = run(text, language)["failure"]
    assert failure["line"] == {"file": "cell", "line": line}
    assert text.split("\n")[line - 1][slice(*failure["columns"])] == culprit


def test_live_frames_are_listed(workbench, run):
    run("gone = spark.range(1); spark.stop()")
    run("df = spark.range(1); df.toDF('n').createTempView('v')")
    frames = workbench.ask("list_frames")["product"]["frames"]
    found = [(x["name"], x["is_view"], x["schema"]["fields"][0]["name"]) for x in frames]
    assert found == [("df", False, "id"), ("v", True, "n")]


def test_a_file_is_inspected_before_any_cell_has_run(workbench, tmp_path):
    (tmp_path / "odd.csv").write_text("item;count\ntea;1\njam;2\n")
    outcome = workbench.ask({"inspect_file": {"path": str(tmp_path / "odd.csv")}})
    assert 'sep=";"' in outcome["product"]["reading"]["code"]


def test_the_vocabulary_has_real_signatures_and_no_refused_name(workbench, run):
    run("from pyspark.sql.functions import *")
    words = {
        (x["owner"], x["name"]): x
        for x in workbench.ask("list_vocabulary")["product"]["vocabulary"]
    }
    assert words["DataFrame", "show"]["parameters"] == "(n=20, truncate=True, vertical=False)"
    assert words["DataFrame", "groupBy"]["gives"] == "GroupedData"
    assert words["DataFrameReader", "option"]["gives"] == "DataFrameReader"
    assert words["SparkContext", "parallelize"]["gives"] == words["RDD", "map"]["gives"] == "RDD"
    assert words["SparkSession", "read"]["parameters"] == ""
    assert words["functions", "upper"]["gives"] == "Column"
    assert words["sql", "upper"]["parameters"] == "(col)"
    assert not {("SparkSession", "addArtifact"), ("functions", "java_method")} & words.keys()

"""`python -m kindling.grader`, as `kindling course` runs it."""

import json

import pytest

from exercises import TOTALS, check, code, environment, exercise, prediction

COUNTS = TOTALS.replace("F.sum", "F.count")


@pytest.fixture
def job(kindling):
    def run(task, *blocks, setup=None, **details):
        lesson = {"id": "one", "title": "One", "summary": "The first.", "blocks": blocks}
        lesson["environment"] = environment(setup) if setup else environment()
        course = {"chapters": [{"lessons": [lesson]}]}
        content = {"task": task, "course": course, "files": ".", "out": "out.jsonl", **details}
        name = kindling.write(json.dumps(content), "job.json")
        process = kindling.call("run", "-m", "kindling.grader", name)
        assert (process.returncode, process.stdout, process.stderr) == (0, "", "")
        return list(map(json.loads, (kindling.folder / "out.jsonl").read_text().splitlines()))

    return run


def example(text, raises=None, id="look"):
    return {"example": {"id": id, "code": code(text, 10), "picture": None, "raises": raises}}


def test_a_sound_lesson_has_no_faults(job):
    lines = job(
        "check",
        {"text": "Prose."},
        example("candy.show()"),
        example("candy.select('Colour')", "UNRESOLVED_COLUMN"),
        example("1 / 0", "ArithmeticError"),
        {"exercise": exercise(wrong={COUNTS: "That counts.", "nothing": "A name."})},
        {
            "exercise": prediction(
                f"{TOTALS}.show()", 1, check="require(stated == f'{plan.stages}', '')"
            )
        },
        {"exercise": prediction("1 / 0", 0, check="require(error, 'It runs.')")},
    )
    assert [line["kind"] for line in lines] == [*["example"] * 3, "write", "predict", "predict"]
    assert [line["faults"] for line in lines] == [[]] * 6
    assert lines[0] == {
        "lesson": "one",
        "id": "look",
        "kind": "example",
        "passed": True,
        "faults": [],
    }


def test_each_fault_is_given_with_its_line(job):
    faulty = [
        (example("x = 1\n1 / 0"), 11, "raises ZeroDivisionError"),
        (example("candy.selectExpr('Count / 0')"), 10, "DIVIDE_BY_ZERO"),
        (example("candy", "NameError"), 10, "runs to its end"),
        (example("1 / 0", "NameError"), 10, "should raise NameError, but raises"),
        (exercise(starter=TOTALS), 20, "starter passes"),
        (exercise(starter="1 / 0", wrong={"2 / 0": "Not two."}), 20, "so gets its message"),
        (exercise("x = 1"), 30, "gives no answer"),
        (exercise("candy.select('Color').distinct()"), 30, "typed-in answer would pass"),
        (exercise("import random\nrandom.random()"), 30, "another result each time"),
        (exercise(check="one_scan()\nno_exchange()"), 41, "solution fails this check"),
        (exercise(private="oops"), 50, "check raises NameError"),
        (exercise(wrong={TOTALS: "No."}), 60, "wrong answer passes"),
        (exercise(wrong={COUNTS: "A.", f"({COUNTS})": "B."}), 70, "message of an earlier one"),
        (prediction(TOTALS, 0, check="require(plan.stages == 1, 'Two.')"), 40, "not true: Two."),
        (prediction("1 / 0", 0), 20, "starter raises"),
    ]
    blocks = [block if "example" in block else {"exercise": block} for block, _, _ in faulty]
    for result, (_, line, message) in zip(job("check", *blocks), faulty, strict=True):
        (fault,) = result["faults"]
        assert message in fault["message"]
        assert (result["passed"], fault["file"], fault["line"]) == (False, "lesson.md", line)


def test_a_broken_set_up_is_blamed(job):
    (result,) = job("check", example("1"), setup="x = 1\noops")
    assert [(x["line"], x["message"][:17]) for x in result["faults"]] == [(6, "The set-up raises")]


def test_a_seal_recognises_the_solution(job):
    (line,) = job("seal", example("1"), {"exercise": exercise()})
    task = exercise(sealed=line["sealed"]) | {"solution": None}
    assert (line["lesson"], line["id"]) == ("one", "task")
    assert check(task, TOTALS)["passed"]
    assert not check(task, COUNTS)["passed"]


def test_grading_goes_on_whatever_an_attempt_does(job):
    attempts = {
        "import sys\nsys.exit(1)": "left no answer",
        "raise KeyboardInterrupt": "Line 1 raises `KeyboardInterrupt`",
        "import os\nos.chdir('/')\nspark.stop()\n1 / 0": "Line 4 raises ZeroDivisionError",
        f"{TOTALS}.repartition(2)": "2 shuffles",
        f"{TOTALS}.limit(0 if SEED == 77 else 10).collect()": "typed in",
        TOTALS: "That is right",
    }
    entries = [{"lesson": "one", "id": "task", "attempt": {"code": code(x)}} for x in attempts]
    entries.append({"lesson": "one", "id": "gone", "attempt": {"choice": 0}})
    task = exercise(private="require(len(plan.nodes('Exchange')) < 2, '2 shuffles')")
    verdicts = [x["verdict"] for x in job("grade", {"exercise": task}, seed=77, attempts=entries)]
    for verdict, message in zip(verdicts, [*attempts.values(), "no such exercise"], strict=True):
        assert message in verdict["message"]
        assert (verdict["passed"], verdict["tables"]) == (message == "That is right", [])


def test_an_exported_lesson_runs_as_a_plain_script(job, kindling):
    job(
        "export",
        {"text": "Some prose."},
        example("é = 'é'; (candy\n  .count())  # all of them", id="count"),
        example("SELECT count(*) AS orders\nFROM candy", id="sql"),
        example("candy.select('Colour')", "AnalysisException", id="typo"),
        example(
            "%pip install pyspark\ndisplay(sc.master, len(dbutils.fs.ls('.')) > 0)", id="pasted"
        ),
        example("if", "SyntaxError", id="syntax"),
        {"exercise": exercise("answer = candy.columns")},
        lesson="one",
        directory=".",
    )
    script = (kindling.folder / "lesson-one.py").read_text()
    assert "# Some prose." in script
    assert "kindling" not in script
    table = ["+------+", "|orders|", "+------+", "|   300|", "+------+", ""]
    assert kindling.call("run", "lesson-one.py").stdout.splitlines() == [
        *("== count", "300", "== sql", *table),
        *("== typo", "It raises AnalysisException", "== pasted", "local[2]", "True"),
        *("== syntax", "It raises SyntaxError"),
        *("== task", "['State', 'Color', 'Count']"),
    ]

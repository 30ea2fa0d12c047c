"""An instructor grades the exports of a new course."""

import csv
import fcntl
import hashlib
import io
import json
import os
import signal

import pytest

RIGHT = {
    "filtering/large-sales": "spark.sql('SELECT * FROM sales WHERE quantity > 9')",
    "filtering/best-sellers": "sales.drop('price').sort(F.desc('quantity')).limit(3)",
    "grouping/does-it-shuffle": 1,
    "grouping/one-shuffle": "candy.groupBy('State').agg(F.sum('Count').alias('Total'))",
}


@pytest.fixture(autouse=True)
def demo(kindling):
    assert kindling.call("course", "new", "demo").returncode == 0


def hand_in(kindling, name, answers, student=None, course="demo", version=1):
    """Writes an export that claims to have passed all that it answers."""
    lessons = {}
    for exercise, answer in answers.items():
        lesson, block = exercise.split("/")
        work = {"earlier": [], "passed": True, "hints_seen": 0, "solution_seen": False}
        if isinstance(answer, int):
            work["choice"] = answer
        else:
            work["code"] = {"language": "python", "text": answer}
        lessons.setdefault(lesson, {"visited": True, "blocks": {}})["blocks"][block] = work
    work = {"course": course, "student": student or name, "lessons": lessons}
    body = json.dumps(work | {"notebook": {"cells": []}, "files": {}})
    digest = hashlib.sha256(body.encode()).hexdigest()
    header = json.dumps({"format": "kindling-export", "version": version, "sha256": digest})
    return kindling.write(f"{header}\n{body}\n", name)


def grade(kindling, *arguments, **variables):
    result = kindling.call("course", "grade", "--course", "demo", *arguments, **variables)
    return result, list(csv.DictReader(io.StringIO(result.stdout)))


def test_marks_come_from_running_the_code(kindling):
    mistaken = {
        "filtering/large-sales": "sales.where('quantity > 10')",
        "filtering/best-sellers": "spark.createDataFrame([('North', 'coffee', 30), "
        "('East', 'coffee', 25), ('South', 'tea', 20)], 'shop string, item string, quantity int')",
        "grouping/does-it-shuffle": 0,
    }
    exports = hand_in(kindling, "right", RIGHT), hand_in(kindling, "wrong", mistaken)
    result, (right, wrong) = grade(kindling, *exports)
    assert result.returncode == 0
    assert [right[x] for x in ["student", "points", "max_points"]] == ["right", "7", "7"]
    assert [right[exercise] for exercise in RIGHT] == ["2", "1", "1", "3"]
    assert wrong["points"] == "0"
    assert "exactly ten" in wrong["feedback"]
    assert "grouping/one-shuffle: Not attempted." in wrong["feedback"]


def test_private_checks_count(kindling):
    heavy = "candy.repartition('State').groupBy('State').sum('Count').toDF('State', 'Total')"
    export = hand_in(kindling, "a", RIGHT | {"grouping/one-shuffle": heavy})
    _, (row,) = grade(kindling, export)
    assert row["points"] == "4" and "subtotals would do" in row["feedback"]


def test_the_seed_is_private_unless_given_and_threads_change_nothing(kindling):
    export = hand_in(kindling, "a", RIGHT | {"grouping/one-shuffle": "candy"})
    assert len({grade(kindling, export)[0].stderr for _ in range(2)}) == 2
    one, many = (grade(kindling, export, "--seed", "7", KINDLING_THREADS=n)[0] for n in "14")
    assert (one.stdout, one.stderr) == (many.stdout, "Grading with --seed 7\n")


def holds_lock_for_ever(path):
    """Code whose child process keeps a lock for as long as it lives."""
    return (
        "import fcntl, subprocess\n"
        f"lock = open({str(path)!r}, 'w'); fcntl.flock(lock, fcntl.LOCK_EX)\n"
        "subprocess.Popen(['sleep', '100000'], stdout=lock)\n"
    )


def wait_for_lock(path):
    with open(path) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)


def test_a_loop_or_a_crash_costs_one_exercise_and_leaves_no_process(kindling):
    lock = kindling.folder / "lock"
    broken = {
        "filtering/large-sales": holds_lock_for_ever(lock) + "while True: print('.')",
        "filtering/best-sellers": "import os; os._exit(0)",
    }
    exports = hand_in(kindling, "a", RIGHT | broken), hand_in(kindling, "b", RIGHT)
    _, rows = grade(kindling, *exports, "--timeout", "5")
    assert [row["points"] for row in rows] == ["4", "7"]
    assert "large-sales: The code did not finish within 5 s" in rows[0]["feedback"]
    assert "best-sellers: The code ended the process" in rows[0]["feedback"]
    wait_for_lock(lock)


def test_ctrl_c_ends_the_students_code_too(kindling):
    lock, started = kindling.folder / "lock", kindling.folder / "started"
    os.mkfifo(started)
    code = holds_lock_for_ever(lock) + f"open({str(started)!r}, 'w').close()\nwhile True: pass"
    export = hand_in(kindling, "a", {"filtering/large-sales": code})
    process = kindling.start("course", "grade", "--course", "demo", export)
    started.read_bytes()
    process.send_signal(signal.SIGINT)
    stdout, stderr = process.communicate()
    assert (stdout, stderr.splitlines()[-1]) == ("", "error: interrupted")
    wait_for_lock(lock)


def test_each_refused_export_has_a_row_that_says_why(kindling):
    kindling.edit(hand_in(kindling, "damaged", RIGHT), "limit(3)", "limit(4)")
    hand_in(kindling, "newer", RIGHT, version=99)
    hand_in(kindling, "other", RIGHT, course="another")
    result, rows = grade(
        kindling, "damaged", "newer", "other", "lost", hand_in(kindling, "a", RIGHT)
    )
    assert result.returncode == 1
    assert [row["points"] for row in rows] == ["", "", "", "", "7"]
    for row, reason in zip(rows, ["damaged", "newer", "another", "cannot be read"], strict=False):
        assert reason in row["notes"]


def test_ids_stay_text_and_duplicates_are_reported(kindling):
    exports = [hand_in(kindling, name, {}, student='=SUM(1,"2")') for name in "ab"]
    result, rows = grade(kindling, *exports)
    assert [row["student"] for row in rows] == ['\'=SUM(1,"2")'] * 2
    assert rows[0]["notes"] == "Duplicate student id: it is also in b."
    assert "b: Duplicate student id" in result.stderr


def test_gradescope_gets_one_students_results(kindling):
    export = hand_in(kindling, "a", RIGHT | {"grouping/does-it-shuffle": 0})
    grade(kindling, export, "--format", "gradescope", "--out", "results.json")
    results = json.loads((kindling.folder / "results.json").read_text())
    assert (results["score"], results["test_output_format"]) == (6, "text")
    scores = [(test["score"], test["max_score"]) for test in results["tests"]]
    assert scores == [(2, 2), (1, 1), (0, 1), (3, 3)]
    assert "give one export" in grade(kindling, export, export, "--format", "gradescope")[0].stderr


def test_marks_are_never_written_over_an_export(kindling):
    result, _ = grade(kindling, "--out", hand_in(kindling, "a", {}), hand_in(kindling, "b", {}))
    assert result.returncode == 2 and "it is a student's export" in result.stderr


def test_nobody_is_graded_on_a_broken_course(kindling):
    kindling.edit("demo/01-basics/01-filtering.md", "quantity DESC", "quantity DOWN")
    result, rows = grade(kindling, hand_in(kindling, "a", RIGHT))
    assert rows == [] and "own solution of `filtering/best-sellers` fails" in result.stderr

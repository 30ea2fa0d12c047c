"""`python -m kindling.grader JOB.json`: the part of `kindling course` that runs code.

A job is `{"task", "course", "files", "out", ...}`. Its results go to the file `out` as JSON lines,
each as soon as it is known, so that those of a job that is killed are not lost.
"""

import importlib.metadata
import json
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kindling.grader.audit import example_faults, exercise_faults
from kindling.grader.examination import raised_at
from kindling.grader.export import export_lesson
from kindling.grader.judge import Judge
from kindling.grader.model import LessonFault, Verdict, blocks_of, failed, lessons_of
from kindling.grader.runs import headline
from kindling.scopes import VISIBLE_SEED

Json = dict[str, Any]

_STUDENTS_CELL = "answer"


def main(job_file: str) -> None:
    # Ctrl-C ends the job. A `KeyboardInterrupt` is then something that an attempt raised.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    job = json.loads(Path(job_file).read_bytes())
    tasks = {
        "list_installed": _list_installed,
        "check": _check,
        "seal": _seal,
        "grade": _grade,
        "try": _try,
        "export": _export,
    }
    with open(job["out"], "w", encoding="utf-8", errors="replace") as out:
        try:
            for line in tasks[job["task"]](job, Path(job["files"]).absolute()):
                print(json.dumps(line, ensure_ascii=False), file=out, flush=True)
        except LessonFault as fault:
            sys.exit(str(fault))


def _list_installed(job: Json, files: Path) -> Iterator[str]:
    """The packages that lessons need, and that this Python has."""
    for name in {name for x in lessons_of(job["course"]) for name in x.get("needs", ())}:
        if any(importlib.metadata.distributions(name=name)):
            yield name


def _check(job: Json, files: Path) -> Iterator[Json]:
    for lesson in lessons_of(job["course"]):
        for block in lesson["blocks"]:
            ((kind, content),) = block.items()
            if kind == "text":
                continue
            audit = example_faults if kind == "example" else exercise_faults
            faults: list[LessonFault] = []
            try:
                faults.extend(audit(lesson["environment"], content, files))
            except LessonFault as fault:
                faults.append(fault)
            # The data of a lesson that has no set-up has no line of its own.
            code = content.get("code") or content["starter"]
            placed = [x if x.file else LessonFault(code, x.message) for x in faults]
            yield {
                "lesson": lesson["id"],
                "id": content["id"],
                "kind": content.get("kind", "example"),
                "passed": not faults,
                "faults": [{"file": x.file, "line": x.line, "message": x.message} for x in placed],
            }


def _seal(job: Json, files: Path) -> Iterator[Json]:
    for lesson in lessons_of(job["course"]):
        for exercise in blocks_of(lesson, "exercise"):
            sealed = Judge(lesson["environment"], exercise, files).seal()
            yield {"lesson": lesson["id"], "id": exercise["id"], "sealed": sealed}


def _grade(job: Json, files: Path) -> Iterator[Json]:
    seeds = (VISIBLE_SEED, job["seed"])
    judges = {
        (lesson["id"], x["id"]): Judge(lesson["environment"], x, files, seeds, discreet=True)
        for lesson in lessons_of(job["course"])
        for x in blocks_of(lesson, "exercise")
    }
    for entry in job["attempts"]:
        judge = judges.get((entry["lesson"], entry["id"]))
        verdict = _mark(judge, entry) if judge else failed("The course has no such exercise.")
        yield {"lesson": entry["lesson"], "id": entry["id"], "verdict": verdict}


def _try(job: Json, files: Path) -> Iterator[Verdict]:
    """Judge as the page does: on the public seeds, and showing the evidence."""
    for entry in job["attempts"]:
        lesson = next(x for x in lessons_of(job["course"]) if x["id"] == entry["lesson"])
        exercise = next(x for x in blocks_of(lesson, "exercise") if x["id"] == entry["id"])
        yield _mark(Judge(lesson["environment"], exercise, files), entry)


def _mark(judge: Judge, entry: Json) -> Verdict:
    try:
        return judge.verdict(entry["attempt"], _STUDENTS_CELL)
    except Exception as error:
        return failed(f"{raised_at(error, _STUDENTS_CELL)} {headline(error)}")
    except BaseException as error:
        # This may come from the unseen data, so its message stays unread.
        return failed(f"{raised_at(error, _STUDENTS_CELL)} `{type(error).__name__}`.")


def _export(job: Json, files: Path) -> Iterator[Json]:
    lesson = next((x for x in lessons_of(job["course"]) if x["id"] == job["lesson"]), None)
    if lesson is None:
        sys.exit(f"The course has no lesson `{job['lesson']}`.")
    script = export_lesson(lesson, files, Path(job["directory"]).absolute())
    yield {"lesson": lesson["id"], "script": str(script)}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python -m kindling.grader JOB.json")
    main(sys.argv[1])

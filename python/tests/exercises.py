"""Builds the exercises and courses that the grader's tests use."""

import textwrap
from pathlib import Path

from kindling import grader
from kindling.grader.judge import Judge

SETUP = """\
from pyspark.sql import functions as F
candy = spark.read.csv("candy.csv", header=True, inferSchema=True)
candy.createOrReplaceTempView("candy")
"""
TOTALS = 'candy.groupBy("State").agg(F.sum("Count").alias("Total"))'


def code(text, line=1):
    language = "sql" if text.startswith("SELECT") else "python"
    return {"language": language, "text": textwrap.dedent(text).strip(), "at": ["lesson.md", line]}


def environment(setup=SETUP):
    return {
        "settings": {"spark.master": "local[2]", "spark.sql.session.timeZone": "UTC"},
        "data": [{"path": "candy.csv", "source": {"generated": {"name": "candy", "rows": 300}}}],
        "setup": code(setup, 5),
    }


def exercise(solution=TOTALS, *, starter="candy", check=None, private=None, wrong=(), **others):
    """Its starter is at line 20, its solution at 30, checks at 40 and 50, then wrong answers."""
    return {
        "id": "task",
        "kind": "write",
        "title": "A task",
        "prompt": "Do it.",
        "points": 1,
        "starter": code(starter, 20),
        "choices": [],
        "ordered": False,
        "solution": {"answer": _attempt(solution, 30), "explanation": "That is how."},
        "check": check and code(check, 40),
        "private_check": private and code(private, 50),
        "wrong_answers": [
            {"answer": _attempt(answer, 60 + 10 * index), "message": message}
            for index, (answer, message) in enumerate(dict(wrong).items())
        ],
        "hints": [],
        "sealed": None,
    } | others


def prediction(starter, right, **others):
    return exercise(right, starter=starter, kind="predict", choices=["1", "2", "3"], **others)


def sealed(task):
    """The exercise as an assignment's site has it."""
    seal = Judge(environment(), task, Path()).seal()
    return task | {"sealed": seal, "solution": None, "private_check": None, "wrong_answers": []}


def check(task, attempt):
    return grader.check(environment(), task, _attempt(attempt), "cell", Path())


def objection(block, solution, attempt):
    """What a check block that accepts `solution` says against `attempt`."""
    task = exercise(solution, check=block)
    assert check(task, solution)["passed"]
    verdict = check(task, attempt)
    assert not verdict["passed"]
    return verdict["message"]


def _attempt(answer, line=1):
    return {"choice": answer} if isinstance(answer, int) else {"code": code(answer, line)}

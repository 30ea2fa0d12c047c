"""Examines one piece of code on one set of data."""

import re
from dataclasses import dataclass

from kindling.grader.check_blocks import review
from kindling.grader.columns import WrongColumns, aligned
from kindling.grader.comparison import Expected
from kindling.grader.model import Code, Exercise, LessonFault, Verdict, failed
from kindling.grader.runs import Result, Trial, headline, line_of, result_of
from kindling.grader.sealing import Sealed
from kindling.grader.table import Table, is_data

_NO_ANSWER = (
    "Your code ran, but left no answer to check. End it with the result on a line of its own, or "
    "call the result `answer`. What it prints with `print` is not read."
)
_SHOW_IS_NO_LIMIT = " All of the DataFrame counts, not just the rows that `show` prints."


@dataclass(frozen=True)
class Flaw:
    """Why some code fails. Two pieces with the same `cause` and `table` make the same mistake."""

    verdict: Verdict
    cause: str
    table: Table | None = None
    error: Exception | None = None
    unmet: LessonFault | None = None


def flaw_of(
    code: Code, name: str, exercise: Exercise, expected: Expected | Sealed, trial: Trial
) -> Flaw | None:
    """Run code as the cell `name`, and find the first thing that is wrong with it."""
    with trial.scope() as scope:
        try:
            result = result_of(scope, code, name)
        except Exception as error:
            return _raised(error, name)
        if result.table is None:
            return Flaw(failed(_NO_ANSWER), "no answer")
        try:
            table = aligned(result.table, expected.columns)
        except WrongColumns as wrong:
            return _wrong_columns(result, result.table, str(wrong))
        given = {"expected": expected.value} if isinstance(expected, Expected) else {}
        checked = review(exercise, result, scope, name, given)
    if not checked.values_are_free and (verdict := expected.wrong_rows(table)):
        too_long = len(table.rows) > expected.row_count
        if too_long and result.was_shown and f"show({expected.row_count}" in code["text"]:
            verdict["message"] += _SHOW_IS_NO_LIMIT
        return Flaw(verdict, "rows", table)
    if not checked.values_are_free and (verdict := expected.wrong_order(table)):
        return Flaw(verdict, "order", table)
    if checked.crash:
        raise checked.crash
    if checked.unmet:
        praise = "" if checked.values_are_free else "The result is right. "
        verdict = failed(praise + checked.unmet.message)
        return Flaw(verdict, f"check {checked.unmet.line}", table, unmet=checked.unmet)
    return None


def raised_at(error: BaseException, name: str) -> str:
    """The start of a sentence about an exception in the learner's cell."""
    line = line_of(error, name)
    return f"Line {line} raises" if line else "Your code raises"


def _raised(error: Exception, name: str) -> Flaw:
    # Column ids and the scope's folder differ from run to run.
    cause = re.sub(r"#\d+|check-\w+", "", headline(error))
    return Flaw(failed(f"{raised_at(error, name)} {headline(error)}"), cause, error=error)


def _wrong_columns(result: Result, table: Table, message: str) -> Flaw:
    if result.rows is None and not is_data(result.answer):
        kind = type(result.answer).__name__
        advice = "Are its brackets missing?" if callable(result.answer) else "Is a step missing?"
        return Flaw(failed(f"Your answer is a `{kind}`, which is not a result yet. {advice}"), kind)
    columns = sorted(f"{(x.name or '').lower()} {x.family}" for x in table.columns)
    return Flaw(failed(message), f"columns {columns}", table)

"""Finds the faults of a lesson: `kindling course check`."""

from collections.abc import Iterator
from pathlib import Path

from kindling.failure import describe_failure
from kindling.grader.check_blocks import review
from kindling.grader.columns import WrongColumns, aligned
from kindling.grader.comparison import Expected
from kindling.grader.judge import SEEDS, Judge, Key
from kindling.grader.model import Code, Environment, Example, Exercise, LessonFault
from kindling.grader.predictions import expects_error
from kindling.grader.runs import AUTHORS_CELL, Result, Trial, fault_of, result_of


def example_faults(
    environment: Environment, example: Example, course_files: Path
) -> Iterator[LessonFault]:
    """An example runs, or raises what it says."""
    code, raises = example["code"], example.get("raises")
    with Trial(environment, course_files, SEEDS[0]).scope() as scope:
        try:
            result_of(scope, code, AUTHORS_CELL)
        except Exception as error:
            what = f"The example should raise {raises}, but" if raises else "The example"
            faults = [] if _is_named(error, raises) else [fault_of(error, code, what)]
        else:
            message = f"The example should raise {raises}, but runs to its end."
            faults = [LessonFault(code, message)] if raises else []
    yield from faults


def exercise_faults(
    environment: Environment, exercise: Exercise, course_files: Path
) -> Iterator[LessonFault]:
    """The solution passes, and all that should fail does."""
    if exercise["kind"] == "predict":
        yield from _prediction_faults(exercise, Trial(environment, course_files, SEEDS[0]))
        return
    judge = Judge(environment, exercise, course_files)
    solution = exercise["solution"]["answer"]["code"]
    yield from _solution_faults(judge, solution)
    if _same_result(*judge.keys()):
        yield LessonFault(
            solution,
            "The solution gives the same result on the unseen data, so a typed-in answer would "
            "pass. Make the result hold a figure that depends on the data.",
        )
    yield from _starter_faults(judge, exercise)
    for wrong in exercise["wrong_answers"]:
        code = wrong["answer"]["code"]
        found = judge.first_flaw(code, AUTHORS_CELL)
        if found is None:
            yield LessonFault(code, "This wrong answer passes.")
        elif (advice := judge.advice(*found)) is None:
            yield LessonFault(code, "This wrong answer gives another result each time it runs.")
        elif advice != wrong["message"]:
            yield LessonFault(code, "This wrong answer gets the message of an earlier one.")


def _is_named(error: Exception, name: str | None) -> bool:
    """Whether `name` is the error's class, one above it, its condition or the family of that."""
    condition = describe_failure(error)["condition"] or ""
    classes = (kind.__name__ for kind in type(error).__mro__)
    return name in (*classes, condition, condition.partition(".")[0])


def _solution_faults(judge: Judge, solution: Code) -> Iterator[LessonFault]:
    found = judge.first_flaw(solution, AUTHORS_CELL)
    if found is None:
        return
    flaw, key = found
    subject = f"The solution{key.trial.on_which_data}"
    if flaw.unmet:
        yield flaw.unmet.reworded(f"{subject} fails this check: {flaw.unmet.message}")
    else:
        detail = flaw.verdict["message"]
        yield LessonFault(solution, f"{subject} gives another result each time it runs: {detail}")


def _starter_faults(judge: Judge, exercise: Exercise) -> Iterator[LessonFault]:
    starter = exercise["starter"]
    found = judge.first_flaw(starter, AUTHORS_CELL)
    if found is None:
        yield LessonFault(starter, "The starter passes as it is.")
        return
    # Unlike a result, one exception can come of quite different mistakes.
    is_listed = any(
        x["answer"]["code"]["text"] == starter["text"] for x in exercise["wrong_answers"]
    )
    if found[0].error and not is_listed and judge.advice(*found):
        yield LessonFault(
            starter, "The starter raises just what a wrong answer does, and so gets its message."
        )


def _same_result(visible: Key, unseen: Key) -> bool:
    typed, wanted = visible.expected, unseen.expected
    assert isinstance(typed, Expected), "a course is checked before it is sealed"
    try:
        table = aligned(typed.table, wanted.columns)
    except WrongColumns:
        return False
    return not (wanted.wrong_rows(table) or wanted.wrong_order(table))


def _prediction_faults(exercise: Exercise, trial: Trial) -> list[LessonFault]:
    """The check blocks hold of what the starter really does."""
    starter = exercise["starter"]
    stated = exercise["choices"][exercise["solution"]["answer"]["choice"]]
    with trial.scope() as scope:
        error = None
        try:
            result = result_of(scope, starter, AUTHORS_CELL, with_shows=True)
        except Exception as raised:
            error, result = (
                raised,
                Result(None, None, None, {"queries": [], "dropped": 0, "advice": []}),
            )
        checked = review(exercise, result, scope, AUTHORS_CELL, {"stated": stated, "error": error})
    if error and not expects_error(exercise):
        return [fault_of(error, starter, "The starter")]
    if checked.unmet:
        return [checked.unmet.reworded(f"The ticked choice is not true: {checked.unmet.message}")]
    return [checked.crash] if checked.crash else []

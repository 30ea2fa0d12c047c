"""Runs an exercise's check blocks on an answer."""

import traceback
from dataclasses import dataclass
from typing import Any

from kindling.grader.model import Code, Exercise, LessonFault, checks_of
from kindling.grader.plan import Plan
from kindling.grader.requirements import Requirements, Unmet
from kindling.grader.runs import Result, headline
from kindling.scopes import Scope

_CELL = "check"


@dataclass
class Review:
    """What the check blocks made of an answer. They stop at the first thing that is wrong.

    `unmet` is at the line of the requirement, with its message for the learner.
    """

    unmet: LessonFault | None = None
    crash: LessonFault | None = None
    values_are_free: bool = False


def review(
    exercise: Exercise, result: Result, scope: Scope, name: str, given: dict[str, object]
) -> Review:
    """Ask the checks about the result of the cell `name`. `given` are further names for them."""
    plan = Plan(result.trace, name)
    requirements = Requirements(plan)
    names: dict[str, Any] = {x: getattr(requirements, x) for x in vars(Requirements) if x[0] != "_"}
    names |= {"answer": result.answer, "rows": result.rows, "plan": plan, "trace": result.trace}
    names |= {"variables": scope.namespace, "spark": scope.namespace.get("spark"), **given}
    outcome = Review()
    for block in checks_of(exercise):
        try:
            exec(compile(block["text"], _CELL, "exec", dont_inherit=True), dict(names))
        except Unmet as unmet:
            outcome.unmet = _at_its_line(block, unmet, str(unmet))
            break
        except (Exception, SystemExit) as error:
            # An assignment's site has no `expected`. The rest of the block waits for the marking.
            if not (exercise.get("sealed") and _misses_expected(error)):
                outcome.crash = _at_its_line(block, error, f"The check raises {headline(error)}")
                break
    outcome.values_are_free = requirements.values_are_free
    return outcome


def _misses_expected(error: BaseException) -> bool:
    return isinstance(error, NameError) and error.name == "expected"


def _at_its_line(block: Code, error: BaseException, message: str) -> LessonFault:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == _CELL]
    line = error.lineno if isinstance(error, SyntaxError) else next(reversed(lines), 1)
    return LessonFault(block, message, line or 1)

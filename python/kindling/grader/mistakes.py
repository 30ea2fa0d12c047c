"""Recognises the mistakes that an author has foreseen.

A mistake is kept sealed whether or not the course is an assignment, so both recognise the same.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from kindling.grader.columns import WrongColumns, aligned
from kindling.grader.comparison import Expected
from kindling.grader.examination import Flaw, flaw_of
from kindling.grader.model import Exercise
from kindling.grader.runs import AUTHORS_CELL, Trial
from kindling.grader.sealing import Sealed, digest, lock, unlock
from kindling.grader.ties import Ties

Mistake = dict[str, Any]


def mistakes_of(
    exercise: Exercise, expected: Expected, trial: Trial, salt: str
) -> Iterator[Mistake]:
    """Run the known wrong answers, one by one as they are asked for."""
    for wrong in exercise["wrong_answers"]:
        flaw = flaw_of(wrong["answer"]["code"], AUTHORS_CELL, exercise, expected, trial)
        if flaw is None:
            continue
        result, secret = None, flaw.cause
        if flaw.table is not None:
            # Order tells one mistake from another only where the order is what is wrong.
            ordered = flaw.cause == "order"
            sealed = Sealed.of(Expected(flaw.table, Ties(expected.ties.keys), ordered, None), salt)
            result, secret = sealed.seal, secret + sealed.secret(flaw.table)
        message = lock(wrong["message"], salt, secret)
        yield {"cause": digest(salt, flaw.cause), "result": result, "message": message}


def advice_for(flaw: Flaw, mistakes: Iterable[Mistake], salt: str) -> str | None:
    """The author's message for the first mistake that is this one."""
    for mistake in mistakes:
        if mistake["cause"] != digest(salt, flaw.cause):
            continue
        if flaw.table is None:
            return unlock(mistake["message"], salt, flaw.cause)
        sealed = Sealed(mistake["result"], salt)
        try:
            table = aligned(flaw.table, sealed.columns)
        except WrongColumns:
            continue
        if not (sealed.wrong_rows(table) or sealed.wrong_order(table)):
            return unlock(mistake["message"], salt, flaw.cause + sealed.secret(table))
    return None

"""Runs a solution, to learn what an answer must be and what it is free to vary."""

from kindling.grader.comparison import Expected
from kindling.grader.model import Code, LessonFault
from kindling.grader.rows import agree, unmatched
from kindling.grader.runs import AUTHORS_CELL, Result, Trial, fault_of, result_of
from kindling.grader.table import Cells, Table
from kindling.grader.ties import Ties, sort_keys, without_limit


def expected_of(solution: Code, ordered: bool, trial: Trial) -> Expected:
    """The result of the solution on one set of data."""
    with trial.scope() as scope:
        try:
            result = result_of(scope, solution, AUTHORS_CELL)
        except Exception as error:
            raise fault_of(error, solution, f"The solution{trial.on_which_data}") from None
    if result.table is None:
        raise LessonFault(solution, "The solution gives no answer. End it with its result.")
    value = result.answer if result.rows is None else result.rows
    return Expected(result.table, _ties(solution, result, result.table, trial), ordered, value)


def _ties(solution: Code, result: Result, table: Table, trial: Trial) -> Ties:
    plan = next((x["plans"]["analyzed"] for x in reversed(result.trace["queries"])), "")
    keys = sort_keys(plan, table)
    if keys is None or not table.rows:
        return Ties.none(table)
    widened = without_limit(solution["text"], plan)
    if widened is None:
        return Ties(keys)
    return Ties(keys, _spare_rows(solution | {"text": widened}, table, Ties(keys), trial))


def _spare_rows(widened: Code, table: Table, ties: Ties, trial: Trial) -> list[Cells]:
    """The rows that the solution's limit dropped, although they tie with the last that it kept."""
    with trial.scope() as scope:
        try:
            longer = result_of(scope, widened, AUTHORS_CELL).table
        except Exception:
            return []
    # Raising the limit must only have added rows at the end, or it was some other limit.
    if longer is None or [x.name for x in longer.columns] != [x.name for x in table.columns]:
        return []
    if not all(map(agree, map(ties.key, table.rows), map(ties.key, longer.rows))):
        return []
    missing, spare = unmatched(*(ties.at_the_cut(table.rows, x.rows) for x in (table, longer)))
    return [] if missing else spare

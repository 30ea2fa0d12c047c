"""Lines an answer's columns up with the solution's, or says why they do not fit."""

from collections.abc import Sequence

from kindling.grader.table import Column, Table
from kindling.grader.wording import counted, listed


class WrongColumns(Exception):
    """An answer has other columns than the solution. The message is for the learner."""


def aligned(answer: Table, wanted: Sequence[Column]) -> Table:
    """`answer` with its columns in the order of `wanted`."""
    if not answer.rows and not (answer.columns and wanted):
        # An empty list has no columns to be wrong about.
        return Table(tuple(wanted), [])
    if not wanted:
        return answer
    table = answer.select(_positions(answer.columns, wanted))
    for ours, theirs in zip(table.columns, wanted, strict=True):
        if ours.family and theirs.family and ours.family != theirs.family:
            subject = f"The column `{ours.name}`" if ours.name else "Your answer"
            raise WrongColumns(f"{subject} holds {ours.family}, and should hold {theirs.family}.")
    return table


def _positions(columns: Sequence[Column], wanted: Sequence[Column]) -> list[int]:
    """Match by name. Columns for which one side gives no name are then taken in order."""
    free = dict(enumerate(columns))
    found: dict[int, int] = {}
    for place, column in enumerate(wanted):
        name = (column.name or "").lower()
        same = [index for index, ours in free.items() if ours.name and ours.name.lower() == name]
        if same:
            # `Count` and `count` may both be there.
            found[place] = min(same, key=lambda index: free[index].name != column.name)
            del free[found[place]]
    for place, column in enumerate(wanted):
        fits = [index for index, ours in free.items() if not (column.label and ours.name)]
        if place not in found and fits:
            found[place] = fits[0]
            del free[fits[0]]
    missing = [column for place, column in enumerate(wanted) if place not in found]
    if not missing and not free:
        return [found[place] for place in range(len(wanted))]
    if not all(column.name for column in (*columns, *wanted)):
        raise WrongColumns(
            f"Your answer has {counted(len(columns), 'value')} in each row, "
            f"and should have {len(wanted)}."
        )
    raise WrongColumns(_complaint(_names(missing), _names(list(free.values()))))


def _names(columns: Sequence[Column]) -> list[str]:
    return [column.name or "" for column in columns]


def _complaint(missing: list[str], extra: list[str]) -> str:
    if missing and extra:
        return f"Your answer has {_the_columns(extra)} where it should have {listed(missing)}."
    if missing:
        return f"Your answer lacks {_the_columns(missing)}."
    return f"Your answer has {_the_columns(extra)}, which the exercise does not ask for."


def _the_columns(names: list[str]) -> str:
    return f"the column{'s' if len(names) > 1 else ''} {listed(names)}"

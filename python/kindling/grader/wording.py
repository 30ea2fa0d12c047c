"""Puts counts, names and values into the grader's sentences and tables."""

from collections.abc import Iterable, Sequence

from kindling.grader.model import Evidence
from kindling.grader.table import Cells, Table

_EVIDENCE_ROWS = 5
_CELL_WIDTH = 80


def counted(number: int, noun: str) -> str:
    """`1 row`, `2,000 rows`, `no rows`."""
    return f"1 {noun}" if number == 1 else f"{f'{number:,}' if number else 'no'} {noun}s"


def listed(names: Iterable[str]) -> str:
    """Names in backticks, with commas and a last `and`."""
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def shown(value: object) -> str:
    """A value of a table, much as `show` prints it."""
    match value:
        case None:
            text = "NULL"
        case tuple():
            text = f"[{', '.join(map(shown, value))}]"
        case _:
            text = str(value)
    return text if len(text) <= _CELL_WIDTH else text[: _CELL_WIDTH - 3] + "..."


def evidence(caption: str, table: Table, rows: Sequence[Cells]) -> Evidence:
    """The first few of `rows`, under the headings of `table`."""
    if len(rows) > _EVIDENCE_ROWS:
        caption += f" (the first {_EVIDENCE_ROWS} of {len(rows):,})"
    return {
        "caption": caption,
        "columns": [column.name or "value" for column in table.columns],
        "rows": [[shown(value) for value in row] for row in rows[:_EVIDENCE_ROWS]],
    }

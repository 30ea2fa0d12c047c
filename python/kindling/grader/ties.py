"""Finds what a solution leaves open, so that an answer may settle it either way.

Rows that tie on the sort key may come in any order. Where a limit cuts through such rows, any of
them may be the ones kept. Both are read from the solution's analyzed plan.
"""

import re
from dataclasses import dataclass, field

from kindling.grader.table import Cells, Table

_KEEPS_ORDER = ("Project", "Filter", "SubqueryAlias", "View", "GlobalLimit", "LocalLimit")
_LIMIT = r"(?i)(\b(?:limit|take|head)[\s(]+)({})\b"
_WIDE_LIMIT = 100_000


@dataclass(frozen=True)
class Ties:
    """`keys` are the columns that decide the order. `spare` rows tie with the last one kept."""

    keys: tuple[int, ...]
    spare: list[Cells] = field(default_factory=list)

    @staticmethod
    def none(table: Table) -> "Ties":
        """Every column has a say in the order."""
        return Ties(tuple(range(len(table.columns))))

    def key(self, row: Cells) -> Cells:
        return tuple(row[index] for index in self.keys)

    def at_the_cut(self, kept: list[Cells], among: list[Cells]) -> list[Cells]:
        """The rows of `among` that tie with the last of `kept`."""
        return [row for row in among if self.key(row) == self.key(kept[-1])]


def sort_keys(plan: str, table: Table) -> tuple[int, ...] | None:
    """The columns of `table` that its last sort reads, if it has a sort and kept them all."""
    lines = _operators(plan)
    above = _above_the_sort(lines)
    if above is None:
        return None
    renamed = {new: old for old, new in re.findall(r"#(\d+)L? AS [^#]*#(\d+)", "\n".join(above))}
    positions = {}
    for position, column in enumerate(table.columns):
        source = _id_of(column.name or "", lines)
        while source in renamed:
            source = renamed.pop(source)
        positions[source] = position
    keys = re.findall(r"#(\d+)", lines[len(above)])
    return tuple(positions[key] for key in keys) if set(keys) <= positions.keys() else None


def without_limit(text: str, plan: str) -> str | None:
    """The solution's text with the limit on its sorted rows raised, if it is written out."""
    limit = re.search(r"GlobalLimit (\d+)", "\n".join(_above_the_sort(_operators(plan)) or ()))
    written = list(re.finditer(_LIMIT.format(limit[1]), text)) if limit else []
    if not written:
        return None
    start, end = written[-1].span(2)
    return f"{text[:start]}{_WIDE_LIMIT}{text[end:]}"


def _operators(plan: str) -> list[str]:
    """The plan's lines from the root down. The first line of the text is the schema."""
    return [line.lstrip(" +-:") for line in plan.splitlines()[1:]]


def _above_the_sort(lines: list[str]) -> list[str] | None:
    for depth, line in enumerate(lines):
        if line.startswith("Sort "):
            return lines[:depth]
        if not line.startswith(_KEEPS_ORDER):
            break
    return None


def _id_of(name: str, lines: list[str]) -> str | None:
    """The id of an output column: its highest mention, where a definition beats a use."""
    for line in lines:
        for before in (" AS ", r"(?<!\w)"):
            if found := re.search(rf"{before}{re.escape(name)}#(\d+)", line):
                return found[1]
    return None

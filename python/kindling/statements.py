"""Splits the SQL of a cell at its semicolons."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""--[^\n]*|/\*|[rR]'[^']*'|[rR]"[^"]*"|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|\w+|\S""",
    re.DOTALL,
)
_QUERY = re.compile(
    r"\(|(select|with|from|values|table|show|desc|describe|explain|set)\b", re.IGNORECASE
)


class Statement(NamedTuple):
    """One statement, from its first word on, and the line of that word, counted from 0."""

    text: str
    line: int

    def gives_rows(self) -> bool:
        """Whether it is a query, as far as its first word can tell."""
        return bool(_QUERY.match(self.text))

    def is_explain(self) -> bool:
        return bool(re.match(r"explain\b", self.text, re.IGNORECASE))


def split_statements(sql: str) -> Iterator[Statement]:
    """The statements that hold more than comments."""
    start: int | None = None
    for token, position in (*_tokens(sql), (";", len(sql))):
        if token != ";" and start is None:
            start = position
        elif token == ";" and start is not None:
            yield Statement(sql[start:position].rstrip(), sql.count("\n", 0, start))
            start = None


def _tokens(sql: str) -> Iterator[tuple[str, int]]:
    position = 0
    while found := _TOKEN.search(sql, position):
        position = found.end()
        if found[0] == "/*" and (end := _comment_end(sql, found.start())):
            position = end
        elif not found[0].startswith("--"):
            yield found[0], found.start()


def _comment_end(sql: str, start: int) -> int | None:
    """Spark's comments nest. One that never ends is left for the parser to report."""
    depth = 0
    for bracket in re.compile(r"/\*|\*/").finditer(sql, start):
        depth += 1 if bracket[0] == "/*" else -1
        if depth == 0:
            return bracket.end()
    return None

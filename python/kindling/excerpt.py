"""Finds the culprit in the learner's code, and draws its line with carets beneath."""

import ast
import linecache
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kindling.calls import Call
from pyspark.errors._base import SqlSpan


class Mark(NamedTuple):
    """A line of code, with the characters from `start` to `end` underlined."""

    file: str
    line: int
    text: str
    start: int = 0
    end: int = 0

    @staticmethod
    def of(file: str, line: int) -> "Mark":
        return Mark(file, line, linecache.getline(file, line).rstrip())

    def between(self, start: int, end: int) -> "Mark":
        return self._replace(start=start, end=end)

    def is_in_statement_at(self, file: str, line: int) -> bool:
        return file == self.file and any(mark.line == line for mark in _statement(self))

    def render(self) -> list[str]:
        if not self.text:
            return []
        lines = [f"  {self.line} | {self.text.expandtabs(4)}"]
        if self.end > self.start:
            indent = _width(self.text[: self.start])
            carets = max(1, _width(self.text[: self.end]) - indent)
            lines.append(f"  {' ' * len(str(self.line))} | {' ' * indent}{'^' * carets}")
        return lines


def mark_call(call: Call) -> Mark:
    """Mark what a call was evaluating, which Python records from 3.11, unless it is the line."""
    mark = Mark.of(call.file, call.line)
    if call.start is None or call.end is None or call.end[0] != call.line:
        return mark
    start, end = _characters(mark.text, call.start), _characters(mark.text, call.end[1])
    return mark if mark.text[start:end] == mark.text.strip() else mark.between(start, end)


def mark_sql(span: SqlSpan) -> Mark:
    """Mark a span in its own SQL text, as far as the end of its first line."""
    text = span["text"]
    start = min(_characters(text, span["start"]), len(text.rstrip()))
    end = _characters(text, span["end"])
    line_start = text.rfind("\n", 0, start) + 1
    line = text[line_start:].split("\n")[0].rstrip()
    start, end = start - line_start, min(end - line_start, len(line))
    return Mark("", text.count("\n", 0, line_start) + 1, line, start, max(end, start + 1))


def find_sql(near: Mark, span: SqlSpan) -> Mark | None:
    """Find a span of SQL in the statement at `near`, if it is written out there."""
    sql = mark_sql(span)
    wanted = sql.text.lstrip()
    blank_lines = len(span["text"]) - len(span["text"].lstrip("\n"))
    # A SQL cell's statement is sent with as many lines before it as it has in the cell.
    in_place = [Mark.of(near.file, sql.line)] if blank_lines + 1 == near.line else []
    for mark in (*in_place, *_statement(near)):
        if wanted and wanted in mark.text:
            shift = mark.text.index(wanted) - (len(sql.text) - len(wanted))
            return mark.between(sql.start + shift, sql.end + shift)
    return None


def find_name(near: Mark, names: Iterable[str]) -> Mark | None:
    """Find one of `names` in the statement at `near`: as a string, an attribute or a word."""
    marks = list(_statement(near))
    for spelling in (spelling for name in names for spelling in _spellings(name)):
        escaped = re.escape(spelling)
        for pattern in (rf"""(["']){escaped}\1""", rf"(?<=\.){escaped}\b", rf"\b{escaped}\b"):
            for mark in marks:
                if found := re.search(pattern, mark.text):
                    return mark.between(*found.span())
    return None


def _spellings(name: str) -> Iterator[str]:
    """How the learner may have written what Spark quotes, qualifies or makes absolute."""
    name = name.replace("`", "").removeprefix("file:")
    yield name
    for separator in re.finditer("/" if "/" in name else r"\.", name):
        if rest := name[separator.end() :]:
            yield rest


def _statement(near: Mark) -> Iterator[Mark]:
    """`near`, then the other lines of the simple statement that it is part of."""
    yield near
    try:
        tree = ast.parse("".join(linecache.getlines(near.file)))
    except (SyntaxError, ValueError, RecursionError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.stmt) and not hasattr(node, "body"):
            lines = range(node.lineno, (node.end_lineno or node.lineno) + 1)
            if near.line in lines:
                yield from (Mark.of(near.file, line) for line in lines if line != near.line)


def _characters(text: str, offset: int) -> int:
    """Turn an offset in UTF-8 bytes into one in characters."""
    return len(text.encode(errors="replace")[:offset].decode(errors="ignore"))


def _width(text: str) -> int:
    """The cells of a terminal that `text` fills."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text.expandtabs(4))

"""Splits a cell into sections of one language each. A pasted Databricks notebook has many."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_LANGUAGES = {
    "%sql": "sql",
    "%%sql": "sql",
    "%md": "markdown",
    "%md-sandbox": "markdown",
    "%%markdown": "markdown",
    "%fs": "fs",
    "%python": "python",
    "%py": "python",
}
_SHELLS = ("%sh", "%%sh", "%%bash", "%%shell")
_FOREIGN = ("%scala", "%r", "%R")


class Section(NamedTuple):
    """Text without its magic, starting at `line` of the cell.

    `language` is `python`, `sql`, `markdown`, `fs`, or else a magic that Kindling lacks.
    """

    language: str
    text: str
    line: int
    timed: bool = False


def split_sections(language: str, text: str) -> Iterator[Section]:
    """The sections of a cell whose own language is `python` or `sql`."""
    comment = "--" if language == "sql" else "#"
    lines = re.split(r"\r\n?|\n", text)
    ends = [n for n, x in enumerate(lines) if re.fullmatch(rf"{comment} COMMAND -{{5,}}\s*", x)]
    start = 0
    for end in (*ends, len(lines)):
        yield _section(language, _uncovered(lines[start:end], comment), start + 1, comment)
        start = end + 1


def _uncovered(lines: list[str], comment: str) -> list[str]:
    """Databricks exports a cell with a magic as comments."""
    prefix = re.compile(rf"{comment} MAGIC( |$)")
    first = next((x for x in lines if prefix.match(x) or _is_code(x, comment)), "")
    uncovered = [prefix.sub("", x, count=1) if prefix.match(x) else x for x in lines]
    opening = next((x.lstrip() for x in uncovered if _is_code(x, comment)), "")
    return uncovered if prefix.match(first) and opening.startswith(("%", "!")) else lines


def _section(language: str, lines: list[str], line: int, comment: str) -> Section:
    head = next((n for n, x in enumerate(lines) if _is_code(x, comment)), None)
    if head is None:
        return Section(language, "\n".join(lines), line)
    magic, *rest = lines[head].split(maxsplit=1)
    body = ["".join(rest), *lines[head + 1 :]]
    if magic == "%%time":
        return _section(language, body, line + head, comment)._replace(timed=True)
    if magic in _LANGUAGES:
        return Section(_LANGUAGES[magic], "\n".join(body), line + head)
    if magic in _SHELLS:
        commands = ("!" + x.lstrip() if _is_code(x, "#") else x for x in body)
        return Section("python", "\n".join(commands), line + head)
    # Colab hides an installer's output with this. Such lines give only a note here.
    if magic == "%%capture" and all(x[0] in "!%" for x in body if _is_code(x, "#")):
        return Section("python", "\n".join(body), line + head)
    if magic.startswith("%%") or magic in _FOREIGN:
        return Section(magic, "\n".join(lines[head:]), line + head)
    if language == "sql" and magic.startswith("%"):
        return Section("python", "\n".join(lines[head:]), line + head)
    return Section(language, "\n".join(lines), line)


def _is_code(line: str, comment: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(comment)

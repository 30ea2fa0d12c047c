"""Finds the lines of Python that are not Python: `!command` and `%magic`."""

import re
from typing import NamedTuple

from pyspark._missing import unsupported
from pyspark.errors import UnsupportedOperationException

_TOKEN = re.compile(
    r"""\#[^\n]*|\\\n|[][(){}\n]
    |'''(?:\\.|[^\\])*?(?:'''|\Z)|\"\"\"(?:\\.|[^\\])*?(?:\"\"\"|\Z)
    |'(?:\\.|[^\\'\n])*'|"(?:\\.|[^\\"\n])*"
    """,
    re.DOTALL | re.VERBOSE,
)
_TIME = re.compile(r"([ \t]*)%time[ \t]+(?=[^\s#])")
_MAGIC = re.compile(r"([ \t]*)([!%](?:\\\n|[^\n])*)\n")

_FILES = "For files, use `dbutils.fs` or Python's `os` and `shutil`."
_DOWNLOAD = "Add the file in the file panel, which can fetch it from a URL."
_FIRST = "It works only as the first line of a cell."
_ADVICE = {
    ("%scala", "%r", "%R", "%%R", "%%scala"): "Write the cell in Python or SQL.",
    ("%sql", "%%sql", "%md", "%fs", "%python", "%%time"): _FIRST,
    ("%run",): "Paste that code into a cell, or add it as a `.py` file and import it.",
    ("%timeit", "%%timeit", "%time"): "Use `%time` before a statement, or `%%time` atop a cell.",
    ("%env",): "Use `os.environ`.",
    ("%cd", "%ls", "%pwd", "%%writefile"): _FILES,
    ("!wget", "!curl", "!gdown"): _DOWNLOAD,
    ("!unzip", "!tar", "!gunzip"): "Use Python's `shutil.unpack_archive` or `gzip`.",
    ("!pip", "!pip3", "%pip", "%conda"): (
        "Packages cannot be installed here: a site has those that it was built with. "
        "Remove the line."
    ),
}


class MagicLine(NamedTuple):
    """A command, and its line, counted from 0."""

    command: str
    line: int


class PlainPython(NamedTuple):
    """Python with as many lines as before: a command is now `pass`, and `%time` is gone.

    `timed` has the first and the last line of each statement that was under `%time`.
    """

    text: str
    commands: list[MagicLine]
    timed: dict[int, int]


def take_out_magics(text: str) -> PlainPython:
    """Only the start of a statement can be a magic: not a line inside a string or brackets."""
    text += "\n"
    commands: list[MagicLine] = []
    pieces, timed = [], {}
    position = line = 0
    while position < len(text):
        time = _TIME.match(text, position)
        if not time and (magic := _MAGIC.match(text, position)):
            commands += (MagicLine(step, line) for step in _steps(magic[2]))
            piece, position = magic[1] + "pass" + "\n" * magic[0].count("\n"), magic.end()
        else:
            indent, start = (time[1], time.end()) if time else ("", position)
            position = _end_of_statement(text, start)
            piece = indent + text[start:position]
        if time:
            timed[line] = line + piece.count("\n") - 1
        pieces.append(piece)
        line += piece.count("\n")
    return PlainPython("".join(pieces)[:-1], commands, timed)


def is_in_effect(command: str) -> bool:
    """Whether a magic asks only for what a cell does anyway: to draw figures inline."""
    return bool(re.fullmatch(r"%matplotlib(\s+inline)?|%config\s+InlineBackend\..*", command))


def refusal(command: str) -> UnsupportedOperationException:
    """The error for a shell command or a magic that Kindling lacks, with what to do instead."""
    name = re.sub(r"^!\s*(sudo\s+)?", "!", command).split()[0]
    is_shell = name.startswith("!")
    usual = f"There is no shell here. {_FILES}" if is_shell else "Remove it, or use plain Python."
    advice = next((text for names, text in _ADVICE.items() if name in names), usual)
    if advice == _FIRST:
        return unsupported(f"`{name}` in the middle of a cell", advice)
    return unsupported(f"the {'shell command' if is_shell else 'magic'} `{name}`", advice)


def _steps(command: str) -> list[str]:
    """The commands that a shell would run one after another."""
    command = re.sub(r"\s#.*", "", command.replace("\\\n", " ")).strip()
    if not command.startswith("!"):
        return [command]
    return ["!" + step.strip() for step in re.split(r"&&|;", command[1:].rstrip(";"))]


def _end_of_statement(text: str, start: int) -> int:
    depth = 0
    for token in _TOKEN.finditer(text, start):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] == "\n" and depth <= 0:
            return token.end()
    return len(text)

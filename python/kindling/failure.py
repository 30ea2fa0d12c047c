"""Describes an uncaught exception: what went wrong, the learner's line, and how it was reached."""

import itertools
import os
import traceback
from typing import TypedDict

from kindling.call_site import SourceLine, is_library, is_ours
from kindling.excerpt import Mark, find_name, find_sql, mark_columns, mark_sql
from pyspark.errors._base import Diagnosed

# The message parameters that hold what the learner wrote wrongly.
_CULPRITS = (
    "objectName",
    "fieldName",
    "columnName",
    "colName",
    "relationName",
    "routineName",
    "attr_name",
    "name",
    "path",
    "outputPath",
    "feature",
)
_MAX_FRAMES = 20


class Failure(TypedDict):
    """The protocol's `Failure`."""

    kind: str
    exception: str
    condition: str | None
    message: str
    line: SourceLine | None
    columns: tuple[int, int] | None
    report: str


def describe_failure(error: BaseException) -> Failure:
    """Describe `error` with the learner's frames, and none of ours."""
    mark = _mark(error)
    kind, condition, message = "user", None, _message(error)
    if isinstance(error, Diagnosed):
        kind, condition, message = error._kind, error._condition, error._message
    elif isinstance(error, KeyboardInterrupt):
        kind, message = "cancelled", "Stopped."
    return {
        "kind": kind,
        "exception": type(error).__name__,
        "condition": condition,
        "message": message,
        "line": {"file": mark.file, "line": mark.line} if mark else None,
        "columns": (mark.start, mark.end) if mark and mark.end > mark.start else None,
        "report": "\n\nThat led to:\n\n".join(map(_report, _chain(error))),
    }


def _chain(error: BaseException) -> list[BaseException]:
    """The exceptions that led to `error`, earliest first, and then itself."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and not any(link is seen for seen in chain):
        chain.insert(0, link)
        link = link.__cause__ if link.__suppress_context__ else link.__context__
    return chain


def _report(error: BaseException) -> str:
    lines = [_headline(error)]
    mark = _mark(error)
    if mark:
        lines += mark.render()
    sql = error._origin["sql"] if isinstance(error, Diagnosed) else None
    if sql and not (mark and find_sql(mark, sql)):
        lines += ["  in the SQL:", *mark_sql(sql).render()]
    return "\n".join(lines + _trail(error, mark))


def _headline(error: BaseException) -> str:
    if isinstance(error, (Diagnosed, SyntaxError)):
        return f"{type(error).__name__}: {_message(error)}"
    # From Python 3.12, this adds "Did you mean" to a misspelled name.
    return "".join(traceback.TracebackException.from_exception(error).format_exception_only())[:-1]


def _message(error: BaseException) -> str:
    try:
        return str(error.msg if isinstance(error, SyntaxError) else error)
    except Exception:
        return "(its message could not be made)"


def _frames(error: BaseException) -> list[traceback.FrameSummary]:
    """The frames that are not ours, innermost first."""
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in reversed(frames) if not is_ours(frame.filename)]


def _trail(error: BaseException, mark: Mark | None) -> list[str]:
    """Name the marked line's file, and the calls around it."""
    frames = _frames(error)
    if mark and not any(mark.is_in_statement_at(x.filename, x.lineno or 0) for x in frames):
        lines = [f"  written at {_short(mark.file)}:{mark.line}"]
    elif mark and len(frames) == 1:
        return [f"  at {_short(mark.file)}:{mark.line}"]
    else:
        lines = []
    for text, run in itertools.groupby(map(_describe_frame, frames)):
        count = len(list(run))
        lines.append(f"{text}  ({count} times)" if count > 1 else text)
    if len(lines) > _MAX_FRAMES:
        half = _MAX_FRAMES // 2
        lines[half:-half] = [f"  ... {len(lines) - _MAX_FRAMES} more calls"]
    return lines


def _describe_frame(frame: traceback.FrameSummary) -> str:
    function = "" if frame.name == "<module>" else f" in {frame.name}"
    code = f": {frame.line}" if frame.line else ""
    return f"  at {_short(frame.filename)}:{frame.lineno}{function}{code}"


def _short(file: str) -> str:
    try:
        return file.removeprefix(os.path.join(os.getcwd(), ""))
    except FileNotFoundError:
        return file


def _mark(error: BaseException) -> Mark | None:
    """The learner's line that is most to blame, and the columns where they are known."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        start = (error.offset or 1) - 1
        end = (error.end_offset or 1) - 1 if error.end_lineno == error.lineno else start
        return Mark.of(error.filename, error.lineno).between(start, max(end, start + 1))
    frame = next((x for x in _frames(error) if not is_library(x.filename)), None)
    running = mark_columns(frame) if frame else None
    if not isinstance(error, Diagnosed):
        return running
    origin, sql = error._origin["line"], error._origin["sql"]
    written = running
    if origin and not is_library(origin["file"]):
        written = Mark.of(origin["file"], origin["line"])
    if written is None:
        return None
    parameters = error._parameters or {}
    names = (parameters[key] for key in _CULPRITS if key in parameters)
    found = find_sql(written, sql) if sql else find_name(written, names)
    same_line = running and (running.file, running.line) == (written.file, written.line)
    return found or (running if same_line else written)

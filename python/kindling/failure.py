"""Describes an uncaught exception: what went wrong, the learner's line, and what to do."""

import itertools
import linecache
import os
import traceback
from typing import TypedDict

from kindling.call_site import SourceLine, is_library
from kindling.calls import Call, driver_calls, learners, worker_calls
from kindling.excerpt import Mark, find_name, find_sql, mark_call, mark_sql
from kindling.teaching import Standing, explain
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
    circumstance: str | None
    suggestion: str | None
    standing: Standing | None
    topics: list[str]
    report: str


def describe_failure(error: BaseException) -> Failure:
    """Describe `error` with the learner's frames, and none of ours."""
    mark = _mark(error)
    kind, condition, message = "user", None, _message(error)
    if isinstance(error, Diagnosed):
        kind, condition, message = error._kind, error._condition, error._message
    elif isinstance(error, KeyboardInterrupt):
        kind, message = "cancelled", "Stopped."
    explanation = explain(error, mark)
    *earlier, _ = _chain(error)
    reports = [*map(_report, earlier), _report(error, explanation.sentence)]
    return {
        "kind": kind,
        "exception": type(error).__name__,
        "condition": condition,
        "message": explanation.sentence or message,
        "line": {"file": mark.file, "line": mark.line} if mark else None,
        "columns": (mark.start, mark.end) if mark and mark.end > mark.start else None,
        "circumstance": _circumstance(error),
        "suggestion": explanation.suggestion,
        "standing": explanation.standing,
        "topics": explanation.topics,
        "report": "\n\nThat led to:\n\n".join(reports),
    }


def report_failure(error: BaseException) -> str:
    """All that there is to say about `error`, for a terminal."""
    failure = describe_failure(error)
    lines = [failure["report"], failure["circumstance"]]
    if failure["suggestion"]:
        lines.append(f"Suggestion: {failure['suggestion']}")
    if standing := failure["standing"]:
        lines.append(f"{standing['label']}. {standing['detail'] or ''}".rstrip())
    return "\n".join(filter(None, lines))


def _chain(error: BaseException) -> list[BaseException]:
    """The exceptions that led to `error`, earliest first, and then itself."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and not any(link is seen for seen in chain):
        chain.insert(0, link)
        link = link.__cause__ if link.__suppress_context__ else link.__context__
    # What only our own code saw, and turned into another error, is of no use to the learner.
    return [x for x in chain if x is error or x.__traceback__ is None or driver_calls(x)]


def _report(error: BaseException, sentence: str | None = None) -> str:
    lines = [_headline(error, sentence)]
    mark = _mark(error)
    if mark:
        lines += mark.render()
    sql = error._origin["sql"] if isinstance(error, Diagnosed) else None
    if sql and not worker_calls(error) and not (mark and find_sql(mark, sql)):
        lines += ["  in the SQL:", *mark_sql(sql).render()]
    return "\n".join(lines + _trail(error, mark))


def _headline(error: BaseException, sentence: str | None) -> str:
    if isinstance(error, (Diagnosed, SyntaxError)):
        text = _message(error)
        if sentence and isinstance(error, Diagnosed):
            text = text.removesuffix(error._message) + sentence
        return f"{type(error).__name__}: {text}"
    # From Python 3.12, this adds "Did you mean" to a misspelled name.
    return "".join(traceback.TracebackException.from_exception(error).format_exception_only())[:-1]


def _message(error: BaseException) -> str:
    try:
        return str(error.msg if isinstance(error, SyntaxError) else error)
    except Exception:
        return "(its message could not be made)"


def _circumstance(error: BaseException) -> str | None:
    """Where a function that failed in a task was run from."""
    if not isinstance(error, Diagnosed) or error._worker is None:
        return None
    action = learners(driver_calls(error))
    cause = f"the action on line {action.line}" if action else "an action"
    return f"It failed on a worker, in partition {error._worker['partition']}, when {cause} ran it."


def _trail(error: BaseException, mark: Mark | None) -> list[str]:
    """Name the marked line's file, and the calls around it."""
    calls = worker_calls(error) + driver_calls(error)
    if mark and not any(mark.is_in_statement_at(call.file, call.line) for call in calls):
        lines = [f"  written at {_short(mark.file)}:{mark.line}"]
    elif mark and len(calls) == 1:
        return [f"  at {_short(mark.file)}:{mark.line}"]
    else:
        lines = []
    for text, run in itertools.groupby(map(_describe_call, calls)):
        count = len(list(run))
        lines.append(f"{text}  ({count} times)" if count > 1 else text)
    if len(lines) > _MAX_FRAMES:
        half = _MAX_FRAMES // 2
        lines[half:-half] = [f"  ... {len(lines) - _MAX_FRAMES} more calls"]
    return lines


def _describe_call(call: Call) -> str:
    function = "" if call.name == "<module>" else f" in {call.name}"
    code = linecache.getline(call.file, call.line).strip()
    return f"  at {_short(call.file)}:{call.line}{function}{code and f': {code}'}"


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
    if in_function := learners(worker_calls(error)):
        return mark_call(in_function)
    call = learners(driver_calls(error))
    running = mark_call(call) if call else None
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

"""Tells the driver how a function failed, and on what."""

import reprlib
import traceback
from contextlib import suppress
from typing import NamedTuple

from kindling.call_site import is_ours
from pyspark.errors._base import Diagnosed, WorkerFailure, WorkerFrame

# Of a runaway recursion, only this many of the first frames and of the last are sent.
_FRAMES_AT_EACH_END = 50

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 160
_brief.maxlist = _brief.maxtuple = _brief.maxdict = 12


class _Blame(NamedTuple):
    culprit: str | None
    function: str | None


def blame(error: BaseException, culprit: str | None, function: str | None = None) -> None:
    """Note what `function` had been given when it raised `error`. The first note stands."""
    vars(error).setdefault("_kindling_blame", _Blame(culprit, function))


def brief(value: object) -> str:
    """A value as it is shown in an error, cut short if it is long."""
    return _brief.repr(value)


def describe(error: BaseException, partition: int) -> WorkerFailure:
    """The protocol's `WorkerFailure`."""
    culprit, function = vars(error).get("_kindling_blame", _Blame(None, None))
    message = "(its message could not be made)"
    with suppress(Exception):
        message = str(error)
    frames = [
        _frame(x) for x in traceback.extract_tb(error.__traceback__) if not is_ours(x.filename)
    ]
    del frames[_FRAMES_AT_EACH_END:-_FRAMES_AT_EACH_END]
    return {
        "exception": type(error).__name__,
        "message": message,
        "condition": error._condition if isinstance(error, Diagnosed) else None,
        "parameters": _parameters(error),
        "frames": frames,
        "partition": partition,
        "culprit": culprit,
        "function": function,
    }


def _parameters(error: BaseException) -> dict[str, str] | None:
    given = error._parameters if isinstance(error, Diagnosed) else None
    return {str(name): str(x) for name, x in given.items()} if isinstance(given, dict) else None


def _frame(frame: traceback.FrameSummary) -> WorkerFrame:
    # Python knows the columns from 3.11 on.
    start, end = getattr(frame, "colno", None), getattr(frame, "end_colno", None)
    is_one_line = getattr(frame, "end_lineno", None) == frame.lineno
    return {
        "file": frame.filename,
        "line": frame.lineno or 1,
        "name": frame.name,
        "columns": (start, end) if is_one_line and start is not None and end is not None else None,
    }

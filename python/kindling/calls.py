"""The calls that an exception passed through, on the driver and on a worker, without ours."""

import os
import traceback
from collections import ChainMap
from collections.abc import Mapping
from typing import NamedTuple

import pyspark
from kindling.call_site import is_library, is_ours
from pyspark.errors._base import Diagnosed

_API = os.path.join(os.path.dirname(pyspark.__file__), "")


class Call(NamedTuple):
    """A frame. Its expression has a first column and an end, as line and column, from 3.11."""

    file: str
    line: int
    name: str
    start: int | None
    end: tuple[int, int] | None


def driver_calls(error: BaseException) -> list[Call]:
    """Innermost first."""
    calls: list[Call] = []
    within_api = False
    for frame in traceback.extract_tb(error.__traceback__):
        file = frame.filename
        # A library that our `pyspark` called is as much in the way as `pyspark` itself.
        within_api = file.startswith(_API) or (within_api and (is_ours(file) or is_library(file)))
        if not (within_api or is_ours(file)):
            calls.append(_call(frame))
    return calls[::-1]


def worker_calls(error: BaseException) -> list[Call]:
    """Innermost first. There are none unless a function of the learner's failed in a task."""
    worker = error._worker if isinstance(error, Diagnosed) else None
    calls = []
    for frame in reversed(worker["frames"] if worker else ()):
        line, columns = frame["line"], frame["columns"]
        start, end = (columns[0], (line, columns[1])) if columns else (None, None)
        calls.append(Call(frame["file"], line, frame["name"], start, end))
    return calls


def learners(calls: list[Call]) -> Call | None:
    """The innermost that is not in a library."""
    return next((call for call in calls if not is_library(call.file)), None)


def variables(error: BaseException, with_locals: bool) -> Mapping[str, object]:
    """What the learner's innermost call on the driver could see."""
    for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
        file = frame.f_code.co_filename
        if not (is_ours(file) or is_library(file)):
            return ChainMap(dict(frame.f_locals) if with_locals else {}, frame.f_globals)
    return {}


def callee(error: BaseException) -> str | None:
    """The function of ours that the innermost call was waiting for."""
    name = None
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not is_ours(frame.filename):
            break
        name = frame.name
    return name


def _call(frame: traceback.FrameSummary) -> Call:
    line, column = getattr(frame, "end_lineno", None), getattr(frame, "end_colno", None)
    end = None if line is None or column is None else (line, column)
    return Call(frame.filename, frame.lineno or 0, frame.name, getattr(frame, "colno", None), end)

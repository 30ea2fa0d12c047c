"""Tells the learner's code from ours, so that plans and errors can point at their lines."""

import os
import sys
import typing
from types import FrameType

_ROOT = os.path.dirname(os.path.dirname(__file__))
_OURS = (
    *(os.path.join(_ROOT, package, "") for package in ("kindling", "pyspark", "cloudpickle")),
    os.path.join(_ROOT, "_kindling_launch.py"),
)
_LIBRARY = os.path.join(os.path.dirname(typing.__file__), "")


class SourceLine(typing.TypedDict):
    """A line of a file or cell, counted from 1."""

    file: str
    line: int


def learner_line() -> SourceLine | None:
    """The learner's line that is running now."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        file = frame.f_code.co_filename
        if not is_ours(file):
            return {"file": file, "line": frame.f_lineno or 1}
        frame = frame.f_back
    return None


def is_ours(file: str) -> bool:
    """Whether a file is Kindling's, or part of Python's means of starting a module."""
    return file.startswith(_OURS) or file.startswith(("<frozen ", _LIBRARY + "runpy.py"))


def is_library(file: str) -> bool:
    """Whether a file is of the standard library or an installed package."""
    return file.startswith(_LIBRARY) or "site-packages" in file or "dist-packages" in file

"""Broadcast variables: a value is pickled to a file, and each worker loads it once."""

import os
import pickle
import tempfile
from functools import cached_property
from typing import Any, Generic, TypeVar

from pyspark import _pickling
from pyspark.errors import Py4JJavaError, PySparkRuntimeError

__all__ = ["Broadcast"]

T = TypeVar("T")

# The workers' copies, by their paths.
_copies: dict[str, "Broadcast[Any]"] = {}


class Broadcast(Generic[T]):
    """A value that tasks read, and that is not sent again with each function."""

    def __init__(self, path: str, is_copy: bool = False) -> None:
        self._path = path
        self._is_copy = is_copy

    @cached_property
    def value(self) -> T:
        """The value, as it was when it was broadcast."""
        with open(self._path, "rb") as file:
            value: T = pickle.load(file)
        return value

    def unpersist(self, blocking: bool = False) -> None:
        """Let the workers drop their copies. It can still be used."""
        self._check_on_driver("unpersisted")
        _copies.pop(self._path, None)

    def destroy(self, blocking: bool = False) -> None:
        """Remove the value for good."""
        self._check_on_driver("destroyed")
        _copies.pop(self._path, None)
        os.remove(self._path)

    def __reduce__(self) -> tuple[Any, ...]:
        return _copy, (self._path,)

    def _check_on_driver(self, operation: str) -> None:
        if self._is_copy:
            raise PySparkRuntimeError(
                f"A broadcast variable can only be {operation} in the driver.",
                "INVALID_BROADCAST_OPERATION",
                {"operation": operation},
            )
        _check_exists(self._path)


def new_broadcast(value: T, folder: str) -> Broadcast[T]:
    """Broadcast a value, by way of a file in `folder`."""
    pickled = _pickling.dumps_or_explain(value, "broadcast")
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        file.write(pickled)
    return Broadcast(file.name)


def _copy(path: str) -> Broadcast[Any]:
    _check_exists(path)
    if path not in _copies:
        for destroyed in [known for known in _copies if not os.path.exists(known)]:
            del _copies[destroyed]
        _copies[path] = Broadcast(path, is_copy=True)
    return _copies[path]


def _check_exists(path: str) -> None:
    if not os.path.exists(path):
        raise Py4JJavaError("A broadcast variable was used after it was destroyed.")

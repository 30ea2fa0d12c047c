"""Copies functions and values between the driver and the workers, with `cloudpickle`."""

import copyreg
import importlib
import io
import marshal
import os
import pickle
import sys
import time
from binascii import b2a_base64
from contextlib import suppress
from functools import cache
from types import CodeType
from typing import Any, NamedTuple

from pyspark._missing import unsupported
from pyspark._worker import running


class _Surroundings(NamedTuple):
    """What a function may rely on, and may have changed since its worker started."""

    path: list[str]
    directory: str
    time_zone: str | None

    @staticmethod
    def present() -> "_Surroundings":
        directory = os.sep
        with suppress(OSError):
            directory = os.getcwd()
        return _Surroundings(list(sys.path), directory, os.environ.get("TZ"))

    def adopt(self) -> None:
        present = _Surroundings.present()
        sys.path[:] = self.path
        importlib.invalidate_caches()
        if self.directory != present.directory:
            with suppress(OSError):
                os.chdir(self.directory)
        if self.time_zone != present.time_zone and hasattr(time, "tzset"):
            os.environ.pop("TZ", None)
            os.environ.update({} if self.time_zone is None else {"TZ": self.time_zone})
            time.tzset()


def dumps(value: object) -> bytes:
    """Pickle a value. What the learner's own script defines is copied, not named."""
    file = io.BytesIO()
    _pickler(len(copyreg.dispatch_table))(file, pickle.HIGHEST_PROTOCOL).dump(value)
    return file.getvalue()


def dumps_or_explain(value: object, what: str) -> bytes:
    """As `dumps`, but whatever goes wrong is a `PicklingError`, as it is in PySpark."""
    try:
        return dumps(value)
    except pickle.PickleError:
        raise
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        raise pickle.PicklingError(f"Could not serialize {what}: {reason}") from error


def as_text(pickled: bytes) -> str:
    """The protocol's `Pickle`."""
    return b2a_base64(pickled, newline=False).decode()


def dump_function(function: object) -> str:
    """The protocol's `Pickle` of something that a worker is to call, with all that it refers to."""
    return as_text(pickle_function(function))


def pickle_function(function: object) -> bytes:
    """The bytes of that."""
    from pyspark.context import SparkContext

    pickled, context = dumps_or_explain(function, "object"), SparkContext._active_spark_context
    return pickle.dumps((_Surroundings.present(), context and context._for_tasks(), pickled))


def load_function(pickled: memoryview) -> Any:
    """A worker's own copy of what `dump_function` was given."""
    surroundings, application, function = pickle.loads(pickled)
    # In the browser they are the driver's own.
    if sys.platform != "emscripten":
        surroundings.adopt()
    if application and running.task:
        running.task.application = application
        os.environ.update(application.environment)
    return pickle.loads(function)


@cache
def _pickler(registered: int) -> type[pickle.Pickler]:
    """Its table is one dictionary, for speed, and so is made again when `copyreg` has grown."""
    try:
        base = importlib.import_module("cloudpickle").CloudPickler
    except ImportError:
        advice = "Build it with `./dev build`, or run `pip install cloudpickle`."
        raise unsupported("Python functions in a build without `cloudpickle`", advice) from None
    # `cloudpickle` would forget which file a function is from, and a traceback needs that.
    whole_code = {CodeType: lambda code: (marshal.loads, (marshal.dumps(code),))}
    return type("Pickler", (base,), {"dispatch_table": {**base.dispatch_table, **whole_code}})

"""Sends actions to the engine, and turns its replies into values, notes and exceptions.

The shapes are those of `crates/protocol`.
"""

import json
import sys
from collections import deque
from typing import Any

from kindling import transport
from kindling.call_site import SourceLine, learner_line
from pyspark import accumulators, errors
from pyspark._worker import running
from pyspark.errors._base import WorkerFailure

Action = str | dict[str, Any]

_collected: deque[int] = deque()
_notes_shown: set[str] = set()
has_had_session = False

to_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode


def request(action: Action, at: SourceLine | None = None) -> Any:
    """Carry out an action, and return what its answer holds. `at` is its line, if not this one."""
    if running.task is not None:
        raise only_on_driver()
    head = f'{{"action":{encode(action)},"at":{to_json(at or learner_line())}'
    reply = json.loads(transport.exchange(f'{head},"release":{_take_collected()}}}'))
    for remark in reply.get("notes", ()):
        note(remark["text"])
    accumulators.apply_updates(reply.get("updates", ()))
    if reply["answer"] == "done":
        return None
    ((kind, content),) = reply["answer"].items()
    if kind == "error":
        raise _exception(content)
    return content


def only_on_driver() -> errors.PySparkRuntimeError:
    """The error for a function on the workers that uses the session or the context."""
    return errors.PySparkRuntimeError(
        "A function that runs on the workers cannot use `spark`, a DataFrame or the SparkContext: "
        "they exist only on the driver. "
        "Join the data, or collect it first and broadcast it (SPARK-5063).",
        "CONTEXT_ONLY_VALID_ON_DRIVER",
        {},
    )


class Encodable:
    """A part of a request that writes its own JSON."""

    __slots__ = ()

    def json(self) -> str:
        raise NotImplementedError


class Frame(Encodable):
    """A handle on one of the engine's DataFrames or RDDs, released when Python collects it."""

    __slots__ = ("id",)

    def __init__(self, id: int) -> None:
        self.id = id

    def json(self) -> str:
        return str(self.id)

    def __del__(self, collected: deque[int] = _collected) -> None:
        # The collector may run in the middle of a request, so the id waits for the next one.
        collected.append(self.id)

    def __reduce__(self) -> str:
        raise TypeError(
            "A DataFrame cannot be pickled or deeply copied. Collect its rows, or write a file."
        )


def note(text: str) -> None:
    """Tell the learner something that Spark would not, unless it has been said already."""
    if text not in _notes_shown:
        _notes_shown.add(text)
        print(f"Note: {text}", file=sys.stderr)


def forget_notes() -> None:
    """Let each note be shown once more."""
    _notes_shown.clear()


def encode(value: object) -> str:
    """Write JSON, in which each `Encodable` writes its own."""
    if isinstance(value, Encodable):
        return value.json()
    if isinstance(value, dict):
        return "{" + ",".join(f"{to_json(k)}:{encode(v)}" for k, v in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ",".join(map(encode, value)) + "]"
    return to_json(value)


def encode_error(error: errors.PySparkException) -> dict[str, Any]:
    """The protocol's `Error`, for the engine to raise later and blame on the present line."""
    return {
        "kind": error._kind,
        "exception": type(error).__name__,
        "condition": error._condition,
        "sql_state": error._sql_state,
        "message": error._message,
        "parameters": error._parameters or {},
        "origin": {"line": learner_line(), "sql": None},
    }


def _take_collected() -> list[int]:
    taken = []
    try:
        while True:
            taken.append(_collected.popleft())
    except IndexError:
        return taken


def _exception(details: dict[str, Any]) -> BaseException:
    if details["kind"] == "cancelled":
        return KeyboardInterrupt()
    name = details["exception"]
    if name == "SparkException" and details["kind"] == "user":
        # PySpark has no class for the JVM's SparkException, and lets Py4J's through.
        name = "Py4JJavaError"
    if failure := details.get("worker"):
        name, changes = _reported_as(failure, name)
        details |= changes
    condition = details["condition"]
    parameters = details["parameters"] if condition else None
    error: errors.PySparkException = getattr(errors, name)(
        details["message"], condition, parameters
    )
    error._kind = details["kind"]
    error._sql_state = details["sql_state"]
    error._origin = details["origin"]
    error._failed_in_spark3 = details.get("failed_in_spark3", False)
    error._in_rdd_job = bool(details.get("worker")) and details["exception"] == "Py4JJavaError"
    error._worker = details.get("worker")
    return error


def _reported_as(failure: WorkerFailure, name: str) -> tuple[str, dict[str, Any]]:
    """The class that Spark raises for a failure on a worker, and the details that go with it."""
    if _is_from_jvm(failure):
        changes = {"condition": None, "sql_state": None, "message": failure["message"]}
        return "Py4JJavaError", changes
    # Only a program that has made a SparkSession gets PySpark's class for a failed job of an RDD.
    if name != "PythonException" and not (name == "Py4JJavaError" and has_had_session):
        return name, {}
    if _is_ragged_row(failure):
        return failure["exception"], {
            "condition": failure["condition"],
            "parameters": failure.get("parameters"),
            "sql_state": "2201E",
            "message": failure["message"].partition("] ")[2],
        }
    return "PythonException", _as_python_exception(failure)


def _is_from_jvm(failure: WorkerFailure) -> bool:
    """Spark finds a destroyed broadcast variable in the JVM, before any function runs."""
    return failure["exception"] == "Py4JJavaError" and not failure["frames"]


def _is_ragged_row(failure: WorkerFailure) -> bool:
    """Spark finds an RDD's row of the wrong length in the JVM, so no Python is blamed."""
    is_ours = failure["function"] == "createDataFrame" and not failure["frames"]
    return is_ours and failure["condition"] == "STRUCT_ARRAY_LENGTH_MISMATCH"


def _as_python_exception(failure: WorkerFailure) -> dict[str, Any]:
    calls = [f'  File "{x["file"]}", line {x["line"]}, in {x["name"]}' for x in failure["frames"]]
    ending = f"{failure['exception']}: {failure['message']}"
    parameters = {
        "msg": "An exception was thrown from the Python worker",
        "traceback": "\n".join(["Traceback (most recent call last):", *calls, ending, ""]),
    }
    return {"condition": "PYTHON_EXCEPTION", "sql_state": "38000", "parameters": parameters}

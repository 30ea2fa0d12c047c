"""Runs code in a scope of its own, and finds its answer."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kindling.failure import describe_failure
from kindling.grader.model import Code, Environment, LessonFault
from kindling.grader.plan import Trace
from kindling.grader.table import Table
from kindling.scopes import Scope
from kindling.tracing import take_trace, tracing
from pyspark import _engine
from pyspark.core import is_rdd
from pyspark.sql import DataFrame

# The file names of an author's code and of a set-up, in tracebacks.
AUTHORS_CELL = "lesson"
_SETUP_CELL = "set-up"


@dataclass(frozen=True)
class Trial:
    """A lesson's environment with one set of data."""

    environment: Environment
    course_files: Path
    seed: int
    unseen: bool = False

    @contextmanager
    def scope(self) -> Iterator[Scope]:
        """Enter a fresh scope, which prints nothing and leaves nothing behind."""
        with (
            tempfile.TemporaryDirectory(prefix="check-", ignore_cleanup_errors=True) as directory,
            redirect_stdout(_Discard()),
            redirect_stderr(_Discard()),
        ):
            scope = self._start(Path(directory))
            try:
                with scope:
                    yield scope
            finally:
                scope.close()

    def _start(self, directory: Path) -> Scope:
        try:
            return Scope.fresh(
                self.environment, directory, self.seed, self.course_files, self.unseen
            )
        except (Exception, SystemExit) as error:
            setup = self.environment.get("setup") or {}
            raise fault_of(error, setup, f"The set-up{self.on_which_data}", _SETUP_CELL) from None

    @property
    def on_which_data(self) -> str:
        return ", on the unseen data," if self.unseen else ""


@dataclass(frozen=True)
class Result:
    """What some code gave. `answer` is `None` if it gave nothing. A frame or an RDD has `rows`."""

    answer: object
    rows: list[Any] | None
    table: Table | None
    trace: Trace
    was_shown: bool = False


def result_of(scope: Scope, code: Code, name: str, with_shows: bool = False) -> Result:
    """Run code, and compute its answer.

    The trace is of the work that went into the answer. Printing a frame is not part of that, so it
    is left out unless `with_shows`, which gives the trace that the workbench would draw.
    """
    try:
        with tracing(True):
            value = None
            with suppress(SystemExit):
                value = scope.run(code, name)
            stated = (scope.namespace.get("answer"), value)
            answer = next((x for x in stated if x is not None and x is not ...), None)
            was_shown = answer is None and bool(scope.shown)
            answer = scope.shown[-1] if was_shown else answer
            rows = _collected(answer)
    finally:
        trace = take_trace()
    queries = _without_unread_rdds(trace["queries"])
    collecting = queries[-1]["id"] if queries and rows is not None else None
    if not with_shows:
        queries = _work(queries, collected=isinstance(answer, DataFrame))
    elif was_shown:
        queries = queries[:-1]
    trace = _narrowed(trace, queries, collecting)
    if isinstance(answer, DataFrame) and rows is not None:
        return Result(answer, rows, Table.of_frame(answer.schema, rows), trace, was_shown)
    table = None if answer is None else Table.of_value(answer if rows is None else rows)
    return Result(answer, rows, table, trace)


def fault_of(error: BaseException, code: Code, what: str, name: str = AUTHORS_CELL) -> LessonFault:
    """Blame an author's block, which ran as `name`, for an exception."""
    return LessonFault(code, f"{what} raises {headline(error)}", line_of(error, name) or 1)


def headline(error: BaseException) -> str:
    failure = describe_failure(error)
    condition = f"[{failure['condition']}] " if failure["condition"] else ""
    return f"{failure['exception']}: {condition}{failure['message']}".removesuffix(": ")


def line_of(error: BaseException, name: str) -> int | None:
    """The line of the cell `name` that is to blame."""
    place = describe_failure(error)["line"]
    return place["line"] if place and place["file"] == name else None


def _collected(answer: Any) -> list[Any] | None:
    if isinstance(answer, DataFrame):
        # A frame that was collected before would skip its finished stages, and hide their work.
        # A hint that Spark does not know gives a new frame with the same plan.
        return answer.hint("afresh").collect()
    return answer.collect() if is_rdd(answer) else None


def _narrowed(trace: Trace, queries: list[Any], collecting: int | None) -> Trace:
    """The trace of these queries alone. `collecting` is ours, and not the learner's."""
    if len(queries) < len(trace["queries"]):
        trace = _engine.request({"advise": {"trace": trace | {"queries": queries}}})
    ours = ("large-collect", collecting)
    return trace | {"advice": [x for x in trace["advice"] if (x["topic"], x["query"]) != ours]}


def _without_unread_rdds(queries: list[Any]) -> list[Any]:
    """`df.rdd` runs the frame's shuffles. If no RDD is computed, that was to count partitions."""
    if any(node["name"] == "PythonRDD" for query in queries for node in query["nodes"]):
        return queries
    return [query for query in queries if query["action"] != "rdd"]


def _work(queries: list[Any], collected: bool) -> list[Any]:
    """Leave out what was printed, and earlier looks at the very frame that we then collected."""
    work = [query for query in queries if query["action"] != "show" or _fills_a_cache(query)]
    if not (collected and work):
        return work
    *earlier, last = work
    answer = last["plans"]["analyzed"]
    return [x for x in earlier if x["plans"]["analyzed"] != answer or _fills_a_cache(x)] + [last]


def _fills_a_cache(query: Any) -> bool:
    """Such a query does work that later ones are spared, so it always counts."""
    return any(block["is_new"] for block in query["blocks"])


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)

"""Carries out the workbench's commands. The shapes are those of `protocol::kernel`."""

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from kindling.failure import describe_failure
from kindling.images.image import Image
from kindling.lesson_data import generate
from kindling.portable import make_portable
from kindling.runner import flush_output
from kindling.scopes import VISIBLE_SEED, Scope
from kindling.tables import Tables
from kindling.tracing import take_trace, tracing
from kindling.vocabulary import vocabulary
from pyspark import _engine
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession

Json = dict[str, Any]

_LESSONS_KEPT = 3
_CANDY_ROWS = 100_000


class Kernel:
    """The scopes and tables of one workbench, with its folders under `root`."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._playground: Scope | None = None
        self._lessons: dict[str, tuple[Json, Scope]] = {}
        self._tables = Tables()

    def handle(self, command_json: str, emit: Callable[[str], None]) -> str:
        """Carry out a `Command`, and return its `Finished`. Each `Display` goes to `emit`."""
        command = json.loads(command_json)
        screen = _Screen(command["id"], emit, self._tables)
        product = failure = None
        try:
            product = self._carry_out(command["task"], command["scope"], screen)
        except BaseException as error:
            if not (isinstance(error, SystemExit) and error.code in (None, 0)):
                failure = describe_failure(error)
        flush_output()
        trace = take_trace()
        finished = {"run": command["id"], "failure": failure, "trace": trace, "product": product}
        return _event({"finished": finished})

    def _carry_out(self, task: Any, place: Any, screen: "_Screen") -> Json | None:
        match task:
            case {"run": {"name": name, "code": code}}:
                scope = self._scope(place)
                with tracing(True):
                    scope.run(code, name, screen)
                return None
            case {"check": {"name": name, "exercise": exercise, "attempt": attempt}}:
                return {"verdict": self._check(place, exercise, attempt, name)}
            case "list_frames":
                with self._scope(place) as scope:
                    return {"frames": list(_frames(scope))}
            case "list_vocabulary":
                return {"vocabulary": vocabulary()}
            case {"table_rows": request}:
                with self._scope(place):
                    return {"rows": self._tables.rows(**request)}
            case {"inspect_file": request}:
                with self._scope(place):
                    SparkSession._inherit()
                    return {"reading": _engine.request({"inspect_file": request})}
            case {"replay": replay}:
                with self._scope(place):
                    _engine.request({"replay": replay})
                return None
            case {"make_portable": {"cells": cells}}:
                return {"cells": make_portable(cells)}
        raise ValueError(f"The kernel has no task {task!r}.")

    def _check(self, place: Any, exercise: Json, attempt: Json, name: str) -> object:
        # Imported when needed, so that the first run does not wait for it.
        from kindling.grader import check

        if place == "playground":
            raise ValueError("Only a lesson has exercises to check.")
        environment = place["lesson"]["environment"]
        with tracing(False):
            return check(environment, exercise, attempt, name, self._root / "course")

    def _scope(self, place: Any) -> Scope:
        if place != "playground":
            return self._lesson(**place["lesson"])
        if self._playground is None:
            scope = Scope(self._root / "workspace")
            if not (candy := scope.directory / "candy.csv").exists():
                generate("candy", _CANDY_ROWS, VISIBLE_SEED, candy)
            self._playground = scope
        return self._playground

    def _lesson(self, id: str, environment: Json) -> Scope:
        if id in self._lessons and self._lessons[id][0] != environment:
            self._forget(id)
        if id in self._lessons:
            _, scope = self._lessons.pop(id)
        else:
            if len(self._lessons) == _LESSONS_KEPT:
                self._forget(next(iter(self._lessons)))
            # Whatever the id, it names one folder inside `lessons`.
            directory = self._root / "lessons" / (quote(id, safe="").replace(".", "%2E") or "%")
            shutil.rmtree(directory, ignore_errors=True)
            scope = Scope.fresh(environment, directory, VISIBLE_SEED, self._root / "course")
        self._lessons[id] = environment, scope
        return scope

    def _forget(self, lesson: str) -> None:
        _, scope = self._lessons.pop(lesson)
        scope.close()
        shutil.rmtree(scope.directory, ignore_errors=True)


handle = Kernel(Path("/")).handle


class _Screen:
    """Sends what one run displays to the page."""

    def __init__(self, run: int, emit: Callable[[str], None], tables: Tables) -> None:
        self._run = run
        self._emit = emit
        self._tables = tables

    def table(self, frame: DataFrame) -> None:
        self._send({"table": self._tables.add(frame)})

    def markdown(self, text: str) -> None:
        self._send({"markdown": text})

    def image(self, image: Image) -> None:
        self._send({"image": image})

    def _send(self, display: Json) -> None:
        flush_output()
        self._emit(_event({"display": {"run": self._run, "display": display}}))


def _frames(scope: Scope) -> Iterator[Json]:
    """The `FrameInfo` of each variable and view of the running session."""
    spark = SparkSession.getActiveSession()
    if spark is None:
        return
    for name, value in list(scope.namespace.items()):
        if isinstance(value, DataFrame) and value.sparkSession.sparkContext._is_running():
            yield {"name": name, "is_view": False, "schema": value.schema.jsonValue()}
    # Looking is not the learner's work, so it must not stop their builder shaping the session.
    used = spark.sparkContext._used
    for view in spark.catalog.listTables():
        # A view outlives the table that it reads.
        with suppress(AnalysisException):
            schema = spark.table("`" + view.name.replace("`", "``") + "`").schema
            yield {"name": view.name, "is_view": True, "schema": schema.jsonValue()}
    spark.sparkContext._used = used


def _event(event: Json) -> str:
    """JSON that Rust will read, which it would not with half of a surrogate pair."""
    return _engine.to_json(event).encode(errors="replace").decode()

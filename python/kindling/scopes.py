"""A scope is where cells run: a namespace, a SparkSession and a working directory of its own."""

import builtins
import itertools
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, NamedTuple

from kindling.cell import CellRun, Screen
from kindling.lesson_data import lay_out_data
from pyspark import SparkContext, _engine
from pyspark.sql import DataFrame, SparkSession

VISIBLE_SEED = 2009

_numbers = itertools.count(1)


class Scope:
    """Inside `with scope:`, its session is the active one. Leaving keeps it, and `close` ends it.

    `shown` holds the DataFrames that the latest run showed or displayed, in order.
    """

    def __init__(self, directory: str | Path, settings: Mapping[str, str] | None = None) -> None:
        self.directory = Path(directory).absolute()
        self.directory.mkdir(parents=True, exist_ok=True)
        # `pickle` and `dataclasses` look for the learner's classes in `__main__`.
        main = ModuleType("__main__")
        self.namespace: dict[str, Any] = vars(main)
        self.namespace["__builtins__"] = builtins
        self.shown: list[DataFrame] = []
        name = f"scope {next(_numbers)}"
        presets = dict(settings or {})
        self._inside = _Globals(name, main, str(self.directory), presets, {}, None, None)
        self._outside: list[_Globals] = []

    @staticmethod
    def fresh(
        environment: Mapping[str, Any],
        directory: str | Path,
        seed: int,
        course_files: Path,
        unseen: bool = False,
    ) -> "Scope":
        """A scope with a lesson's `Environment` in place: its settings, data and set-up."""
        scope = Scope(directory, environment["settings"])
        try:
            with scope:
                SparkSession._inherit()
                lay_out_data(environment["data"], scope.directory, seed, course_files, unseen)
                scope.namespace["SEED"] = seed
                scope.run(environment.get("setup") or {"language": "python", "text": ""}, "set-up")
        except BaseException:
            scope.close()
            raise
        scope.shown = []
        return scope

    def run(self, code: Mapping[str, Any], name: str, screen: Screen | None = None) -> object:
        """Run a cell, and return its last value. `name` is its file name in reports.

        With a screen, that value is shown too. Without one, `display` prints as `show` does.
        """
        with self:
            if "" not in sys.path:
                # Last, so that a file that came with an import cannot pose as a standard module.
                sys.path.append("")
            _engine.forget_notes()
            cell = CellRun(name, self.namespace, screen)
            self.shown = cell.shown
            return cell.run(code["language"], code["text"])

    def close(self) -> None:
        """End the session and forget the variables. The directory stays."""
        with self:
            if context := SparkContext._active_spark_context:
                context.stop()
        self.namespace.clear()
        self.shown = []

    def __enter__(self) -> "Scope":
        outside = self._take_globals()
        try:
            self._inside.install()
        except BaseException:
            outside.install()
            raise
        self._outside.append(outside)
        return self

    def __exit__(self, *exception: object) -> None:
        self._take_globals()
        outside = self._outside.pop()
        (self._inside if outside.name == self._inside.name else outside).install()

    def _take_globals(self) -> "_Globals":
        """The globals as they are now, which are remembered if they are this scope's."""
        present = _Globals.present()
        if present.name == self._inside.name:
            self._inside = present
        return present


class _Engine:
    """Which of the engine's scopes is in use."""

    scope: ClassVar[str] = ""


class _Globals(NamedTuple):
    """What a process has only one of, and so each scope must swap."""

    name: str
    main: ModuleType
    directory: str
    presets: dict[str, str]
    system_properties: dict[str, str]
    context: SparkContext | None
    session: SparkSession | None

    @staticmethod
    def present() -> "_Globals":
        try:
            directory = os.getcwd()
        except FileNotFoundError:
            directory = os.sep
        return _Globals(
            _Engine.scope,
            sys.modules["__main__"],
            directory,
            SparkContext._presets,
            SparkContext._system_properties,
            SparkContext._active_spark_context,
            SparkSession._latest,
        )

    def install(self) -> None:
        _Engine.scope = self.name
        sys.modules["__main__"] = self.main
        SparkContext._presets = self.presets
        SparkContext._system_properties = self.system_properties
        SparkContext._active_spark_context = self.context
        SparkSession._latest = self.session
        # The learner may have removed the directory.
        with suppress(OSError):
            os.makedirs(self.directory, exist_ok=True)
            os.chdir(self.directory)
        _engine.request({"enter_scope": {"name": self.name}})

"""Runs one cell, of Python or SQL, as a notebook would."""

import ast
import linecache
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from kindling.statements import split_statements
from pyspark import SparkContext, _notebook
from pyspark.sql import DataFrame, SparkSession


class Screen(Protocol):
    """Where a cell shows what is not text."""

    def table(self, frame: DataFrame) -> None: ...

    def markdown(self, text: str) -> None: ...


class CellRun:
    """One run of a cell, in a scope that has been entered."""

    def __init__(self, name: str, namespace: dict[str, Any], screen: Screen | None) -> None:
        self.shown: list[DataFrame] = []
        self._name = name
        self._namespace = namespace
        self._screen = screen

    def run(self, language: str, text: str) -> object:
        """Run the cell, and return its last value."""
        lines = [line + "\n" for line in text.split("\n")]
        linecache.cache[self._name] = (len(text), None, lines, self._name)
        self._provide_names()
        outer = _notebook.running
        try:
            _notebook.running = self
            value, line = self._sql(text, 1) if language == "sql" else self._python(text)
            if self._screen and value is not None:
                self._at(line, partial(self.display, value))
            return value
        finally:
            _notebook.running = outer

    def display(self, *values: object) -> None:
        """Show each DataFrame as a table, and anything else as text."""
        for value in values:
            if not isinstance(value, DataFrame):
                print(repr(value))
            elif self._screen:
                self.shown.append(value)
                self._screen.table(value)
            else:
                value.show()

    def _provide_names(self) -> None:
        self._namespace.setdefault("display", _notebook.display)
        spark = SparkSession._inherit()
        for name, value in (("spark", spark), ("sc", spark.sparkContext)):
            # A name is the learner's once they have used it for something else.
            if isinstance(self._namespace.get(name, value), SparkSession | SparkContext):
                self._namespace[name] = value

    def _python(self, text: str) -> tuple[object, int]:
        module = ast.parse(text, self._name)
        last = module.body[-1] if module.body else None
        if isinstance(last, ast.Expr):
            module.body.pop()
        exec(compile(module, self._name, "exec", dont_inherit=True), self._namespace)
        if not isinstance(last, ast.Expr):
            return None, 1
        expression = compile(ast.Expression(last.value), self._name, "eval", dont_inherit=True)
        return eval(expression, self._namespace), last.lineno

    def _sql(self, text: str, first_line: int) -> tuple[object, int]:
        """Run each statement, and give the last result that has columns, with its line."""
        result: tuple[object, int] = None, first_line
        for statement in split_statements(text):
            line = first_line + statement.line
            # With these blank lines, a line of the SQL is the same line of the cell.
            sql = "\n" * (line - 1) + statement.text
            frame = self._at(line, partial(SparkSession.active().sql, sql))
            if frame.columns:
                result = frame, line
        return result

    def _at(self, line: int, action: Callable[[], Any]) -> Any:
        """Act as if from a line of the cell, which plans and errors will then point at."""
        place: dict[str, Any] = {"lineno": line, "end_lineno": line}
        place |= {"col_offset": 0, "end_col_offset": 0}
        call = ast.Call(ast.Name("action", ast.Load(), **place), [], [], **place)
        return eval(compile(ast.Expression(call), self._name, "eval"), {"action": action})

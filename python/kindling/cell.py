"""Runs one cell, of Python or SQL, as a notebook would."""

import ast
import linecache
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any, NoReturn, Protocol, cast

from kindling.images import figures
from kindling.images.image import Image, image_of
from kindling.pasted import findspark
from kindling.pasted.dbutils import dbutils, fs_as_python
from kindling.pasted.installers import installer_note
from kindling.pasted.magic_lines import is_in_effect, refusal, take_out_magics
from kindling.pasted.sections import Section, split_sections
from kindling.pasted.timing import TIMER, TimeStatements, timed
from kindling.statements import split_statements
from pyspark import SparkContext, _engine, _notebook
from pyspark.sql import DataFrame, SparkSession


class Screen(Protocol):
    """Where a cell shows what is not text."""

    def table(self, frame: DataFrame) -> None: ...

    def markdown(self, text: str) -> None: ...

    def image(self, image: Image) -> None: ...


class CellRun:
    """One run of a cell, in a scope that has been entered."""

    def __init__(self, name: str, namespace: dict[str, Any], screen: Screen | None) -> None:
        self.shown: list[DataFrame] = []
        self._name = name
        self._namespace = namespace
        self._screen = screen

    def run(self, language: str, text: str) -> object:
        """Run the cell, and return its last value."""
        lines = [line + "\n" for line in re.split(r"\r\n?|\n", text)]
        linecache.cache[self._name] = (len(text), None, lines, self._name)
        value = None
        with self._as_notebook():
            for section in split_sections(language, text):
                self._provide_names()
                with timed() if section.timed else nullcontext():
                    value = self._section(section)
                # As in Jupyter, a figure needs no `plt.show()`.
                self.display(*(x for x in figures.open_figures() if not figures.is_blank(x)))
        return value

    def display(self, *values: object) -> None:
        """Show each DataFrame, or list of rows, as a table, a figure as a picture, else text."""
        for value in values:
            if self._draw(value):
                continue
            if isinstance(value, list) and value and all(map(_is_row, value)):
                value = SparkSession.active().createDataFrame(value)
            if not isinstance(value, DataFrame):
                print(value)
            elif self._screen:
                self.shown.append(value)
                self._screen.table(value)
            else:
                value.show()

    def _draw(self, value: object) -> bool:
        """Show a value as a picture, if it has one. A figure is closed, so it is drawn once."""
        image = image_of(value) if self._screen else None
        if self._screen and image:
            self._screen.image(image)
        if is_figure := figures.is_figure(value):
            figures.close(value)
        return is_figure or image is not None

    @contextmanager
    def _as_notebook(self) -> Iterator[None]:
        outer = _notebook.running
        try:
            _notebook.running = self
            sys.modules["findspark"] = findspark
            figures.draw_inline()
            yield
        finally:
            _notebook.running = outer
            if outer is None:
                figures.close("all")
                sys.modules.pop("findspark", None)

    def _provide_names(self) -> None:
        for name, tool in (("display", _notebook.display), ("dbutils", dbutils), (TIMER, timed)):
            self._namespace.setdefault(name, tool)
        spark = SparkSession._inherit()
        for name, value in (("spark", spark), ("sc", spark.sparkContext)):
            # A name is the learner's once they have used it for something else.
            if isinstance(self._namespace.get(name, value), SparkSession | SparkContext):
                self._namespace[name] = value

    def _section(self, section: Section) -> object:
        match section.language:
            case "python":
                return self._python(section.text, section.line)
            case "fs":
                return self._python(fs_as_python(section.text), section.line)
            case "sql":
                return self._sql(section.text, section.line)
            case "markdown":
                (self._screen.markdown if self._screen else print)(section.text.strip())
                return None
        self._refuse(section.language, section.line)

    def _python(self, text: str, first_line: int) -> object:
        plain = take_out_magics(text)
        for command, line in plain.commands:
            if not is_in_effect(command):
                _engine.note(installer_note(command) or self._refuse(command, first_line + line))
        module = self._parse("\n" * (first_line - 1) + plain.text)
        last = module.body[-1] if module.body else None
        if isinstance(last, ast.Expr):
            module.body.pop()
        timed_lines = {first_line + line for line in plain.timed}
        TimeStatements(timed_lines).visit(module)
        exec(compile(module, self._name, "exec", dont_inherit=True), self._namespace)
        if not isinstance(last, ast.Expr):
            return None
        expression = compile(ast.Expression(last.value), self._name, "eval", dont_inherit=True)
        with timed() if last.lineno in timed_lines else nullcontext():
            return self._echo(eval(expression, self._namespace), last.lineno)

    def _parse(self, python: str) -> ast.Module:
        """Parse, and move each column back to where it was before a magic was taken out."""
        shifts = {}
        for number, line in enumerate(python.split("\n"), 1):
            written = linecache.getline(self._name, number).rstrip("\n")
            if written != line:
                shifts[number] = (
                    len(written) - len(line) if written.endswith(line.lstrip()) else None
                )
        try:
            # Not `ast.parse`, whose own frame would be in the learner's report.
            module = cast(ast.Module, compile(python, self._name, "exec", ast.PyCF_ONLY_AST))
        except SyntaxError as error:
            shift = shifts.get(error.lineno or 0) or 0
            error.offset = (error.offset or 1) + shift
            error.end_offset = (error.end_offset or 1) + shift
            raise
        for node in ast.walk(module) if shifts else ():
            if isinstance(node, ast.expr | ast.stmt):
                start, end = shifts.get(node.lineno, 0), shifts.get(node.end_lineno or 0, 0)
                if start is None or end is None:
                    node.col_offset = node.end_col_offset = 0
                else:
                    node.col_offset += start
                    node.end_col_offset = (node.end_col_offset or 0) + end
        return module

    def _sql(self, text: str, first_line: int) -> object:
        """Run each statement. The last result that has columns is the value, and `_sqldf`."""
        result, result_line = None, first_line
        for statement in split_statements(text):
            line = first_line + statement.line
            # With these blank lines, a line of the SQL is the same line of the cell.
            sql = "\n" * (line - 1) + statement.text
            frame = self._at(line, partial(SparkSession.active().sql, sql))
            if statement.is_explain():
                # In a table, the whole plan would be one line of one cell.
                print(frame.collect()[0][0].rstrip())
            elif frame.columns:
                self._namespace["_sqldf"] = result = frame
                result_line = line
        return self._echo(result, result_line)

    def _echo(self, value: object, line: int) -> object:
        is_command = isinstance(value, DataFrame) and not value.columns
        if self._screen and value is not None and not is_command:
            if self._at(line, partial(self._draw, value)):
                return value
            shown = value if isinstance(value, DataFrame) else self._at(line, partial(repr, value))
            self._at(line, partial(self.display, shown))
        return value

    def _refuse(self, command: str, line: int) -> NoReturn:
        error = refusal(command)
        error._origin["line"] = {"file": self._name, "line": line}
        raise error

    def _at(self, line: int, action: Callable[[], Any]) -> Any:
        """Act as if from a line of the cell, which plans and errors will then point at."""
        place: dict[str, Any] = {"lineno": line, "end_lineno": line}
        place |= {"col_offset": 0, "end_col_offset": 0}
        call = ast.Call(ast.Name("action", ast.Load(), **place), [], [], **place)
        return eval(compile(ast.Expression(call), self._name, "eval"), {"action": action})


def _is_row(value: object) -> bool:
    return isinstance(value, tuple) and (hasattr(value, "_fields") or hasattr(value, "__fields__"))

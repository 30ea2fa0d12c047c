"""An error, with the learner's code that raised it and the variables which that code saw."""

import ast
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeVar

from kindling.calls import Call, callee
from kindling.excerpt import Mark
from kindling.teaching.inference import Inference
from kindling.teaching.source import Source
from pyspark.errors._base import Diagnosed, WorkerFailure
from pyspark.sql import functions

Node = TypeVar("Node", bound=ast.expr)

_LONGEST_QUOTE = 100


class Advice(NamedTuple):
    suggestion: str
    # What went wrong, where the exception's own message would mislead or say the same again.
    sentence: str | None = None


class Scene(Inference):
    """The statement at `mark`. `running` is its call, if the error was raised while it ran."""

    def __init__(
        self,
        error: BaseException,
        mark: Mark | None,
        running: Call | None,
        variables: Mapping[str, object],
    ) -> None:
        super().__init__(variables)
        diagnosed = error if isinstance(error, Diagnosed) else Diagnosed()
        self.error = error
        self.worker: WorkerFailure | None = diagnosed._worker
        # What the function that failed had been given, in words.
        self.culprit = (self.worker["culprit"] if self.worker else None) or ""
        self.condition = (self.worker["condition"] if self.worker else diagnosed._condition) or ""
        self.parameters = diagnosed._parameters or {}
        self.sql = diagnosed._origin["sql"]
        self.failed_in_spark3 = diagnosed._failed_in_spark3
        self.exception = self.worker["exception"] if self.worker else type(error).__name__
        self.message = self.worker["message"] if self.worker else str(error)
        self.mark = mark or Mark("", 0, "")
        self.source = Source(self.mark.file)
        self.statement = self.source.statement_at(self.mark.line)
        self._running = running
        self._in_rdd_job = diagnosed._in_rdd_job

    def is_in_udf(self) -> bool:
        """Whether the function that failed was given a row's values, and not an RDD's element."""
        # A DataFrame's job may run the functions of the RDD that it was made from.
        return not self._in_rdd_job and not self.culprit.startswith("the element ")

    def all(self, kind: type[Node]) -> list[Node]:
        """The statement's expressions of one kind, outermost first."""
        return [node for node in self.statement if isinstance(node, kind)]

    def failed(self, kind: type[Node]) -> list[Node]:
        """The expression that raised, if it is of this kind. Python 3.10 knows only its line."""
        if self._running is None:
            return []
        end = self._running.end
        # A magic that was taken out of a line has moved its columns.
        if end is None or not self.source.is_as_written(end[0]):
            return self.all(kind)
        return [node for node in self.all(kind) if (node.end_lineno, node.end_col_offset) == end]

    def failed_arguments(self) -> Iterator[tuple[ast.Call, ast.expr]]:
        """Each argument of the call to Spark that raised, with that call."""
        calls = list(filter(self.is_spark_call, self.failed(ast.Call)))
        # Without columns there may be several, and the traceback can tell them apart.
        entered = [call for call in calls if called(call) == callee(self.error)]
        for call in entered or calls:
            for argument in (*call.args, *(keyword.value for keyword in call.keywords)):
                yield call, argument

    def missing_attribute(self) -> tuple[object, ast.Attribute] | None:
        """For an `AttributeError`, the object and the place that asked it for what it lacks."""
        if not isinstance(self.error, AttributeError):
            return None
        asked = [node for node in self.failed(ast.Attribute) if node.attr == self.error.name]
        return (self.error.obj, asked[-1]) if asked else None

    def call_of(self, function: ast.expr) -> ast.Call | None:
        """The call, if brackets follow `function`."""
        return next((call for call in self.all(ast.Call) if call.func is function), None)

    def taker_of(self, node: ast.expr) -> ast.Call | None:
        """The innermost call to Spark with `node` among its arguments, and not inside a lambda."""
        for call in reversed(self.all(ast.Call)):
            if any(_holds(x, node) for x in (*call.args, *call.keywords)) and self.is_spark_call(
                call
            ):
                return call
        return None

    def text(self) -> str:
        """The lines of the statement, or the marked one if it is not Python."""
        first = getattr(self.statement[0], "lineno", 1) if self.statement else 1
        last = max((node.end_lineno or 0 for node in self.all(ast.expr)), default=0)
        return "\n".join(self.source.text.split("\n")[first - 1 : last]) or self.mark.text

    def code(self, node: ast.expr) -> str:
        """An expression as the learner wrote it, on one line."""
        written = ast.get_source_segment(self.source.text, node)
        return written if written and "\n" not in written else ast.unparse(node)

    def operand(self, node: ast.expr) -> str:
        """The same, in brackets unless it holds together without them."""
        loose = (ast.BinOp, ast.BoolOp, ast.Compare, ast.UnaryOp, ast.IfExp, ast.Lambda)
        return f"({self.code(node)})" if isinstance(node, loose) else self.code(node)

    def short(self, node: ast.expr, otherwise: str = "df") -> str:
        """The same, or a stand-in if it is too long to be worth repeating."""
        code = self.operand(node)
        return code if len(code) <= _LONGEST_QUOTE // 3 else otherwise

    def name_of_functions(self) -> str | None:
        """The learner's name for `pyspark.sql.functions`."""
        names = [name for name, value in self.variables.items() if value is functions]
        return "F" if "F" in names else next(iter(names), None)


def called(call: ast.Call) -> str:
    """The last name before a call's brackets."""
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


def text_of(node: ast.AST) -> str | None:
    """The value of a string that is written out."""
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def fitting(code: str, example: str) -> str:
    """The learner's own code put right, or an example if that is too long to read."""
    return code if len(code) <= _LONGEST_QUOTE else example


def _holds(tree: ast.AST, node: ast.AST) -> bool:
    if isinstance(tree, ast.Lambda):
        return False
    return tree is node or any(_holds(child, node) for child in ast.iter_child_nodes(tree))

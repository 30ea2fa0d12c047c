"""Works out what an expression stands for without running any of it."""

import ast
import builtins
import inspect
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from types import ModuleType

from pyspark import RDD, SparkContext
from pyspark.errors._base import Diagnosed
from pyspark.sql import Column, DataFrame, Row, SparkSession, WindowSpec, functions
from pyspark.sql.group import GroupedData
from pyspark.sql.readwriter import DataFrameReader, DataFrameWriter

UNKNOWN = object()

_RESULTS = {
    kind.__name__: kind
    for kind in (
        Column,
        DataFrame,
        DataFrameReader,
        DataFrameWriter,
        GroupedData,
        RDD,
        SparkContext,
        SparkSession,
        WindowSpec,
    )
}
_DISPLAYS: dict[type, type] = {
    ast.List: list,
    ast.ListComp: list,
    ast.Tuple: tuple,
    ast.Dict: dict,
    ast.Set: set,
    ast.JoinedStr: str,
}


class Inference:
    """Answers from the values of variables, and from the annotations of Spark's methods."""

    def __init__(self, variables: Mapping[str, object]) -> None:
        self.variables = variables

    def value(self, node: ast.expr) -> object:
        """The value of a constant, a variable or a module's member, and else `UNKNOWN`."""
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return self.variables.get(name, vars(builtins).get(name, UNKNOWN))
            case ast.Attribute(owner, name) if isinstance(module := self.value(owner), ModuleType):
                return vars(module).get(name, UNKNOWN)
        return UNKNOWN

    def member(self, node: ast.expr) -> object:
        """The function, class or property that `node` names, and else `UNKNOWN`."""
        value = self.value(node)
        if value is not UNKNOWN or not isinstance(node, ast.Attribute):
            return value
        owner = self.value(node.value)
        kind = owner if isinstance(owner, type) else self.kind(node.value)
        return inspect.getattr_static(kind, node.attr, UNKNOWN) if kind else UNKNOWN

    def kind(self, node: ast.expr) -> type | None:
        """The class of an expression's value, if it can be told."""
        if (value := self.value(node)) is not UNKNOWN:
            return type(value)
        match node:
            case ast.Attribute(owner, name):
                return _kind_of_attribute(self.kind(owner), name)
            case ast.Call(function):
                return self._kind_of_call(function)
            case ast.Subscript(owner, index):
                kind = self.kind(owner)
                if kind is DataFrame:
                    return Column if self.kind(index) in (str, int) else None
                return Column if kind is Column else None
            case ast.BinOp(left, _, right):
                return Column if self.is_column(left) or self.is_column(right) else None
            case ast.UnaryOp(ast.Invert() | ast.USub(), operand):
                return Column if self.is_column(operand) else None
            case ast.Compare(left, [operator], [right]):
                if isinstance(operator, ast.Is | ast.IsNot | ast.In | ast.NotIn):
                    return bool
                return Column if self.is_column(left) or self.is_column(right) else None
        return _DISPLAYS.get(type(node))

    def is_column(self, node: ast.expr) -> bool:
        return self.kind(node) is Column

    def has_column(self, node: ast.expr) -> bool:
        """Whether any part of an expression is a Column."""
        return any(isinstance(x, ast.expr) and self.is_column(x) for x in ast.walk(node))

    def is_spark_call(self, call: ast.Call) -> bool:
        """Whether what is called is a function, a method or a class of Spark's."""
        return is_sparks(self.member(call.func))

    def columns_of(self, node: ast.expr) -> list[str]:
        """The names in the DataFrame or the Row that a variable holds."""
        value = self.value(node)
        if isinstance(value, Row):
            return list(getattr(value, "__fields__", ()))
        # The session may have been stopped on the error's way out.
        with suppress(Diagnosed, RuntimeError):
            return value.columns if isinstance(value, DataFrame) else []
        return []

    def _kind_of_call(self, function: ast.expr) -> type | None:
        if isinstance(function, ast.Attribute):
            # Asking once keeps the work linear in the length of a chain of calls.
            owner = self.kind(function.value)
            if owner and owner is not ModuleType and not issubclass(owner, type):
                return _result(inspect.getattr_static(owner, function.attr, None))
        return _result(self.member(function))


def is_sparks(thing: object) -> bool:
    """Whether a function, a class, or an object's class is defined in `pyspark`."""
    thing = _unwrapped(thing)
    named = thing if inspect.isroutine(thing) or isinstance(thing, type) else type(thing)
    return str(getattr(named, "__module__", "")).partition(".")[0] == "pyspark"


def is_column_function(thing: object) -> bool:
    """Whether it is one of `pyspark.sql.functions`."""
    return inspect.isfunction(thing) and thing.__module__.startswith(functions.__name__)


def has_function(name: str) -> bool:
    return is_column_function(vars(functions).get(name))


def has_member(kind: type, name: str) -> bool:
    return inspect.getattr_static(kind, name, UNKNOWN) is not UNKNOWN


def start_of(node: ast.expr) -> ast.expr:
    """What a chain of calls begins with."""
    while isinstance(node, ast.Call | ast.Attribute | ast.Subscript):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node


def _kind_of_attribute(owner: type | None, name: str) -> type | None:
    member = inspect.getattr_static(owner, name, UNKNOWN) if owner else None
    if member is UNKNOWN:
        return Column if owner in (DataFrame, Column) else None
    return _result(member) if isinstance(member, property | cached_property) else None


def _result(member: object) -> type | None:
    if not is_sparks(member):
        return None
    annotation = getattr(_unwrapped(member), "__annotations__", {}).get("return")
    name = getattr(annotation, "__name__", None) or str(annotation)
    return _RESULTS.get(name.partition("[")[0])


def _unwrapped(member: object) -> object:
    match member:
        case property():
            return member.fget
        case cached_property():
            return member.func
        case staticmethod() | classmethod():
            return member.__func__
    return member

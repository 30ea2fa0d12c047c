"""User-defined table functions: Python classes that give any number of rows for each row."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pyspark import _pickling
from pyspark._arguments import text
from pyspark._eval_types import PythonEvalType
from pyspark.errors import PySparkAttributeError, PySparkTypeError
from pyspark.sql._expression import Expression
from pyspark.sql._values import encode_type
from pyspark.sql.column import ColumnOrName, from_name
from pyspark.sql.table_arg import TableArg
from pyspark.sql.types import DataType, StructType
from pyspark.sql.udf import by_name, uses_arrow

if TYPE_CHECKING:
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.session import SparkSession

__all__ = [
    "AnalyzeArgument",
    "AnalyzeResult",
    "OrderingColumn",
    "PartitioningColumn",
    "SelectedColumn",
    "SkipRestOfInputTableException",
    "UDTFRegistration",
]


@dataclass(frozen=True)
class AnalyzeArgument:
    """What `analyze` is told of an argument. It has a `value` only if it is a constant."""

    dataType: DataType
    value: Any
    isTable: bool
    isConstantExpression: bool


@dataclass(frozen=True)
class PartitioningColumn:
    """A key, in SQL, by which `analyze` asks for its table to be partitioned."""

    name: str


@dataclass(frozen=True)
class OrderingColumn:
    """A key, in SQL, by which `analyze` asks for each partition to be sorted."""

    name: str
    ascending: bool = True
    overrideNullsFirst: bool | None = None


@dataclass(frozen=True)
class SelectedColumn:
    """A value, in SQL, that `analyze` asks to have in each row. Any but a column needs an alias."""

    name: str
    alias: str = ""


@dataclass
class AnalyzeResult:
    """What `analyze` returns: the columns that the function gives, and how it wants its table."""

    schema: StructType
    withSinglePartition: bool = False
    partitionBy: Sequence[PartitioningColumn] = ()
    orderBy: Sequence[OrderingColumn] = ()
    select: Sequence[SelectedColumn] = ()


class SkipRestOfInputTableException(Exception):
    """Raised by `eval` to be given no more rows of this partition. `terminate` still runs."""


class UserDefinedTableFunction:
    """A class with an `eval` method, and the columns that it yields. Make one with `udtf`."""

    def __init__(
        self,
        func: type,
        returnType: StructType | str | None,
        name: str | None = None,
        evalType: int = PythonEvalType.SQL_TABLE_UDF,
        deterministic: bool = False,
    ) -> None:
        _check_class(func, has_schema=returnType is not None)
        self.func = func
        self.evalType = evalType
        self.deterministic = deterministic
        self._name = name or func.__name__
        self._declared = returnType

    @cached_property
    def returnType(self) -> StructType | None:
        """The columns that it gives, unless its `analyze` says that."""
        declared = self._declared
        schema = DataType.fromDDL(declared) if isinstance(declared, str) else declared
        if schema is None or isinstance(schema, StructType):
            return schema
        raise PySparkTypeError(
            f"`{self._name}` gives a table, so its type is a list of columns: `'word string'`.",
            "UDTF_RETURN_TYPE_MISMATCH",
            {"name": self._name, "return_type": str(schema)},
        )

    def __call__(
        self, *args: ColumnOrName | TableArg, **kwargs: ColumnOrName | TableArg
    ) -> "DataFrame":
        from pyspark.sql.session import SparkSession

        arguments = [*map(_argument, args), *by_name(kwargs, _argument)]
        call = Expression({"python": self._encoded()}, *arguments)
        tables = [x._frame for x in (*args, *kwargs.values()) if isinstance(x, TableArg)]
        session = SparkSession.getActiveSession() or SparkSession.builder.getOrCreate()
        return session._frame("python_table", call=call, tables=tables)

    def asDeterministic(self) -> "UserDefinedTableFunction":
        """Say that it always gives the same rows for the same arguments."""
        self.deterministic = True
        return self

    @cached_property
    def _code(self) -> str:
        """The class, and a place for the result of its `analyze`."""
        return _pickling.dump_function((self.func, None))

    def _encoded(self) -> dict[str, Any]:
        """The protocol's `PythonFunction`."""
        return {
            "name": self._name,
            "returns": "void" if self.returnType is None else encode_type(self.returnType),
            "code": self._code,
            "kind": "table",
            "eval_type": self.evalType,
            "deterministic": bool(self.deterministic),
        }


class UDTFRegistration:
    """Gives Python table functions names in SQL: `spark.udtf`."""

    def __init__(self, sparkSession: "SparkSession") -> None:
        self.sparkSession = sparkSession

    def register(self, name: str, f: UserDefinedTableFunction) -> UserDefinedTableFunction:
        """Let this session's SQL call a table function as `name`, after `FROM`."""
        if not isinstance(f, UserDefinedTableFunction):
            raise PySparkTypeError(
                "Only what `udtf` gives can be registered. Put `@udtf(...)` on the class.",
                "CANNOT_REGISTER_UDTF",
                {"name": name},
            )
        named = UserDefinedTableFunction(
            f.func, f.returnType, text("name", name), f.evalType, f.deterministic
        )
        self.sparkSession.catalog._manage("register_function", function=named._encoded())
        return named


def row_udtf(
    cls: type, returnType: StructType | str | None, useArrow: bool | None
) -> UserDefinedTableFunction:
    """What `udtf` makes of a class."""
    eval_type = PythonEvalType.SQL_TABLE_UDF
    if uses_arrow(useArrow, "spark.sql.execution.pythonUDTF.arrow.enabled"):
        eval_type = PythonEvalType.SQL_ARROW_TABLE_UDF
    return UserDefinedTableFunction(cls, returnType, evalType=eval_type)


def _argument(value: object) -> Expression:
    return value._expression() if isinstance(value, TableArg) else from_name(value)


def _check_class(cls: object, has_schema: bool) -> None:
    if not isinstance(cls, type):
        raise PySparkTypeError(
            f"A table function is a class with an `eval` method, not a {type(cls).__name__}.",
            "INVALID_UDTF_HANDLER_TYPE",
            {"type": type(cls).__name__},
        )
    analyze = inspect.getattr_static(cls, "analyze", None)
    if not hasattr(cls, "eval"):
        fault = "needs an `eval` method, which yields its rows", "INVALID_UDTF_NO_EVAL"
    elif not has_schema and not isinstance(analyze, staticmethod):
        fault = "needs a `returnType`, or a static method `analyze`", "INVALID_UDTF_RETURN_TYPE"
    elif has_schema and analyze is not None:
        fault = "has `analyze`, so no `returnType`", "INVALID_UDTF_BOTH_RETURN_TYPE_AND_ANALYZE"
    else:
        return
    raise PySparkAttributeError(f"`{cls.__name__}` {fault[0]}.", fault[1], {"name": cls.__name__})

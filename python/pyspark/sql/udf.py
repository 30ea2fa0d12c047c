"""User-defined functions: Python that gives a value for each row."""

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, cast

from pyspark import _pickling
from pyspark._arguments import text, wrong_type
from pyspark._eval_types import KINDS, PythonEvalType
from pyspark._missing import unsupported
from pyspark._worker import running
from pyspark.errors import PySparkNotImplementedError, PySparkTypeError
from pyspark.sql._expression import Expression
from pyspark.sql._values import encode_type
from pyspark.sql.column import Column, ColumnOrName, from_name
from pyspark.sql.pandas.functions import vectorized_eval_type
from pyspark.sql.types import CharType, DataType, StringType, VarcharType

if TYPE_CHECKING:
    from pyspark.sql.session import SparkSession

__all__ = ["UDFRegistration"]

STRING = StringType()


class UserDefinedFunctionLike(Protocol):
    """What `udf` gives: a function from Columns to a Column."""

    func: Callable[..., Any]
    returnType: DataType
    evalType: int
    deterministic: bool

    def __call__(self, *args: ColumnOrName, **kwargs: ColumnOrName) -> Column: ...

    def asNondeterministic(self) -> "UserDefinedFunctionLike":
        """Say that it may give another result for the same arguments."""


class UserDefinedFunction:
    """A Python function and the type of its results. Make one with `udf`."""

    def __init__(
        self,
        func: Callable[..., Any],
        returnType: DataType | str = STRING,
        name: str | None = None,
        evalType: int = PythonEvalType.SQL_BATCHED_UDF,
        deterministic: bool = True,
    ) -> None:
        if not callable(func):
            raise wrong_type("func", "callable", func, "Give the function itself, without `()`.")
        if not isinstance(returnType, DataType | str):
            advice = "Write `'int'`, or `IntegerType()` with its brackets."
            raise wrong_type("returnType", "DataType or str", returnType, advice)
        if not isinstance(evalType, int):
            raise wrong_type("evalType", "int", evalType)
        self.func = func
        self.evalType = evalType
        self.deterministic = deterministic
        self._name = name or getattr(func, "__name__", type(func).__name__)
        self._declared = returnType

    @functools.cached_property
    def returnType(self) -> DataType:
        """The type of its results."""
        declared = self._declared
        data_type = DataType.fromDDL(declared) if isinstance(declared, str) else declared
        if self.evalType != PythonEvalType.SQL_BATCHED_UDF and _has_length(data_type):
            kind = "Arrow-optimized Python UDF"
            raise PySparkNotImplementedError(
                f"A UDF cannot return {data_type.simpleString()}. Declare a plain string.",
                "NOT_IMPLEMENTED",
                {"feature": f"Invalid return type with {kind}: {data_type}"},
            )
        return data_type

    def __call__(self, *args: ColumnOrName, **kwargs: ColumnOrName) -> Column:
        if running.task is not None:
            raise PySparkTypeError(
                f"`{self._name}` is a UDF, which takes Columns, so a worker cannot call it. "
                f"The plain function is `{self._name}.func`."
            )
        arguments = [*map(from_name, args), *by_name(kwargs, from_name)]
        return Column(Expression({"python": self._encoded()}, *arguments))

    def asNondeterministic(self) -> "UserDefinedFunction":
        """Say that it may give another result for the same arguments, so no call is repeated."""
        self.deterministic = False
        return self

    @functools.cached_property
    def _code(self) -> str:
        """As in Spark, the function and what it refers to are copied once, at its first use."""
        return _pickling.dump_function(self.func)

    def _encoded(self) -> dict[str, Any]:
        """The protocol's `PythonFunction`."""
        if self.evalType not in KINDS:
            raise _not_an_expression(self._name)
        return {
            "name": self._name,
            "code": self._code,
            "kind": KINDS[self.evalType],
            "eval_type": self.evalType,
            "returns": encode_type(self.returnType),
            "deterministic": bool(self.deterministic),
        }

    def _wrapped(self) -> UserDefinedFunctionLike:
        """A plain function that calls it, and has the docstring of the learner's own."""

        @functools.wraps(self.func)
        def call(*args: ColumnOrName, **kwargs: ColumnOrName) -> Column:
            return self(*args, **kwargs)

        call.__name__ = self._name
        vars(call).update(
            func=self.func,
            returnType=self.returnType,
            evalType=self.evalType,
            deterministic=self.deterministic,
            asNondeterministic=lambda: self.asNondeterministic()._wrapped(),
            _unwrapped=self,
        )
        return cast(UserDefinedFunctionLike, call)


class UDFRegistration:
    """Gives Python functions names in SQL: `spark.udf`."""

    def __init__(self, sparkSession: "SparkSession") -> None:
        self.sparkSession = sparkSession

    def register(
        self, name: str, f: Callable[..., Any], returnType: DataType | str | None = None
    ) -> UserDefinedFunctionLike:
        """Let this session's SQL call a function or a UDF as `name`, and give it as a UDF."""
        if not hasattr(f, "asNondeterministic"):
            declared = STRING if returnType is None else returnType
            named = UserDefinedFunction(f, declared, text("name", name))
        elif returnType is None:
            udf = cast(UserDefinedFunctionLike, f)
            named = UserDefinedFunction(
                udf.func, udf.returnType, text("name", name), udf.evalType, udf.deterministic
            )
        else:
            raise PySparkTypeError(
                "This is a UDF already, with a return type of its own. Leave `returnType` out.",
                "CANNOT_SPECIFY_RETURN_TYPE_FOR_UDF",
                {"arg_name": "f", "return_type": str(returnType)},
            )
        self.sparkSession.catalog._manage("register_function", function=named._encoded())
        return named._wrapped()

    def registerJavaFunction(
        self, name: str, javaClassName: str, returnType: DataType | str | None = None
    ) -> None:
        """Refused: Kindling has no JVM."""
        raise unsupported("functions written in Java", "Use `spark.udf.register`.")

    def registerJavaUDAF(self, name: str, javaClassName: str) -> None:
        """Refused: Kindling has no JVM."""
        self.registerJavaFunction(name, javaClassName)


def row_udf(
    f: Callable[..., Any], returnType: DataType | str, useArrow: bool | None
) -> UserDefinedFunctionLike:
    """What `udf` makes of a function."""
    eval_type = PythonEvalType.SQL_BATCHED_UDF
    if uses_arrow(useArrow, "spark.sql.execution.pythonUDF.arrow.enabled"):
        eval_type = PythonEvalType.SQL_ARROW_BATCHED_UDF
    if useArrow is None:
        eval_type = vectorized_eval_type(f) or eval_type
    return UserDefinedFunction(f, returnType, evalType=eval_type)._wrapped()


def uses_arrow(wish: bool | None, setting: str) -> bool:
    """With no wish the setting decides. Before there is a session, Spark takes that as off."""
    from pyspark.sql.session import SparkSession

    if wish is not None:
        return wish
    session = None if running.task else SparkSession.getActiveSession()
    return session is not None and str(session.conf.get(setting)).lower() == "true"


def by_name(arguments: Mapping[str, Any], convert: Callable[[Any], Expression]) -> list[Expression]:
    """Keyword arguments as `name => value`."""
    return [Expression({"named_argument": name}, convert(x)) for name, x in arguments.items()]


def _has_length(data_type: DataType) -> bool:
    inner = (child for _, child, _ in data_type._children())
    return isinstance(data_type, CharType | VarcharType) or any(map(_has_length, inner))


def _not_an_expression(name: str) -> PySparkTypeError:
    return PySparkTypeError(
        f"`{name}` gives whole rows, so it cannot be called as a column or from SQL.",
        "INVALID_UDF_EVAL_TYPE",
        {"eval_type": ", ".join(key for key, x in vars(PythonEvalType).items() if x in [*KINDS])},
    )

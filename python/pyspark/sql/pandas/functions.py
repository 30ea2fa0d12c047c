"""`pandas_udf` and `arrow_udf`: UDFs that are given whole columns rather than single values."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from inspect import getfullargspec
from typing import Any

from pyspark._eval_types import PythonEvalType
from pyspark.errors import PySparkNotImplementedError, PySparkTypeError
from pyspark.sql._libraries.atomic import library
from pyspark.sql.types import DataType, StructType

__all__ = ["ArrowUDFType", "PandasUDFType", "arrow_udf", "pandas_udf"]


class PandasUDFType:
    """The kinds of `pandas_udf`, for a function that has no type hints to tell."""

    SCALAR = PythonEvalType.SQL_SCALAR_PANDAS_UDF
    SCALAR_ITER = PythonEvalType.SQL_SCALAR_PANDAS_ITER_UDF
    GROUPED_MAP = PythonEvalType.SQL_GROUPED_MAP_PANDAS_UDF
    GROUPED_AGG = PythonEvalType.SQL_GROUPED_AGG_PANDAS_UDF
    GROUPED_AGG_ITER = PythonEvalType.SQL_GROUPED_AGG_PANDAS_ITER_UDF


class ArrowUDFType:
    """The kinds of `arrow_udf`, for a function that has no type hints to tell."""

    SCALAR = PythonEvalType.SQL_SCALAR_ARROW_UDF
    SCALAR_ITER = PythonEvalType.SQL_SCALAR_ARROW_ITER_UDF
    GROUPED_AGG = PythonEvalType.SQL_GROUPED_AGG_ARROW_UDF
    GROUPED_AGG_ITER = PythonEvalType.SQL_GROUPED_AGG_ARROW_ITER_UDF


Kinds = type[PandasUDFType] | type[ArrowUDFType]


def pandas_udf(
    f: Callable[..., Any] | DataType | str | None = None,
    returnType: DataType | str | int | None = None,
    functionType: int | None = None,
) -> Any:
    """Make a UDF that is given pandas Series. Its type hints say if it is scalar or aggregates."""
    library("pandas")
    return _function_or_decorator(PandasUDFType, f, returnType, functionType)


def arrow_udf(
    f: Callable[..., Any] | DataType | str | None = None,
    returnType: DataType | str | int | None = None,
    functionType: int | None = None,
) -> Any:
    """Make a UDF that is given PyArrow arrays. Its type hints say if it is scalar or aggregates."""
    library("pyarrow")
    return _function_or_decorator(ArrowUDFType, f, returnType, functionType)


def vectorized_eval_type(function: Callable[..., Any]) -> int | None:
    """The kind that a plain `udf` is, if its type hints are those of a pandas or Arrow UDF."""
    for name, kinds in ("pandas", PandasUDFType), ("pyarrow", ArrowUDFType):
        # No hint can name a library that has not been imported.
        with suppress(TypeError, ValueError, PySparkNotImplementedError):
            if sys.modules.get(name) and getfullargspec(function).args:
                return _hinted_eval_type(function, kinds)
    return None


def _hinted_eval_type(function: Callable[..., Any], kinds: Kinds) -> int | None:
    """The kind that a function's type hints ask for, if it has any."""
    from pyspark.sql.pandas._hints import shape_of

    columns: tuple[type, ...]
    if kinds is PandasUDFType:
        columns = (library("pandas").Series, library("pandas").DataFrame)
    else:
        columns = (library("pyarrow").Array,)
    shape = shape_of(function, columns)
    return None if shape is None else int(getattr(kinds, shape))


def _function_or_decorator(kinds: Kinds, f: Any, returns: Any, eval_type: int | None) -> Any:
    is_decorator = f is None or isinstance(f, DataType | str)
    if is_decorator:
        if eval_type is None and isinstance(returns, int):
            returns, eval_type = None, returns
        returns = returns if f is None else f
    if returns is None:
        raise PySparkTypeError(
            "Give the type of the result, as in `@pandas_udf('double')`.",
            "CANNOT_BE_NONE",
            {"arg_name": "returnType"},
        )
    if eval_type not in [None, *(x for name, x in vars(kinds).items() if name.isupper())]:
        raise PySparkTypeError(
            f"`functionType` must be one of `{kinds.__name__}`, not {eval_type!r}.",
            "INVALID_PANDAS_UDF_TYPE",
            {"arg_name": "functionType", "arg_type": str(eval_type)},
        )
    make = partial(_udf, returns=returns, eval_type=eval_type, kinds=kinds)
    return make if is_decorator else make(f)


def _udf(f: Callable[..., Any], returns: Any, eval_type: int | None, kinds: Kinds) -> Any:
    from pyspark.sql.pandas import _applying
    from pyspark.sql.udf import UserDefinedFunction

    parameters = getfullargspec(f)
    eval_type = eval_type or _hinted_eval_type(f, kinds) or kinds.SCALAR
    if eval_type == PandasUDFType.GROUPED_MAP:
        _applying.check_parameters(f, ["group"])
        returns = _applying.table_schema(f, returns, "SQL_GROUPED_MAP_PANDAS_UDF")
    elif eval_type in (kinds.SCALAR, kinds.SCALAR_ITER) and not (
        parameters.args or parameters.varargs
    ):
        raise _applying.invalid_function(
            "The function must take a column, if only to learn how many values to give."
        )
    udf = UserDefinedFunction(f, returns, evalType=eval_type)
    if eval_type == PandasUDFType.GROUPED_AGG and isinstance(udf.returnType, StructType):
        feature = f"Invalid return type with grouped aggregate Pandas UDFs: {udf.returnType}"
        raise PySparkNotImplementedError(
            "An aggregate pandas UDF cannot give a struct. Use `applyInPandas`.",
            "NOT_IMPLEMENTED",
            {"feature": feature},
        )
    return udf._wrapped()

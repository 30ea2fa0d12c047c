"""The functions that make the learner's own Python callable in a query."""

from collections.abc import Callable
from functools import partial
from typing import Any, overload

from pyspark.sql.types import DataType
from pyspark.sql.udf import STRING, UserDefinedFunctionLike, row_udf
from pyspark.sql.udf import UserDefinedFunction as UserDefinedFunction


@overload
def udf(
    f: Callable[..., Any], returnType: DataType | str = STRING, *, useArrow: bool | None = None
) -> UserDefinedFunctionLike: ...
@overload
def udf(
    f: DataType | str | None = None,
    returnType: DataType | str = STRING,
    *,
    useArrow: bool | None = None,
) -> Callable[[Callable[..., Any]], UserDefinedFunctionLike]: ...
def udf(
    f: Callable[..., Any] | DataType | str | None = None,
    returnType: DataType | str = STRING,
    *,
    useArrow: bool | None = None,
) -> Any:
    """Make a Python function of one row's values into a function of Columns. Also a decorator."""
    if f is None or isinstance(f, DataType | str):
        return partial(row_udf, returnType=f or returnType, useArrow=useArrow)
    return row_udf(f, returnType, useArrow)

"""The functions that make the learner's own Python callable in a query."""

from collections.abc import Callable
from functools import partial
from typing import Any, overload

from pyspark.sql.types import DataType, StructType
from pyspark.sql.udf import STRING, UserDefinedFunctionLike, row_udf
from pyspark.sql.udf import UserDefinedFunction as UserDefinedFunction
from pyspark.sql.udtf import AnalyzeArgument as AnalyzeArgument
from pyspark.sql.udtf import AnalyzeResult as AnalyzeResult
from pyspark.sql.udtf import OrderingColumn as OrderingColumn
from pyspark.sql.udtf import PartitioningColumn as PartitioningColumn
from pyspark.sql.udtf import SelectedColumn as SelectedColumn
from pyspark.sql.udtf import SkipRestOfInputTableException as SkipRestOfInputTableException
from pyspark.sql.udtf import UserDefinedTableFunction as UserDefinedTableFunction
from pyspark.sql.udtf import row_udtf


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


@overload
def udtf(
    cls: type, *, returnType: StructType | str | None = None, useArrow: bool | None = None
) -> UserDefinedTableFunction: ...
@overload
def udtf(
    cls: None = None, *, returnType: StructType | str | None = None, useArrow: bool | None = None
) -> Callable[[type], UserDefinedTableFunction]: ...
def udtf(
    cls: type | None = None,
    *,
    returnType: StructType | str | None = None,
    useArrow: bool | None = None,
) -> Any:
    """Make a class whose `eval` yields rows into a table function. Also a decorator."""
    make = partial(row_udtf, returnType=returnType, useArrow=useArrow)
    return make if cls is None else make(cls)

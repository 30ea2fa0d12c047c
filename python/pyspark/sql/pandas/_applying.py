"""Makes the DataFrame of a function from tables to tables."""

from collections.abc import Callable, Sequence
from inspect import getfullargspec
from typing import TYPE_CHECKING, Any, Literal

from pyspark import _pickling
from pyspark._arguments import wrong_type
from pyspark.errors import PySparkTypeError, PySparkValueError
from pyspark.sql._expression import Expression
from pyspark.sql._libraries.atomic import library
from pyspark.sql._values import encode_type
from pyspark.sql.pandas._hints import takes_batches
from pyspark.sql.types import DataType, StructType

if TYPE_CHECKING:
    from pyspark.sql._actions import FrameActions
    from pyspark.sql.dataframe import DataFrame

Function = Callable[..., Any]
Library = Literal["pandas", "arrow"]
# A frame, and the keys that it is grouped by.
Input = tuple["FrameActions", list[Expression]]


def on_partitions(
    frame: "FrameActions", func: Function, schema: StructType | str, kind: Library, barrier: bool
) -> "DataFrame":
    """`mapInPandas` or `mapInArrow`."""
    _batch_class(kind)
    returns = table_schema(func, schema, "SQL_MAP_PANDAS_ITER_UDF or SQL_MAP_ARROW_ITER_UDF")
    return _applied([(frame, [])], func, returns, kind, {"partition": {"barrier": bool(barrier)}})


def on_groups(
    inputs: Sequence[Input], func: Function, schema: DataType | str, kind: Library
) -> "DataFrame":
    """`applyInPandas` or `applyInArrow`, of one input or of a cogroup's two."""
    batch, is_single = _batch_class(kind), len(inputs) == 1
    eval_type = f"SQL_{'' if is_single else 'CO'}GROUPED_MAP_{kind.upper()}_UDF"
    returns = table_schema(func, schema, eval_type)
    check_parameters(func, ["group"] if is_single else ["left", "right"])
    portion = "group_in_batches" if is_single and takes_batches(func, batch) else "group"
    return _applied(inputs, func, returns, kind, portion)


def table_schema(func: object, schema: DataType | str, eval_type: str) -> StructType:
    """The schema of a function's tables. `eval_type` is Spark's name for such a function."""
    if not callable(func):
        raise wrong_type("func", "callable", func)
    if not isinstance(schema, DataType | str):
        raise wrong_type("returnType", "DataType or str", schema)
    returns = DataType.fromDDL(schema) if isinstance(schema, str) else schema
    if isinstance(returns, StructType):
        return returns
    raise PySparkTypeError(
        "The function gives a table, so its schema must name each column, "
        f"as in 'value {returns.simpleString()}'.",
        f"INVALID_RETURN_TYPE_FOR_{'PANDAS' if 'PANDAS' in eval_type else 'ARROW'}_UDF",
        {"eval_type": eval_type, "return_type": str(returns)},
    )


def check_parameters(func: Function, tables: list[str]) -> None:
    """A function of groups takes these tables, and may take the key before them."""
    if len(getfullargspec(func).args) - len(tables) not in (0, 1):
        names = ", ".join(tables)
        raise invalid_function(f"The function must take ({names}), or (key, {names}).")


def invalid_function(detail: str) -> PySparkValueError:
    """The error for a function with the wrong parameters."""
    return PySparkValueError(detail, "INVALID_PANDAS_UDF", {"detail": detail})


def _batch_class(kind: Library) -> Any:
    return library("pandas").DataFrame if kind == "pandas" else library("pyarrow").RecordBatch


def _applied(
    inputs: Sequence[Input], func: Function, returns: StructType, kind: Library, portion: object
) -> "DataFrame":
    function = {
        "name": getattr(func, "__name__", type(func).__name__),
        "code": _pickling.dump_function(func),
        "library": kind,
        "portion": portion,
        "returns": encode_type(returns),
    }
    frames = [(frame._frame, keys) for frame, keys in inputs]
    return inputs[0][0]._session._frame("apply", inputs=frames, function=function)

"""The functions that are more than a call of the registry's entry of the same name."""

from typing import TYPE_CHECKING, Any

from pyspark._arguments import text, wrong_type
from pyspark.errors import PySparkValueError
from pyspark.sql._expression import Expression
from pyspark.sql.column import Column, ColumnOrName, call, checked, from_value, single
from pyspark.sql.functions._parameters import all_named, named

if TYPE_CHECKING:
    from pyspark.sql.dataframe import DataFrame


def col(col: str) -> Column:
    """The column of that name, in whichever DataFrame the expression is used on."""
    return named(text("col", col))


def lit(col: Any) -> Column:
    """A constant. A list becomes an array."""
    if isinstance(col, list) and any(isinstance(element, Column) for element in col):
        raise PySparkValueError(
            "`lit` takes constants. For a list of Columns, use `array`.",
            "COLUMN_IN_LIST",
            {"func_name": "lit"},
        )
    return Column(from_value(col))


def expr(str: str) -> Column:
    """An expression written in SQL."""
    return Column(Expression({"sql": text("str", str)}))


def when(condition: Column, value: Any) -> Column:
    """`value` where `condition` is true. Go on with `.when`, and end with `.otherwise`."""
    return call("when", checked("condition", condition), single(value))


def greatest(*cols: ColumnOrName) -> Column:
    """The largest of the values that are not NULL."""
    return _across("greatest", cols)


def least(*cols: ColumnOrName) -> Column:
    """The smallest of the values that are not NULL."""
    return _across("least", cols)


def _across(function: str, cols: tuple[ColumnOrName, ...]) -> Column:
    if len(cols) < 2:
        raise PySparkValueError(
            f"`{function}` compares two or more columns within each row. Spread a list with `*`.",
            "WRONG_NUM_COLUMNS",
            {"func_name": function, "num_cols": "2"},
        )
    return call(function, *map(named, cols))


def call_function(funcName: str, *cols: ColumnOrName) -> Column:
    """Call a SQL function by its name."""
    return call(text("funcName", funcName), *all_named(cols))


def call_udf(udfName: str, *cols: ColumnOrName) -> Column:
    """Call a registered function by its name."""
    return call_function(udfName, *cols)


def broadcast(df: "DataFrame") -> "DataFrame":
    """Mark a DataFrame as small, so that a join copies it to every task and shuffles nothing."""
    return df.hint("broadcast")


def grouping(col: ColumnOrName) -> Column:
    """In a rollup or a cube, 1 if this row is a total over the column, and else 0."""
    return call("grouping", named(col))


def grouping_id(*cols: ColumnOrName) -> Column:
    """The `grouping` of each key, as the bits of one number."""
    return call("grouping_id", *all_named(cols))


def window(
    timeColumn: ColumnOrName,
    windowDuration: str,
    slideDuration: str | None = None,
    startTime: str | None = None,
) -> Column:
    """The spans of time that a timestamp falls in, each a struct of `start` and `end`."""
    spans = {"windowDuration": windowDuration}
    if slideDuration or startTime:
        spans["slideDuration"] = slideDuration or windowDuration
    if startTime:
        spans["startTime"] = startTime
    for name, span in spans.items():
        if not span or not isinstance(span, str):
            raise wrong_type(name, "str", span, "Write a length of time: `'10 minutes'`.")
    return call("window", named(timeColumn), *spans.values())


def session_window(timeColumn: ColumnOrName, gapDuration: Column | str) -> Column:
    """As a key of `groupBy`, a run of events that ends at a gap of this length."""
    if not isinstance(gapDuration, (Column, str)):
        raise wrong_type("gapDuration", "Column or str", gapDuration)
    return call("session_window", named(timeColumn), gapDuration)


def window_time(windowColumn: ColumnOrName) -> Column:
    """The last instant of a `window`."""
    return call("window_time", named(windowColumn))


def input_file_name() -> Column:
    """The file that the row was read from."""
    return call("input_file_name")


def input_file_block_start() -> Column:
    """The byte at which the row's split of its file starts."""
    return call("input_file_block_start")


def input_file_block_length() -> Column:
    """The length in bytes of the row's split of its file."""
    return call("input_file_block_length")


def asc(col: ColumnOrName) -> Column:
    """Sort from low to high, with NULLs first."""
    return named(col).asc()


def asc_nulls_last(col: ColumnOrName) -> Column:
    """Sort from low to high, with NULLs last."""
    return named(col).asc_nulls_last()


def desc(col: ColumnOrName) -> Column:
    """Sort from high to low, with NULLs last."""
    return named(col).desc()


def desc_nulls_first(col: ColumnOrName) -> Column:
    """Sort from high to low, with NULLs first."""
    return named(col).desc_nulls_first()


column = col
asc_nulls_first = asc
desc_nulls_last = desc

"""The functions that are more than a call of the registry's entry of the same name."""

from typing import Any

from pyspark._arguments import text
from pyspark._missing import unsupported
from pyspark.errors import PySparkValueError
from pyspark.sql._expression import Expression
from pyspark.sql.column import Column, ColumnOrName, call, checked, from_name, from_value
from pyspark.sql.functions._parameters import all_named, named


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
    return call("when", checked("condition", condition), value)


def call_function(funcName: str, *cols: ColumnOrName) -> Column:
    """Call a SQL function by its name."""
    return call(text("funcName", funcName), *all_named(cols))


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


def count_distinct(col: ColumnOrName, *cols: ColumnOrName) -> Column:
    """The number of different values, or combinations of values, that have no NULL."""
    return Column(Expression.call("count", *map(from_name, (col, *cols)), distinct=True))


def sum_distinct(col: ColumnOrName) -> Column:
    """The total of the different values."""
    return Column(Expression.call("sum", from_name(col), distinct=True))


def log(arg1: ColumnOrName | float, arg2: ColumnOrName | None = None) -> Column:
    """The natural logarithm of `arg1`, or the logarithm of `arg2` to the base `arg1`."""
    return call("ln", named(arg1)) if arg2 is None else call("log", arg1, named(arg2))


def trim(col: ColumnOrName, trim: ColumnOrName | None = None) -> Column:
    """A string without the spaces, or the characters of `trim`, at its ends."""
    return _trimmed("trim", col, trim)


def ltrim(col: ColumnOrName, trim: ColumnOrName | None = None) -> Column:
    """A string without the spaces, or the characters of `trim`, at its start."""
    return _trimmed("ltrim", col, trim)


def rtrim(col: ColumnOrName, trim: ColumnOrName | None = None) -> Column:
    """A string without the spaces, or the characters of `trim`, at its end."""
    return _trimmed("rtrim", col, trim)


def unix_timestamp(
    timestamp: ColumnOrName | None = None, format: str = "yyyy-MM-dd HH:mm:ss"
) -> Column:
    """The seconds since 1970 of a time, of text read by a pattern, or else of now."""
    moment = call("current_timestamp") if timestamp is None else named(timestamp)
    return call("unix_timestamp", moment, format)


def instr(
    str: ColumnOrName,
    substr: Column | str,
    start: Column | int | None = None,
    occurrence: Column | int | None = None,
) -> Column:
    """Where a string first occurs in another, counting from 1, or else 0."""
    _refuse_given("instr", start=start, occurrence=occurrence)
    return call("instr", named(str), substr)


def max_by(col: ColumnOrName, ord: ColumnOrName, k: int | None = None) -> Column:
    """The value of `col` in the row where `ord` is greatest."""
    _refuse_given("max_by", k=k)
    return call("max_by", named(col), named(ord))


def min_by(col: ColumnOrName, ord: ColumnOrName, k: int | None = None) -> Column:
    """The value of `col` in the row where `ord` is least."""
    _refuse_given("min_by", k=k)
    return call("min_by", named(col), named(ord))


def _trimmed(function: str, col: ColumnOrName, unwanted: ColumnOrName | None) -> Column:
    # SQL takes the two the other way round.
    return call(function, *all_named([col] if unwanted is None else [unwanted, col]))


def _refuse_given(function: str, **arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise unsupported(f"the `{name}` argument of `{function}`")


column = col
asc_nulls_first = asc
desc_nulls_last = desc
countDistinct = count_distinct
sumDistinct = sum_distinct

"""Turns a function's Python arguments into a call, as the registry's notation for each says."""

from collections.abc import Callable, Sequence
from typing import Any

from pyspark._arguments import not_iterable
from pyspark.sql.column import Column, ColumnOrName, call, from_name, spread

ColumnList = Sequence[ColumnOrName]

_OMITTED = object()


def invoke(name: str, *args: object) -> Column:
    """Call a function, leaving out the optional arguments that were not given."""
    return call(name, *(argument for argument in args if argument is not _OMITTED))


def optional(value: object, convert: Callable[[object], object] = lambda value: value) -> object:
    """An argument whose default of None leaves it out of the call."""
    return _OMITTED if value is None else convert(value)


def named(column: object) -> Column:
    """A Column, or a column's name."""
    return Column(from_name(column))


def named_or_value(value: object) -> object:
    """A Column, or a number or a flag. A string is no such value, so it names a column."""
    return named(value) if isinstance(value, str) else value


def plain(name: str, value: object) -> object:
    """An argument that PySpark hands to the JVM as it is, and so cannot be a Column."""
    if isinstance(value, Column):
        raise not_iterable("Column", f"`{name}` must be a plain value here.")
    return value


def all_named(columns: Sequence[Any]) -> list[Column]:
    """Any number of Columns and names, or one list of them."""
    return [named(column) for column in spread(columns)]

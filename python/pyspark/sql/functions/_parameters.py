"""Turns a function's Python arguments into a call, as the registry's notation for each says."""

from collections.abc import Sequence
from typing import Any

from pyspark.sql.column import Column, call, from_name, spread


class _Omitted:
    """An optional argument that was not given."""


def invoke(name: str, *args: object) -> Column:
    """Call a function, leaving out the optional arguments that were not given."""
    return call(name, *(argument for argument in args if argument is not _Omitted))


def optional(value: object, convert: Any = None) -> object:
    """An argument whose default of None leaves it out of the call."""
    if value is None:
        return _Omitted
    return value if convert is None else convert(value)


def named(column: object) -> Column:
    """A Column, or a column's name."""
    return Column(from_name(column))


def named_or_value(value: object) -> object:
    """A Column, or a number or a flag. A string is no such value, so it names a column."""
    return named(value) if isinstance(value, str) else value


def all_named(columns: Sequence[Any]) -> list[Column]:
    """Any number of Columns and names, or one list of them."""
    return [named(column) for column in spread(columns)]

"""Reads any answer as a table, so that one comparison serves DataFrames and Python's values.

A count is then the same answer whether it comes from `df.count()` or from `SELECT count(*)`.
"""

import datetime
import enum
import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from pyspark.sql import Row
from pyspark.sql.types import StructType

Cells = tuple[Any, ...]

# Types of one family are interchangeable where their values agree.
_FAMILIES: dict[str, tuple[tuple[str, ...], tuple[type, ...]]] = {
    "true or false": (("boolean",), (bool,)),
    "numbers": (
        ("byte", "short", "integer", "long", "float", "double", "decimal"),
        (int, float, Decimal),
    ),
    "text": (("string",), (str,)),
    "timestamps": (("timestamp", "timestamp_ntz"), (datetime.datetime,)),
    "dates": (("date",), (datetime.date,)),
    "bytes": (("binary",), (bytes, bytearray)),
    "structs": (("struct",), (Row,)),
    "arrays": (("array",), (list, tuple, Set)),
    "maps": (("map",), (Mapping,)),
}


class Special(enum.Enum):
    """Stands for the values that Python compares oddly: NaN is not itself, and `True` is 1."""

    NAN = "NaN"
    TRUE = "true"
    FALSE = "false"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Column:
    """A column. Python's values have no `name`, and a column of NULLs has no `family`."""

    name: str | None
    family: str | None

    @property
    def label(self) -> str | None:
        """The name that an answer must use: none if Spark made it up, as it does `sum(Count)`."""
        return None if self.name is None or "(" in self.name else self.name.lower()


@dataclass(frozen=True)
class Table:
    """Columns, and rows of values that can be hashed."""

    columns: tuple[Column, ...]
    rows: list[Cells]

    @staticmethod
    def of_frame(schema: StructType, rows: Sequence[Row]) -> "Table":
        columns = (Column(x.name, _family_of_type(x.dataType.typeName())) for x in schema)
        return Table(tuple(columns), [_frozen(row) for row in rows])

    @staticmethod
    def of_value(value: object) -> "Table":
        """A list or a set has a row for each item, a dictionary one for each key."""
        rows = _rows_of(_plain(value))
        if len({len(row) for row in rows}) > 1:
            rows = [(row,) for row in rows]
        first = rows[0] if rows else ()
        given = first._names if isinstance(first, Row) else None
        names: Sequence[str | None] = given or [None for _ in first]
        columns = (
            Column(name, _family_of_values(row[index] for row in rows))
            for index, name in enumerate(names[: len(first)])
        )
        return Table(tuple(columns), [_frozen(row) for row in rows])

    @property
    def is_single_value(self) -> bool:
        return len(self.rows) == 1 and len(self.columns) == 1

    def select(self, indices: Sequence[int]) -> "Table":
        columns = tuple(self.columns[index] for index in indices)
        return Table(columns, [tuple(row[index] for index in indices) for row in self.rows])


def is_data(value: object) -> bool:
    """Whether a value is a result, and not some object on the way to one."""
    plain = _plain(value)
    return any(isinstance(plain, classes) for _, classes in _FAMILIES.values())


def is_number(value: object) -> bool:
    return isinstance(value, (int, float, Decimal))


def is_whole(number: int | float | Decimal) -> bool:
    """Whether a number is an integer that its type holds exactly."""
    return isinstance(number, int) or (-(2**53) < number < 2**53 and number == int(number))


def _plain(value: Any) -> object:
    """Python's own form of a value of pandas or NumPy, or of the values of a grouped key."""
    library, kind = type(value).__module__.partition(".")[0], type(value).__name__
    if (library, kind) == ("pandas", "DataFrame"):
        cells = value.astype(object).where(value.notna(), None).itertuples(index=False, name=None)
        return [Row(*map(str, value.columns))(*row) for row in cells]
    if library in ("numpy", "pandas") and hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if (library, kind) == ("pyspark", "ResultIterable") else value


def _rows_of(value: object) -> list[Cells]:
    if isinstance(value, Mapping):
        return list(value.items())
    items = value if isinstance(value, (list, Set)) else [value]
    return [item if isinstance(item, tuple) else (item,) for item in items]


def _family_of_type(name: str) -> str | None:
    return next((family for family, (names, _) in _FAMILIES.items() if name in names), None)


def _family_of_values(values: Iterable[object]) -> str | None:
    value = _plain(next((value for value in values if value is not None), None))
    if value is None:
        return None
    families = (name for name, (_, classes) in _FAMILIES.items() if isinstance(value, classes))
    return next(families, f"`{type(value).__name__}` objects")


def _frozen(value: object) -> Any:
    match value:
        case bool():
            return Special.TRUE if value else Special.FALSE
        case None | int() | str() | datetime.date():
            return value
        case float() | Decimal():
            return Special.NAN if math.isnan(value) else value
        case list() | tuple():
            return tuple(map(_frozen, value))
        case bytes() | bytearray():
            return bytes(value)
        case Mapping():
            return _frozen(set(map(_frozen, value.items())))
        case Set():
            return tuple(sorted(map(_frozen, value), key=repr))
    plain = _plain(value)
    return f"{type(value).__name__}: {value}" if type(plain) is type(value) else _frozen(plain)

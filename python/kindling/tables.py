"""Displayed DataFrames, kept so that the workbench can ask for other pages and orders."""

import itertools
import random
from collections.abc import Mapping
from typing import Any, TypedDict

from kindling.tracing import tracing
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import DataType, IntegralType, StringType, StructField, StructType

_FIRST_ROWS = 1000
_TABLES_KEPT = 100
_ESCAPES = str.maketrans(
    {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f", "\b": r"\b", "\v": r"\v", "\a": r"\a"}
)


class TableRows(TypedDict):
    """The protocol's `TableRows`."""

    rows: list[list[str | None]]
    more: bool


class Tables:
    """The tables that were used most recently."""

    def __init__(self) -> None:
        self._frames: dict[int, DataFrame] = {}
        # The page outlives a kernel, and its old tables must not name a new kernel's.
        self._ids = itertools.count(random.SystemRandom().randrange(1 << 31))

    def add(self, frame: DataFrame) -> dict[str, Any]:
        """Run a DataFrame, and give the content of its `Display::Table`."""
        first = _page(frame, 0, _FIRST_ROWS)
        table = next(self._ids)
        self._frames[table] = frame
        if len(self._frames) > _TABLES_KEPT:
            del self._frames[next(iter(self._frames))]
        return {"table": table, "schema": frame.schema.jsonValue(), "first": first}

    def rows(
        self, table: int, offset: int, count: int, sort: Mapping[str, Any] | None = None
    ) -> TableRows:
        """Run a table's query again, for other rows. Its scope must have been entered."""
        frame = self._frames.pop(table, None)
        if frame is None or not frame.sparkSession.sparkContext._is_running():
            raise LookupError("This table's DataFrame is gone. Run its cell again.")
        self._frames[table] = frame
        return _page(_sorted(frame, **sort) if sort else frame, offset, count)


def _sorted(frame: DataFrame, column: int, descending: bool) -> DataFrame:
    """Ties are settled by the other columns, or a row could be on two pages."""
    # By position, as names may be repeated.
    frame = frame.toDF(*(f"c{index}" for index in range(len(frame.columns))))
    others = [x.name for x in frame.schema if "map<" not in x.dataType.simpleString()]
    return frame.sort(frame[column].desc() if descending else frame[column], *others)


def _page(frame: DataFrame, offset: int, count: int) -> TableRows:
    end = offset + count
    data = frame._ask("collect", limit=min(end + 1, 2**31 - 1))
    columns = [
        _texts(frame.sparkSession, field.dataType, values[offset:end])
        for field, values in zip(frame.schema, data["columns"], strict=True)
    ]
    size = max(0, min(end, data["rows"]) - offset)
    rows = [[column[row] for column in columns] for row in range(size)]
    return {"rows": rows, "more": data["rows"] > end}


def _texts(spark: SparkSession, kind: DataType, values: list[Any]) -> list[str | None]:
    """Values, as the engine sent them, in the words of `show`."""
    if isinstance(kind, StringType | IntegralType):
        return [None if x is None else str(x).translate(_ESCAPES) for x in values]
    # The engine prints the rest. None of them ends in a space, so the padding can be told apart.
    schema = StructType([StructField("value", kind)]).jsonValue()
    with tracing(False):
        frame = spark._frame("rows", schema=schema, data={"rows": len(values), "columns": [values]})
        lines = frame._show_string(len(values), truncate=False).split("\n")[3:]
    return [None if x is None else lines[row][1:-1].rstrip(" ") for row, x in enumerate(values)]

"""Rows held column by column, in the form between the engine's and a library's."""

import math
from binascii import a2b_base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from pyspark._worker import columns
from pyspark._worker.columns import PACKED, Batch, Column
from pyspark.sql import _values, types
from pyspark.sql.types import DataType, StructType

_FLOATS = (types.FloatType, types.DoubleType)


@dataclass(frozen=True)
class Packed:
    """Values of one width, as in memory. `nulls` has a byte for each, or is empty if none is."""

    values: memoryview
    nulls: bytes = b""

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice) -> "Packed":
        return Packed(self.values[rows], self.nulls[rows])


# One column: packed if its type is, and else a list as in the protocol's `Columns`.
Cells = Packed | list[Any]


class Table(NamedTuple):
    """Some rows."""

    rows: int
    columns: list[Cells]

    @staticmethod
    def of_batch(batch: Batch, schema: StructType) -> "Table":
        """The rows that the engine sent to a worker."""
        pairs = zip(batch.columns, schema, strict=False)
        return Table(batch.rows, [_received(column, field.dataType) for column, field in pairs])

    @staticmethod
    def empty(schema: StructType) -> "Table":
        """No rows."""
        return Table(0, [from_list([], field.dataType) for field in schema])

    @staticmethod
    def concat(tables: Sequence["Table"]) -> "Table":
        """The rows of one table or more, in turn."""
        if len(tables) == 1:
            return tables[0]
        parts = zip(*(table.columns for table in tables), strict=True)
        return Table(sum(table.rows for table in tables), [*map(joined, parts)])

    def to_batch(self, schema: StructType) -> Batch:
        """The rows as a worker sends them."""
        pairs = zip(self.columns, schema, strict=True)
        return Batch(self.rows, [_sent(cells, field.dataType) for cells, field in pairs])

    def cut(self, start: int, end: int) -> "Table":
        """The rows from `start` up to `end`."""
        return Table(min(end, self.rows) - start, [cells[start:end] for cells in self.columns])

    def pieces(self, rows: int) -> Iterator["Table"]:
        """The rows, so many at a time."""
        return (self.cut(start, start + rows) for start in range(0, self.rows, rows))


def in_batches(tables: Iterable[Table], rows: int) -> Iterator[Table]:
    """The same rows in tables of just this many, but for the last."""
    waiting: list[Table] = []
    count = 0
    for table in tables:
        waiting.append(table)
        count += table.rows
        if count >= rows:
            pieces = list(Table.concat(waiting).pieces(rows))
            count %= rows
            waiting = [pieces.pop()] if count else []
            yield from pieces
    if count:
        yield Table.concat(waiting)


def packed(values: bytes, nulls: bytes, data_type: DataType) -> Packed:
    """Cells of a packed type, from their bytes."""
    code: Any = PACKED[type(data_type)]
    return Packed(memoryview(values).cast(code), nulls if 1 in nulls else b"")


def from_list(values: list[Any], data_type: DataType) -> Cells:
    """The cells of a column of the protocol's `Columns`."""
    if type(data_type) not in PACKED:
        return values
    if isinstance(data_type, _FLOATS) and str in map(type, values):
        values = [*map(_values.decoder(data_type), values)]
    return _received(columns.pack(values, data_type), data_type)


def to_list(cells: Cells, data_type: DataType) -> list[Any]:
    """The reverse of `from_list`."""
    if isinstance(cells, list):
        return cells
    values = columns.unpack(_sent(cells, data_type), data_type)
    if isinstance(data_type, _FLOATS) and not math.isfinite(sum(filter(None, values))):
        return [*map(_values.encoder(data_type), values)]
    return values


def has_null(cells: Cells) -> bool:
    """Whether any value is NULL."""
    return None in cells if isinstance(cells, list) else 1 in cells.nulls


def joined(parts: Sequence[Any]) -> Cells:
    """The cells of one column or more, of one type, in turn."""
    if isinstance(parts[0], list):
        return list(chain.from_iterable(parts))
    values = memoryview(b"".join(part.values for part in parts)).cast(parts[0].values.format)
    if not any(part.nulls for part in parts):
        return Packed(values)
    return Packed(values, b"".join(part.nulls or bytes(len(part)) for part in parts))


def elements(lists: Iterable[Any]) -> list[Any]:
    """The elements of all the lists, of which some may be `None`."""
    return list(chain.from_iterable(values for values in lists if values is not None))


def regrouped(values: Iterable[Any], lengths: Iterable[int | None]) -> list[Any]:
    """The reverse of `elements`."""
    rest = iter(values)
    return [None if length is None else list(islice(rest, length)) for length in lengths]


def lengths_of(lists: Iterable[Any]) -> list[int | None]:
    """The length of each list, or `None`."""
    return [None if values is None else len(values) for values in lists]


def entry_type(map_type: types.MapType) -> StructType:
    """A map is a list of these."""
    return StructType().add("key", map_type.keyType, False).add("value", map_type.valueType)


def _received(column: Column, data_type: DataType) -> Cells:
    if type(data_type) in PACKED:
        return packed(bytes(column.values), bytes(column.marks), data_type)
    values = columns.unpack(column, data_type)
    if isinstance(data_type, types.BinaryType):
        return [*map(_values.encoder(data_type), values)]
    return values


def _sent(cells: Cells, data_type: DataType) -> Column:
    if isinstance(cells, Packed):
        return Column(cells.values.cast("B"), cells.nulls)
    if isinstance(data_type, types.BinaryType):
        cells = [None if value is None else a2b_base64(value) for value in cells]
    return columns.pack(cells, data_type)

"""Columns as they cross to and from the engine. `exec/src/python/columns.rs` has the format."""

import json
from array import array
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any, NamedTuple

from pyspark import _engine
from pyspark._worker.messages import Bytes
from pyspark.sql import _values, types
from pyspark.sql.types import DataType

# Each type that is packed, and its code in `array` and in numpy.
PACKED: dict[type[DataType], str] = {
    types.BooleanType: "?",
    types.ByteType: "b",
    types.ShortType: "h",
    types.IntegerType: "i",
    types.LongType: "q",
    types.FloatType: "f",
    types.DoubleType: "d",
    types.DateType: "i",
    types.TimestampType: "q",
    types.TimestampNTZType: "q",
    types.YearMonthIntervalType: "i",
    types.DayTimeIntervalType: "q",
}

# The types whose values, if they are of just this class, are sent as they are.
_PLAIN: dict[type, type] = {
    types.BooleanType: bool,
    types.IntegralType: int,
    types.FloatType: float,
    types.DoubleType: float,
    types.StringType: str,
    types.BinaryType: bytes,
}


class Column(NamedTuple):
    """A column's two parts. `marks` holds NULLs if it is packed, and lengths if it is binary."""

    values: Bytes
    marks: Bytes = b""


class Batch(NamedTuple):
    """Some rows."""

    rows: int
    columns: list[Column]


def reader(data_type: DataType) -> Callable[[Column], list[Any]]:
    """Make the function that gives a column's values, as `collect` would."""
    if plain_class(data_type):
        return lambda column: unpack(column, data_type)
    decode = _values.decoder(data_type)
    return lambda column: list(map(decode, unpack(column, data_type)))


def writer(data_type: DataType) -> Callable[[Sequence[Any]], Column]:
    """Make the function that gives a column of values. One of another type becomes NULL."""
    plain = {plain_class(data_type) or type(None), type(None)}
    encode = _encoder(data_type)

    def write(values: Sequence[Any]) -> Column:
        if plain.issuperset(map(type, values)):
            try:
                return pack(values, data_type)
            except OverflowError:
                pass
        return pack(list(map(encode, values)), data_type)

    return write


def unpack(column: Column, data_type: DataType) -> list[Any]:
    """A column's values as the protocol's `Columns` has them, but with floats and bytes as such."""
    values: list[Any]
    if code := PACKED.get(type(data_type)):
        values = memoryview(column.values).cast(code).tolist()  # type: ignore[call-overload]
        for row in compress(range(len(values)), column.marks):
            values[row] = None
    elif isinstance(data_type, types.BinaryType):
        values, whole, start = [], memoryview(column.values), 0
        for length in memoryview(column.marks).cast("i"):
            values.append(None if length < 0 else bytes(whole[start : (start := start + length)]))
    else:
        values = json.loads(bytes(column.values))
    return values


def pack(values: Sequence[Any], data_type: DataType) -> Column:
    """The reverse of `unpack`."""
    if code := PACKED.get(type(data_type)):
        code = code.replace("?", "B")
        try:
            return Column(array(code, values).tobytes())
        except TypeError:
            present = array(code, [0 if value is None else value for value in values])
            return Column(present.tobytes(), bytes([value is None for value in values]))
    if isinstance(data_type, types.BinaryType):
        lengths = array("i", [-1 if value is None else len(value) for value in values])
        return Column(b"".join(filter(None, values)), lengths.tobytes())
    return Column(_engine.to_json(values).encode(errors="replace"))


def plain_class(data_type: DataType) -> type | None:
    """The class whose values `pack` takes as they are, if the type has one."""
    return next((plain for kind, plain in _PLAIN.items() if isinstance(data_type, kind)), None)


def _encoder(data_type: DataType) -> _values.Converter:
    if isinstance(data_type, types.BinaryType):
        return lambda value: bytes(value) if isinstance(value, bytes | bytearray) else None
    if plain_class(data_type) is float:
        return lambda value: value if isinstance(value, float) else None
    return _values.encoder(data_type)

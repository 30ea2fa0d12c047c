"""Columns to and from Arrow's arrays. None of it needs NumPy."""

from datetime import tzinfo
from typing import Any

from pyspark._worker.columns import PACKED
from pyspark.sql import _values, types
from pyspark.sql._libraries.arrow_types import VARIANT, arrow_schema, arrow_type
from pyspark.sql._libraries.atomic import library
from pyspark.sql._libraries.table import (
    Cells,
    Table,
    entry_type,
    from_list,
    packed,
    regrouped,
    to_list,
)
from pyspark.sql._values import Converter
from pyspark.sql.types import DataType, StructType

pa = library("pyarrow")


def record_batch(table: Table, schema: StructType, large: bool = False) -> Any:
    """A RecordBatch."""
    if not schema.fields:
        return pa.record_batch([pa.nulls(table.rows)], names=[""]).select([])
    pairs = zip(table.columns, schema, strict=True)
    arrays = [array(cells, field.dataType, large) for cells, field in pairs]
    return pa.RecordBatch.from_arrays(arrays, schema=arrow_schema(schema, large))


def array(cells: Cells, data_type: DataType, large: bool = False) -> Any:
    """An Array."""
    kind = arrow_type(data_type, large)
    if isinstance(cells, list):
        is_text = isinstance(data_type, types.StringType)
        return pa.array(cells if is_text else [*map(_decoder(data_type), cells)], kind)
    values, valid = cells.values.tobytes(), None
    if 1 in cells.nulls:
        valid = _bits(cells.nulls.translate(bytes([1, 0]).ljust(256)))
    data = _bits(values) if isinstance(data_type, types.BooleanType) else pa.py_buffer(values)
    return pa.Array.from_buffers(kind, len(cells), [valid, data])


def cells(values: Any, data_type: DataType, zone: tzinfo | None = None) -> Cells:
    """The values of an Array, which Arrow casts. A timestamp with no zone is in `zone`, or UTC."""
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if values.null_count == len(values):
        return from_list([None] * len(values), data_type)
    match data_type:
        case types.ArrayType() if _is_list(values.type):
            flat = _listed(values.flatten(), data_type.elementType, zone)
            return regrouped(flat, values.value_lengths().to_pylist())
        case types.MapType() if pa.types.is_map(values.type):
            entry = pa.struct([values.type.key_field, values.type.item_field])
            return cells(values.cast(pa.list_(entry)), types.ArrayType(entry_type(data_type)), zone)
        case StructType() if pa.types.is_struct(values.type):
            return _structs(values, data_type, zone)
        case types.VariantType():
            return cells(values, VARIANT)
        case types.TimestampType() if zone and pa.types.is_timestamp(values.type):
            values = _localized(values, zone)
    values = values.cast(arrow_type(data_type))
    if type(data_type) in PACKED:
        data = values.cast(pa.uint8()) if pa.types.is_boolean(values.type) else values
        nulls = _bytes(values.is_null().cast(pa.uint8())) if values.null_count else b""
        return packed(_bytes(data), nulls, data_type)
    if isinstance(data_type, types.StringType):
        return list(values.to_pylist())
    return [*map(_values.encoder(data_type), values.to_pylist())]


def _is_list(kind: Any) -> bool:
    return isinstance(kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType)


def _listed(values: Any, data_type: DataType, zone: tzinfo | None) -> list[Any]:
    return to_list(cells(values, data_type, zone), data_type)


def _structs(values: Any, schema: StructType, zone: tzinfo | None) -> list[Any]:
    parts, names = values.flatten(), [field.name for field in values.type]
    if names != schema.names:
        by_name = dict(zip(names, parts, strict=True))
        parts = [by_name.get(name, pa.nulls(len(values))) for name in schema.names]
    columns = [_listed(part, x.dataType, zone) for part, x in zip(parts, schema, strict=True)]
    rows = zip(values.is_valid().to_pylist(), *columns, strict=True)
    return [row if is_valid else None for is_valid, *row in rows]


def _localized(times: Any, zone: tzinfo) -> Any:
    name = pa.timestamp("us", zone).tz
    if times.type.tz is not None or name == "UTC":
        return times
    return library("pyarrow.compute").assume_timezone(times, name)


def _bits(flags: bytes) -> Any:
    numbers = pa.Array.from_buffers(pa.uint8(), len(flags), [None, pa.py_buffer(flags)])
    return numbers.cast(pa.bool_()).buffers()[1]


def _bytes(values: Any) -> bytes:
    width = values.type.bit_width // 8
    return bytes(values.buffers()[1].slice(values.offset * width, len(values) * width))


def _decoder(data_type: DataType) -> Converter:
    """Make the function that gives a value of the protocol's `Columns` as `pa.array` takes it."""
    match data_type:
        case types.ArrayType():
            element = _decoder(data_type.elementType)
            return lambda values: values and [*map(element, values)]
        case types.MapType():
            return _decoder(types.ArrayType(entry_type(data_type)))
        case types.VariantType():
            return _decoder(VARIANT)
        case StructType():
            parts = [_decoder(field.dataType) for field in data_type]
            return lambda row: (
                None if row is None else tuple(f(x) for f, x in zip(parts, row, strict=True))
            )
        case types.FractionalType() | types.BinaryType():
            return _values.decoder(data_type)
    return lambda value: value

"""Columns as pandas holds them, with the types that PySpark gives through Arrow."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timezone
from itertools import accumulate
from typing import Any

from pyspark._missing import unsupported
from pyspark.sql import _values, types
from pyspark.sql._libraries.atomic import DTYPE_NAMES, library
from pyspark.sql._libraries.settings import Settings
from pyspark.sql._libraries.table import (
    Cells,
    Packed,
    Table,
    elements,
    entry_type,
    from_list,
    lengths_of,
    regrouped,
    to_list,
)
from pyspark.sql.types import DataType, StructField, StructType
from pyspark.sql.types._row import named_row

pd, np = library("pandas"), library("numpy")

# Version 3 has a type for text, and no longer counts all times in nanoseconds.
_IS_PANDAS_2 = pd.__version__.startswith("2.")
_TIMES = (types.TimestampType, types.TimestampNTZType, types.DayTimeIntervalType)


def frame(table: Table, schema: StructType, settings: Settings) -> Any:
    """A DataFrame."""
    pairs = enumerate(zip(table.columns, schema, strict=True))
    arrays = {n: _column(cells, field.dataType, settings) for n, (cells, field) in pairs}
    made = pd.DataFrame(arrays, index=pd.RangeIndex(table.rows), copy=False)
    made.columns = schema.names
    return made


def series(cells: Cells, field: StructField, settings: Settings) -> Any:
    """A Series."""
    return pd.Series(_column(cells, field.dataType, settings), name=field.name, copy=False)


def fields_of(structs: list[Any], schema: StructType) -> Table:
    """A column for each field. A struct that is NULL gives NULL in each."""
    columns = [
        from_list([struct and struct[n] for struct in structs], field.dataType)
        for n, field in enumerate(schema)
    ]
    return Table(len(structs), columns)


def _column(cells: Cells, data_type: DataType, settings: Settings) -> Any:
    if isinstance(data_type, types.IntegralType) and settings.has_nullable_ints:
        return pd.array(to_list(cells, data_type), DTYPE_NAMES[data_type].capitalize())
    if isinstance(data_type, types.StringType) and not _IS_PANDAS_2:
        return pd.array(cells, "str")
    return _array(cells, data_type, settings)


def _array(cells: Cells, data_type: DataType, settings: Settings) -> Any:
    if isinstance(cells, list):
        return _object_array(_objects(cells, data_type, settings))
    values = np.array(cells.values)
    match data_type:
        case types.DateType():
            values = values.astype("datetime64[D]").astype(object)
        case _ if isinstance(data_type, _TIMES):
            return _times(cells, data_type, settings)
        case types.YearMonthIntervalType():
            raise unsupported(f"the data type {data_type.simpleString()} in pandas")
    if 1 not in cells.nulls:
        return values
    # NumPy has no NULL among whole numbers or flags.
    if values.dtype.kind in "ib":
        values = values.astype(float if values.dtype.kind == "i" else object)
    values[np.frombuffer(cells.nulls, bool)] = None
    return values


def _times(cells: Packed, data_type: DataType, settings: Settings) -> Any:
    is_length = isinstance(data_type, types.DayTimeIntervalType)
    values = np.array(cells.values).view("timedelta64[us]" if is_length else "datetime64[us]")
    if cells.nulls:
        values[np.frombuffer(cells.nulls, bool)] = "NaT"
    times = pd.array(values)
    if isinstance(data_type, types.TimestampType) and settings.zone is not timezone.utc:
        times = times.tz_localize(timezone.utc).tz_convert(settings.zone).tz_localize(None)
    if _IS_PANDAS_2:
        # Nanoseconds reach only from 1677 to 2262.
        with suppress(ValueError, OverflowError):
            times = times.as_unit("ns")
    return times.to_numpy()


def _object_array(values: Sequence[Any]) -> Any:
    return np.fromiter(values, object, len(values))


def _objects(values: list[Any], data_type: DataType, settings: Settings) -> list[Any]:
    """The values of a type that is not packed."""
    match data_type:
        case types.StringType() | types.NullType():
            return values
        case types.ArrayType(elementType=element):
            flat = _elements(from_list(elements(values), element), element, settings)
            ends = accumulate(len(x or ()) for x in values)
            pairs = zip(values, ends, strict=True)
            return [None if x is None else flat[end - len(x) : end] for x, end in pairs]
        case types.MapType():
            entries = zip(*_fields(elements(values), entry_type(data_type), settings), strict=True)
            return [None if x is None else dict(x) for x in regrouped(entries, lengths_of(values))]
        case StructType(names=names):
            rows = zip(values, *_fields(values, data_type, settings), strict=True)
            if settings.structs_are_rows:
                return [None if x is None else named_row(names, row) for x, *row in rows]
            return [None if x is None else dict(zip(names, row, strict=True)) for x, *row in rows]
    return [*map(_values.decoder(data_type), values)]


def _elements(cells: Cells, data_type: DataType, settings: Settings) -> Any:
    """The elements of all the arrays in a column."""
    if isinstance(cells, Packed):
        is_whole = isinstance(data_type, types.IntegralType) and settings.keeps_nested_ints
        if is_whole and 1 in cells.nulls:
            return _object_array(to_list(cells, data_type))
        if isinstance(data_type, (types.TimestampType, types.TimestampNTZType)):
            return _object_array(_parts(cells, data_type, settings))
    return _array(cells, data_type, settings)


def _fields(structs: list[Any], schema: StructType, settings: Settings) -> list[list[Any]]:
    pairs = zip(fields_of(structs, schema).columns, schema, strict=True)
    return [_parts(cells, field.dataType, settings) for cells, field in pairs]


def _parts(cells: Cells, data_type: DataType, settings: Settings) -> list[Any]:
    """The values of a field, with `None` for NULL."""
    if isinstance(cells, list):
        return _objects(cells, data_type, settings)
    if isinstance(data_type, types.IntegralType) and settings.keeps_nested_ints:
        return to_list(cells, data_type)
    array = _array(cells, data_type, settings)
    values: list[Any] = list(pd.array(array)) if array.dtype.kind in "mM" else array.tolist()
    return [None if cells.nulls[n : n + 1] == b"\1" else x for n, x in enumerate(values)]

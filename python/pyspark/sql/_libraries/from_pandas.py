"""A pandas Series as a column of a given type. It is converted, or refused, as Arrow would."""

import decimal
from collections.abc import Iterable
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import Any

from pyspark._worker.columns import PACKED
from pyspark._worker.failures import brief
from pyspark.errors import ArithmeticException, PySparkTypeError, PySparkValueError
from pyspark.sql import _values, types
from pyspark.sql._libraries.atomic import library
from pyspark.sql._libraries.settings import SAFETY, Settings
from pyspark.sql._libraries.table import Cells, from_list, packed
from pyspark.sql._values import Converter
from pyspark.sql.types import DataType, StructField, StructType

pd, np = library("pandas"), library("numpy")

_INSTANTS = (types.TimestampType, types.TimestampNTZType)
_FLAGS = {"true": True, "1": True, "false": False, "0": False}


class _Misfit(Exception):
    """A value, its first argument, is of the wrong kind."""


class _Loss(Exception):
    """A value, its first argument, would be changed."""


def cells(series: Any, field: StructField, settings: Settings) -> Cells:
    """The values of a Series, in which NaN and its kin are NULL."""
    try:
        return _cells(series, field.dataType, settings)
    except (_Misfit, _Loss) as error:
        value = error.args[0]
        value = value.item() if isinstance(value, np.number | np.bool_) else value
        fault = (
            f"The column `{field.name}` is declared as {field.dataType.simpleString()}, "
            f"but holds the {type(value).__name__} {brief(value)}"
        )
        if isinstance(error, _Misfit):
            raise PySparkTypeError(f"{fault}. Convert it, or declare another type.") from None
        advice = f" To have numbers cut to fit, set `{SAFETY}` to false." * settings.is_safe
        raise PySparkValueError(f"{fault}, which does not fit.{advice}") from None


def _cells(series: Any, data_type: DataType, settings: Settings) -> Cells:
    dtype = series.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _cells(pd.Series(np.asarray(series)), data_type, settings)
    if series.empty:
        return from_list([], data_type)
    missing = np.asarray(pd.isna(series.array))
    if dtype.kind in "biufmM" and not missing.all():
        if dtype.kind in "mM":
            return _packed(_times(series, data_type, settings), missing, data_type)
        values = _without_gaps(series, missing)
        if not isinstance(data_type, types.DecimalType):
            return _packed(_numbers(values, data_type, settings), missing, data_type)
        convert = _rounder(values, data_type, settings)
    else:
        # Arrow takes a lone `datetime` with no zone to be in UTC.
        zone = timezone.utc if isinstance(data_type, _INSTANTS) else settings.zone
        convert = _converter(data_type, settings._replace(zone=zone))
    objects = series.to_numpy(object, copy=True)
    objects[missing] = None
    objects = objects.tolist()
    if isinstance(data_type, types.StringType) and {str, type(None)}.issuperset(map(type, objects)):
        return list(objects)
    return from_list([None if value is None else convert(value) for value in objects], data_type)


def _without_gaps(series: Any, missing: Any) -> Any:
    if isinstance(series.dtype, np.dtype):
        values = series.to_numpy()
        return np.where(missing, 0, values) if missing.any() else values
    return series.to_numpy(series.dtype.numpy_dtype, na_value=series.dtype.numpy_dtype.type(0))


def _packed(values: Any, missing: Any, data_type: DataType) -> Cells:
    data = values.astype(PACKED[type(data_type)], copy=False).tobytes()
    return packed(data, missing.tobytes(), data_type)


def _numbers(values: Any, data_type: DataType, settings: Settings) -> Any:
    is_whole = values.dtype.kind in "iu"
    counts_time = is_whole and isinstance(data_type, (*_INSTANTS, types.DayTimeIntervalType))
    if not (counts_time or isinstance(data_type, types.NumericType | types.BooleanType)):
        raise _Misfit(values[0])
    with np.errstate(all="ignore"):
        cast = values.astype(PACKED[type(data_type)], copy=False)
    if cast is values or not settings.is_safe:
        return cast
    if cast.dtype.kind == "i":
        _refuse_any(cast != values, values)
    elif cast.dtype.kind == "f" and is_whole:
        exact = 2 << np.finfo(cast.dtype).nmant
        _refuse_any((values > exact) | (values < -exact), values)
    return cast


def _refuse_any(changed: Any, values: Any) -> None:
    if changed.any():
        raise _Loss(values[changed.argmax()])


def _times(series: Any, data_type: DataType, settings: Settings) -> Any:
    """In the engine's units: days for a date, and else microseconds."""
    is_length = series.dtype.kind == "m"
    times = pd.TimedeltaIndex(series) if is_length else pd.DatetimeIndex(series)
    if isinstance(data_type, types.LongType):
        return times.asi8
    if not isinstance(
        data_type, types.DayTimeIntervalType if is_length else (*_INSTANTS, types.DateType)
    ):
        raise _Misfit(times.dropna()[0])
    if isinstance(data_type, types.DateType):
        return times.values.astype("datetime64[D]").view("int64")
    if times.unit == "ns" and settings.is_safe:
        _refuse_any((times.asi8 % 1000 != 0) & times.notna(), times)
    times = times.as_unit("us")
    if isinstance(data_type, types.TimestampType) and times.tz is None:
        times = times.tz_localize(settings.zone, ambiguous=False)
    return np.where(times.isna(), 0, times.asi8)


def _rounder(values: Any, data_type: types.DecimalType, settings: Settings) -> Converter:
    """Makes decimals of a column of numbers."""
    if values.dtype.kind == "b":
        raise _Misfit(values[0])
    if values.dtype.kind in "iu" and not settings.ints_become_decimals:
        # Arrow asks whether every number of the column's type would fit.
        digits = len(str(np.iinfo(values.dtype).max))
        if data_type.precision - data_type.scale < digits:
            raise PySparkValueError(
                f"Spark does not make {data_type.simpleString()} of a column of {values.dtype}. "
                "Give `decimal.Decimal` values, or declare another type."
            )
    encode = _values.encoder(data_type)
    return lambda value: _decimal(decimal.Decimal(value), encode)


def _decimal(value: decimal.Decimal, encode: Converter) -> Any:
    try:
        text = encode(value)
    except ArithmeticException:
        text = None
    if text is None:
        raise _Loss(value)
    return text


def _converter(data_type: DataType, settings: Settings) -> Converter:
    """Make the function that gives a Python object as the protocol's `Columns` has it."""
    convert, kinds = _converter_of_present(data_type, settings)

    def checked(value: Any) -> Any:
        if isinstance(value, np.generic):
            is_time = isinstance(value, np.datetime64 | np.timedelta64)
            value = pd.array([value])[0] if is_time else value.item()
        if value is None or value is pd.NA or value is pd.NaT:
            return None
        if isinstance(value, float | decimal.Decimal) and value != value:
            return None
        if not isinstance(value, kinds):
            raise _Misfit(value)
        try:
            return convert(value)
        except (ValueError, KeyError, OverflowError):
            raise _Loss(value) from None

    return checked


def _converter_of_present(data_type: DataType, settings: Settings) -> tuple[Converter, Any]:
    """Also gives the classes that it takes."""
    encode = _values.encoder(data_type)
    numbers = (int, float, decimal.Decimal, *[str] * settings.parses_text)
    match data_type:
        case types.BooleanType():
            return lambda x: _FLAGS[x.lower()] if isinstance(x, str) else bool(x), numbers
        case types.IntegralType():
            return lambda value: _whole(value, data_type._bits), numbers
        case types.FloatType() | types.DoubleType():
            return lambda value: encode(float(value)), numbers
        case types.DecimalType():
            return lambda value: _exact(decimal.Decimal(value), encode), (int, decimal.Decimal)
        case types.StringType():
            return lambda x: x if isinstance(x, str) else x.decode(), (str, bytes)
        case types.BinaryType():
            return lambda x: encode(x.encode() if isinstance(x, str) else x), (
                str,
                bytes,
                bytearray,
            )
        case types.DateType():
            return encode, date
        case types.TimestampType():
            return lambda value: encode(_instant(value, settings.zone)), datetime
        case types.TimestampNTZType():
            return lambda value: encode(_instant(value, timezone.utc)), datetime
        case types.DayTimeIntervalType():
            return lambda value: value // timedelta(microseconds=1), timedelta
        case types.ArrayType():
            element = _converter(data_type.elementType, settings)
            return lambda x: [*map(element, x.tolist() if _is_numbers(x) else x)], Iterable
        case types.MapType():
            return _map_converter(data_type, settings), dict
        case StructType():
            return _struct_converter(data_type, settings), (dict, tuple, list)
        case types.VariantType():
            return encode, types.VariantVal
    return encode, ()


def _is_numbers(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.kind in "biuf"


def _whole(value: Any, bits: int) -> int:
    if isinstance(value, bool):
        raise _Misfit(value)
    if not -(1 << bits - 1) <= (number := int(value)) < 1 << bits - 1:
        raise _Loss(value)
    return number


def _exact(value: decimal.Decimal, encode: Converter) -> Any:
    if decimal.Decimal(text := _decimal(value, encode)) != value:
        raise _Loss(value)
    return text


def _instant(value: datetime, zone: tzinfo) -> datetime:
    plain = datetime.combine(value.date(), value.timetz())
    return (plain if plain.tzinfo else plain.replace(tzinfo=zone)).astimezone(timezone.utc)


def _map_converter(data_type: types.MapType, settings: Settings) -> Converter:
    key, entry = _converter(data_type.keyType, settings), _converter(data_type.valueType, settings)

    def convert(entries: dict[Any, Any]) -> list[Any]:
        pairs = [[key(k), entry(v)] for k, v in entries.items()]
        if any(k is None for k, _ in pairs):
            raise _Loss(entries)
        return pairs

    return convert


def _struct_converter(schema: StructType, settings: Settings) -> Converter:
    names, converters = schema.names, [_converter(x.dataType, settings) for x in schema]

    def convert(struct: Any) -> list[Any]:
        parts = map(struct.get, names) if isinstance(struct, dict) else iter(struct)
        return [part(next(parts, None)) for part in converters]

    return convert

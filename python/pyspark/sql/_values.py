"""Converts between Python's values and the protocol's `Columns`."""

import binascii
import decimal
import math
from collections.abc import Callable, Sequence
from typing import Any

from pyspark import _engine
from pyspark._arguments import fits, option_text
from pyspark._missing import unsupported
from pyspark.errors import ArithmeticException, IllegalArgumentException, PySparkNotImplementedError
from pyspark.sql import types
from pyspark.sql._verification import PYTHON_TYPES
from pyspark.sql.types import DataType, Row, StructType
from pyspark.sql.types._row import named_row

Converter = Callable[[Any], Any]

_UNCHANGED = (types.NullType, types.BooleanType, types.IntegralType, types.StringType)
_EXACT = decimal.Context(prec=decimal.MAX_PREC, rounding=decimal.ROUND_HALF_UP)


class EncodedRows(_engine.Encodable):
    """Python rows, column by column, ready to send."""

    def __init__(self, rows: Sequence[Any], schema: StructType) -> None:
        encode = _struct_encoder(schema)
        blank = [None] * len(schema)
        columns = list(zip(*(blank if row is None else encode(row) for row in rows), strict=True))
        self._columns = {"rows": len(rows), "columns": columns or [()] * len(schema)}

    def json(self) -> str:
        return _engine.to_json(self._columns)


def decode_rows(data: dict[str, Any], schema: StructType) -> list[Row]:
    """The rows of a `Columns`."""
    columns = [
        values if isinstance(field.dataType, _UNCHANGED) else map(decoder(field.dataType), values)
        for field, values in zip(schema, data["columns"], strict=True)
    ]
    names = schema.names
    rows = zip(*columns, strict=True) if columns else [()] * data["rows"]
    return [named_row(names, values) for values in rows]


def encode_type(data_type: DataType) -> Any:
    """A type as the engine reads it. One that the engine lacks is refused."""
    encoder(data_type)
    return data_type.jsonValue()


def encoder(data_type: DataType) -> Converter:
    """Make the function that encodes values of a type.

    As in Spark, a value of the wrong Python type becomes NULL, if nothing has verified it before.
    """
    encode = _encoder_of_present(data_type)
    accepted = PYTHON_TYPES.get(type(data_type), object)
    return lambda value: None if value is None or not isinstance(value, accepted) else encode(value)


def _encoder_of_present(data_type: DataType) -> Converter:
    match data_type:
        case types.NullType():
            return lambda _: None
        case types.BooleanType():
            return bool
        case types.StringType(collation="UTF8_BINARY"):
            return option_text
        case types.IntegralType():
            half = 1 << data_type._bits - 1
            return lambda value: (value + half) % (2 * half) - half if fits(value, 64) else None
        case types.FloatType() | types.DoubleType():
            return _encode_float
        case types.DecimalType(precision=precision, scale=scale) if _is_decimal(precision, scale):
            return lambda value: _encode_decimal(value, precision, scale)
        case types.BinaryType():
            return _encode_bytes
        case types.DateType() | types.TimestampType() | types.TimestampNTZType():
            return data_type.toInternal
        case types.DayTimeIntervalType():
            return data_type.toInternal
        case types.YearMonthIntervalType() | types.CalendarIntervalType():
            return _refusal(data_type)
        case types.CharType() | types.VarcharType():
            return option_text
        case types.VariantType():
            return lambda variant: [*map(_encode_bytes, (variant.value, variant.metadata))]
        case types.ArrayType():
            element = encoder(data_type.elementType)
            return lambda values: [element(value) for value in values]
        case types.MapType():
            key, entry = encoder(data_type.keyType), encoder(data_type.valueType)
            return lambda values: [[key(k), entry(v)] for k, v in values.items()]
        case StructType():
            return _struct_encoder(data_type)
    raise unsupported(f"the data type {data_type.simpleString()}")


def _is_decimal(precision: int, scale: int) -> bool:
    return 1 <= precision <= 38 and 0 <= scale <= precision


def _struct_encoder(schema: StructType) -> Converter:
    encoders = [encoder(field.dataType) for field in schema]
    return lambda row: [
        convert(value) for convert, value in zip(encoders, row_values(schema, row), strict=True)
    ]


def row_values(schema: StructType, row: object) -> Sequence[Any]:
    """A row's values, of which there must be one for each field."""
    values, wanted = schema._values_of(row), len(schema.fields)
    if values is None or len(values) != wanted:
        raise IllegalArgumentException(
            f"A row needs {wanted} values, and this one is {row!r}.",
            "STRUCT_ARRAY_LENGTH_MISMATCH",
            {"expected": str(wanted), "actual": str(len(values or ()))},
        )
    return values


def _refusal(data_type: DataType) -> Converter:
    """Python has no value for a number of months, and PySpark converts none."""

    def refuse(value: object) -> None:
        raise PySparkNotImplementedError(
            f"Python has no value of the type {data_type._sql()}. Cast the column to a string.",
            "NOT_IMPLEMENTED",
            {"feature": f"{type(data_type).__name__}.fromInternal"},
        )

    return refuse


def _encode_bytes(value: bytes) -> str:
    return binascii.b2a_base64(value, newline=False).decode()


def _encode_float(value: float) -> float | str:
    if math.isfinite(value):
        return value
    return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"


def _encode_decimal(value: decimal.Decimal, precision: int, scale: int) -> str | None:
    if not value.is_finite():
        return None
    rounded = value.quantize(decimal.Decimal(f"1E-{scale}"), context=_EXACT)
    if len(rounded.as_tuple().digits) > precision:
        raise ArithmeticException(
            f"{value} is too large for DECIMAL({precision},{scale}).",
            "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION",
            {
                "roundedValue": f"{rounded:f}",
                "originalValue": str(value),
                "precision": str(precision),
                "scale": str(scale),
            },
        )
    return f"{rounded:f}"


def decoder(data_type: DataType) -> Converter:
    """Make the function that decodes values of a type."""
    decode = _decoder_of_present(data_type)
    return lambda value: None if value is None else decode(value)


def _decoder_of_present(data_type: DataType) -> Converter:
    match data_type:
        case types.FloatType() | types.DoubleType():
            return float
        case types.DecimalType():
            return decimal.Decimal
        case types.BinaryType():
            return binascii.a2b_base64
        case types.YearMonthIntervalType() | types.CalendarIntervalType():
            return _refusal(data_type)
        case types.VariantType():
            return lambda parts: types.VariantVal(*map(binascii.a2b_base64, parts))
        case types.ArrayType():
            element = decoder(data_type.elementType)
            return lambda values: [element(value) for value in values]
        case types.MapType():
            key, entry = decoder(data_type.keyType), decoder(data_type.valueType)
            return lambda pairs: {key(k): entry(v) for k, v in pairs}
        case StructType():
            names, decoders = data_type.names, [decoder(x.dataType) for x in data_type]
            return lambda values: named_row(
                names, [convert(value) for convert, value in zip(decoders, values, strict=True)]
            )
    return data_type.fromInternal

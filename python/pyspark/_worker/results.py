"""What becomes of a function's result that is not of the declared type.

Spark sends results through Arrow by default, which converts some values and refuses the rest.
Without Arrow they are pickled, and the JVM makes NULL of any that is of another type.
"""

import math
import re
from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import Any

from pyspark._arguments import fits, option_text
from pyspark._worker import columns
from pyspark._worker.columns import Column
from pyspark._worker.failures import brief
from pyspark.sql import types
from pyspark.sql._values import Converter, encoder
from pyspark.sql._verification import PYTHON_TYPES
from pyspark.sql.types import DataType

Writer = Callable[[Sequence[Any]], Column]

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_SIMPLE = (types.BooleanType, types.IntegralType, types.FloatType, types.DoubleType, types.DateType)


class WrongResult(TypeError):
    """A function's result cannot be of the type that was declared."""


def writer(data_type: DataType, is_arrow: bool, nullable: bool = True) -> Writer:
    """Make the function that gives a column of a function's results."""
    write = columns.writer(data_type)
    if is_arrow:
        convert = _converter(data_type, nullable)
    elif isinstance(data_type, types.StringType):
        convert = _as_java_text
    elif isinstance(data_type, types.IntegralType):
        convert = _unless_boolean
    elif data_type._children():
        return _nested_writer(data_type)
    else:
        return write
    plain = {columns.plain_class(data_type), type(None) if nullable else None}

    def write_converted(values: Sequence[Any]) -> Column:
        if plain.issuperset(map(type, values)):
            with suppress(OverflowError):
                return columns.pack(values, data_type)
        return write(list(map(convert, values)))

    return write_converted


def needs_cast(value: object, data_type: DataType) -> bool:
    """Whether Arrow takes this value only by a cast, which Spark does not try for a UDTF."""
    match data_type:
        case types.BooleanType():
            return not isinstance(_plain(value), bool | None)
        case types.IntegralType():
            return isinstance(value, str)
        case types.FloatType() | types.DoubleType():
            return isinstance(value, str | Decimal)
    return False


def first_refused(write: Writer, values: Sequence[Any]) -> int:
    """The position of the value that made `write` fail."""
    for position, value in enumerate(values):
        try:
            write([value])
        except Exception:
            return position
    return 0


def _converter(data_type: DataType, nullable: bool = True) -> Converter:
    convert = _converter_of_present(data_type)

    def checked(value: Any) -> Any:
        if value is None:
            if nullable:
                return None
            raise WrongResult("its result has None where the declared type allows no NULL")
        try:
            converted = convert(value)
        except (ValueError, ArithmeticError):
            converted = NotImplemented
        if converted is NotImplemented:
            raise WrongResult(
                f"it gave the {type(value).__name__} {brief(value)}, "
                f"which does not fit the declared type {data_type.simpleString()}"
            )
        return converted

    return checked


def _converter_of_present(data_type: DataType) -> Converter:
    """The function gives `NotImplemented` for a value that Arrow would refuse."""
    match data_type:
        case types.StringType():
            return option_text
        case types.BooleanType():
            return lambda value: _boolean(_plain(value))
        case types.IntegralType():
            return lambda value: _integer(_plain(value), data_type._bits)
        case types.FloatType():
            return lambda value: _float(_plain(value), 24)
        case types.DoubleType():
            return lambda value: _float(_plain(value), 53)
        case types.DecimalType():
            return _decimal_converter(data_type)
        case types.DateType():
            return _date
        case types.ArrayType():
            return _array_converter(data_type)
        case types.MapType():
            key = _converter(data_type.keyType, nullable=False)
            entry = _converter(data_type.valueType, data_type.valueContainsNull)
            return _only(dict, lambda pairs: {key(k): entry(v) for k, v in pairs.items()})
        case types.StructType():
            return _struct_converter(data_type)
    return _only(PYTHON_TYPES.get(type(data_type), ()), lambda value: value)


def _only(accepted: type | tuple[type, ...], convert: Converter) -> Converter:
    return lambda value: convert(value) if isinstance(value, accepted) else NotImplemented


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's own."""
    return value.tolist() if type(value).__module__ == "numpy" else value


def _boolean(value: Any) -> Any:
    if isinstance(value, str):
        return _TRUTHS.get(value.lower(), NotImplemented)
    return bool(value) if isinstance(value, int | float) else NotImplemented


def _integer(value: Any, bits: int) -> Any:
    is_number = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    is_digits = isinstance(value, str) and re.fullmatch("-?[0-9]+", value)
    return int(value) if (is_number or is_digits) and fits(int(value), bits) else NotImplemented


def _float(value: Any, exact_bits: int) -> Any:
    if isinstance(value, int):
        return float(value) if abs(value) <= 1 << exact_bits else NotImplemented
    is_number = isinstance(value, str) and not re.search(r"[\s_]", value)
    return float(value) if is_number or isinstance(value, float | Decimal) else NotImplemented


def _date(value: Any) -> Any:
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return date(1970, 1, 1) + timedelta(int(value))
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else NotImplemented


def _decimal_converter(data_type: types.DecimalType) -> Converter:
    unit = Decimal(1).scaleb(-data_type.scale)
    context = Context(data_type.precision, ROUND_HALF_EVEN)
    return _only(Decimal, lambda x: None if x.is_nan() else x.quantize(unit, context=context))


def _array_converter(data_type: types.ArrayType) -> Converter:
    element = _converter(data_type.elementType, data_type.containsNull)
    innermost: DataType = data_type
    while isinstance(innermost, types.ArrayType) and innermost.containsNull:
        innermost = innermost.elementType
    # Where PySpark has no elements to convert, it hands any collection to Arrow unchecked.
    if not isinstance(innermost, _SIMPLE):
        return _only((list, array), lambda values: list(map(element, values)))
    convert = _only((list, array, tuple, set), lambda values: list(map(element, values)))
    return lambda values: convert(_plain(values))


def _struct_converter(schema: types.StructType) -> Converter:
    fields = [_converter(field.dataType, field.nullable) for field in schema]

    def convert(row: Any) -> Any:
        values = None if isinstance(row, list) else schema._values_of(row)
        if values is None or len(values) != len(fields):
            return NotImplemented
        return [field(value) for field, value in zip(fields, values, strict=True)]

    return convert


def _nested_writer(data_type: DataType) -> Writer:
    """Where NULL is not allowed, Spark reads a zero or crashes. That is an error here."""
    encode = encoder(data_type)

    def write(values: Sequence[Any]) -> Column:
        encoded = list(map(encode, values))
        if not all(_is_sound(value, data_type, nullable=True) for value in encoded):
            raise WrongResult(
                "its result has None, or a value of another type, where the declared type "
                f"{data_type.simpleString()} allows no NULL"
            )
        return columns.pack(encoded, data_type)

    return write


def _is_sound(encoded: Any, data_type: DataType, nullable: bool) -> bool:
    if encoded is None:
        return nullable
    match data_type:
        case types.ArrayType(elementType=element, containsNull=has_null):
            return all(_is_sound(x, element, has_null) for x in encoded)
        case types.MapType(keyType=key, valueType=entry, valueContainsNull=has_null):
            return all(
                _is_sound(k, key, False) and _is_sound(v, entry, has_null) for k, v in encoded
            )
        case types.StructType():
            pairs = zip(encoded, data_type, strict=True)
            return all(_is_sound(x, field.dataType, field.nullable) for x, field in pairs)
    return True


def _unless_boolean(value: Any) -> Any:
    return None if isinstance(value, bool) else value


def _as_java_text(value: Any) -> str | None:
    return None if value is None else _java_text(value)


def _java_text(value: Any) -> str:
    match value:
        case None:
            return "null"
        case list() | set():
            return f"[{', '.join(map(_java_text, value))}]"
        case dict():
            pairs = (f"{_java_text(k)}={_java_text(v)}" for k, v in value.items())
            return "{" + ", ".join(pairs) + "}"
        case float() if not math.isfinite(value):
            return str(Decimal(value))
        case float() if value and not 1e-3 <= abs(value) < 1e7:
            digits, exponent = f"{Decimal(str(value)).normalize():E}".split("E")
            return f"{digits if '.' in digits else digits + '.0'}E{int(exponent)}"
    return option_text(value)

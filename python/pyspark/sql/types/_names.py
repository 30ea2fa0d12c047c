"""Finds a type that holds no other by its name in Spark's JSON form."""

import re
from collections.abc import Callable

from pyspark.errors import PySparkValueError
from pyspark.sql.types import _atomic, _temporal
from pyspark.sql.types._atomic import DataType

_CLASSES: dict[str, Callable[..., DataType]] = {
    kind.typeName(): kind
    for kind in (
        _atomic.NullType,
        _atomic.BooleanType,
        _atomic.ByteType,
        _atomic.ShortType,
        _atomic.IntegerType,
        _atomic.LongType,
        _atomic.FloatType,
        _atomic.DoubleType,
        _atomic.DecimalType,
        _atomic.StringType,
        _atomic.CharType,
        _atomic.VarcharType,
        _atomic.BinaryType,
        _atomic.VariantType,
        _temporal.DateType,
        _temporal.TimeType,
        _temporal.TimestampType,
        _temporal.TimestampNTZType,
        _temporal.CalendarIntervalType,
    )
}


def type_named(name: str) -> DataType:
    """Read `long`, `decimal(9,2)`, `interval day to hour` or `string collate UNICODE`."""
    match re.split(r"[(), ]+", name.rstrip(")")):
        case ["string", "collate", collation]:
            return _atomic.StringType(collation)
        case ["interval", *words] if words:
            for interval in (_temporal.YearMonthIntervalType, _temporal.DayTimeIntervalType):
                if {words[0], words[-1]} <= set(interval._units):
                    return interval(*map(interval._units.index, (words[0], words[-1])))
        case [kind, *sizes] if kind in _CLASSES and all(map(str.isdigit, sizes)):
            return _CLASSES[kind](*map(int, sizes))
    raise PySparkValueError(
        f"`{name}` is not the name of a type.", "CANNOT_PARSE_DATATYPE", {"msg": name}
    )

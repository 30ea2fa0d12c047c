"""Spark's types as Arrow's, and back."""

from typing import Any

from pyspark._missing import unsupported
from pyspark.sql import types
from pyspark.sql._libraries.atomic import DTYPE_NAMES, DTYPES, library
from pyspark.sql.types import DataType, StructField, StructType

# By the start of Arrow's name for each.
_SIMPLE = DTYPES | {
    "null": types.NullType(),
    "float": types.FloatType(),
    "double": types.DoubleType(),
    "string": types.StringType(),
    "binary": types.BinaryType(),
    "date": types.DateType(),
    "timestamp": types.TimestampType(),
    "duration": types.DayTimeIntervalType(),
}

# A variant is laid out as this.
VARIANT = StructType([StructField(x, types.BinaryType(), False) for x in ("value", "metadata")])


def arrow_schema(schema: StructType, large: bool = False, zone: str = "UTC") -> Any:
    """Arrow's schema. With `large`, text and bytes have offsets of 64 bits."""
    return library("pyarrow").schema([_arrow_field(field, large, zone) for field in schema])


def arrow_type(data_type: DataType, large: bool = False, zone: str = "UTC") -> Any:
    """Arrow's type."""
    arrow = library("pyarrow")
    match data_type:
        case types.ArrayType():
            element = StructField("element", data_type.elementType, data_type.containsNull)
            return arrow.list_(_arrow_field(element, large, zone))
        case types.MapType():
            entry = StructField("value", data_type.valueType, data_type.valueContainsNull)
            return arrow.map_(
                arrow_type(data_type.keyType, large, zone), _arrow_field(entry, large, zone)
            )
        case StructType():
            return arrow.struct(arrow_schema(data_type, large, zone))
        case types.VariantType():
            return arrow_type(VARIANT)
        case _ if data_type in DTYPE_NAMES:
            return arrow.type_for_alias(DTYPE_NAMES[data_type])
        case types.NullType():
            return arrow.null()
        case types.StringType():
            return arrow.large_string() if large else arrow.string()
        case types.BinaryType():
            return arrow.large_binary() if large else arrow.binary()
        case types.DecimalType():
            return arrow.decimal128(data_type.precision, data_type.scale)
        case types.DateType():
            return arrow.date32()
        case types.TimestampType():
            return arrow.timestamp("us", zone)
        case types.TimestampNTZType():
            return arrow.timestamp("us")
        case types.DayTimeIntervalType():
            return arrow.duration("us")
    raise unsupported(f"the data type {data_type.simpleString()} in Arrow")


def spark_schema(fields: Any, ntz: bool = False) -> StructType:
    """Spark's schema. With `ntz`, a timestamp that has no zone is a TIMESTAMP_NTZ."""
    return StructType([StructField(x.name, spark_type(x.type, ntz), x.nullable) for x in fields])


def spark_type(kind: Any, ntz: bool = False) -> DataType:
    """Spark's type."""
    name = str(kind).removeprefix("large_").removeprefix("fixed_size_")
    if name.startswith("decimal"):
        return types.DecimalType(kind.precision, kind.scale)
    if name.startswith("dictionary"):
        return spark_type(kind.value_type, ntz)
    if name.startswith("list"):
        return types.ArrayType(spark_type(kind.value_type, ntz), kind.value_field.nullable)
    if name.startswith("map"):
        return types.MapType(spark_type(kind.key_type, ntz), spark_type(kind.item_type, ntz))
    if name.startswith("struct"):
        return spark_schema(kind, ntz)
    if name.startswith("timestamp") and ntz and kind.tz is None:
        return types.TimestampNTZType()
    for start, data_type in _SIMPLE.items():
        if name.startswith(start):
            return data_type
    raise unsupported(f"the Arrow type {kind}")


def _arrow_field(field: StructField, large: bool, zone: str) -> Any:
    return library("pyarrow").field(
        field.name, arrow_type(field.dataType, large, zone), field.nullable
    )

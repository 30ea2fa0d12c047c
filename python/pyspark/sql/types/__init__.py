"""Spark's data types, and `Row`."""

import json as _json

from pyspark._missing import exported_names, refuse_module_names
from pyspark.sql.types import _nested, _row
from pyspark.sql.types._atomic import AtomicType as AtomicType
from pyspark.sql.types._atomic import (
    BinaryType,
    BooleanType,
    ByteType,
    CharType,
    DataType,
    DecimalType,
    DoubleType,
    FloatType,
    IntegerType,
    LongType,
    NullType,
    ShortType,
    StringType,
    VarcharType,
    VariantType,
)
from pyspark.sql.types._atomic import FractionalType as FractionalType
from pyspark.sql.types._atomic import IntegralType as IntegralType
from pyspark.sql.types._atomic import NumericType as NumericType
from pyspark.sql.types._nested import ArrayType, MapType, StructField, StructType
from pyspark.sql.types._row import Row
from pyspark.sql.types._spatial import Geography, Geometry
from pyspark.sql.types._temporal import (
    CalendarIntervalType,
    DateType,
    DayTimeIntervalType,
    TimestampNTZType,
    TimestampType,
    TimeType,
    YearMonthIntervalType,
)
from pyspark.sql.types._variant import VariantVal

__all__ = [
    "ArrayType",
    "BinaryType",
    "BooleanType",
    "ByteType",
    "CalendarIntervalType",
    "CharType",
    "DataType",
    "DateType",
    "DayTimeIntervalType",
    "DecimalType",
    "DoubleType",
    "FloatType",
    "Geography",
    "Geometry",
    "IntegerType",
    "LongType",
    "MapType",
    "NullType",
    "Row",
    "ShortType",
    "StringType",
    "StructField",
    "StructType",
    "TimeType",
    "TimestampNTZType",
    "TimestampType",
    "VarcharType",
    "VariantType",
    "VariantVal",
    "YearMonthIntervalType",
]
__all__ += [name for name in exported_names(__name__) if name not in __all__]

_create_row = _row.named_row

# Private in PySpark, but the usual answer to how a schema is read from text.
_parse_datatype_string = DataType.fromDDL


def _parse_datatype_json_string(json_string: str) -> DataType:
    return _nested.type_from_json(_json.loads(json_string))


__getattr__ = refuse_module_names(__name__)

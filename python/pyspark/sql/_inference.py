"""Works out a schema from Python rows, by PySpark's rules."""

from array import array
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import reduce
from typing import Any

from pyspark._missing import unsupported
from pyspark.errors import PySparkTypeError, PySparkValueError
from pyspark.sql import types
from pyspark.sql.types import ArrayType, DataType, MapType, NullType, StructField, StructType

ATOMIC_TYPES: dict[type, DataType] = {
    type(None): NullType(),
    bool: types.BooleanType(),
    int: types.LongType(),
    float: types.DoubleType(),
    str: types.StringType(),
    bytes: types.BinaryType(),
    bytearray: types.BinaryType(),
    Decimal: types.DecimalType(38, 18),
    date: types.DateType(),
    datetime: types.TimestampType(),
    time: types.TimeType(),
    timedelta: types.DayTimeIntervalType(),
    types.VariantVal: types.VariantType(),
}

_ARRAY_ELEMENTS = {
    "b": types.ByteType(),
    "B": types.ShortType(),
    "h": types.ShortType(),
    "H": types.IntegerType(),
    "i": types.IntegerType(),
    "I": types.LongType(),
    "l": types.LongType(),
    "f": types.FloatType(),
    "d": types.DoubleType(),
    "u": types.StringType(),
}

_LEGACY_SETTINGS = (
    "spark.sql.pyspark.legacy.inferArrayTypeFromFirstElement.enabled",
    "spark.sql.pyspark.legacy.inferMapTypeFromFirstPair.enabled",
)


class Inference:
    """The rules of inference, as a session's settings choose them."""

    def __init__(self, settings: dict[str, str]) -> None:
        def is_on(key: str) -> bool:
            return settings.get(key, "").lower() == "true"

        for key in filter(is_on, _LEGACY_SETTINGS):
            raise unsupported(f"the setting `{key}`")
        self._dict_as_struct = is_on("spark.sql.pyspark.inferNestedDictAsStruct.enabled")
        self._prefer_ntz = settings.get("spark.sql.timestampType", "").upper() == "TIMESTAMP_NTZ"

    def schema(self, rows: Sequence[Any], names: Sequence[str]) -> StructType:
        """The schema that fits every row. `names` are for the values that have none."""
        if not rows:
            raise PySparkValueError(
                "With no rows, the types cannot be worked out. Give a schema, such as `'n INT'`.",
                "CANNOT_INFER_EMPTY_SCHEMA",
                {},
            )
        kinds = (self.row_type(row, names) for row in self._varied(rows))
        return determined(reduce(merge_structs, kinds))

    def _varied(self, rows: Iterable[Any]) -> Iterable[Any]:
        """Skip each plain tuple whose atomic types have been seen, as it can add nothing."""
        seen: set[tuple[type, ...]] = set()
        for row in rows:
            if type(row) in (tuple, list) and not self._prefer_ntz:
                shape = tuple(map(type, row))
                if shape in seen:
                    continue
                if all(kind in ATOMIC_TYPES for kind in shape):
                    seen.add(shape)
            yield row

    def row_type(self, row: object, names: Sequence[str] = ()) -> StructType:
        """The schema of one row."""
        fields = []
        for name, value in _named_values(row, names):
            try:
                fields.append(StructField(name, self._value_type(value)))
            except TypeError as error:
                raise PySparkTypeError(
                    f"The type of `{name}` cannot be worked out. {error.args[0]}",
                    "CANNOT_INFER_TYPE_FOR_FIELD",
                    {"field_name": name},
                ) from None
        return StructType(fields)

    def _value_type(self, value: Any) -> DataType:
        if self._prefer_ntz and type(value) is datetime and value.tzinfo is None:
            return types.TimestampNTZType()
        if type(value) in ATOMIC_TYPES:
            return ATOMIC_TYPES[type(value)]
        if isinstance(value, dict) and self._dict_as_struct:
            present = [(k, v) for k, v in value.items() if k is not None and v is not None]
            return StructType([StructField(k, self._value_type(v)) for k, v in present])
        if isinstance(value, dict):
            return MapType(self._common_type(value), self._common_type(value.values()))
        if isinstance(value, list):
            return ArrayType(self._common_type(value))
        if isinstance(value, array) and value.typecode in _ARRAY_ELEMENTS:
            return ArrayType(_ARRAY_ELEMENTS[value.typecode], False)
        if isinstance(value, tuple) or hasattr(value, "__dict__"):
            return self.row_type(value)
        raise TypeError(f"Spark has no type for a Python {type(value).__name__}.")

    def _common_type(self, values: Iterable[Any]) -> DataType:
        return reduce(merge, map(self._value_type, values), self._value_type(None))


def determined(schema: StructType) -> StructType:
    """An inferred schema, once it is known to leave no type open."""
    for field in schema:
        if has_null_type(field.dataType):
            raise PySparkValueError(
                f"The type of `{field.name}` cannot be worked out from None or from empty "
                "collections. Give a schema with types, such as `'n INT'`.",
                "CANNOT_DETERMINE_TYPE",
                {},
            )
    return schema


def _named_values(row: Any, names: Sequence[str]) -> Iterable[tuple[str, Any]]:
    if isinstance(row, (tuple, list)):
        own = row._names if isinstance(row, types.Row) else getattr(row, "_fields", None)
        numbered = [f"_{position + 1}" for position in range(len(names), len(row))]
        return zip(own or [*names, *numbered], row, strict=False)
    if isinstance(row, dict):
        return sorted(row.items())
    if hasattr(row, "__dict__"):
        return sorted(vars(row).items())
    raise PySparkTypeError(
        f"Each row must be a tuple, a list, a dictionary or a Row. Write `({row!r},)` for a row "
        "of one value.",
        "CANNOT_INFER_SCHEMA_FOR_TYPE",
        {"data_type": type(row).__name__},
    )


def merge(a: DataType, b: DataType) -> DataType:
    """The type that holds values of both. Spark widens nothing: not even an int to a float."""
    match a, b:
        case (NullType(), other) | (other, NullType()):
            return other
        case ArrayType() as x, ArrayType() as y:
            return ArrayType(merge(x.elementType, y.elementType))
        case MapType() as m, MapType() as n:
            return MapType(merge(m.keyType, n.keyType), merge(m.valueType, n.valueType))
        case StructType() as s, StructType() as t:
            return merge_structs(s, t)
    kinds = {type(a), type(b)}
    if len(kinds) == 1:
        return a
    if kinds == {types.TimestampType, types.TimestampNTZType}:
        return types.TimestampType()
    if types.StringType in kinds and all(issubclass(kind, types.AtomicType) for kind in kinds):
        return types.StringType()
    raise PySparkTypeError(
        f"One column has both {a._sql()} and {b._sql()} values. Make them all of one type.",
        "CANNOT_MERGE_TYPE",
        {"data_type1": type(a).__name__, "data_type2": type(b).__name__},
    )


def merge_structs(a: StructType, b: StructType) -> StructType:
    """The schema that holds rows of both."""
    theirs = {field.name: field.dataType for field in b}
    fields = [StructField(x.name, merge(x.dataType, theirs.get(x.name, NullType()))) for x in a]
    ours = set(a.names)
    return StructType(fields + [field for field in b if field.name not in ours])


def has_null_type(data_type: DataType) -> bool:
    """Whether a type, or a part of it, has been seen only as None."""
    children = (child for _, child, _ in data_type._children())
    return isinstance(data_type, NullType) or any(map(has_null_type, children))

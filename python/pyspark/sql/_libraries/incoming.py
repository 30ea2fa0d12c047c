"""`createDataFrame` of a library's table, with the types that PySpark finds through Arrow."""

import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from pyspark._missing import unsupported
from pyspark.errors import PySparkTypeError, PySparkValueError
from pyspark.sql import types
from pyspark.sql._inference import ATOMIC_TYPES, merge
from pyspark.sql._libraries.arrow_types import spark_schema
from pyspark.sql._libraries.atomic import DTYPES, library
from pyspark.sql._libraries.settings import Settings, uses_arrow
from pyspark.sql._libraries.table import Cells, from_list, has_null, to_list
from pyspark.sql._values import encoder
from pyspark.sql._verification import verifier
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.types import DataType, StructField, StructType

_FALLBACK = "spark.sql.execution.arrow.pyspark.fallback.enabled"

Schema = DataType | Sequence[str] | None


class Converted(NamedTuple):
    """The protocol's `Columns`, and their schema."""

    data: dict[str, Any]
    schema: StructType


class PlainRows(NamedTuple):
    """What Spark falls back on: rows of Python values, to be treated like any others."""

    rows: list[Any]
    schema: Schema


def from_library(data: Any, schema: Schema, conf: RuntimeConfig) -> Converted | PlainRows:
    """The rows of a pandas DataFrame, a NumPy array or a PyArrow table."""
    match type(data).__name__:
        case "DataFrame":
            return _from_pandas(data, schema, conf)
        case "Series":
            return PlainRows(list(data), schema)
        case "ndarray":
            return _from_numpy(data, schema)
        case "Table":
            from pyspark.sql._libraries.arrow_columns import cells

            zone = Settings.of_driver(conf).zone
            return _converted(
                data.columns,
                len(data),
                _schema(schema, data.num_columns, lambda: spark_schema(data.schema).fields),
                lambda values, field: cells(values, field.dataType, zone),
            )
    raise unsupported(f"`createDataFrame` from a {type(data).__name__}", "Pass a whole table.")


def _from_pandas(frame: Any, schema: Schema, conf: RuntimeConfig) -> Converted | PlainRows:
    from pyspark.sql._libraries.from_pandas import cells

    settings, names = Settings.of_driver(conf), [*map(str, frame.columns)]
    columns = [series for _, series in frame.items()]
    if isinstance(schema, Sequence):
        schema = schema[: len(columns)]

    def inferred() -> list[StructField]:
        return [*map(StructField, names, map(_series_type, columns))]

    if uses_arrow(conf) and (len(frame) or isinstance(schema, DataType)):
        try:
            struct = _schema(schema, len(columns), inferred)
            return _converted(columns, len(frame), struct, partial(cells, settings=settings))
        except (PySparkTypeError, PySparkValueError) as error:
            if str(conf.get(_FALLBACK)).lower() != "true":
                raise
            warnings.warn(f"The rows are converted one by one. {error}", stacklevel=5)
    values = [_plain_values(series, settings) for series in columns]
    return PlainRows(list(zip(*values, strict=True)), names if schema is None else schema)


def _from_numpy(array: Any, schema: Schema) -> Converted | PlainRows:
    if array.ndim not in (1, 2):
        raise PySparkValueError(
            f"A table has 1 or 2 dimensions, and this array has {array.ndim}.",
            "INVALID_NDARRAY_DIMENSION",
            {"dimensions": "1 or 2"},
        )
    columns = [array.tolist()] if array.ndim == 1 else array.T.tolist()
    names = ["value"] if len(columns) == 1 else [f"_{n + 1}" for n in range(len(columns))]

    def inferred() -> list[StructField]:
        kinds = [_dtype_type(array.dtype) or _common_type(values) for values in columns]
        return [*map(StructField, names, kinds)]

    return _converted(columns, len(array), _schema(schema, len(columns), inferred), _numpy_cells)


def _numpy_cells(values: list[Any], field: StructField) -> Cells:
    """NumPy may be there without pandas, so these are converted as plain values are."""
    match field.dataType:
        case types.IntegralType():
            values = [None if x != x else x for x in values]
            values = [int(x) if isinstance(x, float) and x.is_integer() else x for x in values]
        case types.FloatType() | types.DoubleType():
            values = [float(x) if isinstance(x, int) else x for x in values]
        case types.DecimalType():
            values = [Decimal(str(x)) if isinstance(x, int | float) else x for x in values]
    check = verifier(StructType([field]), place=None)
    for value in values:
        check((value,))
    return from_list([*map(encoder(field.dataType), values)], field.dataType)


def _schema(given: Schema, count: int, infer: Callable[[], list[StructField]]) -> StructType:
    if given is None:
        return StructType(infer())
    if isinstance(given, DataType) and not isinstance(given, StructType):
        given = StructType().add("value", given)
    if len(given) > count:
        raise _too_few_columns(len(given), count)
    if isinstance(given, StructType):
        return given
    return StructType([StructField(n, x.dataType) for n, x in zip(given, infer(), strict=False)])


def _converted(
    columns: list[Any], rows: int, schema: StructType, convert: Callable[..., Cells]
) -> Converted:
    lists = []
    for values, field in zip(columns, schema, strict=False):
        cells = convert(values, field)
        if not field.nullable and has_null(cells):
            verifier(StructType([field]), place=None)((None,))
        lists.append(to_list(cells, field.dataType))
    return Converted({"rows": rows, "columns": lists}, schema)


def _too_few_columns(named: int, found: int) -> PySparkValueError:
    return PySparkValueError(
        f"The schema has {named} columns, and the data has {found}.",
        "AXIS_LENGTH_MISMATCH",
        {"expected_length": str(named), "actual_length": str(found)},
    )


def _plain(value: Any) -> Any:
    """A value with no part that is NumPy's."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return [*map(_plain, value)]
    return {k: _plain(v) for k, v in value.items()} if isinstance(value, dict) else value


def _plain_values(series: Any, settings: Settings) -> list[Any]:
    pandas = library("pandas")
    if series.dtype.kind == "M" and series.dt.tz is None:
        series = series.dt.tz_localize(settings.zone, ambiguous=False)
    values = [None if x is pandas.NaT or x is pandas.NA else x for x in series.tolist()]
    return [x.to_pydatetime() if isinstance(x, pandas.Timestamp) else _plain(x) for x in values]


def _series_type(series: Any) -> DataType:
    if known := _dtype_type(series.dtype):
        return known
    if library("pandas").api.types.infer_dtype(series) == "string":
        return types.StringType()
    return _common_type([*map(_plain, series.dropna().tolist())])


def _dtype_type(dtype: Any) -> DataType | None:
    name = str(dtype).lower()
    return types.TimestampType() if name.startswith("datetime64") else DTYPES.get(name)


def _common_type(values: list[Any]) -> DataType:
    present = [value for value in values if value is not None]
    kinds = {type(value) for value in present}
    if kinds == {int, float}:
        return types.DoubleType()
    if kinds == {list}:
        return types.ArrayType(_common_type([x for elements in present for x in elements]))
    if kinds == {dict}:
        keys = dict.fromkeys(key for entries in present for key in entries)
        parts = {str(key): _common_type([entries.get(key) for entries in present]) for key in keys}
        return StructType([StructField(*part) for part in parts.items()])
    if kinds == {Decimal}:
        digits = [f"{abs(number):f}".partition(".") for number in present]
        scale = max(len(fraction) for _, _, fraction in digits)
        return types.DecimalType(max(len(x.lstrip("0")) for x, _, _ in digits) + scale or 1, scale)
    common: DataType = types.NullType()
    for kind in kinds:
        known = [ATOMIC_TYPES[base] for base in kind.__mro__ if base in ATOMIC_TYPES]
        if not known:
            raise unsupported(f"a column of Python {kind.__name__} values")
        common = merge(common, known[0])
    return common

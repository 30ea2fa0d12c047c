"""What the libraries call Spark's simple types, and how a library is imported."""

from importlib import import_module
from typing import Any

from pyspark.errors import PySparkImportError
from pyspark.sql import types

# NumPy and PyArrow both know these names.
DTYPES: dict[str, types.DataType] = {
    "bool": types.BooleanType(),
    "int8": types.ByteType(),
    "int16": types.ShortType(),
    "int32": types.IntegerType(),
    "int64": types.LongType(),
    "float32": types.FloatType(),
    "float64": types.DoubleType(),
}
DTYPE_NAMES = {data_type: name for name, data_type in DTYPES.items()}

_OLDEST = {"numpy": "1.22", "pandas": "2.2.0", "pyarrow": "18.0.0"}


def library(name: str) -> Any:
    """Import a package that a method cannot do without."""
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        from kindling.packages.advice import how_to_get

        package = name.partition(".")[0]
        raise PySparkImportError(
            f"This needs the package `{package}`, which is not installed. {how_to_get(package)}",
            "PACKAGE_NOT_INSTALLED",
            {"package_name": package, "minimum_version": _OLDEST[package]},
        ) from error

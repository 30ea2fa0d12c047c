"""Spark's types as Arrow's, and back."""

from typing import Any

from pyspark.sql import types
from pyspark.sql._libraries import arrow_types


def to_arrow_type(
    dt: types.DataType, *, timezone: str | None = None, prefers_large_types: bool = False
) -> Any:
    """The PyArrow type that a column of this type has."""
    return arrow_types.arrow_type(dt, prefers_large_types, timezone or "UTC")


def to_arrow_schema(
    schema: types.StructType, *, timezone: str | None = None, prefers_large_types: bool = False
) -> Any:
    """The PyArrow schema that rows of this schema have."""
    return arrow_types.arrow_schema(schema, prefers_large_types, timezone or "UTC")


def from_arrow_type(at: Any, prefer_timestamp_ntz: bool = True) -> types.DataType:
    """The type that Spark gives a column of this PyArrow type."""
    return arrow_types.spark_type(at, prefer_timestamp_ntz)


def from_arrow_schema(arrow_schema: Any, prefer_timestamp_ntz: bool = True) -> types.StructType:
    """The schema that Spark gives a table of this PyArrow schema."""
    return arrow_types.spark_schema(arrow_schema, prefer_timestamp_ntz)

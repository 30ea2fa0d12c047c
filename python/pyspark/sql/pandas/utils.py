"""Checks that a library is there. PySpark has them under this module's name."""

from pyspark.sql._libraries.atomic import library


def require_minimum_pandas_version() -> None:
    """Fail, saying how to get it, unless pandas is installed."""
    library("pandas")


def require_minimum_pyarrow_version() -> None:
    """Fail, saying how to get it, unless PyArrow is installed."""
    library("pyarrow")

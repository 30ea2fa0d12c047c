"""Another name for `pyspark.sql.dataframe`."""

from pyspark.sql.dataframe import DataFrame

__all__ = ["DataFrame"]

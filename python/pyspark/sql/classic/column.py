"""Another name for `pyspark.sql.column`."""

from pyspark.sql.column import Column

__all__ = ["Column"]

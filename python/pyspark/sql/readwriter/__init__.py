"""Reading DataFrames from files, and writing them to files."""

from pyspark.sql.readwriter._reader import DataFrameReader
from pyspark.sql.readwriter._writer import DataFrameWriter

__all__ = ["DataFrameReader", "DataFrameWriter"]

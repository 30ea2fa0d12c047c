"""Another name for `pyspark.core.files`."""

from pyspark.core.files import SparkFiles

__all__ = ["SparkFiles"]

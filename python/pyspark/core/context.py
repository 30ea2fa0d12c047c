"""Another name for `pyspark.context`."""

from pyspark.context import SparkContext

__all__ = ["SparkContext"]

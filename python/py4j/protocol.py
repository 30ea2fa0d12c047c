"""The exceptions that PySpark programs import from Py4J."""

from pyspark.errors._base import Py4JError, Py4JJavaError

__all__ = ["Py4JError", "Py4JJavaError"]

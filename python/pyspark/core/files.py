"""Finds the files that were added to the application."""

import os

from pyspark._worker import running
from pyspark.context import SparkContext
from pyspark.errors import Py4JJavaError

__all__ = ["SparkFiles"]


class SparkFiles:
    """Where `sc.addFile` put its copies. It works on the driver and in a task."""

    def __init__(self) -> None:
        raise NotImplementedError("Call `SparkFiles.get` on the class itself.")

    @classmethod
    def get(cls, filename: str) -> str:
        """The path of an added file, from its name."""
        return os.path.abspath(os.path.join(cls.getRootDirectory(), filename))

    @classmethod
    def getRootDirectory(cls) -> str:
        """The folder that holds the added files."""
        if running.task is not None:
            return running.task.application.files
        if SparkContext._active_spark_context is None:
            raise Py4JJavaError("No SparkContext is running, so there are no added files.")
        return SparkContext._active_spark_context._for_tasks().files

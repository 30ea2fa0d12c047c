"""What a runner needs of a library: to make a function's arguments, and to read its results."""

from abc import ABC, abstractmethod
from typing import Any

from pyspark._worker.task import Task
from pyspark.sql._libraries.settings import Settings
from pyspark.sql._libraries.table import Cells, Table
from pyspark.sql.types import StructField, StructType


class Adapter(ABC):
    """pandas or Arrow."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @abstractmethod
    def column(self, cells: Cells, field: StructField) -> Any:
        """A column, as an aggregate function is given it."""

    def argument(self, cells: Cells, field: StructField) -> Any:
        """A column, as a scalar function is given it."""
        return self.column(cells, field)

    @abstractmethod
    def part(self, column: Any, start: int, end: int) -> Any:
        """Some rows of what `column` gave."""

    @abstractmethod
    def key(self, cells: Cells, field: StructField) -> Any:
        """The one value of a column, as it stands in the key of a group."""

    @abstractmethod
    def batch(self, table: Table, schema: StructType) -> Any:
        """Some rows, as an iterator gives them."""

    def group(self, table: Table, schema: StructType) -> Any:
        """All the rows of a group."""
        return self.batch(table, schema)

    @abstractmethod
    def read_column(self, result: Any, field: StructField, is_yielded: bool) -> Cells:
        """What a scalar function gave."""

    @abstractmethod
    def read_values(self, results: list[Any], field: StructField) -> Cells:
        """What an aggregate function gave for some groups."""

    @abstractmethod
    def read_batch(self, result: Any, schema: StructType) -> Table:
        """What a function of a partition yielded."""

    @abstractmethod
    def read_group(self, result: Any, schema: StructType, is_yielded: bool) -> Table:
        """What a function of a group gave."""


def adapter_for(task: Task) -> Adapter:
    """The adapter of the library that the task's functions use. Only that library is imported."""
    settings = Settings.parse(task.details["conf"])
    # Spark's numbers for the kinds of `arrow_udf` start here.
    if task.details.get("library") == "arrow" or task.details.get("eval_type", 0) >= 250:
        from pyspark._worker.vectorized.for_arrow import ArrowAdapter

        return ArrowAdapter(settings)
    from pyspark._worker.vectorized.for_pandas import PandasAdapter

    return PandasAdapter(settings)

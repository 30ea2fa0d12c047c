"""The classes that a data source is made from. Their methods run on workers, on copies."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, MutableMapping, Sequence
from typing import Any

from pyspark.errors import PySparkNotImplementedError
from pyspark.sql.datasource._filters import Filter
from pyspark.sql.types import StructType


class InputPartition:
    """One task's share of the reading. Subclass it, or put what the task needs in `value`."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"


class DataSourceReader(ABC):
    """Divides the data into partitions, and reads one."""

    def pushFilters(self, filters: list[Filter]) -> Iterable[Filter]:
        """Take on some of the query's conditions, and give back those that Spark must apply."""
        return filters

    def partitions(self) -> Sequence[InputPartition]:
        """A list with an item for each task."""
        return [InputPartition(None)]

    @abstractmethod
    def read(self, partition: InputPartition) -> Iterator[Any]:
        """Yield a partition's rows as tuples, or as PyArrow record batches."""


class WriterCommitMessage:
    """What a task that has written tells `commit`. Subclass it to say something."""


class DataSourceWriter(ABC):
    """Writes each partition, and then makes the whole visible or clears it away."""

    @abstractmethod
    def write(self, iterator: Iterator[Any]) -> WriterCommitMessage:
        """Write one partition's rows."""

    def commit(self, messages: list[WriterCommitMessage | None]) -> None:  # noqa: B027
        """Called once, if every task has succeeded."""

    def abort(self, messages: list[WriterCommitMessage | None]) -> None:  # noqa: B027
        """Called once, if the write failed. A task that did not finish has `None`."""


class DataSourceArrowWriter(DataSourceWriter):
    """A writer that is given PyArrow record batches in place of rows."""


class DataSource:
    """A format. Give it `schema` and `reader` to read, and `writer` to write."""

    def __init__(self, options: MutableMapping[str, str]) -> None:
        self.options = options

    @classmethod
    def name(cls) -> str:
        """What `format(...)` calls it."""
        return cls.__name__

    def schema(self) -> StructType | str:
        """Its columns, unless the reader of it gives them."""
        raise _lacks(self, "schema")

    def reader(self, schema: StructType) -> DataSourceReader:
        """A reader of rows with these columns."""
        raise _lacks(self, "reader")

    def writer(self, schema: StructType, overwrite: bool) -> DataSourceWriter:
        """A writer of rows with these columns."""
        raise _lacks(self, "writer")


def _lacks(source: DataSource, method: str) -> PySparkNotImplementedError:
    return PySparkNotImplementedError(
        f"`{method}` is not implemented. Add that method to `{type(source).__name__}`.",
        "NOT_IMPLEMENTED",
        {"feature": method},
    )

"""A task: what the engine has asked for, and the input that it can hand over."""

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import TYPE_CHECKING, Any

from pyspark._worker import messages
from pyspark._worker.columns import Batch, Column, reader
from pyspark._worker.running import Application
from pyspark.sql.types import StructType

if TYPE_CHECKING:
    from pyspark.accumulators import Accumulator

Pull = Callable[[int], bytes]


class InputFailed(BaseException):
    """The operator below has failed. The engine has its error, and waits for the task to end."""


class Task:
    """One partition's work."""

    def __init__(self, start: dict[str, Any], pull: Pull) -> None:
        self.details: Any = start["details"]
        self.inputs = [StructType.fromJson(schema) for schema in start["inputs"]]
        self.output = StructType.fromJson(start["output"])
        self.partition: int = start["partition"]
        self.partitions: int = start["partitions"]
        self.stage: int = start["stage"]
        self.attempt: int = start["attempt"]
        self.functions: list[Any] = []
        # It comes with the functions.
        self.application = Application("", {}, {})
        # This task's own copies, by their numbers.
        self.accumulators: dict[int, Accumulator[Any]] = {}
        # It holds only while one message is being answered.
        self.pull = pull

    def batches(self, number: int = 0) -> Iterator[Batch]:
        """The rows of an input, fetched as they are wanted. No batch is empty."""
        while True:
            kind, fields, parts = messages.read(self.pull(number))
            if kind == "failed":
                raise InputFailed
            if kind == "end":
                return
            yield Batch(fields["rows"], list(map(Column, parts[::2], parts[1::2])))

    def rows(self, number: int = 0) -> Iterator[Iterator[tuple[Any, ...]]]:
        """For each batch of an input, its rows as tuples of Python's values."""
        readers = [reader(field.dataType) for field in self.inputs[number]]
        for batch in self.batches(number):
            values = [read(column) for read, column in zip(readers, batch.columns, strict=True)]
            yield zip(*values, strict=True) if values else repeat((), batch.rows)

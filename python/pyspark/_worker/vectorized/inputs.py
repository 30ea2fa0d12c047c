"""Reads a task's input as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from pyspark._worker.task import Task
from pyspark.sql._libraries.table import Table


def tables(task: Task, number: int = 0) -> Iterator[Table]:
    """The rows of an input, as the engine sends them."""
    return (Table.of_batch(batch, task.inputs[number]) for batch in task.batches(number))


def as_item(columns: Sequence[Any]) -> Any:
    """What an iterator gives for one batch: a tuple, unless there is just one column."""
    return columns[0] if len(columns) == 1 else tuple(columns)

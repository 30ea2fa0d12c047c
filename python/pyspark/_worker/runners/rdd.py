"""A step of an RDD. Its one function knows how to read its input, and how to write its output."""

from collections.abc import Iterable

from pyspark._worker.columns import Batch
from pyspark._worker.task import Task


def run(task: Task) -> Iterable[Batch]:
    """The batches of the step's partition."""
    batches: Iterable[Batch] = task.functions[0](task)
    return batches

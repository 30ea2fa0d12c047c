"""`mapInPandas` and `mapInArrow`: a function from a partition's batches to any others."""

from collections.abc import Iterator

from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark._worker.vectorized import inputs, results
from pyspark._worker.vectorized.adapter import adapter_for
from pyspark.sql._libraries.table import in_batches


def run(task: Task) -> Iterator[Batch]:
    """The function's batches, each as soon as it is made."""
    adapter = adapter_for(task)
    tables = in_batches(inputs.tables(task), adapter.settings.batch_rows)
    batches = (adapter.batch(table, task.inputs[0]) for table in tables)
    with results.blaming(task.details["name"]):
        for result in results.iterator(task.functions[0](batches)):
            yield from results.gathered([adapter.read_batch(result, task.output)], task.output)

"""`applyInPandas` and `applyInArrow`: a function of each group, or each pair in a cogroup."""

from collections.abc import Iterator
from functools import partial
from inspect import getfullargspec
from typing import Any

from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark._worker.vectorized import results
from pyspark._worker.vectorized.adapter import adapter_for
from pyspark._worker.vectorized.groups import Groups
from pyspark.sql._libraries.table import Table


def run(task: Task) -> Iterator[Batch]:
    """The results of all the groups."""
    return results.gathered(_results(task), task.output)


def _results(task: Task) -> Iterator[Table]:
    adapter, groups, (function,) = adapter_for(task), Groups(task), task.functions
    takes_key = len(getfullargspec(function).args) > len(task.inputs)
    for group in groups:
        with results.blaming(task.details["name"], partial(groups.describe, group)):
            key: list[Any] = []
            if takes_key:
                key = [tuple(map(adapter.key, group.key.columns, groups.key_fields))]
            if task.details["portion"] == "group":
                result = function(*key, *map(adapter.group, group.tables, groups.schemas))
                yield adapter.read_group(result, task.output, False)
                continue
            pieces = group.tables[0].pieces(adapter.settings.batch_rows)
            batches = (adapter.batch(piece, groups.schemas[0]) for piece in pieces)
            for result in results.iterator(function(*key, batches)):
                yield adapter.read_group(result, task.output, True)

"""Aggregate pandas and Arrow UDFs, over groups and over the frames of a window.

The first input is the arguments of a whole partition. The second has a row for each result: where
its group starts and ends among those, and where its frame does.
"""

from collections.abc import Iterator
from typing import Any

from pyspark._eval_types import PythonEvalType
from pyspark._worker.calls import by_position
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark._worker.vectorized import inputs, results
from pyspark._worker.vectorized.adapter import Adapter, adapter_for
from pyspark.sql._libraries.table import Table, to_list
from pyspark.sql.types import IntegerType, StructField

_ITERATORS = (
    PythonEvalType.SQL_GROUPED_AGG_PANDAS_ITER_UDF,
    PythonEvalType.SQL_GROUPED_AGG_ARROW_ITER_UDF,
)


def run(task: Task) -> Iterator[Batch]:
    """The result of one call for each frame."""
    adapter, name = adapter_for(task), task.details["call"]["name"]
    call, field = _Call(task, adapter), StructField(name, task.output[0].dataType)
    for table in inputs.tables(task, 1):
        edges = [to_list(cells, IntegerType()) for cells in table.columns]
        with results.blaming(name):
            values = adapter.read_values([*map(call.over, *edges)], field)
        yield Table(table.rows, [values]).to_batch(task.output)


class _Call:
    def __init__(self, task: Task, adapter: Adapter) -> None:
        call, rows = task.details["call"], Table.concat(list(inputs.tables(task)))
        self._function = by_position(task.functions[call["function"]], call)
        self._rows = Table(rows.rows, [rows.columns[n] for n in call["arguments"]])
        self._fields = [task.inputs[0][n] for n in call["arguments"]]
        self._takes_iterator = task.details["eval_type"] in _ITERATORS
        self._adapter = adapter
        # Where the latest group starts, and its columns. Its frames all have their types.
        self._group: tuple[int, list[Any]] = (-1, [])

    def over(self, first: int, last: int, start: int, end: int) -> Any:
        """The result for the frame from `start` to `end`, in the group from `first` to `last`."""
        if self._takes_iterator:
            pieces = self._rows.cut(start, end).pieces(self._adapter.settings.batch_rows)
            return self._function(inputs.as_item(self._columns(piece)) for piece in pieces)
        if (start, end) == (first, last):
            columns = self._columns(self._rows.cut(first, last))
        else:
            if self._group[0] != first:
                self._group = first, self._columns(self._rows.cut(first, last))
            columns = [self._adapter.part(x, start - first, end - first) for x in self._group[1]]
        return self._function(*columns)

    def _columns(self, table: Table) -> list[Any]:
        return [*map(self._adapter.column, table.columns, self._fields)]

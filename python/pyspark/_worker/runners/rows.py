"""UDFs that take one row's values. Each is mapped over the columns of a batch."""

from collections.abc import Callable, Iterator, Sequence
from itertools import repeat, starmap
from typing import Any

from pyspark._eval_types import PythonEvalType
from pyspark._worker import calls, columns, failures, results
from pyspark._worker.calls import Call
from pyspark._worker.columns import Batch, Column
from pyspark._worker.task import Task

Values = list[Any]


def run(task: Task) -> Iterator[Batch]:
    """For each batch of arguments, a column of results for each call."""
    readers = [columns.reader(field.dataType) for field in task.inputs[0]]
    is_arrow = task.details["eval_type"] == PythonEvalType.SQL_ARROW_BATCHED_UDF
    writers = [results.writer(field.dataType, is_arrow) for field in task.output]
    # A function may change the list or the dictionary that it is given, so each gets its own.
    is_shared = [not field.dataType._children() for field in task.inputs[0]]
    for batch in task.batches():
        shared = {n: readers[n](x) for n, x in enumerate(batch.columns) if is_shared[n]}

        def read(number: int, batch: Batch = batch, shared: dict[int, Values] = shared) -> Values:
            return shared.get(number) or readers[number](batch.columns[number])

        pairs = zip(task.details["calls"], writers, strict=True)
        yield Batch(batch.rows, [_Run(task, x, read, batch.rows).column(w) for x, w in pairs])


class _Run:
    """One call, made for each row of a batch."""

    def __init__(self, task: Task, call: Call, read: Callable[[int], Values], rows: int) -> None:
        self._call, self._function = call, task.functions[call["function"]]
        self._arguments = [
            read(x) if isinstance(x, int) else _Run(task, x, read, rows).values
            for x in call["arguments"]
        ]
        self.values: Values = []
        function = calls.by_position(self._function, call)
        try:
            # What was added before a failure stays, and so tells which row failed.
            if self._arguments:
                self.values.extend(map(function, *self._arguments))
            else:
                self.values.extend(starmap(function, repeat((), rows)))
            if len(self.values) < rows:
                raise RuntimeError("the function raised StopIteration")
        except Exception as error:
            self._blame(error, len(self.values))
            raise

    def column(self, write: Callable[[Sequence[Any]], Column]) -> Column:
        try:
            return write(self.values)
        except Exception as error:
            self._blame(error, results.first_refused(write, self.values))
            raise

    def _blame(self, error: Exception, row: int) -> None:
        values = [argument[row] for argument in self._arguments]
        culprit = calls.culprit(self._function, self._call, values)
        failures.blame(error, culprit, self._call["name"])

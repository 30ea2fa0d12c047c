"""Scalar pandas and Arrow UDFs: functions from columns to a column of the same length."""

from collections.abc import Iterator
from typing import Any

from pyspark._eval_types import PythonEvalType
from pyspark._worker.calls import Call, by_position
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark._worker.vectorized import inputs, results
from pyspark._worker.vectorized.adapter import adapter_for
from pyspark.errors import PySparkRuntimeError
from pyspark.sql._libraries.table import Cells, Table, in_batches
from pyspark.sql.types import StructField

_ITERATORS = (PythonEvalType.SQL_SCALAR_PANDAS_ITER_UDF, PythonEvalType.SQL_SCALAR_ARROW_ITER_UDF)


def run(task: Task) -> Iterator[Batch]:
    """A row of results for each row of arguments."""
    runner = _Runner(task)
    tables = runner.by_iterator() if task.details["eval_type"] in _ITERATORS else runner.by_batch()
    return (table.to_batch(task.output) for table in tables)


class _Runner:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.calls: list[Call] = task.details["calls"]
        self.adapter = adapter_for(task)
        self.tables = in_batches(inputs.tables(task), self.adapter.settings.batch_rows)
        self.rows_given = 0

    def by_batch(self) -> Iterator[Table]:
        for table in self.tables:
            columns = []
            for call, field in zip(self.calls, self.task.output, strict=True):
                with results.blaming(call["name"]):
                    columns.append(self.read(self.value(call, table), call, field, False))
                    results.check_length(table.rows, len(columns[-1]))
            yield Table(table.rows, columns)

    def by_iterator(self) -> Iterator[Table]:
        (call,), (field,), rows_made = self.calls, self.task.output, 0
        with results.blaming(call["name"]):
            for result in self.stream(call):
                cells = self.read(result, call, field, True)
                rows_made += len(cells)
                if rows_made > self.rows_given:
                    raise PySparkRuntimeError(
                        "The function has yielded more values than it has taken rows.",
                        "OUTPUT_EXCEEDS_INPUT_ROWS",
                        {},
                    )
                yield Table(len(cells), [cells])
            results.check_length(self.rows_given, rows_made)
            if next(self.tables, None) is not None:
                raise PySparkRuntimeError(
                    "The function ended before it had taken every batch of its input.",
                    "INPUT_NOT_FULLY_CONSUMED",
                    {},
                )

    def value(self, argument: Call | int, table: Table) -> Any:
        """A column, or what a call returns. Each call has its own copy of a column."""
        if isinstance(argument, int):
            return self.adapter.argument(table.columns[argument], self.task.inputs[0][argument])
        values = [self.value(inner, table) for inner in argument["arguments"]]
        function = self.task.functions[argument["function"]]
        with results.blaming(argument["name"]):
            return by_position(function, argument)(*values)

    def stream(self, call: Call) -> Iterator[Any]:
        """What an iterator function yields."""
        first = next(iter(call["arguments"]), None)
        batches = self.stream(first) if isinstance(first, dict) else self.items(call["arguments"])
        return results.iterator(self.task.functions[call["function"]](batches), Iterator)

    def items(self, arguments: list[Call | int]) -> Iterator[Any]:
        for table in self.tables:
            self.rows_given += table.rows
            yield inputs.as_item([self.value(argument, table) for argument in arguments])

    def read(self, result: Any, call: Call, field: StructField, is_yielded: bool) -> Cells:
        named = StructField(call["name"], field.dataType)
        return self.adapter.read_column(result, named, is_yielded)

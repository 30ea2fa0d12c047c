"""Table functions. `exec/src/operators/eval_python_table.rs` says what the batches hold."""

import copy
import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Any

from pyspark._eval_types import PythonEvalType
from pyspark._worker import calls, columns, failures, results
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.errors import PySparkRuntimeError
from pyspark.sql.types import IntegerType, StructType
from pyspark.sql.types._row import named_row
from pyspark.sql.udtf import SkipRestOfInputTableException

_BATCH_ROWS = 8192


def run(task: Task) -> Iterator[Batch]:
    """What `eval` yields for each row, and `terminate` after the last. No row, no instance."""
    batches = task.batches()
    first = next(batches, None)
    if first is None:
        return
    function = _Function(task)
    try:
        for batch in chain([first], batches):
            yield from function.evaluate(batch)
            if function.is_done:
                break
        function.terminate()
        yield from function.made.flush()
    finally:
        function.clean_up()


class _Function:
    """A task's instance of the class. A partitioned table gets a new one for each key."""

    def __init__(self, task: Task) -> None:
        self._call: calls.Call = task.details["call"]
        self._handler, self._analysis = task.functions[0]
        self._readers = [columns.reader(field.dataType) for field in task.inputs[0]]
        table: Sequence[int] = task.details["table"] or (0, 0)
        self._table, self._keys = table
        self._key: object = None
        self._row = 0
        self.made = _Made(task)
        self._begin()

    @property
    def is_done(self) -> bool:
        return self._is_skipping and not self._keys

    def evaluate(self, batch: Batch) -> Iterator[Batch]:
        positions: list[Any] = self._call["arguments"]
        arguments = [self._readers[x](batch.columns[x]) for x in positions]
        rows = zip(*arguments, strict=True) if arguments else repeat((), batch.rows)
        for self._row, values in enumerate(rows):
            self._evaluate(self._without_key(values) if self._keys else values)
            if self.is_done:
                break
            if len(self.made) >= _BATCH_ROWS:
                yield from self.made.flush()
        yield from self.made.flush()

    def terminate(self) -> None:
        if hasattr(self._instance, "terminate"):
            self.made.add(self._row, self._run("terminate", _listed, self._instance.terminate))

    def clean_up(self) -> None:
        if hasattr(self._instance, "cleanup"):
            self._run("cleanup", self._instance.cleanup)

    def _begin(self) -> None:
        wants_analysis = self._analysis and len(inspect.getfullargspec(self._handler).args) == 2
        given = [copy.copy(self._analysis)] if wants_analysis else []
        self._instance = self._run("__init__", self._handler, *given)
        self._eval = calls.by_position(self._instance.eval, self._call)
        self._is_skipping = False

    def _without_key(self, values: Sequence[Any]) -> Sequence[Any]:
        """The arguments as `eval` sees them. At a new key, a new instance takes over."""
        row, width = values[self._table], len(values[self._table]) - self._keys
        if self._key is not None and row[width:] != self._key:
            self.terminate()
            self._begin()
        self._key = row[width:]
        shown = named_row(row.__fields__[:width], row[:width])
        return [*values[: self._table], shown, *values[self._table + 1 :]]

    def _evaluate(self, values: Sequence[Any]) -> None:
        rows: list[Any] = []
        try:
            if not self._is_skipping:
                rows.extend(_iterable(self._eval(*values)))
        except SkipRestOfInputTableException:
            self._is_skipping = True
            # Spark keeps what this call had yielded only if the table is partitioned.
            rows = rows if self._keys else []
        except Exception as error:
            culprit = calls.culprit(self._instance.eval, self._call, values)
            failures.blame(error, culprit, f"{self._call['name']}.eval")
            raise
        self.made.add(self._row, rows, pad=True)

    def _run(self, method: str, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            failures.blame(error, None, f"{self._call['name']}.{method}")
            raise


class _Made:
    """The rows that have been yielded and not yet sent, each with the input row that it is from."""

    def __init__(self, task: Task) -> None:
        self._name, self._is_outer = task.details["call"]["name"], task.details["outer"]
        self._is_arrow = task.details["eval_type"] == PythonEvalType.SQL_ARROW_TABLE_UDF
        self._schema = StructType(task.output.fields[1:])
        self._writers = [results.writer(x.dataType, self._is_arrow) for x in self._schema]
        self._sources: list[int] = []
        self._rows: list[Any] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, source: int, rows: list[Any], pad: bool = False) -> None:
        """With `pad`, a left join gets a row of NULLs where there are none."""
        rows = rows or ([(None,) * len(self._schema)] if pad and self._is_outer else [])
        self._rows += rows
        self._sources += [source] * len(rows)

    def flush(self) -> Iterator[Batch]:
        sources, rows, self._sources, self._rows = self._sources, self._rows, [], []
        for start in range(0, len(rows), _BATCH_ROWS):
            part = slice(start, start + _BATCH_ROWS)
            try:
                made = self._columns(rows[part])
            except Exception as error:
                failures.blame(error, None, self._name)
                raise
            yield Batch(len(sources[part]), [columns.pack(sources[part], IntegerType()), *made])

    def _columns(self, rows: list[Any]) -> list[columns.Column]:
        width = len(self._schema)
        rows = [x if type(x) is tuple and len(x) == width else self._values(x) for x in rows]
        made = []
        every = zip(self._schema, self._writers, zip(*rows, strict=True), strict=True)
        for field, write, values in every:
            for sample in dict(zip(map(type, values), values, strict=True)).values():
                is_cast = self._is_arrow and results.needs_cast(sample, field.dataType)
                if is_cast or (sample is None and not field.nullable):
                    raise results.WrongResult(
                        f"it gave {failures.brief(sample)} for the column {field._definition(' ')}"
                    )
            made.append(write(values))
        return made

    def _values(self, row: Any) -> Sequence[Any]:
        width = len(self._schema)
        if self._is_arrow and width == 1 and not isinstance(row, tuple):
            return [row]
        values = [None] * width if row is None else self._schema._values_of(row)
        if values is None or len(values) != width:
            raise PySparkRuntimeError(
                f"it gave {failures.brief(row)}, where a row is a tuple with a value for each of "
                f"{self._schema.names}{', such as `(value,)`' if width == 1 else ''}",
                "UDTF_RETURN_SCHEMA_MISMATCH" if values else "UDTF_INVALID_OUTPUT_ROW_TYPE",
                {},
            )
        return values


def _listed(method: Callable[[], object]) -> list[Any]:
    return list(_iterable(method()))


def _iterable(rows: object) -> Iterable[Any]:
    if rows is None or isinstance(rows, Iterable):
        return () if rows is None else rows
    raise PySparkRuntimeError(
        f"it returned {failures.brief(rows)}, where it should `yield` each row",
        "UDTF_RETURN_NOT_ITERABLE",
        {},
    )

"""The rows that a Python data source yields or is given: tuples, or PyArrow's record batches."""

import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from pyspark._worker import results
from pyspark._worker.columns import Batch
from pyspark._worker.failures import blame, brief
from pyspark._worker.task import Task
from pyspark.errors import PySparkRuntimeError
from pyspark.sql.types import Row, StructType
from pyspark.sql.types._row import named_row

_BATCH_ROWS = 10_000


def batches(given: object, schema: StructType, name: str) -> Iterator[Batch]:
    """What a reader's `read` gave, for the engine."""
    if not isinstance(given, Iterator):
        raise _wrong_kind("`read` must yield its rows, or return an iterator", given, name)
    first = list(islice(given, 1))
    arrow = sys.modules.get("pyarrow")
    is_arrow = first and arrow and isinstance(first[0], arrow.RecordBatch)
    every = chain(first, given)
    return _of_arrow(every, schema) if is_arrow else _of_tuples(every, schema, name)


def rows(task: Task) -> Iterator[Row]:
    """A writer's input."""
    names = task.inputs[0].names
    return (named_row(names, row) for batch in task.rows() for row in batch)


def record_batches(task: Task) -> Iterator[Any]:
    """An Arrow writer's input."""
    from pyspark.sql._libraries.arrow_columns import record_batch
    from pyspark.sql._libraries.table import Table

    schema = task.inputs[0]
    return (record_batch(Table.of_batch(batch, schema), schema) for batch in task.batches())


def _of_tuples(given: Iterator[Any], schema: StructType, name: str) -> Iterator[Batch]:
    names, writers = schema.names, [results.writer(field.dataType, True) for field in schema]
    while some := [_values(row, names, name) for row in islice(given, _BATCH_ROWS)]:
        written = []
        for write, values in zip(writers, zip(*some, strict=True), strict=True):
            try:
                written.append(write(values))
            except Exception as error:
                blame(error, f"the row {brief(some[results.first_refused(write, values)])}", "read")
                raise
        yield Batch(len(some), written)


def _values(row: Any, names: list[str], name: str) -> Any:
    if not isinstance(row, tuple | list):
        raise _wrong_kind("Each row must be a tuple, a list or a Row", row, name)
    if len(row) != len(names):
        raise _misfit(f"{len(names)} columns", f"{len(row)}, in {brief(row)}")
    if not isinstance(row, Row) or row._names is None:
        return row
    if set(row._names) != set(names):
        raise _misfit(f"the columns {names}", row._names)
    return [row[column] for column in names]


def _of_arrow(given: Iterator[Any], schema: StructType) -> Iterator[Batch]:
    from pyspark.sql._libraries.arrow_columns import cells
    from pyspark.sql._libraries.arrow_types import arrow_schema
    from pyspark.sql._libraries.table import Table

    expected = arrow_schema(schema)
    for batch in given:
        if not expected.equals(batch.schema):
            raise _misfit(*(f"({x})".replace("\n", ", ") for x in (expected, batch.schema)))
        pairs = zip(batch.columns, schema, strict=True)
        yield Table(batch.num_rows, [cells(x, f.dataType) for x, f in pairs]).to_batch(schema)


def _wrong_kind(rule: str, found: object, name: str) -> PySparkRuntimeError:
    kind = type(found).__name__
    parameters = {"type": kind, "name": name}
    return PySparkRuntimeError(
        f"{rule}, not a {kind}.", "DATA_SOURCE_INVALID_RETURN_TYPE", parameters
    )


def _misfit(expected: str, actual: object) -> PySparkRuntimeError:
    return PySparkRuntimeError(
        f"The schema has {expected}, but `read` gave {actual}.",
        "DATA_SOURCE_RETURN_SCHEMA_MISMATCH",
        {"expected": expected, "actual": str(actual)},
    )

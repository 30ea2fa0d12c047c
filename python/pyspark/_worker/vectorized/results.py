"""Checks that a function's results have the shape that was declared, and sends them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pyspark._worker import failures
from pyspark._worker.columns import Batch
from pyspark.errors import PySparkRuntimeError, PySparkTypeError, PySparkValueError
from pyspark.sql._libraries.table import Table, has_null, in_batches
from pyspark.sql.types import StructType

# The engine's own size of batch.
_BATCH_ROWS = 8192


def gathered(tables: Iterable[Table], schema: StructType) -> Iterator[Batch]:
    """Many small results, sent in full batches."""
    return (table.to_batch(schema) for table in in_batches(tables, _BATCH_ROWS))


@contextmanager
def blaming(function: str, culprit: Callable[[], str | None] = lambda: None) -> Iterator[None]:
    """Lay any error within at the door of this function."""
    try:
        yield
    except Exception as error:
        failures.blame(error, culprit(), function)
        raise


def wrong_class(expected: str, result: object, is_yielded: bool = False) -> PySparkTypeError:
    """The error for a result that is not what this kind of function gives."""
    actual, verb = type(result).__name__, "yield" if is_yielded else "return"
    advice = f" Is its `{verb}` missing?" * (result is None)
    prefix = "iterator of " * is_yielded
    return PySparkTypeError(
        f"The function must {verb} a {expected}, but it gave a value of type {actual}.{advice}",
        "UDF_RETURN_TYPE",
        {"expected": prefix + expected, "actual": prefix + actual},
    )


def iterator(result: Any, accepts: type = Iterable) -> Iterator[Any]:
    """The results of a function that must give them batch by batch."""
    if not isinstance(result, accepts) or hasattr(result, "shape"):
        actual = type(result).__name__
        raise PySparkTypeError(
            f"The function must `yield` its batches, but it returned a value of type {actual}.",
            "UDF_RETURN_TYPE",
            {"expected": "iterator", "actual": actual},
        )
    results: Iterator[Any] = iter(result)  # type: ignore[call-overload]
    return results


def check_length(given: int, returned: int) -> None:
    """A scalar function gives one value for each row."""
    if given != returned:
        raise PySparkRuntimeError(
            f"The function must give one value for each row, but gave {returned} for {given}. "
            "To change the number of rows, use `mapInPandas` or `applyInPandas`.",
            "RESULT_ROWS_MISMATCH",
            {"output_length": str(returned), "input_length": str(given)},
        )


def check_names(names: Sequence[object], schema: StructType) -> None:
    """Columns that are matched by name are those of the schema, in any order."""
    missing = ", ".join(sorted({*schema.names}.difference(names)))
    extra = ", ".join(sorted(map(str, {*names}.difference(schema.names))))
    if missing or extra:
        parts = {
            "missing": missing and f" Missing: {missing}.",
            "extra": extra and f" Unexpected: {extra}.",
        }
        raise PySparkRuntimeError(
            f"The columns of the result are not those of the schema.{''.join(parts.values())}",
            "RESULT_COLUMN_NAMES_MISMATCH",
            parts,
        )


def check_count(columns: int, schema: StructType) -> None:
    """Columns that are matched by position are as many as the schema's."""
    if columns != len(schema):
        raise PySparkRuntimeError(
            f"The schema has {len(schema)} columns, and the result has {columns}.",
            "RESULT_COLUMN_SCHEMA_MISMATCH",
            {"expected": str(len(schema)), "actual": str(columns)},
        )


def check_nulls(table: Table, schema: StructType) -> Table:
    """The table, unless it has NULL where the schema allows none."""
    for cells, field in zip(table.columns, schema, strict=True):
        if not field.nullable and has_null(cells):
            raise PySparkValueError(
                f"The column `{field.name}` is declared NOT NULL, but a value in it is missing."
            )
    return table

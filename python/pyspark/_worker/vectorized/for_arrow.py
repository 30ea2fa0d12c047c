"""The arguments and results of Arrow functions."""

from typing import Any

from pyspark._worker.vectorized import results
from pyspark._worker.vectorized.adapter import Adapter
from pyspark.errors import PySparkRuntimeError
from pyspark.sql._libraries import arrow_columns
from pyspark.sql._libraries.arrow_types import arrow_type
from pyspark.sql._libraries.atomic import library
from pyspark.sql._libraries.table import Cells, Table, joined
from pyspark.sql.types import StructField, StructType

pa = library("pyarrow")


class ArrowAdapter(Adapter):
    """A column is an Array, a batch a RecordBatch, and a group a Table."""

    def column(self, cells: Cells, field: StructField) -> Any:
        return arrow_columns.array(cells, field.dataType, self.settings.has_large_types)

    def part(self, column: Any, start: int, end: int) -> Any:
        return column[start:end]

    def key(self, cells: Cells, field: StructField) -> Any:
        return self.column(cells, field)[0]

    def batch(self, table: Table, schema: StructType) -> Any:
        return arrow_columns.record_batch(table, schema, self.settings.has_large_types)

    def group(self, table: Table, schema: StructType) -> Any:
        return pa.Table.from_batches([self.batch(table, schema)])

    def read_column(self, result: Any, field: StructField, is_yielded: bool) -> Cells:
        if not isinstance(result, pa.Array | pa.ChunkedArray):
            if is_yielded or not (isinstance(result, list) or hasattr(result, "__array__")):
                raise results.wrong_class("pyarrow.Array", result, is_yielded)
            result = pa.array(result)
        try:
            if result.type != self._type(field):
                result = result.cast(self._type(field))
        except (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError):
            raise self._mismatch([(result, field)]) from None
        return arrow_columns.cells(result, field.dataType)

    def read_values(self, results: list[Any], field: StructField) -> Cells:
        return joined([self.read_column(pa.array([value]), field, False) for value in results])

    def read_batch(self, result: Any, schema: StructType) -> Table:
        if not isinstance(result, pa.RecordBatch):
            raise results.wrong_class("pyarrow.RecordBatch", result, True)
        columns = result.columns[: len(schema)]
        results.check_count(len(columns), schema)
        return self._read(len(result), columns, schema, is_exact=False)

    def read_group(self, result: Any, schema: StructType, is_yielded: bool) -> Table:
        expected = pa.RecordBatch if is_yielded else pa.Table
        if not isinstance(result, expected):
            raise results.wrong_class(f"pyarrow.{expected.__name__}", result, is_yielded)
        if not result.num_columns:
            return Table.empty(schema)
        columns = result.columns
        if self.settings.matches_names and result.schema.names != schema.names:
            results.check_names(result.schema.names, schema)
            columns = [result.column(name) for name in schema.names]
        results.check_count(len(columns), schema)
        return self._read(len(result), columns, schema, is_exact=True)

    def _read(self, rows: int, columns: list[Any], schema: StructType, is_exact: bool) -> Table:
        """Nothing is cast. Unless `is_exact`, what differs only in its layout is let through."""
        pairs = list(zip(columns, schema, strict=True))
        wrong = [
            (values, field)
            for values, field in pairs
            if values.type != self._type(field)
            and (is_exact or _family(values.type) != _family(self._type(field)))
        ]
        if wrong:
            raise self._mismatch(wrong)
        cells = [arrow_columns.cells(values, field.dataType) for values, field in pairs]
        return results.check_nulls(Table(rows, cells), schema)

    def _type(self, field: StructField) -> Any:
        return arrow_type(field.dataType, self.settings.has_large_types)

    def _mismatch(self, columns: list[tuple[Any, StructField]]) -> PySparkRuntimeError:
        mismatch = ", ".join(
            f"column '{field.name}' (expected {self._type(field)}, actual {values.type})"
            for values, field in columns
        )
        return PySparkRuntimeError(
            f"The result does not have the declared types: {mismatch}.",
            "RESULT_COLUMN_TYPES_MISMATCH",
            {"mismatch": mismatch},
        )


def _family(kind: Any) -> str:
    """`list` for any list, `timestamp` for any timestamp."""
    name = str(kind).removeprefix("large_")
    return name.partition("<")[0].partition("[")[0].partition("(")[0]

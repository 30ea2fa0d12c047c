"""The arguments and results of pandas functions."""

from collections.abc import Sized
from typing import Any

from pyspark._worker.vectorized import results
from pyspark._worker.vectorized.adapter import Adapter
from pyspark.errors import PySparkValueError
from pyspark.sql._libraries import from_pandas, to_pandas
from pyspark.sql._libraries.atomic import library
from pyspark.sql._libraries.table import Cells, Table, joined, to_list
from pyspark.sql.types import StructField, StructType

pd = library("pandas")


class PandasAdapter(Adapter):
    """A column is a Series. A table is a DataFrame, and so is a scalar function's struct."""

    def column(self, cells: Cells, field: StructField) -> Any:
        return to_pandas.series(cells, field, self.settings)

    def argument(self, cells: Cells, field: StructField) -> Any:
        if isinstance(cells, list) and isinstance(struct := field.dataType, StructType):
            return self.batch(to_pandas.fields_of(cells, struct), struct)
        return self.column(cells, field)

    def part(self, column: Any, start: int, end: int) -> Any:
        # Frames overlap, and a function may change what it is given.
        return column.iloc[start:end].copy()

    def key(self, cells: Cells, field: StructField) -> Any:
        return self.column(cells, field).iloc[0]

    def batch(self, table: Table, schema: StructType) -> Any:
        return to_pandas.frame(table, schema, self.settings)

    def read_column(self, result: Any, field: StructField, is_yielded: bool) -> Cells:
        if not isinstance(struct := field.dataType, StructType):
            if not isinstance(result, pd.Series):
                raise results.wrong_class("pandas.Series", result, is_yielded)
            return from_pandas.cells(result, field, self.settings)
        if isinstance(result, Sized) and not isinstance(result, pd.DataFrame) and not is_yielded:
            raise PySparkValueError(
                "For a struct, the function must return a pandas.DataFrame of its fields."
            )
        table = self._read(result, struct, is_yielded, has_spares=True)
        pairs = zip(table.columns, struct, strict=True)
        fields = [to_list(cells, part.dataType) for cells, part in pairs]
        return [parts for _, *parts in zip(range(table.rows), *fields, strict=True)]

    def read_values(self, results: list[Any], field: StructField) -> Cells:
        # In one Series, values of different classes would be converted to suit each other.
        runs = [results] if len({*map(type, results)}) == 1 else [[value] for value in results]
        return joined([from_pandas.cells(pd.Series(run), field, self.settings) for run in runs])

    def read_batch(self, result: Any, schema: StructType) -> Table:
        return self._read(result, schema, True, has_spares=True)

    def read_group(self, result: Any, schema: StructType, is_yielded: bool) -> Table:
        return self._read(result, schema, is_yielded, has_spares=False)

    def _read(self, result: Any, schema: StructType, is_yielded: bool, has_spares: bool) -> Table:
        """With `has_spares`, columns after those of the schema are ignored."""
        if not isinstance(result, pd.DataFrame):
            raise results.wrong_class("pandas.DataFrame", result, is_yielded)
        if result.shape[1] == 0 and schema.fields:
            return Table.empty(schema)
        items = list(result.items())[: len(schema) if has_spares else None]
        names, columns = [name for name, _ in items], [series for _, series in items]
        if self.settings.matches_names and any(isinstance(name, str) for name in names):
            results.check_names(names, schema)
            if names != schema.names:
                columns = [columns[names.index(name)] for name in schema.names]
        results.check_count(len(columns), schema)
        pairs = zip(columns, schema, strict=True)
        cells = [from_pandas.cells(series, field, self.settings) for series, field in pairs]
        return results.check_nulls(Table(len(result), cells), schema)

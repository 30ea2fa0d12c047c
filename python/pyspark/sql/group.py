"""Rows gathered by `groupBy`, waiting to be aggregated."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from pyspark._arguments import text
from pyspark._missing import RefusesMissing
from pyspark.errors import UnsupportedOperationException
from pyspark.errors._base import Py4JError
from pyspark.sql._expression import Expression
from pyspark.sql.column import Column, call, from_name, from_value
from pyspark.sql.pandas.group_ops import PandasGroupedOpsMixin

if TYPE_CHECKING:
    from pyspark.sql._actions import FrameActions
    from pyspark.sql.dataframe import DataFrame

# The other names that the dictionary form of `agg` knows functions by.
_SYNONYMS = {"average": "avg", "mean": "avg", "std": "stddev", "size": "count"}

# What Spark calls each of the protocol's groupings. The rest are pivots.
_TITLES = {"plain": "GroupBy", "rollup": "Rollup", "cube": "Cube", "sets": "GroupingSets"}


class GroupedData(PandasGroupedOpsMixin, RefusesMissing):
    """Groups of rows. Each aggregation gives a DataFrame with one row for each group."""

    def __init__(
        self, df: "FrameActions", keys: list[Expression], grouping: str | dict[str, Any] = "plain"
    ) -> None:
        self._df = df
        self._keys = keys
        self._grouping = grouping

    def pivot(self, pivot_col: str, values: Iterable[Any] | None = None) -> "GroupedData":
        """Aggregate into a column for each value. With no `values`, a query finds them now."""
        if self._title == "Pivot":
            raise UnsupportedOperationException(
                "A grouping has one pivot. To pivot on two columns, `concat` them first.",
                "REPEATED_CLAUSE",
                {"clause": "PIVOT", "operation": "SUBQUERY"},
            )
        if self._title != "GroupBy":
            raise UnsupportedOperationException(
                "`pivot` must follow a plain `groupBy`.",
                "UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY",
                {},
            )
        column = from_name(self._df._column(text("pivot_col", pivot_col)))
        if isinstance(values, str):
            raise Py4JError("`values` must be a list of the values that are to become columns.")
        if values is not None:
            listed = {"column": column, "values": [*map(from_value, values)]}
            return GroupedData(self._df, self._keys, {"pivot": listed})
        found = {"column": column, "values": self._df._derive("pivot_values", column=column)._frame}
        return GroupedData(self._df, self._keys, {"pivot_on_found": found})

    def agg(self, *exprs: Column | dict[str, str]) -> "DataFrame":
        """Compute aggregates, given as Columns or as `{"column": "function"}`."""
        assert exprs, "Give `agg` at least one aggregate."
        if len(exprs) == 1 and isinstance(exprs[0], dict):
            names = sorted((text("column", name) for name in exprs[0]), key=_java_bucket)
            exprs = tuple(self._named_aggregate(name, exprs[0][name]) for name in names)
        assert all(isinstance(x, Column) for x in exprs), "Each aggregate must be a Column."
        return self._derive("aggregate", aggregates=[*map(from_name, exprs)])

    def count(self) -> "DataFrame":
        """The number of rows in each group."""
        return self.agg(call("count", 1).alias("count"))

    def sum(self, *cols: str) -> "DataFrame":
        """The total of each of `cols`, or of every numeric column."""
        return self._numeric("sum", cols)

    def avg(self, *cols: str) -> "DataFrame":
        """The mean of each of `cols`, or of every numeric column."""
        return self._numeric("avg", cols)

    mean = avg

    def min(self, *cols: str) -> "DataFrame":
        """The least value of each of `cols`, or of every numeric column."""
        return self._numeric("min", cols)

    def max(self, *cols: str) -> "DataFrame":
        """The greatest value of each of `cols`, or of every numeric column."""
        return self._numeric("max", cols)

    def __repr__(self) -> str:
        keys = ", ".join(Column(key)._describe() for key in self._keys)
        fields = [f"{name}: {kind}" for name, kind in self._df.dtypes]
        more = len(fields) - 2
        rest = f" ... {more} more field{'s' if more > 1 else ''}" if more > 0 else ""
        value = ", ".join(fields[:2]) + rest
        return f"GroupedData[grouping expressions: [{keys}], value: [{value}], type: {self._title}]"

    @property
    def _title(self) -> str:
        kind = self._grouping if isinstance(self._grouping, str) else next(iter(self._grouping))
        return _TITLES.get(kind, "Pivot")

    def _derive(self, relation: str, **fields: Any) -> "DataFrame":
        return self._df._derive(relation, keys=self._keys, grouping=self._grouping, **fields)

    def _numeric(self, function: str, cols: tuple[str, ...]) -> "DataFrame":
        names = [text("cols", name) for name in cols]
        return self._derive("aggregate_numeric", function=function, columns=names)

    def _named_aggregate(self, column: str, function: str) -> Column:
        function = text("function", function).lower()
        function = _SYNONYMS.get(function, function)
        return call(
            function, 1 if (function, column) == ("count", "*") else self._df._column(column)
        )


def _java_bucket(key: str) -> int:
    """Spark passes the dictionary through a Java `HashMap`, which decides the columns' order."""
    code = 0
    for character in key:
        code = (31 * code + ord(character)) & 0xFFFFFFFF
    return (code ^ code >> 16) & 15

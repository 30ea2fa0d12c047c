"""Rows gathered by `groupBy`, waiting to be aggregated."""

from typing import TYPE_CHECKING

from pyspark._arguments import text
from pyspark._missing import RefusesMissing
from pyspark.sql._expression import Expression
from pyspark.sql.column import Column, call, from_name

if TYPE_CHECKING:
    from pyspark.sql.dataframe import DataFrame

# The other names that the dictionary form of `agg` knows functions by.
_SYNONYMS = {"average": "avg", "mean": "avg", "std": "stddev", "size": "count"}


class GroupedData(RefusesMissing):
    """Groups of rows. Each aggregation gives a DataFrame with one row for each group."""

    def __init__(self, df: "DataFrame", keys: list[Expression]) -> None:
        self._df = df
        self._keys = keys

    def agg(self, *exprs: Column | dict[str, str]) -> "DataFrame":
        """Compute aggregates, given as Columns or as `{"column": "function"}`."""
        assert exprs, "Give `agg` at least one aggregate."
        if len(exprs) == 1 and isinstance(exprs[0], dict):
            names = sorted((text("column", name) for name in exprs[0]), key=_java_bucket)
            exprs = tuple(self._named_aggregate(name, exprs[0][name]) for name in names)
        assert all(isinstance(x, Column) for x in exprs), "Each aggregate must be a Column."
        return self._df._derive("aggregate", keys=self._keys, aggregates=[*map(from_name, exprs)])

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
        return f"GroupedData[grouping expressions: [{keys}], value: [{value}], type: GroupBy]"

    def _numeric(self, function: str, cols: tuple[str, ...]) -> "DataFrame":
        names = [text("cols", name) for name in cols]
        return self._df._derive(
            "aggregate_numeric", keys=self._keys, function=function, columns=names
        )

    def _named_aggregate(self, column: str, function: str) -> Column:
        function = text("function", function).lower()
        function = _SYNONYMS.get(function, function)
        return call(function, 1 if (function, column) == ("count", "*") else self._df[column])


def _java_bucket(key: str) -> int:
    """Spark passes the dictionary through a Java `HashMap`, which decides the columns' order."""
    code = 0
    for character in key:
        code = (31 * code + ord(character)) & 0xFFFFFFFF
    return (code ^ code >> 16) & 15

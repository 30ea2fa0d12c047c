"""A DataFrame and its transformations. Each is one request, analyzed at once and run later."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, cast, overload

from pyspark import _engine, _notebook
from pyspark._arguments import empty, integer, text, wrong_type
from pyspark.errors import PySparkAttributeError, PySparkIndexError
from pyspark.sql._expression import Expression
from pyspark.sql._methods.cleaning import DataFrameNaFunctions, FrameCleaning
from pyspark.sql._methods.combining import FrameCombining
from pyspark.sql._methods.exporting import FrameExporting
from pyspark.sql._methods.grouping import FrameGrouping
from pyspark.sql._methods.grouping import Key as _Key
from pyspark.sql._methods.partitioning import FramePartitioning
from pyspark.sql._methods.statistics import DataFrameStatFunctions, FrameStatistics
from pyspark.sql._storing import FrameStoring
from pyspark.sql._values import encode_type
from pyspark.sql.column import Column, ColumnOrName, checked, from_name, spread
from pyspark.sql.pandas.map_ops import PandasMapOpsMixin
from pyspark.sql.readwriter import DataFrameWriter
from pyspark.sql.types import StructType

__all__ = ["DataFrame", "DataFrameNaFunctions", "DataFrameStatFunctions"]


class DataFrame(
    FrameCleaning,
    FrameCombining,
    FrameExporting,
    FrameGrouping,
    FramePartitioning,
    FrameStatistics,
    FrameStoring,
    PandasMapOpsMixin,
):
    """A table of rows in partitions. It never changes: a transformation gives a new one."""

    __module__ = "pyspark.sql.classic.dataframe"

    @property
    def write(self) -> DataFrameWriter:
        """The way to save the rows to files."""
        return DataFrameWriter(self)

    def select(self, *cols: ColumnOrName | Sequence[ColumnOrName]) -> "DataFrame":
        """Keep or compute these columns, and no others."""
        return self._derive("select", columns=[from_name(column) for column in spread(cols)])

    def selectExpr(self, *expr: str | list[str]) -> "DataFrame":
        """As `select`, with each column written in SQL."""
        columns = [Expression({"sql": text("expr", sql)}) for sql in spread(expr)]
        return self._derive("select", columns=columns)

    def filter(self, condition: Column | str) -> "DataFrame":
        """Keep the rows where `condition`, a Column or SQL text, is true."""
        if isinstance(condition, str):
            return self._derive("filter", condition=Expression({"sql": condition}))
        if not isinstance(condition, Column):
            raise wrong_type("condition", "Column or str", condition)
        return self._derive("filter", condition=condition._expression)

    where = filter

    def withColumn(self, colName: str, col: Column) -> "DataFrame":
        """Add a column, or replace the one of that name."""
        column = checked("col", col)
        return self.withColumns({text("colName", colName): column})

    def withColumns(self, colsMap: dict[str, Column]) -> "DataFrame":
        """Add or replace several columns. None of them can use another."""
        if not isinstance(colsMap, dict):
            raise wrong_type("colsMap", "dict", colsMap)
        columns = [(text("name", name), from_name(column)) for name, column in colsMap.items()]
        return self._derive("with_columns", columns=columns)

    def withColumnRenamed(self, existing: str, new: str) -> "DataFrame":
        """Rename a column. Nothing happens if there is none of that name."""
        return self.withColumnsRenamed({text("existing", existing): new})

    def withColumnsRenamed(self, colsMap: dict[str, str]) -> "DataFrame":
        """Rename several columns, one after another."""
        if not isinstance(colsMap, dict):
            raise wrong_type("colsMap", "dict", colsMap)
        names = [(text("existing", old), text("new", new)) for old, new in colsMap.items()]
        return self._derive("rename", names=names)

    def toDF(self, *cols: str) -> "DataFrame":
        """Rename every column, by position."""
        for name in cols:
            if not isinstance(name, str):
                raise wrong_type("cols", "list[str]", name)
        return self._derive("rename_all", names=cols)

    def drop(self, *cols: ColumnOrName) -> "DataFrame":
        """Leave out these columns. A name that is not there is ignored."""
        names = [column for column in cols if isinstance(column, str)]
        columns = [from_name(column) for column in cols if not isinstance(column, str)]
        return self._derive("drop", names=names, columns=columns)

    def withMetadata(self, columnName: str, metadata: dict[str, Any]) -> "DataFrame":
        """Replace a column's annotations, such as its `comment`."""
        if not isinstance(metadata, dict):
            raise wrong_type("metadata", "dict", metadata)
        return self._derive("with_metadata", name=text("columnName", columnName), metadata=metadata)

    def to(self, schema: StructType) -> "DataFrame":
        """Pick, order and cast the columns, by name, to fit a schema."""
        if not isinstance(schema, StructType):
            raise wrong_type("schema", "StructType", schema)
        return self._derive("to_schema", schema=encode_type(schema))

    def zipWithIndex(self, indexColName: str = "index") -> "DataFrame":
        """Add a column that numbers the rows from 0. Unlike in Spark, they end in one partition."""
        return self._derive("number", name=text("indexColName", indexColName))

    def colRegex(self, colName: str) -> Column:
        """The columns whose names match a regular expression, which is written in backticks."""
        if not isinstance(colName, str):
            raise wrong_type("colName", "str", colName)
        return Column(Expression({"matching_columns": {"frame": self._frame, "name": colName}}))

    def metadataColumn(self, colName: str) -> Column:
        """A column that the source offers but `*` leaves out, such as a file's `_metadata`."""
        if not isinstance(colName, str):
            raise wrong_type("colName", "str", colName)
        return Column(from_name(colName))

    def sort(
        self, *cols: _Key | Sequence[_Key], ascending: Any = True, **kwargs: Any
    ) -> "DataFrame":
        """Order the rows. `ascending` is one flag, or a list with one for each column."""
        return self._derive("sort", order=self._order(cols, ascending, kwargs), **{"global": True})

    orderBy = sort

    def sortWithinPartitions(
        self, *cols: _Key | Sequence[_Key], ascending: Any = True, **kwargs: Any
    ) -> "DataFrame":
        """Order each partition by itself, which needs no shuffle."""
        return self._derive("sort", order=self._order(cols, ascending, kwargs), **{"global": False})

    def limit(self, num: int) -> "DataFrame":
        """Keep the first `num` rows."""
        return self._derive("limit", count=integer("num", num))

    def offset(self, num: int) -> "DataFrame":
        """Skip the first `num` rows."""
        return self._derive("offset", count=integer("num", num))

    def distinct(self) -> "DataFrame":
        """Keep one of each set of equal rows."""
        return self.dropDuplicates()

    def dropDuplicates(self, subset: Iterable[str] | None = None) -> "DataFrame":
        """Keep one of each set of rows that agree on `subset`, or on every column."""
        if subset is None:
            return self._derive("distinct", subset=None)
        if isinstance(subset, (str, Column)) or not isinstance(subset, Iterable):
            raise wrong_type("subset", "list or tuple", subset)
        names = list(subset)
        for name in names:
            if not isinstance(name, str):
                raise wrong_type("subset", "str", name)
        return self._derive("distinct", subset=names)

    drop_duplicates = dropDuplicates

    def alias(self, alias: str) -> "DataFrame":
        """Name this DataFrame, so that `col("alias.name")` finds its columns."""
        assert isinstance(alias, str), "An alias must be a string."
        return self._derive("alias", name=alias)

    def transform(self, func: Callable[..., "DataFrame"], *args: Any, **kwargs: Any) -> "DataFrame":
        """`func(self, *args, **kwargs)`, for use in a chain of calls."""
        result = func(self, *args, **kwargs)
        assert isinstance(result, DataFrame), f"`func` gave {type(result)}, not a DataFrame."
        return result

    @overload
    def __getitem__(self, item: int | str) -> Column: ...
    @overload
    def __getitem__(self, item: Column | list[Any] | tuple[Any, ...]) -> "DataFrame": ...
    def __getitem__(self, item: object) -> "Column | DataFrame":
        if isinstance(item, (str, int)):
            return self._column(item if isinstance(item, str) else self._names[item])
        if isinstance(item, Column):
            return self.filter(item)
        if isinstance(item, (list, tuple)):
            return self.select(*item)
        raise wrong_type("item", "Column, float, integer, list or string", item)

    def __getattr__(self, name: str) -> Column:
        self._refuse_if_missing(name)
        # `copy` asks a blank object for its hooks, before it has a frame.
        if "_frame" in vars(self) and name in self._names:
            return self[name]
        if name == "display" and _notebook.running:
            # Databricks adds this method. Spark itself, and so a script, has none.
            return cast(Column, partial(_notebook.display, self))
        raise PySparkAttributeError(
            f"This DataFrame has no column or method `{name}`.{self._suggestion(name)}",
            "ATTRIBUTE_NOT_SUPPORTED",
            {"attr_name": name},
        )

    def __dir__(self) -> list[str]:
        return sorted({*dir(type(self)), *(name for name in self._names if name.isidentifier())})

    def _ipython_key_completions_(self) -> list[str]:
        return self.columns

    def _suggestion(self, name: str) -> str:
        if name.startswith("_"):
            return ""
        from difflib import get_close_matches

        known = {candidate.lower(): candidate for candidate in reversed(dir(self))}
        close = get_close_matches(name.lower(), known, n=1, cutoff=0.7)
        return f" Did you mean `{known[close[0]]}`?" if close else ""

    def _order(
        self, cols: Sequence[Any], ascending: object, ignored: Iterable[str]
    ) -> list[Expression]:
        if not cols:
            raise empty("cols", "Name a column to sort by.")
        for name in ignored:
            _engine.note(
                f"Spark ignores `{name}=` in a sort. To sort downwards, write `ascending=False`."
            )
        keys = [self._sort_key(key) for key in spread(cols)]
        if not isinstance(ascending, (int, list)):
            raise wrong_type("ascending", "Column, int or str", ascending)
        flags = ascending if isinstance(ascending, list) else [ascending] * len(keys)
        return [from_name(key if up else key.desc()) for key, up in zip(keys, flags, strict=False)]

    def _sort_key(self, key: object) -> Column:
        if isinstance(key, (str, Column)):
            return Column(from_name(key))
        if type(key) is not int:
            raise wrong_type("col", "Column, int or str", key)
        if key == 0:
            raise PySparkIndexError("Positions count from 1, not 0.", "ZERO_INDEX", {})
        return self[key - 1] if key > 0 else self[-key - 1].desc()

"""A DataFrame and its transformations. Each is one request, analyzed at once and run later."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, cast, overload

from pyspark import _notebook
from pyspark._arguments import integer, text, wrong_type
from pyspark.errors import PySparkAttributeError, PySparkIndexError, PySparkValueError
from pyspark.sql._actions import FrameActions
from pyspark.sql._expression import Expression
from pyspark.sql.column import Column, ColumnOrName, checked, from_name, spread
from pyspark.sql.group import GroupedData
from pyspark.sql.readwriter import DataFrameWriter

_Key = Column | str | int


class DataFrame(FrameActions):
    """A table of rows in partitions. It never changes: a transformation gives a new one."""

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
        return self.withColumns({text("colName", colName): checked("col", col)})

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

    def groupBy(self, *cols: _Key | Sequence[_Key]) -> GroupedData:
        """Gather the rows that agree on these columns. A number is a position, from 1."""
        keys = []
        for key in spread(cols):
            if type(key) is int and key < 1:
                raise PySparkIndexError(
                    f"Positions count from 1, so there is no column {key}.",
                    "INDEX_NOT_POSITIVE",
                    {"index": str(key)},
                )
            keys.append(from_name(self[key - 1] if type(key) is int else key))
        return GroupedData(self, keys)

    groupby = groupBy

    def agg(self, *exprs: Column | dict[str, str]) -> "DataFrame":
        """Aggregate all the rows into one."""
        return self.groupBy().agg(*exprs)

    def sort(self, *cols: _Key | Sequence[_Key], ascending: Any = True) -> "DataFrame":
        """Order the rows. `ascending` is one flag, or a list with one for each column."""
        return self._derive("sort", order=self._order(cols, ascending), **{"global": True})

    orderBy = sort

    def sortWithinPartitions(
        self, *cols: _Key | Sequence[_Key], ascending: Any = True
    ) -> "DataFrame":
        """Order each partition by itself, which needs no shuffle."""
        return self._derive("sort", order=self._order(cols, ascending), **{"global": False})

    def limit(self, num: int) -> "DataFrame":
        """Keep the first `num` rows."""
        return self._derive("limit", count=integer("num", num))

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

    def union(self, other: "DataFrame") -> "DataFrame":
        """The rows of both, with columns matched by position. Duplicates stay."""
        if not isinstance(other, DataFrame):
            raise wrong_type("other", "DataFrame", other)
        return self._session._frame("union", inputs=[self._frame, other._frame])

    unionAll = union

    def alias(self, alias: str) -> "DataFrame":
        """Name this DataFrame, so that `col("alias.name")` finds its columns."""
        assert isinstance(alias, str), "An alias must be a string."
        return self._derive("alias", name=alias)

    def repartition(self, numPartitions: int | ColumnOrName, *cols: ColumnOrName) -> "DataFrame":
        """Shuffle the rows into new partitions: by the hash of `cols`, or else evenly."""
        if isinstance(numPartitions, (str, Column)):
            partitions, keys = None, spread((numPartitions, *cols))
        elif isinstance(numPartitions, int):
            partitions, keys = integer("numPartitions", numPartitions), spread(cols)
        else:
            raise wrong_type("numPartitions", "Column or str", numPartitions)
        return self._derive("repartition", partitions=partitions, keys=list(map(from_name, keys)))

    def coalesce(self, numPartitions: int) -> "DataFrame":
        """Merge partitions until there are at most `numPartitions`, without a shuffle."""
        return self._derive("coalesce", partitions=integer("numPartitions", numPartitions))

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
            name = item if isinstance(item, str) else self._names[item]
            self._ask("check_column", name=name)
            return Column(Expression({"frame_column": {"frame": self._frame, "name": name}}))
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

    def _suggestion(self, name: str) -> str:
        if name.startswith("_"):
            return ""
        from difflib import get_close_matches

        known = {candidate.lower(): candidate for candidate in reversed(dir(self))}
        close = get_close_matches(name.lower(), known, n=1, cutoff=0.7)
        return f" Did you mean `{known[close[0]]}`?" if close else ""

    def _derive(self, relation: str, **fields: Any) -> "DataFrame":
        return self._session._frame(relation, input=self._frame, **fields)

    def _order(self, cols: Sequence[Any], ascending: object) -> list[Expression]:
        if not cols:
            raise PySparkValueError(
                "Name a column to sort by.", "CANNOT_BE_EMPTY", {"item": "cols"}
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

"""`df.write`: gathers a format, options and a save mode, then writes files or a table."""

from typing import Any

from pyspark._arguments import integer, text, wrong_type
from pyspark.errors import AnalysisException, IllegalArgumentException
from pyspark.sql._actions import FrameActions
from pyspark.sql.column import spread
from pyspark.sql.readwriter._options import FormatOptions, Option, Path, given, path_text

_SAVE_MODES = {
    "append": "append",
    "overwrite": "overwrite",
    "ignore": "ignore",
    "error": "error_if_exists",
    "errorifexists": "error_if_exists",
    "default": "error_if_exists",
}

_Names = str | list[str] | tuple[str, ...]


class DataFrameWriter(FormatOptions):
    """Writes a DataFrame. A path names a folder, which gets a file for each partition."""

    __module__ = "pyspark.sql.readwriter"

    def __init__(self, df: FrameActions) -> None:
        super().__init__()
        self._df = df
        self._mode = _SAVE_MODES["default"]
        self._partition_by: list[str] = []
        self._cluster_by: list[str] = []
        self._buckets: tuple[int, list[str]] | None = None
        self._sort_by: list[str] = []

    def mode(self, saveMode: str | None) -> "DataFrameWriter":
        """Say what to do if the path exists: `append`, `overwrite`, `ignore` or `error`."""
        if saveMode is None:
            return self
        if text("saveMode", saveMode).lower() not in _SAVE_MODES:
            raise AnalysisException(
                f"`{saveMode}` is not a save mode. Choose append, overwrite, ignore or error.",
                "INVALID_SAVE_MODE",
                {"mode": f'"{saveMode}"'},
            )
        self._mode = _SAVE_MODES[saveMode.lower()]
        return self

    def partitionBy(self, *cols: str | list[str]) -> "DataFrameWriter":
        """Write a subfolder, such as `year=2024`, for each value of these columns."""
        self._partition_by = [text("cols", name) for name in spread(cols)]
        return self

    def bucketBy(self, numBuckets: int, col: _Names, *cols: str) -> "DataFrameWriter":
        """Deal a table's rows to this many buckets of files, by the hash of these columns."""
        if not isinstance(numBuckets, int):
            raise wrong_type("numBuckets", "int", numBuckets)
        self._buckets = integer("numBuckets", numBuckets), _column_names(col, cols)
        return self

    def sortBy(self, col: _Names, *cols: str) -> "DataFrameWriter":
        """Sort the rows of each bucket's files by these columns."""
        self._sort_by = _column_names(col, cols)
        return self

    def clusterBy(self, *cols: str | list[str]) -> "DataFrameWriter":
        """Record that a table is clustered by these columns. Plain files do nothing with that."""
        self._cluster_by = [text("cols", name) for name in spread(cols)]
        return self

    def saveAsTable(
        self,
        name: str,
        format: str | None = None,
        mode: str | None = None,
        partitionBy: str | list[str] | None = None,
        **options: Option,
    ) -> None:
        """Save the rows as a table. When appending, columns are matched by name."""
        self._gather(format, mode, partitionBy, options)
        buckets = self._buckets and {
            "count": self._buckets[0],
            "columns": self._buckets[1],
            "sort_by": self._sort_by,
        }
        target = {
            "name": text("name", name),
            "format": self._format,
            "options": self._options,
            "partition_by": self._partition_by,
            "buckets": buckets,
            "cluster_by": self._cluster_by,
        }
        self._manage("save_as_table", target=target, mode=self._mode)

    def insertInto(self, tableName: str, overwrite: bool | None = None) -> None:
        """Add the rows to a table that exists. Columns are matched by position, not by name."""
        self._refuse_buckets("insertInto")
        if self._partition_by:
            raise _misuse(
                "The table knows its own partitions. Leave out `partitionBy`.",
                "PARTITION_BY_NOT_ALLOWED_WITH_INSERT_INTO",
                {"tableName": tableName},
            )
        if overwrite is not None:
            self.mode("overwrite" if overwrite else "append")
        name, overwrite = text("tableName", tableName), self._mode == "overwrite"
        self._manage("insert_into", name=name, overwrite=overwrite, options=self._options)

    def save(
        self,
        path: Path | None = None,
        format: str | None = None,
        mode: str | None = None,
        partitionBy: str | list[str] | None = None,
        **options: Option,
    ) -> None:
        """Run the query, and write its rows."""
        self._gather(format, mode, partitionBy, options)
        self._refuse_buckets("save")
        path = self._take("path") if path is None else path
        if path is None and (self._format or "").lower() in {"noop", *self._df._session._sources}:
            path = ""
        if path is None:
            raise IllegalArgumentException(
                "Give a path to write to.", "_LEGACY_ERROR_TEMP_2047", {}
            )
        target = {
            "format": self._format,
            "path": path_text(path),
            "mode": self._mode,
            "partition_by": self._partition_by,
            "options": self._options,
        }
        self._df._ask("write", target=target)

    def parquet(
        self,
        path: Path,
        mode: str | None = None,
        partitionBy: str | list[str] | None = None,
        compression: Option = None,
    ) -> None:
        """Write Parquet files."""
        self.save(**given(locals()), format="parquet")

    def csv(
        self,
        path: Path,
        mode: str | None = None,
        compression: Option = None,
        sep: Option = None,
        quote: Option = None,
        escape: Option = None,
        header: Option = None,
        nullValue: Option = None,
        escapeQuotes: Option = None,
        quoteAll: Option = None,
        dateFormat: Option = None,
        timestampFormat: Option = None,
        ignoreLeadingWhiteSpace: Option = None,
        ignoreTrailingWhiteSpace: Option = None,
        charToEscapeQuoteEscaping: Option = None,
        encoding: Option = None,
        emptyValue: Option = None,
        lineSep: Option = None,
    ) -> None:
        """Write CSV files."""
        self.save(**given(locals()), format="csv")

    def json(
        self,
        path: Path,
        mode: str | None = None,
        compression: Option = None,
        dateFormat: Option = None,
        timestampFormat: Option = None,
        lineSep: Option = None,
        encoding: Option = None,
        ignoreNullFields: Option = None,
    ) -> None:
        """Write JSON files, with one object on each line."""
        self.save(**given(locals()), format="json")

    def text(
        self,
        path: Path,
        compression: Option = None,
        lineSep: Option = None,
    ) -> None:
        """Write a single string column, a line for each row."""
        self.save(**given(locals()), format="text")

    def orc(
        self,
        path: Path,
        mode: str | None = None,
        partitionBy: str | list[str] | None = None,
        compression: Option = None,
    ) -> None:
        """Write ORC files."""
        self.save(**given(locals()), format="orc")

    def xml(
        self, path: Path, rowTag: Option = None, mode: str | None = None, **options: Option
    ) -> None:
        """Write XML files, with an element called `rowTag` for each row."""
        self.options(**given({"rowTag": rowTag, **options})).save(path, "xml", mode)

    def _gather(
        self,
        format: str | None,
        mode: str | None,
        partitionBy: str | list[str] | None,
        options: dict[str, Option],
    ) -> None:
        self.mode(mode).options(**options)
        if format is not None:
            self.format(format)
        if partitionBy is not None:
            self.partitionBy(partitionBy)
        if self._sort_by and not self._buckets:
            raise _misuse(
                "`sortBy` orders buckets, so it needs `bucketBy`. To sort files without buckets, "
                "use `sortWithinPartitions`.",
                "SORT_BY_WITHOUT_BUCKETING",
                {},
            )

    def _refuse_buckets(self, operation: str) -> None:
        if self._buckets:
            raise AnalysisException(
                "Only a new table can be given buckets. Use `saveAsTable`.",
                f"_LEGACY_ERROR_TEMP_{1313 if self._sort_by else 1312}",
                {"operation": operation},
            )

    def _manage(self, request: str, **fields: Any) -> None:
        self._df._session._request({"catalog": {request: {"frame": self._df._frame, **fields}}})


def _column_names(first: _Names, others: tuple[str, ...]) -> list[str]:
    names = [*first, *others] if isinstance(first, list | tuple) else [first, *others]
    for name in names:
        if not isinstance(name, str):
            raise wrong_type("cols", "list[str]", name)
    return names


def _misuse(message: str, condition: str, parameters: dict[str, str]) -> AnalysisException:
    error = AnalysisException(message, condition, parameters)
    error._sql_state = "42601"
    return error

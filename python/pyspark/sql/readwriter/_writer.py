"""`df.write`: gathers a format, options and a save mode, then writes a folder of files."""

from pyspark._arguments import text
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


class DataFrameWriter(FormatOptions):
    """Writes a DataFrame. A path names a folder, which gets a file for each partition."""

    __module__ = "pyspark.sql.readwriter"

    def __init__(self, df: FrameActions) -> None:
        super().__init__()
        self._df = df
        self._mode = _SAVE_MODES["default"]
        self._partition_by: list[str] = []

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

    def save(
        self,
        path: Path | None = None,
        format: str | None = None,
        mode: str | None = None,
        partitionBy: str | list[str] | None = None,
        **options: Option,
    ) -> None:
        """Run the query, and write its rows."""
        self.mode(mode).options(**options)
        if format is not None:
            self.format(format)
        if partitionBy is not None:
            self.partitionBy(partitionBy)
        path = self._take("path") if path is None else path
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

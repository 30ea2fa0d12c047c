"""`spark.read`: gathers a format, options and a schema, then makes a DataFrame of files."""

import os
import tempfile
from typing import TYPE_CHECKING, Any

from pyspark._arguments import wrong_type
from pyspark.core import is_rdd
from pyspark.errors import ParseException
from pyspark.sql._actions import FrameActions
from pyspark.sql._values import encode_type
from pyspark.sql.readwriter._book_data import book_path
from pyspark.sql.readwriter._options import FormatOptions, Option, Path, given, path_text
from pyspark.sql.readwriter._scratch import scratch_folder
from pyspark.sql.types import DataType, StructType

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.session import SparkSession

# ASCII's record separator. A string may hold line ends, and is still one record.
_RECORD_END = "\x1e"


class DataFrameReader(FormatOptions):
    """Reads files. A path names a file or a folder of them."""

    __module__ = "pyspark.sql.readwriter"

    def __init__(self, spark: "SparkSession") -> None:
        super().__init__()
        self._session = spark
        self._schema: StructType | None = None

    def schema(self, schema: StructType | str) -> "DataFrameReader":
        """Give the columns and their types, so that Spark need not read the files to find them."""
        if not isinstance(schema, (StructType, str)):
            raise wrong_type("schema", "str or struct type", schema)
        parsed = DataType.fromDDL(schema) if isinstance(schema, str) else schema
        if not isinstance(parsed, StructType):
            raise ParseException(
                f"A schema needs a name before each type, as in `value {schema}`.",
                "PARSE_SYNTAX_ERROR",
                {"error": "end of input", "hint": ""},
            )
        self._schema = parsed
        return self

    def load(
        self,
        path: "Path | list[str] | RDD[Any] | DataFrame | None" = None,
        format: str | None = None,
        schema: StructType | str | None = None,
        **options: Option,
    ) -> "DataFrame":
        """Read one path, or a list of them."""
        if format is not None:
            self.format(format)
        if schema is not None:
            self.schema(schema)
        self.options(**options)
        if is_rdd(path):
            from pyspark.core._frames import frame_of_texts

            return self._parse(frame_of_texts(self._session, path, self._format, self._options))
        if isinstance(path, FrameActions):
            return self._parse(path)
        if not (path is None or isinstance(path, (str, os.PathLike, list))):
            raise wrong_type("path", "str, list, RDD, or DataFrame", path)
        path = self._take("path") if path is None else path
        paths = path if isinstance(path, list) else [] if path is None else [path]
        return self._read([book_path(path_text(each), self._session) for each in paths])

    def _parse(self, records: "DataFrame") -> "DataFrame":
        """Read a DataFrame's strings as the records of a file, by saving them as one."""
        if [kind for _, kind in records.dtypes] != ["string"]:
            raise wrong_type("path", "DataFrame with one column of strings", records)
        folder = tempfile.mkdtemp(dir=scratch_folder())
        records.coalesce(1).write.mode("overwrite").text(folder, lineSep=_RECORD_END)
        return self._read([folder], lineSep=_RECORD_END, multiLine="false", encoding="UTF-8")

    def _read(self, paths: list[str], **overrides: str) -> "DataFrame":
        replaced = {name.lower() for name in overrides}
        options = {name: x for name, x in self._options.items() if name.lower() not in replaced}
        return self._session._frame(
            "read",
            format=self._format,
            paths=paths,
            schema=None if self._schema is None else encode_type(self._schema),
            options=options | overrides,
        )

    def table(self, tableName: str) -> "DataFrame":
        """The rows of a table or a view."""
        return self._session.table(tableName)

    def parquet(self, *paths: Path, **options: Option) -> "DataFrame":
        """Read Parquet files, which carry their own schema."""
        return self.options(**options).load([path_text(path) for path in paths], "parquet")

    def orc(
        self,
        path: Path | list[str],
        mergeSchema: bool | None = None,
        pathGlobFilter: Option = None,
        recursiveFileLookup: Option = None,
        modifiedBefore: Option = None,
        modifiedAfter: Option = None,
    ) -> "DataFrame":
        """Read ORC files, which carry their own schema."""
        return self.load(**given(locals()), format="orc")

    def csv(
        self,
        path: "Path | list[str] | RDD[Any] | DataFrame",
        schema: StructType | str | None = None,
        sep: Option = None,
        encoding: Option = None,
        quote: Option = None,
        escape: Option = None,
        comment: Option = None,
        header: Option = None,
        inferSchema: Option = None,
        ignoreLeadingWhiteSpace: Option = None,
        ignoreTrailingWhiteSpace: Option = None,
        nullValue: Option = None,
        nanValue: Option = None,
        positiveInf: Option = None,
        negativeInf: Option = None,
        dateFormat: Option = None,
        timestampFormat: Option = None,
        maxColumns: Option = None,
        maxCharsPerColumn: Option = None,
        maxMalformedLogPerPartition: Option = None,
        mode: Option = None,
        columnNameOfCorruptRecord: Option = None,
        multiLine: Option = None,
        charToEscapeQuoteEscaping: Option = None,
        samplingRatio: Option = None,
        enforceSchema: Option = None,
        emptyValue: Option = None,
        locale: Option = None,
        lineSep: Option = None,
        pathGlobFilter: Option = None,
        recursiveFileLookup: Option = None,
        modifiedBefore: Option = None,
        modifiedAfter: Option = None,
        unescapedQuoteHandling: Option = None,
    ) -> "DataFrame":
        """Read CSV files. Without `schema` or `inferSchema`, every column is a string."""
        return self.load(**given(locals()), format="csv")

    def json(
        self,
        path: "Path | list[str] | RDD[Any] | DataFrame",
        schema: StructType | str | None = None,
        primitivesAsString: Option = None,
        prefersDecimal: Option = None,
        allowComments: Option = None,
        allowUnquotedFieldNames: Option = None,
        allowSingleQuotes: Option = None,
        allowNumericLeadingZero: Option = None,
        allowBackslashEscapingAnyCharacter: Option = None,
        mode: Option = None,
        columnNameOfCorruptRecord: Option = None,
        dateFormat: Option = None,
        timestampFormat: Option = None,
        multiLine: Option = None,
        allowUnquotedControlChars: Option = None,
        lineSep: Option = None,
        samplingRatio: Option = None,
        dropFieldIfAllNull: Option = None,
        encoding: Option = None,
        locale: Option = None,
        pathGlobFilter: Option = None,
        recursiveFileLookup: Option = None,
        modifiedBefore: Option = None,
        modifiedAfter: Option = None,
        allowNonNumericNumbers: Option = None,
        useUnsafeRow: Option = None,
    ) -> "DataFrame":
        """Read JSON files, with one object on each line unless `multiLine` is set."""
        return self.load(**given(locals()), format="json")

    def xml(
        self,
        path: "Path | list[str] | RDD[Any] | DataFrame",
        rowTag: Option = None,
        schema: StructType | str | None = None,
        excludeAttribute: Option = None,
        attributePrefix: Option = None,
        valueTag: Option = None,
        ignoreSurroundingSpaces: Option = None,
        rowValidationXSDPath: Option = None,
        ignoreNamespace: Option = None,
        wildcardColName: Option = None,
        encoding: Option = None,
        inferSchema: Option = None,
        nullValue: Option = None,
        dateFormat: Option = None,
        timestampFormat: Option = None,
        mode: Option = None,
        columnNameOfCorruptRecord: Option = None,
        multiLine: Option = None,
        samplingRatio: Option = None,
        locale: Option = None,
    ) -> "DataFrame":
        """Read XML files, with a row for each element that is called `rowTag`."""
        return self.load(**given(locals()), format="xml")

    def text(
        self,
        paths: Path | list[str],
        wholetext: bool = False,
        lineSep: Option = None,
        pathGlobFilter: Option = None,
        recursiveFileLookup: Option = None,
        modifiedBefore: Option = None,
        modifiedAfter: Option = None,
    ) -> "DataFrame":
        """Read text files into one column, `value`, with a row for each line."""
        options = given(locals())
        return self.load(options.pop("paths"), "text", **options)

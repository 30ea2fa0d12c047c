"""The entry point: a session, and the builder that starts one."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, cast

from pyspark import _engine
from pyspark._arguments import integer, option_text, text, wrong_type
from pyspark._missing import RefusesMissing
from pyspark._notebook import with_local_paths
from pyspark.conf import SparkConf
from pyspark.context import SparkContext
from pyspark.core import is_rdd
from pyspark.errors import AnalysisException, PySparkRuntimeError, PySparkTypeError
from pyspark.sql._local_rows import Schema, local_rows
from pyspark.sql._sql_text import SqlFormatter
from pyspark.sql.catalog import Catalog
from pyspark.sql.column import from_value
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.dataframe import DataFrame
from pyspark.sql.readwriter import DataFrameReader
from pyspark.sql.readwriter._book_data import with_book_paths
from pyspark.sql.tvf import TableValuedFunction
from pyspark.sql.types import StructType
from pyspark.sql.udf import UDFRegistration
from pyspark.sql.udtf import UDTFRegistration

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD
    from pyspark.sql.datasource import DataSourceRegistration


class Builder(RefusesMissing):
    """Gathers settings for a session. Each setter returns the builder itself."""

    __qualname__ = "SparkSession.Builder"

    def __init__(self) -> None:
        self._options: dict[str, str] = {}

    def config(
        self,
        key: str | None = None,
        value: object = None,
        conf: SparkConf | None = None,
        *,
        map: Mapping[str, object] | None = None,
    ) -> "Builder":
        """Set one setting, those of a `SparkConf`, or those of a dictionary."""
        if conf is not None:
            map = dict(conf.getAll())
        elif map is None:
            map = {text("key", key): value}
        self._options |= {name: option_text(x) for name, x in map.items() if x is not None}
        return self

    def master(self, master: str) -> "Builder":
        """Say where to run: `local[4]` plans for four cores, and `local[*]` for the machine's."""
        return self.config("spark.master", master)

    def appName(self, name: str) -> "Builder":
        """Name the application."""
        return self.config("spark.app.name", name)

    def enableHiveSupport(self) -> "Builder":
        """Ask for Hive's catalog."""
        return self.config("spark.sql.catalogImplementation", "hive")

    def getOrCreate(self) -> "SparkSession":
        """Start a session or, if one is running, change those of its settings that can change."""
        context = SparkContext.getOrCreate(SparkConf().setAll(self._options.items()))
        session = SparkSession._of(context)
        if context._used or not self._options.items() <= context._settings.items():
            session._apply(self._options)
        return session


class _NewBuilder:
    def __get__(self, instance: object, owner: type) -> Builder:
        return Builder()


class SparkSession(RefusesMissing):
    """Makes DataFrames and runs SQL. Get one with `SparkSession.builder.getOrCreate()`."""

    Builder = Builder
    builder = _NewBuilder()

    _latest: ClassVar["SparkSession | None"] = None

    def __init__(self, sparkContext: SparkContext) -> None:
        self._context = sparkContext
        # Which of the context's sessions this is. `newSession` makes those after the first.
        self._number = 0
        SparkSession._latest = self
        _engine.has_had_session = True

    @classmethod
    def getActiveSession(cls) -> "SparkSession | None":
        """The running session, if there is one."""
        latest = SparkSession._latest
        return latest if latest and latest._context._is_running() else None

    @classmethod
    def active(cls) -> "SparkSession":
        """The running session. There must be one."""
        session = cls.getActiveSession()
        if session is None:
            raise PySparkRuntimeError(
                "No session is running. Start one with `SparkSession.builder.getOrCreate()`.",
                "NO_ACTIVE_OR_DEFAULT_SESSION",
                {},
            )
        return session

    @property
    def sparkContext(self) -> SparkContext:
        """The application that this session belongs to."""
        return self._context

    # Private in PySpark, but common in answers and tutorials.
    _sc = sparkContext

    @property
    def version(self) -> str:
        """The release of Spark that the engine reproduces."""
        return self._context.version

    @cached_property
    def conf(self) -> RuntimeConfig:
        """The session's settings."""
        return RuntimeConfig(self._context, self._number)

    @cached_property
    def catalog(self) -> Catalog:
        """The session's databases, tables, views and functions."""
        return Catalog(self)

    @property
    def read(self) -> DataFrameReader:
        """The way to make a DataFrame from files."""
        self._context._check_running()
        return DataFrameReader(self)

    @property
    def tvf(self) -> TableValuedFunction:
        """The functions that give a table, such as `explode`."""
        return TableValuedFunction(self)

    @property
    def udf(self) -> UDFRegistration:
        """The way to give a Python function a name in SQL."""
        return UDFRegistration(self)

    @property
    def udtf(self) -> UDTFRegistration:
        """The way to give a Python table function a name in SQL."""
        return UDTFRegistration(self)

    @property
    def dataSource(self) -> "DataSourceRegistration":
        """Where data sources of your own are registered."""
        from pyspark.sql.datasource import DataSourceRegistration

        return DataSourceRegistration(self)

    @cached_property
    def _sources(self) -> set[str]:
        """The names of those, in lower case."""
        return set()

    def newSession(self) -> "SparkSession":
        """A session with its own settings and temporary views, and the same tables and cache."""
        return SparkSession._unlisted(self._context, self._context._new_session())

    def range(
        self, start: int, end: int | None = None, step: int = 1, numPartitions: int | None = None
    ) -> DataFrame:
        """One column, `id`, of the numbers that Python's `range` would give."""
        self._context._check_running()
        if end is None:
            start, end = 0, start
        bounds = {"start": start, "end": end, "step": step}
        bounds = {name: integer(name, int(bound), "long") for name, bound in bounds.items()}
        partitions = None if numPartitions is None else integer("numPartitions", int(numPartitions))
        return self._frame("range", **bounds, partitions=partitions)

    def createDataFrame(
        self,
        data: "Iterable[Any] | RDD[Any]",
        schema: Schema = None,
        samplingRatio: float | None = None,
        verifySchema: bool = True,
    ) -> DataFrame:
        """A DataFrame of Python rows, of an RDD, or of a table of pandas, NumPy or PyArrow.

        `schema` is a list of names, text such as `"name STRING, age INT"`, or a type. Types that
        are not given are worked out from all the rows or, of an RDD, from the first or a sample.
        """
        self._context._check_running()
        if isinstance(data, DataFrame):
            raise PySparkTypeError(
                "`data` is a DataFrame already.",
                "INVALID_TYPE",
                {"arg_name": "data", "arg_type": "DataFrame"},
            )
        if is_rdd(data):
            from pyspark.core._frames import frame_of

            return frame_of(self, data, schema, samplingRatio, verifySchema)
        relation, fields = local_rows(cast(Iterable[Any], data), schema, verifySchema, self.conf)
        return self._frame(relation, **fields)

    def emptyDataFrame(self, schema: StructType | str) -> DataFrame:
        """A DataFrame with these columns and no rows."""
        return self.createDataFrame([], schema)

    def sql(
        self, sqlQuery: str, args: dict[str, Any] | list[Any] | None = None, **kwargs: object
    ) -> DataFrame:
        """The result of a SQL query. A command, such as `CREATE VIEW`, runs at once.

        `args` holds the values of `:name` or of `?`. `kwargs` fill `{name}`, and may be DataFrames.
        """
        if not isinstance(args, dict | list | None):
            raise PySparkTypeError(
                "`args` must be a dictionary, for `:name`, or a list, for `?`.",
                "INVALID_TYPE",
                {"arg_name": "args", "arg_type": type(args).__name__},
            )
        query = text("sqlQuery", sqlQuery)
        named = args.items() if isinstance(args, dict) else ()
        with closing(SqlFormatter()) as formatter:
            if kwargs:
                query = formatter.vformat(query, (), kwargs)
            return self._frame(
                "parameterized_sql",
                text=with_local_paths(with_book_paths(query, self)),
                named=[(text("args", name), from_value(value)) for name, value in named],
                positional=[*map(from_value, args)] if isinstance(args, list) else [],
            )

    def table(self, tableName: str) -> DataFrame:
        """The rows of a table or a view."""
        if not isinstance(tableName, str):
            raise wrong_type("tableName", "str", tableName)
        return self._frame("table", name=tableName)

    def stop(self) -> None:
        """End the session. Its DataFrames, views and settings go with it."""
        self._context.stop()

    def __enter__(self) -> "SparkSession":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    @staticmethod
    def _of(context: SparkContext) -> "SparkSession":
        return SparkSession.getActiveSession() or SparkSession(context)

    @staticmethod
    def _unlisted(context: SparkContext, number: int = 0) -> "SparkSession":
        """One of a context's sessions, which does not become the active one."""
        session = object.__new__(SparkSession)
        session._context, session._number = context, number
        return session

    @staticmethod
    def _inherit() -> "SparkSession":
        """The session for a new cell, whose own builder may still shape it."""
        context = SparkContext._active_spark_context or SparkContext()
        context._inherited = True
        return SparkSession._of(context)

    def _apply(self, options: dict[str, str]) -> None:
        for key, value in options.items():
            if key == "spark.master" and value != self._context.master:
                _engine.note(f"A session is running, so its master stays {self._context.master}.")
            elif self.conf.get(key, None) != value:
                try:
                    self.conf.set(key, value)
                except AnalysisException as error:
                    if not (error.getCondition() or "").startswith("CANNOT_MODIFY"):
                        raise
                    _engine.note(f"A session is running, so `{key}` stays as it is.")

    def _request(self, action: _engine.Action) -> Any:
        return self._context._request(action, self._number)

    def _frame(self, relation: str, **fields: Any) -> DataFrame:
        return DataFrame(_engine.Frame(self._request({"frame": {relation: fields}})), self)

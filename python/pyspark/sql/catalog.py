"""What a session knows by name: `spark.catalog`. Where SQL can say the same, that is sent."""

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from pyspark._arguments import option_text, text, wrong_type
from pyspark._missing import RefusesMissing
from pyspark.errors import AnalysisException
from pyspark.sql._values import encode_type
from pyspark.sql.readwriter._options import path_text
from pyspark.sql.types import DataType, StructType
from pyspark.storagelevel import StorageLevel

if TYPE_CHECKING:
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.session import SparkSession
    from pyspark.sql.udf import UserDefinedFunctionLike

_NOT_FOUND = ("SCHEMA_NOT_FOUND", "TABLE_OR_VIEW_NOT_FOUND", "UNRESOLVED_ROUTINE")


class CatalogMetadata(NamedTuple):
    """A catalog."""

    name: str
    description: str | None


class Database(NamedTuple):
    """A database."""

    name: str
    catalog: str | None
    description: str | None
    locationUri: str


class Table(NamedTuple):
    """A table or a view."""

    name: str
    catalog: str | None
    namespace: list[str] | None
    description: str | None
    tableType: str
    isTemporary: bool

    @property
    def database(self) -> str | None:
        """The database that holds it. A temporary view is in none."""
        return self.namespace[0] if self.namespace else None


class Column(NamedTuple):
    """A column of a table or a view."""

    name: str
    description: str | None
    dataType: str
    nullable: bool
    isPartition: bool
    isBucket: bool
    isCluster: bool


class Function(NamedTuple):
    """A function. Kindling's own have no Java class."""

    name: str
    catalog: str | None
    namespace: list[str] | None
    description: str | None
    className: str | None
    isTemporary: bool


class TablePartition(NamedTuple):
    """A partition, named as its folder is."""

    partition: str


class Catalog(RefusesMissing):
    """Databases, tables, views and functions.

    Names are written as in SQL. In a pattern, `*` is any text and `|` parts alternatives.
    """

    def __init__(self, sparkSession: "SparkSession") -> None:
        self._session = sparkSession

    def currentCatalog(self) -> str:
        """The name of the catalog. Kindling has one."""
        return self._texts("SHOW CATALOGS")[0]

    def setCurrentCatalog(self, catalogName: str) -> None:
        """Choose the catalog."""
        self._session.sql(f"SET CATALOG {_string(catalogName)}")

    def listCatalogs(self, pattern: str | None = None) -> list[CatalogMetadata]:
        """The catalogs."""
        names = self._texts(f"SHOW CATALOGS LIKE {_string('*' if pattern is None else pattern)}")
        return [CatalogMetadata(name, None) for name in names]

    def currentDatabase(self) -> str:
        """The database in which a table's name is looked up."""
        return str(self._session.sql("SHOW CURRENT NAMESPACE").collect()[0][1])

    def setCurrentDatabase(self, dbName: str) -> None:
        """Look up tables' names in this database."""
        self._session.sql(f"USE DATABASE {self._quoted(dbName)}")

    def listDatabases(self, pattern: str | None = None) -> list[Database]:
        """The databases."""
        return [Database(*fields) for fields in self._records("databases", pattern=pattern)]

    def getDatabase(self, dbName: str) -> Database:
        """The database of that name."""
        return Database(*self._records("database", name=text("dbName", dbName))[0])

    def databaseExists(self, dbName: str) -> bool:
        """Whether there is a database of that name."""
        return _exists(self.getDatabase, dbName)

    def createDatabase(
        self, dbName: str, ifNotExists: bool = False, properties: dict[str, str] | None = None
    ) -> None:
        """Make a database, with a folder in the warehouse."""
        pairs = ", ".join(f"{_string(k)} = {_string(v)}" for k, v in (properties or {}).items())
        self._session.sql(
            f"CREATE DATABASE {_only('IF NOT EXISTS', ifNotExists)} {self._quoted(dbName)} "
            + _only(f"WITH DBPROPERTIES ({pairs})", properties)
        )

    def dropDatabase(self, dbName: str, ifExists: bool = False, cascade: bool = False) -> None:
        """Drop a database. Unless `cascade`, it must be empty."""
        name = self._quoted(dbName)
        self._session.sql(
            f"DROP DATABASE {_only('IF EXISTS', ifExists)} {name} {_only('CASCADE', cascade)}"
        )

    def listTables(self, dbName: str | None = None, pattern: str | None = None) -> list[Table]:
        """The tables and views of a database, and then the temporary views."""
        return [Table(*x) for x in self._records("tables", database=dbName, pattern=pattern)]

    def listViews(self, dbName: str | None = None, pattern: str | None = None) -> list[Table]:
        """As `listTables`, without the tables."""
        return [x for x in self.listTables(dbName, pattern) if x.tableType in ("VIEW", "TEMPORARY")]

    def getTable(self, tableName: str) -> Table:
        """The table or view of that name."""
        return Table(*self._records("table", name=text("tableName", tableName))[0])

    def tableExists(self, tableName: str, dbName: str | None = None) -> bool:
        """Whether there is a table or a view of that name."""
        return _exists(self.getTable, _within(dbName, tableName))

    def listColumns(self, tableName: str, dbName: str | None = None) -> list[Column]:
        """The columns of a table or a view."""
        return [Column(*x) for x in self._records("columns", name=_within(dbName, tableName))]

    def listPartitions(self, tableName: str) -> list[TablePartition]:
        """The partitions of a table."""
        return list(map(TablePartition, self._texts(f"SHOW PARTITIONS {self._quoted(tableName)}")))

    def getTableProperties(self, tableName: str) -> dict[str, str]:
        """The properties of a table or a view."""
        rows = self._session.sql(f"SHOW TBLPROPERTIES {self._quoted(tableName)}").collect()
        return {row[0]: row[1] for row in rows}

    def getCreateTableString(self, tableName: str, asSerde: bool = False) -> str:
        """The SQL that would make this table again."""
        name = self._quoted(tableName)
        return self._texts(f"SHOW CREATE TABLE {name} {_only('AS SERDE', asSerde)}")[0]

    def createTable(
        self,
        tableName: str,
        path: str | None = None,
        source: str | None = None,
        schema: StructType | None = None,
        description: str | None = None,
        **options: str,
    ) -> "DataFrame":
        """Make an empty table or, with a `path`, an external table of the files there."""
        if not isinstance(schema, StructType | None):
            raise wrong_type("schema", "struct", schema)
        texts = {key: option_text(value) for key, value in options.items()}
        if path is not None:
            texts["path"] = path_text(path)
        target = {"name": text("tableName", tableName), "format": source, "options": texts}
        columns = None if schema is None else encode_type(schema)
        self._manage("create_table", target=target, schema=columns, comment=description or None)
        return self._session.table(tableName)

    def createExternalTable(
        self,
        tableName: str,
        path: str | None = None,
        source: str | None = None,
        schema: StructType | None = None,
        **options: str,
    ) -> "DataFrame":
        """An older name of `createTable`."""
        return self.createTable(tableName, path, source, schema, **options)

    def dropTable(self, tableName: str, ifExists: bool = False, purge: bool = False) -> None:
        """Drop a table. A managed table's files go with it."""
        self._session.sql(f"DROP TABLE {_only('IF EXISTS', ifExists)} {self._quoted(tableName)}")

    def dropView(self, viewName: str, ifExists: bool = False) -> None:
        """Drop a view."""
        self._session.sql(f"DROP VIEW {_only('IF EXISTS', ifExists)} {self._quoted(viewName)}")

    def dropTempView(self, viewName: str) -> bool:
        """Forget a temporary view, and say whether there was one."""
        return self._drop_view(viewName, is_global=False)

    def dropGlobalTempView(self, viewName: str) -> bool:
        """Forget a view of `global_temp`, and say whether there was one."""
        return self._drop_view(viewName, is_global=True)

    def truncateTable(self, tableName: str) -> None:
        """Delete every row of a managed table."""
        self._session.sql(f"TRUNCATE TABLE {self._quoted(tableName)}")

    def analyzeTable(self, tableName: str, noScan: bool = False) -> None:
        """Record a table's size and, unless `noScan`, its number of rows."""
        name = self._quoted(tableName)
        self._session.sql(f"ANALYZE TABLE {name} COMPUTE STATISTICS {_only('NOSCAN', noScan)}")

    def recoverPartitions(self, tableName: str) -> None:
        """Add to a table the partitions that have a folder but are not in the catalog."""
        self._session.sql(f"REPAIR TABLE {self._quoted(tableName)}")

    def listFunctions(
        self, dbName: str | None = None, pattern: str | None = None
    ) -> list[Function]:
        """The built-in functions, the registered ones, and those of a database."""
        return [Function(*x) for x in self._records("functions", database=dbName, pattern=pattern)]

    def getFunction(self, functionName: str) -> Function:
        """The function of that name."""
        return Function(*self._records("function", name=text("functionName", functionName))[0])

    def functionExists(self, functionName: str, dbName: str | None = None) -> bool:
        """Whether there is a function of that name."""
        return _exists(self.getFunction, _within(dbName, functionName))

    def registerFunction(
        self, name: str, f: Callable[..., Any], returnType: DataType | str | None = None
    ) -> "UserDefinedFunctionLike":
        """An older name of `spark.udf.register`."""
        warnings.warn("Use `spark.udf.register` in new code.", FutureWarning, stacklevel=2)
        return self._session.udf.register(name, f, returnType)

    def isCached(self, tableName: str) -> bool:
        """Whether a table or a view is cached."""
        return self._session.table(tableName).storageLevel != StorageLevel.NONE

    def cacheTable(self, tableName: str, storageLevel: StorageLevel | None = None) -> None:
        """Keep the rows of a table or a view, once a query has read them."""
        level = None if storageLevel is None else storageLevel._encoded()
        self._manage("cache_table", name=text("tableName", tableName), level=level)

    def uncacheTable(self, tableName: str) -> None:
        """Drop a table or a view from the cache."""
        self._session.sql(f"UNCACHE TABLE {self._quoted(tableName)}")

    def clearCache(self) -> None:
        """Drop everything from the cache."""
        self._session.sql("CLEAR CACHE")

    def refreshTable(self, tableName: str) -> None:
        """Forget what is cached of a table, whose files something else has changed."""
        self._session.sql(f"REFRESH TABLE {self._quoted(tableName)}")

    def refreshByPath(self, path: str) -> None:
        """Forget what is cached of the files at this path."""
        self._session.sql(f"REFRESH {_string(path_text(path))}")

    def _drop_view(self, name: str, is_global: bool) -> bool:
        view = {"name": text("viewName", name), "global": is_global}
        return bool(self._manage("drop_view", **view))

    def _quoted(self, name: str) -> str:
        return str(self._manage("quote_name", name=text("name", name)))

    def _texts(self, sql: str) -> list[str]:
        return [row[0] for row in self._session.sql(sql).collect()]

    def _records(self, request: str, **fields: str | None) -> list[list[Any]]:
        checked = {key: None if x is None else text(key, x) for key, x in fields.items()}
        return list(self._manage(request, **checked)["columns"][0])

    def _manage(self, request: str, **fields: Any) -> Any:
        return self._session._request({"catalog": {request: fields}})


def _exists(find: Callable[[str], object], name: str) -> bool:
    try:
        find(name)
    except AnalysisException as error:
        if error.getCondition() not in _NOT_FOUND:
            raise
        return False
    return True


def _within(database: str | None, name: str) -> str:
    return text("name", name) if database is None else f"{database}.{name}"


def _only(words: str, wanted: object) -> str:
    return words if wanted else ""


def _string(value: str) -> str:
    """A literal of SQL. `${` is escaped too, or it would be taken for a variable."""
    escaped = text("value", value).replace("\\", "\\\\").replace("'", "\\'")
    return "'" + escaped.replace("${", "$\\{") + "'"

"""The entry points of Spark 1, which older tutorials still start from."""

import warnings
from typing import Any

from pyspark._missing import RefusesMissing
from pyspark.context import SparkContext
from pyspark.sql.dataframe import DataFrame
from pyspark.sql.readwriter import DataFrameReader
from pyspark.sql.session import SparkSession

__all__ = ["HiveContext", "SQLContext"]


class SQLContext(RefusesMissing):
    """A view of a `SparkSession`, under older names."""

    def __init__(
        self, sparkContext: SparkContext, sparkSession: SparkSession | None = None
    ) -> None:
        if sparkSession is None:
            advice = "Use `SparkSession.builder.getOrCreate()` in new code."
            warnings.warn(advice, FutureWarning, stacklevel=2)
        session = sparkSession or SparkSession._of(sparkContext)
        self.sparkSession = session
        self.range = session.range
        self.createDataFrame = session.createDataFrame
        self.sql = session.sql
        self.table = session.table
        self.udf = session.udf
        self.udtf = session.udtf
        self.registerFunction = session.udf.register
        self.setConf = session.conf.set
        self.getConf = session.conf.get

    @classmethod
    def getOrCreate(cls, sc: SparkContext) -> "SQLContext":
        """One for the running session."""
        return cls(sc)

    @property
    def read(self) -> DataFrameReader:
        """The way to make a DataFrame from files."""
        return self.sparkSession.read

    def registerDataFrameAsTable(self, df: DataFrame, tableName: str) -> None:
        """As `df.createOrReplaceTempView`."""
        df.createOrReplaceTempView(tableName)

    def dropTempTable(self, tableName: str) -> None:
        """As `spark.catalog.dropTempView`."""
        self.sparkSession.catalog.dropTempView(tableName)

    def tables(self, dbName: str | None = None) -> DataFrame:
        """The tables and views of a database, or of the current one."""
        return self.sql("SHOW TABLES" if dbName is None else f"SHOW TABLES IN {dbName}")

    def tableNames(self, dbName: str | None = None) -> list[Any]:
        """The names of `tables`."""
        return [row.tableName for row in self.tables(dbName).collect()]


class HiveContext(SQLContext):
    """The name that `SQLContext` had when it used Hive's catalog."""

"""`spark.dataSource`."""

from typing import TYPE_CHECKING

from pyspark._pickling import dump_function
from pyspark.sql.datasource._source import DataSource

if TYPE_CHECKING:
    from pyspark.sql.session import SparkSession


class DataSourceRegistration:
    """Adds formats to a session."""

    def __init__(self, sparkSession: "SparkSession") -> None:
        self.sparkSession = sparkSession

    def register(self, dataSource: type[DataSource]) -> None:
        """Make the class's `name()` a format. It replaces any of yours with that name."""
        source = {"name": dataSource.name(), "class": dump_function(dataSource)}
        self.sparkSession._request({"catalog": {"register_source": source}})
        self.sparkSession._sources.add(source["name"].lower())

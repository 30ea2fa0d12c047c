"""Handing the rows to Python code and to other libraries."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from pyspark.sql._actions import FrameActions
from pyspark.sql.column import call, from_name
from pyspark.sql.types import Row

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD
    from pyspark.sql.dataframe import DataFrame


class FrameExporting(FrameActions):
    """Each of these brings every row into Python."""

    def toPandas(self) -> Any:
        """The rows as a pandas DataFrame."""
        from pyspark.sql._libraries.outgoing import pandas_frame

        return pandas_frame(self)

    def toArrow(self) -> Any:
        """The rows as a PyArrow table."""
        from pyspark.sql._libraries.outgoing import arrow_table

        return arrow_table(self)

    def toJSON(self, use_unicode: bool = True) -> "RDD[Any] | DataFrame":
        """Each row as the text of a JSON object."""
        text = call("to_json", call("struct", self._column("*"))).alias("value")
        texts = self._derive("select", columns=[from_name(text)])
        as_frame = self._session.conf.get("spark.sql.pyspark.toJSON.returnDataFrame", "")
        if str(as_frame).lower() == "true":
            return texts
        from pyspark.core._frames import texts_of

        return texts_of(texts, use_unicode)

    def foreach(self, f: Callable[[Row], object]) -> None:
        """Call `f` on each row, on the workers. Your own variables do not change."""
        self.rdd.foreach(f)

    def foreachPartition(self, f: Callable[[Iterator[Row]], object]) -> None:
        """Call `f` on each partition, on the workers, with an iterator of its rows."""
        self.rdd.foreachPartition(f)

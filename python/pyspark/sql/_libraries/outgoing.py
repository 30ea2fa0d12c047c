"""`toPandas` and `toArrow`."""

from typing import Any

from pyspark.sql._actions import FrameActions
from pyspark.sql._libraries.atomic import library
from pyspark.sql._libraries.settings import Settings
from pyspark.sql._libraries.table import Table, from_list


def pandas_frame(frame: FrameActions) -> Any:
    """A pandas DataFrame of all the rows."""
    library("pandas")
    from pyspark.sql._libraries import to_pandas

    settings = Settings.of_driver(frame.sparkSession.conf)
    # A copy gathers the columns of each type, as pandas likes them.
    return to_pandas.frame(_collected(frame), frame.schema, settings).copy()


def arrow_table(frame: FrameActions) -> Any:
    """A PyArrow table of all the rows."""
    arrow = library("pyarrow")
    from pyspark.sql._libraries.arrow_columns import record_batch

    large = Settings.of_driver(frame.sparkSession.conf).has_large_types
    return arrow.Table.from_batches([record_batch(_collected(frame), frame.schema, large)])


def _collected(frame: FrameActions) -> Table:
    data = frame._ask("collect", limit=None)
    pairs = zip(data["columns"], frame.schema, strict=True)
    return Table(data["rows"], [from_list(values, field.dataType) for values, field in pairs])

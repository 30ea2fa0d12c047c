"""The methods of a DataFrame that hand each partition to a function, in batches."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from pyspark._missing import unsupported
from pyspark.sql._actions import FrameActions
from pyspark.sql.types import StructType

if TYPE_CHECKING:
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.pandas._applying import Library

_Function = Callable[[Iterator[Any]], Iterable[Any]]


class PandasMapOpsMixin(FrameActions):
    """The function may give any number of rows, and any columns."""

    def mapInPandas(
        self, func: _Function, schema: StructType | str, barrier: bool = False, profile: None = None
    ) -> "DataFrame":
        """Give `func` each partition as an iterator of pandas DataFrames. It yields others."""
        return self._map(func, schema, "pandas", barrier, profile)

    def mapInArrow(
        self, func: _Function, schema: StructType | str, barrier: bool = False, profile: None = None
    ) -> "DataFrame":
        """Give `func` each partition as an iterator of PyArrow RecordBatches. It yields others."""
        return self._map(func, schema, "arrow", barrier, profile)

    def _map(
        self,
        func: _Function,
        schema: StructType | str,
        kind: "Library",
        barrier: bool,
        profile: object,
    ) -> "DataFrame":
        from pyspark.sql.pandas._applying import on_partitions

        if profile is not None:
            raise unsupported("resource profiles")
        return on_partitions(self, func, schema, kind, barrier)

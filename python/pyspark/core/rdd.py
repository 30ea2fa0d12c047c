"""The RDD: a collection in partitions, and the recipe that computes it."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Generic

from pyspark.core._lineage import Partitioner
from pyspark.core._methods.mapping import U
from pyspark.core._methods.saving import Saving
from pyspark.core._methods.statistics import BoundedFloat
from pyspark.core._pipeline import T
from pyspark.core._tasks.hashing import portable_hash
from pyspark.errors import PySparkRuntimeError
from pyspark.sql.session import SparkSession

if TYPE_CHECKING:
    from pyspark.sql._local_rows import Schema
    from pyspark.sql.dataframe import DataFrame

__all__ = ["RDD", "BoundedFloat", "Partitioner", "PipelinedRDD", "RDDBarrier", "portable_hash"]


class RDD(Saving[T]):
    """A resilient distributed dataset. Transformations describe one; only actions compute it."""

    def toDF(self, schema: "Schema" = None, sampleRatio: float | None = None) -> "DataFrame":
        """A DataFrame with a row for each element, as `createDataFrame` makes it."""
        session = SparkSession.getActiveSession()
        if session is None:
            raise PySparkRuntimeError(
                "`toDF` needs a SparkSession. Call `SparkSession.builder.getOrCreate()` first.",
                "CALL_BEFORE_INITIALIZE",
                {"func_name": "RDD.toDF", "object": "SparkSession"},
            )
        return session.createDataFrame(self, schema, sampleRatio)

    def barrier(self) -> "RDDBarrier[T]":
        """Mark the next stage as one whose tasks Spark would start together."""
        return RDDBarrier(self)


class PipelinedRDD(RDD[T]):
    """An RDD whose last steps are fused, so that each element goes through all in one pass."""


class RDDBarrier(Generic[T]):
    """An RDD in a barrier stage. Here its tasks run as any do, and cannot wait for each other."""

    def __init__(self, rdd: RDD[T]) -> None:
        self.rdd = rdd

    def mapPartitions(
        self, f: Callable[[Iterator[T]], Iterable[U]], preservesPartitioning: bool = False
    ) -> RDD[U]:
        """As `RDD.mapPartitions`."""
        return self.rdd.mapPartitions(f, preservesPartitioning)

    def mapPartitionsWithIndex(
        self, f: Callable[[int, Iterator[T]], Iterable[U]], preservesPartitioning: bool = False
    ) -> RDD[U]:
        """As `RDD.mapPartitionsWithIndex`."""
        return self.rdd.mapPartitionsWithIndex(f, preservesPartitioning)

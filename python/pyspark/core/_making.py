"""The methods of `SparkContext` that make RDDs and shared variables."""

import builtins
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pyspark._missing import RefusesMissing
from pyspark.accumulators import (
    Accumulator,
    AccumulatorParam,
    AddingAccumulatorParam,
    new_accumulator,
)

if TYPE_CHECKING:
    from pyspark.context import SparkContext
    from pyspark.core._files.reading import Files
    from pyspark.core.broadcast import Broadcast
    from pyspark.core.rdd import RDD
    from pyspark.sql.readwriter._options import Path

T = TypeVar("T")
U = TypeVar("U")


class Making(RefusesMissing):
    """A path may be a file, a folder or a pattern, or several with commas between them."""

    def parallelize(self, c: Iterable[T], numSlices: int | None = None) -> "RDD[T]":
        """An RDD of a Python collection, cut into `numSlices` partitions."""
        from pyspark.core._collections import parallelize

        context = self._running()
        slices = context.defaultParallelism if numSlices is None else int(numSlices)
        return parallelize(context, c, slices)

    def range(
        self, start: int, end: int | None = None, step: int = 1, numSlices: int | None = None
    ) -> "RDD[int]":
        """An RDD of the numbers that Python's `range` would give."""
        bounds = (0, start) if end is None else (start, end)
        return self.parallelize(builtins.range(*bounds, step), numSlices)

    def emptyRDD(self) -> "RDD[Any]":
        """An RDD with no elements and no partitions."""
        from pyspark.core._collections import empty

        return empty(self._running())

    def union(self, rdds: "Sequence[RDD[T]]") -> "RDD[T]":
        """The elements of all these RDDs."""
        from pyspark.core._methods.combining import union_of

        return union_of(rdds)

    def textFile(
        self, name: "Path", minPartitions: int | None = None, use_unicode: bool = True
    ) -> "RDD[str]":
        """An RDD of the lines of text files."""
        return self._files(name, minPartitions).lines(use_unicode)

    def wholeTextFiles(
        self, path: "Path", minPartitions: int | None = None, use_unicode: bool = True
    ) -> "RDD[tuple[str, str]]":
        """An RDD with a pair for each file: its path and its text."""
        return self._files(path, minPartitions).whole_texts(use_unicode)

    def binaryFiles(
        self, path: "Path", minPartitions: int | None = None
    ) -> "RDD[tuple[str, bytes]]":
        """An RDD with a pair for each file: its path and its bytes."""
        return self._files(path, minPartitions).whole_bytes()

    def binaryRecords(self, path: "Path", recordLength: int) -> "RDD[bytes]":
        """An RDD of the bytes of files, `recordLength` at a time."""
        return self._files(path, 1).fixed_records(recordLength)

    def pickleFile(self, name: "Path", minPartitions: int | None = None) -> "RDD[Any]":
        """An RDD of what `saveAsPickleFile` saved. Read only files that you trust."""
        return self._files(name, minPartitions).pickles()

    def sequenceFile(
        self,
        path: "Path",
        keyClass: str | None = None,
        valueClass: str | None = None,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        minSplits: int | None = None,
        batchSize: int = 0,
    ) -> "RDD[tuple[Any, Any]]":
        """An RDD of the pairs in Hadoop's SequenceFiles, which name their own classes."""
        format_class = "org.apache.hadoop.mapred.SequenceFileInputFormat"
        partitions = minSplits or self._running().defaultMinPartitions
        return self._hadoop(path, format_class, partitions, None, keyConverter, valueConverter)

    def hadoopFile(
        self,
        path: "Path",
        inputFormatClass: str,
        keyClass: str,
        valueClass: str,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        conf: Mapping[str, str] | None = None,
        batchSize: int = 0,
    ) -> "RDD[tuple[Any, Any]]":
        """An RDD of the pairs that Hadoop's format for text, or for SequenceFiles, reads."""
        partitions = self._running().defaultMinPartitions
        return self._hadoop(path, inputFormatClass, partitions, conf, keyConverter, valueConverter)

    def newAPIHadoopFile(
        self,
        path: "Path",
        inputFormatClass: str,
        keyClass: str,
        valueClass: str,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        conf: Mapping[str, str] | None = None,
        batchSize: int = 0,
    ) -> "RDD[tuple[Any, Any]]":
        """As `hadoopFile`, for the classes in Hadoop's `mapreduce` package."""
        return self._hadoop(path, inputFormatClass, None, conf, keyConverter, valueConverter)

    def hadoopRDD(
        self,
        inputFormatClass: str,
        keyClass: str,
        valueClass: str,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        conf: Mapping[str, str] | None = None,
        batchSize: int = 0,
    ) -> "RDD[tuple[Any, Any]]":
        """As `hadoopFile`, with the path in `conf`."""
        partitions = self._running().defaultMinPartitions
        return self._hadoop(None, inputFormatClass, partitions, conf, keyConverter, valueConverter)

    def newAPIHadoopRDD(
        self,
        inputFormatClass: str,
        keyClass: str,
        valueClass: str,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        conf: Mapping[str, str] | None = None,
        batchSize: int = 0,
    ) -> "RDD[tuple[Any, Any]]":
        """As `newAPIHadoopFile`, with the path in `conf`."""
        return self._hadoop(None, inputFormatClass, None, conf, keyConverter, valueConverter)

    def runJob(
        self,
        rdd: "RDD[T]",
        partitionFunc: Callable[[Iterator[T]], Iterable[U]],
        partitions: Sequence[int] | None = None,
        allowLocal: bool = False,
    ) -> list[U]:
        """Collect what `partitionFunc` yields for some of an RDD's partitions, or for all."""
        return rdd.mapPartitions(partitionFunc)._run(partitions)

    def broadcast(self, value: T) -> "Broadcast[T]":
        """Send a value to each worker once, to be read there as `.value`."""
        from pyspark.core.broadcast import new_broadcast

        return new_broadcast(value, self._running()._temporary_folder("broadcasts"))

    def accumulator(
        self, value: T, accum_param: AccumulatorParam[T] | None = None
    ) -> Accumulator[T]:
        """A total that tasks add to. Any type but a number needs an `AccumulatorParam`."""
        for number in (int, float, complex):
            if accum_param is None and isinstance(value, number):
                accum_param = AddingAccumulatorParam(number())
        if accum_param is None:
            raise TypeError(
                f"A {type(value).__name__} has no default accumulator param. Give an "
                "`AccumulatorParam` that says how to add two such values."
            )
        return new_accumulator(value, accum_param)

    def _running(self) -> "SparkContext":
        context = cast("SparkContext", self)
        context._check_running()
        context._use()
        return context

    def _files(self, paths: object, partitions: int | None) -> "Files":
        from pyspark.core._files.reading import Files

        context = self._running()
        return Files(context, paths, partitions or context.defaultMinPartitions)

    def _hadoop(self, *arguments: Any) -> "RDD[Any]":
        from pyspark.core._files.reading import hadoop_input

        return hadoop_input(self._running(), *arguments)

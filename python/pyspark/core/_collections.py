"""RDDs of what the driver holds."""

from collections.abc import Iterable, Sized
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from pyspark import _pickling
from pyspark.core._lineage import Node, collection, from_java
from pyspark.core._pipeline import rdd_of
from pyspark.core._tasks.codings import Pickles, pickled
from pyspark.errors import IllegalArgumentException

if TYPE_CHECKING:
    from pyspark.context import SparkContext
    from pyspark.core.rdd import RDD

_LARGEST_BATCH = 1024
_LARGEST_COUNT = (1 << 31) - 1


def parallelize(context: "SparkContext", data: Iterable[Any], slices: int) -> "RDD[Any]":
    """Spark cuts the elements into batches, and then shares out the batches."""
    if slices < 1:
        kind = ZeroDivisionError if slices == 0 else IllegalArgumentException
        raise kind(f"Positive number of partitions required, and `numSlices` is {slices}.")
    if isinstance(data, range) and data:
        return _range(context, data, slices)
    elements = data if isinstance(data, Sized) else list(data)
    size = max(1, min(len(elements) // slices, context._batch_size or _LARGEST_BATCH))
    batches = list(pickled(elements, size))
    partitions = [batches[start:end] for start, end in _shares(len(batches), slices)]
    return _collection(context, partitions, size)


def empty(context: "SparkContext") -> "RDD[Any]":
    """An RDD of no partitions."""
    return rdd_of(Node(context, "EmptyRDD", from_java("emptyRDD"), [], Pickles(), collection([])))


def _range(context: "SparkContext", numbers: range, slices: int) -> "RDD[int]":
    """Each task is sent only its bounds."""
    size = max(0, -((numbers.start - numbers.stop) // numbers.step))
    partitions = [
        [(min(end - start, _LARGEST_COUNT), _pickling.dumps([numbers[start:end]]))]
        for start, end in _shares(size, slices)
    ]
    return _collection(context, partitions, 1)._each(next)


def _shares(total: int, slices: int) -> Iterable[tuple[int, int]]:
    return pairwise(total * number // slices for number in range(slices + 1))


def _collection(
    context: "SparkContext", partitions: list[list[tuple[int, bytes]]], batch_size: int
) -> "RDD[Any]":
    kind, site = "ParallelCollectionRDD", "readRDDFromFile at PythonRDD.scala:326"
    return rdd_of(Node(context, kind, site, [], Pickles(batch_size), collection(partitions)))

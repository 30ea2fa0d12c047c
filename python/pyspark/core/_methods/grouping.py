"""Bringing together the values of each key."""

import copy
import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pyspark.core._lineage import Call
from pyspark.core._methods.mapping import U
from pyspark.core._methods.partitioning import Hash, Partitioning
from pyspark.core._pipeline import T
from pyspark.core._tasks import elements, shuffling
from pyspark.core._tasks.hashing import portable_hash
from pyspark.resultiterable import ResultIterable

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD


class Grouping(Partitioning[T]):
    """Each of these shuffles, unless the RDD has the right partitioner already."""

    def reduceByKey(
        self,
        func: Callable[[Any, Any], Any],
        numPartitions: int | None = None,
        partitionFunc: Hash = portable_hash,
    ) -> "RDD[T]":
        """Combine each key's values two at a time. Each task does its share before the shuffle."""
        return self._combined(None, func, func, numPartitions, partitionFunc)

    def combineByKey(
        self,
        createCombiner: Callable[[Any], U],
        mergeValue: Callable[[U, Any], U],
        mergeCombiners: Callable[[U, U], U],
        numPartitions: int | None = None,
        partitionFunc: Hash = portable_hash,
    ) -> "RDD[tuple[Any, U]]":
        """In each task, start a total for a key and add its values. Then merge the totals."""
        return self._combined(
            createCombiner, mergeValue, mergeCombiners, numPartitions, partitionFunc
        )

    def aggregateByKey(
        self,
        zeroValue: U,
        seqFunc: Callable[[U, Any], U],
        combFunc: Callable[[U, U], U],
        numPartitions: int | None = None,
        partitionFunc: Hash = portable_hash,
    ) -> "RDD[tuple[Any, U]]":
        """As `combineByKey`, with each total starting from a copy of `zeroValue`."""

        def start(value: Any) -> U:
            return seqFunc(copy.deepcopy(zeroValue), value)

        return self._combined(start, seqFunc, combFunc, numPartitions, partitionFunc)

    def foldByKey(
        self,
        zeroValue: U,
        func: Callable[[U, U], U],
        numPartitions: int | None = None,
        partitionFunc: Hash = portable_hash,
    ) -> "RDD[tuple[Any, U]]":
        """As `aggregateByKey`, with one function for both jobs."""
        return self.aggregateByKey(zeroValue, func, func, numPartitions, partitionFunc)

    def groupByKey(
        self, numPartitions: int | None = None, partitionFunc: Hash = portable_hash
    ) -> "RDD[tuple[Any, ResultIterable[Any]]]":
        """Pair each key with all its values. Every value goes through the shuffle."""
        method = Call.present().method
        groups = self._each(shuffling.grouped, method, keeps_keys=True)
        shuffled = groups._shuffled(numPartitions, partitionFunc, shuffling.count_values)
        merged = shuffled._each(shuffling.combined, None, operator.iadd, method, keeps_keys=True)
        return merged.mapValues(ResultIterable)

    def groupBy(
        self,
        f: Callable[[T], U],
        numPartitions: int | None = None,
        partitionFunc: Hash = portable_hash,
    ) -> "RDD[tuple[U, ResultIterable[T]]]":
        """Pair each result of `f` with the elements that gave it."""
        return self.keyBy(f).groupByKey(numPartitions, partitionFunc)

    def distinct(self, numPartitions: int | None = None) -> "RDD[T]":
        """Each element once."""
        return self._as_keys().reduceByKey(lambda kept, _: kept, numPartitions).keys()

    def treeAggregate(
        self, zeroValue: U, seqOp: Callable[[U, T], U], combOp: Callable[[U, U], U], depth: int = 2
    ) -> U:
        """As `aggregate`, but shuffles merge the partitions' results before the driver does."""
        if depth < 1:
            raise ValueError(f"Depth cannot be smaller than 1, as {depth} is.")
        if not (remaining := float(self.getNumPartitions())):
            return zeroValue
        totals: RDD[U] = self._folded(zeroValue, seqOp)
        fan_in = max(math.ceil(remaining ** (1 / depth)), 2)
        while remaining > fan_in + remaining / fan_in:
            remaining /= fan_in
            totals = totals._merged_into(int(remaining), combOp)
        return totals.reduce(combOp)

    def treeReduce(self, f: Callable[[T, T], T], depth: int = 2) -> T:
        """As `reduce`, but shuffles merge the partitions' results before the driver does."""

        def merge(left: list[T], right: list[T]) -> list[T]:
            return elements.reduced(f, left + right)

        nothing: list[T] = []
        for result in self.map(lambda x: [x]).treeAggregate(nothing, merge, merge, depth):
            return result
        raise ValueError("Cannot reduce empty RDD: there is no element to start from.")

    def _as_keys(self) -> "RDD[tuple[T, None]]":
        return self._each(lambda items: ((item, None) for item in items))

    def _merged_into(self, count: int, merge: Callable[[T, T], T]) -> "RDD[T]":
        pairs = self._then(lambda number, totals: ((number % count, x) for x in totals))
        return pairs.reduceByKey(merge, count).values()

    def _combined(
        self,
        create: elements.Function | None,
        add: elements.Function,
        merge: elements.Function,
        partitions: int | None,
        choose: Hash,
    ) -> "RDD[Any]":
        method = Call.present().method
        totals = self._each(shuffling.combined, create, add, method, keeps_keys=True)
        shuffled = totals._shuffled(partitions, choose)
        return shuffled._each(shuffling.combined, None, merge, method, keeps_keys=True)

"""Moving elements between partitions, and sorting them."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from pyspark._arguments import integer
from pyspark.core._lineage import Call, Node, Partitioner, collection, from_java
from pyspark.core._methods.statistics import Statistics
from pyspark.core._pipeline import T, rdd_of
from pyspark.core._tasks import shuffling
from pyspark.core._tasks.codings import UNKNOWN, Addressed, Coding, Pickles
from pyspark.core._tasks.hashing import portable_hash
from pyspark.errors import IllegalArgumentException

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD

Hash = Callable[[Any], int]

# `repartition` deals out batches of this many, which is why a small RDD stays lumpy.
_DEALT_TOGETHER = 10
_SAMPLES_PER_PARTITION = 20


def _itself(key: Any) -> Any:
    return key


class Partitioning(Statistics[T]):
    """Without `numPartitions`, a shuffle makes as many partitions as it reads."""

    def partitionBy(
        self, numPartitions: int | None, partitionFunc: Hash = portable_hash
    ) -> "RDD[T]":
        """Shuffle the pairs, so that all those of a key are in one partition."""
        return self._shuffled(numPartitions, partitionFunc)

    def repartition(self, numPartitions: int) -> "RDD[T]":
        """Shuffle the elements into this many partitions, of about the same size."""
        return self.coalesce(numPartitions, shuffle=True)

    def coalesce(self, numPartitions: int, shuffle: bool = False) -> "RDD[T]":
        """Merge neighbouring partitions until there are at most this many."""
        if not numPartitions > 0:
            raise ValueError(f"Number of partitions must be positive, and {numPartitions} is not.")
        count, site = integer("numPartitions", numPartitions), from_java("coalesce")
        if not shuffle:
            return rdd_of(_regrouped(self._node(), "coalesce", count, site, self._coding))
        coding = Pickles(min(_DEALT_TOGETHER, self.ctx._batch_size or _DEALT_TOGETHER))
        batches = self._recoded(coding)._node().wrapped("MapPartitionsRDD", site)
        dealt = _regrouped(batches, "dealt", count, site, coding)
        return rdd_of(dealt.wrapped("CoalescedRDD", site).wrapped("MapPartitionsRDD", site))

    def repartitionAndSortWithinPartitions(
        self,
        numPartitions: int | None = None,
        partitionFunc: Hash = portable_hash,
        ascending: bool = True,
        keyfunc: Callable[[Any], Any] = _itself,
    ) -> "RDD[T]":
        """As `partitionBy`, and then sort each partition by key."""
        return self._shuffled(numPartitions, partitionFunc)._sorted_within(keyfunc, ascending)

    def sortByKey(
        self,
        ascending: bool = True,
        numPartitions: int | None = None,
        keyfunc: Callable[[Any], Any] = _itself,
    ) -> "RDD[T]":
        """Sort the pairs by key. Two jobs run at once, to choose each partition's range."""
        count = self._partitions_after_shuffle(numPartitions)
        if count == 1:
            whole = self.coalesce(1) if self.getNumPartitions() > 1 else self
            return whole._sorted_within(keyfunc, ascending)
        if not (size := self.count()):
            return cast("RDD[T]", self)
        fraction = min(_SAMPLES_PER_PARTITION * count / size, 1.0)
        keys = sorted(self.sample(False, fraction, 1).keys().collect(), key=keyfunc)
        # As in Spark, the bounds are keys that `keyfunc` has not been applied to.
        bounds = [keys[len(keys) * number // count] for number in range(1, count)]

        def by_range(key: Any) -> int:
            below = bisect_left(bounds, keyfunc(key))
            return below if ascending else count - 1 - below

        return self._shuffled(count, by_range, placing="range")._sorted_within(keyfunc, ascending)

    def sortBy(
        self, keyfunc: Callable[[T], Any], ascending: bool = True, numPartitions: int | None = None
    ) -> "RDD[T]":
        """Sort the elements by what `keyfunc` gives for each."""
        return self.keyBy(keyfunc).sortByKey(ascending, numPartitions).values()

    def _sorted_within(self, keyfunc: Callable[[Any], Any], ascending: bool) -> "RDD[T]":
        def sort(pairs: Iterable[Any]) -> Iterable[Any]:
            return iter(sorted(pairs, key=lambda pair: keyfunc(pair[0]), reverse=not ascending))

        return self._each(sort, keeps_keys=True)

    def _partitions_after_shuffle(self, asked: int | None) -> int:
        if asked is not None:
            if integer("numPartitions", asked) < 0:
                raise IllegalArgumentException(
                    f"Number of partitions ({asked}) cannot be negative."
                )
            return asked
        if "spark.default.parallelism" in self.ctx._settings:
            return self.ctx.defaultParallelism
        return self.getNumPartitions()

    def _shuffled(
        self,
        partitions: int | None,
        choose: Hash,
        count: Callable[[Sequence[Any]], int] = len,
        placing: str = "hash",
    ) -> "RDD[Any]":
        """`count` says how many elements some pairs stand for, in the trace."""
        partitioner = Partitioner(self._partitions_after_shuffle(partitions), choose)
        if partitioner == self.partitioner:
            return cast("RDD[Any]", self)
        call, total, coding = Call.present(), partitioner.numPartitions, Pickles(UNKNOWN)
        address = partial(shuffling.addressed, choose, count, call.method)
        written = self._then(lambda _, pairs: address(pairs), True, Addressed())._node(str(call))
        pairwise = written.wrapped("PairwiseRDD", str(call))
        read = _regrouped(pairwise, placing, total, from_java("partitionBy"), coding)
        node = read.wrapped("MapPartitionsRDD", "mapPartitions at PythonRDD.scala:197")
        node.partitioner = partitioner
        return rdd_of(node, partitioner)


def _regrouped(parent: Node, how: str, partitions: int, site: str, coding: Coding) -> Node:
    """`how` is `coalesce`, or the `Placing` of a shuffle."""
    kind, source, fields = "ShuffledRDD", "shuffle", {"partitions": partitions, "placing": how}
    if how == "coalesce":
        kind, source, fields = "CoalescedRDD", how, {"partitions": partitions}
    if not partitions:
        return Node(parent.context, kind, site, [parent], coding, collection([]))
    return Node(
        parent.context,
        kind,
        site,
        [parent],
        coding,
        lambda parents: {source: {"parent": parents[0], **fields}},
    )

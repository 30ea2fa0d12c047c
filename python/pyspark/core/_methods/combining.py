"""Making one RDD of several: unions, joins and pairings."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import product, zip_longest
from typing import TYPE_CHECKING, Any

from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.core._lineage import Node, from_java, in_python
from pyspark.core._methods.grouping import Grouping
from pyspark.core._methods.mapping import U
from pyspark.core._pipeline import Pipeline, T, check_rdd, rdd_of
from pyspark.core._tasks import shuffling
from pyspark.core._tasks.codings import GROWING, Coding, Pairs, Pickles
from pyspark.resultiterable import ResultIterable

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD

_ZIPPED_TOGETHER = 100


class Combining(Grouping[T]):
    """A join is a union and then a `groupByKey`, as it is in PySpark."""

    def union(self, other: "RDD[U]") -> "RDD[T | U]":
        """The elements of both, repeats and all."""
        both = union_of([self, other])
        is_in_place = both.getNumPartitions() == self.getNumPartitions()
        if is_in_place and self.partitioner == other.partitioner:
            both.partitioner = self.partitioner
        return both

    def __add__(self, other: "RDD[U]") -> "RDD[T | U]":
        return self.union(other) if isinstance(other, Pipeline) else NotImplemented

    def intersection(self, other: "RDD[T]") -> "RDD[T]":
        """The elements that are in both, each once."""
        check_rdd(other, "map")
        sides = self._as_keys()._by_side([other._as_keys()], None)
        return sides.filter(lambda pair: all(pair[1])).keys()

    def subtract(self, other: "RDD[T]", numPartitions: int | None = None) -> "RDD[T]":
        """The elements that are not in `other`."""
        check_rdd(other, "map")
        return self._as_keys().subtractByKey(other._as_keys(), numPartitions).keys()

    def subtractByKey(self, other: "RDD[Any]", numPartitions: int | None = None) -> "RDD[Any]":
        """The pairs whose keys are not in `other`."""
        sides = self._by_side([other], numPartitions)
        return sides.flatMapValues(lambda values: () if values[1] else values[0])

    def join(self, other: "RDD[Any]", numPartitions: int | None = None) -> "RDD[Any]":
        """`(key, (ours, theirs))`, for every two pairs that have the same key."""
        return self._joined(other, numPartitions, [], [])

    def leftOuterJoin(self, other: "RDD[Any]", numPartitions: int | None = None) -> "RDD[Any]":
        """As `join`, but a pair of this RDD that has no match is kept, with None."""
        return self._joined(other, numPartitions, [], [None])

    def rightOuterJoin(self, other: "RDD[Any]", numPartitions: int | None = None) -> "RDD[Any]":
        """As `join`, but a pair of `other` that has no match is kept, with None."""
        return self._joined(other, numPartitions, [None], [])

    def fullOuterJoin(self, other: "RDD[Any]", numPartitions: int | None = None) -> "RDD[Any]":
        """As `join`, but any pair that has no match is kept, with None."""
        return self._joined(other, numPartitions, [None], [None])

    def cogroup(self, other: "RDD[Any]", numPartitions: int | None = None) -> "RDD[Any]":
        """Pair each key with its values in this RDD and its values in `other`."""
        return self._by_side([other], numPartitions).mapValues(_as_iterables)

    def groupWith(self, other: "RDD[Any]", *others: "RDD[Any]") -> "RDD[Any]":
        """As `cogroup`, for any number of RDDs."""
        return self._by_side([other, *others], None).mapValues(_as_iterables)

    def cartesian(self, other: "RDD[U]") -> "RDD[tuple[T, U]]":
        """Every element of this RDD, paired with every element of `other`."""
        check_rdd(other)
        return _paired(self, other, Pairs(every_combination=True))

    def zip(self, other: "RDD[U]") -> "RDD[tuple[T, U]]":
        """Pair the elements in order. The partitions of the two must match in number and size."""
        check_rdd(other)
        ours, theirs = self.getNumPartitions(), other.getNumPartitions()
        if ours != theirs:
            raise ValueError(
                "`zip` needs the same number of partitions on each side, and these have "
                f"{ours} and {theirs}. Or use `zipWithIndex` on each, and join them."
            )
        sizes, coding = {self._coding.batch_size, other._coding.batch_size}, Pairs(False)
        if len(sizes) == 1 and GROWING not in sizes:
            return _paired(self, other, coding)
        alike = Pickles(min(sizes) if min(sizes) > 0 else _ZIPPED_TOGETHER)
        return _paired(self._recoded(alike), other._recoded(alike), coding)

    def _by_side(self, others: "Sequence[RDD[Any]]", partitions: int | None) -> "RDD[Any]":
        """Pair each key with a list of its values for each RDD."""
        for other in others:
            check_rdd(other, "mapValues")
        tagged = [rdd.mapValues(partial(_tag, side)) for side, rdd in enumerate([self, *others])]
        groups = reduce(Combining.union, tagged).groupByKey(partitions)
        return groups.mapValues(partial(shuffling.by_side, len(tagged)))

    def _joined(
        self, other: "RDD[Any]", partitions: int | None, no_left: list[None], no_right: list[None]
    ) -> "RDD[Any]":
        """`no_left` and `no_right` stand in for the values of a side that has none."""
        sides = self._by_side([other], partitions)
        return sides.flatMapValues(lambda both: product(both[0] or no_left, both[1] or no_right))


def union_of(rdds: Sequence[Pipeline[Any]]) -> "RDD[Any]":
    """The partitions of each in turn or, if all have one partitioner, merged side by side."""
    for rdd in rdds:
        check_rdd(rdd)
    context = rdds[0].ctx
    if any(rdd._coding != rdds[0]._coding for rdd in rdds):
        rdds = [rdd._recoded(Pickles(context._batch_size)) for rdd in rdds]
    nodes = [rdd._node() for rdd in rdds]
    nodes = [node for node in nodes if node.made.partitions] or nodes
    shared = nodes[0].partitioner
    aligned = shared is not None and all(node.partitioner == shared for node in nodes)
    union = Node(
        context,
        "PartitionerAwareUnionRDD" if aligned else "UnionRDD",
        from_java("union"),
        nodes,
        nodes[0].coding,
        lambda parents: {"union": {"parents": parents, "aligned": aligned}},
    )
    union.partitioner = shared if aligned else None
    return rdd_of(union)


def _tag(side: int, value: object) -> tuple[int, object]:
    return side, value


def _as_iterables(sides: Iterable[list[Any]]) -> tuple[ResultIterable[Any], ...]:
    return tuple(map(ResultIterable, sides))


def _paired(left: Pipeline[Any], right: Pipeline[Any], coding: Pairs) -> "RDD[Any]":
    kind, method, pairing = ("ZippedPartitionsRDD2", "zip", "in_step")
    if coding.every_combination:
        kind, method, pairing = ("CartesianRDD", "cartesian", "cartesian")
    parents = [left._node(), right._node()]
    source = in_python(partial(_pair_batches, left._coding, right._coding, coding), coding, pairing)
    return rdd_of(Node(left.ctx, kind, from_java(method), parents, coding, source))


def _pair_batches(left: Coding, right: Coding, coding: Pairs, task: Task) -> Iterator[Batch]:
    sides = left.batches(task, 0), right.batches(task, 1)
    return coding.write(product(*sides) if coding.every_combination else _in_step(*sides))


def _in_step(left: Iterable[list[Any]], right: Iterable[list[Any]]) -> Iterator[Any]:
    for batches in zip_longest(left, right):
        if None in batches:
            raise ValueError("`zip` needs the same number of elements in each pair of partitions.")
        yield batches

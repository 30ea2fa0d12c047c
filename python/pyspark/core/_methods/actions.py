"""The actions that fetch elements, or fold them into a value."""

import heapq
import operator
import warnings
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from pyspark.core._lineage import Call
from pyspark.core._methods.mapping import Mapping, U
from pyspark.core._pipeline import T
from pyspark.core._tasks import elements, shuffling

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD

# Each round of `take` reads at most this many times the partitions that it has read.
_SCALE_UP = 4


class Actions(Mapping[T]):
    """Each of these runs a job."""

    def count(self) -> int:
        """The number of elements."""
        return sum(self._each(elements.counted).collect())

    def take(self, num: int) -> list[T]:
        """The first `num` elements. It reads one partition, and more only if it must."""
        taken: list[T] = []
        partitions, read = self.getNumPartitions(), 0
        while len(taken) < num and read < partitions:
            likely = int(1.5 * num * read / len(taken)) - read if taken else partitions
            end = min(read + max(1, min(likely, _SCALE_UP * read)), partitions)
            firsts = self._each(lambda wanted, items: islice(items, wanted), num - len(taken))
            taken += firsts._run(range(read, end))
            read = end
        return taken[:num]

    def first(self) -> T:
        """The first element. There must be one."""
        for element in self.take(1):
            return element
        raise ValueError("RDD is empty, so it has no first element.")

    def isEmpty(self) -> bool:
        """Whether there are no elements."""
        return not self.take(1)

    def top(self, num: int, key: Callable[[T], Any] | None = None) -> list[T]:
        """The `num` largest elements, the largest first."""
        return self._best(heapq.nlargest, num, key)

    def takeOrdered(self, num: int, key: Callable[[T], Any] | None = None) -> list[T]:
        """The `num` smallest elements, the smallest first."""
        if num < 0:
            raise ValueError(f"The number of elements cannot be negative, as {num} is.")
        return self._best(heapq.nsmallest, num, key) if num and self.getNumPartitions() else []

    def toLocalIterator(self, prefetchPartitions: bool = False) -> Iterator[T]:
        """The elements one by one, with a job for each partition as it is reached."""
        call = Call.present()
        partitions = self._node(str(call)).made.partitions
        return (element for number in range(partitions) for element in self._run([number], call))

    def collectWithJobGroup(
        self, groupId: str, description: str, interruptOnCancel: bool = False
    ) -> list[T]:
        """`setJobGroup` and then `collect`."""
        warnings.warn("Use setJobGroup and then collect.", FutureWarning, stacklevel=2)
        self.ctx.setJobGroup(groupId, description, interruptOnCancel)
        return self.collect()

    def foreach(self, f: Callable[[T], object]) -> None:
        """Call `f` on each element, on the workers. Your own variables do not change."""
        self._each(lambda items: deque(elements.mapped(f, items), 0)).collect()

    def foreachPartition(self, f: Callable[[Iterator[T]], object]) -> None:
        """Call `f` on each partition, on the workers, with an iterator of its elements."""

        def call(items: Iterator[T]) -> Iterable[Any]:
            result = f(items)
            return deque(result, 0) if isinstance(result, Iterable) else ()

        self._each(call).collect()

    def reduce(self, f: Callable[[T, T], T]) -> T:
        """Combine the elements two at a time: within each partition, and then across them."""
        results: list[T] = elements.reduced(f, self._each(elements.reduced, f).collect())
        if not results:
            raise ValueError("Can not reduce() empty RDD: there is no element to start from.")
        return results[0]

    def fold(self, zeroValue: T, op: Callable[[T, T], T]) -> T:
        """As `reduce`, but from `zeroValue`: once in each partition, and once more at the end."""
        return self.aggregate(zeroValue, op, op)

    def aggregate(self, zeroValue: U, seqOp: Callable[[U, T], U], combOp: Callable[[U, U], U]) -> U:
        """Fold each partition with `seqOp`, and then their results with `combOp`."""
        partials = self._folded(zeroValue, seqOp).collect()
        total: U = elements.folded(combOp, zeroValue, partials)
        return total

    def max(self, key: Callable[[T], Any] | None = None) -> T:
        """The largest element."""
        return self._extreme(max, key)

    def min(self, key: Callable[[T], Any] | None = None) -> T:
        """The smallest element."""
        return self._extreme(min, key)

    def sum(self) -> Any:
        """The elements added up."""
        return self._each(lambda items: [sum(items)]).fold(0, operator.add)

    def countByValue(self) -> defaultdict[T, int]:
        """How often each element occurs."""
        tallies = self._each(elements.tallied, Call.present().method)
        counts: defaultdict[T, int] = tallies.reduce(_add_counts)
        return counts

    def countByKey(self) -> defaultdict[Any, int]:
        """How many pairs each key has."""
        return self.keys().countByValue()

    def collectAsMap(self) -> dict[Any, Any]:
        """The pairs as a dictionary. Of several with one key, the last stays."""
        pairs: list[Any] = self.collect()
        return dict(pairs)

    def reduceByKeyLocally(self, func: Callable[[Any, Any], Any]) -> dict[Any, Any]:
        """As `reduceByKey`, but into a dictionary, and with no shuffle."""
        method = "reduceByKeyLocally"
        partials = self._each(shuffling.combined, None, func, method).collect()
        return dict(shuffling.combined(None, func, method, partials))

    def lookup(self, key: object) -> list[Any]:
        """The values of a key. If the RDD has a partitioner, only one partition is read."""
        pairs: Mapping[Any] = self
        values = pairs.filter(lambda pair: pair[0] == key).values()
        return values._run(None if self.partitioner is None else [self.partitioner(key)])

    def _folded(self, zero: object, f: Callable[..., Any]) -> "RDD[Any]":
        return self._each(lambda items: [elements.folded(f, zero, items)])

    def _extreme(self, pick: Callable[..., T], key: Callable[[T], Any] | None) -> T:
        return self.reduce(pick if key is None else lambda a, b: pick(a, b, key=key))

    def _best(self, pick: Callable[..., list[T]], num: int, key: object) -> list[T]:
        candidates: RDD[list[T]] = self._each(lambda items: [pick(num, items, key)])
        return candidates.reduce(lambda left, right: pick(num, left + right, key))


def _add_counts(total: defaultdict[Any, int], more: dict[Any, int]) -> defaultdict[Any, int]:
    for element, count in more.items():
        total[element] += count
    return total

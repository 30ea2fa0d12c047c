"""The transformations that work within each partition."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, count
from typing import TYPE_CHECKING, Any, TypeVar

from pyspark._missing import unsupported
from pyspark.core._lineage import Call
from pyspark.core._methods.storing import Storing
from pyspark.core._pipeline import T
from pyspark.core._tasks import elements

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD

U = TypeVar("U")


class Mapping(Storing[T]):
    """`preservesPartitioning` promises that the function leaves the keys as they are."""

    def map(self, f: Callable[[T], U], preservesPartitioning: bool = False) -> "RDD[U]":
        """What `f` gives for each element."""
        return self._each(elements.mapped, f, keeps_keys=preservesPartitioning)

    def flatMap(
        self, f: Callable[[T], Iterable[U]], preservesPartitioning: bool = False
    ) -> "RDD[U]":
        """All the items of what `f` gives for each element."""
        return self._each(elements.flat_mapped, f, keeps_keys=preservesPartitioning)

    def filter(self, f: Callable[[T], object]) -> "RDD[T]":
        """The elements for which `f` is true."""
        return self._each(elements.filtered, f, keeps_keys=True)

    def mapPartitions(
        self, f: Callable[[Iterator[T]], Iterable[U]], preservesPartitioning: bool = False
    ) -> "RDD[U]":
        """What `f` yields for each partition, given an iterator of its elements."""
        return self._then(
            lambda _, items: elements.returned(f(items), f, "mapPartitions"), preservesPartitioning
        )

    def mapPartitionsWithIndex(
        self, f: Callable[[int, Iterator[T]], Iterable[U]], preservesPartitioning: bool = False
    ) -> "RDD[U]":
        """As `mapPartitions`, but `f` is first given the partition's number."""
        return self._then(
            lambda number, items: elements.returned(f(number, items), f, "mapPartitionsWithIndex"),
            preservesPartitioning,
        )

    def mapPartitionsWithSplit(
        self, f: Callable[[int, Iterator[T]], Iterable[U]], preservesPartitioning: bool = False
    ) -> "RDD[U]":
        """The old name of `mapPartitionsWithIndex`."""
        warnings.warn("This is now called mapPartitionsWithIndex.", FutureWarning, stacklevel=2)
        return self.mapPartitionsWithIndex(f, preservesPartitioning)

    def glom(self) -> "RDD[list[T]]":
        """Each partition as one element: the list of what it holds."""
        return self._each(lambda items: iter([list(items)]))

    def keyBy(self, f: Callable[[T], U]) -> "RDD[tuple[U, T]]":
        """Pair each element with the key that `f` gives it."""
        return self._each(elements.keyed, f)

    def keys(self) -> "RDD[Any]":
        """The first item of each pair."""
        return self._each(elements.picked, 0, Call.present().method)

    def values(self) -> "RDD[Any]":
        """The second item of each pair."""
        return self._each(elements.picked, 1, Call.present().method)

    def mapValues(self, f: Callable[[Any], U]) -> "RDD[tuple[Any, U]]":
        """Change the value of each pair. The keys stay, and so does the partitioner."""
        return self._each(elements.values_mapped, f, Call.present().method, keeps_keys=True)

    def flatMapValues(self, f: Callable[[Any], Iterable[U]]) -> "RDD[tuple[Any, U]]":
        """Pair each key with every item of what `f` gives for its value."""
        return self._each(elements.values_flat_mapped, f, Call.present().method, keeps_keys=True)

    def zipWithIndex(self) -> "RDD[tuple[T, int]]":
        """Pair each element with its position. Several partitions need a job, to count them."""
        sizes = self._each(elements.counted).collect() if self.getNumPartitions() > 1 else []
        starts = list(accumulate(sizes, initial=0))
        return self._then(lambda number, items: zip(items, count(starts[number])))

    def zipWithUniqueId(self) -> "RDD[tuple[T, int]]":
        """Pair each element with a number of its own. There may be gaps, but no job is needed."""
        partitions = self.getNumPartitions()
        return self._then(lambda number, items: zip(items, count(number, partitions)))

    def pipe(
        self, command: str, env: dict[str, str] | None = None, checkCode: bool = False
    ) -> "RDD[str]":
        """The lines that a program prints for each partition, given its elements as lines."""
        if sys.platform == "emscripten":
            raise unsupported("`RDD.pipe` in the browser", "Run the script with `kindling run`.")
        from pyspark.core._tasks.piping import piped

        return self._each(piped, command, env or {}, checkCode)

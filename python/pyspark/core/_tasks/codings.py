"""How elements are packed for the engine, which sees only counts and bytes.

Spark's own batches are kept to, because they show: `repartition` deals out whole batches, and
`cartesian` pairs them.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, product
from typing import Any

from pyspark import _pickling
from pyspark._worker import columns
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.sql.types import BinaryType, IntegerType

# Two values of `batch_size` that are not sizes.
GROWING, UNKNOWN = 0, -1

# A batch doubles until its pickle is this long. As much is gathered before the engine gets any.
_GOOD_BYTES = 1 << 16

# A count of elements, their bytes and, for a shuffle, their partition.
Group = tuple[int, bytes] | tuple[int, bytes, int]


@dataclass(frozen=True)
class Coding:
    """A way to pack elements. RDDs whose codings are equal can be strung together as they are."""

    @property
    def batch_size(self) -> int:
        """How many elements Spark would have in a batch."""
        return 1

    def layout(self) -> object:
        """The protocol's `Layout`."""
        return "pickled"

    def unpack(self, payload: Any) -> Iterable[Any]:
        """The elements of one of `payloads`."""
        raise NotImplementedError

    def write(self, elements: Iterable[Any]) -> Iterator[Batch]:
        """Pack a partition."""
        raise NotImplementedError

    def payloads(self, task: Task, number: int) -> Iterator[Any]:
        """One of a task's inputs, still packed."""
        for batch in task.batches(number):
            yield from columns.unpack(batch.columns[1], BinaryType())

    def read(self, task: Task) -> Iterator[Any]:
        """The elements of a task's only input."""
        return chain.from_iterable(map(self.unpack, self.payloads(task, 0)))

    def batches(self, task: Task, number: int) -> Iterator[list[Any]]:
        """The elements of an input, in the batches that Spark would have."""
        for payload in self.payloads(task, number):
            yield from ([element] for element in self.unpack(payload))


@dataclass(frozen=True)
class Pickles(Coding):
    """Pickled lists."""

    size: int = GROWING

    @property
    def batch_size(self) -> int:
        return self.size

    def unpack(self, payload: bytes) -> Iterable[Any]:
        elements: list[Any] = pickle.loads(payload)
        return elements

    def write(self, elements: Iterable[Any]) -> Iterator[Batch]:
        return gathered(pickled(elements, self.size))

    def batches(self, task: Task, number: int) -> Iterator[list[Any]]:
        return map(pickle.loads, self.payloads(task, number))


@dataclass(frozen=True)
class Pairs(Coding):
    """Pickled lists of two batches each, whose elements are paired when they are read."""

    every_combination: bool

    def unpack(self, payload: bytes) -> Iterable[Any]:
        return chain.from_iterable(map(self._paired, pickle.loads(payload)))

    def write(self, elements: Iterable[Any]) -> Iterator[Batch]:
        return gathered(pickled(elements, GROWING, self._count))

    def batches(self, task: Task, number: int) -> Iterator[list[Any]]:
        for payload in self.payloads(task, number):
            yield from (list(self._paired(sides)) for sides in pickle.loads(payload))

    def _count(self, batch: Sequence[Any]) -> int:
        return sum(len(a) * len(b) if self.every_combination else len(a) for a, b in batch)

    def _paired(self, sides: tuple[list[Any], list[Any]]) -> Iterable[Any]:
        left, right = sides
        if self.every_combination:
            return product(left, right)
        if len(left) != len(right):
            raise ValueError(
                f"`zip` met a different number of items in batches: ({len(left)}, {len(right)}). "
                "The two RDDs need the same number of elements in each partition."
            )
        return zip(left, right, strict=True)


@dataclass(frozen=True)
class Addressed(Coding):
    """What a map task writes. Its elements are groups already."""

    def layout(self) -> object:
        return "addressed"

    def unpack(self, payload: bytes) -> Iterable[Any]:
        pairs: list[Any] = pickle.loads(payload)
        return pairs

    def write(self, elements: Iterable[Any]) -> Iterator[Batch]:
        return gathered(elements)


def pickled(
    elements: Iterable[Any], size: int, count: Callable[[Sequence[Any]], int] = len
) -> Iterator[tuple[int, bytes]]:
    """Elements as pickled lists of `size`, each with its `count`."""
    rest, length = iter(elements), max(size, 1)
    while batch := list(islice(rest, length)):
        payload = _pickling.dumps_or_explain(batch, "object")
        yield count(batch), payload
        if size == GROWING and len(payload) < _GOOD_BYTES:
            length *= 2
        elif size == GROWING and len(payload) > 10 * _GOOD_BYTES:
            length = max(length // 2, 1)


def gathered(groups: Iterable[Group]) -> Iterator[Batch]:
    """Groups as the engine's batches."""
    waiting: list[Group] = []
    size = 0
    for group in groups:
        waiting.append(group)
        size += len(group[1])
        if size >= _GOOD_BYTES:
            yield _batch(waiting)
            waiting, size = [], 0
    if waiting:
        yield _batch(waiting)


def _batch(groups: list[Group]) -> Batch:
    kinds = IntegerType(), BinaryType(), IntegerType()
    return Batch(len(groups), list(map(columns.pack, zip(*groups, strict=True), kinds)))

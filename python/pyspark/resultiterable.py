"""The values of one key, after `groupByKey` or `cogroup`."""

from collections.abc import Collection, Iterable, Iterator
from typing import TypeVar

__all__ = ["ResultIterable"]

T = TypeVar("T")


class ResultIterable(Iterable[T]):
    """Something to loop over, or to measure with `len`. To see the values, use `list`."""

    def __init__(self, data: Collection[T]) -> None:
        self.data = data
        # Unused, but `toDF` makes fields of these too, as in Spark.
        self.index = 0
        self.maxindex = len(data)

    def __iter__(self) -> Iterator[T]:
        return iter(self.data)

    def __len__(self) -> int:
        return len(self.data)

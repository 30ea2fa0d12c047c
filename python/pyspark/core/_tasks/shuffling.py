"""The two sides of a shuffle: combining by key, and addressing pairs to their partitions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from pyspark import _pickling
from pyspark._worker import running
from pyspark.core._tasks.codings import Group
from pyspark.core._tasks.elements import Function, fail, not_a_pair
from pyspark.core._tasks.tally import Tally

Pair = tuple[Any, Any]

_MOST_PAIRS_HELD = 100_000


def combined(
    create: Function | None, merge: Function, method: str, pairs: Iterable[Any]
) -> Iterable[Pair]:
    """A pair for each key, in order of first sight. Without `create`, a value starts as itself."""
    totals: dict[Any, Any] = {}
    for pair in pairs:
        try:
            key, value = pair
        except Exception as error:
            not_a_pair(error, pair, method)
        try:
            if key in totals:
                totals[key] = merge(totals[key], value)
            else:
                totals[key] = value if create is None else create(value)
        except Exception as error:
            fail(error, pair, method)
    return iter(totals.items())


def grouped(method: str, pairs: Iterable[Any]) -> Iterable[Pair]:
    """Each key with the list of its values."""
    groups: defaultdict[Any, list[Any]] = defaultdict(list)
    for pair in pairs:
        try:
            key, value = pair
        except Exception as error:
            not_a_pair(error, pair, method)
        try:
            groups[key].append(value)
        except Exception as error:
            fail(error, pair, method)
    return groups.items()


def count_values(groups: Sequence[Pair]) -> int:
    """How many values there are in what `grouped` gave."""
    return sum(len(values) for _, values in groups)


def addressed(
    choose: Function,
    count: Callable[[Sequence[Pair]], int],
    method: str,
    pairs: Iterable[Any],
) -> Iterator[Group]:
    """The pairs in groups, each for the partition that `choose` gives its keys.

    The engine says how many partitions there are, as a replay may have changed that.
    """
    assert running.task is not None
    partitions, tallies = running.task.details["partitions"], running.task.details["tallies"]
    tally = Tally(choose, partitions, count is count_values) if tallies else None
    rest, held = iter(pairs), float(min(10 * partitions, 1000))
    while True:
        buckets: defaultdict[int, list[Pair]] = defaultdict(list)
        for pair in islice(rest, int(held) + 1):
            try:
                key, value = pair
            except Exception as error:
                not_a_pair(error, pair, method)
            try:
                buckets[choose(key) % partitions].append((key, value))
            except Exception as error:
                fail(error, pair, method)
        if not buckets:
            break
        if tally:
            tally.add(buckets)
        for partition, bucket in buckets.items():
            yield count(bucket), _pickling.dumps(bucket), partition
        held = min(1.5 * held, _MOST_PAIRS_HELD)
    if tally:
        yield from tally.groups()


def by_side(sides: int, tagged: Iterable[Pair]) -> list[list[Any]]:
    """A key's values, sorted by which RDD of a join they came from."""
    values: list[list[Any]] = [[] for _ in range(sides)]
    for side, value in tagged:
        values[side].append(value)
    return values

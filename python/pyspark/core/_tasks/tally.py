"""Counts the keys that a map task writes, for the trace. `exec/src/shuffle/tallies.rs` reads it.

Only a few keys are spelled out. The rest go as their hashes, which the engine needs in order to
count exactly a key that another task has spelled out.
"""

import json
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from pyspark.core._tasks.codings import Group
from pyspark.core._tasks.hashing import portable_hash

# It is sent as a group of no elements, to a partition that does not exist.
_ADDRESS = -1
_MOST_LABELS = 100
_LONGEST_LABEL = 1000

# Counting costs more the more keys there are. Past this many, a sample finds the common ones.
_MOST_COUNTED = 1000
_SAMPLE_STEP = 61

_key, _value = itemgetter(0), itemgetter(1)

Buckets = Mapping[int, list[tuple[Any, Any]]]


class Tally:
    """With `counts_values`, each key comes once, with the list of its values."""

    def __init__(self, choose: Callable[[Any], int], partitions: int, counts_values: bool) -> None:
        self._partitions = partitions
        self._counts_values = counts_values
        self._counted: Counter[Any] = Counter()
        self._sampled: Counter[Any] = Counter()
        # One for each pair that was not counted.
        self._hashes = array("q")
        # The learner's own function is not called a second time, so its answers are kept.
        self._places: dict[Any, int] | None = None if choose is portable_hash else {}
        self._is_complete = True

    def add(self, buckets: Buckets) -> None:
        """Count some pairs, which are given by their partition."""
        try:
            if self._counts_values:
                sizes = map(len, map(_value, chain.from_iterable(buckets.values())))
                dict.update(self._counted, zip(self._keys(buckets), sizes, strict=True))
            elif len(self._counted) <= _MOST_COUNTED:
                self._counted.update(self._keys(buckets))
            else:
                self._hashes.fromlist([hash(x[0]) for pairs in buckets.values() for x in pairs])
                sample = {place: pairs[::_SAMPLE_STEP] for place, pairs in buckets.items()}
                self._sampled.update(self._keys(sample))
        except TypeError:
            # A partitioning function may take keys that have no hash.
            self._is_complete = False

    def groups(self) -> Iterator[Group]:
        """The tally as a last group, unless the keys cannot be counted or printed."""
        if self._is_complete:
            with suppress(Exception):
                yield 0, self._packed(), _ADDRESS

    def _keys(self, buckets: Buckets) -> Iterator[Any]:
        """The keys of some pairs, any of which may come to be spelled out."""
        if self._places is not None:
            for partition, pairs in buckets.items():
                self._places.update(dict.fromkeys(map(_key, pairs), partition))
        return map(_key, chain.from_iterable(buckets.values()))

    def _packed(self) -> bytes:
        counted = self._counted
        labelled = [
            (repr(key)[:_LONGEST_LABEL], hash(key), self._place(key), counted.pop(key, 0))
            for key in dict.fromkeys(_commonest(counted) + _commonest(self._sampled))
        ]
        rows, hashes = array("q", list(counted.values())), array("q", list(map(hash, counted)))
        head = json.dumps([labelled, len(rows)]).encode()
        return b"".join([head, b"\0", rows, hashes, self._hashes])

    def _place(self, key: object) -> int:
        if self._places is None:
            return portable_hash(key) % self._partitions
        return self._places[key]


def _commonest(counts: Counter[Any]) -> list[Any]:
    if len(counts) <= _MOST_LABELS or max(counts.values()) == 1:
        return list(islice(counts, _MOST_LABELS))
    return [key for key, _ in counts.most_common(_MOST_LABELS)]

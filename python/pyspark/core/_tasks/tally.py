"""Counts the keys that a map task writes, for the trace. `exec/src/shuffle/tallies.rs` reads it."""

import heapq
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

_key, _value = itemgetter(0), itemgetter(1)


class Tally:
    """With `counts_values`, each key comes once, with the list of its values."""

    def __init__(self, choose: Callable[[Any], int], partitions: int, counts_values: bool) -> None:
        self._partitions = partitions
        self._counts_values = counts_values
        self._rows: Counter[Any] = Counter()
        # The learner's own function is not called a second time, so its answers are kept.
        self._places: dict[Any, int] | None = None if choose is portable_hash else {}
        self._is_complete = True

    def add(self, buckets: Mapping[int, list[tuple[Any, Any]]]) -> None:
        """Count some pairs, which are given by their partition."""
        keys = map(_key, chain.from_iterable(buckets.values()))
        try:
            if self._counts_values:
                sizes = map(len, map(_value, chain.from_iterable(buckets.values())))
                dict.update(self._rows, zip(keys, sizes, strict=True))
            else:
                self._rows.update(keys)
            if self._places is not None:
                for partition, pairs in buckets.items():
                    self._places.update(dict.fromkeys(map(_key, pairs), partition))
        except TypeError:
            # A partitioning function may take keys that have no hash.
            self._is_complete = False

    def groups(self) -> Iterator[Group]:
        """The tally as a last group, unless the keys cannot be counted or printed."""
        if self._is_complete:
            with suppress(Exception):
                yield 0, self._packed(), _ADDRESS

    def _packed(self) -> bytes:
        rows = self._rows
        labelled = [
            (repr(key)[:_LONGEST_LABEL], hash(key), self._place(key), rows.pop(key))
            for key in self._commonest()
        ]
        others = array("q", list(map(hash, rows))), array("q", list(rows.values()))
        return b"".join([json.dumps(labelled).encode(), b"\0", *others])

    def _commonest(self) -> list[Any]:
        rows = self._rows
        if len(rows) <= _MOST_LABELS or max(rows.values()) == 1:
            return list(islice(rows, _MOST_LABELS))
        return heapq.nlargest(_MOST_LABELS, rows, key=rows.__getitem__)

    def _place(self, key: object) -> int:
        if self._places is None:
            return portable_hash(key) % self._partitions
        return self._places[key]

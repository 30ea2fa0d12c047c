"""Matches rows with rows. Duplicates count, and fractions need only be close."""

import bisect
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from kindling.grader.table import Cells, is_number, is_whole

# Wide enough for a sum taken in another order, or a `float` against a `double`.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9


def unmatched(ours: Sequence[Cells], theirs: Sequence[Cells]) -> tuple[list[Cells], list[Cells]]:
    """Pair off the rows that agree, and return what is left of each side."""
    our_counts, their_counts = Counter(ours), Counter(theirs)
    pool = _Pool(list((their_counts - our_counts).elements()))
    left = [row for row in (our_counts - their_counts).elements() if not pool.take(row)]
    return left, pool.remaining()


def agree(one: Any, other: Any) -> bool:
    """Whether two values, or two rows, are the same but for rounding."""
    if one == other:
        return True
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(agree, one, other))
    if not (is_number(one) and is_number(other)) or (is_whole(one) and is_whole(other)):
        return False
    return math.isclose(
        _float(one), _float(other), rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE
    )


class _Pool:
    """Rows that wait for a partner, indexed so that a large wrong answer is judged quickly.

    Rows can agree only if they are equal outside their numbers. Those that are alike in that way
    are sorted by whichever of their numbers varies most.
    """

    def __init__(self, rows: list[Cells]) -> None:
        self._rows = dict(enumerate(rows))
        alike: dict[Cells, list[int]] = defaultdict(list)
        for index, row in enumerate(rows):
            alike[_without_numbers(row)].append(index)
        self._groups: dict[Cells, tuple[int, list[tuple[float, int]]]] = {}
        for outline, indices in alike.items():
            places = list(zip(*(_numbers(rows[index]) for index in indices), strict=True))
            if places:
                variety = [len(set(place)) for place in places]
                pivot = variety.index(max(variety))
                self._groups[outline] = pivot, sorted(zip(places[pivot], indices, strict=True))

    def take(self, row: Cells) -> bool:
        """Remove a row that agrees with `row`, if there is one."""
        group = self._groups.get(_without_numbers(row))
        if group is None:
            return False
        pivot, entries = group
        number = list(_numbers(row))[pivot]
        margin = 2 * RELATIVE_TOLERANCE * abs(number) if math.isfinite(number) else 0
        margin += ABSOLUTE_TOLERANCE
        start = bisect.bisect_left(entries, (number - margin, -1))
        end = bisect.bisect_right(entries, (number + margin, math.inf))
        for position in range(start, end):
            if agree(row, self._rows[entries[position][1]]):
                del self._rows[entries.pop(position)[1]]
                return True
        return False

    def remaining(self) -> list[Cells]:
        return list(self._rows.values())


def _without_numbers(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_without_numbers, value))
    return 0 if is_number(value) else value


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, tuple):
        for item in value:
            yield from _numbers(item)
    elif is_number(value):
        yield _float(value)


def _float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf

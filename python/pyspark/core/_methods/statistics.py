"""Figures about an RDD of numbers, exact and approximate."""

import math
import operator
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from pyspark.core._methods.sampling import Sampling
from pyspark.core._pipeline import T
from pyspark.core._tasks import elements, hyperloglog
from pyspark.errors import IllegalArgumentException
from pyspark.statcounter import StatCounter

_FINEST_DEVIATION = 0.000017


class BoundedFloat(float):
    """An estimate, and the range that the true value is in with some confidence."""

    confidence: float
    low: float
    high: float

    def __new__(cls, mean: float, confidence: float, low: float, high: float) -> "BoundedFloat":
        estimate = super().__new__(cls, mean)
        estimate.confidence, estimate.low, estimate.high = confidence, low, high
        return estimate


class Statistics(Sampling[T]):
    """The methods with a `timeout` wait for every task, and so are exact."""

    def stats(self) -> StatCounter:
        """The count, mean, standard deviation, maximum and minimum, in one pass."""
        counters = self._each(lambda items: [StatCounter(items)])
        total: StatCounter = counters.reduce(StatCounter.mergeStats)
        return total

    def mean(self) -> Any:
        """The average."""
        return self.stats().mean()

    def variance(self) -> Any:
        """The variance, taking the elements for the whole population."""
        return self.stats().variance()

    def stdev(self) -> Any:
        """The standard deviation, taking the elements for the whole population."""
        return self.stats().stdev()

    def sampleVariance(self) -> Any:
        """The variance, taking the elements for a sample."""
        return self.stats().sampleVariance()

    def sampleStdev(self) -> Any:
        """The standard deviation, taking the elements for a sample."""
        return self.stats().sampleStdev()

    def histogram(self, buckets: int | Sequence[Any]) -> tuple[Sequence[Any], list[int]]:
        """The edges of the buckets, and the count in each. Give their number, or their edges."""
        if isinstance(buckets, list | tuple):
            edges, width = buckets, _common_width(buckets)
        elif not isinstance(buckets, int):
            raise TypeError("`buckets` must be a whole number, or a list or tuple of edges.")
        elif buckets < 1:
            raise ValueError(f"The number of buckets must be >= 1, not {buckets}.")
        else:
            present: Statistics[Any] = self.filter(_is_present)
            low, high = present.map(lambda x: (x, x)).reduce(_widen)
            if low == high or buckets == 1:
                return [low, high], [present.count()]
            width = _even_width(low, high, buckets)
            edges = [*(low + number * width for number in range(buckets)), high]
        counts = self._each(_count_in_buckets, edges, width)
        return edges, counts.reduce(lambda a, b: list(map(operator.add, a, b)))

    def countApprox(self, timeout: int, confidence: float = 0.95) -> int:
        """The number of elements."""
        return int(self._each(elements.counted).sumApprox(timeout, confidence))

    def sumApprox(self, timeout: int, confidence: float = 0.95) -> BoundedFloat:
        """The sum."""
        _check_confidence(confidence)
        return _exact(self.sum())

    def meanApprox(self, timeout: int, confidence: float = 0.95) -> BoundedFloat:
        """The average."""
        _check_confidence(confidence)
        return _exact(self._each(elements.mapped, float).mean())

    def countApproxDistinct(self, relativeSD: float = 0.05) -> int:
        """About how many distinct elements there are, with no shuffle."""
        if relativeSD < _FINEST_DEVIATION:
            raise ValueError(f"`relativeSD` should be greater than {_FINEST_DEVIATION:f}.")
        bits = max(math.ceil(2 * math.log2(1.054 / relativeSD)), 4)
        sketches = self._each(lambda items: [hyperloglog.sketch(bits, items)])
        return hyperloglog.estimate(bits, sketches.fold({}, hyperloglog.merge))


def _exact(value: float) -> BoundedFloat:
    return BoundedFloat(value, 1.0, float(value), float(value))


def _check_confidence(confidence: float) -> None:
    if not 0 <= confidence <= 1:
        raise IllegalArgumentException(f"`confidence` must be from 0 to 1, not {confidence}.")


def _is_present(value: object) -> bool:
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def _widen(a: tuple[Any, Any], b: tuple[Any, Any]) -> tuple[Any, Any]:
    return min(a[0], b[0]), max(a[1], b[1])


def _even_width(low: Any, high: Any, buckets: int) -> Any:
    """The width of a bucket, which is a whole number if it can be."""
    try:
        width = (high - low) / buckets
    except TypeError:
        raise TypeError("Only numbers can be cut into even buckets. Give the edges.") from None
    if math.isinf(width):
        raise ValueError("An infinite value leaves no even buckets. Give the edges.")
    return int(width) if int(width) * buckets == high - low else width


def _common_width(edges: Sequence[Any]) -> Any:
    """Check the edges, and give the width of their buckets if all are alike."""
    if len(edges) < 2 or not all(map(_is_present, edges)):
        raise ValueError("`buckets` needs at least two edges, and none may be None or NaN.")
    if not all(low < high for low, high in pairwise(edges)):
        raise ValueError("The edges in `buckets` should be sorted, and none repeated.")
    try:
        widths = [high - low for low, high in pairwise(edges)]
        is_even = max(widths) - min(widths) < 1e-10
    except TypeError:
        return None
    return (edges[-1] - edges[0]) / len(widths) if is_even else None


def _count_in_buckets(edges: Sequence[Any], width: Any, values: Iterable[Any]) -> list[list[int]]:
    """Only the last bucket holds its upper edge."""
    low, high, last = edges[0], edges[-1], len(edges) - 2
    counts = [0] * (last + 1)
    for value in filter(_is_present, values):
        if low <= value <= high:
            bucket = int((value - low) / width) if width else bisect_right(edges, value) - 1
            counts[min(bucket, last)] += 1
    return [counts]

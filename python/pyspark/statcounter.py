"""Running statistics, which can be gathered in parts and merged."""

import copy
import math
from collections.abc import Iterable
from typing import Any

__all__ = ["StatCounter"]


class StatCounter:
    """The count, mean, variance and extremes of some numbers, or of NumPy arrays."""

    def __init__(self, values: Iterable[Any] | None = None) -> None:
        self.n = 0
        self.mu: Any = 0.0
        # The sum of the squared distances from the mean.
        self.m2: Any = 0.0
        self.minValue: Any = math.inf
        self.maxValue: Any = -math.inf
        for value in () if values is None else values:
            self.merge(value)

    def merge(self, value: Any) -> "StatCounter":
        """Take in one more value."""
        distance = value - self.mu
        self.n += 1
        self.mu = self.mu + distance / self.n
        self.m2 = self.m2 + distance * (value - self.mu)
        self._widen(value, value)
        return self

    def mergeStats(self, other: "StatCounter") -> "StatCounter":
        """Take in all that another counter has."""
        if not isinstance(other, StatCounter):
            raise TypeError(f"Can only merge a StatCounter, not a {type(other).__name__}.")
        ours, theirs = self.n, other.n
        if not ours or not theirs:
            vars(self).update(vars(other) if theirs else {})
            return self
        total, distance = ours + theirs, other.mu - self.mu
        # These are Spark's three formulas, so that the last digits agree.
        if 10 * theirs < ours:
            self.mu = self.mu + distance * theirs / total
        elif 10 * ours < theirs:
            self.mu = other.mu - distance * ours / total
        else:
            self.mu = (self.mu * ours + other.mu * theirs) / total
        self.m2 = self.m2 + (other.m2 + distance * distance * ours * theirs / total)
        self.n = total
        self._widen(other.minValue, other.maxValue)
        return self

    def copy(self) -> "StatCounter":
        """A counter that has the same figures."""
        return copy.deepcopy(self)

    def count(self) -> int:
        """How many values there are."""
        return self.n

    def mean(self) -> Any:
        """Their average."""
        return self.mu

    def sum(self) -> Any:
        """Their sum."""
        return self.n * self.mu

    def min(self) -> Any:
        """The smallest."""
        return self.minValue

    def max(self) -> Any:
        """The largest."""
        return self.maxValue

    def variance(self) -> Any:
        """Their variance, as a whole population."""
        return self.m2 / self.n if self.n else math.nan

    def sampleVariance(self) -> Any:
        """Their variance, as a sample."""
        return self.m2 / (self.n - 1) if self.n > 1 else math.nan

    def stdev(self) -> Any:
        """Their standard deviation, as a whole population."""
        return _root(self.variance())

    def sampleStdev(self) -> Any:
        """Their standard deviation, as a sample."""
        return _root(self.sampleVariance())

    def asDict(self, sample: bool = False) -> dict[str, Any]:
        """The figures by name. As in Spark, it is `sample=False` that gives those of a sample."""
        return {
            "count": self.count(),
            "mean": self.mean(),
            "sum": self.sum(),
            "min": self.min(),
            "max": self.max(),
            "stdev": self.stdev() if sample else self.sampleStdev(),
            "variance": self.variance() if sample else self.sampleVariance(),
        }

    def __repr__(self) -> str:
        figures = f"count: {self.n}, mean: {self.mu}, stdev: {self.stdev()}"
        return f"({figures}, max: {self.maxValue}, min: {self.minValue})"

    def _widen(self, low: Any, high: Any) -> None:
        if getattr(low, "ndim", 0):
            self.minValue, self.maxValue = low.clip(max=self.minValue), high.clip(self.maxValue)
            return
        # Spark uses NumPy here if it can, and so has floats, and keeps a NaN.
        if low < self.minValue or low != low:
            self.minValue = float(low)
        if high > self.maxValue or high != high:
            self.maxValue = float(high)


def _root(value: Any) -> Any:
    return value**0.5 if getattr(value, "ndim", 0) else math.sqrt(value)

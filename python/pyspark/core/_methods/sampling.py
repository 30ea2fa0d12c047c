"""Random samples."""

import math
import random
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from pyspark.core._methods.actions import Actions
from pyspark.core._pipeline import T
from pyspark.core._tasks import sampling

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD

# The chance that `takeSample` draws too few at its first try.
_SHORTFALL = 0.00005
_LARGEST_SAMPLE = (1 << 63) - 1 - int(10 * math.sqrt(1 << 63))


class Sampling(Actions[T]):
    """With a seed, each of these picks what Spark picks."""

    def sample(self, withReplacement: bool, fraction: float, seed: int | None = None) -> "RDD[T]":
        """About `fraction` of the elements."""
        if not fraction >= 0:
            raise ValueError(f"Fraction must be nonnegative, and {fraction} is not.")
        return self._sampled(withReplacement, lambda _: fraction, seed)

    def sampleByKey(
        self, withReplacement: bool, fractions: Mapping[Any, float], seed: int | None = None
    ) -> "RDD[T]":
        """A sample of the pairs, with a fraction for each key."""
        for key, fraction in fractions.items():
            if not fraction >= 0:
                raise AssertionError(f"Negative fraction {fraction} for the key {key!r}.")
        pairs = self._sampled(withReplacement, lambda pair: fractions[pair[0]], seed)
        return pairs._each(partial(map, tuple), keeps_keys=True)

    def randomSplit(self, weights: Sequence[float], seed: int | None = None) -> "list[RDD[T]]":
        """An RDD for each weight. Every element is in exactly one."""
        if not all(weight >= 0 for weight in weights) or not (total := sum(weights)) > 0:
            raise ValueError("Weights must be nonnegative, and their sum must be positive.")
        seed = random.getrandbits(32) if seed is None else seed
        bounds = pairwise(accumulate((weight / total for weight in weights), initial=0.0))
        return [self._then(partial(sampling.share, *pair, seed), True) for pair in bounds]

    def takeSample(self, withReplacement: bool, num: int, seed: int | None = None) -> list[T]:
        """A list of exactly `num` elements, if there are enough, in a random order."""
        if num < 0:
            raise ValueError(f"Sample size cannot be negative, and `num` is {num}.")
        if num > _LARGEST_SAMPLE:
            raise ValueError(f"Sample size cannot be greater than {_LARGEST_SAMPLE}.")
        if not num or not self.getNumPartitions() or not (total := self.count()):
            return []
        chance = random.Random(seed)
        if num >= total and not withReplacement:
            picked = self.collect()
        else:
            fraction = _generous_fraction(num, total, withReplacement)
            while len(picked := self.sample(withReplacement, fraction, seed).collect()) < num:
                seed = chance.randint(0, (1 << 63) - 1)
        chance.shuffle(picked)
        return picked[:num]

    def _sampled(
        self, replace: bool, fraction_of: Callable[[Any], float], seed: int | None
    ) -> "RDD[T]":
        seed = random.randint(0, sys.maxsize) if seed is None else seed
        return self._then(partial(sampling.sampled, replace, fraction_of, seed), True)


def _generous_fraction(wanted: int, total: int, replace: bool) -> float:
    """A fraction that is all but sure to give `wanted` elements."""
    fraction = wanted / total
    if replace:
        return fraction + (9 if wanted < 12 else 5) * math.sqrt(fraction / total)
    margin = -math.log(_SHORTFALL) / total
    return min(1, fraction + margin + math.sqrt(margin * margin + 2 * margin * fraction))

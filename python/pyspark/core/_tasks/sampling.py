"""Picks elements at random. Each draw is the one Spark makes, so a seed gives Spark's sample."""

import math
from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import Any

from pyspark.core._tasks.elements import fail

# From this mean on, the product of uniform draws would come too near to zero.
_LARGE_MEAN = 20


def sampled(
    replace: bool,
    fraction_of: Callable[[Any], float],
    seed: int,
    partition: int,
    elements: Iterable[Any],
) -> Iterator[Any]:
    """Each element with the chance that is its fraction or, if `replace`, that often on average."""
    chance = _generator(seed, partition)
    for element in elements:
        try:
            fraction = fraction_of(element)
        except Exception as error:
            fail(error, element, "sampleByKey")
        if replace:
            yield from [element] * _poisson(chance, fraction)
        elif chance.random() < fraction:
            yield element


def share(
    low: float, high: float, seed: int, partition: int, elements: Iterable[Any]
) -> Iterator[Any]:
    """The elements whose draws fall between two bounds."""
    draw = _generator(seed, partition).random
    return (element for element in elements if low <= draw() < high)


def _generator(seed: int, partition: int) -> Random:
    chance = Random(seed ^ partition)
    # Spark throws these away.
    for _ in range(10):
        chance.randint(0, 1)
    return chance


def _poisson(chance: Random, mean: float) -> int:
    events = 0
    if mean < _LARGE_MEAN:
        product, floor = 1.0, math.exp(-mean)
        while (product := product * chance.random()) > floor:
            events += 1
    else:
        elapsed = 0.0
        while (elapsed := elapsed + chance.expovariate(mean)) < 1:
            events += 1
    return events

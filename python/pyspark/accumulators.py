"""Accumulators: totals that tasks add to, and only the driver reads."""

import itertools
import pickle
import weakref
from binascii import a2b_base64
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from pyspark._worker import running
from pyspark.errors import PySparkRuntimeError

__all__ = ["Accumulator", "AccumulatorParam"]

T = TypeVar("T")

_numbers = itertools.count()
_on_driver: "weakref.WeakValueDictionary[int, Accumulator[Any]]" = weakref.WeakValueDictionary()


class AccumulatorParam(Generic[T]):
    """How values of some type are added up. Subclass it for any type but a number."""

    def zero(self, value: T) -> T:
        """What each task starts from, given the accumulator's first value."""
        raise NotImplementedError

    def addInPlace(self, value1: T, value2: T) -> T:
        """The sum of the two. It may be `value1`, changed."""
        raise NotImplementedError


class AddingAccumulatorParam(AccumulatorParam[Any]):
    """Adds with `+=`, from a given zero."""

    def __init__(self, zero_value: object) -> None:
        self.zero_value = zero_value

    def zero(self, value: Any) -> Any:
        """The zero that was given."""
        return self.zero_value

    def addInPlace(self, value1: Any, value2: Any) -> Any:
        """`value1`, after `+= value2`."""
        value1 += value2
        return value1


class Accumulator(Generic[T]):
    """A total. Each task adds to a copy of its own, which joins the total when the task ends."""

    def __init__(self, aid: int, value: T, accum_param: AccumulatorParam[T]) -> None:
        self.aid = aid
        self.accum_param = accum_param
        self._value = value
        self._is_copy = False

    @property
    def value(self) -> T:
        """The total so far. Only the driver can read it."""
        self._check_on_driver()
        return self._value

    @value.setter
    def value(self, value: T) -> None:
        self._check_on_driver()
        self._value = value

    def add(self, term: T) -> None:
        """Add to the total."""
        self._value = self.accum_param.addInPlace(self._value, term)

    def __iadd__(self, term: T) -> "Accumulator[T]":
        self.add(term)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _copy, (self.aid, self.accum_param.zero(self._value), self.accum_param)

    def __str__(self) -> str:
        return str(self._value)

    def __repr__(self) -> str:
        return f"Accumulator<id={self.aid}, value={self._value}>"

    def _check_on_driver(self) -> None:
        if self._is_copy:
            raise PySparkRuntimeError(
                "Code inside tasks can add to an accumulator, but cannot read `Accumulator.value`. "
                "Read it after the action.",
                "VALUE_NOT_ACCESSIBLE",
                {"value": "Accumulator.value"},
            )


def new_accumulator(value: T, how: AccumulatorParam[T]) -> Accumulator[T]:
    """An accumulator on the driver."""
    accumulator = Accumulator(next(_numbers), value, how)
    _on_driver[accumulator.aid] = accumulator
    return accumulator


def apply_updates(updates: Iterable[str]) -> None:
    """Add what the tasks of a request have counted."""
    for update in updates:
        for number, term in pickle.loads(a2b_base64(update)):
            if (accumulator := _on_driver.get(number)) is not None:
                accumulator.add(term)


def _copy(number: int, zero: T, how: AccumulatorParam[T]) -> Accumulator[T]:
    copy = Accumulator(number, zero, how)
    copy._is_copy = True
    if running.task is None:
        return _on_driver.get(number, copy)
    return running.task.accumulators.setdefault(number, copy)

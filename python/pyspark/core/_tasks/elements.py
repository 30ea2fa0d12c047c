"""Calls the learner's function on each element, and notes the one on which it fails.

These loops are the hot path. A `try` costs nothing until something is raised, so each has its own
in place of a wrapper around the function.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

from pyspark._worker import failures, running
from pyspark.errors import PySparkRuntimeError

Function = Callable[..., Any]


def fail(error: Exception, element: object, function: object) -> NoReturn:
    """Raise what `function`, or the method of that name, raised on an element."""
    if isinstance(error, StopIteration):
        # Whatever loops over the results would take it for their end, and lose the rest.
        error = PySparkRuntimeError(
            "The function raised StopIteration, as `next` does when nothing is left.",
            "STOP_ITERATION_OCCURRED",
            {"exc": str(error)},
        ).with_traceback(error.__traceback__)
    if running.task is not None:
        name = function if isinstance(function, str) else getattr(function, "__name__", None)
        failures.blame(error, f"the element {failures.brief(element)}", name)
    raise error


def not_a_pair(error: Exception, element: object, method: str) -> NoReturn:
    """Raise the error of taking apart an element that is not a key and a value."""
    if isinstance(error, TypeError | ValueError | IndexError) and len(error.args) == 1:
        error.args = (f"{error}. `{method}` needs each element to be a (key, value) pair.",)
    fail(error, element, method)


def mapped(f: Function, elements: Iterable[Any], name: str | None = None) -> Iterator[Any]:
    """`map`. `name` stands for a function that is ours."""
    for element in elements:
        try:
            yield f(element)
        except Exception as error:
            fail(error, element, name or f)


def flat_mapped(f: Function, elements: Iterable[Any]) -> Iterator[Any]:
    """`flatMap`."""
    results = ()
    for element in elements:
        try:
            results = f(element)
            yield from results
        except Exception as error:
            fail(_unless_iterable(results, "flatMap") or error, element, f)


def filtered(f: Function, elements: Iterable[Any]) -> Iterator[Any]:
    """`filter`."""
    for element in elements:
        try:
            if f(element):
                yield element
        except Exception as error:
            fail(error, element, f)


def keyed(f: Function, elements: Iterable[Any]) -> Iterator[Any]:
    """`keyBy`."""
    for element in elements:
        try:
            yield f(element), element
        except Exception as error:
            fail(error, element, f)


def picked(position: int, method: str, elements: Iterable[Any]) -> Iterator[Any]:
    """The keys, or the values."""
    for element in elements:
        try:
            yield element[position]
        except Exception as error:
            not_a_pair(error, element, method)


def values_mapped(f: Function, method: str, elements: Iterable[Any]) -> Iterator[Any]:
    """`mapValues`. As in Spark, anything after an element's second item is dropped."""
    for element in elements:
        try:
            key, value = element[0], element[1]
        except Exception as error:
            not_a_pair(error, element, method)
        try:
            yield key, f(value)
        except Exception as error:
            fail(error, element, f)


def values_flat_mapped(f: Function, method: str, elements: Iterable[Any]) -> Iterator[Any]:
    """`flatMapValues`."""
    results = ()
    for element in elements:
        try:
            key, value = element[0], element[1]
        except Exception as error:
            not_a_pair(error, element, method)
        try:
            results = f(value)
            for result in results:
                yield key, result
        except Exception as error:
            fail(_unless_iterable(results, method) or error, element, f)


def folded(f: Function, total: Any, elements: Iterable[Any]) -> Any:
    """The total after `f` has taken in each element."""
    for element in elements:
        try:
            total = f(total, element)
        except Exception as error:
            fail(error, element, f)
    return total


def reduced(f: Function, elements: Iterable[Any]) -> list[Any]:
    """A list of the one value that the elements come to, or of none if there are none."""
    rest = iter(elements)
    for first in rest:
        return [folded(f, first, rest)]
    return []


def counted(elements: Iterable[Any]) -> list[int]:
    """A list of how many elements there are."""
    return [sum(1 for _ in elements)]


def tallied(method: str, elements: Iterable[Any]) -> list[defaultdict[Any, int]]:
    """A list of the one dictionary that says how often each element occurs."""
    counts: defaultdict[Any, int] = defaultdict(int)
    for element in elements:
        try:
            counts[element] += 1
        except Exception as error:
            fail(error, element, method)
    return [counts]


def returned(result: Any, f: Function, method: str) -> Iterable[Any]:
    """What a function of a whole partition gave, which must be something to loop over."""
    if error := _unless_iterable(result, method):
        failures.blame(error, None, getattr(f, "__name__", None))
        raise error
    elements: Iterable[Any] = result
    return elements


def _unless_iterable(result: object, method: str) -> TypeError | None:
    if hasattr(result, "__iter__") or hasattr(result, "__getitem__"):
        return None
    return TypeError(
        f"'{type(result).__name__}' object is not iterable. The function given to `{method}` "
        "must yield its results, or return a list of them."
    )

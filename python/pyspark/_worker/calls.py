"""Calls of functions, as the engine describes them in `exec/src/python/calls.rs`."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypedDict

from pyspark._worker.failures import brief


class Call(TypedDict):
    """A function of the task, and what it is applied to."""

    function: int
    name: str
    returns: Any
    # Each is the position of an input column, or a call whose results are passed on as they are.
    arguments: list["int | Call"]
    # The names of the last arguments, which are given by name.
    keywords: list[str]
    # The name of each argument that is a plain column.
    labels: list[str | None]


def by_position(function: Callable[..., Any], call: Call) -> Callable[..., Any]:
    """`function`, taking all of the call's arguments by position."""
    keywords = call["keywords"]
    if not keywords:
        return function
    first = len(call["arguments"]) - len(keywords)
    return lambda *values: function(
        *values[:first], **dict(zip(keywords, values[first:], strict=True))
    )


def culprit(function: Callable[..., Any], call: Call, values: Sequence[Any]) -> str | None:
    """One row's arguments for an error, each under its column's name or else its parameter's."""
    names = [*_parameters(function), *[""] * len(values)][: len(values) - len(call["keywords"])]
    labelled = zip(call["labels"], [*names, *call["keywords"]], values, strict=True)
    texts = [f"{label or name}={brief(x)}".removeprefix("=") for label, name, x in labelled]
    return ", ".join(texts) or None


def _parameters(function: Callable[..., Any]) -> list[str]:
    with suppress(TypeError, ValueError):
        every = inspect.signature(function).parameters.values()
        return [x.name for x in every if x.kind in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD)]
    return []

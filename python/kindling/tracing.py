"""Decides which queries the engine records for the workbench's pictures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark import _engine

_wanted = [False]


@contextmanager
def tracing(enabled: bool) -> Iterator[None]:
    """Record the queries of a block, or leave them out."""
    before = _wanted[-1]
    _wanted.append(enabled)
    try:
        _switch(before, enabled)
        yield
    finally:
        _wanted.pop()
        _switch(enabled, before)


def take_trace() -> dict[str, Any]:
    """The `Trace` of what was recorded since it was last taken."""
    trace: dict[str, Any] = _engine.request("take_trace")
    if packed := trace.pop("packed", None):
        # Imported when needed, as only RDDs have such samples.
        from kindling.element_samples import unpack_samples

        unpack_samples(packed, trace["queries"])
    return trace


def _switch(before: bool, after: bool) -> None:
    if before != after:
        _engine.request({"set_tracing": {"enabled": after}})

"""Decides which queries the engine records for the workbench's pictures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark import _engine

_MAX_QUERIES = 50

# The engine forgets its trace when tracing is turned off, so the pieces wait here.
_pieces: list[dict[str, Any]] = []
_wanted = [False]


@contextmanager
def tracing(enabled: bool) -> Iterator[None]:
    """Record the queries of a block, or leave them out."""
    _wanted.append(enabled)
    try:
        _switch()
        yield
    finally:
        _wanted.pop()
        _switch()


def take_trace() -> dict[str, Any]:
    """The `Trace` of what was recorded since it was last taken."""
    queries = [query for piece in _pieces for query in piece["queries"]]
    dropped = sum(piece["dropped"] for piece in _pieces) + len(queries[:-_MAX_QUERIES])
    _pieces.clear()
    return {"queries": queries[-_MAX_QUERIES:], "dropped": dropped}


def _switch() -> None:
    _pieces.append(_engine.request("take_trace"))
    _engine.request({"set_tracing": {"enabled": _wanted[-1]}})

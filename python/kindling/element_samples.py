"""Prints the first elements of each traced RDD, which the engine has only as pickles."""

import io
import pickle
from binascii import a2b_base64
from contextlib import redirect_stderr, redirect_stdout, suppress
from itertools import chain, islice
from typing import Any

from pyspark.resultiterable import ResultIterable

Json = dict[str, Any]

# As in `protocol::trace`.
_ROWS = 5
_CHARACTERS = 40


def unpack_samples(packed: list[Json], queries: list[Json]) -> None:
    """Make each `PackedSample` the `sample` of its node."""
    nodes = {query["id"]: query["nodes"] for query in queries}
    # The learner's classes may print or fail here, and neither is part of their program.
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        for sample in packed:
            with suppress(Exception):
                nodes[sample["query"]][sample["node"]]["sample"] = _unpacked(sample)


def _unpacked(sample: Json) -> Json:
    coding = pickle.loads(a2b_base64(sample["coding"]))
    elements = chain.from_iterable(coding.unpack(a2b_base64(x)) for x in sample["groups"])
    rows = [[_cell(element)] for element in islice(elements, _ROWS)]
    return {"columns": ["element"], "hidden_columns": 0, "rows": rows}


def _cell(element: object) -> str:
    text = repr(_clipped(element, _CHARACTERS))
    return text if len(text) <= _CHARACTERS else text[: _CHARACTERS - 3] + "..."


def _clipped(value: Any, depth: int) -> object:
    """The value without what a cell has no room for, and with a group's values in plain sight."""
    if isinstance(value, ResultIterable):
        value = list(islice(value, _CHARACTERS))
    if type(value) in (list, tuple) and depth > 0:
        return type(value)(_clipped(item, depth // 4) for item in value[:_CHARACTERS])
    return value

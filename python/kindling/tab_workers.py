"""The browser's workers: carries bytes between JavaScript and `pyspark._worker`."""

import importlib
from collections.abc import Callable
from typing import Any

from pyspark._worker import answering

_to_js = importlib.import_module("pyodide.ffi").to_js


def answer(worker: int, message: Any, inputs: Callable[[int], Any]) -> object:
    """`answering.answer`, from and to `Uint8Array`."""
    return _to_js(answering.answer(worker, message.to_bytes(), lambda x: inputs(x).to_bytes()))

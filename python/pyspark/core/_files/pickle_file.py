"""The values in a pickle file: each is a Java array of byte arrays, and those are pickled lists."""

import pickle
import struct
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

from pyspark.core._files.writables import decode, exactly
from pyspark.core._tasks.codings import pickled

CLASSES = "NullWritable", "BytesWritable"

# Java's serialization of a `byte[][]` up to its length, of its first `byte[]`, and of any later.
_OUTER = b"\xac\xed\x00\x05ur\x00\x03[[BK\xfd\x19\x15gg\xdb7\x02\x00\x00xp"
_FIRST = b"ur\x00\x02[B\xac\xf3\x17\xf8\x06\x08T\xe0\x02\x00\x00xp"
_LATER = b"uq\x00~\x00\x02"


def records(batch_size: int, elements: Iterable[Any]) -> Iterator[tuple[None, bytes]]:
    """The pairs to save as a SequenceFile."""
    for _, batch in pickled(elements, batch_size):
        yield None, _OUTER + struct.pack(">i", 1) + _FIRST + struct.pack(">i", len(batch)) + batch


def elements_in(record: tuple[None, object]) -> Iterator[Any]:
    """The elements in one of those pairs."""
    stream = BytesIO(record[1] if isinstance(record[1], bytearray) else b"")
    _expect(stream, _OUTER)
    for number in range(decode("IntWritable", stream)):
        _expect(stream, _LATER if number else _FIRST)
        yield from pickle.loads(exactly(stream, decode("IntWritable", stream)))


def _expect(stream: BytesIO, mark: bytes) -> None:
    if stream.read(len(mark)) != mark:
        raise OSError("This file was not written by `saveAsPickleFile`. Try `sequenceFile`.")

"""The messages between the engine and a worker. `exec/src/python/message.rs` describes them."""

import json
import struct
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

Bytes = bytes | bytearray | memoryview


class Message(NamedTuple):
    """What kind of message it is, that kind's fields, and the parts after the first."""

    kind: str
    fields: dict[str, Any]
    parts: list[memoryview]


def read(data: bytes) -> Message:
    """Take a message apart, without copying its bytes."""
    (count,) = struct.unpack_from("<I", data)
    edges = accumulate(struct.unpack_from(f"<{count}I", data, 4), initial=4 + 4 * count)
    whole = memoryview(data)
    first, *parts = (whole[start:end] for start, end in pairwise(edges))
    head = json.loads(bytes(first))
    ((kind, fields),) = [(head, {})] if isinstance(head, str) else head.items()
    return Message(kind, fields, parts)


def write(head: object, parts: Sequence[Bytes] = ()) -> bytes:
    """Put a message together. `head` becomes JSON."""
    every = [json.dumps(head, ensure_ascii=False).encode(errors="replace"), *parts]
    return b"".join([struct.pack(f"<{len(every) + 1}I", len(every), *map(len, every)), *every])

"""Hadoop's SequenceFile, version 6: a header, and then records with markers between them.

A split has the records from the first marker that starts in it, to the first that starts after it.
"""

import os
import struct
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import IO, Any, NamedTuple

from pyspark.core._files import writables
from pyspark.core._files.codecs import Codec, codec_named
from pyspark.core._files.pieces import Piece
from pyspark.core._files.writables import PACKAGE, decode, exactly, read_sized, sized, varying

_MAGIC = b"SEQ\x06"
# Where the length of a record would be, this says that a marker follows.
_ESCAPE = b"\xff" * 4
_MARKER_BYTES = 16
_BYTES_BETWEEN_MARKERS = 100 << 10
_BLOCK_BYTES = 1_000_000

# A key and a value, as bytes.
_Record = tuple[bytes, bytes]


class _Header(NamedTuple):
    classes: list[str]
    codec: Codec | None
    has_blocks: bool
    marker: bytes


def write(classes: tuple[str, str], codec: Codec | None, pairs: Iterable[Any]) -> Iterator[bytes]:
    """A file's bytes. With a codec, records are compressed a block at a time, as Spark does."""
    marker = os.urandom(_MARKER_BYTES)
    header = _MAGIC + b"".join(sized((PACKAGE + name).encode()) for name in classes)
    header += b"\1\1" + sized(codec.name.encode()) if codec else b"\0\0"
    header += bytes(4) + marker
    yield header
    records = (_encode(classes, pair) for pair in pairs)
    runs = _runs(records, _BLOCK_BYTES if codec else _BYTES_BETWEEN_MARKERS, len(header))
    for number, run in enumerate(runs):
        if codec or number:
            yield _ESCAPE + marker
        if codec is None:
            yield b"".join(struct.pack(">ii", len(k) + len(v), len(k)) + k + v for k, v in run)
            continue
        yield varying(len(run))
        for column in zip(*run, strict=True):
            yield sized(codec.compress(b"".join(varying(len(item)) for item in column)))
            yield sized(codec.compress(b"".join(column)))


def read(piece: Piece) -> Iterator[tuple[Any, Any]]:
    """The keys and values of a split."""
    with open(piece.path, "rb") as file:
        if file.read(len(_MAGIC)) != _MAGIC:
            raise OSError(f"`{piece.path}` is not a SequenceFile.")
        header = _read_header(file)
        if piece.start and not _seek_marker(file, _ESCAPE + header.marker, piece):
            return
        key_class, value_class = header.classes
        for key, value in _read_records(file, header, piece.end):
            yield decode(key_class, BytesIO(key)), decode(value_class, BytesIO(value))


def _encode(classes: tuple[str, str], pair: Any) -> _Record:
    for role, name, item in zip(("key", "value"), classes, pair, strict=True):
        if writables.class_of(item) != name:
            raise TypeError(f"This file has the wrong {role} class for {item!r}: it holds {name}.")
    return writables.encode(pair[0]), writables.encode(pair[1])


def _runs(records: Iterable[_Record], enough: int, size: int) -> Iterator[list[_Record]]:
    """Runs of `enough` bytes. The first has `size` already."""
    run = []
    for record in records:
        run.append(record)
        size += 8 + len(record[0]) + len(record[1])
        if size >= enough:
            yield run
            run, size = [], 0
    if run:
        yield run


def _read_header(file: IO[bytes]) -> _Header:
    classes = [decode("Text", file).removeprefix(PACKAGE) for _ in range(2)]
    is_compressed, has_blocks = exactly(file, 2)
    codec = codec_named(decode("Text", file)) if is_compressed else None
    for _ in range(2 * decode("IntWritable", file)):
        read_sized(file)
    return _Header(classes, codec, bool(has_blocks), exactly(file, _MARKER_BYTES))


def _seek_marker(file: IO[bytes], marker: bytes, piece: Piece) -> bool:
    start = file.seek(max(piece.start, file.tell()))
    found = file.read(max(piece.end - start + len(marker) - 1, 0)).find(marker)
    file.seek(start + max(found, 0))
    return found >= 0


def _read_records(file: IO[bytes], header: _Header, end: int) -> Iterator[_Record]:
    codec = header.codec
    while length := file.read(4):
        if length != _ESCAPE:
            key = exactly(file, decode("IntWritable", file))
            value = exactly(file, int.from_bytes(length, "big") - len(key))
            yield key, codec.decompress(value) if codec else value
        elif file.tell() - len(_ESCAPE) >= end:
            return
        elif exactly(file, _MARKER_BYTES) != header.marker:
            raise OSError("The file is damaged: one of its markers is wrong.")
        elif codec and header.has_blocks:
            count = writables.read_varying(file)
            yield from zip(*(_read_column(file, codec, count) for _ in range(2)), strict=True)


def _read_column(file: IO[bytes], codec: Codec, count: int) -> list[bytes]:
    lengths, items = (BytesIO(codec.decompress(read_sized(file))) for _ in range(2))
    return [exactly(items, writables.read_varying(lengths)) for _ in range(count)]

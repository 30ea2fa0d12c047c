"""Makes elements of the pieces of files that the engine reads: see `storage/src/hadoop`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from pyspark.core._tasks.codings import Coding


class Piece(NamedTuple):
    """A range of a file's bytes and, unless they were left unread, what they hold."""

    start: int
    end: int
    path: str
    content: bytes

    @staticmethod
    def parse(payload: bytes) -> "Piece":
        place, _, content = payload.partition(b"\0")
        start, end, path = place.decode().split(" ", 2)
        return Piece(int(start), int(end), path, content)


@dataclass(frozen=True)
class Lines(Coding):
    """An element is a line."""

    use_unicode: bool

    def unpack(self, payload: bytes) -> Iterable[Any]:
        content = Piece.parse(payload).content
        if not self.use_unicode:
            return content.splitlines()
        # `str.splitlines` knows more line ends than Hadoop does.
        if b"\r" in content:
            content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        lines = content.decode().split("\n")
        return lines if lines[-1] else lines[:-1]


@dataclass(frozen=True)
class PlacedLines(Coding):
    """An element is where a line starts in its file, and the line."""

    separator: str | None

    def unpack(self, payload: bytes) -> Iterable[Any]:
        start, _, _, content = Piece.parse(payload)
        if end := (self.separator or "").encode():
            lines = content.removesuffix(end).split(end)
            lengths = [len(line) + len(end) for line in lines]
        else:
            lines, lengths = content.splitlines(), [*map(len, content.splitlines(True))]
        return zip(accumulate(lengths, initial=start), map(bytes.decode, lines), strict=False)


@dataclass(frozen=True)
class WholeFiles(Coding):
    """An element is a file's path and its content, each as text or as bytes."""

    path_is_text: bool
    content_is_text: bool

    def unpack(self, payload: bytes) -> Iterable[Any]:
        _, _, path, content = Piece.parse(payload)
        name = f"file:{path}" if self.path_is_text else f"file:{path}".encode()
        return [(name, content.decode(errors="replace") if self.content_is_text else content)]


@dataclass(frozen=True)
class Unread(Coding):
    """An element is a `Piece`, for the next step to read."""

    def unpack(self, payload: bytes) -> Iterable[Any]:
        return [Piece.parse(payload)]


def fixed_records(length: int, piece: Piece) -> Iterator[bytes]:
    """The records of `length` bytes that start in a piece."""
    first = -(-piece.start // length) * length
    with open(piece.path, "rb") as file:
        file.seek(first)
        for _ in range(first, piece.end, length):
            record = file.read(length)
            if len(record) < length:
                raise EOFError(f"`{piece.path}` ends with a record of only {len(record)} bytes.")
            yield record

"""Hadoop's codecs, by the names of their classes."""

import importlib
import zlib
from typing import Any, NamedTuple

from pyspark._missing import unsupported

_PACKAGE = "org.apache.hadoop.io.compress."


class Codec(NamedTuple):
    """A kind of compression. `window` is zlib's code for its framing, and 0 for bzip2."""

    name: str
    extension: str
    window: int

    def compressor(self) -> Any:
        """An object with `compress` and `flush`."""
        if self.window:
            return zlib.compressobj(wbits=self.window)
        return importlib.import_module("bz2").BZ2Compressor()

    def compress(self, data: bytes) -> bytes:
        compressor = self.compressor()
        return bytes(compressor.compress(data) + compressor.flush())

    def decompress(self, data: bytes) -> bytes:
        if self.window:
            return zlib.decompress(data, self.window)
        return bytes(importlib.import_module("bz2").decompress(data))


DEFAULT = Codec(f"{_PACKAGE}DefaultCodec", ".deflate", 15)
_CODECS = (
    DEFAULT,
    Codec(f"{_PACKAGE}DeflateCodec", ".deflate", 15),
    Codec(f"{_PACKAGE}GzipCodec", ".gz", 31),
    Codec(f"{_PACKAGE}BZip2Codec", ".bz2", 0),
)


def codec_named(name: str | None) -> Codec | None:
    """The codec of that class, or none for no name."""
    for codec in _CODECS:
        if codec.name == name:
            return codec
    if name:
        raise unsupported(f"the codec `{name}`", f"Use `{_PACKAGE}GzipCodec`.")
    return None

"""Hadoop's `Writable` classes: the bytes of the keys and values in a SequenceFile."""

import struct
from typing import IO, Any

from pyspark._arguments import fits
from pyspark._missing import unsupported

PACKAGE = "org.apache.hadoop.io."

_NUMBERS = {
    "BooleanWritable": struct.Struct(">?"),
    "ByteWritable": struct.Struct(">b"),
    "ShortWritable": struct.Struct(">h"),
    "IntWritable": struct.Struct(">i"),
    "LongWritable": struct.Struct(">q"),
    "FloatWritable": struct.Struct(">f"),
    "DoubleWritable": struct.Struct(">d"),
}

# The classes that every map knows. It lists any others that it holds.
_MAP_CODES = {
    "BooleanWritable": -126,
    "BytesWritable": -125,
    "FloatWritable": -124,
    "IntWritable": -123,
    "LongWritable": -122,
    "MapWritable": -121,
    "NullWritable": -119,
    "Text": -116,
}

_INT, _CODE = _NUMBERS["IntWritable"], _NUMBERS["ByteWritable"]

_CLASSES: dict[type, str] = {
    type(None): "NullWritable",
    bool: "BooleanWritable",
    int: "LongWritable",
    float: "DoubleWritable",
    str: "Text",
    bytes: "BytesWritable",
    bytearray: "BytesWritable",
    dict: "MapWritable",
}


def class_of(value: object) -> str:
    """The class that Spark writes a value as, without its package."""
    for kind, name in _CLASSES.items():
        if isinstance(value, kind):
            is_small = type(value) is int and fits(value, 32)
            return "IntWritable" if is_small else name
    raise TypeError(
        f"Data of type {type(value).__name__} cannot be used in a Hadoop file. "
        "`saveAsPickleFile` takes any element."
    )


def encode(value: Any) -> bytes:
    """A value as its class writes it."""
    match class_of(value):
        case "NullWritable":
            return b""
        case "Text":
            return sized(value.encode())
        case "BytesWritable":
            return _INT.pack(len(value)) + bytes(value)
        case "MapWritable":
            return _encode_map(value)
        case number:
            return _NUMBERS[number].pack(value)


def decode(name: str, stream: IO[bytes]) -> Any:
    """Read a value of a class."""
    if number := _NUMBERS.get(name):
        return number.unpack(exactly(stream, number.size))[0]
    match name:
        case "NullWritable":
            return None
        case "Text":
            return read_sized(stream).decode(errors="replace")
        case "BytesWritable":
            return bytearray(exactly(stream, decode("IntWritable", stream)))
        case "MapWritable":
            return _decode_map(stream)
    raise unsupported(f"the Writable class `{name}`")


def exactly(stream: IO[bytes], count: int) -> bytes:
    """So many bytes, which must be there."""
    if count < 0 or len(data := stream.read(count)) < count:
        raise EOFError("The file is cut short or damaged.")
    return data


def varying(count: int) -> bytes:
    """A count in as few bytes as Hadoop needs: one, or their number and then the digits."""
    if count < 128:
        return bytes([count])
    width = (count.bit_length() + 7) // 8
    return _CODE.pack(-112 - width) + count.to_bytes(width, "big")


def read_varying(stream: IO[bytes]) -> int:
    """The reverse of `varying`."""
    first: int = decode("ByteWritable", stream)
    return first if first >= 0 else int.from_bytes(exactly(stream, -112 - first), "big")


def sized(data: bytes) -> bytes:
    """Bytes after their count."""
    return varying(len(data)) + data


def read_sized(stream: IO[bytes]) -> bytes:
    """The reverse of `sized`."""
    return exactly(stream, read_varying(stream))


def _encode_map(entries: dict[Any, Any]) -> bytes:
    items = [item for entry in entries.items() for item in entry]
    unknown = sorted({*map(class_of, items)} - _MAP_CODES.keys())
    listed = {name: code for code, name in enumerate(unknown, 1)}
    parts = [_CODE.pack(len(listed))]
    for name, code in listed.items():
        parts += [struct.pack(">bH", code, len(PACKAGE + name)), (PACKAGE + name).encode()]
    codes = _MAP_CODES | listed
    parts += [_INT.pack(len(entries)), *(_CODE.pack(codes[class_of(x)]) + encode(x) for x in items)]
    return b"".join(parts)


def _decode_map(stream: IO[bytes]) -> dict[Any, Any]:
    names = {code: name for name, code in _MAP_CODES.items()}
    for _ in range(decode("ByteWritable", stream)):
        code, length = struct.unpack(">bH", exactly(stream, 3))
        names[code] = exactly(stream, length).decode().removeprefix(PACKAGE)

    def item() -> Any:
        code = decode("ByteWritable", stream)
        return decode(names.get(code, f"number {code}"), stream)

    return {item(): item() for _ in range(decode("IntWritable", stream))}

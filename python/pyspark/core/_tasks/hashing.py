"""The hash that sends a key to its partition.

Spark uses Python's own, on 64-bit workers whose PYTHONHASHSEED is 0. The driver's is salted, the
browser's has 32 bits, and that of `None` or of a class can be an address, which differs from one
of our workers to the next. So CPython's algorithms are worked out here.
"""

import _imp
import math
import numbers
import sys
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from opcode import opmap
from types import BuiltinFunctionType, FunctionType
from typing import Any

_MASK = (1 << 64) - 1
_PRIME = (1 << 61) - 1
_INFINITY = 314159
# What it has been since Python 3.12.
_NONE = 0xFCA86420

# The types whose built-in hash is the right one in this interpreter.
_NATIVE: set[type] = set()
if sys.hash_info.width == 64:
    _NATIVE |= {int, bool, float} | (set() if sys.flags.hash_randomization else {str, bytes})


def portable_hash(x: Any) -> int:
    """A key's hash, which is the same on every worker."""
    if type(x) in _NATIVE:
        return hash(x)
    if x is None:
        return 0
    if isinstance(x, tuple):
        mixed = 0x345678
        for item in x:
            mixed = (mixed ^ portable_hash(item)) * 1000003 & _MASK >> 1
        return mixed ^ len(x)
    return python_hash(x)


def python_hash(x: Any) -> int:
    """What `hash` gives on one of Spark's workers."""
    method: Any = type(x).__hash__
    if algorithm := _ALGORITHMS.get(method):
        return algorithm(x)
    if x is None:
        return _NONE
    if isinstance(x, type | FunctionType | BuiltinFunctionType):
        return _text(x.__qualname__)
    # Those of NumPy and of `fractions`, which equal Python's own numbers.
    if isinstance(x, numbers.Rational):
        return _ratio(int(x.numerator), int(x.denominator))
    if isinstance(x, numbers.Real):
        return _float(float(x))
    if isinstance(method, FunctionType) and (ours := _on_our_hash(method)):
        result = ours(x)
        if isinstance(result, int):
            return _signed(result) if -(1 << 63) <= result < 1 << 63 else _ratio(result)
    return hash(x)


@lru_cache(maxsize=64)
def _on_our_hash(method: FunctionType) -> FunctionType | None:
    """A `__hash__` such as a dataclass's or an enum's, made to call ours for its parts."""
    # One that stores its result would keep ours, and then fail in a dictionary.
    if opmap["STORE_ATTR"] in method.__code__.co_code[::2]:
        return None
    names = method.__globals__ | {"hash": python_hash}
    return FunctionType(method.__code__, names, None, method.__defaults__, method.__closure__)


def _signed(bits: int) -> int:
    value = ((bits + (1 << 63)) & _MASK) - (1 << 63)
    return -2 if value == -1 else value


def _ratio(numerator: int, denominator: int = 1) -> int:
    if denominator % _PRIME == 0:
        residue = _INFINITY
    else:
        residue = abs(numerator) * pow(denominator, -1, _PRIME) % _PRIME
    return _signed(-residue if numerator < 0 else residue)


def _float(x: float) -> int:
    if math.isfinite(x):
        return _ratio(*x.as_integer_ratio())
    return 0 if math.isnan(x) else int(math.copysign(_INFINITY, x))


def _decimal(x: Decimal) -> int:
    negative, digits, exponent = x.as_tuple()
    if not isinstance(exponent, int):
        return _float(float(x))
    residue = int(Decimal((0, digits, 0))) * pow(10, exponent, _PRIME)
    return _ratio(-residue if negative else residue)


def _bytes(x: bytes) -> int:
    # This is CPython's SipHash, with a key of our choosing.
    return _signed(int.from_bytes(_imp.source_hash(0, x), "little")) if x else 0


def _text(x: str) -> int:
    """A string is hashed as it is stored: in the narrowest units that hold all its characters."""
    widest = 0 if x.isascii() else ord(max(x))
    encoding = "latin-1" if widest < 0x100 else "utf-16-le" if widest < 0x10000 else "utf-32-le"
    return _bytes(x.encode(encoding, "surrogatepass"))


def _tuple(x: tuple[Any, ...]) -> int:
    mixed = start = 2870177450012600261
    for item in x:
        mixed = mixed + python_hash(item) * 14029467366897019727 & _MASK
        mixed = (mixed << 31 | mixed >> 33) * 11400714785074694791 & _MASK
    return _signed(mixed + (len(x) ^ start ^ 3527539))


def _frozenset(x: frozenset[Any]) -> int:
    mixed = (len(x) + 1) * 1927868237
    for item in map(python_hash, x):
        mixed ^= (item ^ 89869747 ^ item << 16) * 3644798167
    mixed &= _MASK
    return _signed((mixed ^ mixed >> 11 ^ mixed >> 25) * 69069 + 907133923)


def _duration(x: timedelta) -> int:
    return _tuple((x.days, x.seconds, x.microseconds))


def _moment(x: datetime | time) -> int:
    """A local time is hashed by its stored bytes, and one in a zone by how far it is from zero."""
    offset = x.replace(fold=0).utcoffset()
    if offset is None:
        kind: Any = datetime if isinstance(x, datetime) else time
        return _bytes(kind.__reduce_ex__(x, 2)[1][0])
    days = x.toordinal() if isinstance(x, datetime) else 0
    return _duration(timedelta(days, x.second, x.microsecond, 0, x.minute, x.hour) - offset)


# A subclass that keeps its parent's `__hash__` is found here too.
_ALGORITHMS: dict[object, Callable[[Any], int]] = {
    str.__hash__: _text,
    bytes.__hash__: _bytes,
    int.__hash__: _ratio,
    float.__hash__: _float,
    complex.__hash__: lambda x: _signed(_float(x.real) + 1000003 * _float(x.imag)),
    Decimal.__hash__: _decimal,
    tuple.__hash__: _tuple,
    frozenset.__hash__: _frozenset,
    date.__hash__: lambda x: _bytes(x.year.to_bytes(2, "big") + bytes([x.month, x.day])),
    datetime.__hash__: _moment,
    time.__hash__: _moment,
    timedelta.__hash__: _duration,
}

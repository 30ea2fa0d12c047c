"""Estimates how many distinct elements there are, in little memory."""

import math
import struct
from collections.abc import Iterable
from typing import Any

from pyspark.core._tasks.hashing import portable_hash

_MASK = (1 << 64) - 1
_MULTIPLIER = 0xC6A4A7935BD1E995

# For each register that is in use, the longest run of zeros that it has seen, plus one.
Registers = dict[int, int]


def sketch(bits: int, elements: Iterable[Any]) -> Registers:
    """The `2 ** bits` registers after these elements."""
    registers: Registers = {}
    for element in elements:
        hashed = _murmur(b"%d" % (portable_hash(element) & 0xFFFFFFFF))
        register, rest = divmod(hashed, 1 << 64 - bits)
        registers[register] = max(registers.get(register, 0), 65 - bits - rest.bit_length())
    return registers


def merge(left: Registers, right: Registers) -> Registers:
    """The registers after the elements of both."""
    return left | {index: max(run, left.get(index, 0)) for index, run in right.items()}


def estimate(bits: int, registers: Registers) -> int:
    """How many distinct elements the registers have seen."""
    size = 1 << bits
    unused = size - len(registers)
    bias = 0.7213 / (1 + 1.079 / size)
    harmonic = bias * size * size / (unused + sum(2.0**-run for run in registers.values()))
    return round(size * math.log(size / unused) if unused and harmonic <= 2.5 * size else harmonic)


def _murmur(data: bytes) -> int:
    """MurmurHash64A, with the seed that Spark's sketch uses."""
    mixed = 0xE17A1465 ^ len(data) * _MULTIPLIER & _MASK
    whole = len(data) // 8 * 8
    for (word,) in struct.iter_unpack("<Q", data[:whole]):
        word = word * _MULTIPLIER & _MASK
        mixed = (mixed ^ (word ^ word >> 47) * _MULTIPLIER) * _MULTIPLIER & _MASK
    if tail := data[whole:]:
        mixed = (mixed ^ int.from_bytes(tail, "little")) * _MULTIPLIER & _MASK
    mixed = (mixed ^ mixed >> 47) * _MULTIPLIER & _MASK
    return mixed ^ mixed >> 47

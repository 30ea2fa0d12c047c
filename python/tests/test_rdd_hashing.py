"""Our hash of a key is the one that a 64-bit Python has when PYTHONHASHSEED is 0."""

import os
import subprocess
import sys

from pyspark.rdd import portable_hash

COMPARISON = r"""
import dataclasses, enum, random, uuid
from datetime import *
from decimal import Decimal
from fractions import Fraction
from pyspark import Row
from pyspark.core._tasks import hashing

hashing._NATIVE.clear()
Point = dataclasses.make_dataclass("Point", ["x", "y"], frozen=True)
zone = timezone(timedelta(hours=-5))
keys = [
    True, 0, -1, -2, 2**61 - 1, -(2**200), 0.0, -1.0, 0.1, 1e300, 5e-324, float("-inf"), 2 + 3j,
    Decimal("-1.50"), Decimal("1e-9999"), Decimal("Infinity"), Fraction(-2, 7),
    "", "a", "né", "日本", "a😀", "\ud800", b"", b"bytes", (), frozenset(),
    date(2024, 2, 29), datetime(2024, 1, 2, 3, 4, 5, 6, fold=1), datetime(2024, 1, 2, tzinfo=zone),
    time(1, 2, 3), time(1, 2, 3, 4, zone), timedelta(-1, 2, 3), uuid.UUID(int=2**100),
    Row(a=1, b="x"), Point("a", (1, 2.5)), enum.Enum("Colour", "RED").RED,
]
chance = random.Random(1)
for _ in range(300):
    text = "".join(chr(chance.getrandbits(chance.choice([7, 8, 15]))) for _ in range(9))
    some = chance.sample(keys, 3)
    keys += [text, chance.uniform(-1e9, 1e9), chance.getrandbits(90), tuple(some), frozenset(some)]
print([key for key in keys if hashing.python_hash(key) != hash(key)], len(keys))
"""


def test_the_algorithms_are_cpythons():
    environment = os.environ | {"PYTHONHASHSEED": "0", "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", COMPARISON]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.stderr, done.stdout) == ("", "[] 1537\n")


def test_no_hash_is_an_address():
    class Key:
        def __hash__(self):
            return hash(None)

    assert portable_hash(Key()) == 0xFCA86420
    assert portable_hash(int) == portable_hash("int")


def test_the_driver_and_the_workers_agree(spark):
    keys = ["word", b"word", ("a", None), frozenset([None, "b"]), str]
    on_workers = spark.sparkContext.parallelize(keys).map(portable_hash).collect()
    assert on_workers == list(map(portable_hash, keys))

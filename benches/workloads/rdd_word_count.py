"""An RDD word count over a million lines of eight words, of which 20,000 differ."""

import random
from collections.abc import Sequence
from itertools import accumulate
from operator import add
from pathlib import Path
from string import ascii_lowercase
from typing import Any

PEER = "Spark"
LINES = 1_000_000
WORDS = 20_000


def generate(directory: Path) -> None:
    draw = random.Random(1)
    words = ["".join(draw.choices(ascii_lowercase, k=draw.randint(4, 9))) for _ in range(WORDS)]
    # As in real text, the nth commonest word is about n times as rare as the commonest.
    weights = list(accumulate(1 / rank for rank in range(1, WORDS + 1)))
    with (directory / "lines.txt").open("w") as file:
        for _ in range(LINES):
            file.write(" ".join(draw.choices(words, cum_weights=weights, k=8)) + "\n")


def spark_query(spark: Any) -> Sequence[Sequence[object]]:
    words = spark.sparkContext.textFile("lines.txt").flatMap(lambda line: line.split())
    return sorted(words.map(lambda word: (word, 1)).reduceByKey(add).collect())

"""A row UDF of a string and a number over a million rows of CSV, and a count of each result."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any

PEER = "Spark"
ROWS = 1_000_000
HOSTS = ["example.com", "Example.org", "EXAMPLE.NET", "mail.example"]


def generate(directory: Path) -> None:
    draw = random.Random(1)
    with (directory / "people.csv").open("w") as file:
        for person in range(ROWS):
            file.write(f"user{person}@{draw.choice(HOSTS)},{draw.randrange(18, 90)}\n")


def spark_query(spark: Any) -> Sequence[Sequence[object]]:
    from pyspark.sql import functions as F

    segment = F.udf(lambda email, age: f"{email.partition('@')[2].lower()} {age // 10}0s", "string")
    people = spark.read.csv("people.csv", schema="email STRING, age INT")
    counts = people.groupBy(segment("email", "age").alias("segment")).count()
    rows: Sequence[Sequence[object]] = counts.orderBy("segment").collect()
    return rows

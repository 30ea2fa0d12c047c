"""A group-by over 5 million rows of CSV: 250 groups of two text keys, and three aggregates."""

import random
from collections.abc import Sequence
from pathlib import Path
from string import ascii_uppercase
from typing import Any

PEER = "DuckDB"
ROWS = 5_000_000
STATES = [first + second for first in ascii_uppercase[:10] for second in ascii_uppercase[:5]]
COLORS = ["Blue", "Brown", "Green", "Orange", "Yellow"]

DUCKDB_SQL = """
    SELECT state, color, count(*), sum(quantity), avg(price)
    FROM read_csv(
        'orders.csv', header = true, auto_detect = false,
        columns = {id: 'BIGINT', state: 'TEXT', color: 'TEXT', quantity: 'INT', price: 'DOUBLE'}
    )
    GROUP BY state, color
    ORDER BY state, color
"""


def generate(directory: Path) -> None:
    draw = random.Random(1)
    with (directory / "orders.csv").open("w") as file:
        file.write("id,state,color,quantity,price\n")
        for order in range(ROWS):
            keys = f"{draw.choice(STATES)},{draw.choice(COLORS)}"
            file.write(f"{order},{keys},{draw.randrange(1, 100)},{draw.uniform(1, 50):.2f}\n")


def spark_query(spark: Any) -> Sequence[Sequence[object]]:
    # Imported here, as DuckDB's process has no pyspark.
    from pyspark.sql import functions as F

    schema = "id BIGINT, state STRING, color STRING, quantity INT, price DOUBLE"
    orders = spark.read.csv("orders.csv", header=True, schema=schema)
    totals = orders.groupBy("state", "color").agg(F.count("*"), F.sum("quantity"), F.avg("price"))
    rows: Sequence[Sequence[object]] = totals.orderBy("state", "color").collect()
    return rows

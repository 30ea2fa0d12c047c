"""Times the same queries with and without tracing: `kindling run tracing_cost.py [PAIRS]`."""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import workloads

from kindling.lesson_data import generate
from kindling.scopes import VISIBLE_SEED
from kindling.tracing import take_trace, tracing
from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as F

LARGE_ROWS = 2_000_000
SMALL_ROWS = 20_000
AIRPORTS = 300
FLIGHTS = "date STRING, delay INT, distance INT, origin STRING, destination STRING"

Query = Callable[[], object]


def main(pairs: str = "15") -> None:
    print("| Work | Untraced, s | Traced, s | Ratio of the best | Median ratio |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        spark = SparkSession.builder.master("local[2]").getOrCreate()
        for name, queries in work(spark, Path(folder)).items():
            plain, traced = take_turns(queries, int(pairs))
            ratios = [slow / fast for fast, slow in zip(plain, traced, strict=True)]
            print(
                f"| {name} | {min(plain):.3f} | {min(traced):.3f}"
                f" | {min(traced) / min(plain):.3f} | {statistics.median(ratios):.3f} |",
                flush=True,
            )


def work(spark: SparkSession, folder: Path) -> dict[str, Sequence[Query]]:
    def flights(rows: int) -> DataFrame:
        path = folder / f"flights-{rows}.csv"
        generate("flights", rows, VISIBLE_SEED, path)
        return spark.read.csv(str(path), header=True, schema=FLIGHTS)

    generate("airports", AIRPORTS, VISIBLE_SEED, folder / "airports.parquet")
    airports = spark.read.parquet(str(folder / "airports.parquet"))
    large, small = flights(LARGE_ROWS), flights(SMALL_ROWS)
    worst_first = Window.partitionBy("origin").orderBy(F.desc("delay"))

    def by_route(rows: DataFrame) -> object:
        return rows.groupBy("origin", "destination").agg(F.avg("delay")).collect()

    def by_state(rows: DataFrame, places: DataFrame) -> object:
        return rows.join(places, rows.origin == places.IATA).groupBy("State").count().collect()

    def generated(name: str) -> Query:
        workload = workloads.load(name)
        workload.generate(folder)
        return partial(workload.spark_query, spark)

    return {
        **{f"`{name}`": [generated(name)] for name in workloads.names()},
        "A large sort-merge join": [lambda: by_state(large, airports.hint("merge"))],
        "Six small queries": [
            lambda: small.where("delay > 60").select("origin", "delay").take(20),
            lambda: small.where("distance > 1000").count(),
            lambda: small.orderBy(F.desc("delay")).take(10),
            lambda: small.withColumn("n", F.rank().over(worst_first)).where("n <= 3").collect(),
            lambda: by_route(small),
            lambda: by_state(small, airports),
        ],
    }


def take_turns(queries: Sequence[Query], pairs: int) -> tuple[list[float], list[float]]:
    """The times without tracing, and with it. Each goes first in every other pair."""
    if [query() for query in queries] != [with_trace(query) for query in queries]:
        sys.exit("Tracing changed an answer.")
    plain: list[float] = []
    traced: list[float] = []
    turns = [(plain, without_trace), (traced, with_trace)]
    for _ in range(pairs):
        for seconds, run in turns:
            start = time.perf_counter()
            for query in queries:
                run(query)
            seconds.append(time.perf_counter() - start)
        turns.reverse()
    return plain, traced


def without_trace(query: Query) -> object:
    return query()


def with_trace(query: Query) -> object:
    """As the workbench runs a cell."""
    with tracing(True):
        answer = query()
    if not take_trace()["queries"]:
        sys.exit("A query left no trace.")
    return answer


if __name__ == "__main__":
    main(*sys.argv[1:])

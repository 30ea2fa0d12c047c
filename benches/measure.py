"""Times one workload inside one engine: `measure.py API WORKLOAD THREADS REPEATS`.

`bench.py` starts this under each engine's own Python, and reads the JSON that it prints.
"""

import importlib
import json
import sys
import time
from collections.abc import Callable, Sequence

import workloads

Query = Callable[[], Sequence[Sequence[object]]]

# Untimed runs fill the file cache. They also let the browser finish starting and optimizing the
# wasm, which would otherwise take a core from a run on two threads and none from a run on one.
WARM_UP_SECONDS = 2


def main(api: str, name: str, threads: str, repeats: str) -> None:
    query = APIS[api](workloads.load(name), int(threads))
    warm = time.perf_counter() + WARM_UP_SECONDS
    rows = query()
    while time.perf_counter() < warm:
        query()
    seconds = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        rows = query()
        seconds.append(time.perf_counter() - start)
    print(json.dumps({"seconds": seconds, "rows": [list(row) for row in rows]}, default=str))


def on_spark(workload: workloads.Workload, threads: int) -> Query:
    from pyspark.sql import SparkSession

    spark = SparkSession.builder.master(f"local[{threads}]").getOrCreate()
    return lambda: workload.spark_query(spark)


def on_duckdb(workload: workloads.Workload, threads: int) -> Query:
    # By name, so that the type checker does not need it installed.
    connection = importlib.import_module("duckdb").connect(config={"threads": threads})
    return lambda: connection.execute(workload.DUCKDB_SQL).fetchall()


APIS = {"spark": on_spark, "duckdb": on_duckdb}

if __name__ == "__main__":
    main(*sys.argv[1:])

"""Times one workload inside one engine: `measure.py API WORKLOAD THREADS REPEATS WARM_UP_SECONDS`.

`bench.py` starts this under each engine's own Python, and reads the JSON that it prints.
"""

import importlib
import json
import sys
import time
from collections.abc import Callable, Sequence

import workloads

Query = Callable[[], Sequence[Sequence[object]]]


def main(api: str, name: str, threads: str, repeats: str, warm_up_seconds: str) -> None:
    query = APIS[api](workloads.load(name), int(threads))
    warm = time.perf_counter() + int(warm_up_seconds)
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

"""Times Kindling beside its peers, one at a time, and checks that their answers agree."""

import argparse
import hashlib
import itertools
import json
import math
import os
import platform
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import workloads

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent

Rows = list[list[object]]


@dataclass(frozen=True)
class Engine:
    name: str
    #: A key of `measure.APIS`.
    api: str
    #: Runs the Python file that follows it.
    command: list[str]
    #: Untimed runs fill the file cache, and let a JVM or a browser finish compiling, which would
    #: otherwise take a core from a run on two threads and none from a run on one.
    warm_up_seconds: int = 2


PEERS = {
    "DuckDB": Engine("DuckDB", "duckdb", [sys.executable]),
    "Spark": Engine("Spark", "spark", [sys.executable], warm_up_seconds=10),
}
NATIVE = Engine("Kindling, native", "spark", [str(ROOT / "target/release/kindling"), "run"])
OURS = [
    NATIVE,
    Engine("Kindling, browser", "spark", [str(ROOT / "dev"), "browser-run"]),
]
SPARK_ON_THIS_MACHINE = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "PYSPARK_PYTHON": sys.executable,
    "PYSPARK_SUBMIT_ARGS": "--conf spark.ui.enabled=false --conf spark.log.level=ERROR"
    " --conf spark.ui.showConsoleProgress=false pyspark-shell",
}
THREADS = [1, 2]
#: Named like a workload, though Kindling is its own peer.
TRACING = "tracing"


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    names = [*workloads.names(), TRACING]
    parser.add_argument("workloads", nargs="*", help=f"any of: {', '.join(names)}")
    parser.add_argument("--rounds", type=int, default=4, help="turns that each engine gets")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs in each turn")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(names):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    if min(options.rounds, options.repeats) < 1:
        parser.error("--rounds and --repeats must be at least 1")

    load = os.getloadavg()[0]
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, load {load:.1f}")
    for name in options.workloads or names:
        if name == TRACING:
            report_tracing(options.rounds * options.repeats)
        else:
            report(name, take_turns(name, options.rounds, options.repeats))


def report_tracing(pairs: int) -> None:
    print(f"\n{TRACING}: The same work with and without a trace, natively.\n", flush=True)
    if subprocess.run([*NATIVE.command, str(HERE / "tracing_cost.py"), str(pairs)]).returncode:
        sys.exit(f"{NATIVE.name} failed on {TRACING}")


def take_turns(name: str, rounds: int, repeats: int) -> dict[tuple[str, int], list[float]]:
    """Every time of each engine and thread count. Turns spread a slow spell over them all."""
    directory, peer = data_of(name), PEERS[workloads.load(name).PEER]
    expected: Rows | None = None
    times: dict[tuple[str, int], list[float]] = {}
    for number in range(1, rounds + 1):
        print(f"{name}: round {number} of {rounds}", file=sys.stderr)
        for engine, threads in itertools.product([peer, *OURS], THREADS):
            seconds, rows = measure(engine, name, threads, repeats, directory)
            expected = rows if expected is None else expected
            if fault := first_difference(expected, rows):
                sys.exit(f"{engine.name} disagrees with {peer.name}: {fault}")
            times.setdefault((engine.name, threads), []).extend(seconds)
    return times


def report(name: str, times: dict[tuple[str, int], list[float]]) -> None:
    """Print a Markdown table. Ratios are of best times, as interference only ever adds time."""
    peer = workloads.load(name).PEER
    print(f"\n{name}: {workloads.load(name).__doc__}\n")
    print(f"| Engine | Threads | Best, s | Median, s | Speed-up | Time / {peer}'s |")
    print("|---|--:|--:|--:|--:|--:|")
    for (engine, threads), seconds in times.items():
        best = min(seconds)
        print(
            f"| {engine} | {threads} | {best:.3f} | {statistics.median(seconds):.3f}"
            f" | {min(times[engine, THREADS[0]]) / best:.2f}"
            f" | {best / min(times[peer, threads]):.2f} |"
        )
    print("\nAll gave the same rows.")


def data_of(name: str) -> Path:
    """The directory of a workload's data, which is generated again when its module changes."""
    directory = ROOT / "target/bench" / name
    source = (HERE / "workloads" / f"{name}.py").read_bytes()
    complete = directory / f".{hashlib.sha256(source).hexdigest()}"
    if not complete.exists():
        print(f"Generating data in {directory}", file=sys.stderr)
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir(parents=True)
        workloads.load(name).generate(directory)
        complete.touch()
    return directory


def measure(
    engine: Engine, name: str, threads: int, repeats: int, directory: Path
) -> tuple[list[float], Rows]:
    arguments = [engine.api, name, threads, repeats, engine.warm_up_seconds]
    done = subprocess.run(
        [*engine.command, str(HERE / "measure.py"), *map(str, arguments)],
        cwd=directory,
        env={**os.environ, **SPARK_ON_THIS_MACHINE, "KINDLING_THREADS": str(threads)},
        stdout=subprocess.PIPE,
    )
    if done.returncode:
        sys.exit(f"{engine.name} failed on {name}")
    measured = json.loads(done.stdout.splitlines()[-1])
    return measured["seconds"], measured["rows"]


def first_difference(expected: Rows, actual: Rows) -> str | None:
    if len(expected) != len(actual):
        return f"{len(actual)} rows, not {len(expected)}"
    for wanted, got in zip(expected, actual, strict=True):
        if len(wanted) != len(got) or not all(map(same_value, wanted, got)):
            return f"{got}, not {wanted}"
    return None


def same_value(a: object, b: object) -> bool:
    """A sum of floats depends on the order of its terms, so their last digits may differ."""
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-9)
    return a == b


if __name__ == "__main__":
    main()

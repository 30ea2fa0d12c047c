"""Times Kindling beside its peers, one at a time, and checks that their answers agree."""

import argparse
import hashlib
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


# The first is the yardstick, for both answers and times.
ENGINES = [
    Engine("DuckDB", "duckdb", [sys.executable]),
    Engine("Kindling, native", "spark", [str(ROOT / "target/release/kindling"), "run"]),
    Engine("Kindling, browser", "spark", [str(ROOT / "dev"), "browser-run"]),
]
THREADS = [1, 2]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"any of: {', '.join(workloads.names())}")
    parser.add_argument("--repeats", type=int, default=11, help="timed runs; the median counts")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(workloads.names()):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    load = os.getloadavg()[0]
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, load {load:.1f}")
    for name in options.workloads or workloads.names():
        compare(name, options.repeats)


def compare(name: str, repeats: int) -> None:
    """Print a Markdown table of every engine's times, a row at a time."""
    directory = data_of(name)
    print(f"\n{name}: {workloads.load(name).__doc__}\n")
    print(f"| Engine | Threads | Median, s | Range, s | Speed-up | Time / {ENGINES[0].name}'s |")
    print("|---|--:|--:|--:|--:|--:|")
    expected: Rows | None = None
    medians: dict[tuple[str, int], float] = {}
    for engine in ENGINES:
        for threads in THREADS:
            seconds, rows = measure(engine, name, threads, repeats, directory)
            expected = rows if expected is None else expected
            if fault := first_difference(expected, rows):
                sys.exit(f"{engine.name} disagrees with {ENGINES[0].name}: {fault}")
            median = medians[engine.name, threads] = statistics.median(seconds)
            print(
                f"| {engine.name} | {threads} | {median:.3f}"
                f" | {min(seconds):.3f}-{max(seconds):.3f}"
                f" | {medians[engine.name, THREADS[0]] / median:.2f}"
                f" | {median / medians[ENGINES[0].name, threads]:.2f} |",
                flush=True,
            )
    print(f"\nAll gave the same {len(expected or [])} rows.")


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
    done = subprocess.run(
        [*engine.command, str(HERE / "measure.py"), engine.api, name, str(threads), str(repeats)],
        cwd=directory,
        env={**os.environ, "KINDLING_THREADS": str(threads)},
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

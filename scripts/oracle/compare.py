"""Runs lessons on Apache Spark and on Kindling, and compares their output block by block.

Usage: compare.py KINDLING COURSE [LESSON...], in a Python that has the real `pyspark`.
"""

import contextlib
import difflib
import importlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

PROBE = str(Path(__file__).with_name("probe.py").absolute())
# Left to itself, Java compiles a method that Python calls often, and RDDs then lose its name.
JAVA_OPTIONS = "-Dsun.reflect.inflationThreshold=2147483647"
SPARK_ON_THIS_MACHINE = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "PYSPARK_PYTHON": sys.executable,
    "PYSPARK_SUBMIT_ARGS": (
        f"--conf spark.ui.enabled=false --driver-java-options {JAVA_OPTIONS} pyspark-shell"
    ),
}
# Ids, and the folder of the run, are not expected to agree.
INCIDENTAL = re.compile(
    r"(?:(?<=#)|(?<=plan_id=)|(?<=_common_expr_)|(?<=lambda [xyz]_))\d+"
    r"|(?<=file:)/[^\]\s,]*\]?"
    r"|(?<=\w@)[0-9a-f]{5,8}\b"
)
# A scan cuts these lists at 100 characters, of which the ids take more or fewer.
LONG_FILTERS = re.compile(
    r"(DataFilters: |PartitionFilters: )(.*?)(?=, (?:Format|PushedFilters): )"
)
SURE_TO_SHOW = 55


def main(kindling: str, course: str, *lessons: str) -> int:
    differing = total = 0
    with tempfile.TemporaryDirectory() as folder, spark_running_in(folder):
        for lesson in lessons or all_lessons(kindling, course):
            export = [kindling, "course", "export", lesson, course, "--out"]
            theirs = blocks_printed(export, [sys.executable, PROBE, "spark"], folder)
            ours = blocks_printed(export, [kindling, "run", PROBE, "kindling"], folder)
            for block in theirs | ours:
                sides = theirs.get(block, []), ours.get(block, [])
                diff = list(difflib.unified_diff(*sides, "Spark", "Kindling", lineterm=""))
                verdict = "DIFFERS" if diff else "same"
                print(f"{verdict:8}{lesson} {block}", *diff, sep="\n", flush=True)
                differing += bool(diff)
                total += 1
    print(f"{total - differing} of {total} blocks are the same on Apache Spark.")
    return 1 if differing else 0


@contextlib.contextmanager
def spark_running_in(folder: str) -> Iterator[None]:
    """Start one JVM for all the lessons. It reads relative paths from the folder it starts in."""
    launch_gateway = importlib.import_module("pyspark.java_gateway").launch_gateway
    os.environ |= SPARK_ON_THIS_MACHINE
    gateway = launch_gateway(popen_kwargs={"cwd": folder, "stderr": subprocess.DEVNULL})
    os.environ["PYSPARK_GATEWAY_PORT"] = str(gateway.gateway_parameters.port)
    os.environ["PYSPARK_GATEWAY_SECRET"] = gateway.gateway_parameters.auth_token
    try:
        yield
    finally:
        gateway.close()
        gateway.proc.terminate()
        gateway.proc.wait()


def all_lessons(kindling: str, course: str) -> list[str]:
    report = json.loads(output_of([kindling, "course", "check", course, "--json"]))
    return [lesson["id"] for lesson in report["lessons"]]


def blocks_printed(export: list[str], runner: list[str], folder: str) -> dict[str, list[str]]:
    """Export a lesson afresh and run it. Its script prints `== ID` before each block."""
    for entry in Path(folder).iterdir():
        if entry.is_dir():
            shutil.rmtree(entry)
        else:
            entry.unlink()
    output_of([*export, folder])
    (script,) = Path(folder).glob("lesson-*.py")
    return blocks_of(output_of([*runner, script.name], folder))


def blocks_of(printed: str) -> dict[str, list[str]]:
    printed = INCIDENTAL.sub("", printed)
    printed = LONG_FILTERS.sub(lambda found: found[1] + found[2][:SURE_TO_SHOW], printed)
    setup, *parts = re.split(r"^== ([\w-]+)\n", printed, flags=re.MULTILINE)
    blocks = {"(set-up)": setup} if setup else {}
    blocks |= dict(zip(parts[::2], parts[1::2], strict=True))
    return {block: text.splitlines() for block, text in blocks.items()}


def output_of(command: list[str], folder: str | None = None) -> str:
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if process.returncode:
        sys.exit(f"{process.stdout}{process.stderr}`{' '.join(command)}` failed.")
    return process.stdout


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

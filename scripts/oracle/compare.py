"""Runs lessons on Apache Spark and on Kindling, and compares their output block by block.

Usage: compare.py KINDLING COURSE [LESSON...], in a Python that has the real `pyspark`.
"""

import difflib
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PROBE = str(Path(__file__).with_name("probe.py").absolute())
SPARK_ON_THIS_MACHINE = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "PYSPARK_PYTHON": sys.executable,
    "PYSPARK_SUBMIT_ARGS": "--conf spark.ui.enabled=false pyspark-shell",
}
# The ids in plans, and the folder of the run, are not expected to agree.
INCIDENTAL = re.compile(r"(?<=#)\d+|(?<=plan_id=)\d+|(?<=file:)/[^\]\s,]*")


def main(kindling: str, course: str, *lessons: str) -> int:
    differing = total = 0
    for lesson in lessons or all_lessons(kindling, course):
        export = [kindling, "course", "export", lesson, course, "--out"]
        theirs = blocks_printed(export, [sys.executable, PROBE, "spark"])
        ours = blocks_printed(export, [kindling, "run", PROBE, "kindling"])
        for block in theirs | ours:
            sides = theirs.get(block, []), ours.get(block, [])
            diff = list(difflib.unified_diff(*sides, "Spark", "Kindling", lineterm=""))
            print(f"{'DIFFERS' if diff else 'same':8}{lesson} {block}", *diff, sep="\n", flush=True)
            differing += bool(diff)
            total += 1
    print(f"{total - differing} of {total} blocks are the same on Apache Spark.")
    return 1 if differing else 0


def all_lessons(kindling: str, course: str) -> list[str]:
    report = json.loads(output_of([kindling, "course", "check", course, "--json"]))
    return [lesson["id"] for lesson in report["lessons"]]


def blocks_printed(export: list[str], runner: list[str]) -> dict[str, list[str]]:
    """Export a lesson afresh and run it. Its script prints `== ID` before each block."""
    with tempfile.TemporaryDirectory() as folder:
        output_of([*export, folder])
        (script,) = Path(folder).glob("lesson-*.py")
        printed = INCIDENTAL.sub("", output_of([*runner, script.name], folder))
    setup, *parts = re.split(r"^== ([\w-]+)\n", printed, flags=re.MULTILINE)
    blocks = {"(set-up)": setup} if setup else {}
    blocks |= dict(zip(parts[::2], parts[1::2], strict=True))
    return {block: text.splitlines() for block, text in blocks.items()}


def output_of(command: list[str], folder: str | None = None) -> str:
    environment = os.environ | SPARK_ON_THIS_MACHINE
    process = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if process.returncode:
        sys.exit(f"{process.stdout}{process.stderr}`{' '.join(command)}` failed.")
    return process.stdout


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

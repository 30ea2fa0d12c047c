"""Runs an exported lesson so that it tells more than it prints.

Each DataFrame that the lesson acts on first gives its physical plan, in lines that begin `plan|`.
`show` also vouches for the rows that it leaves out.

Usage: probe.py spark|kindling SCRIPT
"""

import contextlib
import hashlib
import importlib
import importlib.util
import inspect
import io
import runpy
import sys
from typing import Any

MODULES = {"spark": "pyspark.sql.classic.dataframe", "kindling": "pyspark.sql.dataframe"}
ACTIONS = (
    *("show", "collect", "count", "take", "first", "head", "tail", "isEmpty", "approxQuantile"),
    *("toPandas", "toArrow", "toLocalIterator", "foreach", "foreachPartition", "write", "rdd"),
)
# A lesson may capture its own output for a while.
OUTPUT = sys.stdout


def main(engine: str, script: str) -> None:
    if (engine == "kindling") != bool(importlib.util.find_spec("pyspark._engine")):
        sys.exit(f"The `pyspark` on the path is not {engine}'s.")
    frame_class = importlib.import_module(MODULES[engine]).DataFrame
    show = frame_class.show

    def show_and_vouch(frame: Any, *arguments: Any, **options: Any) -> None:
        show(frame, *arguments, **options)
        rows = sorted(repr(with_sorted_maps(row)) for row in twin(frame).collect())
        digest = hashlib.sha256("\n".join(rows).encode()).hexdigest()[:16]
        print(f"{frame.schema.simpleString()}, {len(rows)} rows, digest {digest}")

    frame_class.show = show_and_vouch
    for action in ACTIONS:
        member = inspect.getattr_static(frame_class, action)
        setattr(frame_class, action, printing_the_plan(member, script))
    try:
        runpy.run_path(script, run_name="__main__")
    finally:
        # The next lesson joins the same JVM, which has room for one application at a time.
        importlib.import_module("pyspark.sql").SparkSession.builder.getOrCreate().stop()


def printing_the_plan(member: Any, script: str) -> property:
    """A member that prints the plan when `script` uses it, but not when pyspark does."""

    def get(frame: Any) -> Any:
        if sys._getframe(1).f_code.co_filename == script:
            print_plan(frame)
        return member.__get__(frame, type(frame))

    return property(get)


def print_plan(frame: Any) -> None:
    with contextlib.redirect_stdout(io.StringIO()) as text:
        try:
            twin(frame).explain()
        except Exception as error:
            print("Planning raises", type(error).__name__)
    for line in filter(None, text.getvalue().splitlines()):
        print("plan|", line, file=OUTPUT)


def twin(frame: Any) -> Any:
    """A DataFrame keeps the first plan made for it, so the probe plans and runs a copy."""
    return frame.alias("twin")


def with_sorted_maps(value: Any) -> Any:
    """Spark hands a map to Python in the order of Java's hash table, which is no part of it."""
    if isinstance(value, dict):
        return sorted(map(with_sorted_maps, value.items()), key=repr)
    return list(map(with_sorted_maps, value)) if isinstance(value, list | tuple) else value


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Transcripts: lines of Python after `>>> `, each followed by what real Spark gave for it.

To record one, run this file with real PySpark, in UTC: `python3 transcript.py FILE...`.
"""

import contextlib
import io
import re
import sys
import tempfile
from pathlib import Path

PROMPT = ">>> "
IMPORTS = """
import pickle
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pyspark.sql import Row, functions as F
from pyspark.sql.types import *
"""


def replay(text, spark, folder):
    """The transcript, with each outcome as `spark` gives it. `folder` is for its files."""
    namespace = {"spark": spark, "folder": str(folder)}
    namespace |= {helper.__name__: helper for helper in (cause, explained, hinted, logical, plan)}
    exec(IMPORTS, namespace)
    parts = []
    for line in text.splitlines():
        if line.startswith("# "):
            parts.append(f"\n{line}\n")
        elif line.startswith(PROMPT):
            parts.append(f"{line}\n{outcome(line.removeprefix(PROMPT), namespace)}")
    return "".join(parts).lstrip().replace(str(folder), "FOLDER")


def outcome(code, namespace):
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            exec(compile(f"{code}\n", "<transcript>", "single"), namespace)
    except Exception as error:
        return describe(error) + "\n"
    return "".join(line.rstrip() + "\n" for line in printed.getvalue().splitlines() if line)


def describe(error):
    """All of an error but its sentence, which is our own."""
    if not hasattr(error, "getCondition") or error.getCondition() is None:
        return f"raises {type(error).__name__}"
    parameters = dict(sorted(error.getMessageParameters().items()))
    # Spark's traceback from a worker runs through its own files.
    parameters.pop("traceback", None)
    return (
        f"raises {type(error).__name__} {error.getCondition()} {error.getSqlState()} {parameters}"
    )


def cause(action):
    """The condition, or else the class, of what was raised on a worker when `action` ran."""
    try:
        action()
    except Exception as error:
        text = str(error).replace("[PYTHON_EXCEPTION]", "")
        found = re.findall(r"\[([A-Z_]{9,})\]", text) or re.findall(r"(\w+Error): ", text)
        return type(error).__name__, *found[-1:]


def explained(frame, mode="simple"):
    """What `explain` prints for a DataFrame, without its ids and the paths of its files."""
    with contextlib.redirect_stdout(io.StringIO()) as text:
        frame.explain(mode)
    return re.sub(r"(#|plan_id=)\d+|\[file:.*?(\]|\.\.\.(?=,))", "", text.getvalue())


def hinted(function, *hints):
    """A lambda with type hints: those of its parameters, and then that of its result."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    function.__annotations__ = dict(zip([*names, "return"], hints, strict=False))
    return function


def plan(frame):
    """Print the physical plan, without its ids."""
    with contextlib.redirect_stdout(io.StringIO()) as text:
        frame.explain()
    print(re.sub(r"(#|plan_id=)\d+", "", text.getvalue()))


def logical(frame, *stages):
    """Print these logical plans, or else the optimized one, without their ids."""
    with contextlib.redirect_stdout(io.StringIO()) as text:
        frame.explain(True)
    for stage in stages or ["Optimized"]:
        section = text.getvalue().split(f"== {stage} Logical Plan ==\n")[1].split("\n== ")[0]
        print(re.sub(r"(#|_common_expr_|CTERelation... )\d+", r"\1", section))


if __name__ == "__main__":
    from pyspark.sql import SparkSession

    session = SparkSession.builder.master("local[2]").getOrCreate()
    for path in map(Path, sys.argv[1:]):
        with tempfile.TemporaryDirectory() as scratch:
            path.write_text(replay(path.read_text("utf-8"), session, scratch), "utf-8")

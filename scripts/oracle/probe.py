"""Runs an exported lesson so that `show` also vouches for the rows that it does not print.

Usage: probe.py spark|kindling SCRIPT
"""

import hashlib
import importlib
import importlib.util
import runpy
import sys
from typing import Any

MODULES = {"spark": "pyspark.sql.classic.dataframe", "kindling": "pyspark.sql.dataframe"}


def main(engine: str, script: str) -> None:
    if (engine == "kindling") != bool(importlib.util.find_spec("pyspark._engine")):
        sys.exit(f"The `pyspark` on the path is not {engine}'s.")
    frame_class = importlib.import_module(MODULES[engine]).DataFrame
    show = frame_class.show

    def show_and_vouch(frame: Any, *arguments: Any, **options: Any) -> None:
        show(frame, *arguments, **options)
        rows = sorted(map(repr, frame.collect()))
        digest = hashlib.sha256("\n".join(rows).encode()).hexdigest()[:16]
        print(f"{frame.schema.simpleString()}, {len(rows)} rows, digest {digest}")

    frame_class.show = show_and_vouch
    runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The benchmark's workloads: one module each, found by listing this package."""

import importlib
import pkgutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, cast


class Workload(Protocol):
    """What a workload's module has. Its queries run in the directory that holds its data."""

    #: The yardstick for both answers and times: `DuckDB` or `Spark`.
    PEER: str
    #: For DuckDB, the same question as `spark_query`, with its rows in the same order.
    DUCKDB_SQL: str

    def generate(self, directory: Path) -> None:
        """Write the data, the same every time."""

    def spark_query(self, spark: Any) -> Sequence[Sequence[object]]:
        """Answer the question from the files on, and return the rows."""


def names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def load(name: str) -> Workload:
    return cast(Workload, importlib.import_module(f"{__name__}.{name}"))

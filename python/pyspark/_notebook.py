"""What `pyspark` tells, and asks of, the notebook whose cell is running. A script has none."""

import re
from typing import Any, Protocol

# The scheme of a path in SQL, which follows a format and a dot.
DBFS_IN_SQL = r"\w\.`(dbfs:/*)(?=/)"


class Notebook(Protocol):
    """The notebook's side."""

    shown: list[Any]

    def display(self, *values: object) -> None:
        """Show values as richly as the notebook can."""


running: Notebook | None = None


def display(*values: object) -> None:
    """Show each DataFrame as a table, and anything else as text."""
    if running is None:
        raise RuntimeError("`display` works only while a cell is running.")
    running.display(*values)


def local_path(path: str) -> str:
    """In a notebook, the root of Databricks' file system is the root of ours."""
    if running is not None and path.startswith("dbfs:"):
        return "/" + path.removeprefix("dbfs:").lstrip("/")
    return path


def with_local_paths(sql: str) -> str:
    """As `local_path`, for the paths in SQL."""
    if running is None:
        return sql
    return re.sub(DBFS_IN_SQL, lambda found: found[0].removesuffix(found[1]), sql)

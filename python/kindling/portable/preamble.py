"""The last step: writes the cell that defines what the others use and do not define."""

import inspect
import re

from kindling.pasted import file_commands
from kindling.portable.names import Names
from pyspark.sql import DataFrame

_IMPORTS = {
    "os": "import os",
    "re": "import re",
    "shutil": "import shutil",
    "perf_counter": "from time import perf_counter",
    "NamedTuple": "from typing import NamedTuple",
    "DataFrame": "from pyspark.sql import DataFrame",
    "SparkSession": "from pyspark.sql import SparkSession",
}
_SESSION = "spark = SparkSession.builder.getOrCreate()"


def show_values(*values: object) -> None:
    """Print each value, and a DataFrame as its rows."""
    for value in values:
        if isinstance(value, DataFrame):
            value.show()
        else:
            print(value)


def preamble(cells: list[str]) -> str:
    """Imports, copies of the functions that stand in for a notebook's, and a session."""
    offered = {"show_values": show_values} | {
        name: member
        for name, member in vars(file_commands).items()
        if getattr(member, "__module__", None) == file_commands.__name__
    }
    names = Names(cells)
    wanted = set(filter(names.is_given, [*offered, "perf_counter"]))
    copies: dict[str, str] = {}
    while missing := wanted & offered.keys() - copies.keys():
        copies |= {name: inspect.getsource(offered[name]).rstrip() for name in missing}
        wanted |= set(filter(Names(copies.values()).is_given, [*offered, *_IMPORTS]))
    definitions = [copies[name] for name in offered if name in copies]
    starts_spark = any(re.search(r"SparkSession\s*[.(\\]|SparkContext\s*[.(]", x) for x in cells)
    if names.is_given("spark") or names.is_given("sc") or (cells and not starts_spark):
        definitions.append(_SESSION + "\nsc = spark.sparkContext" * names.is_given("sc"))
        wanted.add("SparkSession")
    imports = "\n".join(line for name, line in _IMPORTS.items() if name in wanted)
    return "\n\n\n".join(filter(None, [imports, *definitions]))

"""What the engine did to compute an answer, in the terms that checks ask about."""

import re
from dataclasses import dataclass
from typing import Any

Trace = dict[str, Any]

_SOURCES = ("FileScan", "Range", "LocalTableScan", "HadoopRDD", "ParallelCollectionRDD")
# The operators that write a shuffle: a DataFrame's, and an RDD's.
_SHUFFLES = ("Exchange", "PairwiseRDD")


@dataclass(frozen=True)
class Node:
    """An operator that ran. `rows` is how many it gave, and `line` where it was written."""

    name: str
    summary: str
    description: str
    rows: int
    line: int | None

    def __str__(self) -> str:
        summary = f" ({self.summary})" if self.summary else ""
        return f"`{self.name}`{summary}{f' from line {self.line}' if self.line else ''}"

    @property
    def columns_read(self) -> list[str]:
        """The columns that a scan takes from its files."""
        listing = re.match(r"FileScan \w+ \[(.*?)\] Batched", self.description)
        return re.findall(r"(.+?)#\d+L?,?", listing[1]) if listing else []


class Plan:
    """The figures of a trace, over all its queries. `file` is the name of the learner's cell."""

    def __init__(self, trace: Trace, file: str) -> None:
        self._queries = trace["queries"]
        self._file = file

    def nodes(self, name: str = "") -> list[Node]:
        """The operators whose name is `name`, or begins with that word. Inputs come first."""
        return [
            Node(x["name"], x["summary"], x["description"], x["rows"], self._line(x))
            for query in self._queries
            for x in query["nodes"]
            if not name or f"{x['name']} ".startswith(f"{name} ")
        ]

    @property
    def shuffles(self) -> list[Node]:
        return [node for node in self.nodes() if node.name in _SHUFFLES]

    @property
    def scans(self) -> list[Node]:
        sources = (node for node in self.nodes() if node.name.startswith(_SOURCES))
        return [node for node in sources if not node.summary.endswith("read from the cache")]

    @property
    def rows_shuffled(self) -> int:
        return sum(sum(shuffle["rows"]) for x in self._queries for shuffle in x["shuffles"])

    @property
    def stages(self) -> int:
        return len(self.tasks)

    @property
    def tasks(self) -> list[int]:
        """How many tasks each stage ran."""
        return [stage["task_count"] for query in self._queries for stage in query["stages"]]

    def _line(self, node: dict[str, Any]) -> int | None:
        place = node["origin"].get("line")
        return place["line"] if place and place["file"] == self._file else None

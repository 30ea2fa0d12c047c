"""What the engine did to compute an answer, in the terms that checks ask about."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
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
    metrics: dict[str, int] = field(default_factory=dict, compare=False)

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
        self._advice = trace["advice"]
        self._file = file

    def nodes(self, name: str = "") -> list[Node]:
        """The operators whose name is `name`, or begins with that word. Inputs come first."""
        return [
            self._node(x)
            for query in self._queries
            for x in query["nodes"]
            if not name or f"{x['name']} ".startswith(f"{name} ")
        ]

    @property
    def shuffles(self) -> list[Node]:
        """Those that were written. One that an earlier action left has no input."""
        nodes = (node for query in self._queries for node in query["nodes"])
        return [self._node(x) for x in nodes if x["name"] in _SHUFFLES and x["children"]]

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

    @property
    def skipped_stages(self) -> int:
        return sum(len(query["skipped"]) for query in self._queries)

    @property
    def queries(self) -> int:
        return len(self._queries)

    @property
    def joins(self) -> list[Node]:
        return [x for x in self.nodes() if x.name.endswith(("Join", "CartesianProduct"))]

    @property
    def cache_reads(self) -> list[Node]:
        """The operators that found partitions in a cache that an earlier query had filled."""
        return [self._node(node) for query in self._queries for node in _cache_reads(query)]

    @property
    def files_read(self) -> int:
        return sum(scan.metrics.get("files read", 0) for scan in self.scans)

    @property
    def partitions_read(self) -> int:
        """The folders of partitioned tables that scans opened."""
        return sum(scan.metrics.get("partitions read", 0) for scan in self.scans)

    @property
    def largest_task(self) -> int:
        """The most rows that a task read, in a stage that follows a shuffle."""
        return max(self._heaviest_stage(), default=0)

    @property
    def skew(self) -> float:
        """How many times its even share of its stage's rows that task read."""
        loads = self._heaviest_stage()
        return max(loads) * len(loads) / sum(loads) if any(loads) else 1.0

    @property
    def rules(self) -> list[str]:
        return [rewrite["rule"] for query in self._queries for rewrite in query["rewrites"]]

    @property
    def adaptations(self) -> list[str]:
        return [change["kind"] for query in self._queries for change in query["adaptations"]]

    @property
    def advice(self) -> list[str]:
        return [advice["topic"] for advice in self._advice]

    def advice_on(self, topics: Collection[str]) -> list[str]:
        """The sentences of the advice with these topics. They leave the fix to the learner."""
        chosen = (advice for advice in self._advice if advice["topic"] in topics)
        return [f"{advice['title']}. {advice['evidence']}" for advice in chosen]

    def _heaviest_stage(self) -> list[int]:
        """The rows that each task read, in the stage of the largest task after a shuffle."""
        stages = (stage for query in self._queries for stage in _after_shuffles(query))
        loads = ([task["rows_read"] for task in stage["tasks"]] for stage in stages)
        return max(loads, key=lambda rows: max(rows, default=0), default=[])

    def _node(self, node: dict[str, Any]) -> Node:
        place = node["origin"].get("line")
        line = place["line"] if place and place["file"] == self._file else None
        metrics = {metric["name"]: metric["value"] for metric in node["metrics"]}
        return Node(node["name"], node["summary"], node["description"], node["rows"], line, metrics)


def _after_shuffles(query: dict[str, Any]) -> Iterator[dict[str, Any]]:
    writers = {query["nodes"][shuffle["node"]]["stage"] for shuffle in query["shuffles"]}
    after_skipped = {stage["read_by"] for stage in query["skipped"]}
    for index, stage in enumerate(query["stages"]):
        if index in after_skipped or writers.intersection(stage["parents"]):
            yield stage


def _cache_reads(query: dict[str, Any]) -> list[dict[str, Any]]:
    nodes, blocks = query["nodes"], query["blocks"]
    stored = {(nodes[x["node"]]["source"], x["partition"]) for x in blocks if x["is_new"]}
    found = {
        x["node"] for x in blocks if (nodes[x["node"]]["source"], x["partition"]) not in stored
    }
    return [nodes[index] for index in sorted(found)]

"""The graph of RDDs that Spark keeps in its JVM. The engine is told of a node when it is needed."""

import os
import pickle
import sys
from binascii import a2b_base64
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from types import FrameType
from typing import TYPE_CHECKING, Any, NamedTuple

from kindling.call_site import SourceLine, learner_line
from pyspark import _pickling
from pyspark._engine import Frame
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.core._tasks.codings import Coding
from pyspark.errors import IllegalArgumentException
from pyspark.storagelevel import StorageLevel

if TYPE_CHECKING:
    from pyspark.context import SparkContext
    from pyspark.core._checkpoints import Checkpoint

_PACKAGE = os.path.join(os.path.dirname(os.path.dirname(__file__)), "")

# The steps whose functions are made for the partitions that they will be given.
_COUNT_PARTITIONS = {"zipWithIndex", "zipWithUniqueId", "lookup"}
# How the names of the actions begin that are run for what they do.
_WITH_EFFECTS = ("foreach", "save", "checkpoint")

# Makes the protocol's `RddSource`, from the handles of the parents.
Source = Callable[[list[Frame]], object]


class Call(NamedTuple):
    """The method that the learner called, and where. `offset` tells two on one line apart."""

    method: str
    at: SourceLine | None
    offset: int

    @staticmethod
    def present() -> "Call":
        frame: FrameType = sys._getframe(1)
        method = ""
        while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
            name, frame = frame.f_code.co_name, frame.f_back
            method = method if name.startswith(("_", "<")) else name
        return Call(method, learner_line(), frame.f_lasti)

    def __str__(self) -> str:
        place = f"{self.at['file']}:{self.at['line']}" if self.at else "<unknown>:0"
        return f"{self.method} at {place}"


@dataclass
class Partitioner:
    """Says in which of an RDD's partitions a key is."""

    numPartitions: int
    partitionFunc: Callable[[Any], int]

    def __call__(self, k: Any) -> int:
        return self.partitionFunc(k) % self.numPartitions


class Made(NamedTuple):
    """A node as the engine has it."""

    handle: Frame
    partitions: int


class Node:
    """One of Spark's RDDs. One without a `source` does nothing here, and is its parent again."""

    def __init__(
        self,
        context: "SparkContext",
        kind: str,
        site: str,
        parents: Sequence["Node"],
        coding: Coding,
        source: Source | None = None,
        *,
        summary: str | None = None,
        calls: Sequence[Call] = (),
    ) -> None:
        self.context = context
        self.id = next(context._rdd_numbers)
        self.kind = kind
        # Where Spark says that it was made.
        self.site = site
        self.parents = parents
        self.coding = coding
        # One for each of the steps that it fuses.
        self.calls = calls or [Call.present()]
        self.name: str | None = None
        self.partitioner: Partitioner | None = None
        self.level = StorageLevel.NONE
        self.checkpoint: Checkpoint | None = None
        self.has_been_in_a_job = False
        self._source = source
        self._summary = ", ".join(x.method for x in self.calls) if summary is None else summary
        self._made: Made | None = None
        self._kept_at: SourceLine | None = None

    def wrapped(self, kind: str, site: str) -> "Node":
        """A child that is only for show, and for the numbering."""
        return Node(self.context, kind, site, [self], self.coding)

    @property
    def made(self) -> Made:
        """The engine's node. Making it lists the files below it, and so may fail."""
        # A lineage can be deeper than Python's stack.
        pending = [self]
        while self._made is None:
            node = pending[-1]
            if unmade := [parent for parent in node.parents if parent._made is None]:
                pending += reversed(unmade)
            else:
                pending.pop()._make()
        return self._made

    def keep(self, level: StorageLevel) -> None:
        """Set the storage level."""
        self.level, self._kept_at = level, learner_line()
        if self._made is not None:
            self._send_level()

    def run(self, action: str, partitions: Iterable[int] | None = None) -> Iterator[Any]:
        """Run a job, which the trace calls `action`, and give the elements."""
        chosen = None if partitions is None else list(partitions)
        if chosen and min(chosen) < 0:
            raise IllegalArgumentException(f"There is no partition {min(chosen)}: they start at 0.")
        has_effects = action.startswith(_WITH_EFFECTS)
        payloads = self.ask("run", partitions=chosen, action=action, has_effects=has_effects)
        return (x for payload in payloads for x in self.coding.unpack(a2b_base64(payload)))

    def ask(self, request: str, **fields: object) -> Any:
        """Send the engine a request about this node."""
        return self.context._request_rdd({request: {"rdd": self.made.handle, **fields}})

    def __str__(self) -> str:
        return f"{self.name + ' ' if self.name else ''}{self.kind}[{self.id}] at {self.site}"

    def _make(self) -> None:
        if self._made is not None:
            return
        if self._source is None:
            self._made = self.parents[0].made
        else:
            source = self._source([parent.made.handle for parent in self.parents])
            lines = {(call.at["file"], call.at["line"]) for call in self.calls if call.at}
            make = {
                "source": source,
                "name": self.kind,
                "summary": self._summary,
                "lines": [{"file": file, "line": line} for file, line in sorted(lines)],
                "coding": _as_pickle(self.coding),
                "counts_partitions": any(call.method in _COUNT_PARTITIONS for call in self.calls),
            }
            answer = self.context._request_rdd({"make": make}, self.calls[-1].at)
            self._made, self._source = Made(Frame(answer["id"]), answer["partitions"]), None
        if self.level != StorageLevel.NONE:
            self._send_level()

    def _send_level(self) -> None:
        persist = {
            "rdd": self.made.handle,
            "keep": self.level != StorageLevel.NONE,
            "is_checkpoint": self.checkpoint is not None and self.checkpoint.is_local,
        }
        self.context._request_rdd({"persist": persist}, self._kept_at)


@lru_cache(maxsize=64)
def _as_pickle(coding: Coding) -> str:
    return _pickling.as_text(pickle.dumps(coding))


def in_python(
    function: Callable[[Task], Iterable[Batch]], coding: Coding, pairing: str = "in_step"
) -> Source:
    """The source of a node whose partitions a worker computes. `function` is pickled now."""
    fields = {
        "function": _pickling.dump_function(function),
        "pairing": pairing,
        "layout": coding.layout(),
    }
    return lambda parents: {"python": {"parents": parents, **fields}}


def collection(partitions: Iterable[Iterable[tuple[int, bytes]]]) -> Source:
    """The source of a node whose partitions are these groups."""
    texts = [[(count, _pickling.as_text(x)) for count, x in groups] for groups in partitions]
    return lambda _: {"collection": texts}


def from_java(method: str) -> str:
    """The site of an RDD that PySpark makes by calling a method in the JVM."""
    return f"{method} at NativeMethodAccessorImpl.java:0"

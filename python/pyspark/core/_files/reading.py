"""RDDs of files. Nothing is looked for until the partitions are wanted."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from pyspark._arguments import integer
from pyspark.core._files import pickle_file, pieces, sequence_file
from pyspark.core._files.hadoop_job import Conf, HadoopJob, is_text
from pyspark.core._lineage import Call, Node, from_java
from pyspark.core._pipeline import rdd_of
from pyspark.core._tasks.codings import Coding
from pyspark.errors import IllegalArgumentException
from pyspark.sql.readwriter._book_data import book_path
from pyspark.sql.readwriter._options import path_text
from pyspark.sql.session import SparkSession

if TYPE_CHECKING:
    from pyspark.context import SparkContext
    from pyspark.core.rdd import RDD

# A comma separates two paths, unless it is in the braces of a pattern.
_COMMA = re.compile(r",(?![^{]*\})")


class Files:
    """Some paths, and the ways to read them. `partitions` is the fewest that are wanted."""

    def __init__(self, context: "SparkContext", paths: object, partitions: int | None) -> None:
        self._context = context
        self._name = path_text(paths)
        if partitions is not None:
            partitions = max(integer("minPartitions", partitions), 1)
        self._partitions = partitions

    def lines(self, use_unicode: bool) -> "RDD[Any]":
        content = {"lines": {"separator": None}}
        return self._named(self._node("HadoopRDD", content, pieces.Lines(use_unicode)))

    def whole_texts(self, use_unicode: bool) -> "RDD[Any]":
        node = self._node("WholeTextFileRDD", "text", pieces.WholeFiles(use_unicode, use_unicode))
        node.name = None
        return self._named(node)

    def whole_bytes(self) -> "RDD[Any]":
        return rdd_of(self._node("BinaryFileRDD", "bytes", pieces.WholeFiles(True, False)))

    def fixed_records(self, length: int) -> "RDD[Any]":
        if integer("recordLength", length) < 1:
            raise IllegalArgumentException(f"`recordLength` must be positive, not {length}.")
        return self._read_in_python(partial(pieces.fixed_records, length))

    def sequences(self) -> "RDD[Any]":
        return self._read_in_python(sequence_file.read)

    def pickles(self) -> "RDD[Any]":
        return self.sequences()._each(_flattened, pickle_file.elements_in)

    def _read_in_python(self, read: Callable[[pieces.Piece], Iterable[Any]]) -> "RDD[Any]":
        return rdd_of(self._node("HadoopRDD", "unread", pieces.Unread()))._each(_flattened, read)

    def _named(self, node: Node) -> "RDD[Any]":
        return rdd_of(node.wrapped("MapPartitionsRDD", node.site)).setName(self._name)

    def _node(self, kind: str, content: object, coding: Coding) -> Node:
        session = SparkSession._unlisted(self._context)
        paths = [book_path(path_text(path), session) for path in _COMMA.split(self._name)]
        files = {"paths": paths, "content": content, "min_partitions": self._partitions}
        site, summary = from_java(Call.present().method), self._name.rstrip("/").rpartition("/")[2]
        node = Node(
            self._context, kind, site, [], coding, lambda _: {"files": files}, summary=summary
        )
        node.name = self._name
        return node


def hadoop_input(
    context: "SparkContext",
    path: object,
    format_class: str,
    partitions: int | None,
    conf: Conf,
    *converters: str | None,
) -> "RDD[Any]":
    """The pairs that one of Hadoop's formats reads. Without a path, `conf` has it."""
    job, wants_text = HadoopJob(conf, *converters), is_text(format_class, "Input")
    files = Files(context, job.required("input") if path is None else path, partitions)
    if not wants_text:
        return files.sequences()
    separator = job.settings.get("delimiter")
    content = {"lines": {"separator": separator}}
    return rdd_of(files._node("HadoopRDD", content, pieces.PlacedLines(separator)))


def _flattened(read: Callable[[Any], Iterable[Any]], sources: Iterable[Any]) -> Iterable[Any]:
    return chain.from_iterable(map(read, sources))

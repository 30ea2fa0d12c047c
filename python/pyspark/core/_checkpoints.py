"""Checkpoints: after its first job, a marked RDD is saved, and its lineage is cut."""

import os
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from pyspark._worker.columns import Batch, Column
from pyspark._worker.task import Task
from pyspark.core._files.saving import part_name
from pyspark.core._lineage import Call, Node, collection, in_python
from pyspark.core._tasks.codings import Pickles


@dataclass
class Checkpoint:
    """Where an RDD is to be saved. Only the application that wrote the files reads them."""

    folder: str
    is_local: bool
    is_written: bool = False


def after_job(last: Node) -> None:
    """Save the marked RDDs that are nearest to the last of a job. Each has this one chance."""
    pending = [last]
    while pending:
        node = pending.pop()
        if node.has_been_in_a_job:
            continue
        if node.checkpoint is None:
            pending += node.parents
        else:
            _save(node, node.checkpoint)
        node.has_been_in_a_job = True


def _save(node: Node, checkpoint: Checkpoint) -> None:
    """As in Spark, this computes the RDD a second time unless it is cached."""
    context, folder, site, lists = node.context, checkpoint.folder, str(Call.present()), Pickles()
    os.makedirs(folder, exist_ok=True)
    write = in_python(partial(_write, folder), lists)
    read = in_python(partial(_read, folder), node.coding)
    kind = "LocalCheckpointRDD" if checkpoint.is_local else "ReliableCheckpointRDD"
    with context._unnumbered():
        Node(context, "PythonRDD", site, [node], lists, write, summary="checkpoint").run(
            "checkpoint"
        )
        empty = collection([[]] * node.made.partitions)
        places = Node(context, "CheckpointRDD", site, [], lists, empty, summary=f"rdd-{node.id}")
    saved = Node(context, kind, site, [places], node.coding, read, summary="checkpoint")
    node.ask("checkpoint", checkpoint=saved.made.handle)
    node.parents, saved.parents = [saved], []
    checkpoint.is_written = True


def _write(folder: str, task: Task) -> list[Batch]:
    with open(os.path.join(folder, part_name(task.partition)), "wb") as file:
        for rows, columns in task.batches():
            pickle.dump(Batch(rows, [Column(*map(bytes, column)) for column in columns]), file)
    return []


def _read(folder: str, task: Task) -> Iterator[Batch]:
    with open(os.path.join(folder, part_name(task.partition)), "rb") as file:
        while file.peek(1):
            yield pickle.load(file)

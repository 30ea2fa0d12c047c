"""The codings of a DataFrame's rows, which cross to and from the engine column by column."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any

from pyspark._worker import columns
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.core._tasks.codings import UNKNOWN, Coding
from pyspark.sql._values import row_values
from pyspark.sql.types import StructType
from pyspark.sql.types._row import named_row

_BATCH_ROWS = 4096


@dataclass(frozen=True)
class Rows(Coding):
    """An element is a `Row` when it is read, and a sequence of values when it is written."""

    schema_json: str

    @property
    def batch_size(self) -> int:
        return UNKNOWN

    @cached_property
    def schema(self) -> StructType:
        return StructType.fromJson(json.loads(self.schema_json))

    def layout(self) -> object:
        return {"rows": json.loads(self.schema_json)}

    def payloads(self, task: Task, number: int) -> Iterator[Any]:
        return task.rows(number)

    def unpack(self, payload: Any) -> Iterable[Any]:
        return map(partial(named_row, self.schema.names), payload)

    def batches(self, task: Task, number: int) -> Iterator[list[Any]]:
        rows = (row for payload in self.payloads(task, number) for row in self.unpack(payload))
        size = 1
        while batch := list(islice(rows, size)):
            yield batch
            size = min(2 * size, 4 * _BATCH_ROWS)

    def write(self, elements: Iterable[Any]) -> Iterator[Batch]:
        writers = [columns.writer(field.dataType) for field in self.schema]
        rest = iter(elements)
        while rows := list(islice(rest, _BATCH_ROWS)):
            values = zip(*rows, strict=True)
            yield Batch(len(rows), [write(x) for write, x in zip(writers, values, strict=True)])


@dataclass(frozen=True)
class Texts(Rows):
    """An element is the string in a row's only column."""

    use_unicode: bool

    def unpack(self, payload: Any) -> Iterable[Any]:
        return (text if self.use_unicode else text.encode() for (text,) in payload)


def values_in(schema: StructType, row: object) -> Iterable[Any]:
    """What `Rows` writes for an element."""
    return [None] * len(schema) if row is None else row_values(schema, row)

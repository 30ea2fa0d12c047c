"""Cuts sorted input into groups. `exec/src/operators/apply.rs` marks where each starts."""

from collections.abc import Iterator
from typing import NamedTuple

from pyspark._worker import failures
from pyspark._worker.task import Task
from pyspark.sql import _values
from pyspark.sql._libraries.table import Table, to_list
from pyspark.sql.types import StructType


class Group(NamedTuple):
    """The rows of one key, from each input."""

    # One row.
    key: Table
    tables: list[Table]


class Groups:
    """The groups of a task, in the order of their keys."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._labels: list[str] = task.details["keys"]
        # The keys and the marks follow the columns that the function is given.
        added = len(self._labels) + 1
        self.schemas = [StructType(schema.fields[:-added]) for schema in task.inputs]
        self.key_fields = task.inputs[0].fields[-added:-1]

    def __iter__(self) -> Iterator[Group]:
        inputs = [self._of_input(number) for number in range(len(self.schemas))]
        heads = [next(groups, None) for groups in inputs]
        while any(heads):
            least = min(head[0] for head in heads if head)
            tables = []
            for number, (head, schema) in enumerate(zip(heads, self.schemas, strict=True)):
                if head and head[0] == least:
                    rows, columns = head[1]
                    key = Table(1, [cells[:1] for cells in columns[len(schema) :]])
                    tables.append(Table(rows, columns[: len(schema)]))
                    heads[number] = next(inputs[number], None)
                else:
                    tables.append(Table.empty(schema))
            yield Group(key, tables)

    def describe(self, group: Group) -> str | None:
        """A group as an error names it."""
        parts = []
        for label, cells, field in zip(
            self._labels, group.key.columns, self.key_fields, strict=True
        ):
            value = _values.decoder(field.dataType)(to_list(cells, field.dataType)[0])
            parts.append(f"{label}={failures.brief(value)}")
        return f"the group {', '.join(parts)}" if parts else None

    def _of_input(self, number: int) -> Iterator[tuple[bytes, Table]]:
        """Each group's mark, and its rows."""
        schema = StructType(self._task.inputs[number].fields[:-1])
        mark, pieces = b"", []
        for batch in self._task.batches(number):
            table, (marks, lengths) = Table.of_batch(batch, schema), batch.columns[-1]
            start = offset = 0
            for row, length in enumerate(memoryview(lengths).cast("i")):
                if length < 0:
                    continue
                if row > start:
                    pieces.append(table.cut(start, row))
                if pieces:
                    yield mark, Table.concat(pieces)
                mark, pieces = bytes(marks[offset : offset + length]), []
                start, offset = row, offset + length
            pieces.append(table.cut(start, table.rows))
        if pieces:
            yield mark, Table.concat(pieces)

"""The steps of a Python data source. `session/src/python_sources` asks for them in turn."""

import inspect
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import timezone
from typing import Any

from pyspark._pickling import pickle_function
from pyspark._worker import source_rows
from pyspark._worker.columns import Batch, pack
from pyspark._worker.task import Task
from pyspark.errors import PySparkAssertionError, PySparkValueError
from pyspark.sql import _values, datasource, types
from pyspark.sql.datasource import (
    CaseInsensitiveDict,
    DataSource,
    DataSourceArrowWriter,
    DataSourceReader,
    DataSourceWriter,
    Filter,
    InputPartition,
    WriterCommitMessage,
)
from pyspark.sql.types import StructType
from pyspark.sql.types._nested import type_from_json

_PUSHDOWN = "spark.sql.python.filterPushdown.enabled"


def run(task: Task) -> Iterable[Batch]:
    """A partition's rows, or for any other step, a row for each thing that it made."""
    step, arguments = task.details["step"], task.details["arguments"]
    if step == "read":
        reader, partition = task.functions
        return source_rows.batches(reader.read(partition), task.output, arguments["name"])
    products = _STEPS[step](task, *task.functions, **arguments)
    return [Batch(len(products), [pack(products, types.BinaryType())])]


def _create(_: Task, kind: Any, options: dict[str, str], schema: Any) -> list[bytes]:
    source = _instance(kind, options)
    if schema is None:
        own = _expect(source.schema(), (str, types.DataType), "a StructType or a string", "schema")
        schema = own if isinstance(own, str) else own.jsonValue()
    return [pickle_function(source), json.dumps(schema).encode()]


def _reader(_: Task, source: DataSource, schema: Any, filters: list[Any] | None) -> list[bytes]:
    columns = StructType.fromJson(schema)
    made = source.reader(schema=columns)
    reader = _expect(made, DataSourceReader, "an instance of DataSourceReader", "reader")
    if filters is None and type(reader).pushFilters is not DataSourceReader.pushFilters:
        raise PySparkAssertionError(
            f"`{type(reader).__name__}` has `pushFilters`, which needs `{_PUSHDOWN}` to be true.",
            "DATA_SOURCE_PUSHDOWN_DISABLED",
            {"type": type(reader).__name__, "conf": _PUSHDOWN},
        )
    offered = [_filter(described, columns) for described in filters or ()]
    declined = {id(x): x for x in reader.pushFilters(list(offered))} if offered else {}
    took = bytes(declined.pop(id(x), None) is None for x in offered)
    if declined:
        raise PySparkValueError(
            f"`pushFilters` must give back the very filters it was given: {[*declined.values()]}",
            "DATA_SOURCE_EXTRANEOUS_FILTERS",
            {"type": type(reader).__name__},
        )
    return [pickle_function(reader), took]


def _partitions(_: Task, reader: DataSourceReader) -> list[bytes]:
    partitions: list[InputPartition] = []
    with suppress(NotImplementedError):
        partitions = _expect(reader.partitions(), list, "a list", "partitions")
    for partition in partitions:
        _expect(partition, InputPartition, "a list of InputPartition", "partitions")
    return [*map(pickle_function, partitions or [InputPartition(None)])]


def _writer(
    _: Task, kind: Any, options: dict[str, str], schema: Any, overwrite: bool
) -> list[bytes]:
    made = _instance(kind, options).writer(StructType.fromJson(schema), overwrite)
    return [pickle_function(_expect(made, DataSourceWriter, "a DataSourceWriter", "writer"))]


def _write(task: Task, writer: DataSourceWriter) -> list[bytes]:
    in_arrow = isinstance(writer, DataSourceArrowWriter)
    rows: Iterator[Any] = (source_rows.record_batches if in_arrow else source_rows.rows)(task)
    message = _expect(writer.write(rows), WriterCommitMessage, "a WriterCommitMessage", "write")
    return [pickle_function(message)]


def _finish(
    task: Task, writer: DataSourceWriter, *messages: Any, written: list[int]
) -> list[bytes]:
    by_partition = dict(zip(written, messages, strict=True))
    getattr(writer, task.details["step"])([by_partition.get(x) for x in range(task.partitions)])
    return []


def _instance(kind: Any, options: dict[str, str]) -> DataSource:
    if not (isinstance(kind, type) and issubclass(kind, DataSource)):
        raise _mismatch("Register a subclass of DataSource", "a subclass of DataSource", kind)
    if not inspect.ismethod(kind.name):
        raise _mismatch("`name` must be a `@classmethod`", "a classmethod", kind.name)
    return kind(options=CaseInsensitiveDict(options))


def _filter(described: dict[str, Any], columns: StructType) -> Filter:
    if "not" in described:
        return datasource.Not(_filter(described["not"], columns))
    values = [_value(*literal) for literal in described["values"]]
    kind: Callable[..., Filter] = getattr(datasource, described["test"])
    path = tuple(_as_declared(described["path"], columns))
    return kind(path, *([values] if kind is datasource.In else values))


def _as_declared(path: list[str], within: Any) -> Iterator[str]:
    """A query may write a name in any case, but the reader knows only its schema's."""
    for name in path:
        alike = (field for field in within if field.name.lower() == name.lower())
        field = within[name] if name in within.names else next(alike)
        yield field.name
        within = field.dataType


def _value(described_type: Any, encoded: Any) -> Any:
    data_type = type_from_json(described_type)
    value = _values.decoder(data_type)(encoded)
    is_instant = value is not None and isinstance(data_type, types.TimestampType)
    return value.astimezone(timezone.utc) if is_instant else value


def _expect(value: Any, kind: type | tuple[type, ...], wanted: str, method: str) -> Any:
    if not isinstance(value, kind):
        raise _mismatch(f"`{method}` must return {wanted}", wanted, value)
    return value


def _mismatch(rule: str, wanted: str, found: object) -> PySparkAssertionError:
    actual = type(found).__name__
    parameters = {"expected": wanted, "actual": f"'{actual}'"}
    return PySparkAssertionError(f"{rule}, not {actual}.", "DATA_SOURCE_TYPE_MISMATCH", parameters)


_STEPS: dict[str, Callable[..., list[bytes]]] = {
    "create": _create,
    "reader": _reader,
    "partitions": _partitions,
    "writer": _writer,
    "write": _write,
    "commit": _finish,
    "abort": _finish,
}

"""The `analyze` of a table function. `session/src/catalog/table_analysis.rs` reads the answer."""

import json
from collections.abc import Iterator
from typing import Any

from pyspark import _pickling
from pyspark._worker import columns, failures
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.sql._values import encode_type
from pyspark.sql.types import StringType, StructType
from pyspark.sql.types._nested import type_from_json
from pyspark.sql.udtf import (
    AnalyzeArgument,
    AnalyzeResult,
    OrderingColumn,
    PartitioningColumn,
    SelectedColumn,
)

_LISTS = {"partitionBy": PartitioningColumn, "orderBy": OrderingColumn, "select": SelectedColumn}


def run(task: Task) -> Iterator[Batch]:
    """One row of one column, which is JSON."""
    (handler, _), keywords = task.functions[0], task.details["keywords"]
    arguments = _arguments(task)
    first = len(arguments) - len(keywords)
    try:
        named = dict(zip(keywords, arguments[first:], strict=True))
        result = handler.analyze(*arguments[:first], **named)
        _check(result, has_table=task.details["table"] is not None)
        answer = json.dumps(_described(result, handler))
    except Exception as error:
        failures.blame(error, None, f"{task.details['name']}.analyze")
        raise
    yield Batch(1, [columns.pack([answer], StringType())])


def _arguments(task: Task) -> list[AnalyzeArgument]:
    (batch,) = task.batches()
    pairs = zip(task.inputs[0], batch.columns, strict=True)
    constants = (columns.reader(field.dataType)(column)[0] for field, column in pairs)
    return [
        AnalyzeArgument(
            type_from_json(argument["type"]),
            next(constants) if argument["is_constant"] else None,
            isTable=position == task.details["table"],
            isConstantExpression=argument["is_constant"],
        )
        for position, argument in enumerate(task.details["arguments"])
    ]


def _check(result: object, has_table: bool) -> None:
    if not isinstance(result, AnalyzeResult) or not isinstance(result.schema, StructType):
        raise TypeError(f"it must return AnalyzeResult(StructType), not {failures.brief(result)}")
    for name, kind in _LISTS.items():
        items = getattr(result, name)
        if not isinstance(items, list | tuple) or not all(isinstance(x, kind) for x in items):
            raise TypeError(f"`{name}` must be a list of {kind.__name__}")
    if not has_table and (result.withSinglePartition or result.partitionBy):
        raise ValueError("it asks for a table to be partitioned, and the call has no table")


def _described(result: AnalyzeResult, handler: type) -> dict[str, Any]:
    return {
        "code": _pickling.dump_function((handler, result)),
        "returns": encode_type(result.schema),
        "single": bool(result.withSinglePartition),
        "partition": [str(key.name) for key in result.partitionBy],
        "order": [(str(key.name), not key.ascending, _nulls_first(key)) for key in result.orderBy],
        "select": [(str(x.name), str(x.alias) if x.alias else None) for x in result.select],
    }


def _nulls_first(key: OrderingColumn) -> bool:
    return bool(key.ascending if key.overrideNullsFirst is None else key.overrideNullsFirst)

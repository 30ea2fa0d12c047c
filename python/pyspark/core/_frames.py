"""From a DataFrame to an RDD, and back."""

from collections.abc import Iterable, Sequence, Sized
from functools import partial
from typing import TYPE_CHECKING, Any

from pyspark.core._lineage import Node, from_java
from pyspark.core._pipeline import rdd_of
from pyspark.core._tasks import elements
from pyspark.core._tasks.rows import Rows, Texts, values_in
from pyspark.errors import PySparkValueError
from pyspark.sql import _inference, _local_rows
from pyspark.sql._values import encode_type
from pyspark.sql.types import DataType, StructType

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD
    from pyspark.sql._actions import FrameActions
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.session import SparkSession

# How many elements are looked at, for the types that the first leaves open.
_INFERENCE_ROWS = 100


def rows_of(frame: "FrameActions") -> "RDD[Any]":
    """A DataFrame's rows."""
    return _from_frame(frame, Rows(frame.schema.json()), "javaToPython")


def texts_of(frame: "FrameActions", use_unicode: bool) -> "RDD[Any]":
    """The strings in a DataFrame's only column."""
    return _from_frame(frame, Texts(frame.schema.json(), use_unicode), "toJavaRDD")


def frame_of(
    session: "SparkSession",
    rdd: "RDD[Any]",
    schema: _local_rows.Schema,
    ratio: float | None,
    verify: bool,
) -> "DataFrame":
    """A DataFrame of the elements. They are checked, if at all, when an action reaches them."""
    given = _local_rows.parsed_schema(schema)
    if isinstance(given, DataType):
        struct = named = _local_rows.row_type(given)
        is_checked = verify
    else:
        struct = _infer(session, rdd, given or (), ratio)
        named, given, is_checked = _local_rows.renamed(struct, given or ()), struct, False
    encode_type(named)
    convert = partial(_as_rows, given, struct, is_checked)
    rows = rdd._then(convert, coding=Rows(named.json()))._node()
    return session._frame("rdd", rdd=rows.made.handle)


def frame_of_texts(
    session: "SparkSession", rdd: "RDD[Any]", format: str | None, options: dict[str, str]
) -> "DataFrame":
    """A DataFrame with a string for each element, for a reader to parse."""
    texts = rdd.map(lambda x: x.decode(errors="replace") if isinstance(x, bytes) else str(x))
    options = {name.lower(): value for name, value in options.items()}
    if format == "csv" and options.get("header", "").lower() == "true":
        texts = _with_one_header(texts, options.get("comment"))
    return frame_of(session, texts, "string", None, False)


def _with_one_header(lines: "RDD[str]", comment: str | None) -> "RDD[str]":
    """The lines may come from many files, so Spark skips every one that equals the header."""
    records = lines.filter(lambda line: line.strip() and not (comment and line.startswith(comment)))
    header = records.take(1)
    return lines.ctx.parallelize(header, 1).union(records.filter(lambda line: line not in header))


def _from_frame(frame: "FrameActions", coding: Rows, method: str) -> "RDD[Any]":
    context, site, handle = frame.sparkSession.sparkContext, from_java(method), frame._frame
    context._enter(frame.sparkSession._number)
    node = Node(context, "MapPartitionsRDD", site, [], coding, lambda _: {"frame": handle})
    # As in Spark, the stages before the last run now.
    node.made  # noqa: B018
    return rdd_of(node.wrapped("SQLExecutionRDD", site).wrapped("MapPartitionsRDD", site))


def _as_rows(
    given: DataType, struct: StructType, verify: bool, _: int, rows: Iterable[Any]
) -> Iterable[Any]:
    check = _local_rows.row_verifier(given) if verify else None
    is_bare = not isinstance(given, StructType)

    def convert(row: object) -> Iterable[Any]:
        if check:
            check(row)
        return (row,) if is_bare else values_in(struct, row)

    return elements.mapped(convert, rows, "createDataFrame")


def _infer(
    session: "SparkSession", rdd: "RDD[Any]", names: Sequence[str], ratio: float | None
) -> StructType:
    """Spark trusts the first element, unless it is given a ratio to sample."""
    first = rdd.first()
    if isinstance(first, Sized) and not len(first):
        raise PySparkValueError(
            "The first element is empty, so the columns cannot be worked out. Give a schema.",
            "CANNOT_INFER_EMPTY_SCHEMA",
            {},
        )
    type_of = partial(_inference.Inference(session.conf.getAll).row_type, names=names)
    if ratio is not None:
        sample = rdd.sample(False, float(ratio)) if ratio < 0.99 else rdd
        return sample.map(type_of).reduce(_inference.merge_structs)
    struct = type_of(first)
    if _inference.has_null_type(struct):
        for row in rdd.take(_INFERENCE_ROWS)[1:]:
            struct = _inference.merge_structs(struct, type_of(row))
            if not _inference.has_null_type(struct):
                break
    return _inference.determined(struct)

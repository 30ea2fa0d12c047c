"""Turns the arguments of `createDataFrame` into a relation."""

from collections.abc import Iterable, Sequence
from typing import Any

from pyspark import _engine
from pyspark._arguments import wrong_type
from pyspark.errors import ArithmeticException, IllegalArgumentException, Py4JJavaError
from pyspark.sql._inference import Inference
from pyspark.sql._values import EncodedRows, encoder
from pyspark.sql._verification import Verifier, verifier
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.types import CharType, DataType, StructField, StructType, VarcharType

Schema = DataType | str | Sequence[str] | None

_FOUND_LATE = (ArithmeticException, IllegalArgumentException)


def local_rows(
    data: Iterable[Any], schema: Schema, verify: bool, conf: RuntimeConfig
) -> tuple[str, dict[str, Any]]:
    """A relation's name and fields. A schema with types is verified; any other is inferred."""
    schema = parsed_schema(schema)
    if type(data).__module__.partition(".")[0] in ("pandas", "numpy", "pyarrow"):
        from pyspark.sql._libraries.incoming import Converted, from_library

        table = from_library(data, schema, conf)
        if isinstance(table, Converted):
            _refuse_limited_text(table.schema)
            return "local_rows", {"data": table.data, "schema": table.schema.jsonValue()}
        data, schema = table
    if isinstance(schema, DataType):
        return "rows", _typed(list(data), schema, verify)
    return "rows", _inferred(list(data), schema or (), conf)


def parsed_schema(schema: Schema) -> DataType | Sequence[str] | None:
    """The `schema` argument, as a type or as names."""
    if isinstance(schema, str):
        schema = DataType.fromDDL(schema)
    if not isinstance(schema, DataType | list | tuple | None):
        raise wrong_type("schema", "list, None or StructType", schema)
    assert not isinstance(schema, StructField), "Put the field in a schema: `StructType([field])`."
    return schema


def row_type(schema: DataType) -> StructType:
    """The columns for rows of a type. Any but a struct makes one, called `value`."""
    _refuse_limited_text(schema)
    return schema if isinstance(schema, StructType) else StructType().add("value", schema)


def row_verifier(schema: DataType) -> Verifier:
    """Make the function that raises unless a row is of a type."""
    return verifier(schema, place=None if isinstance(schema, StructType) else "field value")


def renamed(struct: StructType, names: Sequence[str]) -> StructType:
    """An inferred schema, with these names for its first columns."""
    if len(names) > len(struct):
        raise IndexError(f"There are {len(names)} column names for rows of {len(struct)} values.")
    fields = [StructField(name, field.dataType) for field, name in zip(struct, names, strict=False)]
    return StructType(fields + struct.fields[len(names) :])


def _typed(rows: list[Any], schema: DataType, verify: bool) -> dict[str, Any]:
    if verify:
        check = row_verifier(schema)
        for row in rows:
            check(row)
    if not isinstance(schema, StructType):
        rows = [(value,) for value in rows]
    struct = row_type(schema)
    return _encoded(rows, struct) | {"schema": struct.jsonValue()}


def _encoded(rows: list[Any], schema: StructType) -> dict[str, Any]:
    """A row of the wrong length, or with too large a decimal, is left to fail at the action."""
    try:
        return {"data": EncodedRows(rows, schema)}
    except _FOUND_LATE as error:
        first = _engine.encode_error(error)
    unfit = []
    encode = encoder(schema)
    for position, row in enumerate(rows):
        try:
            encode(row)
        except _FOUND_LATE:
            unfit.append(position)
            rows[position] = None
    return {"data": EncodedRows(rows, schema), "unfit": (unfit, first)}


def _refuse_limited_text(data_type: DataType) -> None:
    if isinstance(data_type, (CharType, VarcharType)):
        raise Py4JJavaError(f"Only a table's column can be {data_type._sql()}. Use STRING here.")
    for _, child, _ in data_type._children():
        _refuse_limited_text(child)


def _inferred(rows: list[Any], names: Sequence[str], conf: RuntimeConfig) -> dict[str, Any]:
    struct = Inference(conf.getAll).schema(rows, names)
    # Dictionaries are read by their own keys, so the new names come after the encoding.
    return _encoded(rows, struct) | {"schema": renamed(struct, names).jsonValue()}

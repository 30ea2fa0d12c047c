"""Turns the arguments of `createDataFrame` into a relation."""

from collections.abc import Iterable, Sequence
from typing import Any

from pyspark._arguments import wrong_type
from pyspark._missing import unsupported
from pyspark.sql._inference import Inference
from pyspark.sql._values import EncodedRows
from pyspark.sql._verification import verifier
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.types import DataType, StructType

Schema = DataType | str | Sequence[str] | None


def local_rows(
    data: Iterable[Any], schema: Schema, verify: bool, conf: RuntimeConfig
) -> dict[str, Any]:
    """The `Rows` relation. A schema with types is verified; any other is inferred."""
    library = type(data).__module__.partition(".")[0]
    if library in ("pandas", "numpy", "pyarrow"):
        raise unsupported(f"`createDataFrame` from {library} data", "Pass a list of rows.")
    rows = list(data)
    if isinstance(schema, str):
        schema = DataType.fromDDL(schema)
    if isinstance(schema, DataType):
        if verify:
            check = verifier(
                schema, place=None if isinstance(schema, StructType) else "field value"
            )
            for row in rows:
                check(row)
        if not isinstance(schema, StructType):
            rows, schema = [(value,) for value in rows], StructType().add("value", schema)
        return {"data": EncodedRows(rows, schema), "schema": schema.jsonValue()}
    if not (schema is None or isinstance(schema, (list, tuple))):
        raise wrong_type("schema", "list, None or StructType", schema)
    names = schema or ()
    struct = Inference(conf.getAll).schema(rows, names)
    # Dictionaries are read by their own keys, so the new names come after the encoding.
    encoded = EncodedRows(rows, struct)
    if len(names) > len(struct):
        raise IndexError(f"There are {len(names)} column names for rows of {len(struct)} values.")
    for field, name in zip(struct, names, strict=False):
        field.name = name
    return {"data": encoded, "schema": struct.jsonValue()}

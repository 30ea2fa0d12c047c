"""The unresolved expression inside a `Column`: the protocol's `Expression`."""

from decimal import Decimal
from enum import Enum
from typing import Any

from kindling.call_site import learner_line
from pyspark import _engine
from pyspark._arguments import fits, option_text
from pyspark._worker import running
from pyspark.errors import (
    PySparkAttributeError,
    PySparkException,
    PySparkRuntimeError,
    PySparkValueError,
    SparkRuntimeException,
)
from pyspark.sql import types
from pyspark.sql._inference import ATOMIC_TYPES
from pyspark.sql._values import encoder

_MAX_PRECISION = 38
_COLLECTIONS = (list, tuple, range, set, dict)


class Expression(_engine.Encodable):
    """A node and its arguments. A node that names a frame holds its handle, and so keeps it."""

    __slots__ = ("args", "at", "node")

    def __init__(self, node: str | dict[str, Any], *args: "Expression") -> None:
        if running.task is not None:
            raise PySparkRuntimeError(
                "A function on a worker cannot build a Column: it has no Spark to run it.",
                "SESSION_OR_CONTEXT_NOT_EXISTS",
                {},
            )
        self.node = node
        self.args = args
        self.at = learner_line()

    @staticmethod
    def call(name: str, *args: "Expression", distinct: bool = False) -> "Expression":
        """A function or an operator of the engine's registry."""
        return Expression({"call": {"name": name, "distinct": distinct}}, *args)

    @staticmethod
    def literal(value: object) -> "Expression":
        """A Python value, with the type that the JVM would see in it."""
        if isinstance(value, Enum):
            return Expression.literal(value.value)
        if type(value).__module__ == "numpy":
            return _numpy_literal(value)
        if isinstance(value, list):
            return Expression.call("array", *map(Expression.literal, value))
        return Expression({"literal": literal(value)})

    def is_call_of(self, name: str) -> bool:
        return isinstance(self.node, dict) and self.node.get("call", {}).get("name") == name

    def json(self) -> str:
        # A loop can chain more operators than Python has stack for, so this does not recurse.
        parts: list[str] = []
        pending: list[Expression | str] = [self]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                parts.append(item)
                continue
            node, at = _engine.encode(item.node), _engine.to_json(item.at)
            parts.append(f'{{"node":{node},"at":{at},"args":[')
            pending.append("]}")
            for position, argument in enumerate(reversed(item.args)):
                pending += [",", argument] if position else [argument]
        return "".join(parts)


def literal(value: object) -> dict[str, Any]:
    """A single Python value as the protocol's `Literal`."""
    data_type = _literal_type(value)
    return {"type": data_type.jsonValue(), "value": encoder(data_type)(value)}


def _numpy_literal(value: Any) -> Expression:
    """NumPy's values keep their width."""
    from pyspark.sql._libraries.atomic import DTYPES

    data_type = DTYPES.get(value.dtype.name)
    if data_type is None or value.ndim > 1:
        return Expression.literal(value.tolist())
    data_type = types.ArrayType(data_type) if value.ndim else data_type
    encoded = encoder(data_type)(value.tolist())
    return Expression({"literal": {"type": data_type.jsonValue(), "value": encoded}})


def _literal_type(value: object) -> types.DataType:
    if isinstance(value, int) and not isinstance(value, bool):
        if not fits(value, 64):
            raise PySparkValueError(f"{value} does not fit in a BIGINT. Use a `Decimal`.")
        return types.IntegerType() if fits(value, 32) else types.LongType()
    if isinstance(value, Decimal) and value.is_finite():
        whole, _, fraction = f"{value.copy_abs():f}".partition(".")
        precision = max(1, len(whole.lstrip("0")) + len(fraction))
        if precision > _MAX_PRECISION:
            raise PySparkValueError(f"{value} has more than a decimal's {_MAX_PRECISION} digits.")
        return types.DecimalType(precision, len(fraction))
    for kind in type(value).__mro__:
        if kind in ATOMIC_TYPES:
            return ATOMIC_TYPES[kind]
    raise no_literal(value)


def no_literal(value: object) -> PySparkException:
    """The error for what cannot be a constant. Spark names it as the JVM has received it."""
    message = f"A Python {type(value).__name__} cannot be used as a value in a column."
    if hasattr(type(value), "_as_subquery"):
        # Py4J takes a DataFrame for one of its own objects.
        return PySparkAttributeError(
            message, "ATTRIBUTE_NOT_SUPPORTED", {"attr_name": "_get_object_id"}
        )
    kind = (
        "HashMap"
        if isinstance(value, dict)
        else "HashSet"
        if isinstance(value, set)
        else "ArrayList"
    )
    name = f"class java.util.{kind}" if isinstance(value, _COLLECTIONS) else type(value).__name__
    parameters = {"value": _java_text(value), "type": name}
    return SparkRuntimeException(message, "UNSUPPORTED_FEATURE.LITERAL_TYPE", parameters)


def _java_text(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_java_text(k)}={_java_text(v)}" for k, v in value.items()) + "}"
    if isinstance(value, _COLLECTIONS):
        return "[" + ", ".join(map(_java_text, value)) + "]"
    return "null" if value is None else option_text(value)

"""Tells the kind of a pandas or Arrow function from its type hints."""

import collections.abc
from collections.abc import Callable
from contextlib import suppress
from inspect import Signature, signature
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from pyspark.errors import PySparkNotImplementedError, PySparkValueError

Shape = Literal["SCALAR", "SCALAR_ITER", "GROUPED_AGG", "GROUPED_AGG_ITER"]


def shape_of(function: Callable[..., Any], columns: tuple[type, ...]) -> Shape | None:
    """The kind of UDF, unless it has no hints. `columns` are the classes of a column."""
    parameters, returns = _hints(function)
    if all(hint is Signature.empty for hint in [*parameters, returns]):
        return None
    written = str(signature(function))
    for target, hints in ("all parameters", parameters), ("the return type", [returns]):
        if any(hint is Signature.empty for hint in hints):
            raise PySparkValueError(
                f"The type hints tell what kind of UDF this is, so {target} must have one.",
                "TYPE_HINT_SHOULD_BE_SPECIFIED",
                {"target": target, "sig": written},
            )

    def is_column(hint: Any) -> bool:
        is_union = get_origin(hint) in (Union, UnionType)
        return all(map(is_column, get_args(hint))) if is_union else hint in columns

    def is_batch(hint: Any) -> bool:
        parts = get_args(hint) if get_origin(hint) is tuple else [hint]
        return all(part is ... or is_column(part) for part in parts)

    gives_value = not (is_column(returns) or _item(returns) or get_origin(returns) is tuple)
    if all(map(is_column, parameters)) and (gives_value or is_column(returns)):
        return "GROUPED_AGG" if gives_value else "SCALAR"
    takes_iterator = len(parameters) == 1 and is_batch(_item(parameters[0]))
    if takes_iterator and (gives_value or is_column(_item(returns))):
        return "GROUPED_AGG_ITER" if gives_value else "SCALAR_ITER"
    column = f"{columns[0].__module__.partition('.')[0]}.{columns[0].__name__}"
    raise PySparkNotImplementedError(
        f"No kind of UDF has the signature {written}. It is given whole columns: hint each as "
        f"{column}, and the result as {column} too or, for an aggregate, as one value.",
        "UNSUPPORTED_SIGNATURE",
        {"signature": written},
    )


def takes_batches(function: Callable[..., Any], batch: type) -> bool:
    """Whether a function of a group takes an iterator of this class, and gives one."""
    parameters, returns = _hints(function)
    is_complete = bool(parameters) and all(hint is not Signature.empty for hint in parameters)
    return is_complete and _item(parameters[-1]) is batch and _item(returns) is batch


def _hints(function: Callable[..., Any]) -> tuple[list[Any], Any]:
    """Those of the parameters, and that of the result."""
    written, resolved = signature(function), {}
    with suppress(NameError, TypeError):
        resolved = get_type_hints(function)
    parameters = [resolved.get(name, x.annotation) for name, x in written.parameters.items()]
    return parameters, resolved.get("return", written.return_annotation)


def _item(hint: Any) -> Any:
    """The `X` of `Iterator[X]`."""
    return (
        next(iter(get_args(hint)), None) if get_origin(hint) is collections.abc.Iterator else None
    )

"""The names that the editor completes, read from the real signatures and the engine's registry."""

import inspect
import re
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any, TypedDict

from pyspark import SparkContext, _engine
from pyspark._missing import public_names
from pyspark.sql import (
    Column,
    DataFrame,
    DataFrameNaFunctions,
    DataFrameStatFunctions,
    SparkSession,
    WindowSpec,
    functions,
)
from pyspark.sql.catalog import Catalog
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.group import GroupedData
from pyspark.sql.readwriter import DataFrameReader, DataFrameWriter

_CLASSES = (
    SparkSession,
    SparkSession.Builder,
    SparkContext,
    RuntimeConfig,
    Catalog,
    DataFrame,
    Column,
    GroupedData,
    DataFrameNaFunctions,
    DataFrameStatFunctions,
    WindowSpec,
    DataFrameReader,
    DataFrameWriter,
)
_OWNERS = {"RDD", *(kind.__name__ for kind in _CLASSES)}

# The registry holds these for the methods of `DataFrame` and `Column` to call.
_INTERNAL = {
    "approx_quantiles",
    "collect_frequent_items",
    "direct_shuffle_partition_id",
    "drop_field",
    "extract_value",
    "with_field",
}


class Word(TypedDict):
    """The protocol's `Word`."""

    owner: str
    name: str
    parameters: str
    gives: str | None
    doc: str
    group: str | None


def vocabulary() -> list[Word]:
    """Every name that works. Those that Kindling refuses have no definition, so are not found."""
    public = public_names(functions.__name__)
    calls = [
        _word("functions", name, member)
        for name, member in vars(functions).items()
        if name in public and inspect.isfunction(member)
    ]
    builder = _plain_word("SparkSession", "builder", "", SparkSession.Builder.__doc__ or "")
    builder["gives"] = "Builder"
    return [*class_words(), builder, *calls, *_sql_words()]


@cache
def class_words() -> list[Word]:
    """The methods and properties of the classes."""
    # Imported when needed, so that the first run does not wait for it.
    from pyspark import RDD

    return [
        _word(kind.__name__, name, member)
        for kind in (*_CLASSES, RDD)
        for name in dir(kind)
        if not name.startswith("_") and (member := _function_of(kind, name))
    ]


def _function_of(kind: type, name: str) -> Any:
    member = inspect.getattr_static(kind, name)
    if isinstance(member, classmethod | staticmethod):
        return member.__func__
    is_word = inspect.isfunction(member) or isinstance(member, property | cached_property)
    return member if is_word else None


def _word(owner: str, name: str, member: Any) -> Word:
    function = getattr(member, "fget", None) or getattr(member, "func", member)
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name not in ("self", "cls")
    ]
    text = str(inspect.Signature(parameters)) if function is member else ""
    # A default that only marks "not given" has nothing to show.
    word = _plain_word(owner, name, re.sub(r"<[^>]*>", "...", text), inspect.getdoc(function) or "")
    returned = getattr(signature.return_annotation, "__name__", signature.return_annotation)
    # `RDD[int]` is an `RDD`.
    returned = str(returned).partition("[")[0]
    word["gives"] = owner if returned == "_Self" else returned if returned in _OWNERS else None
    return word


def _sql_words() -> Iterator[Word]:
    for function in _engine.request("list_functions"):
        if function["name"] in _INTERNAL:
            continue
        parameters = ", ".join(re.findall(r"(?:^|,\s*)(\*?\w+)", function["parameters"]))
        if function["parameters"] == "-":
            parameters = "..."
        for name in filter(str.isidentifier, (function["name"], *function["aliases"])):
            word = _plain_word("sql", name, f"({parameters})", function["doc"])
            word["group"] = function["group"]
            yield word


def _plain_word(owner: str, name: str, parameters: str, doc: str) -> Word:
    summary = " ".join(doc.split("\n\n")[0].split())
    return {
        "owner": owner,
        "name": name,
        "parameters": parameters,
        "gives": None,
        "doc": summary,
        "group": None,
    }

"""Names of Spark's that were never imported, or were looked for in the wrong module."""

import ast
import re

import pyspark.sql
from kindling.teaching.inference import has_function, has_member, start_of
from kindling.teaching.scene import Advice, Scene
from kindling.teaching.signatures import closest
from pyspark import SparkContext
from pyspark._missing import exported_names
from pyspark.sql import SparkSession, functions, types

IMPORT_FUNCTIONS = "from pyspark.sql import functions as F"

_NEW_SESSION = "`spark = SparkSession.builder.getOrCreate()`"
# Any other function's name could as well be one of the learner's own.
_UNMISTAKABLE = ("col", "lit", "when", "expr", "udf", "udtf", "pandas_udf")


def missing_import(scene: Scene) -> Advice | None:
    """`col`, `F` or `spark` is not defined."""
    found = re.match(r"name '(\w+)' is not defined", scene.message)
    if scene.exception != "NameError" or not found:
        return None
    name = found[1]
    for node in scene.all(ast.Name):
        if node.id == name and (advice := _undefined(scene, node)):
            return Advice(advice)
    return None


def wrong_import(scene: Scene) -> Advice | None:
    """`from pyspark.sql import col`, or `F.average`."""
    if scene.message == "No module named 'findspark'":
        return Advice("Remove it and its `init()`: `pyspark` can be imported here as it is.")
    if found := re.match(r"cannot import name '(\w+)' from '(pyspark[\w.]*)'", scene.message):
        name, module = found.groups()
    elif found := re.match(r"module '(pyspark[\w.]*)' has no attribute '(\w+)'", scene.message):
        module, name = found.groups()
    else:
        return None
    if (home := _home(name)) and home != module:
        return Advice(f"It is in another module: `from {home} import {name}`.")
    if module not in (functions.__name__, types.__name__):
        return None
    close = closest(name, exported_names(module))
    return Advice(f"Did you mean `{close}`?") if close else None


def _undefined(scene: Scene, node: ast.Name) -> str | None:
    name, taker, call = node.id, scene.taker_of(node), scene.call_of(node)
    member = next((x.attr for x in scene.all(ast.Attribute) if x.value is node), "")
    if name == "spark" and has_member(SparkSession, member):
        return f"Make a session first: `from pyspark.sql import SparkSession`, then {_NEW_SESSION}."
    if name == "sc" and has_member(SparkContext, member):
        return f"Take it from a session: {_NEW_SESSION}, then `sc = spark.sparkContext`."
    if name == "dbutils" and member:
        return "Only Databricks has `dbutils`. For files, use Python's `os` and `shutil`."
    if name in ("F", "f", "sf", "fn", "func", "functions") and has_function(member):
        if name == "F" or taker or member in _UNMISTAKABLE:
            alias = "" if name == "functions" else f" as {name}"
            return f"Import it first: `from pyspark.sql import functions{alias}`."
    elif name == "T" and member in exported_names(types.__name__):
        return "Import it first: `from pyspark.sql import types as T`."
    if taker and not call and name in scene.columns_of(start_of(taker)):
        return f'A column is not a Python variable. Write `"{name}"`, or `F.col("{name}")`.'
    if has_function(name):
        on_column = call and any(map(scene.is_column, call.args))
        if name == "udf" or (call and (taker or on_column or name in _UNMISTAKABLE)):
            return f"Import it first: `from {functions.__name__} import {name}`."
    elif name[0].isupper() and (home := _home(name)):
        return f"Import it first: `from {home} import {name}`."
    if (
        name == "display"
        and call
        and call.args
        and scene.kind(call.args[0]) is pyspark.sql.DataFrame
    ):
        return f"Only a notebook has `display`. Write `{scene.short(call.args[0])}.show()`."
    return None


def _home(name: str) -> str | None:
    """The module that a name of Spark's is usually imported from."""
    modules = (pyspark.sql, types, functions, pyspark)
    return next((x.__name__ for x in modules if name in exported_names(x.__name__)), None)

"""A member of Spark's that was misspelled, or called with arguments that it does not take."""

import ast
import inspect
import re
from collections.abc import Iterable
from difflib import get_close_matches
from types import ModuleType

from kindling.teaching.inference import is_sparks
from kindling.teaching.scene import Advice, Scene, called, fitting
from pyspark.sql import SparkSession

_BAD_CALL = re.compile(r"(\w+)\(\) (takes |missing \d|got an unexpected keyword argument '(\w+)')")
_OTHER_WORDS = {
    "delimiter": "sep",
    "dropna": "drop",
    "fillna": "fill",
    "len": "length",
    "average": "avg",
    "strip": "trim",
    "IntType": "IntegerType",
    "StrType": "StringType",
    "BoolType": "BooleanType",
}
_INSTANCES = {"SparkContext": "`spark.sparkContext`", "SparkSession": "`spark`"}
_TOO_MANY = {
    "filter": "It takes one condition. Combine several: `(a > 1) & (b < 2)`.",
    "union": "It takes one DataFrame. Chain it for more: `a.union(b).union(c)`.",
    "distinct": 'It looks at whole rows. Write `select("name").distinct()`.',
    "dropDuplicates": 'Give the names as one list: `dropDuplicates(["a", "b"])`.',
    "count": 'It counts rows. For the values of a column, write `agg(F.count("name"))`.',
}


def wrong_arguments(scene: Scene) -> Advice | None:
    """Too many arguments, too few, or one of an unknown name."""
    found = _BAD_CALL.search(scene.message)
    if scene.exception != "TypeError" or not found:
        return None
    for call in filter(scene.is_spark_call, scene.failed(ast.Call)):
        member = scene.member(call.func)
        function = getattr(member, "__func__", member)
        if member is SparkSession:
            return Advice("Get a session from `SparkSession.builder.getOrCreate()`.")
        if not inspect.isfunction(function) or function.__name__ != found[1]:
            continue
        parameters = inspect.signature(function).parameters.values()
        own = [x for x in parameters if x.name not in ("self", "cls")]
        if found[3] and (close := closest(found[3], (x.name for x in own))):
            return Advice(f"Did you mean `{close}=`?")
        is_method = len(own) < len(parameters)
        owner = scene.value(call.func.value) if isinstance(call.func, ast.Attribute) else None
        if isinstance(owner, type) and is_method and function is member:
            name = _INSTANCES.get(owner.__name__, f"a {owner.__name__} that you have made")
            return Advice(f"`{owner.__name__}` is the class. Call `{found[1]}` on {name}.")
        if found[3] and called(call) == "agg":
            return Advice(f'Name an aggregate with `.alias("{found[3]}")`.')
        if found[2] == "takes " and is_method and found[1] in _TOO_MANY:
            return Advice(_TOO_MANY[found[1]])
        shown = [re.sub(r"=<.*", "=...", str(x.replace(annotation=x.empty))) for x in own]
        needed = [text for text in shown if "=" not in text]
        whole, brief = (", ".join(x) for x in (shown, [*needed, "..."]))
        return Advice(f"It is called as `{called(call)}({fitting(whole, brief)})`.")
    return None


def misspelled_member(scene: Scene) -> Advice | None:
    """`getorcreate`. A DataFrame and a Row make their own suggestions."""
    missing = scene.missing_attribute()
    if not missing or scene.condition or isinstance(missing[0], ModuleType):
        return None
    value, name = missing[0], missing[1].attr
    if is_sparks(value) and (close := closest(name, dir(value))):
        return Advice(f"Did you mean `{close}`?")
    return None


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The public name that `word` is most likely a slip for."""
    known = {choice.lower(): choice for choice in choices if not choice.startswith("_")}
    close = get_close_matches(word.lower(), known, n=1, cutoff=0.8)
    other = _OTHER_WORDS.get(word)
    return other if other in known.values() else known[close[0]] if close else None

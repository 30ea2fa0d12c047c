"""A function of an RDD that takes what it is given for something else."""

import ast
import re

from kindling.teaching.scene import Advice, Scene, called
from pyspark import Accumulator

_MERGING = ("reduceByKey", "reduceByKeyLocally")
_LIKE_A_LIST = re.compile(
    r"'([\w.]+)' (?:object is not subscriptable|has no len|object has no attribute)"
)
_AS_OPERAND = re.compile(r"unsupported operand .*?: '([\w.]+)'")
_ROW_AS_NUMBER = re.compile(r"'Row' and '(int|float)'|'(int|float)' and 'Row'|number, not 'Row'")
_ITERATORS = re.compile(r"itertools\.\w+|generator|map|filter|\w+_iterator")


def map_for_flat_map(scene: Scene) -> Advice | None:
    """`lines.map(str.split)`, after which each element is a list of words, and not a word."""
    if not re.match(r"the element \(?\[['\"]", scene.culprit):
        return None
    asked = re.fullmatch(r"'list' object has no attribute '(\w+)'", scene.message)
    is_key = "unhashable type: 'list'" in scene.message
    if not (is_key or (asked and hasattr(str, asked[1]))):
        return None
    key = " For a key of several parts, use a tuple." if is_key else ""
    return Advice(
        "This is a whole list, as `map` makes of a `split`. To get an element for each item, use "
        f"`flatMap` there.{key}"
    )


def pair_for_value(scene: Scene) -> Advice | None:
    """`reduceByKey(lambda a, b: a[1] + b[1])`, or `mapValues(lambda pair: pair[1])`."""
    found = re.fullmatch(r"'(int|float)' object is not (subscriptable|iterable)", scene.message)
    if not scene.worker or not found:
        return None
    if (method := scene.worker["function"]) in _MERGING:
        return Advice(
            f"`{method}` gives its function two values of one key, without the key, and wants one "
            "such value back: `lambda a, b: a + b`."
        )
    for call in scene.all(ast.Call):
        match call.args:
            case [ast.Lambda(ast.arguments(args=[parameter])) as function]:
                indexed = [x.value for x in scene.failed(ast.Subscript) if x in ast.walk(function)]
                if called(call).endswith("apValues") and parameter.arg in map(scene.code, indexed):
                    return Advice(
                        f"`{called(call)}` gives its function the value alone. For the whole pair, "
                        "use `map`."
                    )
    return None


def iterator_for_list(scene: Scene) -> Advice | None:
    """`len(rows)` in `mapPartitions`, or `values[0]` after `groupByKey`."""
    found = _LIKE_A_LIST.search(scene.message) or _AS_OPERAND.match(scene.message)
    if found and found[1] == "ResultIterable":
        return Advice(
            "The values of a key can only be looped over or counted. Make a list of them first: "
            "`mapValues(list)`."
        )
    of_partition = scene.worker and not scene.culprit and not scene.is_in_udf()
    if found and of_partition and _ITERATORS.fullmatch(found[1]):
        return Advice(
            "The function is given a whole partition, as an iterator. Loop over it, or to count "
            "or index it, start with `rows = list(rows)`."
        )
    return None


def row_for_value(scene: Scene) -> Advice | None:
    """`df.rdd.map(lambda line: line.split())`."""
    asked = re.search(r"Row has no field `(\w+)`\. It has `(\w+)`", scene.message)
    if asked and hasattr(str, asked[1]) and any(map(scene.call_of, scene.failed(ast.Attribute))):
        return Advice(f'Take the value out of its row first: `row["{asked[2]}"].{asked[1]}(...)`.')
    if scene.exception == "TypeError" and _ROW_AS_NUMBER.search(scene.message):
        return Advice("A Row holds its values, even if it has only one. Take it out: `row[0]`.")
    return None


def accumulator_update(scene: Scene) -> Advice | None:
    """`total += 1` inside a function, where Python takes `total` for a new variable."""
    if scene.exception == "UnboundLocalError" and scene.worker:
        for node in scene.all(ast.Name):
            if f"'{node.id}'" in scene.message and isinstance(scene.value(node), Accumulator):
                return Advice(
                    f"Write `{node.id}.add(...)`. With `+=`, Python takes `{node.id}` for a "
                    "variable of the function's own, unless it is declared `global`."
                )
    if re.match(r"unsupported operand .*'Accumulator'", scene.message):
        return Advice("Add to an accumulator with `.add(n)`. The driver reads it with `.value`.")
    return None

"""A method without its brackets, and brackets after what is no method."""

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cached_property

from kindling.teaching.inference import is_sparks
from kindling.teaching.scene import Advice, Scene
from pyspark.sql import DataFrame, Row
from pyspark.sql.types import DataType

_CALLABLE = r"(method|function|builtin_function_or_method|type|DataTypeSingleton)"


def column_named_like_method(scene: Scene) -> Advice | None:
    """`df.count > 5`, where `count` is a column and also a method."""
    for node in _uncalled(scene):
        if not isinstance(node, ast.Attribute) or scene.kind(node.value) not in (DataFrame, Row):
            continue
        name, owner = node.attr, scene.short(node.value)
        fact = f"`.{name}` is a method, which hides a column of that name."
        if name in scene.columns_of(node.value):
            return Advice(f'{fact} Write `{owner}["{name}"]`.')
        if name == "count" and scene.taker_of(node):
            return Advice(f'{fact} Write `F.col("{name}")`.')
    return None


def missing_call(scene: Scene) -> Advice | None:
    """`df.distinct.show()`, or `IntegerType` for `IntegerType()`."""
    missing = scene.missing_attribute()
    uncalled = [(node, scene.member(node)) for node in _uncalled(scene)]
    if missing and inspect.isroutine(missing[0]):
        uncalled.insert(0, (missing[1].value, missing[0]))
    for node, member in uncalled:
        if not is_sparks(member):
            continue
        name = getattr(node, "attr", None) or scene.code(node)
        for subscript in scene.failed(ast.Subscript):
            if subscript.value is node:
                inside = scene.code(subscript.slice)
                if _needs_arguments(member):
                    return Advice(f"`{name}` takes round brackets: `{name}({inside})`.")
        brackets = "(...)" if _needs_arguments(member) else "()"
        return Advice(f"`{name}` has to be called: write `{name}{brackets}`.")
    return None


def needless_call(scene: Scene) -> Advice | None:
    """`df.columns()`, or `spark.read("file")`."""
    if scene.exception != "TypeError" or not scene.message.endswith("object is not callable"):
        return None
    for call in scene.failed(ast.Call):
        member = scene.member(call.func)
        if isinstance(call.func, ast.Attribute) and isinstance(member, property | cached_property):
            name = call.func.attr
            format_next = f", and its format comes next: `{name}.csv(path)`"
            if is_sparks(member):
                rest = format_next if name in ("read", "write") else ""
                return Advice(f"`{name}` takes no brackets{rest}.")
        if scene.kind(call.func) is DataFrame and len(call.args) == 1:
            fixed = f"{scene.short(call.func)}[{scene.code(call.args[0])}]"
            return Advice(f"A column is picked with square brackets: `{fixed}`.")
    return None


def _uncalled(scene: Scene) -> Iterator[ast.expr]:
    """The functions and types that the failed operation was given in place of their results."""
    for node in _operands(scene):
        member = scene.member(node)
        is_type = isinstance(member, type) and issubclass(member, DataType)
        if is_type or (inspect.isroutine(member) and not isinstance(member, cached_property)):
            yield node


def _operands(scene: Scene) -> Iterator[ast.expr]:
    if re.search(f"'{_CALLABLE}'", scene.message):
        for node in scene.failed(ast.expr):
            if isinstance(node, ast.Attribute | ast.Subscript | ast.BinOp | ast.Compare):
                yield from (x for x in ast.iter_child_nodes(node) if isinstance(x, ast.expr))
    given = scene.parameters.get("arg_type") or scene.parameters.get("type", "")
    if re.fullmatch(_CALLABLE, given) or scene.exception == "AssertionError":
        yield from (argument for _, argument in scene.failed_arguments())
        for comparison in scene.failed(ast.Compare):
            yield from (comparison.left, *comparison.comparators)


def _needs_arguments(member: object) -> bool:
    function = getattr(member, "__func__", member)
    parameters = inspect.signature(function).parameters.values() if callable(function) else ()
    return any(
        x.default is x.empty and x.name not in ("self", "cls") and x.kind is not x.VAR_KEYWORD
        for x in parameters
    )

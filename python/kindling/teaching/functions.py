"""Python's functions where Spark's were meant, and the reverse."""

import ast
import builtins
import math

from kindling.teaching.inference import has_function, has_member, is_column_function, start_of
from kindling.teaching.scene import Advice, Scene, called, fitting, text_of
from pyspark.sql import Column, DataFrame

_CASTS = {"int": "int", "float": "double", "bool": "boolean"}
_FOR_BUILTIN = {"len": "length", "any": "bool_or", "all": "bool_and"} | {
    name: name for name in ("sum", "min", "max", "round", "abs")
}
_ACROSS_COLUMNS = {"max": "greatest", "min": "least"}
_FOR_METHOD = {"strip": "trim", "lstrip": "ltrim", "rstrip": "rtrim", "title": "initcap"}
_ON_FRAME = ("show", "collect", "distinct", "take", "head", "describe", "toPandas")


def python_function(scene: Scene) -> Advice | None:
    """Python's `sum`, `max` or `round`, given a column or its name."""
    failed = scene.failed(ast.Call)
    for call in scene.all(ast.Call):
        name = called(call)
        function = scene.value(call.func)
        if not call.args or all(function is not vars(x).get(name) for x in (builtins, math)):
            continue
        on_column = call in failed and any(map(scene.is_column, call.args))
        if (on_column or _aggregates_a_name(scene, call)) and (fixed := _sparks(scene, call)):
            ours = f"This `{name}` is Python's own, which knows nothing of columns."
            return Advice(f"Use Spark's: `{fixed}`.", ours)
    if scene.condition == "NOT_ITERABLE" and not any(scene.failed_arguments()):
        return Advice(
            "To bring a column's values into Python, write "
            '`[row[0] for row in df.select("name").collect()]`.',
            "A Column is a recipe for values, and holds none that Python could loop over.",
        )
    return None


def shadowed_function(scene: Scene) -> Advice | None:
    """Spark's `sum`, which an import has put in the place of Python's."""
    for call in scene.failed(ast.Call):
        name = called(call)
        if not (isinstance(call.func, ast.Name) and hasattr(builtins, name)):
            continue
        for_columns = any(scene.kind(argument) in (Column, str) for argument in call.args)
        meant = scene.worker or (call.args and not for_columns and not scene.taker_of(call))
        if is_column_function(scene.value(call.func)) and meant:
            return _hidden(name)
    # Given by its name, as in `reduceByKey(max)`, it fails in no line of the learner's.
    if scene.worker and not scene.worker["frames"]:
        for name in (scene.message.partition("() ")[0], scene.worker["function"] or ""):
            if hasattr(builtins, name) and is_column_function(scene.variables.get(name)):
                return _hidden(name)
    return None


def column_method(scene: Scene) -> Advice | None:
    """A method that a Column lacks. Spark takes its name for a field, and cannot call that."""
    if scene.message != "'Column' object is not callable":
        return None
    for call in scene.failed(ast.Call):
        if not isinstance(call.func, ast.Attribute) or not scene.is_column(call.func):
            continue
        owner, name = call.func.value, call.func.attr
        if scene.kind(owner) is DataFrame:
            return Advice(f"`{name}` is a column here, so it takes no brackets.")
        if instead := _for_method(scene, call, owner, name):
            return Advice(f"Write `{instead}`.", f"A Column has no method `{name}`.")
        return Advice(
            "Most of what can be done with a column is a function of `pyspark.sql.functions`.",
            f"A Column has no method `{name}`.",
        )
    return None


def _hidden(name: str) -> Advice:
    return Advice(
        f"For Python's, `import builtins` and write `builtins.{name}`. To keep both names apart, "
        f"use `from pyspark.sql import functions as F` and `F.{name}`.",
        f"This `{name}` is Spark's, for columns: an import has hidden Python's own.",
    )


def _aggregates_a_name(scene: Scene, call: ast.Call) -> bool:
    """`sum("age")` fails at once. `max("age")` gives the letter g, which fails further on."""
    if called(call) not in ("sum", "min", "max", "round", "abs") or not text_of(call.args[0]):
        return False
    if called(call) in _ACROSS_COLUMNS:
        takers = scene.failed(ast.Call) + scene.failed(ast.Attribute)
        blamed = any(call in ast.walk(node) for node in takers)
        return len(call.args) == 1 and blamed and scene.taker_of(call) is not None
    return call in scene.failed(ast.Call) and scene.taker_of(call) is not None


def _sparks(scene: Scene, call: ast.Call) -> str | None:
    name = called(call)
    if name in _CASTS:
        return f'{scene.operand(call.args[0])}.cast("{_CASTS[name]}")'
    if name in _ACROSS_COLUMNS and len(call.args) > 1:
        columns = (
            x if scene.is_column(x) else ast.Call(ast.Name("F.lit"), [x], []) for x in call.args
        )
        return f"F.{_ACROSS_COLUMNS[name]}({', '.join(map(scene.code, columns))})"
    if name in _FOR_BUILTIN or (name in vars(math) and has_function(name)):
        name = _FOR_BUILTIN.get(name, name)
        return fitting(f"F.{name}({', '.join(map(scene.code, call.args))})", f"F.{name}(...)")
    return None


def _for_method(scene: Scene, call: ast.Call, column: ast.expr, name: str) -> str | None:
    # pandas keeps its functions of text and of time under `.str` and `.dt`.
    if isinstance(column, ast.Attribute) and column.attr in ("str", "dt"):
        column = column.value
    arguments = [*map(scene.code, call.args)]
    spelling = name.replace("_", "").lower()
    for method in dir(Column):
        if method.replace("_", "").lower() == spelling and not method.startswith("_"):
            return f"{scene.operand(column)}.{method}({', '.join(arguments)})"
    if name in _ON_FRAME and has_member(DataFrame, name):
        frame = start_of(column)
        frame_name = scene.code(frame) if scene.kind(frame) is DataFrame else "df"
        return f"{frame_name}.select({scene.code(column)}).{name}({', '.join(arguments)})"
    function = "length" if name == "len" else _FOR_METHOD.get(name, name)
    if has_function(function):
        return f"F.{function}({', '.join([scene.code(column), *(['...'] if arguments else [])])})"
    return None

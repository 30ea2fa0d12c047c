"""A UDF that is declared or called wrongly, so that its query cannot be made."""

import ast
import inspect

from kindling.teaching.scene import Advice, Scene, called
from pyspark.sql import functions
from pyspark.sql.types import StringType
from pyspark.sql.udf import UserDefinedFunction
from pyspark.sql.udtf import UserDefinedTableFunction

_WANTS_ANOTHER_TYPE = ("FILTER_NOT_BOOLEAN", "UNEXPECTED_INPUT_TYPE")


def udf_call(scene: Scene) -> Advice | None:
    """`df.withColumn("b", clean)`, or `clean("a", {"x": 1})`."""
    if scene.worker or not scene.parameters.get("expected_type", "").startswith("Column"):
        return None
    given = scene.parameters.get("arg_type")
    for _, argument in scene.failed_arguments():
        if given == "function" and _is_udf(scene, argument):
            return Advice(
                f'Call it on its columns: `{scene.short(argument, "function")}("name")`.',
                "A UDF is not a Column until it is called.",
            )
        if isinstance(argument, ast.Call) and scene.kind(argument.func) is UserDefinedTableFunction:
            return Advice(
                f"Use it as a DataFrame. To call it for each row, write `df.lateralJoin("
                f'{scene.code(argument.func)}(F.col("name").outer()))`.',
                "A UDTF gives a table, and not a column.",
            )
    for call in scene.failed(ast.Call):
        if not _is_udf(scene, call.func):
            continue
        if given == "list" and len(call.args) == 1:
            return Advice(
                f"Spread the list out with a star: `*{scene.short(call.args[0], 'names')}`."
            )
        if given in ("dict", "set", "list", "tuple", "Broadcast"):
            return Advice(
                "Leave it out of the call, and let the function read it from a variable.",
                f"A UDF is called with columns, and this {given} is not one.",
            )
        if isinstance(call.func, ast.Name) and not scene.taker_of(call):
            return Advice(
                f"To try the function on plain values, write `{call.func.id}.func(...)`. In a "
                "query, a constant is `F.lit(...)`.",
                f"`{call.func.id}` is a UDF, which is called with columns.",
            )
    return None


def undeclared_type(scene: Scene) -> Advice | None:
    """A UDF that was given no type, and so gives text, where a flag or an array is needed."""
    if not scene.condition.endswith(_WANTS_ANOTHER_TYPE):
        return None
    if scene.parameters.get("inputType", scene.parameters.get("type")) != '"STRING"':
        return None
    faulty = scene.parameters.get("inputSql", scene.parameters.get("filter", ""))
    for call in scene.all(ast.Call):
        udf = _udf_of(scene.value(call.func))
        if udf and faulty.startswith(f'"{udf._name}(') and udf.returnType == StringType():
            example = "array<string>" if "ARRAY" in scene.message else "boolean"
            return Advice(
                f"`{called(call)}` gives text, as a UDF does unless it declares another type: "
                f'`F.udf(function, "{example}")`.'
            )
    return None


def _is_udf(scene: Scene, node: ast.expr) -> bool:
    is_made_here = isinstance(node, ast.Call) and scene.value(node.func) is functions.udf
    return is_made_here or _udf_of(scene.value(node)) is not None


def _udf_of(value: object) -> UserDefinedFunction | None:
    inner = inspect.getattr_static(value, "_unwrapped", None)
    return inner if isinstance(inner, UserDefinedFunction) else None

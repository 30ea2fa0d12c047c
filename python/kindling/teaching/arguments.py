"""A value where a column is needed, a column where a value is, and the like."""

import ast
import re

from kindling.teaching.inference import has_member, is_column_function, start_of
from kindling.teaching.scene import Advice, Scene, called, text_of
from pyspark.sql import Column, DataFrame, Row

_CONSTANTS = ("int", "float", "bool", "str", "NoneType", "date", "datetime", "Decimal")
_NAME = re.compile(r"[A-Za-z_]\w*")


def name_for_column(scene: Scene) -> Advice | None:
    """`"age" > 3` or `"age".desc()`: Python works on the string before Spark sees it."""
    missing = scene.missing_attribute()
    if missing and text_of(missing[1].value) and has_member(Column, missing[1].attr):
        return _make_column(scene, missing[1].value) if scene.taker_of(missing[1]) else None
    operations: list[ast.expr] = []
    if scene.exception == "TypeError":
        operations += filter(scene.taker_of, [*scene.failed(ast.Compare), *scene.failed(ast.BinOp)])
    elif scene.parameters.get("arg_type") == "bool":
        operations += (argument for _, argument in scene.failed_arguments())
    for operation in operations:
        match operation:
            case ast.BinOp(left, ast.BitAnd() | ast.BitOr() as sign, right):
                if text_of(left) and text_of(right):
                    word = "AND" if isinstance(sign, ast.BitAnd) else "OR"
                    return Advice(
                        f'Join them inside one string: `"{text_of(left)} {word} {text_of(right)}"`.'
                    )
            case ast.BinOp(left, ast.Add() | ast.Mod()):
                # These also build strings, such as a path.
                taker = scene.taker_of(operation)
                if taker and text_of(left) in scene.columns_of(start_of(taker)):
                    return _make_column(scene, left)
            case ast.Compare(left) | ast.BinOp(left) if _NAME.fullmatch(text_of(left) or ""):
                return _make_column(scene, left)
    return None


def value_for_column(scene: Scene) -> Advice | None:
    """`df.withColumn("year", 2024)`."""
    given = scene.parameters.get("arg_type")
    if (
        not scene.parameters.get("expected_type", "").startswith("Column")
        or given not in _CONSTANTS
    ):
        return None
    for call, argument in scene.failed_arguments():
        if getattr(scene.kind(argument), "__name__", None) != given:
            continue
        if called(call) in ("filter", "where", "drop", "sort", "orderBy", "groupBy", "repartition"):
            return None
        if called(call) == "when" and (argument not in call.args[:1] or given != "str"):
            continue
        if called(call) in ("withColumn", "withField") and argument in call.args[:1]:
            continue
        code, text = scene.code(argument), scene.value(argument)
        sentence = f"`{called(call)}` needs a Column here, and `{code}` is a plain Python value."
        if isinstance(text, str) and text in scene.columns_of(start_of(call)):
            return Advice(f"For the column of that name, write `F.col({code})`.", sentence)
        if isinstance(text, str) and called(call) == "when":
            return Advice(f"For a condition in SQL, write `F.expr({code})`.", sentence)
        other = f" For a column or for SQL, write `F.expr({code})`." if given == "str" else ""
        return Advice(f"For the same value in every row, write `F.lit({code})`.{other}", sentence)
    return None


def column_for_value(scene: Scene) -> Advice | None:
    """`df.withColumnRenamed(df.age, "years")`."""
    if scene.condition != "NOT_ITERABLE":
        return None
    for call, argument in scene.failed_arguments():
        if scene.is_column(argument):
            name = called(call)
            sentence = f"`{name}` takes a plain value here, and was given a Column."
            if name in ("sum", "avg", "mean", "min", "max"):
                return Advice(f"Give the column's name, or write `.agg(F.{name}(...))`.", sentence)
            if is_column_function(scene.value(call.func)) and len(call.args) > 1:
                advice = "Write the value itself. To take it from a column, use SQL: "
                return Advice(f'{advice}`F.expr("{name}(...)")`.', sentence)
            return Advice("Write the name or the text itself, in quotes.", sentence)
    return None


def column_in_python(scene: Scene) -> Advice | None:
    """A Column given to Python code, which wants the value of one row."""
    if "Column<'" in scene.parameters.get("objectName", ""):
        return Advice(
            '`str` describes the Column itself. To convert its values, `.cast("string")`.'
        )
    if scene.parameters.get("arg_type") == "function" and not scene.worker:
        for call, argument in scene.failed_arguments():
            if isinstance(argument, ast.Lambda) and called(call) in ("filter", "where"):
                return Advice(
                    'Only an RDD filters by a function. Write a Column: `F.col("age") > 18`.'
                )
    if scene.exception != "TypeError" or not re.search(r"\bColumn\b", scene.message):
        return None
    if "for //:" in scene.message:
        return Advice("A Column has no `//`. Write `F.floor(a / b)`.")
    if "for ^:" in scene.message:
        return Advice("A Column has no `^`. For a power write `**`, and for bits `bitwiseXOR`.")
    wants_value = re.search(
        r"unhashable|indices must|format string|must be .*Column|got .Column", scene.message
    )
    if wants_value and any(map(scene.has_column, scene.failed(ast.expr))):
        return Advice(
            "A Column is a recipe, and Python code cannot see the values in it. Use Spark's "
            "functions, or put the code in a UDF, which is given one row's values at a time."
        )
    return None


def list_for_columns(scene: Scene) -> Advice | None:
    """`df.drop(["a", "b"])`."""
    if scene.parameters.get("arg_type") != "list" and scene.exception != "AssertionError":
        return None
    for call, argument in scene.failed_arguments():
        if scene.kind(argument) is list and called(call) in ("select", "drop", "toDF", "agg"):
            return Advice(f"Spread the list out with a star: `*{scene.short(argument, 'names')}`.")
    return None


def many_for_one(scene: Scene) -> Advice | None:
    """A DataFrame, a Row or a list, where one value or one column is needed."""
    is_value = scene.condition == "UNSUPPORTED_FEATURE.LITERAL_TYPE"
    as_number = re.search(r"'DataFrame' and '(int|float)'|to DataFrame\.__format__", scene.message)
    is_ours = any(scene.kind(x) is DataFrame for x in scene.all(ast.expr))
    if scene.parameters.get("attr_name") == "_get_object_id" or (as_number and is_ours):
        return Advice(
            "For its one value, put `.first()[0]` after it. For one in each row, use a `join`.",
            "A whole DataFrame cannot be used as one value.",
        )
    if scene.parameters.get("arg_type") == DataFrame.__name__:
        if not scene.parameters.get("expected_type", "").startswith("Column"):
            return None
        return Advice(
            '`select` gives a DataFrame. One of its columns is `df["name"]`. To bring in a column '
            "of another DataFrame, use a `join`."
        )
    operands = [x for node in scene.failed(ast.Compare) for x in node.comparators]
    collected = any(isinstance(x, ast.Call) and called(x) in ("collect", "take") for x in operands)
    if is_value and (collected or f"A Python {Row.__name__} " in scene.message):
        return Advice("Take the value out of its row: `df.first()[0]`, or `df.collect()[0][0]`.")
    if not is_value:
        return None
    for comparison in scene.failed(ast.Compare):
        is_equality = isinstance(comparison.ops[0], ast.Eq)
        if is_equality and scene.kind(choices := comparison.comparators[0]) in (list, set):
            fixed = (
                f"{scene.short(comparison.left, 'column')}.isin({scene.short(choices, 'values')})"
            )
            return Advice(f"To match any of several values, write `{fixed}`.")
    for call, argument in scene.failed_arguments():
        if called(call) == "isin" and scene.kind(argument) is not list:
            return Advice(f"`isin` takes a list: `isin(list({scene.short(argument, 'values')}))`.")
    return None


def names_for_schema(scene: Scene) -> Advice | None:
    """`rdd.toDF("name", "age")`: one string is read as a schema, which needs types."""
    if scene.exception != "ParseException":
        return None
    for call in scene.failed(ast.Call):
        first = {"toDF": 0, "createDataFrame": 1}.get(called(call), len(call.args))
        texts = [text_of(argument) or "" for argument in call.args[first:]]
        names = [name.strip() for text in texts for name in text.split(",")]
        if names and all(map(_NAME.fullmatch, names)):
            listed = ", ".join(f'"{name}"' for name in names)
            return Advice(
                f"Give the names as a list: `[{listed}]`.",
                'A string here is read as a schema, with a type after each name: "n INT".',
            )
    return None


def _make_column(scene: Scene, name: ast.expr) -> Advice:
    code = scene.code(name)
    return Advice(
        f"Make it a column first: `F.col({code})`.",
        f"`{code}` is only a string, and Python works on it before Spark sees it.",
    )

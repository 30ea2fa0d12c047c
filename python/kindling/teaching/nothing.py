"""A None that came from Spark, and was then used as if it were a DataFrame or a Row."""

import ast
import linecache
from collections.abc import Iterator

from kindling.teaching.inference import UNKNOWN, has_member, is_sparks, start_of
from kindling.teaching.scene import Advice, Scene, called
from kindling.teaching.source import Source
from pyspark.sql import DataFrame

_PRINTS = ("show", "printSchema", "explain", "display")
_SAVES = (
    "save",
    "saveAsTable",
    "insertInto",
    "csv",
    "json",
    "parquet",
    "orc",
    "text",
    "saveAsTextFile",
)
_WRITE_SETTINGS = ("mode", "format", "option", "options", "partitionBy", "bucketBy")
_NAMES = ("createTempView", "createOrReplaceTempView", "createGlobalTempView")
_DOES = (
    dict.fromkeys(_PRINTS, "prints")
    | dict.fromkeys(_SAVES, "writes")
    | dict.fromkeys((*_NAMES, "createOrReplaceGlobalTempView", "registerTempTable"), "makes a view")
    | dict.fromkeys(("foreach", "foreachPartition"), "runs a function")
)


def none_result(scene: Scene) -> Advice | None:
    """`df = df.show()`."""
    for node, call, place in _nones(scene):
        name, missing = called(call), scene.missing_attribute()
        if name in _SAVES and node is call and missing and missing[1].attr in _WRITE_SETTINGS:
            return Advice(f"`{name}` writes at once, so `{missing[1].attr}` must come before it.")
        if name not in _DOES or not _wanted_a_frame(scene, node):
            continue
        does = f"{_DOES[name]} and gives None"
        if not isinstance(node, ast.Name):
            return Advice(f"`{name}` {does}, so nothing can follow it. Give it a line of its own.")
        return Advice(
            f"`{node.id}` is None because {place} gave it the result of `{name}`, which {does}. "
            f"Keep the DataFrame in `{node.id}`, and call `{name}` on a line of its own."
        )
    return None


def no_first_row(scene: Scene) -> Advice | None:
    """`df.first().name`, where there are no rows."""
    for _, call, _ in _nones(scene):
        if called(call) in ("first", "head") and is_sparks(scene.value(start_of(call))):
            return Advice(
                f"`{called(call)}()` gives None when the DataFrame has no rows. Look at the filter "
                "before it, or test for None."
            )
    return None


def _nones(scene: Scene) -> Iterator[tuple[ast.expr, ast.Call, str]]:
    """Each expression that may be the None, with the call that gave it and where that is."""
    for node in _used(scene):
        found: tuple[ast.expr, str] | None = node, "this line"
        if isinstance(node, ast.Name):
            found = _assignment(scene, node.id) if scene.value(node) is None else None
        if found and isinstance(found[0], ast.Call):
            start = scene.value(start_of(found[0]))
            if (
                start is None
                or start is UNKNOWN
                or is_sparks(start)
                or called(found[0]) == "display"
            ):
                yield node, found[0], found[1]


def _used(scene: Scene) -> Iterator[ast.expr]:
    if "NoneType" not in scene.message or scene.worker:
        return
    if missing := scene.missing_attribute():
        yield missing[1].value
    yield from (node.value for node in scene.failed(ast.Subscript))
    yield from (argument for _, argument in scene.failed_arguments())


def _wanted_a_frame(scene: Scene, node: ast.expr) -> bool:
    """Other libraries have a `show` too, and what is None no longer tells whose it was."""
    missing = scene.missing_attribute()
    if missing is None or has_member(DataFrame, missing[1].attr):
        return True
    return scene.taker_of(node) is not None


def _assignment(scene: Scene, name: str) -> tuple[ast.expr, str] | None:
    """What was last assigned to a variable: above the marked line, or else in an earlier cell."""
    if found := scene.source.last_assignment(name, before=scene.mark.line):
        return found[0], f"line {found[1]}"
    cells = [file for file in linecache.cache if file.startswith("<") and file != scene.mark.file]
    for cell in reversed(cells):
        if found := Source(cell).last_assignment(name):
            return found[0], "an earlier run"
    return None

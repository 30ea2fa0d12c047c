"""Names that a query cannot resolve, for another reason than their spelling."""

import ast
import re

from kindling.teaching.inference import is_column_function, start_of
from kindling.teaching.scene import Advice, Scene, called, text_of
from kindling.teaching.signatures import closest
from pyspark.sql import DataFrame

_NEW_NAME_AT = {"withColumn": 0, "withColumnRenamed": 1}
_AFTER_GROUPING = re.compile(r"GROUP\s+BY[^()]*\b(HAVING|ORDER\s+BY)\b[^()]*$", re.I)


def outside_grouping(scene: Scene) -> Advice | None:
    """A column that is asked for after `groupBy`, though it is neither a key nor an aggregate."""
    if scene.condition == "MISSING_GROUP_BY":
        for call in scene.failed(ast.Call):
            if called(call) in ("withColumn", "withColumns"):
                return Advice(
                    "To put a total beside every row, compute it over a window: "
                    '`F.sum("name").over(Window.partitionBy("key"))`.'
                )
    name = _unresolved(scene)
    if name and not _is_slip(scene) and _AFTER_GROUPING.search(_sql_before(scene)):
        return Advice(
            "After GROUP BY there are only its keys and aggregates. To test each row, use WHERE."
        )
    for call in scene.failed(ast.Call) if name else ():
        for steps in _steps_before(scene, call):
            if _aggregates(steps) and name in scene.columns_of(start_of(steps)):
                return Advice(
                    f"Add `{name}` to the `groupBy`, or aggregate it and name the result with "
                    "`alias`.",
                    f"`{name}` is gone here: after a grouping there are only its keys and its "
                    f"aggregates, which are {scene.parameters.get('proposal')}.",
                )
    return None


def discarded_result(scene: Scene) -> Advice | None:
    """`df.withColumn("b", ...)` on a line of its own, and then a use of `b`."""
    name = _unresolved(scene) or scene.parameters.get("attr_name")
    used = {node.id for node in scene.all(ast.Name)}
    for call in scene.source.discarded_calls(before=scene.mark.line) if name else ():
        position = _NEW_NAME_AT.get(called(call), len(call.args))
        frame = scene.code(start_of(call))
        if frame in used and name in map(text_of, call.args[position : position + 1]):
            return Advice(
                f"A DataFrame never changes: line {call.lineno} made a new one with `{name}`, and "
                f"did not keep it. Write `{frame} = {frame}.{called(call)}(...)` there."
            )
    return None


def misplaced_alias(scene: Scene) -> Advice | None:
    """`df.agg(F.sum("a")).alias("total")`, which names the DataFrame and not its column."""
    name = _unresolved(scene)
    for call in scene.failed(ast.Call) if name else ():
        for steps in _steps_before(scene, call):
            for step in (x for x in ast.walk(steps) if isinstance(x, ast.Call)):
                is_alias = called(step) == "alias" and name in map(text_of, step.args)
                if is_alias and scene.kind(step) is DataFrame:
                    return Advice(
                        f'This `.alias("{name}")` names the whole DataFrame. To name a column, put '
                        f'it inside the brackets: `agg(F.sum("name").alias("{name}"))`.'
                    )
    return None


def missing_header(scene: Scene) -> Advice | None:
    """A CSV file whose first line was read as a row."""
    name, known = _unresolved(scene), _known(scene)
    if name and known and all(map(_is_numbered, known)) and not _is_numbered(name):
        return Advice(
            "These are the names that a CSV file gets when it is read without `header=True`."
        )
    return None


def text_for_name(scene: Scene) -> Advice | None:
    """Text, or SQL, that Spark took for the name of a column."""
    name = _unresolved(scene)
    variable, dot, _ = name.partition(".")
    if dot and not scene.sql and isinstance(scene.variables.get(variable), DataFrame):
        return Advice(
            "Spark does not know Python's variables. Give the DataFrame that name first: "
            f'`{variable}.alias("{variable}")`.'
        )
    known = _known(scene)
    if not name or _is_slip(scene):
        return None
    sentence = f'Spark took "{name}" for the name of a column, and there is none.'
    words = re.findall(r"\w+", name)
    for call in scene.all(ast.Call):
        for argument in call.args:
            if text_of(argument) != name:
                continue
            code, function = scene.code(argument), called(call)
            if "," in name and words and set(words) <= set(known):
                apart = ", ".join(f'"{word}"' for word in words)
                return Advice(f"Give each name its own quotes: `{apart}`.", sentence)
            if function in ("orderBy", "sort") and name.lower().split()[-1:] == ["desc"]:
                return Advice('To sort downwards, write `F.desc("name")`.', sentence)
            if re.search(r"[-+*/()<>=]| as ", name, re.I) and set(words) & set(known):
                return Advice(f"To have it worked out as SQL, write `F.expr({code})`.", sentence)
            if is_column_function(scene.value(call.func)) and len(call.args) > 1:
                is_name = re.fullmatch(r"[A-Za-z_][\w .]*", name)
                if not is_name:
                    return Advice(f"For the text itself, write `F.lit({code})`.", sentence)
                return Advice(f"If you meant the text itself, write `F.lit({code})`.")
    if re.search(r"(=|\bLIKE)\s*$", _sql_before(scene), re.I):
        return None if "." in name else Advice(f"If you meant the text, quote it: `'{name}'`.")
    return None


def ambiguous_column(scene: Scene) -> Advice | None:
    """Two columns of one name, which a join usually left."""
    if scene.condition != "AMBIGUOUS_REFERENCE":
        return None
    name = scene.parameters.get("name", "").replace("`", "")
    choices = scene.parameters.get("referenceNames", "").strip("[]").replace("`", "").split(", ")
    sentence = (
        f"There are {len(choices)} columns called `{name}`, and Spark cannot tell which you mean."
    )
    if len(set(choices)) == len(choices):
        return Advice(f"Say which: {' or '.join(f'`{x}`' for x in choices)}.", sentence)
    return Advice(
        f'If a join left them, take the column from its own side, as in `left["{name}"]`. Or join '
        f'by name, which keeps one: `left.join(right, "{name}")`. Or rename one before the join.',
        sentence,
    )


def _unresolved(scene: Scene) -> str:
    if not scene.condition.startswith("UNRESOLVED_COLUMN"):
        return ""
    return scene.parameters.get("objectName", "").replace("`", "")


def _known(scene: Scene) -> list[str]:
    return re.findall(r"`([^`]+)`", scene.parameters.get("proposal", ""))


def _is_slip(scene: Scene) -> bool:
    """Whether the unresolved name is close to one that is there."""
    return closest(_unresolved(scene), _known(scene)) is not None


def _sql_before(scene: Scene) -> str:
    return scene.sql["text"].encode()[: scene.sql["start"]].decode() if scene.sql else ""


def _is_numbered(name: str) -> bool:
    return re.fullmatch(r"_c\d+", name) is not None


def _steps_before(scene: Scene, call: ast.Call) -> list[ast.expr]:
    """The chain that a method is called on, and what was assigned to the variable at its start."""
    if not isinstance(call.func, ast.Attribute):
        return []
    start = start_of(call)
    assigned = isinstance(start, ast.Name) and scene.source.last_assignment(start.id, call.lineno)
    return [call.func.value, *(assigned[:1] if assigned else ())]


def _aggregates(steps: ast.expr) -> bool:
    """Whether a chain has a `groupBy` and its aggregation, and nothing else that drops columns."""
    methods = []
    while isinstance(steps, ast.Call) and isinstance(steps.func, ast.Attribute):
        methods.append(steps.func.attr.lower())
        steps = steps.func.value
    drops = {"select", "selectexpr", "drop", "withcolumnrenamed", "todf"}
    return "groupby" in methods[1:] and not drops & set(methods)

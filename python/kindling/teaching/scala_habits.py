"""Code that was copied from Scala, in which many books on Spark are written."""

import ast
import re

from kindling.teaching.scene import Advice, Scene

_STRING = re.compile(r"""(["']).*?\1""")
_SYNTAX = {
    r"^\s*va[lr] \w+ *=": "Python has no `val` or `var`. Leave the word out.",
    r'\$""': 'For a column, write `F.col("name")`.',
    r"===|=!=": "Python compares columns with `==` and `!=`.",
    r"\.as\(": "`as` is a word of Python's own. Write `.alias(...)`.",
    r"\.else\(": "`else` is a word of Python's own. Write `.otherwise(...)`.",
    r"\.(map|flatMap|filter|reduce\w*|foreach) *[({].*=>": "Write a function as `lambda x: x + 1`.",
    r"^\s*\.(read|write|select|where|filter|groupBy|agg|withColumn|orderBy|option|show)\b": (
        "A statement ends with its line. To go on in the next, put brackets around all of it."
    ),
}
_CONSTANTS = {"true": "True", "false": "False", "null": "None", "NULL": "None"}


def scala_habit(scene: Scene) -> Advice | None:
    """`$"age" === 3`, or `header=true`."""
    if isinstance(scene.error, SyntaxError):
        line = _STRING.sub('""', scene.mark.text).partition("#")[0]
        return next((Advice(_SYNTAX[form]) for form in _SYNTAX if re.search(form, line)), None)
    for node in scene.failed(ast.Name) if scene.exception == "NameError" else ():
        if node.id in _CONSTANTS and f"'{node.id}'" in scene.message and scene.taker_of(node):
            test = " To test a column, use `.isNull()`." if node.id.lower() == "null" else ""
            return Advice(f"Python spells it `{_CONSTANTS[node.id]}`.{test}")
    return None

"""Says which it is: real Spark fails too, Spark 3 did not, or the fault is Kindling's."""

import ast
import codecs
import os
import re
import traceback

import pyspark
from kindling.call_site import is_ours
from kindling.teaching import Standing
from kindling.teaching.inference import is_sparks
from kindling.teaching.scene import Scene
from kindling.teaching.tasks import gave_wrong_type
from kindling.teaching.values import is_fraction, may_mix, mixes_text_and_numbers
from pyspark.errors._base import Diagnosed

FAILS_TOO: Standing = {"label": "Real Spark fails too", "detail": None}
LACKING: Standing = {
    "label": "Kindling lacks this",
    "detail": "It is a limit of Kindling's, and need not be a mistake in your code.",
}
BUG: Standing = {
    "label": "A bug in Kindling",
    "detail": "Please report it, with the code that ran.",
}

_NULL = "gave NULL"
_WRAPPED = "let the number overflow, and gave a wrong one"
# What Spark did before ANSI mode was its default.
_WITHOUT_ANSI = {
    "ARITHMETIC_OVERFLOW": _WRAPPED,
    "BINARY_ARITHMETIC_OVERFLOW": _WRAPPED,
    "CANNOT_PARSE_TIMESTAMP": _NULL,
    "CAST_INVALID_INPUT": _NULL,
    "CAST_OVERFLOW": _WRAPPED,
    "DATATYPE_MISMATCH.CAST_WITH_CONF_SUGGESTION": "allowed this cast",
    "DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION": _NULL,
    "DIVIDE_BY_ZERO": _NULL,
    "ILLEGAL_DAY_OF_WEEK": _NULL,
    "INVALID_ARRAY_INDEX": _NULL,
    "INVALID_ARRAY_INDEX_IN_ELEMENT_AT": _NULL,
    "INVALID_FRACTION_OF_SECOND": _NULL,
    "INVALID_URL": _NULL,
    "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION": _NULL,
    "REMAINDER_BY_ZERO": _NULL,
}
_WAY_BACK = (
    "To have that back, set `spark.sql.ansi.enabled` to `false`, or Kindling's "
    "`spark.kindling.preset` to `spark3`."
)
_NUMBER = re.compile(r'"(TINYINT|SMALLINT|INT|BIGINT|FLOAT|DOUBLE|DECIMAL.*)"')
_JVM = re.compile(r"_j[a-z]\w*|_gateway")


def standing_of(scene: Scene, mistake: str | None) -> Standing | None:
    """None for an error that has nothing to do with Spark, or that we cannot vouch for."""
    error = scene.error
    if isinstance(error, Diagnosed) and error._kind != "user":
        return BUG if error._kind == "bug" else LACKING
    if scene.condition in ("KINDLING_UNSUPPORTED", "UNABLE_TO_ACQUIRE_MEMORY"):
        return LACKING
    missing = scene.missing_attribute()
    if missing and is_sparks(missing[0]) and missing[1].attr.startswith("_"):
        return LACKING if _JVM.fullmatch(missing[1].attr) else None
    # Without its brackets a condition is wrong in any Spark, whichever error it ends in.
    if mistake != "missing-brackets" and (detail := _in_spark3(scene)):
        return {"label": "Changed since Spark 3", "detail": f"Spark 4 fails too. Spark 3 {detail}"}
    return FAILS_TOO if mistake or scene.worker or _is_sparks_error(scene) else None


def _in_spark3(scene: Scene) -> str | None:
    """What Spark 3 did, if it did not fail."""
    if gave_wrong_type(scene):
        return "gave NULL, and said nothing. To have that back, give `udf` `useArrow=False`."
    if scene.worker or scene.failed_in_spark3:
        return None
    if did := _without_ansi(scene):
        return f"{did}. {_WAY_BACK}"
    if scene.condition == "MALFORMED_CHARACTER_CODING":
        return "put a stand-in, such as `?`, for each character that did not fit."
    if scene.condition.endswith(".CHARSET") and _is_encoding(scene.parameters["charset"]):
        return "took any encoding that Java has."
    return None


def _without_ansi(scene: Scene) -> str | None:
    parameters = scene.parameters
    types = (parameters.get(key, "") for key in ("sourceType", "targetType"))
    if any("INTERVAL" in name for name in types):
        return None
    if mixes_text_and_numbers(scene):
        return "made text of the numbers"
    if may_mix(scene):
        return "gave NULL, or where text and numbers shared a column, made text of the numbers"
    if is_fraction(scene):
        return "read the number, and dropped its fraction in a cast or a comparison"
    match scene.condition.removeprefix("DATATYPE_MISMATCH."), parameters:
        case "CAST_WITH_FUNC_SUGGESTION", {"srcType": '"DATE"', "sqlExpr": cast}:
            return None if cast.startswith('"TRY_') else _NULL
        case "BINARY_OP_WRONG_TYPE", {"actualDataType": '"STRING"', "inputType": wanted}:
            if "NUMERIC" in wanted:
                return "read both sides as numbers, and gave NULL for other text"
        case "BINARY_OP_DIFF_TYPES", {"left": left, "right": right, "sqlExpr": expression}:
            is_equality = re.fullmatch(r'"\([^()]* (=|<=>) [^()]*\)"', expression)
            if (
                is_equality
                and '"BOOLEAN"' in (left, right)
                and any(map(_NUMBER.match, (left, right)))
            ):
                return "took 1 for true and 0 for false"
    return _WITHOUT_ANSI.get(scene.condition)


def _is_encoding(name: str) -> bool:
    try:
        codecs.lookup(name)
    except LookupError:
        return False
    return True


def _is_sparks_error(scene: Scene) -> bool:
    """Whether our `pyspark` refused on purpose, or Python refused a use of one of its objects."""
    innermost = traceback.extract_tb(scene.error.__traceback__)[-1:]
    if missing := scene.missing_attribute():
        return is_sparks(missing[0])
    if innermost and is_ours(innermost[0].filename):
        refused = innermost[0].filename.startswith(os.path.dirname(pyspark.__file__))
        on_purpose = (innermost[0].line or "").startswith(("raise ", "assert "))
        return isinstance(scene.error, Diagnosed) or (refused and on_purpose)
    if scene.exception != "TypeError":
        return False
    about_ours = re.search(r"'(Column|DataFrame|GroupedData|RDD|PipelinedRDD)'", scene.message)
    operands = (x for node in scene.failed(ast.expr) for x in ast.iter_child_nodes(node))
    kinds = (scene.kind(x) for x in operands if isinstance(x, ast.expr))
    if about_ours and any(map(is_sparks, kinds)):
        return True
    return "__init__() " in scene.message and any(map(scene.is_spark_call, scene.failed(ast.Call)))

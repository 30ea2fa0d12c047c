"""Mistakes in the functions that Spark runs for the learner: UDFs, and those given to an RDD."""

import ast
import re

from kindling.teaching.functions import shadowed_function
from kindling.teaching.inference import is_column_function
from kindling.teaching.scene import Advice, Scene, called

_ON_DRIVER = ("CONTEXT_ONLY_VALID_ON_DRIVER", "RDD_TRANSFORM_ONLY_VALID_ON_DRIVER")
_NO_PAIR = re.compile(r"cannot unpack non-iterable|(too many|not enough) values to unpack")


def spark_in_function(scene: Scene) -> Advice | None:
    """A function that refers to the session, a DataFrame or an RDD."""
    if scene.exception != "PicklingError" and scene.condition not in _ON_DRIVER:
        return None
    if scene.condition in _ON_DRIVER or "CONTEXT_ONLY_VALID_ON_DRIVER" in scene.message:
        what = "`spark` or `sc`"
    elif "RDD_TRANSFORM_ONLY_VALID_ON_DRIVER" in scene.message:
        what = "an RDD"
    elif "A DataFrame cannot be pickled" in scene.message:
        what = "a DataFrame"
    else:
        return None
    return Advice(
        "Join the two sets of data instead. Or, if what you look up is small, collect it into a "
        "dictionary first, and use that in the function.",
        f"The function uses {what}, which exists only on the driver and cannot go to a worker.",
    )


def column_function_in_function(scene: Scene) -> Advice | None:
    """`F.upper(name)` inside a UDF, where `name` is a plain string."""
    if not scene.worker or shadowed_function(scene):
        return None
    for call in scene.failed(ast.Call):
        if is_column_function(scene.value(call.func)):
            name = called(call)
            return Advice(
                f"`F.{name}` builds a column, and this function is given plain Python values. Use "
                f"Python's own operations in it, or drop it and use `F.{name}` on the DataFrame."
            )
    return None


def function_arguments(scene: Scene) -> Advice | None:
    """A function that takes more or fewer arguments than Spark gives it."""
    # With a frame of the learner's, the faulty call is their own.
    if not scene.worker or scene.worker["frames"] or scene.exception != "TypeError":
        return None
    if not re.search(r"missing \d+ required positional|takes .*positional arg", scene.message):
        return None
    if scene.is_in_udf():
        return Advice("A UDF gets one argument for each column that it is called with.")
    return Advice(
        "`map` and `filter` give their function one element, even if that is a pair: write "
        "`lambda pair: pair[1]`. `reduce` and `reduceByKey` give theirs two values."
    )


def not_pairs(scene: Scene) -> Advice | None:
    """`reduceByKey` on elements that are not `(key, value)`."""
    if scene.worker and not scene.worker["frames"] and _NO_PAIR.match(scene.message):
        return Advice(
            "An operation by key needs each element to be a pair, `(key, value)`. Make them first, "
            "as in `map(lambda word: (word, 1))`."
        )
    return None


def none_in_function(scene: Scene) -> Advice | None:
    """A function that was given NULL, and did not expect it."""
    culprit = (scene.worker["culprit"] if scene.worker else None) or ""
    if "NoneType" not in scene.message or not re.search(r"\bNone\b", culprit):
        return None
    named = re.search(r"\b(\w+)=None\b", culprit)
    frames = scene.worker["frames"] if scene.worker else []
    if not scene.is_in_udf():
        return Advice("Test for None in the function, or `filter` such elements out before it.")
    parameters = scene.source.parameters_at(frames[0]["line"]) if len(frames) == 1 else []
    name = named[1] if named and named[1] in parameters else "value"
    name = parameters[0] if len(parameters) == 1 else name
    return Advice(
        f"A NULL comes to a UDF as None. Test for it in the function, and give None back if "
        f"`{name} is None`: Spark does not promise that a `where` or a `when` runs first."
    )


def udf_return_type(scene: Scene) -> Advice | None:
    return None


def text_in_function(scene: Scene) -> Advice | None:
    """`int(field)` on a file's header, or on an empty field."""
    culprit = scene.worker["culprit"] if scene.worker else None
    found = re.match(
        r"(invalid literal for int|could not convert string).*: '(.*)'$", scene.message
    )
    if not (culprit and found and found[2] in culprit):
        return None
    if re.fullmatch(r"\s*[-+]?\d*\.\d+\s*", found[2]):
        return Advice("That text has a fraction. Read it with `float`.")
    return Advice(
        "Not all of the text is a number: this may be a header, or a gap. Filter such values out "
        "first, or catch the `ValueError` in the function."
    )

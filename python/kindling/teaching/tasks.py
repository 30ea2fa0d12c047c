"""Mistakes in the functions that Spark runs for the learner: UDFs, and those given to an RDD."""

import ast
import inspect
import re

from kindling.teaching.functions import shadowed_function
from kindling.teaching.inference import is_column_function, start_of
from kindling.teaching.scene import Advice, Scene, called, text_of
from pyspark._worker.results import WrongResult
from pyspark.sql import functions

_ON_DRIVER = ("CONTEXT_ONLY_VALID_ON_DRIVER", "RDD_TRANSFORM_ONLY_VALID_ON_DRIVER")
_OF_COLUMNS = ("isNull", "isNotNull", "isin", "cast", "contains", "between", "substr", "like")


def spark_in_function(scene: Scene) -> Advice | None:
    """A function that refers to the session, a DataFrame or an RDD."""
    if scene.exception != "PicklingError" and scene.condition not in _ON_DRIVER:
        return None
    if scene.condition in _ON_DRIVER or "CONTEXT_ONLY_VALID_ON_DRIVER" in scene.message:
        what = "`spark`, `sc` or a DataFrame"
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
    asked = re.fullmatch(
        r"'(str|int|float|NoneType)' object has no attribute '(\w+)'", scene.message
    )
    if asked and scene.is_in_udf() and asked[2] in _OF_COLUMNS:
        return Advice(
            f"`{asked[2]}` is a method of columns, and a UDF is given plain Python values. Use "
            "Python's own operations in it, such as `is None`, `in` and `int(...)`."
        )
    for call in scene.failed(ast.Call):
        if is_column_function(scene.value(call.func)):
            name = called(call)
            return Advice(
                f"`F.{name}` builds a column, and this function is given plain Python values. Use "
                f"Python's own operations in it, or drop it and use `F.{name}` on the DataFrame."
            )
    return None


def missing_udf(scene: Scene) -> Advice | None:
    """A Python function that was used on a column, or in SQL, as it is."""
    if scene.condition == "UNRESOLVED_ROUTINE":
        name = scene.parameters.get("routineName", "").strip("`")
        value = scene.variables.get(name)
        if callable(value) and not isinstance(value, type):
            return Advice(f'SQL sees a function only after `spark.udf.register("{name}", {name})`.')
    if scene.parameters.get("arg_type") not in ("str", "int", "float", "bool"):
        return None
    for call, argument in scene.failed_arguments():
        if (
            called(call) == "withColumn"
            and isinstance(argument, ast.Call)
            and argument is call.args[-1]
        ):
            function = scene.value(argument.func)
            names = scene.columns_of(start_of(call))
            if inspect.isfunction(function) and any(text_of(x) in names for x in argument.args):
                return Advice(
                    f"`{called(argument)}` ran once, on the name itself. To run it on each row, "
                    f"make it a UDF: `F.udf({scene.code(argument.func)})(...)`."
                )
    return None


def function_arguments(scene: Scene) -> Advice | None:
    """A function that takes more or fewer arguments than Spark gives it."""
    if scene.exception == "SyntaxError" and re.search(r"lambda\s*\(\w+\s*,", scene.text()):
        return Advice(
            "Only Python 2 could take a pair apart there. Write `lambda pair: ...`, with `pair[0]` "
            "for the key and `pair[1]` for the value."
        )
    # With a frame of the learner's, the faulty call is their own.
    if not scene.worker or scene.worker["frames"] or scene.exception != "TypeError":
        return None
    if scene.message == "'str' object is not callable" and not scene.is_in_udf():
        return Advice("An RDD knows no SQL. Give it a Python function, such as `lambda n: n > 1`.")
    if re.fullmatch(r"'\w+' object is not callable", scene.message) and not scene.is_in_udf():
        return Advice("Give the function itself, without calling it: `map(f)`, not `map(f())`.")
    if shadowed_function(scene):
        return None
    if not re.search(r"missing \d+ required positional|takes .*positional arg", scene.message):
        return None
    if ".eval() " in scene.message:
        return Advice("`eval` takes `self`, and then an argument for each one in the call.")
    if scene.is_in_udf():
        return Advice("A UDF gets one argument for each column that it is called with.")
    if not scene.culprit:
        return Advice(
            "`mapPartitions` gives its function the partition's elements. `mapPartitionsWithIndex` "
            "gives its number first: `lambda index, elements: ...`."
        )
    return Advice(
        "`map` and `filter` give their function one element, even if that is a pair: write "
        "`lambda pair: pair[1]`. `reduce` and `reduceByKey` give theirs two values."
    )


def not_pairs(scene: Scene) -> Advice | None:
    """`reduceByKey` on elements that are not `(key, value)`."""
    if "to be a (key, value) pair" in scene.message:
        return Advice("Make the pairs first, as in `map(lambda word: (word, 1))`.")
    return None


def none_in_function(scene: Scene) -> Advice | None:
    """A function that was given NULL, and did not expect it."""
    culprit = scene.culprit
    if "NoneType" not in scene.message or not re.search(r"\bNone\b", culprit):
        return None
    # The row is given as `column=value`, in the order of the function's parameters.
    position = re.split(r"\bNone\b", culprit)[0].count("=") - 1
    frames = scene.worker["frames"] if scene.worker else []
    if not scene.is_in_udf():
        return Advice("Test for None in the function, or `filter` such elements out before it.")
    parameters = scene.source.parameters_at(frames[0]["line"]) if len(frames) == 1 else []
    name = parameters[position] if 0 <= position < len(parameters) else "value"
    return Advice(
        f"A NULL comes to a UDF as None. Test for it in the function, and give None back if "
        f"`{name} is None`: Spark does not promise that a `where` or a `when` runs first."
    )


def udf_return_type(scene: Scene) -> Advice | None:
    """A UDF whose result is not of the type that it declares."""
    if scene.exception != WrongResult.__name__:
        return None
    return Advice(
        "Convert the result in the function, or declare the type that it has, as in "
        '`F.udf(function, "double")`.'
    )


def gave_wrong_type(scene: Scene) -> bool:
    """Whether a UDF failed on a single value that Spark would make NULL of, but for Arrow."""
    simple = re.search(
        r"the (str|list|tuple|dict) .* type (\w*int|float|double|boolean)$", scene.message
    )
    return scene.exception == WrongResult.__name__ and simple is not None


def unflattened(scene: Scene) -> Advice | None:
    """`flatMap` with a function that gives one value."""
    found = re.search(r"function given to `(flatMap\w*|mapPartitions\w*)` must", scene.message)
    if found and found[1].startswith("flatMap"):
        return Advice(f"For one value from each element, use `map{found[1][len('flatMap') :]}`.")
    if found:
        return Advice("For one value from each partition, give it in a list: `[sum(numbers)]`.")
    return None


def broadcast_value(scene: Scene) -> Advice | None:
    """A broadcast variable, used as if it were what it holds."""
    if re.match(r"(argument of type )?'Broadcast' (object )?(is not|has no)", scene.message):
        return Advice("A broadcast variable keeps what it was given in `.value`.")
    for call in scene.failed(ast.Call):
        if scene.value(call.func) is functions.broadcast and scene.exception == "AttributeError":
            return Advice(
                "For a Python value, use `spark.sparkContext.broadcast(value)`.",
                "This `broadcast` is a hint for a join, and takes a DataFrame.",
            )
    return None


def text_in_function(scene: Scene) -> Advice | None:
    """`int(field)` on a file's header, or on an empty field."""
    found = re.match(
        r"(invalid literal for int|could not convert string).*: '(.*)'$", scene.message
    )
    if not (scene.culprit and found and found[2] in scene.culprit):
        return None
    if re.fullmatch(r"\s*[-+]?\d*\.\d+\s*", found[2]):
        return Advice("That text has a fraction. Read it with `float`.")
    return Advice(
        "Not all of the text is a number: this may be a header, or a gap. Filter such values out "
        "first, or catch the `ValueError` in the function."
    )

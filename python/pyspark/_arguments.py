"""Checks and converts the arguments of API calls, raising what PySpark raises."""

from pyspark.errors import PySparkTypeError, PySparkValueError
from pyspark.errors._base import Py4JError

_BITS = {"int": 32, "long": 64}


def wrong_type(name: str, expected: str, value: object, advice: str = "") -> PySparkTypeError:
    """The error for an argument of the wrong type. `expected` is in Spark's words."""
    actual = type(value).__name__
    return PySparkTypeError(
        f"`{name}` must be {expected}, not {actual}. {advice}".rstrip(),
        "NOT_EXPECTED_TYPE",
        {"arg_name": name, "expected_type": expected, "arg_type": actual},
    )


def wrong_item(name: str, container: object, allowed: str, item: object) -> PySparkTypeError:
    """The error for a list or a dictionary that holds something of the wrong type."""
    actual = type(item).__name__
    return PySparkTypeError(
        f"`{name}` may hold only {allowed}, not {actual}.",
        "DISALLOWED_TYPE_FOR_CONTAINER",
        {
            "arg_name": name,
            "arg_type": type(container).__name__,
            "allowed_types": allowed,
            "item_type": actual,
        },
    )


def not_allowed(name: str, value: object, allowed: list[str]) -> PySparkValueError:
    """The error for an argument that is none of its few choices."""
    return PySparkValueError(
        f"`{name}` must be one of {allowed}, not {value!r}.",
        "VALUE_NOT_ALLOWED",
        {"arg_name": name, "allowed_values": str(allowed)},
    )


def not_positive(name: str, value: float) -> PySparkValueError:
    """The error for a count or a weight that is too small."""
    return PySparkValueError(
        f"`{name}` must be positive, and {value} is not.",
        "VALUE_NOT_POSITIVE",
        {"arg_name": name, "arg_value": str(value)},
    )


def empty(item: str, advice: str) -> PySparkValueError:
    """The error for a `*args` parameter that was given nothing."""
    return PySparkValueError(advice, "CANNOT_BE_EMPTY", {"item": item})


def not_iterable(name: str, advice: str) -> PySparkTypeError:
    """The error for an object that was used as a sequence."""
    return PySparkTypeError(
        f"A {name} is not iterable: it holds no values that Python can loop over. {advice}",
        "NOT_ITERABLE",
        {"objectName": name},
    )


def text(name: str, value: object) -> str:
    """Check a string that PySpark leaves to the JVM to check."""
    if isinstance(value, str):
        return value
    kind = type(value).__name__
    if kind == "Column":
        # Py4J takes a Column for a list, and tries to loop over it.
        raise not_iterable(kind, f"`{name}` must be a string here.")
    raise Py4JError(f"`{name}` must be a string, not {kind}.")


def integer(name: str, value: object, jvm_type: str = "int") -> int:
    """Check a whole number that PySpark leaves to the JVM to check."""
    if not isinstance(value, int) or isinstance(value, bool):
        raise Py4JError(f"`{name}` must be a whole number, not {type(value).__name__}.")
    if not fits(value, _BITS[jvm_type]):
        raise Py4JError(f"`{name}` must fit in {_BITS[jvm_type]} bits, and {value} does not.")
    return value


def fits(value: int, bits: int) -> bool:
    """Whether a signed integer of that many bits can hold `value`."""
    return -(1 << bits - 1) <= value < 1 << bits - 1


def option_text(value: object) -> str:
    """A setting or an option, as the text that Spark keeps."""
    return str(value).lower() if isinstance(value, bool) else str(value)

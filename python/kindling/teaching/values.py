"""Text that a query had to read as a number or a date, and could not."""

import re

from kindling.teaching.scene import Advice, Scene, text_of

_WHOLE = ('"TINYINT"', '"SMALLINT"', '"INT"', '"BIGINT"')
_NUMBERS = (*_WHOLE, '"FLOAT"', '"DOUBLE"', '"DECIMAL')
_CONVERTS = re.compile(r"cast\s*\(|astype\(|::", re.I)
_MIXES = re.compile(r"\b(otherwise|else|coalesce|nvl|ifnull|union\w*|isin)\b", re.I)
_FROM_PYTHON = {
    "Y": "yyyy",
    "y": "yy",
    "m": "MM",
    "b": "MMM",
    "B": "MMMM",
    "d": "dd",
    "H": "HH",
    "I": "hh",
    "M": "mm",
    "S": "ss",
    "p": "a",
}
_ABOUT_PATTERNS = ("CANNOT_PARSE_TIMESTAMP", "INCONSISTENT_BEHAVIOR", "INVALID_DATETIME_PATTERN")


def adding_text(scene: Scene) -> Advice | None:
    """`df.first + " " + df.last`."""
    if (
        scene.parameters.get("actualDataType") == '"STRING"'
        and " + " in scene.parameters["sqlExpr"]
    ):
        return Advice(
            '`+` only adds numbers. Join text with `F.concat(a, F.lit(" "), b)`, or cast it to a '
            "number first."
        )
    return None


def mixed_types(scene: Scene) -> Advice | None:
    """`F.when(condition, "high").otherwise(0)`: one column has one type."""
    if not mixes_text_and_numbers(scene):
        return None
    return Advice(
        "Make all of them text, by quoting or casting the numbers, or all of them numbers.",
        f"Text and numbers meet in one column here, so Spark reads the text as a number, and "
        f"{scene.parameters['expression']} is not one.",
    )


def fraction_in_text(scene: Scene) -> Advice | None:
    """`'1.5'` is not a whole number, and is read as one beside a whole number."""
    if not is_fraction(scene):
        return None
    return Advice(
        'Cast the text to `"double"` first, and from there to a whole number if you want one.',
        f"{scene.parameters['expression']} has a fraction, so it cannot be read as a whole number.",
    )


def date_pattern(scene: Scene) -> Advice | None:
    """A date with no pattern, with one that is nearly right, or with Python's."""
    if scene.condition.startswith(_ABOUT_PATTERNS):
        for pattern in filter(None, map(text_of, scene.statement)):
            letters = re.findall(r"%(\w)", pattern)
            if letters and set(letters) <= set(_FROM_PYTHON) and f"'{pattern}'" in scene.message:
                ours = re.sub(r"%(\w)", lambda found: _FROM_PYTHON[found[1]], pattern)
                return Advice(
                    f'Write `"{ours}"`.', f"'{pattern}' is Python's kind of pattern, not Spark's."
                )
    if scene.condition == "CANNOT_PARSE_TIMESTAMP" and scene.failed_in_spark3:
        return Advice(
            "The pattern is close. It must cover the whole text, and `MM` and `dd` need two digits "
            "where `M` and `d` take one or two."
        )
    is_time = scene.parameters.get("targetType", "").startswith(('"DATE', '"TIMESTAMP'))
    looks_like_one = re.search(r"\d+[-/. ]\w+[-/. ,]+\d+", scene.parameters.get("expression", ""))
    if scene.condition == "CAST_INVALID_INPUT" and is_time and looks_like_one:
        return Advice(
            "Without a pattern, Spark reads only real dates that are written like 2024-01-31. For "
            'others, give the pattern: `F.to_date("name", "d/M/yyyy")`.'
        )
    return None


def is_fraction(scene: Scene) -> bool:
    """Whether text such as '1.5' failed to become a whole number."""
    text = scene.parameters.get("expression", "")
    whole = scene.condition == "CAST_INVALID_INPUT" and scene.parameters["targetType"] in _WHOLE
    return whole and re.fullmatch(r"'\s*[-+]?\d*\.\d+\s*'", text) is not None


def may_mix(scene: Scene) -> bool:
    """Whether the cast that failed may be one that Spark added, to give several values one type."""
    to_number = scene.parameters.get("targetType", "").startswith(_NUMBERS)
    if scene.condition != "CAST_INVALID_INPUT" or not to_number:
        return False
    return _MIXES.search(scene.text()) is not None and not _CONVERTS.search(scene.text())


def mixes_text_and_numbers(scene: Scene) -> bool:
    """Whether it surely is. A comparison casts text too, so the value itself must be in sight."""
    if not may_mix(scene):
        return False
    value = re.escape(scene.parameters["expression"][1:-1])
    return (
        re.search(rf"""(?<![=<>] )(?<![=<>])(["']){value}\1|\bunion""", scene.text(), re.I)
        is not None
    )

"""The generated functions are those of the engine's registry."""

import generate_functions


def test_the_checked_in_file_has_not_drifted():
    advice = "Run `kindling run python/tools/generate_functions.py`."
    assert generate_functions.TARGET.read_text("utf-8") == generate_functions.generate(), advice


def test_a_default_may_hold_a_comma():
    entry = {"parameters": "col, sep: str=', ', n: int=None", "doc": "Joins."}
    text = generate_functions.definition("join", entry)
    assert "sep: Column | str = ', '" in text
    assert "_p.optional(n, _p.named_or_value)" in text

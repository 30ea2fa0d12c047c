"""Explains an error when it is reported: which mistake it is, and what real Spark would do.

The exception is never changed, as a program may rely on its class and its text. A rule looks at the
error together with the code that raised it, and says nothing unless both fit.
"""

from typing import NamedTuple, TypedDict

from kindling.excerpt import Mark


class Standing(TypedDict):
    """The protocol's `Standing`."""

    label: str
    detail: str | None


class Explanation(NamedTuple):
    topics: list[str]
    standing: Standing | None = None
    suggestion: str | None = None
    # What went wrong, in place of the exception's own message.
    sentence: str | None = None


def explain(error: BaseException, mark: Mark | None) -> Explanation:
    """What can be added to an error that is blamed on `mark`."""
    if not isinstance(error, Exception):
        return Explanation([])
    try:
        # Imported when needed, so that a run without errors does not wait for the rules.
        from kindling.teaching.explanation import explanation_of

        return explanation_of(error, mark)
    except Exception:
        # The learner's objects and code can be anything. Their error must still be reported.
        return Explanation([])

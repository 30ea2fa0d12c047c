"""Judges a learner's attempt at an exercise. `docs/checks.md` gives the rules.

An attempt and the solution are each run (`runs`), their answers read as tables (`table`) and
compared (`comparison`), and the author's checks asked (`checks`). `judge` puts that together.
"""

from kindling.grader.judge import SEEDS, check

__all__ = ["SEEDS", "check"]

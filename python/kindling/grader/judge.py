"""Gives the verdict on an attempt: first on the lesson's data, and then on an unseen set."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kindling.grader.comparison import Expected
from kindling.grader.examination import Flaw, flaw_of, raised_at
from kindling.grader.expectation import expected_of
from kindling.grader.mistakes import Mistake, advice_for, mistakes_of
from kindling.grader.model import (
    Attempt,
    Code,
    Environment,
    Exercise,
    LessonFault,
    Verdict,
    failed,
    passed,
)
from kindling.grader.predictions import judge_choice, seal_choices
from kindling.grader.runs import Trial
from kindling.grader.sealing import FORMAT, Sealed, digest
from kindling.scopes import VISIBLE_SEED

# Fixed, so that a mark is the same wherever it is given.
SEEDS = (VISIBLE_SEED, 2014)


def check(
    environment: Environment,
    exercise: Exercise,
    attempt: Attempt,
    name: str,
    course_files: Path,
    seeds: Sequence[int] = SEEDS,
) -> Verdict:
    """Judge an attempt, which runs as the cell `name`. The first seed gives the visible data.

    An exception that it raises on that data is raised on, for the editor to mark. So is a Stop.
    """
    return Judge(environment, exercise, course_files, seeds).verdict(attempt, name)


@dataclass(frozen=True)
class Key:
    """What is right, and what is known to be wrong, on one set of data."""

    trial: Trial
    expected: Expected | Sealed
    sealed_mistakes: Sequence[Mistake] = ()


class Judge:
    """Judges attempts at one exercise. A `discreet` one says nothing of the unseen rows."""

    def __init__(
        self,
        environment: Environment,
        exercise: Exercise,
        course_files: Path,
        seeds: Sequence[int] = SEEDS,
        discreet: bool = False,
    ) -> None:
        self._exercise = exercise
        self._sealed = exercise.get("sealed") or {}
        self._salt = self._sealed.get("salt") or digest("", json.dumps(exercise, sort_keys=True))
        self._discreet = discreet or bool(self._sealed)
        self._trials = [
            Trial(environment, course_files, seed, unseen=index > 0)
            for index, seed in enumerate(self._sealed.get("seeds", seeds))
        ]
        self._keys: list[Key] = []

    def verdict(self, attempt: Attempt, name: str) -> Verdict:
        """What `check` gives."""
        if self._sealed.get("format", FORMAT) != FORMAT:
            return failed("This assignment was built by another version of Kindling.")
        if ("choice" in attempt) != (self._exercise["kind"] == "predict"):
            return failed("This answer is for another kind of exercise. Has the lesson changed?")
        if "choice" in attempt:
            return judge_choice(self._exercise, attempt["choice"])
        try:
            found = self.first_flaw(attempt["code"], name)
            if found is None:
                caveat = " The marking may ask more." if self._sealed else ""
                return passed(f"That is right, on the lesson's data and on a second set.{caveat}")
            flaw, key = found
            advice = self.advice(flaw, key)
        except LessonFault as fault:
            return failed(f"This is the lesson's fault, not yours. Please tell its author: {fault}")
        if key.trial.unseen:
            verdict = self._on_unseen_data(flaw, name)
        elif flaw.error and advice is None:
            raise flaw.error
        else:
            verdict = flaw.verdict
        verdict["advice"] = advice
        return verdict

    def keys(self) -> list[Key]:
        """One for each set of data. All are made before any attempt can disturb the solution."""
        self._keys = self._keys or [self._key(*numbered) for numbered in enumerate(self._trials)]
        return self._keys

    def first_flaw(self, code: Code, name: str) -> tuple[Flaw, Key] | None:
        for key in self.keys():
            if flaw := flaw_of(code, name, self._exercise, key.expected, key.trial):
                return flaw, key
        return None

    def advice(self, flaw: Flaw, key: Key) -> str | None:
        return advice_for(flaw, self._mistakes(key), self._salt)

    def seal(self) -> dict[str, Any]:
        """What an assignment keeps in place of the solution and the known wrong answers."""
        if self._exercise["kind"] == "predict":
            return {"format": FORMAT, **seal_choices(self._exercise, self._salt)}
        sets = [
            {"result": Sealed.of(x.expected, self._salt).seal, "mistakes": list(self._mistakes(x))}
            for x in self.keys()
            if isinstance(x.expected, Expected)
        ]
        seeds = [trial.seed for trial in self._trials]
        return {"format": FORMAT, "salt": self._salt, "seeds": seeds, "sets": sets}

    def _key(self, index: int, trial: Trial) -> Key:
        if self._sealed:
            sealed = self._sealed["sets"][index]
            return Key(trial, Sealed(sealed["result"], self._salt), sealed["mistakes"])
        solution = self._exercise["solution"]["answer"]["code"]
        return Key(trial, expected_of(solution, self._exercise["ordered"], trial))

    def _mistakes(self, key: Key) -> Iterable[Mistake]:
        if isinstance(key.expected, Sealed):
            return key.sealed_mistakes
        return mistakes_of(self._exercise, key.expected, key.trial, self._salt)

    def _on_unseen_data(self, flaw: Flaw, name: str) -> Verdict:
        lead = "That is right on the lesson's data, but not on a second set"
        if flaw.error:
            # The message of an exception may quote the data.
            summary = f"{lead}. {raised_at(flaw.error, name)} `{type(flaw.error).__name__}` there."
        elif flaw.unmet:
            summary = f"{lead}, where it falls short of the exercise's check."
        else:
            summary = f"{lead}. Is something typed in that should be computed?"
        if self._discreet:
            return failed(summary)
        detail = f"{summary} On the second set: {flaw.verdict['message']}"
        return failed(detail, flaw.verdict["tables"])

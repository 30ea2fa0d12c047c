"""Judges the choice in a `Predict` exercise."""

import ast
from typing import Any

from kindling.grader.model import Exercise, Verdict, checks_of, failed, passed
from kindling.grader.sealing import digest, lock, unlock


def judge_choice(exercise: Exercise, choice: int) -> Verdict:
    if not 0 <= choice < len(exercise["choices"]):
        return failed("That is not one of the choices. Choose again.")
    key = exercise.get("sealed") or seal_choices(exercise, "")
    salt, secret = key["salt"], str(choice)
    if digest(salt, secret) == key["choice"]:
        return passed("That is what happens.")
    message = key["messages"].get(digest(salt, secret))
    advice = unlock(message, salt, secret) if message else None
    return failed("That is not what happens.", advice=advice)


def seal_choices(exercise: Exercise, salt: str) -> dict[str, Any]:
    """Keep the right choice, and the messages of the others, from a glance at the site's files."""
    messages = {str(x["answer"]["choice"]): x["message"] for x in exercise["wrong_answers"]}
    return {
        "salt": salt,
        "choice": digest(salt, str(exercise["solution"]["answer"]["choice"])),
        "messages": {digest(salt, x): lock(text, salt, x) for x, text in messages.items()},
    }


def expects_error(exercise: Exercise) -> bool:
    """Whether the starter is meant to raise, which its check says by asking about `error`."""
    try:
        trees = [ast.parse(block["text"]) for block in checks_of(exercise)]
    except SyntaxError:
        return False
    return any(isinstance(x, ast.Name) and x.id == "error" for t in trees for x in ast.walk(t))

"""The shapes of `crates/protocol/src/course.rs`, as the grader reads and writes them."""

from collections.abc import Iterator, Sequence
from typing import Any, TypedDict

# These arrive as JSON that the `course` crate has already validated.
Course = dict[str, Any]
Lesson = dict[str, Any]
Example = dict[str, Any]
Exercise = dict[str, Any]
Environment = Any
Attempt = dict[str, Any]
Code = Any


class Evidence(TypedDict):
    """A small table that backs up a verdict."""

    caption: str
    columns: list[str]
    rows: list[list[str]]


class Verdict(TypedDict):
    """What the grader makes of an attempt."""

    passed: bool
    message: str
    advice: str | None
    tables: list[Evidence]


def passed(message: str) -> Verdict:
    return {"passed": True, "message": message, "advice": None, "tables": []}


def failed(message: str, tables: Sequence[Evidence] = (), advice: str | None = None) -> Verdict:
    return {"passed": False, "message": message, "advice": advice, "tables": list(tables)}


class LessonFault(Exception):
    """A mistake of the lesson's author, at a line of one of their blocks."""

    def __init__(self, code: Code, message: str, line: int = 1) -> None:
        file, first = code.get("at") or ("", 1)
        self.file, self.line, self.message = file, first + line - 1, message
        super().__init__(f"{file}:{self.line}: {message}" if file else message)

    def reworded(self, message: str) -> "LessonFault":
        """Another message at the same line."""
        return LessonFault({"at": (self.file, self.line)}, message)


def blocks_of(lesson: Lesson, kind: str) -> Iterator[dict[str, Any]]:
    """A lesson's blocks of one kind: `example` or `exercise`."""
    return (block[kind] for block in lesson["blocks"] if kind in block)


def checks_of(exercise: Exercise) -> list[Code]:
    return [exercise[block] for block in ("check", "private_check") if exercise.get(block)]


def lessons_of(course: Course) -> Iterator[Lesson]:
    return (lesson for chapter in course["chapters"] for lesson in chapter["lessons"])

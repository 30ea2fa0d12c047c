"""Writes a lesson as one plain script, beside its data, for real Spark to run."""

import ast
import json
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kindling.grader.model import Code, Exercise, Lesson
from kindling.grader.predictions import expects_error
from kindling.grader.runs import Trial
from kindling.portable import make_portable
from kindling.scopes import VISIBLE_SEED

_WIDTH = 100
_PRINTERS = ("show", "explain", "printSchema", "print", "show_values")
_NEXT_CELL = "# The next cell begins."
_OPENING = '''\
from pyspark import RDD
from pyspark.sql import DataFrame, SparkSession

spark = (
    SparkSession.builder.appName({title})
{settings}    .getOrCreate()
)
SEED = {seed}


def print_result(value):
    """Print a value, as a notebook does with the last line of a cell."""
    if isinstance(value, DataFrame):
        value.show()
    elif isinstance(value, RDD):
        print(value.collect())
    elif value is not None:
        print(repr(value))
'''


class _Cell(NamedTuple):
    """Code of the lesson. One with an `id` prints that, and then its result."""

    code: Code
    id: str | None = None
    raises: bool = False


def export_lesson(lesson: Lesson, course_files: Path, directory: Path) -> Path:
    """Write the script and the data into `directory`, and return the script's path."""
    bare = lesson["environment"] | {"setup": None}
    with Trial(bare, course_files, VISIBLE_SEED).scope() as scope:
        shutil.copytree(scope.directory, directory, dirs_exist_ok=True)
    # A script that is named after a module, as `random.py` is, would be imported in its place.
    script = directory / f"lesson-{lesson['id']}.py"
    parts = list(_parts(lesson, script.name))
    python = _plain_python([part.code for part in parts if isinstance(part, _Cell)])
    texts = (_comment(x) if isinstance(x, str) else _statements(x, next(python)) for x in parts)
    script.write_text("\n\n".join(texts) + "\n", "utf-8")
    return script


def _parts(lesson: Lesson, file: str) -> Iterator[str | _Cell]:
    """The lesson's prose and code, in order."""
    environment = lesson["environment"]
    usage = f"Run it from this folder, with `python {file}` or `spark-submit`."
    if needs := lesson.get("needs"):
        usage += f" First run `pip install {' '.join(needs)}`."
    yield f"{lesson['title']}\n\n{lesson['summary']}\n\n{usage}"
    settings = "".join(
        f"    .config({_literal(key)}, {_literal(value)})\n"
        for key, value in environment["settings"].items()
    )
    opening = _OPENING.format(title=_literal(lesson["title"]), settings=settings, seed=VISIBLE_SEED)
    yield _Cell({"language": "python", "text": opening})
    if setup := environment.get("setup"):
        yield _Cell(setup)
    for block in lesson["blocks"]:
        if "text" in block:
            yield block["text"]
        elif example := block.get("example"):
            yield _Cell(example["code"], example["id"], raises=bool(example.get("raises")))
        else:
            yield from _exercise(block["exercise"])


def _exercise(exercise: Exercise) -> Iterator[str | _Cell]:
    yield f"## {exercise['kind'].title()}: {exercise['title']}\n\n{exercise['prompt']}"
    solution = exercise["solution"]
    if exercise["kind"] == "predict":
        yield _Cell(exercise["starter"], exercise["id"], raises=expects_error(exercise))
        yield f"The answer: {exercise['choices'][solution['answer']['choice']]}"
    else:
        if exercise["kind"] != "write":
            yield f"The code to improve:\n\n{textwrap.indent(exercise['starter']['text'], '    ')}"
        yield _Cell(solution["answer"]["code"], exercise["id"])
    if solution["explanation"].strip():
        yield solution["explanation"]


def _plain_python(codes: Sequence[Code]) -> Iterator[str]:
    """Each cell without SQL, magics or a notebook's names. The first gets what they all need."""
    # Rewriting must see all the cells at once, and may make several sections of one.
    divider = {"language": "python", "text": _NEXT_CELL}
    sections: list[str] = []
    for section in make_portable(cell for code in codes for cell in (code, divider)):
        if section.get("python") == _NEXT_CELL:
            yield "\n\n".join(sections)
            sections = []
        else:
            sections.append(section.get("python") or _comment(section.get("markdown", "")))


def _statements(cell: _Cell, python: str) -> str:
    if cell.id is None:
        return python
    text = _printing_its_result(python)
    if cell.raises:
        text = (
            f"try:\n{textwrap.indent(text, '    ')}\nexcept Exception as error:\n"
            '    print("It raises", type(error).__name__)'
        )
    return f"print({_literal(f'== {cell.id}')})\n{text}"


def _printing_its_result(text: str) -> str:
    try:
        body = ast.parse(text).body
    except SyntaxError:
        # The error must wait until the script gets here.
        return f"exec({_literal(text)})"
    last = body[-1] if body else None
    if not isinstance(last, ast.Expr):
        targets = (x for node in body if isinstance(node, ast.Assign) for x in node.targets)
        return text + "\nprint_result(answer)" * ("answer" in map(ast.unparse, targets))
    called = ast.unparse(last.value.func) if isinstance(last.value, ast.Call) else ""
    if called.rpartition(".")[2] in _PRINTERS:
        return text
    source = ast.get_source_segment(text, last) or ""
    has_brackets = source != ast.get_source_segment(text, last.value)
    *above, line = text.encode().splitlines(keepends=True)[: last.lineno]
    before = b"".join([*above, line[: last.col_offset]]).decode()
    after = text[len(before) + len(source) :]
    if isinstance(last.value, ast.Tuple):
        return f"{before}print_result(({source})){after}"
    return f"{before}print_result{source if has_brackets else f'({source})'}{after}"


def _comment(markdown: str) -> str:
    """Prose as comments. Only lines that are too long are broken, so lists and tables survive."""
    lines = (
        part
        for line in markdown.strip().splitlines()
        for part in (textwrap.wrap(line, _WIDTH) if len(line) > _WIDTH else [line])
    )
    return "\n".join(f"# {line}".rstrip() for line in lines)


def _literal(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)

"""Writes a lesson as one plain script, beside its data, for real Spark to run."""

import ast
import json
import shutil
import textwrap
from collections.abc import Iterator
from pathlib import Path

from kindling.grader.model import Code, Exercise, Lesson
from kindling.grader.predictions import expects_error
from kindling.grader.runs import Trial
from kindling.scopes import VISIBLE_SEED
from kindling.statements import split_statements

_WIDTH = 100
_PRINTERS = ("show", "explain", "printSchema", "print", "display")
_DISPLAY = '''\
def display(*values):
    """Print results, as a notebook does with the last line of a cell."""
    for value in values:
        if isinstance(value, DataFrame):
            value.show()
        elif value is not None:
            print(repr(value))
'''


def export_lesson(lesson: Lesson, course_files: Path, directory: Path) -> Path:
    """Write the script and the data into `directory`, and return the script's path."""
    bare = lesson["environment"] | {"setup": None}
    with Trial(bare, course_files, VISIBLE_SEED).scope() as scope:
        shutil.copytree(scope.directory, directory, dirs_exist_ok=True)
    # A script that is named after a module, as `random.py` is, would be imported in its place.
    script = directory / f"lesson-{lesson['id']}.py"
    script.write_text("\n\n".join(_parts(lesson, script.name)) + "\n", "utf-8")
    return script


def _parts(lesson: Lesson, file: str) -> Iterator[str]:
    environment = lesson["environment"]
    usage = f"Run it from this folder, with `python {file}` or `spark-submit`."
    yield _comment(f"{lesson['title']}\n\n{lesson['summary']}\n\n{usage}")
    yield "from pyspark.sql import DataFrame, SparkSession"
    settings = "".join(
        f"    .config({_literal(key)}, {_literal(value)})\n"
        for key, value in environment["settings"].items()
    )
    yield (
        f"spark = (\n    SparkSession.builder.appName({_literal(lesson['title'])})\n"
        f"{settings}    .getOrCreate()\n)\nsc = spark.sparkContext\nSEED = {VISIBLE_SEED}\n"
    )
    yield _DISPLAY
    if setup := environment.get("setup"):
        yield setup["text"].strip()
    for block in lesson["blocks"]:
        if "text" in block:
            yield _comment(block["text"])
        elif example := block.get("example"):
            yield _cell(example["id"], example["code"], raises=bool(example.get("raises")))
        else:
            yield from _exercise(block["exercise"])


def _exercise(exercise: Exercise) -> Iterator[str]:
    yield _comment(f"## {exercise['kind'].title()}: {exercise['title']}\n\n{exercise['prompt']}")
    solution = exercise["solution"]
    if exercise["kind"] == "predict":
        yield _cell(exercise["id"], exercise["starter"], raises=expects_error(exercise))
        yield _comment(f"The answer: {exercise['choices'][solution['answer']['choice']]}")
    else:
        if exercise["kind"] != "write":
            starter = textwrap.indent(exercise["starter"]["text"].rstrip(), "    ")
            yield _comment(f"The code to improve:\n\n{starter}")
        yield _cell(exercise["id"], solution["answer"]["code"])
    if solution["explanation"].strip():
        yield _comment(solution["explanation"])


def _cell(id: str, code: Code, raises: bool = False) -> str:
    """A block as statements that print its result, under a line that names it."""
    text = _sql(code["text"]) if code["language"] == "sql" else _python(code["text"])
    if raises:
        text = (
            f"try:\n{textwrap.indent(text, '    ')}\nexcept Exception as error:\n"
            '    print("It raises", type(error).__name__)'
        )
    return f"print({_literal(f'== {id}')})\n{text}"


def _sql(text: str) -> str:
    calls = [f"spark.sql({_long_literal(x.text)})" for x in split_statements(text)]
    return "\n".join([*calls[:-1], *(f"display({call})" for call in calls[-1:])])


def _python(text: str) -> str:
    text = text.strip()
    try:
        body = ast.parse(text).body
    except SyntaxError:
        # The error must wait until the script gets here.
        return f"exec({_long_literal(text)})"
    last = body[-1] if body else None
    if not isinstance(last, ast.Expr):
        targets = (x for node in body if isinstance(node, ast.Assign) for x in node.targets)
        return text + "\ndisplay(answer)" * ("answer" in map(ast.unparse, targets))
    called = ast.unparse(last.value.func) if isinstance(last.value, ast.Call) else ""
    if called.rpartition(".")[2] in _PRINTERS:
        return text
    source = ast.get_source_segment(text, last) or ""
    has_brackets = source != ast.get_source_segment(text, last.value)
    lines = text.encode().splitlines(keepends=True)
    before = (
        b"".join(lines[: last.lineno - 1]) + lines[last.lineno - 1][: last.col_offset]
    ).decode()
    after = text[len(before) + len(source) :]
    return f"{before}display{source if has_brackets else f'({source})'}{after}"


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


def _long_literal(text: str) -> str:
    if "\n" not in text or "\\" in text or '"""' in text:
        return _literal(text)
    return f'"""\n{text}\n"""'

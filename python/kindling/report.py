"""`kindling run --report`: traces a program, and writes its pictures as one page."""

import json
import linecache
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from kindling.tracing import take_trace, tracing

_CANNOT_REPORT = 2


def run_reported(run: Callable[[], int], title: str, template: str, out: str) -> int:
    """Call `run`, and return its exit code. A program that fails has a report too."""
    start = os.getcwd()
    code = 0
    try:
        with tracing(True):
            code = run()
        trace = take_trace()
        files = _rename_files(trace, start)
        sources = {name: "".join(linecache.getlines(file)) for file, name in files.items()}
        report = {
            "title": title,
            "trace": trace,
            "sources": {name: text for name, text in sources.items() if text},
            "failure": _failure(code),
        }
        _write(report, Path(template), Path(out))
    except Exception as error:
        print(f"error: the report `{out}` was not written: {error}", file=sys.stderr)
        return code or _CANNOT_REPORT
    print(f"The report is in {out}", file=sys.stderr)
    return code


def _failure(code: int) -> str | None:
    if not code:
        return None
    return f"It ended with exit code {code}. These are the queries that had finished by then."


def _rename_files(trace: Any, start: str) -> dict[str, str]:
    """Make the path of every `SourceLine` relative to `start`, and return each file's new name."""
    places = list(_source_lines(trace))
    names = {file: os.path.relpath(file, start) for file in {place["file"] for place in places}}
    for place in places:
        place["file"] = names[place["file"]]
    return names


def _source_lines(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict) and value.keys() == {"file", "line"}:
        yield value
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            if isinstance(part, dict | list):
                yield from _source_lines(part)


def _write(report: dict[str, Any], template: Path, out: Path) -> None:
    # In a script element, `</script>` in the learner's data would end it.
    text = json.dumps(report, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    page = template.read_text(encoding="utf-8").replace("{{report}}", text, 1)
    draft = out.with_name(f".{out.name}.{os.getpid()}")
    try:
        draft.write_text(page, encoding="utf-8", errors="replace")
        draft.replace(out)
    finally:
        draft.unlink(missing_ok=True)

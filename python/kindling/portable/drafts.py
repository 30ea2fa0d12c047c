"""The first step: a section of any language becomes Python that a cell here could run."""

import re
from typing import NamedTuple

from kindling.pasted.dbutils import fs_as_python
from kindling.pasted.installers import installer_note
from kindling.pasted.magic_lines import take_out_magics
from kindling.pasted.sections import Section
from kindling.statements import split_statements

_START = "started_at = perf_counter()"
_REPORT = 'print(f"Wall time: {perf_counter() - started_at:.3f} s")'


class Draft(NamedTuple):
    """Python, and the first and last line of each stretch of it that is timed."""

    python: str
    timed: list[tuple[int, int]]

    def finish(self, rewritten: str) -> str:
        """Add the timers to a rewriting of the draft, which has as many lines."""
        lines = rewritten.split("\n")
        margins = [line[: len(line) - len(line.lstrip())] for line in lines]
        for number, (first, last) in enumerate(self.timed):
            # A `%time` inside a `%%time` needs a variable of its own.
            name = f"started_at_{number + 1}" if number else "started_at"
            start, report = (
                margins[first] + x.replace("started_at", name) for x in (_START, _REPORT)
            )
            # A timed `for` or `if` ends with its block.
            for later in range(last + 1, len(lines)):
                if lines[later].strip():
                    if len(margins[later]) <= len(margins[first]):
                        break
                    last = later
            lines[first] = f"{start}\n{lines[first]}"
            lines[last] += f"\n{report}"
        return "\n".join(lines).strip("\n")


def draft(section: Section) -> Draft:
    """What cannot be run anywhere is kept as a comment."""
    text = section.text.strip("\n")
    if section.language == "python":
        python, timed = _python(text)
    elif section.language == "sql":
        python, timed = _sql(text), []
    elif section.language == "fs":
        python, timed = fs_as_python(text), []
    else:
        python, timed = "# Left out, as it is not Python:\n" + re.sub("(?m)^", "# ", text), []
    return Draft(python, [*timed, (0, python.count("\n"))] if section.timed else timed)


def _python(text: str) -> Draft:
    plain = take_out_magics(text)
    lines = plain.text.split("\n")
    for command, line in plain.commands:
        reason = (
            "Do this beforehand" if installer_note(command) else "Left out, as it is not Python"
        )
        # An indented `pass` stays, as it may be the whole of its block.
        before = "" if lines[line] == "pass" else f"{lines[line]}  "
        lines[line] = f"{before}# {reason}: {command}"
    return Draft("\n".join(lines), list(plain.timed.items()))


def _sql(text: str) -> str:
    statements = list(split_statements(text))
    calls = [f"spark.sql({_quoted(statement.text)})" for statement in statements]
    queries = [n for n, statement in enumerate(statements) if statement.gives_rows()]
    if queries:
        calls[queries[-1]] = f"_sqldf = {calls[queries[-1]]}"
        calls.append("_sqldf.show()")
    heading = re.match(r"(\s*--.*\n?)*", text)
    comments = re.findall(r"--(.*)", heading[0] if heading else "")
    return "\n".join([*(f"#{comment}" for comment in comments), *calls])


def _quoted(sql: str) -> str:
    """A Python literal for any text, which keeps its lines."""
    if not sql.replace("\n", "").replace("\t", "").isprintable():
        return repr(sql)
    if not re.search(r'["\\\n]', sql):
        return f'"{sql}"'
    escaped = re.sub(r'"(?="|$)', r'\\"', sql.replace("\\", "\\\\"))
    return f'"""{escaped}"""'

"""Databricks' `dbutils`, of which Kindling has the file commands, and `%fs`, their shorthand."""

import shlex
from typing import NoReturn

from kindling.pasted import file_commands
from pyspark._missing import unsupported

FILE_COMMANDS = ("ls", "head", "put", "cp", "mv", "rm", "mkdirs")

_OFFER = f"`dbutils.fs` has {', '.join(FILE_COMMANDS)}."
_ADVICE = {
    "widgets": "Use a Python variable.",
    "notebook": "Put shared code in a `.py` file, and import it.",
    "library": "Nothing is installed here, so remove the line.",
}
_FLAGS = {"-r": "recurse", "--recurse": "recurse", "-f": "overwrite", "--overwrite": "overwrite"}


class _Utilities:
    def __init__(self, name: str, members: dict[str, object]) -> None:
        self._name = name
        vars(self).update(members)

    def __getattr__(self, member: str) -> NoReturn:
        if member.startswith("_"):
            raise AttributeError(member)
        advice = _ADVICE.get(member, _OFFER)
        raise unsupported(f"`{self._name}.{member}`", advice, also=AttributeError)

    def __repr__(self) -> str:
        return _OFFER


_fs = _Utilities("dbutils.fs", {x: getattr(file_commands, f"fs_{x}") for x in FILE_COMMANDS})
dbutils = _Utilities("dbutils", {"fs": _fs})


def fs_as_python(text: str) -> str:
    """Turn each line under `%fs` into the call that it stands for."""
    return "\n".join(map(_call, text.split("\n")))


def _call(line: str) -> str:
    try:
        words = [] if line.lstrip().startswith("#") else shlex.split(line)
    except ValueError:
        return 'raise ValueError("A quotation mark of this `%fs` command is never closed.")'
    if not words:
        return ""
    command, *arguments = words
    if not command.isidentifier():
        return f"raise ValueError({f'`{command}` is not a command. {_OFFER}'!r})"
    values: list[str] = []
    options = []
    for word in arguments:
        flag, _, setting = word.partition("=")
        if flag in _FLAGS:
            options.append(f"{_FLAGS[flag]}={setting.lower() != 'false'}")
        elif word.startswith("-"):
            return f"raise ValueError({f'`%fs` has no option `{flag}`.'!r})"
        elif len(values) >= (2 if command in ("put", "cp", "mv") else 1):
            # After the paths and the text come a size or a flag, and "false" must not be true.
            values.append(str(int(word)) if word.isdecimal() else str(word.lower() == "true"))
        else:
            values.append(repr(word))
    if command == "ls":
        return f"display(dbutils.fs.ls({', '.join(values + options) or repr('.')}))"
    return f"print(dbutils.fs.{command}({', '.join(values + options)}))"

"""Passes a partition through another program."""

import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from typing import Any

from pyspark.errors import PySparkRuntimeError


def piped(command: str, env: dict[str, str], check: bool, elements: Iterable[Any]) -> Iterator[str]:
    """The lines that `command` prints, when it reads a line for each element."""
    # With its input in a file, the program cannot be left waiting for us while we wait for it.
    with tempfile.TemporaryFile() as lines:
        lines.writelines(str(element).rstrip("\n").encode() + b"\n" for element in elements)
        lines.seek(0)
        arguments = shlex.split(command)
        with subprocess.Popen(arguments, env=env, stdin=lines, stdout=subprocess.PIPE) as program:
            try:
                yield from (line.rstrip(b"\n").decode() for line in program.stdout or ())
            except BaseException:
                program.kill()
                raise
    if check and program.returncode:
        raise PySparkRuntimeError(
            f"`{command}` exited with error code {program.returncode}.",
            "PIPE_FUNCTION_EXITED",
            {"func_name": command, "error_code": str(program.returncode)},
        )

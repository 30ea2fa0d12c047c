"""Runs the learner's program, a file or a module, as `python` would."""

import builtins
import os
import runpy
import sys
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType

from kindling.failure import report_failure

_INTERRUPTED = 130


def run_file(path: str, args: list[str]) -> int:
    """Run a script as `__main__`, and return its exit code."""

    def run() -> None:
        main = _become_main(ModuleType("__main__"))
        main.__file__ = os.path.abspath(path)
        with open(path, "rb") as script:
            code = compile(script.read(), main.__file__, "exec", dont_inherit=True)
        exec(code, vars(main))

    sys.argv = [path, *args]
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    return _exit_code_of(run)


def run_module(name: str, args: list[str]) -> int:
    """Run a module as `python -m` would, and return its exit code."""
    sys.argv = [name, *args]
    sys.path.insert(0, os.getcwd())
    return _exit_code_of(lambda: runpy.run_module(name, run_name="__main__", alter_sys=True))


def flush_output() -> None:
    """Send on whatever has been printed."""
    for stream in (sys.stdout, sys.stderr):
        # The learner may have closed or replaced the stream.
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()


def _become_main(module: ModuleType) -> ModuleType:
    """`pickle` and `dataclasses` look for the learner's classes in `__main__`."""
    vars(module)["__builtins__"] = builtins
    sys.modules["__main__"] = module
    return module


def _exit_code_of(program: Callable[[], object]) -> int:
    try:
        program()
    except SystemExit as request:
        if request.code is None or isinstance(request.code, int):
            return int(request.code or 0)
        _complain(str(request.code))
        return 1
    except BaseException as error:
        _complain(report_failure(error))
        return _INTERRUPTED if isinstance(error, KeyboardInterrupt) else 1
    finally:
        flush_output()
    return 0


def _complain(text: str) -> None:
    flush_output()
    print(text, file=sys.stderr)

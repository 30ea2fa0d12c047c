"""Runs the learner's code: a file or a module as `python` would, or a cell as a notebook would."""

import ast
import builtins
import json
import linecache
import os
import runpy
import sys
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType

from kindling.failure import Failure, describe_failure
from pyspark import _engine
from pyspark.sql import SparkSession

_INTERRUPTED = 130

_cells = ModuleType("__main__")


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


def run_cell(code: str, name: str) -> str:
    """Run a cell in the namespace that all cells share. `name` is its file name in reports.

    Returns JSON: `{"failure": Failure | null, "trace": Trace}`.
    """
    failure: Failure | None = None
    try:
        _prepare_cell()
        _evaluate(code, name)
    except BaseException as error:
        if not (isinstance(error, SystemExit) and error.code in (None, 0)):
            failure = describe_failure(error)
    _flush()
    return json.dumps({"failure": failure, "trace": _engine.request("take_trace")})


def _prepare_cell() -> None:
    _become_main(_cells)
    if "" not in sys.path:
        sys.path.insert(0, "")
    _engine.forget_notes()
    _engine.request({"set_tracing": {"enabled": True}})
    session = SparkSession._inherit()
    # The name is the learner's once they have used it for something else.
    if isinstance(vars(_cells).get("spark", session), SparkSession):
        vars(_cells)["spark"] = session


def _evaluate(code: str, name: str) -> None:
    """Run the statements, and print the value of the last if it is an expression."""
    lines = [line + "\n" for line in code.split("\n")]
    linecache.cache[name] = (len(code), None, lines, name)
    module = ast.parse(code, name)
    last = module.body[-1] if module.body else None
    if isinstance(last, ast.Expr):
        module.body.pop()
    exec(compile(module, name, "exec", dont_inherit=True), vars(_cells))
    if isinstance(last, ast.Expr):
        expression = compile(ast.Expression(last.value), name, "eval", dont_inherit=True)
        value = eval(expression, vars(_cells))
        if value is not None:
            print(repr(value))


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
        _complain(describe_failure(error)["report"])
        return _INTERRUPTED if isinstance(error, KeyboardInterrupt) else 1
    finally:
        _flush()
    return 0


def _complain(text: str) -> None:
    _flush()
    print(text, file=sys.stderr)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        # The learner may have closed or replaced the stream.
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()

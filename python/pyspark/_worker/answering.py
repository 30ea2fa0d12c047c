"""Answers the engine's messages, by running a task as far as its next batch."""

import importlib
import sys
from collections.abc import Generator
from contextlib import redirect_stdout
from itertools import chain

from pyspark import _pickling
from pyspark._worker import failures, messages, running
from pyspark._worker.columns import Batch
from pyspark._worker.task import Pull, Task

# The unfinished task of each worker. Natively a process is one worker; the browser holds them all.
_unfinished: dict[int, tuple[Task, Generator[Batch, None, None]]] = {}


def answer(worker: int, message: bytes, pull: Pull) -> bytes:
    """Act on a message to a worker. `pull` gives the next message of one of the task's inputs."""
    kind, fields, parts = messages.read(message)
    if kind == "start":
        task = Task(fields, pull)
        batches = _run(task, fields["runner"], parts)
    else:
        task, batches = _unfinished.pop(worker)
        task.pull = pull
    outer, running.task = running.task, task
    try:
        # What a worker prints goes to its log, not to the program's output.
        with redirect_stdout(sys.stderr):
            if kind == "close":
                batches.close()
            batch = next(batches, None)
        if batch is None:
            return _ending(task)
        _unfinished[worker] = task, batches
        return messages.write({"batch": {"rows": batch.rows}}, list(chain(*batch.columns)))
    except BaseException as error:
        # In the browser, that is Stop.
        if isinstance(error, KeyboardInterrupt) and sys.platform == "emscripten":
            raise
        return messages.write({"failed": failures.describe(error, task.partition)})
    finally:
        running.task = outer


def _run(task: Task, runner: str, functions: list[memoryview]) -> Generator[Batch, None, None]:
    task.functions = [_pickling.load_function(function) for function in functions]
    yield from importlib.import_module(f"{__package__}.runners.{runner}").run(task)


def _ending(task: Task) -> bytes:
    sums = [(number, copy._value) for number, copy in task.accumulators.items()]
    return messages.write("end", [_pickling.dumps(sums)] if sums else [])

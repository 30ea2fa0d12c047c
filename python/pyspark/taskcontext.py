"""What a function can learn about the task that runs it."""

from typing import TYPE_CHECKING, Any

from pyspark._missing import refuse_module_names
from pyspark._worker import running

if TYPE_CHECKING:
    from pyspark._worker.task import Task

__all__ = ["TaskContext"]

__getattr__ = refuse_module_names(__name__)


class TaskContext:
    """The running task. Get it with `TaskContext.get()`."""

    @classmethod
    def get(cls) -> "TaskContext | None":
        """The running task or, on the driver, None."""
        return None if running.task is None else cls()

    def partitionId(self) -> int:
        """The number of the task's partition."""
        return self._task().partition

    def stageId(self) -> int:
        """The number of the task's stage."""
        return self._task().stage

    def attemptNumber(self) -> int:
        """How often the task has failed before. Kindling tries each once."""
        return 0

    def taskAttemptId(self) -> int:
        """A number that no other task of the application has."""
        return self._task().attempt

    def getLocalProperty(self, key: str) -> str | None:
        """What the driver set with `setLocalProperty`."""
        return self._task().application.properties.get(key)

    def cpus(self) -> int:
        """How many cores the task has."""
        return 1

    def resources(self) -> dict[str, Any]:
        """The task's GPUs and the like. It has none."""
        return {}

    def _task(self) -> "Task":
        if running.task is None:
            raise RuntimeError("No task is running: this code is on the driver.")
        return running.task

"""Which task, if any, the present code is running in. The driver's code looks here too."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pyspark._worker.task import Task


class Application(NamedTuple):
    """What a task is told of the context that sent its function."""

    files: str
    properties: dict[str, str]
    environment: dict[str, str]


task: "Task | None" = None

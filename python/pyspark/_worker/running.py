"""Which task, if any, the present code is running in. The driver's code looks here too."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyspark._worker.task import Task

task: "Task | None" = None

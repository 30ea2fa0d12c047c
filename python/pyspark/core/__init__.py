"""RDDs. They are imported on first use, so that a program of DataFrames does not pay for them.

`_methods` is the API. It gathers steps into a pipeline (`_pipeline`), and pipelines into a lineage
(`_lineage`) that the engine runs. `_tasks` is what the steps do on a worker.
"""

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD


def is_rdd(value: object) -> "TypeGuard[RDD[Any]]":
    """Whether a value is an RDD, without importing them to find out."""
    module = sys.modules.get("pyspark.core.rdd")
    return module is not None and isinstance(value, module.RDD)

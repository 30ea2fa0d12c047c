"""PySpark's API on Kindling's engine. Python builds requests and converts values; no more."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from pyspark._missing import MissingModuleFinder, refuse_module_names
from pyspark.accumulators import Accumulator, AccumulatorParam
from pyspark.conf import SparkConf
from pyspark.core.context import SparkContext
from pyspark.sql import HiveContext, Row, SQLContext
from pyspark.storagelevel import StorageLevel
from pyspark.version import __version__

if TYPE_CHECKING:
    from pyspark.broadcast import Broadcast
    from pyspark.files import SparkFiles
    from pyspark.rdd import RDD, RDDBarrier
    from pyspark.serializers import CPickleSerializer, MarshalSerializer
    from pyspark.taskcontext import TaskContext

__all__ = [
    "RDD",
    "Accumulator",
    "AccumulatorParam",
    "Broadcast",
    "CPickleSerializer",
    "HiveContext",
    "MarshalSerializer",
    "RDDBarrier",
    "Row",
    "SQLContext",
    "SparkConf",
    "SparkContext",
    "SparkFiles",
    "StorageLevel",
    "TaskContext",
    "__version__",
]

# The modules that are imported on first use, and the names that they give this one.
_LAZY = {
    "broadcast": ("Broadcast",),
    "files": ("SparkFiles",),
    "rdd": ("RDD", "RDDBarrier"),
    "resultiterable": (),
    "serializers": ("CPickleSerializer", "MarshalSerializer"),
    "statcounter": (),
    "taskcontext": ("TaskContext",),
}

_stand_in = refuse_module_names(__name__)


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name == module or name in names:
            found = importlib.import_module(f"{__name__}.{module}")
            return found if name == module else getattr(found, name)
    return _stand_in(name)


sys.meta_path.append(MissingModuleFinder)

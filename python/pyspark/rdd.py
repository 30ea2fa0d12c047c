"""Another name for `pyspark.core.rdd`."""

from pyspark._eval_types import PythonEvalType
from pyspark.core.rdd import RDD, BoundedFloat, Partitioner, PipelinedRDD, RDDBarrier, portable_hash

__all__ = [
    "RDD",
    "BoundedFloat",
    "Partitioner",
    "PipelinedRDD",
    "PythonEvalType",
    "RDDBarrier",
    "portable_hash",
]

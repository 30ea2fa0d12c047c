"""Another name for `pyspark.core.broadcast`."""

from pyspark.core.broadcast import Broadcast

__all__ = ["Broadcast"]

"""The serializers that a `SparkContext` may be given. Kindling pickles elements under any."""

import marshal
import pickle
from typing import Any

from pyspark import _pickling
from pyspark._missing import refuse_module_names

__all__ = ["CPickleSerializer", "CloudPickleSerializer", "MarshalSerializer", "PickleSerializer"]

__getattr__ = refuse_module_names(__name__)


class PickleSerializer:
    """Python's `pickle`."""

    def dumps(self, obj: Any) -> bytes:
        """A value as bytes."""
        return pickle.dumps(obj, pickle.HIGHEST_PROTOCOL)

    def loads(self, obj: bytes) -> Any:
        """The value in those bytes."""
        return pickle.loads(obj)


class CloudPickleSerializer(PickleSerializer):
    """`cloudpickle`, which can also copy functions and classes."""

    def dumps(self, obj: Any) -> bytes:
        """A value as bytes."""
        return _pickling.dumps_or_explain(obj, "object")


CPickleSerializer = CloudPickleSerializer


class MarshalSerializer:
    """Python's `marshal`, which knows only the built-in types."""

    def dumps(self, obj: Any) -> bytes:
        """A value as bytes."""
        return marshal.dumps(obj)

    def loads(self, obj: bytes) -> Any:
        """The value in those bytes."""
        return marshal.loads(obj)

"""What `import findspark` gives in a cell."""

import os

import pyspark
from kindling.pasted.installers import ALREADY_HERE
from pyspark import _engine


def init(*places: object, **options: object) -> None:
    """Do nothing, and say so: `pyspark` can be imported already."""
    _engine.note(ALREADY_HERE)


def find() -> str:
    """The folder of `pyspark`."""
    return os.path.dirname(pyspark.__file__)

"""Spark's built-in functions. Each takes Columns, or names of columns, and gives a Column."""

from pyspark._missing import exported_names, refuse_module_names
from pyspark.sql.functions._aggregates import *  # noqa: F403
from pyspark.sql.functions._collections import *  # noqa: F403
from pyspark.sql.functions._formats import *  # noqa: F403
from pyspark.sql.functions._generated import *  # noqa: F403
from pyspark.sql.functions._irregular import *  # noqa: F403
from pyspark.sql.functions._temporal import *  # noqa: F403
from pyspark.sql.functions._text import *  # noqa: F403
from pyspark.sql.functions._user_defined import *  # noqa: F403
from pyspark.sql.functions._variant import *  # noqa: F403
from pyspark.sql.pandas.functions import *  # noqa: F403

__all__ = exported_names(__name__)

__getattr__ = refuse_module_names(__name__)

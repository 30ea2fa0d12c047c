"""The root of `DataFrame`: the methods that ask about a frame, or run it."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from pyspark import _notebook
from pyspark._arguments import integer, wrong_type
from pyspark._engine import Frame
from pyspark._missing import RefusesMissing
from pyspark.errors import IllegalArgumentException, PySparkValueError
from pyspark.sql._expression import Expression
from pyspark.sql._values import decode_rows
from pyspark.sql.column import Column
from pyspark.sql.types import Row, StructType

if TYPE_CHECKING:
    from pyspark.core.rdd import RDD
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.session import SparkSession

_EXPLAIN_MODES = ("simple", "extended", "codegen", "cost", "formatted")
_TRUNCATED_WIDTH = 20


class FrameActions(RefusesMissing):
    """A handle on a frame, with its schema and its actions."""

    def __init__(self, frame: Frame, session: "SparkSession") -> None:
        # The session is first, so that pickling a DataFrame fails on it, as in Spark.
        self._session = session
        self._frame = frame
        self._rdd: RDD[Row] | None = None

    @property
    def sparkSession(self) -> "SparkSession":
        """The session that made this DataFrame."""
        return self._session

    @cached_property
    def schema(self) -> StructType:
        """The names and types of the columns."""
        return StructType.fromJson(self._ask("schema"))

    @property
    def columns(self) -> list[str]:
        """The names of the columns, in order."""
        return list(self._names)

    @property
    def dtypes(self) -> list[tuple[str, str]]:
        """Each column's name, and the name of its type."""
        return [(field.name, field.dataType.simpleString()) for field in self.schema]

    @property
    def isStreaming(self) -> bool:
        """Whether the rows come from a stream. Every source of Kindling's is finite."""
        return False

    @property
    def rdd(self) -> "RDD[Row]":
        """The rows as an RDD, with the same partitions."""
        from pyspark.core._frames import rows_of

        if self._rdd is None:
            self._rdd = rows_of(self)
        return self._rdd

    def printSchema(self, level: int | None = None) -> None:
        """Print the schema as a tree, down to `level`."""
        print(self.schema.treeString(level or 0))

    def explain(self, extended: bool | str | None = None, mode: str | None = None) -> None:
        """Print the physical plan or, if `extended`, the logical plans as well."""
        if extended is not None and mode is not None:
            raise PySparkValueError(
                "Give `extended` or `mode`, not both.",
                "CANNOT_SET_TOGETHER",
                {"arg_list": "extended and mode"},
            )
        if not isinstance(extended, bool | str | None):
            raise wrong_type("extended", "bool or str", extended)
        if not isinstance(mode, str | None):
            raise wrong_type("mode", "str", mode)
        if mode is None:
            mode = extended if isinstance(extended, str) else "extended" if extended else "simple"
        if mode.lower() not in _EXPLAIN_MODES:
            raise IllegalArgumentException(
                f"`{mode}` is not a mode of `explain`. Choose from {', '.join(_EXPLAIN_MODES)}."
            )
        print(self._ask("explain", mode=mode.lower()))

    def show(self, n: int = 20, truncate: bool | int = True, vertical: bool = False) -> None:
        """Print the first `n` rows. Long values are cut to 20 characters, or to `truncate`."""
        print(self._show_string(n, truncate, vertical))
        if _notebook.running:
            _notebook.running.shown.append(self)

    def count(self) -> int:
        """The number of rows."""
        return int(self._ask("count"))

    def collect(self) -> list[Row]:
        """Bring every row into Python."""
        return decode_rows(self._ask("collect", limit=None), self.schema)

    def toLocalIterator(self, prefetchPartitions: bool = False) -> Iterator[Row]:
        """The rows, one by one. Unlike Spark, Kindling fetches them all at the start."""
        return iter(decode_rows(self._ask("iterate"), self.schema))

    def take(self, num: int) -> list[Row]:
        """The first `num` rows."""
        return decode_rows(self._ask("collect", limit=integer("num", num)), self.schema)

    @overload
    def head(self) -> Row | None: ...
    @overload
    def head(self, n: int) -> list[Row]: ...
    def head(self, n: int | None = None) -> Row | list[Row] | None:
        """The first row or, with `n`, a list of the first `n`."""
        return self.first() if n is None else self.take(n)

    def first(self) -> Row | None:
        """The first row, if there is one."""
        return next(iter(self.take(1)), None)

    def isEmpty(self) -> bool:
        """Whether there are no rows."""
        return not self.take(1)

    def tail(self, num: int) -> list[Row]:
        """The last `num` rows."""
        return decode_rows(self._ask("tail", count=integer("num", num)), self.schema)

    def isLocal(self) -> bool:
        """Whether the plan holds the rows itself, so that fetching them needs no task."""
        return bool(self._ask("is_local"))

    def inputFiles(self) -> list[str]:
        """The files that the rows are read from."""
        return list(self._ask("input_files"))

    def sameSemantics(self, other: "DataFrame") -> bool:
        """Whether the two have the same plan, apart from names."""
        if not isinstance(other, FrameActions):
            raise wrong_type("other", "DataFrame", other)
        return bool(self._ask("same_semantics", other=other._frame))

    def semanticHash(self) -> int:
        """A number that is equal for DataFrames that have the same semantics."""
        return int.from_bytes(self._ask("semantic_hash").to_bytes(4, "big"), "big", signed=True)

    def __repr__(self) -> str:
        settings = self._session.conf.getAll if self._session.sparkContext._is_running() else {}
        eager = "spark.sql.repl.eagerEval"
        if settings.get(f"{eager}.enabled", "").lower() == "true":
            rows, width = (
                int(settings.get(f"{eager}.{x}", 20)) for x in ("maxNumRows", "truncate")
            )
            return self._show_string(rows, width)
        return f"DataFrame[{', '.join(f'{name}: {kind}' for name, kind in self.dtypes)}]"

    def _show_string(self, n: int = 20, truncate: bool | int = True, vertical: bool = False) -> str:
        if not isinstance(n, int) or isinstance(n, bool):
            raise wrong_type("n", "int", n)
        if not isinstance(vertical, bool):
            raise wrong_type("vertical", "bool", vertical)
        try:
            width = _TRUNCATED_WIDTH if truncate is True else int(truncate)
        except ValueError:
            raise wrong_type("truncate", "bool", truncate) from None
        rows, width = integer("n", n), integer("truncate", width)
        return str(self._ask("show", rows=rows, truncate=width, vertical=vertical))

    @cached_property
    def _names(self) -> list[str]:
        return list(self._ask("column_names"))

    def _column(self, name: str) -> Column:
        self._ask("check_column", name=name)
        return Column(Expression({"frame_column": {"frame": self._frame, "name": name}}))

    def _derive(self, relation: str, **fields: Any) -> "DataFrame":
        return self._session._frame(relation, input=self._frame, **fields)

    def _ask(self, action: str, **fields: Any) -> Any:
        return self._session._request({action: {"frame": self._frame, **fields}})

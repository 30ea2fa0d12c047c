"""The methods of grouped rows that hand each group to a function."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pyspark._arguments import wrong_type
from pyspark._eval_types import PythonEvalType
from pyspark.errors import PySparkTypeError
from pyspark.sql._expression import Expression
from pyspark.sql.types import StructType

if TYPE_CHECKING:
    from pyspark.sql._actions import FrameActions
    from pyspark.sql.dataframe import DataFrame
    from pyspark.sql.pandas._applying import Library


class PandasGroupedOpsMixin:
    """A function is given a whole group, after its key if it has a parameter for that."""

    _df: "FrameActions"
    _keys: list[Expression]

    def applyInPandas(self, func: Callable[..., Any], schema: StructType | str) -> "DataFrame":
        """Give `func` each group as a pandas DataFrame, and join up those that it returns."""
        return _applied([self], func, schema, "pandas")

    def applyInArrow(self, func: Callable[..., Any], schema: StructType | str) -> "DataFrame":
        """Give `func` each group as a PyArrow table, and join up those that it returns."""
        return _applied([self], func, schema, "arrow")

    def apply(self, udf: Any) -> "DataFrame":
        """The old form of `applyInPandas`, for a `pandas_udf` of the type `GROUPED_MAP`."""
        kind = getattr(udf, "evalType", None)
        if not isinstance(kind, int) or kind != PythonEvalType.SQL_GROUPED_MAP_PANDAS_UDF:
            raise PySparkTypeError(
                "`apply` takes a `pandas_udf` of the type GROUPED_MAP. "
                "For a plain function, use `applyInPandas(function, schema)`.",
                "INVALID_UDF_EVAL_TYPE",
                {"eval_type": "SQL_GROUPED_MAP_PANDAS_UDF"},
            )
        return self.applyInPandas(udf.func, udf.returnType)

    def cogroup(self, other: "PandasGroupedOpsMixin") -> "PandasCogroupedOps":
        """Pair each group with the one of the same key in `other`."""
        if not isinstance(other, PandasGroupedOpsMixin):
            raise wrong_type("other", "GroupedData", other)
        return PandasCogroupedOps(self, other)


class PandasCogroupedOps:
    """Pairs of groups. Where only one side has a key, the other's group is empty."""

    def __init__(self, gd1: PandasGroupedOpsMixin, gd2: PandasGroupedOpsMixin) -> None:
        self._sides = [gd1, gd2]

    def applyInPandas(self, func: Callable[..., Any], schema: StructType | str) -> "DataFrame":
        """Give `func` each pair as two pandas DataFrames, and join up those that it returns."""
        return _applied(self._sides, func, schema, "pandas")

    def applyInArrow(self, func: Callable[..., Any], schema: StructType | str) -> "DataFrame":
        """Give `func` each pair as two PyArrow tables, and join up those that it returns."""
        return _applied(self._sides, func, schema, "arrow")


def _applied(
    sides: list[PandasGroupedOpsMixin],
    func: Callable[..., Any],
    schema: StructType | str,
    kind: "Library",
) -> "DataFrame":
    from pyspark.sql.pandas._applying import on_groups

    return on_groups([(side._df, side._keys) for side in sides], func, schema, kind)

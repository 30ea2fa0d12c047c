"""Joins, set operations and subqueries."""

from functools import reduce
from operator import and_
from typing import TYPE_CHECKING, Any

from pyspark._arguments import integer, text
from pyspark._engine import Frame
from pyspark.sql._actions import FrameActions
from pyspark.sql._expression import Expression
from pyspark.sql.column import Column, ColumnOrName, checked, from_name
from pyspark.sql.table_arg import TableArg

if TYPE_CHECKING:
    from pyspark.sql.dataframe import DataFrame

JoinKeys = str | list[str] | Column | list[Column] | None


class FrameCombining(FrameActions):
    """The methods that use one DataFrame with another."""

    def join(self, other: "DataFrame", on: JoinKeys = None, how: str | None = None) -> "DataFrame":
        """Pair the rows that match. `on` is a condition, or names that both sides have.

        `how` says what becomes of the rest: `inner`, `left`, `right`, `outer`, `semi` or `anti`.
        """
        how = "inner" if how is None else how
        assert isinstance(how, str), "`how` must be a string."
        if on is None:
            return self._combine(other, {"join": {"how": how, "condition": None}})
        keys: list[Any] = on if isinstance(on, list) else [on]
        if isinstance(keys[0], str):
            names = [text("on", key) for key in keys]
            return self._combine(other, {"using_join": {"how": how, "columns": names}})
        assert isinstance(keys[0], Column), "`on` must be a name, a Column, or a list of either."
        condition = from_name(reduce(and_, keys))
        return self._combine(other, {"join": {"how": how, "condition": condition}})

    def crossJoin(self, other: "DataFrame") -> "DataFrame":
        """Pair every row with every row of `other`."""
        return self.join(other, how="cross")

    def lateralJoin(
        self, other: "DataFrame", on: Column | None = None, how: str | None = None
    ) -> "DataFrame":
        """Join each row with `other` as computed for it, which reads it by `col(...).outer()`."""
        condition = None if on is None else from_name(checked("on", on))
        join = {"how": text("how", how or "inner"), "condition": condition}
        return self._combine(other, {"lateral_join": join})

    def nearestByJoin(
        self,
        other: "DataFrame",
        rankingExpression: Column,
        numResults: int,
        mode: str,
        direction: str,
        *,
        joinType: str = "inner",
    ) -> "DataFrame":
        """Pair each row with its best matches: by least `distance`, or by most `similarity`."""
        join = {
            "how": text("joinType", joinType),
            "score": from_name(checked("rankingExpression", rankingExpression)),
            "count": integer("numResults", int(numResults)),
            "mode": text("mode", mode),
            "direction": text("direction", direction),
        }
        return self._combine(other, {"nearest_join": join})

    def _joinAsOf(
        self,
        other: "DataFrame",
        leftAsOfColumn: ColumnOrName,
        rightAsOfColumn: ColumnOrName,
        on: JoinKeys = None,
        how: str | None = None,
        *,
        tolerance: Column | None = None,
        allowExactMatches: bool = True,
        direction: str = "backward",
    ) -> "DataFrame":
        """Pair each row with the closest of `other`: `backward`, `forward` or `nearest`."""
        keys: list[Any] = [] if on is None else on if isinstance(on, list) else [on]
        conditions = [
            self._column(x) == other._column(x) if isinstance(x, str) else x for x in keys
        ]
        left, right = (
            from_name(side._column(key) if isinstance(key, str) else key)
            for side, key in ((self, leftAsOfColumn), (other, rightAsOfColumn))
        )
        join = {
            "how": text("how", how or "inner"),
            "left": left,
            "right": right,
            "conditions": [*map(from_name, conditions)],
            "tolerance": None if tolerance is None else from_name(checked("tolerance", tolerance)),
            "allow_exact": bool(allowExactMatches),
            "direction": text("direction", direction),
        }
        return self._combine(other, {"as_of_join": join})

    def zip(self, other: "DataFrame") -> "DataFrame":
        """Put two selections from one DataFrame side by side."""
        return self._combine(other, "zip")

    def union(self, other: "DataFrame") -> "DataFrame":
        """The rows of both, with columns matched by position. Duplicates stay."""
        return self._session._frame("union", inputs=[self._frame, frame_of(other)])

    unionAll = union

    def unionByName(self, other: "DataFrame", allowMissingColumns: bool = False) -> "DataFrame":
        """As `union`, matching columns by name. If allowed, one that a side lacks is NULL there."""
        return self._combine(other, {"union_by_name": {"allow_missing": bool(allowMissingColumns)}})

    def intersect(self, other: "DataFrame") -> "DataFrame":
        """The distinct rows that are in both."""
        return self._combine(other, {"intersect": {"all": False}})

    def intersectAll(self, other: "DataFrame") -> "DataFrame":
        """The rows that are in both, as many times as they are in both."""
        return self._combine(other, {"intersect": {"all": True}})

    def subtract(self, other: "DataFrame") -> "DataFrame":
        """The distinct rows that `other` lacks."""
        return self._combine(other, {"except": {"all": False}})

    def exceptAll(self, other: "DataFrame") -> "DataFrame":
        """The rows that are left when each row of `other` has cancelled one equal to it."""
        return self._combine(other, {"except": {"all": True}})

    def scalar(self) -> Column:
        """The one value of this DataFrame, for use in another query."""
        return self._as_subquery("scalar")

    def asTable(self) -> TableArg:
        """These rows as the argument of a table function, whose `eval` is given each as a Row."""
        return TableArg(self._frame)

    def exists(self) -> Column:
        """Whether this DataFrame has a row, for use in another query."""
        return self._as_subquery("exists")

    def _as_subquery(self, test: str, *values: Expression) -> Column:
        return Column(Expression({"subquery": {"frame": self._frame, "test": test}}, *values))

    def _combine(self, other: "DataFrame", combination: object) -> "DataFrame":
        return self._derive("combine", other=frame_of(other), combination=combination)


def frame_of(other: object) -> Frame:
    """The handle of an argument that must be a DataFrame."""
    if not isinstance(other, FrameActions):
        # PySpark does not check, and so fails on looking inside it.
        raise AttributeError(f"A DataFrame is needed here, not {type(other).__name__}.")
    return other._frame

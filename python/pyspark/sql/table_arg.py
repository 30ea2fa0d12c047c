"""A DataFrame as the argument of a table function: `df.asTable()`."""

from dataclasses import dataclass, replace

from pyspark._engine import Frame
from pyspark.errors import IllegalArgumentException
from pyspark.sql._expression import Expression
from pyspark.sql.column import ColumnOrName, from_name, spread


@dataclass(frozen=True, repr=False)
class TableArg:
    """A table, and how its rows are shared out among the instances of the function."""

    _frame: Frame
    _single: bool = False
    _partition: tuple[Expression, ...] = ()
    _order: tuple[Expression, ...] = ()

    def partitionBy(self, *cols: ColumnOrName) -> "TableArg":
        """Give each instance the rows of one value of these keys."""
        self._check_unpartitioned()
        return replace(self, _partition=tuple(map(from_name, spread(cols))))

    def withSinglePartition(self) -> "TableArg":
        """Give all the rows to one instance."""
        self._check_unpartitioned()
        return replace(self, _single=True)

    def orderBy(self, *cols: ColumnOrName) -> "TableArg":
        """Give each instance its rows in this order."""
        if not (self._single or self._partition):
            message = "Call `partitionBy` or `withSinglePartition` before `orderBy`."
            raise IllegalArgumentException(message)
        return replace(self, _order=tuple(map(from_name, spread(cols))))

    def _check_unpartitioned(self) -> None:
        if self._single or self._partition:
            message = "A table takes one `partitionBy` or one `withSinglePartition`, not more."
            raise IllegalArgumentException(message)

    def _expression(self) -> Expression:
        node = {"table": {"partition_keys": len(self._partition), "single": self._single}}
        return Expression(node, *self._partition, *self._order)

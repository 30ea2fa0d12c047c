"""A recipe for a column's values. Nothing is looked up or computed until a DataFrame uses it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from pyspark import _engine
from pyspark._arguments import not_iterable, text, wrong_type
from pyspark._missing import RefusesMissing
from pyspark.errors import (
    IllegalArgumentException,
    ParseException,
    PySparkAttributeError,
    PySparkTypeError,
    PySparkValueError,
    UnsupportedOperationException,
)
from pyspark.sql._expression import Expression, no_literal
from pyspark.sql._values import encode_type
from pyspark.sql.types import DataType

if TYPE_CHECKING:
    from pyspark.sql.window import WindowSpec


def _operator(name: str, reflected: bool = False) -> Callable[["Column", Any], "Column"]:
    def apply(self: "Column", other: Any) -> "Column":
        other = single(other)
        return call(name, other, self) if reflected else call(name, self, other)

    return apply


class Column(RefusesMissing):
    """An expression over the columns of a DataFrame: `df.price * 2`, `col("age") > 18`."""

    __module__ = "pyspark.sql.classic.column"

    def __init__(self, expression: Expression) -> None:
        self._expression = expression

    # Spark keeps the column first where the order does not matter: `1 + a` is named `(a + 1)`.
    __add__ = __radd__ = _operator("+")
    __mul__ = __rmul__ = _operator("*")
    __and__ = __rand__ = _operator("and")
    __or__ = __ror__ = _operator("or")
    __sub__ = _operator("-")
    __rsub__ = _operator("-", reflected=True)
    __truediv__ = _operator("/")
    __rtruediv__ = _operator("/", reflected=True)
    __mod__ = _operator("%")
    __rmod__ = _operator("%", reflected=True)
    __pow__ = _operator("power")
    __rpow__ = _operator("power", reflected=True)
    __lt__ = _operator("<")
    __le__ = _operator("<=")
    __gt__ = _operator(">")
    __ge__ = _operator(">=")

    def __eq__(self, other: Any) -> "Column":  # type: ignore[override]
        return call("=", self, single(other))

    def __ne__(self, other: Any) -> "Column":  # type: ignore[override]
        return call("!", self == other)

    def __neg__(self) -> "Column":
        return call("negative", self)

    def __invert__(self) -> "Column":
        return call("!", self)

    def eqNullSafe(self, other: Any) -> "Column":
        """Like `==`, but never NULL: two NULLs are equal."""
        return call("<=>", self, single(other))

    def between(self, lowerBound: Any, upperBound: Any) -> "Column":
        """Whether the value is within the bounds, both included."""
        return call("and", self >= lowerBound, self <= upperBound)

    def isin(self, *cols: Any) -> "Column":
        """Whether the value is one of those given: singly, as a list, or as a DataFrame's rows."""
        if len(cols) == 1 and hasattr(type(cols[0]), "_as_subquery"):
            found: Column = cols[0]._as_subquery("in", self._expression)
            return found
        is_collection = len(cols) == 1 and isinstance(cols[0], (list, set))
        return call("in", self, *(cols[0] if is_collection else cols))

    def isNull(self) -> "Column":
        """Whether the value is NULL."""
        return call("isNull", self)

    def isNotNull(self) -> "Column":
        """Whether there is a value."""
        return call("isNotNull", self)

    def isNaN(self) -> "Column":
        """Whether the value is the floating-point "not a number"."""
        return call("isnan", self)

    def bitwiseAND(self, other: Any) -> "Column":
        """The bits that are set in both."""
        return call("&", self, other)

    def bitwiseOR(self, other: Any) -> "Column":
        """The bits that are set in either."""
        return call("|", self, other)

    def bitwiseXOR(self, other: Any) -> "Column":
        """The bits that are set in just one."""
        return call("^", self, other)

    def contains(self, other: Any) -> "Column":
        """Whether the text has `other` within it."""
        return call("contains", self, single(other))

    def startswith(self, other: Any) -> "Column":
        """Whether the text begins with `other`."""
        return call("startswith", self, single(other))

    def endswith(self, other: Any) -> "Column":
        """Whether the text ends with `other`."""
        return call("endswith", self, single(other))

    def like(self, other: str) -> "Column":
        """Whether the text matches a pattern, where `%` is any text and `_` any character."""
        return call("like", self, text("other", other))

    def ilike(self, other: str) -> "Column":
        """As `like`, ignoring case."""
        return call("ilike", self, text("other", other))

    def rlike(self, other: str) -> "Column":
        """Whether a Java regular expression matches some part of the text."""
        return call("rlike", self, text("other", other))

    def substr(self, startPos: "int | Column", length: "int | Column") -> "Column":
        """`length` characters from `startPos`, which counts from 1."""
        if type(startPos) is not type(length):
            first, second = type(startPos).__name__, type(length).__name__
            raise PySparkTypeError(
                f"Give two numbers or two Columns, not {first} and {second}.",
                "NOT_SAME_TYPE",
                {
                    "arg_name1": "startPos",
                    "arg_name2": "length",
                    "arg_type1": first,
                    "arg_type2": second,
                },
            )
        if not isinstance(startPos, (int, Column)):
            raise wrong_type("startPos", "Column or int", startPos)
        return call("substr", self, startPos, length)

    def getItem(self, key: Any) -> "Column":
        """An array's element, counted from 0, or a map's value."""
        return self[key]

    def getField(self, name: Any) -> "Column":
        """A struct's field."""
        return self[name]

    def withField(self, fieldName: str, col: "Column") -> "Column":
        """The struct with a field added or replaced. Dots in the name reach into inner structs."""
        if not isinstance(fieldName, str):
            raise wrong_type("fieldName", "str", fieldName)
        value = checked("col", col)._expression
        return Column(Expression({"update_field": fieldName}, self._expression, value))

    def dropFields(self, *fieldNames: str) -> "Column":
        """The struct without these fields. A name that is not there is ignored."""
        if not fieldNames:
            raise UnsupportedOperationException("Name a field to drop.")
        struct = self
        for name in fieldNames:
            struct = struct._under({"update_field": text("fieldNames", name)})
        return struct

    def over(self, window: "WindowSpec") -> "Column":
        """Compute this function for each row, from the rows in its window."""
        # Windows are built on this module.
        from pyspark.sql.window import WindowSpec

        if not isinstance(window, WindowSpec):
            raise wrong_type(
                "window", "WindowSpec", window, "Start from `Window.partitionBy(...)`."
            )
        return window._around(self._expression)

    def outer(self) -> "Column":
        """Within a subquery or a lateral join, this column of the query around it."""
        return Column(Expression("outer", self._expression))

    def when(self, condition: "Column", value: Any) -> "Column":
        """Add a branch to a `when`."""
        return call(
            "when", *self._open_branches("when"), checked("condition", condition), single(value)
        )

    def otherwise(self, value: Any) -> "Column":
        """Finish a `when` with the value for the rows that no branch matches."""
        return call("when", *self._open_branches("otherwise"), single(value))

    def alias(self, *alias: str, metadata: dict[str, Any] | None = None) -> "Column":
        """Name the column, or each of those that a generator such as `explode` gives."""
        if len(alias) != 1 and metadata is not None:
            raise PySparkValueError(
                "Metadata goes with a single name.",
                "ONLY_ALLOWED_FOR_SINGLE_COLUMN",
                {"arg_name": "metadata"},
            )
        if len(alias) != 1:
            return self._under({"aliases": [text("alias", name) for name in alias]})
        return self._under({"alias": {"name": text("alias", alias[0]), "metadata": metadata}})

    name = alias

    def cast(self, dataType: DataType | str) -> "Column":
        """Convert to another type. In ANSI mode, a value that does not convert is an error."""
        return self._cast(dataType, or_null=False)

    astype = cast

    def try_cast(self, dataType: DataType | str) -> "Column":
        """Convert to another type. A value that does not convert becomes NULL."""
        return self._cast(dataType, or_null=True)

    def asc(self) -> "Column":
        """Sort from low to high, with NULLs first."""
        return self._sorted(descending=False, nulls_first=True)

    asc_nulls_first = asc

    def asc_nulls_last(self) -> "Column":
        """Sort from low to high, with NULLs last."""
        return self._sorted(descending=False, nulls_first=False)

    def desc(self) -> "Column":
        """Sort from high to low, with NULLs last."""
        return self._sorted(descending=True, nulls_first=False)

    desc_nulls_last = desc

    def desc_nulls_first(self) -> "Column":
        """Sort from high to low, with NULLs first."""
        return self._sorted(descending=True, nulls_first=True)

    def transform(self, f: Callable[["Column"], "Column"]) -> "Column":
        """`f(self)`, for use in a chain of calls."""
        return f(self)

    def __getitem__(self, k: Any) -> "Column":
        if not isinstance(k, slice):
            return Column(Expression("extract", self._expression, from_value(k)))
        if k.step is not None:
            raise PySparkValueError("A Column's slice has no step.", "SLICE_WITH_STEP", {})
        # Spark takes the slice's end for a length.
        return self.substr(k.start, k.stop)

    def __getattr__(self, item: str) -> "Column":
        if item.startswith("__"):
            raise PySparkAttributeError(f"A Column has no `{item}`.", "CANNOT_ACCESS_TO_DUNDER", {})
        self._refuse_if_missing(item)
        return self[item]

    def __iter__(self) -> NoReturn:
        advice = "Use a function of `pyspark.sql.functions`, not Python's own."
        raise not_iterable("Column", advice)

    def __contains__(self, item: object) -> NoReturn:
        raise PySparkValueError(
            "`in` does not work on a Column. Use `.contains(...)` or `.isin(...)`.",
            "CANNOT_APPLY_IN_FOR_COLUMN",
            {},
        )

    def __bool__(self) -> NoReturn:
        raise PySparkValueError(
            "A Column is not one True or False. Write `&` for `and`, `|` for `or` and `~` for "
            "`not`, with brackets around each comparison: `(a > 1) & (a < 5)`.",
            "CANNOT_CONVERT_COLUMN_INTO_BOOL",
            {"column": self._describe()},
        )

    def __repr__(self) -> str:
        return f"Column<'{self._describe()}'>"

    def _describe(self) -> str:
        return str(_engine.request({"describe_column": {"column": self._expression}}))

    def _under(self, node: dict[str, Any]) -> "Column":
        return Column(Expression(node, self._expression))

    def _sorted(self, descending: bool, nulls_first: bool) -> "Column":
        return self._under({"sort": {"descending": descending, "nulls_first": nulls_first}})

    def _cast(self, to: DataType | str, or_null: bool) -> "Column":
        if not isinstance(to, (DataType, str)):
            raise wrong_type("dataType", "DataType or str", to)
        data_type = _parse_type(to) if isinstance(to, str) else to
        return self._under({"cast": {"to": encode_type(data_type), "or_null": or_null}})

    def _open_branches(self, method: str) -> list["Column"]:
        if not self._expression.is_call_of("when"):
            raise IllegalArgumentException(f"`{method}` must follow `when(condition, value)`.")
        if len(self._expression.args) % 2:
            raise IllegalArgumentException(f"`{method}` cannot come after `otherwise`.")
        return [Column(argument) for argument in self._expression.args]


ColumnOrName = Column | str


def _parse_type(text: str) -> DataType:
    try:
        return DataType.fromDDL(text)
    except ParseException:
        if not text.isidentifier():
            raise
    # That took the word for the name of a field. As a field's type, it gets the error for a type.
    try:
        return DataType.fromDDL(f"value {text}")
    except ParseException as error:
        error._origin["sql"] = {"text": text, "start": 0, "end": len(text.encode())}
        raise


def call(name: str, *args: object) -> Column:
    """Apply a function of the registry. An argument that is not a Column is a literal."""
    return Column(Expression.call(name, *map(from_value, args)))


def from_value(value: object) -> Expression:
    """The expression of a Column, or else a literal."""
    return value._expression if isinstance(value, Column) else Expression.literal(value)


def single(value: object) -> object:
    """Check an operand. Only `lit` makes an array of a list."""
    if isinstance(value, list):
        raise no_literal(value)
    return value


def from_name(column: object) -> Expression:
    """The expression of a Column, or of the column that a string names."""
    if isinstance(column, str):
        return Expression({"column": column})
    if not isinstance(column, Column):
        raise wrong_type("col", "Column or str", column, "For a constant, use `lit(...)`.")
    return column._expression


def checked(name: str, column: object) -> Column:
    """Check an argument that must be a Column."""
    if not isinstance(column, Column):
        advice = "Use `col(...)` for a column's name, or `lit(...)` for a constant."
        raise wrong_type(name, "Column", column, advice)
    return column


def spread(arguments: Sequence[Any]) -> Sequence[Any]:
    """The arguments of a `*cols` parameter, which may also be given as one list."""
    if len(arguments) == 1 and isinstance(arguments[0], (list, tuple)):
        return arguments[0]
    return arguments

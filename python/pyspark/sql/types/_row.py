"""One row of a DataFrame."""

from collections.abc import Iterable, Sequence
from typing import Any

from pyspark.errors import (
    PySparkAttributeError,
    PySparkKeyError,
    PySparkRuntimeError,
    PySparkTypeError,
    PySparkValueError,
)


class Row(tuple[Any, ...]):
    """A tuple whose values also have names: `row.age`, `row["age"]` or `row[1]`.

    `Row(name="Ada", age=36)` is a row. `Row("name", "age")` can be called to make such rows.
    """

    __module__ = "pyspark.sql.types"

    def __new__(cls, *args: Any, **kwargs: Any) -> "Row":
        if args and kwargs:
            raise PySparkValueError(
                "Give a Row's values either all by name or all by position.",
                "CANNOT_SET_TOGETHER",
                {"arg_list": "args and kwargs"},
            )
        row = tuple.__new__(cls, args or kwargs.values())
        if kwargs:
            row.__fields__ = list(kwargs)
        return row

    def asDict(self, recursive: bool = False) -> dict[str, Any]:
        """The values by name. With `recursive`, rows within it become dictionaries too."""
        if self._names is None:
            raise PySparkTypeError(
                "This Row has no names for its values.",
                "CANNOT_CONVERT_TYPE",
                {"from_type": "Row", "to_type": "dict"},
            )
        return dict(zip(self._names, map(_plain, self) if recursive else self, strict=False))

    @property
    def _names(self) -> Sequence[str] | None:
        return vars(self).get("__fields__")

    def _no_field(self, name: object) -> str:
        known = ", ".join(f"`{field}`" for field in self._names or ()) or "no names"
        return f"This Row has no field `{name}`. It has {known}."

    def __call__(self, *args: Any) -> "Row":
        if len(args) > len(self):
            raise PySparkValueError(
                f"There are {len(args)} values for {len(self)} fields.",
                "TOO_MANY_VALUES",
                {"expected": str(len(self)), "item": "fields", "actual": str(len(args))},
            )
        return named_row(self, args)

    def __contains__(self, item: object) -> bool:
        return item in (tuple(self) if self._names is None else self._names)

    def __getitem__(self, item: Any) -> Any:
        if isinstance(item, (int, slice)):
            return super().__getitem__(item)
        names = tuple(self.__fields__)
        if item not in names:
            raise PySparkValueError(self._no_field(item))
        if names.index(item) >= len(self):
            raise PySparkKeyError(f"`{item}` has no value.", "KEY_NOT_EXISTS", {"key": str(item)})
        return super().__getitem__(names.index(item))

    def __getattr__(self, item: str) -> Any:
        names = (self._names or ())[: len(self)]
        if item.startswith("__") or item not in names:
            raise PySparkAttributeError(
                self._no_field(item), "ATTRIBUTE_NOT_SUPPORTED", {"attr_name": item}
            )
        return super().__getitem__(names.index(item))

    def __setattr__(self, key: str, value: Any) -> None:
        if key != "__fields__":
            raise PySparkRuntimeError("A Row is read-only.", "READ_ONLY", {"object": "Row"})
        vars(self)[key] = value

    def __reduce__(self) -> tuple[Any, ...]:
        if self._names is None:
            return Row, tuple(self)
        return named_row, (self._names, tuple(self))

    def __repr__(self) -> str:
        if self._names is None:
            return f"<Row({', '.join(map(repr, self))})>"
        pairs = zip(self._names, self, strict=False)
        return f"Row({', '.join(f'{name}={value!r}' for name, value in pairs)})"


def named_row(names: Sequence[str], values: Iterable[Any]) -> Row:
    """Make a row whose names need be neither identifiers nor unique."""
    row = tuple.__new__(Row, values)
    row.__dict__["__fields__"] = names
    return row


# A pickled Row names this function. By PySpark's name for it, each can read the other's files.
named_row.__module__, named_row.__qualname__ = "pyspark.sql.types", "_create_row"


def _plain(value: Any) -> Any:
    if isinstance(value, Row):
        return value.asDict(recursive=True)
    if isinstance(value, list):
        return [_plain(element) for element in value]
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return value

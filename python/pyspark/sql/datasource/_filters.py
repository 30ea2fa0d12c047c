"""The conditions that a reader's `pushFilters` is offered."""

from dataclasses import dataclass
from typing import Any

# A column, and then any fields within it.
ColumnPath = tuple[str, ...]


@dataclass(frozen=True)
class Filter:
    """A condition that every wanted row meets."""


@dataclass(frozen=True)
class _OnColumn(Filter):
    attribute: ColumnPath


@dataclass(frozen=True)
class _WithValue(_OnColumn):
    value: Any


@dataclass(frozen=True)
class Not(Filter):
    """`NOT child`."""

    child: Filter


class IsNull(_OnColumn):
    """`attribute IS NULL`."""


class IsNotNull(_OnColumn):
    """`attribute IS NOT NULL`."""


class EqualTo(_WithValue):
    """`attribute = value`."""


class EqualNullSafe(_WithValue):
    """`attribute <=> value`, by which NULL equals NULL."""


class GreaterThan(_WithValue):
    """`attribute > value`."""


class GreaterThanOrEqual(_WithValue):
    """`attribute >= value`."""


class LessThan(_WithValue):
    """`attribute < value`."""


class LessThanOrEqual(_WithValue):
    """`attribute <= value`."""


class In(_WithValue):
    """`attribute` is among the items of `value`."""


class StringStartsWith(_WithValue):
    """`attribute` starts with `value`."""


class StringEndsWith(_WithValue):
    """`attribute` ends with `value`."""


class StringContains(_WithValue):
    """`value` is somewhere in `attribute`."""

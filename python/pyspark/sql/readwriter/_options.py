"""What the reader and the writer share: a format, and options for it."""

import os
from typing import Any, TypeVar

from pyspark._arguments import option_text, text
from pyspark._missing import RefusesMissing
from pyspark._notebook import local_path

Option = bool | float | int | str | None
Path = str | os.PathLike[str]

_Self = TypeVar("_Self", bound="FormatOptions")


class FormatOptions(RefusesMissing):
    """Each setter returns the object itself."""

    def __init__(self) -> None:
        self._format: str | None = None
        self._options: dict[str, str] = {}

    def format(self: _Self, source: str) -> _Self:
        """Choose the format: `csv`, `json` or `parquet`."""
        self._format = text("source", source)
        return self

    def option(self: _Self, key: str, value: Option) -> _Self:
        """Set one of the format's options. The case of `key` does not matter."""
        self._take(text("key", key))
        if value is not None:
            self._options[key] = option_text(value)
        return self

    def options(self: _Self, **options: Option) -> _Self:
        """Set several of the format's options."""
        for key, value in options.items():
            self.option(key, value)
        return self

    def _take(self, key: str) -> str | None:
        """Remove an option, however it was spelled, and return its value."""
        spelling = next((name for name in self._options if name.lower() == key.lower()), key)
        return self._options.pop(spelling, None)


def given(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments that a method was given, from its `locals()`."""
    return {name: x for name, x in arguments.items() if x is not None and name != "self"}


def path_text(path: object) -> str:
    """A path as the engine takes it."""
    return local_path(text("path", os.fspath(path) if isinstance(path, os.PathLike) else path))

"""Refuses, by name, what PySpark has and Kindling lacks, so that it does not look like a typo."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from pyspark import errors
from pyspark._spark_names import CLASS_MEMBERS, MODULE_MEMBERS, MODULES, UNLISTED_MEMBERS


def unsupported(
    feature: str, advice: str = "", also: type[Exception] | None = None
) -> errors.UnsupportedOperationException:
    """The error for a feature that Kindling lacks. `except also` will catch it too."""
    kind: Any = errors.UnsupportedOperationException
    if also is not None:
        kind = type(kind.__name__, (kind, also), {"__module__": kind.__module__})
    message = f"Kindling does not support {feature}. {advice}".rstrip()
    error: errors.UnsupportedOperationException = kind(
        message, "KINDLING_UNSUPPORTED", {"feature": feature}
    )
    error._kind = "unsupported"
    return error


class RefusesMissing:
    """A base for classes that have only some of the members of their namesake in PySpark."""

    def _refuse_if_missing(self, name: str) -> None:
        for kind in type(self).__mro__:
            if isinstance(member := vars(kind).get(name), property):
                # It is there, and raised an AttributeError of its own, which Python has dropped.
                member.__get__(self)
            if name in CLASS_MEMBERS.get(kind.__name__, "").split():
                raise unsupported(f"`{kind.__name__}.{name}`", also=AttributeError)

    # Hidden from type checkers, which would otherwise accept any name.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            self._refuse_if_missing(name)
            return object.__getattribute__(self, name)


def exported_names(module: str) -> list[str]:
    """The `__all__` of a module of PySpark."""
    return MODULE_MEMBERS[module].split()


def public_names(module: str) -> set[str]:
    """Every public name of a module of PySpark."""
    return {*exported_names(module), *UNLISTED_MEMBERS.get(module, "").split()}


def refuse_module_names(module: str) -> Callable[[str], Any]:
    """Make a module's `__getattr__`.

    A missing name can be imported, as scripts often import more than they use. Using it fails.
    """
    names = public_names(module)

    def stand_in(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        found = _Refused(name, (), {"__module__": module})
        setattr(sys.modules[module], name, found)
        return found

    return stand_in


class _Refused(type):
    """The type of a stand-in. That is a class, so that annotations and `isinstance` work."""

    def __call__(cls, *args: object, **kwargs: object) -> NoReturn:
        raise unsupported(f"`{cls.__module__}.{cls.__name__}`")

    def __getattr__(cls, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        raise unsupported(f"`{cls.__module__}.{cls.__name__}`", also=AttributeError)


class MissingModuleFinder:
    """The last of the import system's finders: it is asked only for what nobody else has."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name in MODULES.split():
            raise unsupported(f"`{name}`", also=ImportError)

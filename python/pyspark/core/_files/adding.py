"""Copies files to the folder in which `SparkFiles` finds them."""

import filecmp
import os
import shutil
import tarfile
from typing import Any

from pyspark.errors import IllegalArgumentException, Py4JJavaError


def add_file(source: str, folder: str, recursive: bool) -> str:
    """Copy a file or, if `recursive`, a folder, and give the copy's path."""
    _check_exists(source)
    name = os.path.basename(source)
    target = os.path.join(folder, name)
    if os.path.isdir(source):
        if not recursive:
            raise Py4JJavaError(
                f"`{source}` is a directory. Add it with `recursive=True`.",
                "UNSUPPORTED_ADD_FILE.DIRECTORY",
                {"path": f"file:{source}/"},
            )
        shutil.copytree(source, target, dirs_exist_ok=True)
    elif not os.path.exists(target):
        shutil.copy(source, target)
    elif not filecmp.cmp(source, target, shallow=False):
        raise IllegalArgumentException(f"Another file called `{name}` is already registered.")
    return target


def add_archive(source: str, folder: str, name: str) -> None:
    """Unpack an archive into a folder of that name."""
    _check_exists(source)
    target = os.path.join(folder, os.path.basename(name or source))
    if source.endswith((".zip", ".jar")):
        shutil.unpack_archive(source, target, "zip")
    else:
        # Early releases of Python 3.10 and 3.11 have no filters.
        careful: dict[str, Any] = {"filter": "data"} if hasattr(tarfile, "data_filter") else {}
        shutil.unpack_archive(source, target, **careful)


def _check_exists(source: str) -> None:
    if not os.path.exists(source):
        raise Py4JJavaError(f"File file:{source} does not exist (FileNotFoundException).")

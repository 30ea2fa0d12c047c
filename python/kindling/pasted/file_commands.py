"""The commands of `dbutils.fs`.

Portable code carries a copy of those that it calls, so they use the standard library alone.
"""

import os
import re
import shutil
from typing import NamedTuple


class FileInfo(NamedTuple):
    """A file, or a folder, whose name ends in a slash."""

    path: str
    name: str
    size: int
    modificationTime: int

    def isDir(self) -> bool:
        return self.name.endswith("/")

    def isFile(self) -> bool:
        return not self.isDir()


def fs_ls(dir: str) -> list[FileInfo]:
    """The files in a folder."""
    found = []
    is_file = os.path.isfile(fs_path(dir))
    names = [] if is_file else sorted(os.listdir(fs_path(dir)))
    for path in [dir] if is_file else [os.path.join(dir, name) for name in names]:
        status = os.stat(fs_path(path))
        slash, size = ("/", 0) if os.path.isdir(fs_path(path)) else ("", status.st_size)
        name = os.path.basename(path) + slash
        found.append(FileInfo(path + slash, name, size, int(status.st_mtime * 1000)))
    return found


def fs_head(file: str, max_bytes: int = 65536) -> str:
    """The start of a file."""
    with open(fs_path(file), "rb") as source:
        return source.read(max_bytes).decode(errors="replace")


def fs_put(file: str, contents: str, overwrite: bool = False) -> bool:
    """Write text to a file."""
    data = str.encode(contents)
    if os.path.exists(fs_path(file)) and not overwrite:
        raise FileExistsError(f"`{file}` exists. Pass `overwrite=True` to replace it.")
    fs_mkdirs(os.path.dirname(fs_path(file)))
    with open(fs_path(file), "wb") as target:
        target.write(data)
    return True


def fs_cp(from_: str, to: str, recurse: bool = False) -> bool:
    """Copy a file or, with `recurse`, a folder."""
    source, target = fs_path(from_), fs_path(to)
    os.stat(source)
    if not os.path.isdir(source):
        fs_mkdirs(target if to.endswith("/") else os.path.dirname(target))
        shutil.copy(source, target)
    elif not recurse:
        raise IsADirectoryError(f"`{from_}` is a folder. Pass `recurse=True`.")
    elif os.path.commonpath([source, target]) == source:
        raise OSError(f"`{from_}` cannot be put inside itself.")
    else:
        shutil.copytree(source, target, dirs_exist_ok=True)
    return True


def fs_mv(from_: str, to: str, recurse: bool = False) -> bool:
    """Move a file or, with `recurse`, a folder."""
    source, target = fs_path(from_), fs_path(to)
    # The copy would land on the folder that is then removed.
    if os.path.isdir(source) and os.path.commonpath([source, target]) == target:
        raise OSError(f"`{from_}` cannot take the place of a folder that it is in.")
    return fs_cp(from_, to, recurse) and fs_rm(from_, recurse)


def fs_rm(dir: str, recurse: bool = False) -> bool:
    """Remove a file or, with `recurse`, a folder. Say whether there was one."""
    path = fs_path(dir)
    if not os.path.lexists(path):
        return False
    if os.path.islink(path) or not os.path.isdir(path):
        os.remove(path)
    elif os.path.commonpath([path, os.getcwd()]) == path:
        raise PermissionError(f"`{dir}` holds the working directory. Name something inside it.")
    elif os.listdir(path) and not recurse:
        raise IsADirectoryError(f"`{dir}` is a folder with files in it. Pass `recurse=True`.")
    else:
        shutil.rmtree(path)
    return True


def fs_mkdirs(dir: str) -> bool:
    """Make a folder, and those above it."""
    os.makedirs(fs_path(dir), exist_ok=True)
    return True


def fs_path(path: str) -> str:
    """The absolute path on this machine."""
    if re.match(r"(?!dbfs:|file:)\w+://", path):
        raise OSError(f"`{path}` is not on this machine. Only local files can be used.")
    return os.path.abspath(re.sub(r"^(dbfs|file):/*", "/", path))

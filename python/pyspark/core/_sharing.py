"""The methods of `SparkContext` that hand files to the tasks, and the folder that holds them."""

import importlib
import os
import shutil
import sys
import tempfile
import weakref
from collections.abc import Callable

from pyspark.core._jobs import JobLabels


class FileSharing(JobLabels):
    """`SparkFiles.get` finds what is added here."""

    PACKAGE_EXTENSIONS = (".zip", ".egg", ".jar")

    _root: str | None
    _remove_files: Callable[[], object]

    @property
    def listFiles(self) -> list[str]:
        """The files that have been added."""
        return list(self._added_files)

    @property
    def listArchives(self) -> list[str]:
        """The archives that have been added."""
        return list(self._added_archives)

    def addFile(self, path: str, recursive: bool = False) -> None:
        """Give every task a copy of a file or, if `recursive`, of a folder."""
        self._add_file(path, recursive)

    def addPyFile(self, path: str) -> None:
        """Let the driver and every task import a `.py` file, or the modules in a `.zip`."""
        copy = self._add_file(path, recursive=False)
        entry = copy if copy.lower().endswith(self.PACKAGE_EXTENSIONS) else os.path.dirname(copy)
        if entry not in sys.path:
            sys.path.insert(1, entry)
        importlib.invalidate_caches()

    def addArchive(self, path: str) -> None:
        """Give every task what an archive holds, in a folder of its name or of that after `#`."""
        from pyspark.core._files.adding import add_archive

        archive, _, name = os.fspath(path).partition("#")
        source = self._locate(archive)
        add_archive(source, self._temporary_folder("files"), name)
        self._added_archives[f"file:{source}"] = None

    def _add_file(self, path: str, recursive: bool) -> str:
        from pyspark.core._files.adding import add_file

        source = self._locate(path)
        copy = add_file(source, self._temporary_folder("files"), recursive)
        self._added_files[f"file:{source}"] = None
        return copy

    def _locate(self, path: object) -> str:
        """The absolute form of a path, by the engine's rules."""
        from pyspark.sql.readwriter._options import path_text

        return str(self._running()._request_rdd({"locate": {"path": path_text(path)}}))

    def _temporary_folder(self, name: str) -> str:
        """A folder that lasts as long as the application."""
        if self._root is None:
            self._root = tempfile.mkdtemp(prefix="kindling-")
            self._remove_files = weakref.finalize(self, _remove, self._root)
        folder = os.path.join(self._root, name)
        os.makedirs(folder, exist_ok=True)
        return folder

    def _forget_files(self) -> None:
        self._root = None
        self._remove_files = lambda: None
        self._added_files: dict[str, None] = {}
        self._added_archives: dict[str, None] = {}


def _remove(root: str) -> None:
    sys.path[:] = [entry for entry in sys.path if not str(entry).startswith(root)]
    shutil.rmtree(root, ignore_errors=True)

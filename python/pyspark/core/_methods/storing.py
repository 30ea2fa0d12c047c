"""An RDD's name and lineage, and keeping its elements."""

import os
from dataclasses import replace
from typing import Any, TypeVar

from pyspark._arguments import text
from pyspark.core._checkpoints import Checkpoint
from pyspark.core._debug_string import debug_string
from pyspark.core._pipeline import Pipeline, T
from pyspark.errors import Py4JJavaError, UnsupportedOperationException
from pyspark.storagelevel import StorageLevel

_Self = TypeVar("_Self", bound="Storing[Any]")


class Storing(Pipeline[T]):
    """None of these computes anything."""

    def id(self) -> int:
        """A number that no other RDD of the application has."""
        return self._node().id

    def name(self) -> str | None:
        """The name, if there is one."""
        return self._node().name or None

    def setName(self: _Self, name: str) -> _Self:
        """Give the RDD a name, which `toDebugString` shows."""
        self._node().name = text("name", name)
        return self

    def toDebugString(self) -> bytes:
        """The lineage, with a step to the right at each shuffle. Print it with `.decode()`."""
        return debug_string(self._node()).encode()

    def cache(self: _Self) -> _Self:
        """Keep each partition in memory, from when an action first computes it."""
        return self.persist()

    def persist(self: _Self, storageLevel: StorageLevel = StorageLevel.MEMORY_ONLY) -> _Self:
        """As `cache`, with a choice of where Spark would keep the partitions."""
        if not isinstance(storageLevel, StorageLevel):
            raise TypeError("`storageLevel` must be a StorageLevel, such as `MEMORY_AND_DISK`.")
        node = self._node()
        if self.isLocallyCheckpointed():
            storageLevel = replace(storageLevel, useDisk=True)
        elif node.level not in (StorageLevel.NONE, storageLevel):
            raise UnsupportedOperationException(
                f"Cannot change storage level: this RDD has one already, {node.level}. "
                "Call `unpersist()` first.",
                "_LEGACY_ERROR_TEMP_3012",
                {},
            )
        self.is_cached = True
        node.keep(replace(storageLevel))
        return self

    def unpersist(self: _Self, blocking: bool = False) -> _Self:
        """Forget the kept partitions, and keep no more."""
        self.is_cached = False
        self._node().keep(StorageLevel.NONE)
        return self

    def getStorageLevel(self) -> StorageLevel:
        """The level that `persist` was given."""
        return replace(self._node().level)

    def checkpoint(self) -> None:
        """After the first action, save the elements to files and forget the lineage."""
        directory = self.ctx.getCheckpointDir()
        if directory is None:
            raise Py4JJavaError(
                "Checkpoint directory has not been set. Call `sc.setCheckpointDir` first, or use "
                "`localCheckpoint`."
            )
        self.is_checkpointed = True
        if self._node().checkpoint is None:
            self._mark(directory.removeprefix("file:"), is_local=False)

    def localCheckpoint(self) -> None:
        """As `checkpoint`, but by caching, so that no folder is needed."""
        node = self._node()
        if not self.isCheckpointed():
            self._mark(self.ctx._temporary_folder("checkpoints"), is_local=True)
        unset = node.level == StorageLevel.NONE
        node.keep(
            replace(StorageLevel.MEMORY_AND_DISK_DESER if unset else node.level, useDisk=True)
        )

    def isCheckpointed(self) -> bool:
        """Whether the lineage has been cut."""
        checkpoint = self._node().checkpoint
        return checkpoint is not None and checkpoint.is_written

    def isLocallyCheckpointed(self) -> bool:
        """Whether `localCheckpoint` has been called."""
        checkpoint = self._node().checkpoint
        return checkpoint is not None and checkpoint.is_local

    def getCheckpointFile(self) -> str | None:
        """The folder that `checkpoint` saved to, once it has."""
        checkpoint = self._node().checkpoint
        if checkpoint is None or checkpoint.is_local or not checkpoint.is_written:
            return None
        return f"file:{checkpoint.folder}"

    def _mark(self, directory: str, is_local: bool) -> None:
        self._node().checkpoint = Checkpoint(os.path.join(directory, f"rdd-{self.id()}"), is_local)

"""Saves a file for each partition, in a folder that appears only when all are written."""

import os
import shutil
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pyspark.core._files.codecs import Codec
from pyspark.errors import Py4JJavaError

if TYPE_CHECKING:
    from pyspark.core._pipeline import Pipeline

# Gives the bytes of a file, from the elements of a partition.
Content = Callable[[Iterable[Any]], Iterable[bytes]]


def part_name(partition: int, prefix: str = "part-") -> str:
    """The name of a partition's file."""
    return f"{prefix}{partition:05}"


def save(
    rdd: "Pipeline[Any]",
    path: object,
    content: Content,
    codec: Codec | None = None,
    prefix: str = "part-",
) -> None:
    """Write the folder at `path`, which must be new. `codec` compresses each file as a whole."""
    target = Path(rdd.ctx._locate(path))
    if os.path.lexists(target):
        raise Py4JJavaError(
            f"Output directory file:{target} already exists (FileAlreadyExistsException). An RDD "
            "is never saved over anything: remove it first, or choose another name."
        )
    # The workbench neither shows nor keeps a folder of this name.
    nearest = next(folder for folder in target.parents if folder.exists())
    staging = nearest / f"_temporary-{os.urandom(8).hex()}"
    try:
        staging.mkdir()
        rdd._then(partial(_write_part, str(staging), prefix, content, codec))._run()
        (staging / "_SUCCESS").touch()
        target.parent.mkdir(parents=True, exist_ok=True)
        staging.rename(target)
    except OSError as error:
        raise Py4JJavaError(f"Could not write to `{target}`: {error.strerror}.") from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _write_part(
    folder: str,
    prefix: str,
    content: Content,
    codec: Codec | None,
    partition: int,
    elements: Iterable[Any],
) -> list[Any]:
    name = part_name(partition, prefix) + (codec.extension if codec else "")
    with open(os.path.join(folder, name), "wb") as file:
        if codec is None:
            file.writelines(content(elements))
        else:
            compressor = codec.compressor()
            file.writelines(map(compressor.compress, content(elements)))
            file.write(compressor.flush())
    return []

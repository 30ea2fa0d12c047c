"""Writes the kernel's two archives: our packages, and the standard library. Runs in Pyodide.

Compiling source is most of what an import costs in WebAssembly. So our modules, and those of the
standard library that they load, get bytecode beside their source.
"""

import importlib
import importlib.util
import marshal
import sys
import zipfile
from collections.abc import Container
from pathlib import Path
from types import ModuleType

SOURCE = Path("/source")
LIBRARIES = Path("/libraries")
OUTPUT = Path("/output")
# `assets/kernel/python.js` puts the archive here.
PACKAGES_PATH = "/lib/kindling.zip"
STANDARD_LIBRARY_PATH = f"/lib/python{sys.version_info.major}{sys.version_info.minor}.zip"
NOT_SHIPPED = ["tests", "tools", "requirements.txt", "complete"]
STARTUP_MODULES = ["kindling.kernel", "pyspark.rdd", "pyspark.sql", "pyspark.sql.functions"]
# The flags of a `.pyc` that is used without a look at its source (PEP 552).
UNCHECKED_HASH = (1).to_bytes(4, "little")


def main() -> None:
    packages = files_in(SOURCE) | files_in(LIBRARIES)
    write_archive(OUTPUT / "python.zip", PACKAGES_PATH, packages, compiled=packages)
    with zipfile.ZipFile(STANDARD_LIBRARY_PATH) as archive:
        library = {name: archive.read(name) for name in archive.namelist()}
    write_archive(OUTPUT / "python_stdlib.zip", STANDARD_LIBRARY_PATH, library, startup_files())


def files_in(folder: Path) -> dict[str, bytes]:
    paths = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        str(path): (folder / path).read_bytes()
        for path in paths
        if path.parts[0] not in NOT_SHIPPED and "__pycache__" not in path.parts
    }


def startup_files() -> set[str]:
    """The files of the standard library that are loaded by the time a program has its imports."""
    sys.path.insert(0, str(SOURCE))
    # Importing sends no request, so an empty module can stand in for the engine.
    sys.modules["_kindling_engine"] = ModuleType("_kindling_engine")
    for name in STARTUP_MODULES:
        importlib.import_module(name)
    files = (getattr(module, "__file__", None) or "" for module in list(sys.modules.values()))
    return {file.removeprefix(f"{STANDARD_LIBRARY_PATH}/") for file in files}


def write_archive(
    target: Path, installed_at: str, files: dict[str, bytes], compiled: Container[str]
) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, contents in files.items():
            # A bare `ZipInfo` has a fixed date, so the same source gives the same archive.
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED)
            if name.endswith(".py") and name in compiled:
                code = bytecode(contents, f"{installed_at}/{name}")
                archive.writestr(zipfile.ZipInfo(f"{name}c"), code, zipfile.ZIP_DEFLATED)


def bytecode(source: bytes, path: str) -> bytes:
    header = importlib.util.MAGIC_NUMBER + UNCHECKED_HASH + importlib.util.source_hash(source)
    return header + marshal.dumps(compile(source, path, "exec", dont_inherit=True))


main()

"""Makes the packages of a site importable. Each is downloaded and unpacked on its first import."""

import importlib
import json
import os
import site
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Protocol, TypedDict

_INDEX_FORMAT = 1


class Package(TypedDict):
    """An entry of `packages/index.json`, which the `course` crate writes."""

    imports: list[str]
    depends: list[str]
    parts: list[str]
    size: int
    sha256: str


class Host(Protocol):
    """The site's side: `assets/kernel/packages.js`."""

    def announce(self, name: str | None, size: int) -> None:
        """Tell the learner which package is loading, or that none is any more."""

    def download(self, parts_json: str, size: int, path: str) -> str | None:
        """Join the parts in the file at `path`, or say why not. Stop interrupts it."""


def offer_packages(index_json: str, host: Host) -> None:
    """Put the packages of an index within reach of `import`."""
    index = json.loads(index_json)
    if index.get("format") != _INDEX_FORMAT:
        return
    # Or matplotlib's font cache would appear among the learner's files.
    os.environ.setdefault("MPLCONFIGDIR", "/tmp/matplotlib")
    # Pyodide's own backend needs a page. A script has none, and a cell chooses ours.
    os.environ.setdefault("MPLBACKEND", "agg")
    importer = SiteImporter(index["packages"], host, site.getsitepackages()[0])
    # First, so that nothing is imported from a package that Stop left half unpacked.
    sys.meta_path.insert(0, importer)


def is_offered(name: str) -> bool:
    """Whether the site has the package that pip knows by this name."""
    wanted = name.lower().replace("_", "-")
    return any(isinstance(x, SiteImporter) and wanted in x.packages for x in sys.meta_path)


class SiteImporter:
    """Finds a module from the index alone, and downloads only when asked to load it."""

    def __init__(self, packages: dict[str, Package], host: Host, folder: str) -> None:
        self.packages = packages
        self._pending = dict(packages)
        self._host = host
        self._folder = folder

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not self._providers(name):
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        """Install the package, and turn `spec` into that of the module which is then on disk."""
        for name in self._providers(spec.name):
            self._install(name, spec.name)
        installed = PathFinder.find_spec(spec.name, [self._folder])
        if installed is None:
            raise ModuleNotFoundError(f"No module named {spec.name!r}", name=spec.name)
        vars(spec).update(vars(installed))
        return installed.loader.create_module(spec) if installed.loader else None

    def exec_module(self, module: ModuleType) -> None:
        """Reached only by a caller that kept this loader from before `create_module`."""
        if module.__spec__ and module.__spec__.loader:
            module.__spec__.loader.exec_module(module)

    def _providers(self, module: str) -> list[str]:
        return [name for name, package in self._pending.items() if module in package["imports"]]

    def _install(self, name: str, module: str) -> None:
        """What it depends on comes too, since compiled code links to it without an import."""
        # Imported when needed, so that start-up does not wait for it.
        from kindling.packages.archive import unpack

        needed = self._with_dependencies(name)
        self._host.announce(name, sum(package["size"] for package in needed.values()))
        try:
            for member, package in needed.items():
                if fault := unpack(package, self._host, self._folder):
                    raise ImportError(
                        f"The package `{member}` could not be loaded: {fault}.", name=module
                    )
        finally:
            self._host.announce(None, 0)
        for member in needed:
            del self._pending[member]
        importlib.invalidate_caches()

    def _with_dependencies(self, name: str) -> dict[str, Package]:
        found: dict[str, Package] = {}
        wanted = [name]
        while wanted:
            member = wanted.pop()
            if member in self._pending and member not in found:
                found[member] = self._pending[member]
                wanted += found[member]["depends"]
        return found

"""Downloads one package of the site, and unpacks it."""

import hashlib
import json
import re
import tempfile
import zipfile
from pathlib import Path

from kindling.packages.importer import Host, Package

# A wheel keeps scripts, headers and the like apart. Only its libraries are of use here.
_SET_APART = re.compile(r"[^/]+\.data/(purelib/|platlib/)?")


def unpack(package: Package, host: Host, folder: str) -> str | None:
    """Put the package's files in `folder`, where shared libraries are found too, or say why not."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "archive")
        if fault := host.download(json.dumps(package["parts"]), package["size"], str(file)):
            return f"{fault}. Check your connection, and run the code again"
        if hashlib.sha256(file.read_bytes()).hexdigest() != package["sha256"]:
            return "what the site sent is not that package. Reload the page"
        with zipfile.ZipFile(file) as archive:
            for entry in archive.infolist():
                if apart := _SET_APART.match(entry.filename):
                    entry.filename = entry.filename[apart.end() :] if apart[1] else ""
                if entry.filename:
                    archive.extract(entry, folder)
    return None

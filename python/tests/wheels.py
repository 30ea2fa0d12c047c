"""Makes small wheels for the tests of packages."""

import zipfile


def write_wheel(folder, name, files=None, requires=(), tags="py3-none-any"):
    """By default the wheel holds one module of its own name. Returns its path."""
    folder.mkdir(exist_ok=True)
    path = folder / f"{name}-1.0-{tags}.whl"
    headers = "".join(f"Requires-Dist: {requirement}\n" for requirement in requires)
    metadata = f"Name: {name}\nVersion: 1.0\n{headers}\nRequires-Dist: only-in-the-description\n"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for member, contents in (files or {f"{name}/__init__.py": ""}).items():
            wheel.writestr(member, contents)
        wheel.writestr(f"{name}-1.0.dist-info/METADATA", metadata)
    return path

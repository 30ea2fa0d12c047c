"""Says how to get a package that cannot be imported."""

import sys

IN_BROWSER = sys.platform == "emscripten"

# By module, the packages that a site takes from Pyodide's distribution.
_SITE_PACKAGES = {
    "matplotlib": "matplotlib",
    "mpl_toolkits": "matplotlib",
    "numpy": "numpy",
    "pandas": "pandas",
    "pyarrow": "pyarrow",
    "pylab": "matplotlib",
    "scipy": "scipy",
    "sklearn": "scikit-learn",
}


def how_to_get(module: str) -> str:
    """A sentence or two on how to come by the package of a top-level module."""
    install = f"-m pip install {_SITE_PACKAGES.get(module, module)}"
    if not IN_BROWSER:
        return f"Install it with `{sys.executable} {install}`."
    return (
        f"This site was built without it. On your own machine, run `python3 {install}` and then "
        "`kindling run FILE`. An instructor can add it to the site, with "
        "`kindling course build --packages DIR`."
    )


def about_missing(error: BaseException) -> str | None:
    """What to say in place of Python's own message, if `error` is for a well-known package."""
    if not isinstance(error, ModuleNotFoundError) or error.name not in _SITE_PACKAGES:
        return None
    return f"No module named {error.name!r}. {how_to_get(error.name)}"

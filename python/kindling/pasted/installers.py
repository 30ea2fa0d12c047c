"""Recognises the commands with which a notebook installs what is here already."""

import re

from kindling.packages.importer import is_offered

ALREADY_HERE = "Spark is already here, so the lines that install or locate it were skipped."

_PIP = re.compile(r"(?:python[\d.]* -m )?(?:pip3?|conda) install (.*)")
_SPARK_PACKAGE = re.compile(r"(pyspark|findspark|py4j|openjdk)(?![\w-])")
_INSTALLER = re.compile(
    r"""apt(-get)?\ (-\S+\ )*(update|install\ .*(jdk|jre)).*
    |(wget|curl|tar|rm)\ (.*[\ /'"])?spark-[^\ /]*(bin-|\.tgz|\.tar\.gz).*
    |(env|set_env|export|echo)\ \$?(JAVA_HOME|SPARK_HOME|PYSPARK_\w+)\b.*
    |(java|pyspark|spark-submit)\ --?version
    |update-alternatives\ .*java.*
    |pip3?\ show\ pyspark""",
    re.VERBOSE,
)


def installer_note(command: str) -> str | None:
    """What to say in place of running a `!` or `%` command, if all it does is to install Spark."""
    text = " ".join(command[1:].split()).removeprefix("sudo ")
    pip = _PIP.fullmatch(text)
    if not pip:
        return ALREADY_HERE if _INSTALLER.fullmatch(text) else None
    words = re.split(r"\s[\d&]?[>|]", pip[1])[0].split()
    packages = [word.strip("'\"") for word in words if not word.startswith("-")]
    others = [name for name in packages if not _SPARK_PACKAGE.match(name.lower())]
    names = [re.split(r"[^\w.-]", name)[0] for name in others]
    if names and all(map(is_offered, names)):
        return f"Nothing was installed, as this site has {', '.join(names)} ready to import."
    if others == packages and command.startswith("!"):
        return None
    if others:
        return f"Packages cannot be installed here, so these were skipped: {', '.join(others)}."
    return ALREADY_HERE

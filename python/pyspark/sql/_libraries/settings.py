"""The settings that decide how columns are converted."""

from collections.abc import Mapping
from datetime import datetime, timezone, tzinfo
from typing import NamedTuple

from pyspark.sql.conf import RuntimeConfig

_ZONE = "spark.sql.session.timeZone"
_EXECUTION = "spark.sql.execution."
SAFETY = f"{_EXECUTION}pandas.convertToArrowArraySafely"


class Settings(NamedTuple):
    """Each is named for what it does here. `parse` has Spark's names."""

    # Unlike a plain `datetime`, a library's timestamp with no zone is in the session's.
    zone: tzinfo
    batch_rows: int
    is_safe: bool
    matches_names: bool
    has_large_types: bool
    ints_become_decimals: bool
    has_nullable_ints: bool
    structs_are_rows: bool = False
    # Whether a nested whole number stays whole beside a NULL. It does only for a function.
    keeps_nested_ints: bool = True
    parses_text: bool = True

    @staticmethod
    def parse(conf: Mapping[str, str]) -> "Settings":
        """The settings under which a function runs."""

        def flag(key: str, default: bool = False) -> bool:
            return conf.get(key, str(default)).strip().lower() == "true"

        rows = int(conf.get(f"{_EXECUTION}arrow.maxRecordsPerBatch", 10_000))
        return Settings(
            zone=_zone(conf.get(_ZONE, "UTC")),
            batch_rows=rows if rows > 0 else 2**31 - 1,
            is_safe=flag(SAFETY, True),
            matches_names=flag(
                "spark.sql.legacy.execution.pandas.groupedMap.assignColumnsByName", True
            ),
            has_large_types=flag(f"{_EXECUTION}arrow.useLargeVarTypes"),
            ints_become_decimals=flag(f"{_EXECUTION}pythonUDF.pandas.intToDecimalCoercionEnabled"),
            has_nullable_ints=flag(f"{_EXECUTION}pythonUDF.pandas.preferIntExtensionDtype"),
        )

    @staticmethod
    def of_driver(conf: RuntimeConfig) -> "Settings":
        """The settings of `toPandas`, `toArrow` and `createDataFrame`."""
        values = {**conf.getAll, _ZONE: str(conf.get(_ZONE))}
        structs = values.get(f"{_EXECUTION}pandas.structHandlingMode", "legacy")
        return Settings.parse(values)._replace(
            ints_become_decimals=True,
            has_nullable_ints=False,
            structs_are_rows=structs == "row" or (structs == "legacy" and not uses_arrow(conf)),
            keeps_nested_ints=not uses_arrow(conf),
            parses_text=False,
        )


def uses_arrow(conf: RuntimeConfig) -> bool:
    """Whether Spark would convert a pandas DataFrame by way of Arrow, and not row by row."""
    return str(conf.get(f"{_EXECUTION}arrow.pyspark.enabled")).lower() == "true"


def _zone(name: str) -> tzinfo:
    offset = name.removeprefix("UTC").removeprefix("GMT")
    if offset in ("", "Z", "Etc/UTC"):
        return timezone.utc
    if offset[0] in "+-":
        hours, _, minutes = offset[1:].partition(":")
        clock = f"{hours:0>2}{minutes or '00' if len(hours) <= 2 else ''}"
        return datetime.strptime(offset[0] + clock.replace(":", ""), "%z").tzinfo or timezone.utc
    from zoneinfo import ZoneInfo

    return ZoneInfo(name)

"""Names the machine's time zone, which is a session's unless it sets another."""

import os
import re
import time

# `Europe/Oslo` or `UTC`, but not a POSIX rule such as `CET-1CEST,M3.5.0,M10.5.0/3`.
_ZONE_NAME = re.compile(r"[A-Za-z]+(/[\w+-]+)+|UTC|GMT")


def local_time_zone() -> str:
    """The zone's name where the machine has one, and else its present offset: `+01:00`."""
    source = os.environ.get("TZ", "/etc/localtime").removeprefix(":")
    if os.path.isabs(source):
        source = os.path.realpath(source).partition("zoneinfo/")[2].removeprefix("posix/")
    if _ZONE_NAME.fullmatch(source):
        return source
    offset = time.localtime().tm_gmtoff
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"{'-' if offset < 0 else '+'}{hours:02}:{minutes:02}"

"""The data types for dates, times and intervals, and how Spark counts each."""

from datetime import date, datetime, time, timedelta, timezone
from typing import ClassVar

from pyspark.errors import PySparkRuntimeError
from pyspark.sql.types._atomic import AtomicType, DataType

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)


class DateType(AtomicType):
    """A day of the calendar, stored as days since 1970."""

    def toInternal(self, obj: date | None) -> int | None:
        return None if obj is None else obj.toordinal() - _EPOCH.toordinal()

    def fromInternal(self, obj: int | None) -> date | None:
        return None if obj is None else date.fromordinal(obj + _EPOCH.toordinal())


class TimestampType(AtomicType):
    """An instant, stored as microseconds since 1970.

    As in PySpark, a `datetime` with no zone is in the machine's zone, not the session's.
    """

    def toInternal(self, obj: datetime | None) -> int | None:
        if obj is None:
            return None
        if obj.utcoffset() is not None:
            return (obj - _EPOCH.replace(tzinfo=timezone.utc)) // _MICROSECOND
        return int(obj.replace(microsecond=0).timestamp()) * 1_000_000 + obj.microsecond

    def fromInternal(self, obj: int | None) -> datetime | None:
        if obj is None:
            return None
        seconds, microseconds = divmod(obj, 1_000_000)
        return datetime.fromtimestamp(seconds).replace(microsecond=microseconds)


class TimestampNTZType(AtomicType):
    """A date and a time of day, in no time zone."""

    _type_name = "timestamp_ntz"

    def toInternal(self, obj: datetime | None) -> int | None:
        return None if obj is None else (obj.replace(tzinfo=None) - _EPOCH) // _MICROSECOND

    def fromInternal(self, obj: int | None) -> datetime | None:
        return None if obj is None else _EPOCH + obj * _MICROSECOND


class TimeType(AtomicType):
    """A time of day, stored as nanoseconds since midnight."""

    def __init__(self, precision: int = 6) -> None:
        self.precision = precision

    def simpleString(self) -> str:
        return f"time({self.precision})"

    def toInternal(self, obj: time | None) -> int | None:
        if obj is None:
            return None
        return (datetime.combine(_EPOCH, obj, None) - _EPOCH) // _MICROSECOND * 1000

    def fromInternal(self, obj: int | None) -> time | None:
        return None if obj is None else (_EPOCH + obj // 1000 * _MICROSECOND).time()

    def __repr__(self) -> str:
        return f"TimeType({self.precision})"


class CalendarIntervalType(DataType):
    """Months, days and microseconds, each counted apart."""

    _type_name = "interval"


class _Interval(AtomicType):
    _units: ClassVar[tuple[str, ...]]

    def __init__(self, startField: int | None = None, endField: int | None = None) -> None:
        if endField is None:
            endField = len(self._units) - 1 if startField is None else startField
            startField = startField or 0
        if startField is None or not {startField, endField} <= set(range(len(self._units))):
            raise PySparkRuntimeError(
                f"There is no interval from field {startField} to field {endField}.",
                "INVALID_INTERVAL_CASTING",
                {"start_field": str(startField), "end_field": str(endField)},
            )
        self.startField = startField
        self.endField = endField

    def simpleString(self) -> str:
        start, end = self._units[self.startField], self._units[self.endField]
        return f"interval {start}" if start == end else f"interval {start} to {end}"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.startField}, {self.endField})"


class YearMonthIntervalType(_Interval):
    """A number of years and months."""

    YEAR, MONTH = range(2)
    _units = ("year", "month")


class DayTimeIntervalType(_Interval):
    """A length of time, stored as microseconds."""

    DAY, HOUR, MINUTE, SECOND = range(4)
    _units = ("day", "hour", "minute", "second")

    def toInternal(self, obj: timedelta | None) -> int | None:
        return None if obj is None else obj // _MICROSECOND

    def fromInternal(self, obj: int | None) -> timedelta | None:
        return None if obj is None else obj * _MICROSECOND

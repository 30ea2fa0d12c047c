"""The roots of the exception classes, and what each exception knows about its cause."""

from typing import TypedDict

from kindling.call_site import SourceLine

# The SQL states of the conditions that Python raises. Spark gives the others none.
_SQL_STATES = {
    "ATTRIBUTE_NOT_SUPPORTED": "0A000",
    "CANNOT_INFER_EMPTY_SCHEMA": "42K09",
    "CANNOT_INFER_SCHEMA_FOR_TYPE": "42K09",
    "CANNOT_INFER_TYPE_FOR_FIELD": "42K09",
    "CANNOT_MERGE_TYPE": "42K09",
    "INVALID_BOUNDARY.END": "22003",
    "INVALID_BOUNDARY.START": "22003",
    "INVALID_SAVE_MODE": "42000",
    "KINDLING_UNSUPPORTED": "0A000",
    "NO_ACTIVE_OR_DEFAULT_SESSION": "08003",
    "NOT_EXPECTED_TYPE": "42K09",
    "NOT_IMPLEMENTED": "0A000",
    "NOT_ITERABLE": "42K09",
    "NOT_SAME_TYPE": "42K09",
    "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION": "22003",
    "PARSE_SYNTAX_ERROR": "42601",
    "REPEATED_CLAUSE": "42614",
    "SQL_CONF_NOT_FOUND": "42K0I",
    "STRUCT_ARRAY_LENGTH_MISMATCH": "2201E",
    "UNSUPPORTED_FEATURE.LITERAL_TYPE": "0A000",
    "UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY": "0A000",
}


class SqlSpan(TypedDict):
    """A stretch of SQL text, by byte offsets."""

    text: str
    start: int
    end: int


class Origin(TypedDict):
    """Where the faulty plan or expression was written."""

    line: SourceLine | None
    sql: SqlSpan | None


class WorkerFrame(TypedDict):
    """A call that was under way on a worker. `columns` are byte offsets in its line."""

    file: str
    line: int
    name: str
    columns: tuple[int, int] | None


class WorkerFailure(TypedDict):
    """An exception that a function raised on a worker, as the protocol describes it."""

    exception: str
    message: str
    condition: str | None
    parameters: dict[str, str] | None
    frames: list[WorkerFrame]
    partition: int
    culprit: str | None
    function: str | None


class Diagnosed(Exception):
    """An exception with Spark's name for the mistake and our own sentence about it."""

    def __init__(
        self,
        message: str | None = None,
        errorClass: str | None = None,
        messageParameters: dict[str, str] | None = None,
    ) -> None:
        self._message = "" if message is None else str(message)
        self._condition = errorClass
        self._parameters = messageParameters
        self._sql_state = _SQL_STATES.get(errorClass or "")
        self._kind = "user"
        self._origin: Origin = {"line": None, "sql": None}
        self._failed_in_spark3 = False
        self._in_rdd_job = False
        self._worker: WorkerFailure | None = None
        super().__init__(self._message)

    def __str__(self) -> str:
        return f"[{self._condition}] {self._message}" if self._condition else self._message


class PySparkException(Diagnosed):
    """The base of the exceptions that PySpark raises."""

    def getCondition(self) -> str | None:
        """Spark's name for the mistake, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`."""
        return self._condition

    def getErrorClass(self) -> str | None:
        """The older name of `getCondition`."""
        return self._condition

    def getSqlState(self) -> str | None:
        """The five-character code of the SQL standard, where the condition has one."""
        return self._sql_state

    def getMessageParameters(self) -> dict[str, str] | None:
        """The particulars of the mistake, under Spark's names."""
        return self._parameters

    def getMessage(self) -> str:
        """The condition and the explanation."""
        return str(self)


class Py4JError(Diagnosed):
    """What PySpark raises when the JVM has no method for the arguments given."""


class Py4JJavaError(Py4JError):
    """What PySpark raises for a JVM exception that it has no class for."""

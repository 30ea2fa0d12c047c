"""The running application: it starts and stops the engine's session."""

import importlib
import itertools
import os
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, NoReturn

from kindling.call_site import SourceLine
from pyspark import _engine
from pyspark._missing import unsupported
from pyspark._time_zone import local_time_zone
from pyspark._worker import running
from pyspark.conf import SparkConf
from pyspark.core._sharing import FileSharing
from pyspark.errors import IllegalArgumentException, Py4JJavaError, UnsupportedOperationException

_ENVIRONMENT = "spark.executorEnv."
_LOG_LEVELS = ("ALL", "DEBUG", "ERROR", "FATAL", "INFO", "OFF", "TRACE", "WARN")
_DEFAULTS = {"spark.master": "local[*]", "spark.app.name": "pyspark-shell"}

_STOPPED = (
    "This session has been stopped. Start another with `SparkSession.builder.getOrCreate()`, and "
    "make your DataFrames and RDDs again."
)


class SparkContext(FileSharing):
    """The connection to Spark. One runs at a time."""

    __module__ = "pyspark.core.context"

    _active_spark_context: ClassVar["SparkContext | None"] = None
    # What a lesson gives every context, as `spark-defaults.conf` would.
    _presets: ClassVar[dict[str, str]] = {}

    _system_properties: ClassVar[dict[str, str]] = {}

    # The number of the session that the engine last heard from.
    _session: int
    _checkpoint_directory: str | None
    _rdd_numbers: Iterator[int]
    # Whether it was running before the present cell, which has not asked for it yet.
    _inherited: bool

    def __init__(
        self,
        master: str | None = None,
        appName: str | None = None,
        sparkHome: str | None = None,
        pyFiles: Sequence[str] | None = None,
        environment: Mapping[str, str] | None = None,
        batchSize: int = 0,
        serializer: object = None,
        conf: SparkConf | None = None,
        **others: object,
    ) -> None:
        for name in others:
            raise unsupported(f"the `{name}` argument of `SparkContext`")
        if serializer is not None and type(serializer).__module__ != "pyspark.serializers":
            raise unsupported("a serializer of your own")
        if running.task is not None:
            raise _engine.only_on_driver()
        named = {"spark.master": master, "spark.app.name": appName, "spark.home": sparkHome}
        settings = dict(conf.getAll()) if conf else {}
        settings |= {name: value for name, value in named.items() if value}
        settings |= {_ENVIRONMENT + name: str(x) for name, x in (environment or {}).items()}
        other = SparkContext._active_spark_context
        if other is not None and not other._inherited:
            raise ValueError(
                f"Cannot run multiple SparkContexts at once, and {other} is running. "
                "Use `SparkContext.getOrCreate()`, or stop it first."
            )
        self._batch_size = max(batchSize, 0)
        self._start(settings)
        try:
            submitted = self._settings.get("spark.submit.pyFiles", "").split(",")
            for path in filter(None, [*(pyFiles or ()), *submitted]):
                self.addPyFile(path)
        except BaseException:
            self.stop()
            raise

    @classmethod
    def getOrCreate(cls, conf: SparkConf | None = None) -> "SparkContext":
        """The running context, or else a new one with the settings of `conf`."""
        active = SparkContext._active_spark_context
        if active is None:
            return cls(conf=conf)
        if active._inherited:
            active._take_over(dict(conf.getAll()) if conf else {})
        return active

    @classmethod
    def setSystemProperty(cls, key: str, value: str) -> None:
        """Set a property. One that starts with `spark.` is a setting of any later context."""
        SparkContext._system_properties[key] = value

    @classmethod
    def getSystemProperty(cls, key: str) -> str | None:
        """What `setSystemProperty` set."""
        return SparkContext._system_properties.get(key)

    @property
    def master(self) -> str:
        """Where the application runs, such as `local[2]`."""
        return self._settings["spark.master"]

    @property
    def appName(self) -> str:
        """The application's name."""
        return self._settings["spark.app.name"]

    @property
    def version(self) -> str:
        """The release of Spark that the engine reproduces."""
        return str(self._engine_info["spark_version"])

    @property
    def defaultParallelism(self) -> int:
        """How many partitions data gets when nothing else decides: the N of `local[N]`."""
        return int(self._engine_info["default_parallelism"])

    @property
    def defaultMinPartitions(self) -> int:
        """The fewest partitions that Spark cuts a file into, for an RDD."""
        return min(self.defaultParallelism, 2)

    @property
    def startTime(self) -> int:
        """When the application started, in milliseconds since 1970."""
        return int(self._started * 1000)

    @property
    def applicationId(self) -> str:
        """A name that tells this run of the application from others."""
        return f"local-{self.startTime}"

    @property
    def uiWebUrl(self) -> str | None:
        """Where Spark's web pages are served. Kindling has none."""
        return None

    @property
    def pythonVer(self) -> str:
        """The release of Python, such as `3.12`."""
        return f"{sys.version_info.major}.{sys.version_info.minor}"

    @property
    def pythonExec(self) -> str:
        """The Python that the workers run."""
        return sys.executable

    @property
    def sparkHome(self) -> str | None:
        """Where Spark is installed on a cluster's machines, if that was set."""
        return self._settings.get("spark.home")

    @property
    def environment(self) -> dict[str, str]:
        """The variables that are set for the workers."""
        settings = self._settings.items()
        return {k.removeprefix(_ENVIRONMENT): v for k, v in settings if k.startswith(_ENVIRONMENT)}

    @property
    def resources(self) -> dict[str, Any]:
        """The application's GPUs and the like. It has none."""
        return {}

    def sparkUser(self) -> str:
        """The name of the user who runs the application."""
        return os.environ.get("SPARK_USER") or str(importlib.import_module("getpass").getuser())

    def setCheckpointDir(self, dirName: str) -> None:
        """Name the folder that `checkpoint` needs. Each application has its own within it."""
        try:
            folder = self._locate(dirName)
        except UnsupportedOperationException:
            # It is on a cluster. Where a checkpoint is kept changes no result.
            folder = self._temporary_folder("checkpoints")
        own = importlib.import_module("uuid").uuid4()
        self._checkpoint_directory = f"file:{os.path.join(folder, str(own))}"

    def getCheckpointDir(self) -> str | None:
        """The folder for checkpoints, if one was named."""
        return self._checkpoint_directory

    @property
    def _conf(self) -> SparkConf:
        """Private in PySpark too, but tutorials read it."""
        return self.getConf()

    @property
    def _jvm(self) -> NoReturn:
        raise unsupported("calls into the JVM, such as `_jvm` and `_jsc`")

    _jsc = _jvm

    def getConf(self) -> SparkConf:
        """A copy of the settings with which the application started."""
        return SparkConf().setAll(self._settings.items())

    def setLogLevel(self, logLevel: str) -> None:
        """Check the level. Kindling keeps no log, so each is as quiet as `OFF`."""
        if str(logLevel).upper() not in _LOG_LEVELS:
            raise IllegalArgumentException(
                f"`{logLevel}` is not a log level. Choose from {', '.join(_LOG_LEVELS)}."
            )

    def stop(self) -> None:
        """End the application. Its DataFrames, views and settings go with it."""
        if self._is_running():
            SparkContext._active_spark_context = None
            _engine.request("stop")
            self._remove_files()

    def __enter__(self) -> "SparkContext":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def __reduce__(self) -> NoReturn:
        raise _engine.only_on_driver()

    def __repr__(self) -> str:
        return f"<SparkContext master={self.master} appName={self.appName}>"

    def _is_running(self) -> bool:
        return SparkContext._active_spark_context is self

    def _new_session(self) -> int:
        """Start a session with its own settings and temporary views, and give its number."""
        return int(self._request({"catalog": "new_session"}))

    def _request(self, action: _engine.Action, session: int = 0) -> Any:
        self._enter(session)
        return _engine.request(action)

    def _request_rdd(self, request: dict[str, Any], at: SourceLine | None = None) -> Any:
        self._check_running()
        self._use()
        return _engine.request({"rdd": request}, at)

    def _check_running(self) -> None:
        """Fail where PySpark does so in Python, by using the JVM's context that it has dropped."""
        if not self._is_running():
            raise type("AttributeError", (Py4JJavaError, AttributeError), {})(_STOPPED)

    def _use(self) -> None:
        if not self._is_running():
            raise Py4JJavaError(_STOPPED)
        self._used = True

    def _enter(self, session: int) -> None:
        self._use()
        if session != self._session:
            _engine.request({"catalog": {"enter_session": {"number": session}}})
            self._session = session

    def _for_tasks(self) -> running.Application:
        files = self._temporary_folder("files")
        return running.Application(files, self._properties, self.environment)

    @contextmanager
    def _unnumbered(self) -> Iterator[None]:
        """For making RDDs that Spark has no need of, so that later ones get Spark's numbers."""
        numbers, self._rdd_numbers = self._rdd_numbers, itertools.repeat(-1)
        try:
            yield
        finally:
            self._rdd_numbers = numbers

    def _start(self, settings: dict[str, str]) -> None:
        if SparkContext._active_spark_context is not None:
            SparkContext._active_spark_context.stop()
        properties = SparkContext._system_properties.items()
        defaults = _DEFAULTS | {name: x for name, x in properties if name.startswith("spark.")}
        self._settings = defaults | SparkContext._presets | settings
        start = {
            "settings": self._settings,
            "directory": os.getcwd(),
            "time_zone": local_time_zone(),
        }
        self._engine_info: dict[str, Any] = _engine.request({"start": start})
        self._used = False
        self._session = 0
        self._started = time.time()
        self._checkpoint_directory = None
        self._properties = {}
        self._rdd_numbers = itertools.count()
        self._forget_files()
        self._inherited = False
        SparkContext._active_spark_context = self

    def _take_over(self, settings: dict[str, str]) -> None:
        """Give a cell the context that a fresh script would get, if that loses no work.

        Another master cannot be had without a restart, so that is worth the loss.
        """
        self._inherited = False
        master = settings.get("spark.master", self.master)
        if self._used and master == self.master:
            self._settings |= settings
            return
        if self._used:
            _engine.note(f"The session restarted as {master}. Earlier DataFrames are gone.")
        self._start(settings if self._used else self._settings | settings)

"""The settings with which an application starts."""

from collections.abc import Iterable

from pyspark._arguments import option_text


class SparkConf:
    """Settings, gathered before there is a session. Each setter returns the object itself."""

    def __init__(self, loadDefaults: bool = True) -> None:
        self._settings: dict[str, str] = {}

    def set(self, key: str, value: object) -> "SparkConf":
        """Set `key`."""
        self._settings[key] = option_text(value)
        return self

    def setIfMissing(self, key: str, value: object) -> "SparkConf":
        """Set `key`, unless it is set."""
        return self if self.contains(key) else self.set(key, value)

    def setAll(self, pairs: Iterable[tuple[str, object]]) -> "SparkConf":
        """Set each key to its value."""
        for key, value in pairs:
            self.set(key, value)
        return self

    def setMaster(self, value: str) -> "SparkConf":
        """Say where to run: `local[4]` plans for four cores."""
        return self.set("spark.master", value)

    def setAppName(self, value: str) -> "SparkConf":
        """Name the application."""
        return self.set("spark.app.name", value)

    def setSparkHome(self, value: str) -> "SparkConf":
        """Say where Spark is installed on a cluster's machines."""
        return self.set("spark.home", value)

    def setExecutorEnv(
        self,
        key: str | None = None,
        value: str | None = None,
        pairs: Iterable[tuple[str, str]] | None = None,
    ) -> "SparkConf":
        """Set environment variables for a cluster's executors."""
        variables = pairs or [] if key is None else [(key, value)]
        return self.setAll((f"spark.executorEnv.{name}", text) for name, text in variables)

    def get(self, key: str, defaultValue: str | None = None) -> str | None:
        """The value of `key`, or else `defaultValue`."""
        return self._settings.get(key, defaultValue)

    def getAll(self) -> list[tuple[str, str]]:
        """Every key that is set, with its value."""
        return list(self._settings.items())

    def contains(self, key: str) -> bool:
        """Whether `key` is set."""
        return key in self._settings

    def toDebugString(self) -> str:
        """The settings, one `key=value` a line."""
        return "\n".join(f"{key}={value}" for key, value in sorted(self.getAll()))

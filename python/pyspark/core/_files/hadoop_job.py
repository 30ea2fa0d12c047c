"""What the methods that name Hadoop's classes are given: formats, converters and settings."""

from collections.abc import Mapping
from typing import Literal

from pyspark._missing import unsupported
from pyspark.core._files.codecs import DEFAULT, Codec, codec_named
from pyspark.errors import Py4JJavaError

Conf = Mapping[str, str] | None

# The settings that are acted on, and the names that they had before.
_SETTINGS = {
    "input": ("mapreduce.input.fileinputformat.inputdir", "mapred.input.dir"),
    "delimiter": ("textinputformat.record.delimiter",),
    "output": ("mapreduce.output.fileoutputformat.outputdir", "mapred.output.dir"),
    "format": (
        "mapreduce.job.outputformat.class",
        "mapreduce.outputformat.class",
        "mapred.output.format.class",
    ),
    "key": ("mapreduce.job.output.key.class", "mapred.output.key.class"),
    "value": ("mapreduce.job.output.value.class", "mapred.output.value.class"),
    "separator": (
        "mapreduce.output.textoutputformat.separator",
        "mapred.textoutputformat.separator",
    ),
    "compress": ("mapreduce.output.fileoutputformat.compress", "mapred.output.compress"),
    "codec": (
        "mapreduce.output.fileoutputformat.compress.codec",
        "mapred.output.compression.codec",
    ),
}


class HadoopJob:
    """The settings of a read or a write. Any that would be ignored is refused."""

    def __init__(self, conf: Conf, *converters: str | None) -> None:
        for converter in filter(None, converters):
            raise unsupported(f"the JVM converter `{converter}`", "Convert with `map`.")
        roles = {name: role for role, names in _SETTINGS.items() for name in names}
        self.settings: dict[str, str] = {}
        for name, value in (conf or {}).items():
            if name not in roles:
                raise unsupported(f"the Hadoop setting `{name}`")
            self.settings[roles[name]] = value

    def required(self, role: str) -> str:
        """A setting that the job cannot do without."""
        if role not in self.settings:
            raise Py4JJavaError(f"`conf` needs a value for `{_SETTINGS[role][0]}`.")
        return self.settings[role]

    def codec(self) -> Codec | None:
        """The compression that the settings ask for."""
        if self.settings.get("compress", "").lower() != "true":
            return None
        return codec_named(self.settings.get("codec")) or DEFAULT


def is_text(format_class: str, direction: Literal["Input", "Output"]) -> bool:
    """Whether a class is the format of text. If not, it is that of SequenceFiles."""
    package, _, name = format_class.rpartition(".")
    packages = "org.apache.hadoop.mapred", f"org.apache.hadoop.mapreduce.lib.{direction.lower()}"
    names = f"Text{direction}Format", f"SequenceFile{direction}Format"
    if package not in packages or name not in names:
        advice = f"It has {names[0]} and {names[1]}."
        raise unsupported(f"the Hadoop format `{format_class}`", advice)
    return name == names[0]

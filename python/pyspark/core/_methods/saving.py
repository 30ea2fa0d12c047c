"""Saving an RDD as a folder of files."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from pyspark.core._files import pickle_file, sequence_file, writables
from pyspark.core._files.codecs import codec_named
from pyspark.core._files.hadoop_job import Conf, HadoopJob, is_text
from pyspark.core._files.saving import save
from pyspark.core._methods.combining import Combining
from pyspark.core._pipeline import T
from pyspark.errors import Py4JJavaError
from pyspark.sql.readwriter._options import Path

_TEXT = "org.apache.hadoop.mapred.TextOutputFormat"
_SEQUENCES = "org.apache.hadoop.mapred.SequenceFileOutputFormat"


class Saving(Combining[T]):
    """Each of these makes a new folder, with a file for each partition."""

    def saveAsTextFile(self, path: Path, compressionCodecClass: str | None = None) -> None:
        """Save each element as a line of text."""
        save(self, path, _lines, codec_named(compressionCodecClass))

    def saveAsPickleFile(self, path: Path, batchSize: int = 10) -> None:
        """Save the elements as they are, for `sc.pickleFile` to read."""

        def content(elements: Iterable[Any]) -> Iterator[bytes]:
            records = pickle_file.records(max(batchSize, 0), elements)
            return sequence_file.write(pickle_file.CLASSES, None, records)

        save(self, path, content)

    def saveAsSequenceFile(self, path: Path, compressionCodecClass: str | None = None) -> None:
        """Save pairs of numbers, strings, bytes or dictionaries in Hadoop's binary format."""
        self.saveAsHadoopFile(path, _SEQUENCES, compressionCodecClass=compressionCodecClass)

    def saveAsHadoopFile(
        self,
        path: Path,
        outputFormatClass: str,
        keyClass: str | None = None,
        valueClass: str | None = None,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        conf: Conf = None,
        compressionCodecClass: str | None = None,
    ) -> None:
        """Save the pairs in Hadoop's format for text or for SequenceFiles."""
        job = HadoopJob(conf, keyConverter, valueConverter)
        if compressionCodecClass:
            job.settings |= {"compress": "true", "codec": compressionCodecClass}
        self._save_pairs(job, path, "part-", outputFormatClass, keyClass, valueClass)

    def saveAsNewAPIHadoopFile(
        self,
        path: Path,
        outputFormatClass: str,
        keyClass: str | None = None,
        valueClass: str | None = None,
        keyConverter: str | None = None,
        valueConverter: str | None = None,
        conf: Conf = None,
    ) -> None:
        """As `saveAsHadoopFile`, for the classes in Hadoop's `mapreduce` package."""
        job = HadoopJob(conf, keyConverter, valueConverter)
        self._save_pairs(job, path, "part-r-", outputFormatClass, keyClass, valueClass)

    def saveAsHadoopDataset(
        self, conf: Conf, keyConverter: str | None = None, valueConverter: str | None = None
    ) -> None:
        """As `saveAsHadoopFile`, with the path and the classes in `conf`."""
        job = HadoopJob(conf, keyConverter, valueConverter)
        self._save_pairs(job, job.required("output"), "part-")

    def saveAsNewAPIHadoopDataset(
        self, conf: Conf, keyConverter: str | None = None, valueConverter: str | None = None
    ) -> None:
        """As `saveAsNewAPIHadoopFile`, with the path and the classes in `conf`."""
        job = HadoopJob(conf, keyConverter, valueConverter)
        self._save_pairs(job, job.required("output"), "part-r-")

    def _save_pairs(
        self,
        job: HadoopJob,
        path: Path,
        prefix: str,
        format_class: str | None = None,
        key_class: str | None = None,
        value_class: str | None = None,
    ) -> None:
        wants_text = is_text(format_class or job.settings.get("format", _TEXT), "Output")
        codec, (key, value) = job.codec(), self._classes_of_first()
        if wants_text:
            separator = job.settings.get("separator", "\t")
            save(self, path, partial(_pair_lines, separator), codec, prefix)
            return
        key = (key_class or job.settings.get("key", key)).removeprefix(writables.PACKAGE)
        value = (value_class or job.settings.get("value", value)).removeprefix(writables.PACKAGE)
        save(self, path, partial(sequence_file.write, (key, value), codec), prefix=prefix)

    def _classes_of_first(self) -> tuple[str, str]:
        firsts: list[Any] = self.take(1)
        match firsts:
            case [(key, value)]:
                try:
                    return writables.class_of(key), writables.class_of(value)
                except TypeError as error:
                    raise Py4JJavaError(str(error)) from None
            case [other]:
                raise Py4JJavaError(
                    f"An RDD element of type {type(other).__name__} cannot be used: a Hadoop "
                    "file holds (key, value) pairs."
                )
        raise Py4JJavaError("The RDD is empty, so the types of its pairs cannot be worked out.")


def _lines(elements: Iterable[Any]) -> Iterator[bytes]:
    for element in elements:
        yield (element if isinstance(element, bytes) else str(element).encode()) + b"\n"


def _pair_lines(separator: str, pairs: Iterable[Any]) -> Iterator[bytes]:
    """Hadoop leaves out a key or a value that is None, and the line if both are."""
    for key, value in pairs:
        if texts := [_java_text(item) for item in (key, value) if item is not None]:
            yield f"{separator.join(texts)}\n".encode()


def _java_text(item: Any) -> str:
    match writables.class_of(item):
        case "BooleanWritable":
            return str(item).lower()
        case "BytesWritable":
            return bytes(item).hex(" ")
        case "MapWritable":
            entries = (f"{_java_text(key)}={_java_text(value)}" for key, value in item.items())
            return f"{{{', '.join(entries)}}}"
    return str(item)

"""Puts a lesson's data where its code will look: the visible set, or an unseen one."""

import csv
import json
import random
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pyspark import _engine
from pyspark.sql import SparkSession

_Row = TypeVar("_Row")

_SHARE_KEPT = 0.8


def lay_out_data(
    files: Iterable[Mapping[str, Any]],
    directory: Path,
    seed: int,
    course_files: Path,
    unseen: bool = False,
) -> None:
    """Write each `DataFile` under `directory`. Sampling Parquet needs a running session."""
    for file in files:
        target = directory.absolute() / file["path"]
        target.parent.mkdir(parents=True, exist_ok=True)
        if generated := file["source"].get("generated"):
            generate(generated["name"], generated["rows"], seed, target)
            continue
        own = file["source"]["file"]
        twin = own.get("unseen") if unseen else None
        shutil.copyfile(course_files / (twin or own["file"]), target)
        if unseen and not twin:
            _sample_file(target, random.Random(f"{seed} {file['path']}"))


def generate(name: str, rows: int, seed: int, path: Path) -> None:
    """Write a generated data set, in the format of the path's extension."""
    _engine.request({"generate": {"name": name, "rows": rows, "seed": seed, "path": str(path)}})


def _sample_file(path: Path, chance: random.Random) -> None:
    """Drop some of a file's rows. A file of a kind that has no rows stays whole."""
    kind = path.suffix.lower()
    if kind == ".parquet":
        _sample_parquet(path, chance)
    elif kind in (".csv", ".tsv", ".txt", ".log", ".json", ".jsonl", ".ndjson"):
        # Latin-1 gives every byte back as it was, whatever the real encoding.
        lines = [line.decode("latin-1") for line in path.read_bytes().splitlines(keepends=True)]
        if "json" in kind and not all(map(_is_json_row, lines)):
            _sample_json_array(path, chance)
            return
        rows = _csv_records(lines, "\t" if kind == ".tsv" else ",") if "sv" in kind else lines
        # The first may be a header.
        path.write_bytes("".join(rows[:1] + _sample(rows[1:], chance)).encode("latin-1"))


def _sample(rows: Sequence[_Row], chance: random.Random) -> list[_Row]:
    # Of a generator's methods, only `random` is promised to be the same in every Python.
    shuffled = sorted(range(len(rows)), key=lambda _: chance.random())
    return [rows[index] for index in sorted(shuffled[: max(1, int(len(rows) * _SHARE_KEPT))])]


def _csv_records(lines: list[str], separator: str) -> list[str]:
    """Join the lines of each record, as a quoted value may have several."""
    reader = csv.reader(lines, delimiter=separator)
    try:
        ends = [reader.line_num for _ in reader]
    except csv.Error:
        return lines
    return ["".join(lines[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def _is_json_row(line: str) -> bool:
    return not line.strip() or (line.startswith("{") and line.rstrip().endswith("}"))


def _sample_json_array(path: Path, chance: random.Random) -> None:
    try:
        document = json.loads(path.read_bytes())
    except ValueError:
        # Lines of JSON, of which some are damaged.
        path.write_bytes(b"".join(_sample(path.read_bytes().splitlines(keepends=True), chance)))
        return
    if isinstance(document, list):
        path.write_text(json.dumps(_sample(document, chance)))


def _sample_parquet(path: Path, chance: random.Random) -> None:
    spark = SparkSession.active()
    whole = spark.read.parquet(path)
    sample = spark.createDataFrame(_sample(whole.collect(), chance), whole.schema)
    with tempfile.TemporaryDirectory() as folder:
        sample.coalesce(1).write.parquet(folder, mode="overwrite")
        shutil.copyfile(next(Path(folder).glob("part-*")), path)

"""Cuts text into statements, runs each, and prints its result."""

import csv
import re
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from kindling.failure import report_failure
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession, functions
from pyspark.sql.types import ArrayType, MapType, StructType

TABLE_ROWS = 1000

# What may hold a semicolon without ending a statement, even if it is not closed yet.
_PIECE = re.compile(
    r"""(?P<comment>--[^\n]*|/\*(?!\+).*?\*/)|/\*.*?(?:\*/|\Z)"""
    r"""|'(?:\\.|[^'])*'?|"(?:\\.|[^"])*"?|`[^`]*`?|\S""",
    re.DOTALL,
)


def split(text: str) -> tuple[list[str], str]:
    """The statements that a semicolon ends, and what is left over."""
    statements, start = [], None
    for piece in _PIECE.finditer(text):
        if piece[0] == ";":
            if start is not None:
                statements.append(text[start : piece.start()])
            start = None
        elif start is None and not piece["comment"]:
            start = piece.start()
    return statements, "" if start is None else text[start:]


def run(spark: SparkSession, statement: str, form: str) -> bool:
    """Print the result as `table`, `csv` or `json`. Give whether the statement worked."""
    try:
        result = spark.sql(statement)
        if not result.columns:
            return True
        if form != "table":
            _print_as_file(result, form)
        elif statement[:7].upper() == "EXPLAIN":
            print(result.collect()[0][0])
        else:
            result.show(TABLE_ROWS, truncate=False)
    except PySparkException as error:
        print(report_failure(error), file=sys.stderr)
        return False
    finally:
        sys.stdout.flush()
    return True


def _print_as_file(result: DataFrame, form: str) -> None:
    """The engine writes the rows to files first, so that none need fit in Python."""
    with tempfile.TemporaryDirectory() as folder:
        if form == "csv":
            _flattened(result).write.csv(
                f"{folder}/rows",
                escape='"',
                ignoreLeadingWhiteSpace=False,
                ignoreTrailingWhiteSpace=False,
            )
            csv.writer(sys.stdout, lineterminator="\n").writerow(result.columns)
        else:
            result.toDF(*_distinct(result.columns)).write.json(
                f"{folder}/rows", ignoreNullFields=False
            )
        sys.stdout.flush()
        for part in sorted(Path(folder).glob("rows/part-*")):
            with part.open("rb") as rows:
                shutil.copyfileobj(rows, sys.stdout.buffer)


def _flattened(result: DataFrame) -> DataFrame:
    """CSV has only text: a nested value is written as JSON, and any other as its cast."""
    numbered = result.toDF(*(f"c{index}" for index in range(len(result.columns))))
    return numbered.select(
        [
            functions.to_json(field.name).alias(field.name)
            if isinstance(field.dataType, ArrayType | MapType | StructType)
            else functions.col(field.name).cast("string")
            for field in numbered.schema
        ]
    )


def _distinct(names: list[str]) -> list[str]:
    """A JSON object cannot have a key twice."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name.lower()] += 1
        distinct.append(name if seen[name.lower()] == 1 else f"{name}_{seen[name.lower()]}")
    return distinct

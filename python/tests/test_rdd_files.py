"""The files of RDDs, beyond what transcripts can show."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from pyspark import SparkFiles
from pyspark.errors import Py4JJavaError, PythonException, UnsupportedOperationException

# Each was written by the program that it is named for, and Spark has read them all.
FIXTURES = Path(__file__).parents[2] / "tests/fixtures/sequence-files-v6"
PAIRS = [
    (1, {"a": 1.5, "b": True, "c": b"x", "d": None, "e": 2**40, "f": {"g": 1}}),
    (2, {"é" * 100: "x"}),
]
ELEMENTS = [1, "two", (3.0, None), date(2024, 2, 29), {"k": [5]}]


@pytest.mark.parametrize("writer", ["kindling", "spark"])
def test_stored_files_open(sc, writer):
    assert sc.sequenceFile(FIXTURES / f"{writer}-plain").collect() == PAIRS
    assert sc.sequenceFile(FIXTURES / f"{writer}-blocks", minSplits=9).collect() == PAIRS
    assert sc.pickleFile(FIXTURES / f"{writer}-pickles").collect() == ELEMENTS


def test_we_still_write_what_spark_has_read(sc, tmp_path):
    sc.parallelize(PAIRS, 1).saveAsSequenceFile(tmp_path / "out")
    now, then = (x.read_bytes() for x in (tmp_path / "out/part-00000", FIXTURES / "kindling-plain"))
    # The header ends with sixteen random bytes.
    marker = then.index(b"MapWritable") + len(b"MapWritable") + 6
    assert (now[:marker], now[marker + 16 :]) == (then[:marker], then[marker + 16 :])


def test_a_damaged_or_foreign_file_is_an_error(sc, tmp_path):
    (tmp_path / "short").write_bytes((FIXTURES / "spark-plain").read_bytes()[:-3])
    with pytest.raises(PythonException, match="cut short"):
        sc.sequenceFile(tmp_path / "short").collect()
    with pytest.raises(PythonException, match="not a SequenceFile"):
        sc.sequenceFile(__file__).collect()
    with pytest.raises(PythonException, match="not written by `saveAsPickleFile`"):
        sc.pickleFile(FIXTURES / "spark-plain").collect()


def test_a_failed_save_leaves_nothing(sc, tmp_path):
    with pytest.raises(PythonException, match="ZeroDivisionError"):
        sc.parallelize([1, 0]).map(lambda n: 1 / n).saveAsTextFile(tmp_path / "new/out")
    assert list(tmp_path.iterdir()) == []


def test_a_stopped_save_leaves_nothing(kindling):
    code = """
        import os, signal, time
        from pyspark import SparkContext
        driver = os.getpid()
        def stop(n):
            os.killpg(os.getpgid(driver), signal.SIGINT)
            time.sleep(60)
        SparkContext("local[1]").range(1).map(stop).saveAsTextFile("out")
    """
    assert kindling.run(code).returncode == 130
    assert [path.name for path in kindling.folder.iterdir()] == ["main.py"]


def test_a_save_below_a_file_says_where(sc, tmp_path):
    (tmp_path / "file").write_text("kept")
    with pytest.raises(Py4JJavaError, match=r"Could not write to .*file/out"):
        sc.range(1).saveAsTextFile(tmp_path / "file/out")
    assert (tmp_path / "file").read_text() == "kept"


def test_a_missing_file_gets_a_suggestion(sc, tmp_path):
    (tmp_path / "words.txt").touch()
    with pytest.raises(Py4JJavaError, match=r"Input path does not exist.*Did you mean .*words.txt"):
        sc.textFile(tmp_path / "wrods.txt").count()


def test_the_books_paths_have_stand_ins(sc):
    lines = sc.textFile("/databricks-datasets/learning-spark-v2/mnm_dataset.csv")
    assert lines.first() == "State,Color,Count"


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("sc.hadoopFile('x', 'org.example.Format', '', '')", "org.example.Format"),
        ("sc.sequenceFile('x', keyConverter='org.example.Keys')", "org.example.Keys"),
        ("sc.range(1).saveAsHadoopDataset({'hbase.table': 't'})", "hbase.table"),
        ("sc.range(1).saveAsTextFile('x', 'org.example.Codec')", "org.example.Codec"),
        ("sc.textFile('hdfs://x').count()", "hdfs"),
    ],
)
def test_other_formats_are_refused_by_name(sc, code, name):
    with pytest.raises(UnsupportedOperationException, match=name):
        exec(code, {"sc": sc})


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_an_archive_is_unpacked_and_goes_with_the_context(sc, tmp_path, kind):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.txt").write_text("inside")
    sc.addArchive(shutil.make_archive(tmp_path / "pack", kind, tmp_path / "in") + "#here")
    texts = sc.range(1).map(lambda _: Path(SparkFiles.get("here/a.txt")).read_text())
    assert texts.collect() == ["inside"]
    root = Path(SparkFiles.getRootDirectory())
    sc.stop()
    assert not root.exists()

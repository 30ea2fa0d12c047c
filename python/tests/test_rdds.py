"""What RDDs add to Spark's behaviour: traces, and errors that name the element."""

from operator import add

import pytest

from pyspark import _engine
from pyspark.errors import IllegalArgumentException, Py4JJavaError, PythonException


def traced(action):
    _engine.request({"set_tracing": {"enabled": True}})
    try:
        action()
        return _engine.request("take_trace")["queries"]
    finally:
        _engine.request({"set_tracing": {"enabled": False}})


def test_a_trace_names_the_methods_and_their_lines(sc, tmp_path):
    (tmp_path / "words.txt").write_text("a b a\nb\n")
    lines = sc.textFile(tmp_path / "words.txt", 1)
    counts = lines.flatMap(str.split).map(lambda word: (word, 1)).reduceByKey(add)
    (query,) = traced(counts.collect)
    assert [(node["name"], node["summary"], node["rows"]) for node in query["nodes"]] == [
        ("HadoopRDD", "words.txt", 2),
        ("PythonRDD", "flatMap, map, reduceByKey", 2),
        ("PairwiseRDD", "reduceByKey into 1", 2),
        ("ShuffledRDD", "reduceByKey", 2),
        ("PythonRDD", "reduceByKey", 2),
    ]
    first, *others = (node["origin"]["line"]["line"] for node in query["nodes"])
    assert others == [first + 1] * 4


@pytest.mark.parametrize(
    ("shuffle", "moved"),
    [
        (lambda pairs: pairs.reduceByKey(add), 6),
        (lambda pairs: pairs.groupByKey(), 100),
        (lambda pairs: pairs.cogroup(pairs), 200),
        (lambda pairs: pairs.repartition(3), 100),
    ],
)
def test_a_shuffle_counts_the_values_that_it_moves(sc, shuffle, moved):
    (query,) = traced(shuffle(sc.range(100).keyBy(lambda n: n % 3)).count)
    assert [sum(written["rows"]) for written in query["shuffles"]] == [moved]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("rdd.map(lambda n: 1 / n).count()", "the element 0, with ZeroDivisionError"),
        ("rdd.flatMap(abs).count()", "`abs` failed on the element 0.*not iterable"),
        ("rdd.filter(lambda n: next(iter(()))).count()", "the element 0.*raised StopIteration"),
        ("rdd.groupByKey().count()", r"the element 0.*needs each element to be a \(key, value\)"),
        ("rdd.mapPartitions(print).count()", "must yield its results"),
    ],
)
def test_a_failure_says_what_failed(sc, code, words):
    with pytest.raises(PythonException, match=words):
        exec(code, {"rdd": sc.range(1)})


def test_a_destroyed_broadcast_fails_the_job_and_no_function(sc):
    gone = sc.broadcast(1)
    gone.destroy()
    with pytest.raises(Py4JJavaError, match="after it was destroyed"):
        sc.range(1).map(lambda _: gone.value).count()


def test_a_negative_partition_is_refused(sc):
    with pytest.raises(IllegalArgumentException, match="no partition -1"):
        sc.runJob(sc.range(1), list, [-1])


def test_a_worker_loads_a_broadcast_once(sc):
    seen = sc.broadcast([])
    lengths = sc.range(1, numSlices=1).map(lambda n: seen.value.append(n) or len(seen.value))
    assert (lengths.collect(), lengths.collect(), seen.value) == ([1], [2], [])


def test_a_lineage_may_be_deeper_than_pythons_stack(sc):
    rdd = sc.range(3)
    for _ in range(1200):
        rdd = rdd.coalesce(1)
    assert rdd.getNumPartitions() == 1
    assert len(rdd.toDebugString().splitlines()) == 1202


def test_a_context_takes_modules_and_variables_for_its_workers(kindling):
    kindling.write("N = 7", "far/shipped.py")
    code = """
        import os, sys
        from pyspark import MarshalSerializer, SparkContext
        print("pyspark.core.rdd" in sys.modules)
        quick = MarshalSerializer()
        sc = SparkContext("local", "a", None, ["far/shipped.py"], {"WHO": "me"}, 2, quick)
        print(sc.range(1).map(lambda _: (__import__("shipped").N, os.environ["WHO"])).collect())
    """
    assert kindling.run(code).stdout == "False\n[(7, 'me')]\n"

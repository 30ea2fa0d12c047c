"""Each figure of a trace, against the same figure worked out in another way."""

import json
import time
from collections import Counter
from operator import add

import pytest

from kindling.call_site import learner_line
from kindling.tracing import take_trace, tracing
from pyspark.rdd import portable_hash
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from traces import first_cells, keys_of, named, ran, traced, traced_all


def true_keys(shuffled, *columns):
    texts = [F.coalesce(F.col(name).cast("string"), F.lit("NULL")) for name in columns]
    placed = shuffled.select(F.concat_ws(", ", *texts).alias("k"), F.spark_partition_id())
    return {label: (place, rows) for (label, place), rows in Counter(placed.collect()).items()}


@pytest.mark.parametrize(
    "keys",
    [
        ["id % 7"],
        ["CAST(id % 5 AS INT)", "nullif(id % 3, 1)"],
        ["concat('a key too long to be inline ', id % 11)"],
        # Spark's hash passes over a NULL, so these two keys have the same.
        ["IF(id % 3 = 0, 1, NULL)", "IF(id % 3 = 0, NULL, 1)"],
        ["array(id % 2, id % 3)", "id % 2 = 0", "date_add(DATE'2024-01-01', CAST(id % 2 AS INT))"],
        # The second is too rare for a sample.
        ["IF(id = 12345, 'rare', 'usual')"],
    ],
)
def test_few_keys_are_all_counted(spark, keys):
    rows = spark.range(0, 60_000, 1, 3).selectExpr(*(f"{x} AS k{i}" for i, x in enumerate(keys)))
    shuffled = rows.repartition(5, *rows.columns)
    (shuffle,) = traced(shuffled.collect)["shuffles"]
    assert keys_of(shuffle) == true_keys(shuffled, *rows.columns)
    assert shuffle["has_all_keys"]
    assert all(sum(key["by_source"]) == key["rows"] for key in shuffle["keys"])


def test_a_hot_key_is_found_among_very_many(spark):
    rows = spark.range(0, 200_000, 1, 4).selectExpr("IF(id % 49 = 48 AND id > 5e4, -1, id) AS k")
    shuffled = rows.repartition(8, "k")
    (shuffle,) = traced(shuffled.collect)["shuffles"]
    assert keys_of(shuffle).items() <= true_keys(shuffled, "k").items()
    hot = shuffle["keys"][0]
    by_source = Counter(n // 50_000 for n in range(50_001, 200_000) if n % 49 == 48)
    assert (hot["label"], hot["by_source"]) == ("-1", [by_source[task] for task in range(4)])
    assert (len(shuffle["keys"]), shuffle["has_all_keys"]) == (60, False)


def test_the_commonest_keys_come_first(spark):
    shuffled = spark.range(10_000).selectExpr("floor(sqrt(id)) AS k").repartition(3, "k")
    (shuffle,) = traced(shuffled.collect)["shuffles"]
    counts = [(key["label"], key["rows"]) for key in shuffle["keys"]]
    assert counts == [(str(k), 2 * k + 1) for k in range(99, 39, -1)]


def test_flows_go_from_each_map_task_to_each_partition(spark):
    rows = spark.range(0, 1000, 1, 3).select("id", F.spark_partition_id().alias("source"))
    shuffled = rows.repartition(4, F.col("id") % 6).select("source", F.spark_partition_id())
    query = traced(shuffled.collect)
    (shuffle,) = query["shuffles"]
    flows = {(x["task"], to): rows for x in shuffle["sources"] for to, rows in x["rows"]}
    assert flows == Counter(map(tuple, shuffled.collect()))
    writers, readers = ([x["rows_read"] for x in stage["tasks"]] for stage in query["stages"])
    assert (writers, readers) == ([333, 333, 334], shuffle["rows"])


@pytest.mark.parametrize("shuffle", ["orderBy('id')", "repartition(3)"])
def test_rows_that_no_hash_places_have_no_keys(spark, shuffle):
    rows = eval(f"rows.{shuffle}", {"rows": spark.range(100).selectExpr("-id AS id")})
    (written,) = traced(rows.collect)["shuffles"]
    assert (written["keys"], written["has_all_keys"], sum(written["rows"])) == ([], False, 100)


def test_a_task_reads_more_rows_than_it_gives(spark):
    both = spark.range(0, 100, 1, 4).union(spark.range(0, 10, 1, 2))
    (stage,) = traced(both.coalesce(2).where("rand(1) < 0.5").collect)["stages"]
    assert [task["rows_read"] for task in stage["tasks"]] == [75, 35]
    assert 0 < sum(task["rows"] for task in stage["tasks"]) < 110


@pytest.mark.parametrize(("cores", "executors"), [(1, 2), (3, 3), (64, 8)])
def test_tasks_are_dealt_to_the_executors_in_turn(cores, executors):
    with SparkSession.builder.master(f"local[{cores}]").getOrCreate() as spark:
        query = traced(spark.range(0, 20, 1, 20).collect)
    assert query["executors"] == executors
    tasks = query["stages"][0]["tasks"]
    assert [task["executor"] for task in tasks] == [n % executors for n in range(20)]


def test_a_sample_is_the_first_rows_as_show_prints_them(spark):
    rows = spark.range(0, 400, 1, 100).where("id % 7 = 6")
    wide = ["nullif(id, 13) AS n", "sequence(id, 9999) AS s", *(f"{n} AS c{n}" for n in range(13))]
    query = traced(rows.selectExpr(*wide).collect)
    assert first_cells(query["nodes"][0]) == ["0", "1", "2", "3", "4"]
    assert first_cells(query["nodes"][-1]) == ["6", None, "20", "27", "34"]
    sample = query["nodes"][-1]["sample"]
    assert (sample["columns"][:2], len(sample["columns"])) == (["n", "s"], 12)
    assert sample["hidden_columns"] == 3
    assert sample["rows"][0][1] == str(list(range(6, 99)))[:37] + "..."


def test_time_goes_to_the_operator_that_took_it(spark):
    slow = F.udf(lambda n: time.sleep(0.05) or n, "long")
    query = traced(spark.range(0, 4, 1, 2).select(slow("id").alias("n")).groupBy().sum().collect)
    (python,) = (node for node in query["nodes"] if "EvalPython" in node["name"])
    assert python["micros"] >= 200_000
    tasks = [task for stage in query["stages"] for task in stage["tasks"]]
    total = sum(task["end_micros"] - task["start_micros"] for task in tasks)
    assert sum(node["micros"] for node in query["nodes"]) <= total
    assert max(task["end_micros"] for task in tasks) <= query["elapsed_micros"]


def test_a_node_has_every_line_that_was_merged_into_it(spark):
    first = learner_line()["line"] + 1
    rows = spark.range(100)
    rows = rows.where(F.col("id") > 3)
    rows = rows.where("id % 2 = 0")
    rows = rows.withColumn("twice", F.col("id") * 2)
    rows = rows.withColumn("square", F.col("id") * F.col("id"))
    nodes = traced(rows.collect)["nodes"]
    lines = {node["name"]: [x["line"] - first for x in node["lines"]] for node in nodes}
    assert lines == {"Range": [0], "Filter": [1, 2], "Project": [3, 4]}


def test_the_sizes_of_a_result_and_a_broadcast(spark):
    query = traced(spark.range(5000).join(F.broadcast(spark.range(1000)), "id").collect)
    sizes = {x["name"]: x["value"] for node in query["nodes"] for x in node["metrics"]}
    assert sizes["result size"] == 8 * 1000
    assert sizes["broadcast size"] > 8 * 1000


def test_the_size_of_a_result_counts_its_long_strings(spark):
    query = traced(spark.range(100).selectExpr("lpad(id, 1000, '.')").collect)
    assert 100_000 <= query["nodes"][-1]["metrics"][0]["value"] < 110_000


def test_a_trace_is_bounded(spark):
    spark.conf.set("spark.sql.adaptive.enabled", "false")
    query = traced(spark.range(0, 12_000, 1, 12_000).groupBy(F.col("id") % 99).count().collect)
    stage, (shuffle,) = query["stages"][0], query["shuffles"]
    assert (stage["task_count"], len(stage["tasks"])) == (12_000, 10_000)
    assert (len(shuffle["sources"]), len(shuffle["keys"])) == (32, 60)
    assert len(json.dumps(query)) < 2_000_000


def test_a_large_plan_has_short_texts(spark):
    numbers = ", ".join(map(str, range(3000)))
    parts = [f"SELECT id + {n}, 'é' FROM range(2)" for n in range(100)]
    parts[50] += f" WHERE id * id IN ({numbers})"
    query = traced(spark.sql(" UNION ALL ".join(parts)).collect)
    assert len(query["nodes"]) > 200
    assert len(json.dumps(query)) < 1_000_000
    span = named(query, "Project")[-1]["origin"]["sql"]
    assert "id + 99" in span["text"].encode()[span["start"] : span["end"]].decode()


def test_a_trace_keeps_fewer_queries_if_they_are_large(spark):
    spark.conf.set("spark.sql.shuffle.partitions", 100_000)
    queries = traced_all(lambda: [spark.range(9).repartition("id").collect() for _ in range(3)])
    assert len(queries) == 2


def test_a_loop_leaves_its_last_queries(spark):
    with tracing(True):
        for n in range(120):
            spark.range(n).collect()
            with tracing(False):
                spark.range(7).count()
    trace = take_trace()
    assert trace["dropped"] == 70
    assert [query["nodes"][-1]["rows"] for query in trace["queries"]] == list(range(70, 120))
    ids = [query["id"] for query in trace["queries"]]
    assert ids == sorted(set(ids))


def test_a_program_can_take_its_trace_after_it_has_stopped(kindling):
    code = """
        from kindling.tracing import take_trace, tracing
        from pyspark.sql import SparkSession
        with tracing(True):
            spark = SparkSession.builder.getOrCreate()
            spark.sparkContext.parallelize("ab").collect()
            spark.stop()
        print(take_trace()["queries"][0]["nodes"][0]["sample"]["rows"])
    """
    assert kindling.run(code).stdout == """[["'a'"], ["'b'"]]\n"""


def test_an_rdd_has_samples_and_lines(sc, tmp_path):
    (tmp_path / "words.txt").write_text("a b a\nb c\n")
    first = learner_line()["line"] + 1
    words = sc.textFile(tmp_path / "words.txt", 1).flatMap(str.split)
    groups = words.keyBy(str.upper).groupByKey()
    nodes = traced(groups.collect)["nodes"]
    assert first_cells(nodes[0]) == ["'a b a'", "'b c'"]
    assert first_cells(nodes[-1]) == ["('A', ['a', 'a'])", "('B', ['b', 'b'])", "('C', ['c'])"]
    assert [line["line"] - first for line in nodes[1]["lines"]] == [0, 1]


def test_an_element_that_cannot_be_printed_has_no_sample(sc, capsys):
    class Shy:
        def __repr__(self):
            print("go away")
            raise ValueError

    query = traced(sc.range(2).map(lambda _: Shy()).collect)
    assert (query["nodes"][-1]["sample"]["rows"], capsys.readouterr().out) == ([], "")


@pytest.mark.parametrize("method", ["partitionBy", "groupByKey"])
@pytest.mark.parametrize("choose", [portable_hash, len])
def test_an_rdds_hot_key_is_counted_exactly(sc, method, choose):
    # It is common in the last task, and seen once in the first.
    words = ["hot" if n == 900 or (n > 2000 and n % 3) else f"w{n % 700}" for n in range(3000)]
    pairs = sc.parallelize(words, 3).map(lambda word: (word, 1))
    (shuffle,) = traced(getattr(pairs, method)(4, choose).count)["shuffles"]
    truth = {repr(word): (choose(word) % 4, rows) for word, rows in Counter(words).items()}
    assert keys_of(shuffle).items() <= truth.items()
    hot = shuffle["keys"][0]
    assert (hot["label"], hot["by_source"]) == ("'hot'", [1, 0, words.count("hot") - 1])
    assert sum(shuffle["rows"]) == 3000


def test_an_rdds_hot_key_may_come_after_very_many_others(sc):
    numbers = sc.range(30_000, numSlices=2).map(lambda n: -7 if n > 25_000 or n == 9000 else n)
    (shuffle,) = traced(numbers.keyBy(int).partitionBy(4).count)["shuffles"]
    hot, *others = shuffle["keys"]
    assert hot == {"label": "-7", "partition": 1, "rows": 5000, "by_source": [1, 4999]}
    assert {key["rows"] for key in others} == {1}


def test_reduce_by_key_moves_a_key_once_from_each_task(sc):
    pairs = sc.parallelize([-1, -2, -1, None, -1, -1], 2).map(lambda n: (n, 1))
    (shuffle,) = traced(pairs.reduceByKey(add, 3).collect)["shuffles"]
    moved = {key["label"]: key["by_source"] for key in shuffle["keys"]}
    assert moved == {"-1": [1, 1], "-2": [1, 0], "None": [0, 1]}
    assert shuffle["has_all_keys"]


def test_keys_with_no_hash_are_shuffled_all_the_same(sc):
    pairs = sc.parallelize([([1], 1), ([1, 2], 2)]).partitionBy(2, len)
    (shuffle,) = traced(pairs.collect)["shuffles"]
    assert (shuffle["rows"], shuffle["keys"]) == ([1, 1], [])


def test_a_second_action_skips_the_shuffle_of_the_first(sc):
    sums = sc.range(30, numSlices=3).keyBy(lambda n: n % 4).reduceByKey(add, 2)
    first, second = traced_all(lambda: (sums.count(), sums.collect()))
    assert (ran(first), first["skipped"]) == ([[0, 1, 2], [0, 1]], [])
    assert (ran(second), second["shuffles"]) == ([[0, 1]], [])
    operators = ["ParallelCollectionRDD", "PythonRDD", "PairwiseRDD"]
    assert second["skipped"] == [{"operators": operators, "partitions": 3, "read_by": 0}]


def test_a_shuffle_that_one_job_reads_twice_is_not_skipped(sc):
    sums = sc.range(30).keyBy(lambda n: n % 4).reduceByKey(add, 2)
    query = traced(sums.keys().union(sums.values()).collect)
    assert (query["skipped"], query["stages"][1]["parents"]) == ([], [0])
    assert len({tuple(node["children"]) for node in named(query, "ShuffledRDD")}) == 1


def test_blocks_are_new_only_for_the_job_that_computed_them(sc):
    kept = sc.range(30, numSlices=3).map(str).cache()
    queries = traced_all(lambda: (kept.first(), kept.count(), kept.count()))
    news = [[block["is_new"] for block in query["blocks"]] for query in queries]
    assert news == [[True], [False, True, True], [False] * 3]
    last = queries[-1]
    assert [(x["partition"], x["executor"]) for x in last["blocks"]] == [(0, 0), (1, 1), (2, 0)]
    assert {last["nodes"][x["node"]]["summary"] for x in last["blocks"]} == {
        "range, map, read from the cache"
    }
    assert [task["rows_read"] for task in last["stages"][0]["tasks"]] == [10, 10, 10]


def test_a_caching_has_the_line_of_its_call_and_a_checkpoint_is_none(sc):
    with tracing(True):
        kept, line = sc.range(3).map(str).cache(), learner_line()
        kept.count()
        cut = sc.range(3)
        cut.localCheckpoint()
        cut.count()
    assert [caching["line"] for caching in take_trace()["cachings"]] == [line]

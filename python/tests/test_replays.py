"""A traced query runs again with one thing changed, and leaves the session as it was."""

from operator import add

import pytest

from pyspark.errors import IllegalArgumentException
from pyspark.sql import functions as F
from traces import first_cells, keys_of, named, ran, replayed, traced, traced_all


@pytest.fixture
def diary(tmp_path):
    """A function of a number that notes each call in a file, and the way to take those notes."""
    path = str(tmp_path / "calls")

    def note(n):
        with open(path, "a") as file:
            file.write(f"{n}\n")
        return n

    def take():
        with open(path, "a+") as file:
            file.seek(0)
            numbers = sorted(map(int, file))
            file.truncate(0)
        return numbers

    return note, take


def counts(spark):
    return spark.range(0, 100, 1, 4).groupBy((F.col("id") % 10).alias("k")).count()


def test_a_rule_is_left_out_as_the_setting_leaves_it_out(spark):
    def pointless_sort():
        return spark.range(100).orderBy(F.desc("id")).groupBy(F.col("id") % 3).count()

    query = traced(pointless_sort().collect)
    assert {x["rule"]: x["is_optional"] for x in query["rewrites"]}["EliminateSorts"]
    again = replayed(query, without_rules=["EliminateSorts"])
    rule = "org.apache.spark.sql.catalyst.optimizer.EliminateSorts"
    spark.conf.set("spark.sql.optimizer.excludedRules", rule)
    truth = traced(pointless_sort().collect)

    def outline(query):
        return [(node["name"], node["rows"]) for node in query["nodes"]]

    assert outline(again) == outline(truth) != outline(query)


def test_another_partition_count_is_as_if_it_had_been_set(spark):
    query = traced(counts(spark).collect)
    (shuffle,) = replayed(query, partitions=7)["shuffles"]
    assert shuffle["is_adjustable"]
    assert spark.conf.get("spark.sql.shuffle.partitions") == "200"
    spark.conf.set("spark.sql.shuffle.partitions", 7)
    assert shuffle == traced(counts(spark).collect)["shuffles"][0]


def test_a_repartition_is_adjusted_and_a_single_partition_is_not(spark):
    query = traced(spark.range(100).repartition(3, "id").groupBy().sum().collect)
    assert [shuffle["is_adjustable"] for shuffle in query["shuffles"]] == [True, False]
    assert [len(x["rows"]) for x in replayed(query, partitions=5)["shuffles"]] == [5, 1]


def test_a_replay_of_a_replay_changes_the_original(spark):
    query = traced(counts(spark).collect)
    first = replayed(query, partitions=3)
    second = replayed(first)
    assert len({query["id"], first["id"], second["id"]}) == 3
    assert (second["shuffles"], second["origin"]) == (query["shuffles"], query["origin"])


def test_a_loss_recomputes_just_the_lost_partitions(spark, diary):
    note, take = diary
    rows = spark.range(0, 6, 1, 6).select(F.udf(note, "long")("id").alias("n")).repartition(3, "n")
    query = traced(rows.collect)
    take()
    again = replayed(query, lose_executor=1)
    # Once to have something to lose, and once more for what was lost.
    assert take() == sorted([*range(6), 1, 3, 5])
    assert ran(again) == [[1, 3, 5], [0, 1, 2]]
    assert [(x["task_count"], x["partitions"]) for x in again["stages"]] == [(3, 6), (3, 3)]
    assert {task["executor"] for stage in again["stages"] for task in stage["tasks"]} == {0}
    loss = {"executor": 1, "map_outputs": 3, "kept_map_outputs": 3, "blocks": 0, "kept_blocks": 0}
    assert again["loss"] == loss
    assert [sum(task["rows"] for task in stage["tasks"]) for stage in again["stages"]] == [3, 6]


def test_lost_rows_go_back_to_their_ranges(spark):
    spark.conf.set("spark.sql.adaptive.enabled", "false")
    spark.conf.set("spark.sql.shuffle.partitions", 5)
    query = traced(spark.range(0, 1000, 1, 4).selectExpr("hash(id) AS h").orderBy("h").collect)
    tasks = replayed(query, lose_executor=0)["stages"][-1]["tasks"]
    assert [task["rows"] for task in tasks] == query["shuffles"][0]["rows"]


def test_nothing_behind_a_whole_shuffle_runs_again(spark):
    rows = spark.range(0, 100, 1, 4).repartition(1).selectExpr("rand(1) AS r").repartition(2, "r")
    query = traced(rows.collect)
    assert ran(replayed(query, lose_executor=1)) == [[], [], [0, 1]]
    assert ran(replayed(query, lose_executor=0)) == [[0, 2], [0], [0, 1]]


def test_a_broadcast_outlives_an_executor(spark):
    query = traced(spark.range(10).join(F.broadcast(spark.range(5)), "id").collect)
    again = replayed(query, lose_executor=0)
    assert (ran(again), again["nodes"][-1]["rows"]) == ([[], [0, 1]], 5)


@pytest.mark.parametrize("action", ["show()", "orderBy('count').take(3)", "count()"])
def test_every_kind_of_action_recovers(spark, action):
    query = traced(lambda: eval(f"rows.{action}", {"rows": counts(spark)}))
    again = replayed(query, lose_executor=0)
    assert (ran(again)[0], again["action"]) == ([0, 2], query["action"])
    assert again["nodes"][-1]["rows"] == query["nodes"][-1]["rows"]


def test_an_rdd_recomputes_its_lost_blocks_and_map_outputs(sc, diary):
    note, take = diary
    kept = sc.range(4, numSlices=4).map(note).keyBy(abs).reduceByKey(add, 6).cache()
    kept.count()
    query = traced(kept.count)
    kept.unpersist()
    take()
    again = replayed(query, lose_executor=0)
    assert take() == [0, 0, 1, 2, 2, 3]
    assert ran(again) == [[0, 2], list(range(6))]
    assert [block["is_new"] for block in again["blocks"]] == [True, False] * 3
    assert {block["executor"] for block in again["blocks"]} == {1}
    loss = {"executor": 0, "map_outputs": 2, "kept_map_outputs": 2, "blocks": 3, "kept_blocks": 3}
    assert again["loss"] == loss


@pytest.mark.parametrize("is_released", [False, True])
def test_a_dataframe_recomputes_its_lost_blocks(spark, diary, is_released):
    note, take = diary
    kept = spark.range(0, 4, 1, 4).select(F.udf(note, "long")("id").alias("n")).cache()
    kept.count()
    query = traced(kept.count)
    assert [block["is_new"] for block in query["blocks"]] == [False] * 4
    if is_released:
        kept.unpersist()
    take()
    again = replayed(query, lose_executor=1)
    assert take() == [0, 1, 1, 2, 3, 3]
    assert [block["partition"] for block in again["blocks"] if block["is_new"]] == [1, 3]
    assert (again["loss"]["blocks"], again["loss"]["kept_blocks"]) == (2, 2)
    assert (ran(again)[0], first_cells(again["nodes"][-1])) == ([1, 3], ["4"])
    assert len(kept.select("n").collect()) == 4
    assert take() == ([0, 1, 2, 3] if is_released else [])


def test_a_shuffle_under_a_cache_keeps_its_partitions(spark):
    kept = spark.range(0, 40, 1, 4).repartition(3).cache()
    query = traced(kept.groupBy(F.col("id") % 2).count().collect)
    assert [shuffle["is_adjustable"] for shuffle in query["shuffles"]] == [False, True]
    assert [len(x["rows"]) for x in replayed(query, partitions=5)["shuffles"]] == [3, 5]
    assert ran(replayed(query, lose_executor=1))[:2] == [[1, 3], [1]]


def test_nothing_behind_a_whole_cache_runs_again(sc):
    query = traced(sc.range(8, numSlices=4).keyBy(abs).reduceByKey(add, 1).cache().count)
    assert ran(replayed(query, lose_executor=1)) == [[], [0]]


def test_a_replay_starts_from_what_its_query_found(sc):
    kept = sc.range(8, numSlices=4).keyBy(abs).reduceByKey(add, 2).cache()
    first, second = traced_all(lambda: (kept.count(), kept.count()))
    for query in (first, second):
        again = replayed(query)
        assert (ran(again), again["blocks"]) == (ran(query), query["blocks"])


def test_a_replay_leaves_the_session_as_it_was(sc):
    calls = sc.accumulator(0)
    kept = sc.range(8, numSlices=4).map(lambda n: calls.add(1) or n).cache()
    query = traced(kept.first)
    before = calls.value
    replayed(query, lose_executor=0)
    replayed(query)
    assert calls.value == before
    assert [block["is_new"] for block in traced(kept.count)["blocks"]] == [False, True, True, True]


@pytest.mark.parametrize(
    "program",
    [
        lambda pairs, n: pairs.reduceByKey(add, n).collect(),
        lambda pairs, n: pairs.groupByKey(n).mapValues(len).take(1),
        lambda pairs, n: pairs.repartition(n).count(),
        lambda pairs, n: pairs.partitionBy(n).join(pairs.partitionBy(n)).count(),
    ],
)
def test_an_rdd_is_adjusted_as_if_it_had_asked(sc, program):
    pairs = sc.range(200, numSlices=3).keyBy(lambda n: n % 17)
    query, truth = (traced(lambda n=n: program(pairs, n)) for n in (2, 5))
    again = replayed(query, partitions=5)
    assert all(shuffle["is_adjustable"] for shuffle in query["shuffles"])
    assert (again["shuffles"], ran(again)) == (truth["shuffles"], ran(truth))
    assert first_cells(again["nodes"][-1]) == first_cells(truth["nodes"][-1])


@pytest.mark.parametrize(
    "program",
    [
        lambda pairs: pairs.sortByKey(numPartitions=2).collect(),
        lambda pairs: pairs.partitionBy(2).zipWithUniqueId().collect(),
        lambda pairs: pairs.partitionBy(2).lookup(0),
        lambda pairs: (lambda x: x.zip(x).collect())(pairs.partitionBy(2).map(str)),
    ],
)
def test_a_step_that_counts_on_its_partitions_is_not_adjusted(sc, program):
    query = traced(lambda: program(sc.range(20).keyBy(lambda n: n % 3)))
    assert [shuffle["is_adjustable"] for shuffle in query["shuffles"]] == [False]
    with pytest.raises(IllegalArgumentException, match="no shuffle whose partition count"):
        replayed(query, partitions=3)


def test_a_dataframe_over_an_rdd_recovers_through_both(spark, sc):
    sums = sc.range(40, numSlices=4).keyBy(lambda n: n % 5).reduceByKey(add, 3)
    query = traced(spark.createDataFrame(sums, "k long, n long").repartition(2, "k").collect)
    again = replayed(query, lose_executor=1)
    assert ran(again) == [[1, 3], [1], [0, 1]]
    assert keys_of(again["shuffles"][-1]) == keys_of(query["shuffles"][-1])
    assert named(again, "PairwiseRDD")[0]["rows"] == 10


def test_what_is_run_for_its_effects_is_not_replayed(spark, sc, tmp_path):
    def effects():
        spark.range(3).write.parquet(str(tmp_path / "rows"))
        sc.range(3).saveAsTextFile(str(tmp_path / "lines"))
        sc.range(3).foreach(abs)
        spark.range(3).foreachPartition(list)

    queries = traced_all(effects)
    assert [query["is_replayable"] for query in queries] == [False] * 4
    with pytest.raises(IllegalArgumentException, match="cannot be run again"):
        replayed(queries[0])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"partitions": 0}, "at least 1"),
        ({"lose_executor": 2}, "no executor 2"),
        ({"without_rules": ["Nonsense"]}, "`Nonsense` is not a rule"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused(spark, changes, words):
    with pytest.raises(IllegalArgumentException, match=words):
        replayed(traced(counts(spark).collect), **changes)


def test_only_the_latest_queries_are_kept(spark):
    rows = spark.range(1)
    queries = [traced(rows.collect) for _ in range(201)]
    assert replayed(queries[1])["nodes"][-1]["rows"] == 1
    with pytest.raises(IllegalArgumentException, match="no longer kept"):
        replayed(queries[0])


def test_the_kernel_replays_a_cell_that_stopped_its_session(workbench, run):
    cell = "sc.range(9).keyBy(abs).groupByKey(2).count()\nspark.range(9).repartition(2).collect()"
    for query in run(f"{cell}\nspark.stop()")["trace"]["queries"]:
        outcome = workbench.ask({"replay": {"query": query["id"], "partitions": 3}})
        assert outcome["failure"] is None
        (again,) = outcome["trace"]["queries"]
        assert len(again["shuffles"][0]["rows"]) == 3
    assert "no longer kept" in workbench.ask({"replay": {"query": 0}})["failure"]["message"]


def test_a_skipped_stage_is_replayed_and_stays_whole_for_the_session(spark):
    rows = counts(spark)
    answer = rows.collect()
    query = traced(rows.collect)
    assert len(query["skipped"]) == 1
    assert ran(replayed(query, lose_executor=1))[0] == [1, 3]
    assert (rows.collect(), len(traced(rows.collect)["skipped"])) == (answer, 1)


@pytest.mark.parametrize("adaptive", [True, False])
@pytest.mark.parametrize(
    "sql",
    [
        "SELECT * FROM {t} a JOIN {t} b USING (k)",
        "SELECT /*+ MERGE(a) */ * FROM {t} a FULL JOIN {t} b ON a.k = b.k + 1",
        "SELECT * FROM {t} a FULL JOIN {t} b ON a.k > b.k",
        "SELECT * FROM {t} WHERE k > (SELECT avg(k) FROM {t})",
        "SELECT k, rank() OVER (ORDER BY k) FROM {t} UNION ALL SELECT * FROM {t} ORDER BY 1",
        "SELECT * FROM {t} a JOIN (SELECT * FROM {t} WHERE count > 99) b USING (k)",
        "WITH RECURSIVE r(n) AS (SELECT max(k) FROM {t} UNION ALL SELECT n - 1 FROM r WHERE n > 3) "
        "SELECT n % 2, count(*) FROM r GROUP BY 1",
    ],
)
def test_a_recovery_gives_the_rows_that_the_query_gave(spark, sql, adaptive):
    spark.conf.set("spark.sql.adaptive.enabled", adaptive)
    spark.conf.set("spark.sql.shuffle.partitions", 3)
    query = traced(spark.sql(sql, t=counts(spark)).collect)

    def given(query):
        return [task["rows"] for task in query["stages"][-1]["tasks"]]

    for executor in (0, 1):
        assert given(replayed(query, lose_executor=executor)) == given(query)

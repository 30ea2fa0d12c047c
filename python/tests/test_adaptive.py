"""What adaptive execution, reuse and pruning say that they did is what really ran."""

import pytest

from pyspark.sql import functions as F
from traces import named, traced


def configure(spark, **settings):
    for name, value in settings.items():
        spark.conf.set(f"spark.sql.{name.replace('_', '.')}", value)


def kinds(query):
    return {adaptation["kind"] for adaptation in query["adaptations"]}


def counts(spark):
    return spark.range(100).groupBy((F.col("id") % 7).alias("k")).count()


def hot_keys(spark, rows):
    return spark.range(0, rows, 1, 6).selectExpr("id", "if(id % 10 > 0, 0, id) as k")


def test_a_switched_join_is_traced_beside_the_one_that_was_planned(spark):
    configure(spark, autoBroadcastJoinThreshold="1k", shuffle_partitions=2)
    query = traced(spark.range(5000).join(spark.range(5000).where("id % 999 = 0"), "id").collect)
    (switch,) = [it for it in query["adaptations"] if it["kind"] == "join_switched"]
    assert query["nodes"][switch["node"]]["name"] == "BroadcastHashJoin"
    assert "SortMergeJoin" in [node["name"] for node in query["planned"]]
    assert "isFinalPlan=false" in query["plans"]["physical"]
    assert "BroadcastHashJoin" in query["plans"]["executed"]


def test_a_plan_that_did_not_change_has_no_earlier_one(spark):
    query = traced(spark.range(10).groupBy().count().collect)
    assert (query["planned"], query["adaptations"]) == ([], [])


def test_a_skewed_partition_is_shared_among_tasks(spark):
    configure(
        spark,
        autoBroadcastJoinThreshold=-1,
        shuffle_partitions=4,
        adaptive_advisoryPartitionSizeInBytes="10k",
        adaptive_skewJoin_skewedPartitionThresholdInBytes="10k",
    )

    def largest_task():
        query = traced(hot_keys(spark, 30000).join(spark.range(9).toDF("k"), "k").collect)
        rows = [task["rows"] for task in query["stages"][-1]["tasks"]]
        assert sum(rows) == 27001
        return max(rows), "skew_split" in kinds(query)

    assert largest_task() == (4501, True)
    configure(spark, adaptive_skewJoin_enabled=False)
    assert largest_task() == (27001, False)


@pytest.mark.parametrize("how", ["inner", "left", "right", "full", "semi", "anti"])
@pytest.mark.parametrize("hint", ["merge", "shuffle_hash"])
def test_splitting_both_sides_changes_no_rows(spark, how, hint):
    def rows():
        left, right = hot_keys(spark, 120), hot_keys(spark, 90).toDF("other", "k")
        return sorted(left.hint(hint).join(right, "k", how).collect(), key=repr)

    configure(spark, shuffle_partitions=5)
    expected = rows()
    configure(
        spark,
        adaptive_advisoryPartitionSizeInBytes=100,
        adaptive_coalescePartitions_minPartitionSize=50,
        adaptive_skewJoin_skewedPartitionThresholdInBytes=0,
        adaptive_skewJoin_skewedPartitionFactor=1,
    )
    assert rows() == expected


def test_an_empty_side_spares_the_other_its_scan(spark):
    query = traced(spark.range(9000).join(spark.range(9).where("id * 2 < 0"), "id").collect)
    assert kinds(query) == {"emptied"}
    assert query["nodes"][-1]["name"] == "EmptyRelation"
    assert [node["rows"] for node in named(query, "Range")] == [9]


@pytest.mark.parametrize("adaptive", [True, False])
def test_a_reused_exchange_runs_once(spark, adaptive):
    configure(spark, adaptive_enabled=adaptive)
    query = traced(counts(spark).union(counts(spark)).collect)
    (reused,) = named(query, "ReusedExchange")
    assert [query["nodes"][child] for child in reused["children"]] == named(query, "Exchange")
    assert len(named(query, "Range")) == len(query["shuffles"]) == 1
    assert query["nodes"][-1]["rows"] == 14


def test_exchanges_that_differ_in_one_thing_are_not_reused(spark):
    rows = spark.range(20).selectExpr("id % 2 a", "id % 3 b", "id")
    sums = [rows.groupBy(key).agg(call("id")) for key in "ab" for call in (F.sum, F.max)]
    together = sums[0].union(sums[1]).union(sums[2]).union(sums[3])
    assert sorted(map(tuple, together.collect())) == sorted(
        tuple(row) for each in sums for row in each.collect()
    )


def test_a_second_collect_skips_the_stages_of_the_first(spark):
    frame = counts(spark)
    first, second = traced(frame.collect), traced(frame.collect)
    assert (len(first["stages"]), first["skipped"]) == (2, [])
    assert len(second["stages"]) == 1
    assert second["skipped"] == [
        {
            "operators": ["Range", "Project", "HashAggregate", "Exchange"],
            "partitions": 2,
            "read_by": 0,
        }
    ]
    assert traced(frame.count)["skipped"] == []


def test_only_the_latest_dataframes_keep_their_plans(spark):
    frames = [counts(spark) for _ in range(65)]
    for frame in frames:
        frame.collect()
    assert traced(frames[-1].collect)["skipped"]
    assert not traced(frames[0].collect)["skipped"]


@pytest.mark.parametrize("adaptive", [True, False])
@pytest.mark.parametrize(("prunes", "read"), [(True, 20), (False, 60)])
def test_a_join_reads_only_the_partitions_that_it_can_match(
    spark, tmp_path, adaptive, prunes, read
):
    configure(spark, adaptive_enabled=adaptive, optimizer_dynamicPartitionPruning_enabled=prunes)
    path = str(tmp_path / "sales")
    spark.range(60).selectExpr("id", "cast(id % 3 as int) p").write.partitionBy("p").parquet(path)
    shops = spark.range(3).where("id * 2 = 2").selectExpr("cast(id as int) p")
    query = traced(spark.read.parquet(path).join(shops, "p").collect)
    assert [node["rows"] for node in named(query, "FileScan parquet")] == [read]
    assert len(named(query, "BroadcastExchange")) == 1
    assert query["nodes"][-1]["rows"] == 20

"""What scans and caches really read, and buckets that cannot be taken on trust."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from pyspark.sql import functions as F
from traces import named, ran, replayed, traced
from transcript import explained


@pytest.fixture
def shop(spark, tmp_path):
    spark.sql(f"CREATE DATABASE shop LOCATION '{tmp_path}/shop'")
    spark.sql("USE shop")
    return spark


def scan_of(frame):
    (scan,) = named(traced(frame.collect), "FileScan parquet")
    return scan


def metrics(frame):
    return {metric["name"]: metric["value"] for metric in scan_of(frame)["metrics"]}


def test_a_scan_counts_the_folders_and_the_buckets_that_it_passes_over(shop, tmp_path):
    rows = shop.range(0, 400, 1, 1).selectExpr("id", "id % 5 AS p")
    rows.write.partitionBy("p").bucketBy(4, "id").saveAsTable("t")
    found = metrics(shop.sql("SELECT * FROM t WHERE p < 2 AND id = 6"))
    (bucket,) = shop.sql("SELECT pmod(hash(6L), 4)").first()
    files = list(tmp_path.glob(f"shop/t/p=[01]/part-*_0000{bucket}.*"))
    assert found == {
        "files read": 2,
        "size of files read": sum(file.stat().st_size for file in files),
        "partitions read": 2,
        "partitions pruned": 3,
        "buckets read": 1,
        "buckets pruned": 3,
    }


def test_row_groups_that_cannot_match_are_not_read(spark, tmp_path):
    path = str(tmp_path / "sorted.parquet")
    pq.write_table(pa.table({"n": range(100)}), path, row_group_size=10)
    late = lambda: spark.read.parquet(path).where("n >= 79")  # noqa: E731
    assert scan_of(late())["rows"] == 30
    assert late().select("_metadata.row_index").first()[0] == 79
    spark.conf.set("spark.sql.parquet.filterPushdown", "false")
    assert scan_of(late())["rows"] == 100


@pytest.mark.parametrize(("written", "is_trusted"), [(8, True), (3, False), (None, False)])
def test_the_buckets_of_an_external_table_are_checked(shop, tmp_path, written, is_trusted):
    writer = shop.range(100).write
    (writer.bucketBy(written, "id") if written else writer).saveAsTable("files")
    shop.sql(
        "CREATE TABLE t (id LONG) USING parquet CLUSTERED BY (id) INTO 8 BUCKETS "
        f"LOCATION '{tmp_path}/shop/files'"
    )
    assert ("Bucketed: true" in explained(shop.table("t").distinct())) == is_trusted
    assert [shop.table("t").where(f"id = {n}").count() for n in range(10)] == [1] * 10


def test_a_padded_key_is_found_whatever_its_bucket(shop):
    shop.sql("CREATE TABLE t (c CHAR(4)) USING parquet CLUSTERED BY (c) INTO 16 BUCKETS")
    shop.sql("INSERT INTO t VALUES ('a'), ('a '), ('a  ')")
    assert shop.sql("SELECT count(*) FROM t WHERE c = 'a' GROUP BY c").collect() == [(3,)]


def test_a_key_that_csv_trims_is_found_whatever_its_bucket(shop):
    shop.sql("CREATE TABLE t (c STRING) USING csv CLUSTERED BY (c) INTO 16 BUCKETS")
    shop.sql("INSERT INTO t VALUES ('a'), ('a '), ('  a')")
    assert shop.sql("SELECT count(*) FROM t WHERE c = 'a' GROUP BY c").collect() == [(3,)]


def test_the_trace_tells_stored_blocks_from_found_ones(spark):
    kept = spark.range(0, 8, 1, 4).where("id >= 0").cache()
    blocks = lambda action: [block["is_new"] for block in traced(action)["blocks"]]  # noqa: E731
    assert blocks(kept.first) == [True]
    assert blocks(kept.select("id").collect) == [False, True, True, True]
    query = traced(kept.select(F.col("id") + 1).collect)
    assert [node["name"] for node in query["nodes"]] == ["InMemoryTableScan", "Project"]


def test_only_a_lost_executors_blocks_are_computed_again(spark):
    kept = spark.range(0, 8, 1, 4).where("id >= 0").cache()
    kept.count()
    again = replayed(traced(kept.collect), lose_executor=1)
    assert [block["is_new"] for block in again["blocks"]] == [False, True, False, True]
    assert (named(again, "Range")[0]["rows"], ran(again)) == (4, [[0, 1, 2, 3]])


def test_a_long_chain_of_caches_prints_a_short_plan(spark):
    spark.conf.set("spark.sql.shuffle.partitions", 2)
    frame = spark.range(4)
    for _ in range(30):
        frame = frame.groupBy((F.col("id") + 1).alias("id")).count().cache()
    assert sorted(row.id for row in frame.collect()) == [30, 31, 32, 33]
    assert len(explained(frame, "formatted").splitlines()) < 2000


def test_codegen_says_that_no_code_is_generated(spark):
    assert "Generated code:\n// None." in explained(spark.range(3), "codegen")


def test_an_iterator_is_traced_under_its_own_name(spark):
    assert traced(spark.range(3).toLocalIterator)["action"] == "toLocalIterator"

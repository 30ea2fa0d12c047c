"""Files that are damaged, or that a query is about to destroy."""

from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures"

START = """
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
"""


@pytest.mark.parametrize(
    ("write", "spark_loses_data"),
    [
        ("rows.write.parquet('rows', 'overwrite')", True),
        ("rows.cache().write.parquet('rows', 'overwrite')", True),
        ("rows.cache().count(); rows.write.parquet('rows', 'overwrite')", False),
        ("rows.write.parquet('row', 'overwrite')", False),
        ("rows.limit(0).write.parquet('rows', 'append')", False),
    ],
)
def test_overwriting_the_input_keeps_the_rows(kindling, write, spark_loses_data):
    code = f"""
spark.range(3).write.parquet("rows")
rows = spark.read.parquet("rows")
{write}
print(spark.read.parquet("rows").count())
"""
    outcome = kindling.run(START + code)
    assert outcome.stdout == "3\n"
    assert ("lose the data" in outcome.stderr) == spark_loses_data


@pytest.mark.parametrize("kind", ["orc", "avro"])
def test_damage_is_an_error_that_names_the_file(kindling, kind):
    code = f"""
from pathlib import Path
spark.range(300).selectExpr("string(id)").coalesce(1).write.save("good", "{kind}")
good = next(Path("good").glob("part-*")).read_bytes()
for at in range(1, len(good), len(good) // 20):
    for bad in good[:at], good[:at] + bytes([good[at] ^ 255]) + good[at + 1 :]:
        Path("bad").write_bytes(bad)
        try:
            spark.read.load("bad", "{kind}").collect()
        except Exception as error:
            print("FAILED_READ_FILE" in str(error) and "/bad`" in str(error))
"""
    outcome = kindling.run(START + code)
    assert set(outcome.stdout.split()) == {"True"}
    assert "panicked" not in outcome.stderr


def test_an_avro_file_that_is_cut_short_is_refused(spark, tmp_path):
    spark.range(300).coalesce(1).write.save(str(tmp_path / "good"), "avro")
    short = tmp_path / "short.avro"
    short.write_bytes(next(tmp_path.glob("good/part-*")).read_bytes()[:-40])
    with pytest.raises(Exception, match=r"short\.avro`: it is cut short"):
        spark.read.load(str(short), "avro").collect()


@pytest.mark.parametrize("change", [-2, 2])
def test_an_avro_block_that_miscounts_its_rows_is_refused(spark, tmp_path, change):
    rows = spark.range(30).coalesce(1)
    rows.write.save(str(tmp_path / "good"), "avro", compression="uncompressed")
    content = bytearray(next(tmp_path.glob("good/part-*")).read_bytes())
    marker = content[-16:]
    content[content.index(marker) + len(marker)] += change
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(Exception, match="bad`: its data is damaged"):
        spark.read.load(str(tmp_path / "bad"), "avro").collect()


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("every-type.*.*")), ids=lambda path: path.name
)
def test_the_checks_for_damage_pass_files_that_others_wrote(spark, path):
    expected = spark.sql((FIXTURES / "every-type.sql").read_text("utf-8"))
    assert spark.read.load(str(path), path.suffix[1:]).collect() == expected.collect()

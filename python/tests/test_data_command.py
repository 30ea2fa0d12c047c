"""`kindling data` writes each set in each format, and loses nothing when it cannot."""

import pytest


def test_every_listed_set_can_be_read_back_in_every_format(kindling, spark):
    names = [line.split()[0] for line in kindling.call("data").stdout.splitlines()]
    assert {"candy", "flights", "ratings"} < set(names)
    for name in names:
        columns = []
        for kind in ("csv", "json", "parquet"):
            path = kindling.folder / f"{name}.{kind}"
            assert kindling.call("data", name, "--rows", "60", "--out", path.name).stderr == ""
            frame = spark.read.load(str(path), kind, header=True)
            assert len(frame.collect()) == 60
            columns.append(sorted(frame.columns))
        assert columns[0] == columns[1] == columns[2]


def test_the_seed_alone_decides_the_bytes(kindling):
    def written(*options, **variables):
        kindling.call("data", "clicks", "--rows", "9", "--out", "a.csv", *options, **variables)
        return (kindling.folder / "a.csv").read_bytes()

    assert written() == written("--seed", "2009", TZ="Asia/Tokyo") != written("--seed", "1")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("flihgts --rows 5 --out kept.csv", "`flights`"),
        ("candy --rows many --out kept.csv", "--rows"),
        ("candy --rows 3000000000 --out kept.csv", "at most"),
        ("candy --out kept.csv", "--rows"),
        ("candy --rows 5 --out kept.xlsx", ".parquet"),
        ("candy --rows 5 --out .", "is a folder"),
        ("candy --rows 5 --out kept.csv/inner.csv", "kept.csv"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(kindling, arguments, complaint):
    kindling.write("mine", "kept.csv")
    result = kindling.call("data", *arguments.split())
    assert result.returncode == 2
    assert complaint in result.stderr
    assert {x.name: x.read_text() for x in kindling.folder.iterdir()} == {"kept.csv": "mine"}

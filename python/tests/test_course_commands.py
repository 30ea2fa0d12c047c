"""An instructor makes, checks, previews and builds a course."""

import hashlib
import http.client
import json
import re

import pytest

FILTERING = "demo/01-basics/01-filtering.md"
GROUPING = "demo/01-basics/02-grouping.md"


@pytest.fixture(autouse=True)
def demo(kindling):
    assert kindling.call("course", "new", "demo").returncode == 0


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_a_new_course_passes_its_check(kindling):
    result = kindling.call("course", "check", "demo", "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["passed"], report["faults"]) == (0, True, [])
    exercises = [x for lesson in report["lessons"] for x in lesson["exercises"]]
    assert [x["kind"] for x in exercises if x["passed"]] == ["write", "fix", "predict", "tune"]


def test_new_overwrites_nothing(kindling):
    kindling.edit(FILTERING, "Keeping rows", "Mine")
    result = kindling.call("course", "new", "demo")
    assert (result.returncode, result.stderr) == (2, "error: `demo` is not empty\n")
    assert "Mine" in (kindling.folder / FILTERING).read_text()


def test_the_default_is_the_built_in_course(kindling):
    result = kindling.call("course", "export", "filtering", "--out", "script")
    assert "there is no lesson `filtering`; there are first-dataframe" in result.stderr


def test_each_false_claim_is_found_at_its_line(kindling):
    places = [
        kindling.edit(FILTERING, 'F.col("item") == "tea"', 'F.col("itme") == "tea"'),
        kindling.edit(FILTERING, "SELECT * FROM sales WHERE", "SELECT * FROM sails WHERE"),
        kindling.edit(FILTERING, 'F.col("quantity") > 10', 'F.col("quantity") > 9'),
        kindling.edit(FILTERING, "BY quantity LIMIT", "BY -quantity LIMIT"),
        kindling.edit(GROUPING, 'candy.groupBy("Color")', "while True: candy"),
        kindling.edit(GROUPING, "shuffles(at_most=1)", "shuffles(at_most=0)"),
    ]
    result = kindling.call("course", "check", "demo", "--timeout", "5")
    assert result.returncode == 1
    assert sorted(re.findall(r"^(\S+:\d+): ", result.stderr, re.M)) == sorted(places)


def test_a_fault_of_the_format_is_in_the_json_too(kindling):
    place = kindling.edit(GROUPING, "python check", "python chek")
    result = kindling.call("course", "check", "demo", "--json")
    (fault,) = json.loads(result.stdout)["faults"]
    assert (result.returncode, f"{fault['file']}:{fault['line']}") == (1, place)
    assert "unknown kind of block `chek`" in fault["message"]


def test_a_build_is_the_workbench_and_this_course_alone(kindling):
    assert kindling.call("course", "build", "demo", "--out", "site").returncode == 0
    site = contents(kindling.folder / "site")
    listed = json.loads(site.pop("manifest.json"))["files"]
    del site[".nojekyll"]
    assert listed == {
        path: {"sha256": hashlib.sha256(data).hexdigest(), "size": len(data)}
        for path, data in site.items()
    }
    assert {"index.html", "kernel/wasm_bg.wasm", "course/files/images/filter.svg"} < set(site)
    assert json.loads(site["course/course.json"])["id"] == "demo"


def test_an_assignment_replaces_a_build_and_holds_no_secret(kindling):
    secrets = [
        b'quantity\\") >= 10',
        b"quantity DESC",
        b"keeps the true rows",
        b'quantity\\") > 10',
        b"exactly ten",
        b"judges each row alone",
        b"where subtotals would do",
        b"Harbour,juice",
    ]

    def found(*options):
        assert kindling.call("course", "build", "demo", "--out", "site", *options).returncode == 0
        everything = b"".join(contents(kindling.folder / "site").values())
        return [secret for secret in secrets if secret in everything]

    assert found() == secrets
    assert found("--assignment") == []
    course = json.loads((kindling.folder / "site/course/course.json").read_bytes())
    blocks = [x for lesson in course["chapters"][0]["lessons"] for x in lesson["blocks"]]
    assert course["assignment"]
    assert [bool(x["exercise"]["sealed"]) for x in blocks if "exercise" in x] == [True] * 4


def test_an_assignment_refuses_to_show_unseen_data(kindling):
    kindling.edit(FILTERING, "02-grouping.md", "../data/sales-unseen.csv")
    result = kindling.call("course", "build", "demo", "--out", "site", "--assignment")
    assert "`data/sales-unseen.csv` is unseen data" in result.stderr
    assert not (kindling.folder / "site").exists()


def test_a_build_that_cannot_go_ahead_changes_nothing(kindling):
    assert kindling.call("course", "build", "demo", "--out", "site").returncode == 0
    place = kindling.edit(FILTERING, "quantity DESC", "quantity DOWN")
    kindling.write("mine", "notes/notes.txt")
    before = contents(kindling.folder)
    for out, message in [("site", place), ("notes", "holds `notes.txt`"), ("demo", "holds `01-")]:
        result = kindling.call("course", "build", "demo", "--out", out)
        assert result.returncode != 0 and message in result.stderr
    assert contents(kindling.folder) == before

    kindling.write("example.org", "site/CNAME")
    assert "holds `CNAME`" in kindling.call("course", "build", "demo", "--out", "site").stderr


def test_an_exported_lesson_runs_by_itself(kindling):
    assert kindling.call("course", "export", "filtering", "demo", "--out", "out").returncode == 0
    kindling.folder /= "out"
    result = kindling.call("run", "lesson-filtering.py")
    assert result.returncode == 0 and "|North|coffee|      30|" in result.stdout


@pytest.fixture
def preview(kindling):
    with kindling.start("course", "serve", "demo", "--port", "0") as server:
        try:
            port = int(re.search(r"localhost:(\d+)", server.stdout.readline())[1])

            def get(path, **headers):
                connection = http.client.HTTPConnection("127.0.0.1", port)
                connection.request("GET", path, headers=headers)
                response = connection.getresponse()
                return response.status, response.read().decode()

            yield get
        finally:
            server.kill()


def test_a_preview_follows_the_files(kindling, preview):
    def state():
        return json.loads(preview("/preview.json")[1])

    first = state()
    assert f"preview.js?{first['version']}" in preview("/")[1]
    kindling.edit("demo/data/sales.csv", "North", "Northern")
    assert state()["version"] != first["version"]
    assert "Northern" in preview("/course/files/data/sales.csv")[1]

    place = kindling.edit(GROUPING, "title:", "titel:")
    assert f"{place}: unknown key `titel`" in state()["faults"]
    kindling.edit(GROUPING, "titel: Grouping", "title: Mended")
    assert state()["faults"] == ""
    assert "Mended" in preview("/course/course.json")[1]


def test_a_preview_serves_only_the_site_and_only_to_this_machine(preview):
    for path in ["/manifest.json", "/course/files/course.toml", "/course/files/../../course.toml"]:
        assert preview(path)[0] == 404
    assert preview("/course/course.json", Host="example.org")[0] == 403

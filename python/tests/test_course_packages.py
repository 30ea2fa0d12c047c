"""A site carries Python packages, and a lesson says which it needs."""

import hashlib
import json
import os
from pathlib import Path

import pytest

from wheels import write_wheel

FILTERING = "demo/01-basics/01-filtering.md"
PYODIDE = Path(__file__).parents[2] / "node_modules/pyodide"


@pytest.fixture(autouse=True)
def demo(kindling):
    assert kindling.call("course", "new", "demo").returncode == 0


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "given"


@pytest.fixture
def runtime():
    return json.loads((PYODIDE / "pyodide-lock.json").read_bytes())["info"]


def build(kindling, *options):
    return kindling.call("course", "build", "demo", "--out", "site", *options)


def built(kindling):
    """Builds with the packages, and gives their index."""
    result = build(kindling, "--packages", "given")
    assert result.returncode == 0, result.stderr
    index = json.loads((kindling.folder / "site/packages/index.json").read_bytes())
    course = json.loads((kindling.folder / "site/course/course.json").read_bytes())
    assert course["packages"] == list(index["packages"])
    return index["packages"]


def refusal(kindling):
    result = build(kindling, "--packages", "given")
    assert result.returncode == 2 and not (kindling.folder / "site").exists()
    return result.stderr


def needs(kindling, names):
    kindling.edit(FILTERING, "title:", f"needs: {names}\ntitle:")


def write_distribution(folder, info, **depends):
    packages = {}
    for name, others in depends.items():
        wheel = write_wheel(folder, name)
        packages[name.replace("_", "-")] = {
            "file_name": wheel.name,
            "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
            "imports": [name],
            "depends": others,
        }
    (folder / "pyodide-lock.json").write_text(json.dumps({"info": info, "packages": packages}))


def test_wheels_say_what_they_provide_and_depend_on(kindling, folder, runtime):
    python = "cp" + "".join(runtime["python"].split(".")[:2])
    files = {"top/a.py": "", "fast.abi3.so": "", "top.libs/b.so": "", "x.data/purelib/more.py": ""}
    requires = ["Base.Line (>=1)", "tests; extra == 'test'", "windows; os_name == 'nt'"]
    requires.append("zones>=2; sys_platform == 'emscripten'")
    tags = f"{python}-{python}-pyemscripten_{runtime['abi_version']}_wasm32"
    write_wheel(folder, "Top", files, requires, tags)
    write_wheel(folder, "base_line", tags="py2.py3-none-any")
    write_wheel(folder, "zones")
    index = built(kindling)
    assert list(index) == ["base-line", "top", "zones"]
    assert index["top"]["imports"] == ["fast", "more", "top"]
    assert index["top"]["depends"] == ["base-line", "zones"]


def test_a_large_wheel_is_cut_into_parts_that_any_host_takes(kindling, folder):
    wheel = write_wheel(folder, "large", {"large.py": "", "noise": os.urandom(26 << 20)})
    package = built(kindling)["large"]
    parts = [(kindling.folder / "site/packages" / x).read_bytes() for x in package["parts"]]
    assert max(map(len, parts)) < 25 << 20
    assert b"".join(parts) == wheel.read_bytes()
    assert package["sha256"] == hashlib.sha256(wheel.read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("wheel", "message"),
    [
        ({"tags": "cp314-cp314-manylinux_2_28_x86_64"}, "is for cp314 on manylinux_2_28_x86_64"),
        ({"tags": "cp312-cp312-pyodide_2024_0_wasm32"}, "pip download --only-binary"),
        ({"tags": "py2-none-any"}, "is for py2 on any"),
        ({"tags": "any"}, "is not named as a wheel is"),
        ({"requires": ["six>=1.5"]}, "depends on `six`, which has no wheel there"),
    ],
)
def test_a_wheel_that_would_not_load_is_refused_by_name(kindling, folder, wheel, message):
    name = write_wheel(folder, "odd", **wheel).name
    assert f"`{name}` " in refusal(kindling) and message in refusal(kindling)


def test_a_folder_that_will_not_do_is_refused(kindling, folder):
    assert "cannot take packages from `given`" in refusal(kindling)
    folder.mkdir()
    assert "it holds no wheel" in refusal(kindling)
    wheel = write_wheel(folder, "twice")
    write_wheel(folder, "twice", tags="py2.py3-none-any")
    assert "are both `twice`" in refusal(kindling)
    (folder / "cut-1.0-py3-none-any.whl").write_bytes(wheel.read_bytes()[:-30])
    assert "it is not a whole zip file" in refusal(kindling)


def test_a_distribution_gives_the_usual_packages_and_those_of_lessons(kindling, folder, runtime):
    needs(kindling, "networkx")
    depends = {"pandas": ["numpy", "Python_Dateutil"], "python_dateutil": ["six"]}
    write_distribution(folder, runtime, numpy=[], six=[], networkx=[], astropy=[], **depends)
    assert list(built(kindling)) == ["networkx", "numpy", "pandas", "python-dateutil", "six"]


def test_a_distribution_must_be_whole_and_fit(kindling, folder, runtime):
    write_distribution(folder, runtime | {"abi_version": "2024_0"}, numpy=[])
    assert "on pyemscripten_2024_0_wasm32, and the site's is" in refusal(kindling)
    write_distribution(folder, runtime, numpy=[])
    wheel = write_wheel(folder, "numpy", {"other.py": ""})
    assert f"`{wheel.name}` does not have the checksum" in refusal(kindling)
    wheel.unlink()
    assert "Only the full distribution has packages" in refusal(kindling)


def test_a_lesson_whose_package_is_not_installed_is_skipped_by_name(kindling):
    needs(kindling, "pytest, Not_Installed")
    result = kindling.call("course", "check", "demo")
    assert result.returncode == 0
    assert result.stdout.startswith("skip filtering (needs not-installed)\nok   grouping")
    assert "-m pip install not-installed`" in result.stderr
    assert "the site lacks not-installed, pytest (needed by `filtering`)" in build(kindling).stderr
    result = build(kindling, "--assignment")
    assert result.returncode == 2 and "this Python lacks not-installed" in result.stderr


def test_one_answer_is_checked_on_this_machine(kindling):
    def attempt(code, file="answer.py", exercise="filtering/large-sales"):
        return kindling.call(
            "course", "try", exercise, kindling.write(code, file), "--course", "demo"
        )

    needs(kindling, "pytest")
    result = attempt("SELECT * FROM sales WHERE quantity >= 10", "answer.sql")
    assert result.returncode == 0 and result.stdout.startswith("Passed. That is right")
    result = attempt("sales.where('quantity > 10')")
    assert result.returncode == 1 and "exactly ten" in result.stdout and " | " in result.stdout
    assert attempt("\n1 / 0").stdout.startswith("Not yet. Line 1 raises ZeroDivisionError")
    assert "there are filtering/large-sales" in attempt("1", exercise="filtering").stderr
    kindling.edit(FILTERING, "pytest", "not-installed")
    assert "pip install not-installed" in attempt("sales").stderr

"""`kindling run` behaves as `python` does, and says why when it cannot start."""

import sys

import pytest

COUNT = """
from pyspark.sql import SparkSession
print(SparkSession.builder.getOrCreate().range(3).count())
"""


def test_a_script_is_main_and_gets_its_arguments_as_they_are(kindling):
    kindling.write("value = 7", "app/sibling.py")
    script = "import sys, sibling; print(__name__, sys.argv, sibling.value)"
    result = kindling.call("run", kindling.write(script, "app/a.py"), "--help", "-m", "--", "a b")
    assert result.stdout == "__main__ ['app/a.py', '--help', '-m', '--', 'a b'] 7\n"


def test_a_leading_double_dash_is_the_scripts_too(kindling):
    assert kindling.run("import sys; print(sys.argv[1:])", "--", "x").stdout == "['--', 'x']\n"


def test_a_module_is_found_in_the_working_directory(kindling):
    kindling.write("import sys; print(__name__, sys.argv[1:])", "tool.py")
    assert kindling.call("run", "-m", "tool", "-h").stdout == "__main__ ['-h']\n"


def test_standard_input_belongs_to_the_script(kindling):
    result = kindling.run(COUNT + "print(input())", stdin="hello\n")
    assert (result.stdout, result.stderr) == ("3\nhello\n", "")


@pytest.mark.parametrize(
    ("argument", "code", "stderr"), [("", 0, ""), ("7", 7, ""), ("'no'", 1, "no\n")]
)
def test_the_exit_code_is_passed_on(kindling, argument, code, stderr):
    result = kindling.run(f"import sys; sys.exit({argument})")
    assert (result.returncode, result.stderr) == (code, stderr)


def test_our_pyspark_hides_another(kindling):
    kindling.write("raise SystemExit('the other one')", "elsewhere/pyspark.py")
    kindling.write("", "elsewhere/other.py")
    assert kindling.run("import other" + COUNT, PYTHONPATH="elsewhere").stdout == "3\n"


def test_importing_starts_no_thread(kindling):
    assert (
        kindling.run(COUNT + "import threading; print(threading.active_count())").stdout == "3\n1\n"
    )


@pytest.mark.parametrize(
    ("arguments", "variables", "complaint"),
    [
        (["none.py"], {}, "there is no file `none.py`"),
        (["."], {}, "is a folder"),
        (["main.py"], {"KINDLING_PYTHON": "./no-python"}, "cannot start `./no-python`"),
        (["main.py"], {"KINDLING_THREADS": "0"}, "KINDLING_THREADS must be a number"),
        (["main.py"], {"XDG_CACHE_HOME": "main.py"}, "cannot unpack"),
    ],
)
def test_a_failure_to_start_names_its_cause(kindling, arguments, variables, complaint):
    kindling.write("")
    result = kindling.call("run", *arguments, **variables)
    assert result.returncode == 2
    assert complaint in result.stderr


def test_an_old_python_is_refused(kindling):
    pretend = "import runpy, sys; sys.version_info = (3, 9); runpy.run_path(sys.argv[1])"
    python = kindling.folder / kindling.write(f"#!{sys.executable}\n{pretend}", "old-python")
    python.chmod(0o755)
    result = kindling.run("", KINDLING_PYTHON=str(python))
    assert result.returncode == 2
    assert "needs Python 3.10 or later" in result.stderr


def test_several_first_runs_can_share_a_cache_and_mend_it(kindling):
    script = kindling.write(COUNT)
    runs = [kindling.start("run", script, XDG_CACHE_HOME="cache") for _ in range(4)]
    assert [run.communicate() for run in runs] == [("3\n", "")] * 4
    (packages,) = (kindling.folder / "cache/kindling").iterdir()
    assert not (packages / "tests").exists()
    (packages / "pyspark/conf.py").write_text("damaged")
    assert kindling.call("run", script, XDG_CACHE_HOME="cache").stdout == "3\n"

"""Fixtures. Run these tests with `kindling run -m pytest python/tests`."""

import json
import os
import signal
import subprocess
import sys
import textwrap
import time

import pytest

from kindling.kernel import Kernel
from pyspark.sql import SparkSession

# The transcripts were recorded in UTC.
os.environ["TZ"] = "UTC"
time.tzset()

# A job in the background inherits Ctrl-C as ignored, and would pass that on to its children.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def spark():
    with SparkSession.builder.master("local[2]").getOrCreate() as session:
        yield session


@pytest.fixture
def sc(spark):
    return spark.sparkContext


@pytest.fixture
def kindling(tmp_path):
    return Kindling(tmp_path)


@pytest.fixture
def workbench(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    return Workbench(tmp_path)


@pytest.fixture
def run(workbench):
    return workbench.run


class Workbench:
    """Speaks to a kernel as the page does. An outcome also has the run's `displays`."""

    def __init__(self, root):
        self.kernel = Kernel(root)

    def ask(self, task, scope="playground"):
        events = []
        command = json.dumps({"id": 7, "scope": scope, "task": task})
        outcome = json.loads(self.kernel.handle(command, events.append))["finished"]
        return outcome | {"displays": [json.loads(x)["display"]["display"] for x in events]}

    def run(self, text, language="python", scope="playground"):
        code = {"language": language, "text": text}
        return self.ask({"run": {"name": "cell", "code": code}}, scope)


class Kindling:
    """Runs the `kindling` command that is running these tests, in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder

    def start(self, *arguments, **variables):
        environment = {name: x for name, x in os.environ.items() if name != "PYTHONPATH"}
        return subprocess.Popen(
            [os.environ["KINDLING_ENGINE"], *arguments],
            cwd=self.folder,
            env=environment | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def call(self, *arguments, stdin="", **variables):
        process = self.start(*arguments, **variables)
        stdout, stderr = process.communicate(stdin)
        return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)

    def write(self, code, name="main.py"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(textwrap.dedent(code).lstrip("\n"), "utf-8")
        return name

    def run(self, code, *arguments, **options):
        return self.call("run", self.write(code), *arguments, **options)

    def edit(self, name, old, new):
        """Replaces the first `old` in a file, and gives its place as `file:line`."""
        path = self.folder / name
        before, found, after = path.read_text("utf-8").partition(old)
        assert found, old
        path.write_text(before + new + after, "utf-8")
        line = before.count("\n") + 1
        return f"{name}:{line}"

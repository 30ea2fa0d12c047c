"""Fixtures. Run these tests with `kindling run -m pytest python/tests`."""

import os
import subprocess
import textwrap
import time

import pytest

from pyspark.sql import SparkSession

# The transcripts were recorded in UTC.
os.environ["TZ"] = "UTC"
time.tzset()


@pytest.fixture
def spark():
    with SparkSession.builder.master("local[2]").getOrCreate() as session:
        yield session


@pytest.fixture
def kindling(tmp_path):
    return Kindling(tmp_path)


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

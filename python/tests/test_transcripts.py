"""The API gives what real Spark gave."""

from pathlib import Path

import pytest

from transcript import replay

TRANSCRIPTS = sorted((Path(__file__).parent / "transcripts").glob("*.txt"))


@pytest.mark.parametrize("path", TRANSCRIPTS, ids=lambda path: path.stem)
def test_transcript(path, spark, tmp_path):
    recorded = path.read_text("utf-8")
    assert replay(recorded, spark, tmp_path) == recorded

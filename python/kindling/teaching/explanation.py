"""Puts together the advice, the standing and the topics of one error."""

from kindling.calls import driver_calls, learners, variables, worker_calls
from kindling.excerpt import Mark
from kindling.packages.advice import IN_BROWSER, about_missing, how_to_get
from kindling.teaching import Explanation, Standing
from kindling.teaching.mistakes import recognise
from kindling.teaching.scene import Scene
from kindling.teaching.standing import standing_of
from pyspark.errors._base import Diagnosed

# The topics of any failure in a task, for when no rule knows more.
UDF_FAILED, RDD_FUNCTION_FAILED = "udf-failed", "rdd-function-failed"


def explanation_of(error: Exception, mark: Mark | None) -> Explanation:
    if isinstance(error, ModuleNotFoundError) and error.name and about_missing(error):
        lacking: Standing = {"label": "This site lacks it", "detail": None}
        return Explanation([], lacking if IN_BROWSER else None, how_to_get(error.name))
    scene = _scene(error, mark)
    mistake, advice = recognise(scene) or (None, None)
    in_task = scene.worker and (UDF_FAILED if scene.is_in_udf() else RDD_FUNCTION_FAILED)
    topics = [mistake, scene.condition, scene.condition.partition(".")[0], in_task or None]
    # Python's own words are what a search finds, and those from a task name the row, so both stay.
    suggestion, sentence = advice or (None, None)
    if sentence and (scene.worker or not isinstance(error, Diagnosed)):
        suggestion, sentence = f"{sentence} {suggestion}", None
    return Explanation(
        [*dict.fromkeys(filter(None, topics))], standing_of(scene, mistake), suggestion, sentence
    )


def _scene(error: Exception, mark: Mark | None) -> Scene:
    in_function = learners(worker_calls(error))
    running = in_function or learners(driver_calls(error))
    if running and not (mark and mark.is_in_statement_at(running.file, running.line)):
        running = None
    # A worker's own variables are gone. The driver's globals are what it was given copies of.
    return Scene(error, mark, running, variables(error, with_locals=in_function is None))

"""Short ways to trace an action, and to replay it."""

from kindling.tracing import take_trace, tracing
from pyspark import _engine


def traced_all(action):
    take_trace()
    with tracing(True):
        action()
    return take_trace()["queries"]


def traced(action):
    return traced_all(action)[-1]


def replayed(query, **changes):
    _engine.request({"replay": {"query": query["id"], **changes}})
    (again,) = take_trace()["queries"]
    return again


def named(query, name):
    return [node for node in query["nodes"] if node["name"] == name]


def ran(query):
    """For each stage, the partitions that it computed."""
    return [[task["partition"] for task in stage["tasks"]] for stage in query["stages"]]


def keys_of(shuffle):
    return {key["label"]: (key["partition"], key["rows"]) for key in shuffle["keys"]}


def first_cells(node):
    return [row[0] for row in node["sample"]["rows"]]

"""A method that exists, but on another kind of object than the one it was asked of."""

import ast
import re

from kindling.teaching.inference import has_function, has_member, is_sparks, start_of
from kindling.teaching.scene import Advice, Scene, called
from pyspark import RDD, SparkContext
from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql.group import GroupedData
from pyspark.sql.readwriter import DataFrameReader, DataFrameWriter

_ACTIONS = ("collect", "take", "reduce", "first", "countByKey", "countByValue")
_RDD_ACTIONS = ("top", "takeOrdered", "takeSample", "lookup", "collectAsMap", "fold", "aggregate")
# The class that was asked, the one that has the member, and the way from the one to the other.
_ROUTES: tuple[tuple[type, type, str], ...] = (
    (DataFrame, DataFrameWriter, ".write"),
    (DataFrame, GroupedData, ".groupBy(...)"),
    (DataFrameReader, DataFrame, ".load(path)"),
    (SparkSession, SparkContext, ".sparkContext"),
    (SparkSession, DataFrameReader, ".read"),
    (SparkSession.Builder, SparkSession, ".getOrCreate()"),
)


def missing_aggregate(scene: Scene) -> Advice | None:
    """`df.groupBy("key").show()`."""
    missing = scene.missing_attribute()
    asked = (
        missing and isinstance(missing[0], GroupedData) and has_member(DataFrame, missing[1].attr)
    )
    if asked or scene.message == "'GroupedData' object is not subscriptable":
        return Advice(
            "`groupBy` gives groups, which become a DataFrame once you say what to work out for "
            'each. Put `.count()` or `.agg(F.sum("name"))` after it.'
        )
    return None


def rows_for_dataframe(scene: Scene) -> Advice | None:
    """`df.collect().show()`: an action gives plain Python values."""
    if scene.message.startswith("list.count() takes") and any(
        called(call) in _ACTIONS and scene.is_spark_call(call) for call in scene.all(ast.Call)
    ):
        return Advice("This is a Python list. Use `len(...)`, or call `count()` before the action.")
    missing = scene.missing_attribute()
    if missing is None:
        return None
    value, node = missing
    rows = value if isinstance(value, list) else [value]
    of_rows = bool(rows) and isinstance(rows[0], Row)
    action = called(node.value) if isinstance(node.value, ast.Call) else ""
    from_spark = bool(action) and is_sparks(scene.value(start_of(node.value)))
    if of_rows and node.attr in getattr(rows[0], "__fields__", ()):
        fixed = f"{scene.short(node.value, 'rows')}[0].{node.attr}"
        return Advice(
            f"This is a list of rows. Pick one first, as in `{fixed}`, or loop over them."
        )
    if scene.call_of(node) is None:
        return None
    of_rdds = has_member(RDD, node.attr) and not (of_rows and has_member(DataFrame, node.attr))
    of_either = has_member(RDD, node.attr) or has_member(DataFrame, node.attr)
    if from_spark and ((action in _ACTIONS and of_rdds) or (action in _RDD_ACTIONS and of_either)):
        return Advice(f"`{action}` is an action, and gives a plain Python value. Call it last.")
    if not has_member(DataFrame, node.attr):
        return None
    if isinstance(value, int) and from_spark and action == "count":
        return Advice(
            "This `count()` is an action, and gives a plain number. Use `print` to see it."
        )
    if of_rows or (isinstance(value, list) and from_spark):
        what = "a Python list" if isinstance(value, list) else "one Row"
        return Advice(
            f"This is {what}, which an action has brought out of Spark. Use `print` to see it, or "
            f"call `{node.attr}` on the DataFrame. `limit(n)` keeps a few rows as a DataFrame."
        )
    return None


def rdd_for_dataframe(scene: Scene) -> Advice | None:
    """`df.map(...)`, or `rdd.show()`."""
    if re.search(r"RDD' (object is not (iterable|subscriptable)|has no len)", scene.message):
        return Advice(
            "An RDD holds no elements until an action runs. `collect()` and `take(n)` give a list, "
            "and `count()` its length."
        )
    if re.match(r"'[<>]=?' not supported .*RDD'", scene.message):
        return Advice("An RDD's `filter` takes a function of one element: `lambda n: n > 1`.")
    missing = scene.missing_attribute()
    if missing is None or scene.call_of(missing[1]) is None:
        return None
    value, name, owner = missing[0], missing[1].attr, scene.short(missing[1].value, "")
    if isinstance(value, RDD) and name in ("sort", "orderBy", "sortByValue"):
        return Advice("An RDD sorts by a function: `sortBy(lambda pair: pair[1])`.")
    if isinstance(value, RDD) and hasattr(str, name) and not has_member(DataFrame, name):
        return Advice(f"To call it on each element, write `map(lambda text: text.{name}(...))`.")
    if isinstance(value, RDD) and has_member(DataFrame, name):
        look = " To look at a few elements, use `take(5)`." if name == "show" else ""
        return Advice(f"`{name}` is for DataFrames. `{owner}.toDF()` makes one of an RDD.{look}")
    if isinstance(value, DataFrame) and has_member(RDD, name) and not has_function(name):
        if has_member(DataFrameWriter, name):
            return None
        way = "Use `select` or `withColumn`, or go" if name in ("map", "flatMap") else "Go"
        return Advice(
            f"{way} down to its RDD: `{owner}.rdd.{name}(...)`.",
            f"`{name}` is a method of RDDs, and this is a DataFrame.",
        )
    return None


def wrong_object(scene: Scene) -> Advice | None:
    """`spark.parallelize(...)`, `df.saveAsTable(...)`, or `SparkSession.read`."""
    missing = scene.missing_attribute()
    if missing is None:
        return None
    value, node = missing
    name, owner = node.attr, scene.short(node.value, "")
    if isinstance(value, SparkContext) and has_member(SparkSession, name):
        return Advice(f"`{name}` belongs to the SparkSession: write `spark.{name}`.")
    if value is SparkSession and has_member(SparkSession.Builder, name):
        return Advice(f"Write `SparkSession.builder.{name}(...)`.")
    if isinstance(value, DataFrameReader) and has_member(DataFrame, name):
        return Advice(f"Nothing has been read yet. Put `.load(path)` before `.{name}`.")
    if isinstance(value, DataFrame) and scene.call_of(node) is None:
        return None
    if isinstance(value, DataFrame) and name in ("option", "options"):
        return Advice("An option goes before the path: `spark.read.option(...).csv(path)`.")
    if isinstance(value, DataFrame) and name in ("asc", "desc"):
        return Advice(f'It goes on the column: `orderBy(F.{name}("name"))`.')
    if isinstance(value, DataFrame) and has_function(name) and has_member(GroupedData, name):
        return Advice(
            f'It is a function of a column: `{owner}.select(F.{name}("name"))`.',
            f"A DataFrame has no method `{name}`.",
        )
    if isinstance(value, DataFrame) and name in ("cast", "otherwise", "isNull", "isin", "over"):
        return Advice(
            f"`{name}` is a method of a Column, so it goes inside the brackets before it."
        )
    for asked, holder, route in _ROUTES:
        if isinstance(value, asked) and has_member(holder, name):
            return Advice(f"`{name}` belongs to {holder.__name__}: write `{owner}{route}.{name}`.")
    return None

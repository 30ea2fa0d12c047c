"""What works on a DataFrame of pandas, and how Spark says it."""

import ast
import re

from kindling.teaching.scene import Advice, Scene, called
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql.group import GroupedData


def _table(entries: dict[str, str]) -> dict[str, str]:
    return {name: advice for names, advice in entries.items() for name in names.split()}


_NO_INDEX = "Spark's rows have no index. Pick them with `where`, and columns with `select`."
_MEMBERS = {
    DataFrame: _table(
        {
            "shape": "Write `(df.count(), len(df.columns))`.",
            "iloc loc iat index set_index reset_index": _NO_INDEX,
            "info": "`df.printSchema()` lists the columns and their types.",
            "empty": "Write `df.isEmpty()`.",
            "values to_numpy to_dict iterrows itertuples": "`df.collect()` gives a list of rows.",
            "sort_values nlargest nsmallest": 'Sort with `df.orderBy(F.desc("name"))`.',
            "rename": 'Write `df.withColumnRenamed("old", "new")`.',
            "assign insert": 'Write `df.withColumn("name", column)`.',
            "astype": 'Write `df.withColumn("name", F.col("name").cast("int"))`.',
            "merge": 'Write `df.join(other, "key")`.',
            "append": "Write `df.unionByName(other)`.",
            "query": 'Write `df.where("age > 18")`.',
            "apply applymap": "Use `withColumn`, with Spark's functions or a UDF.",
            "value_counts": 'Write `df.groupBy("name").count()`.',
            "unique nunique": 'Write `df.select("name").distinct()`.',
            "isna isnull notna notnull": 'Test one column at a time: `F.col("name").isNull()`.',
            "pivot_table": 'Write `df.groupBy("row").pivot("column").sum("value")`.',
            "copy": "A DataFrame never changes, so it needs no copy.",
            "to_csv": "Write `df.write.csv(path, header=True)`.",
            "to_json": "Write `df.write.json(path)`.",
            "to_parquet": "Write `df.write.parquet(path)`.",
            "to_pandas": "Write `df.toPandas()`.",
        }
    ),
    GroupedData: {"size": "Write `.count()`."},
    SparkSession: {
        f"read_{form}": f"Write `spark.read.{form}(path)`." for form in ("csv", "json", "parquet")
    },
}
_OF_SERIES = _table(
    {
        "unique nunique": "Write `df.select(column).distinct()`.",
        "value_counts": "Write `df.groupBy(column).count()`.",
        "tolist to_list": "Write `[row[0] for row in df.select(column).collect()]`.",
        "apply map": "Use Spark's functions, or make yours a UDF: `F.udf(function)(column)`.",
        "fillna": "Write `F.coalesce(column, F.lit(value))`.",
        "isna": "Write `column.isNull()`.",
        "notna notnull": "Write `column.isNotNull()`.",
    }
)
_KEYWORDS = _table(
    {
        "inplace": "A DataFrame never changes. Keep the new one: `df = df.METHOD(...)`.",
        "axis": "Leave it out: `drop` is for columns, and `dropna` and `where` are for rows.",
        "columns": "Give the names without `columns=`.",
        "by": "Give the names without `by=`.",
        "left_on right_on": "Join on a condition: `a.join(b, a.key == b.other_key)`.",
        "frac": "Write `fraction=`.",
        "index": "Leave it out: Spark's rows have no index.",
    }
)
_NEVER_CHANGES = "A DataFrame never changes, so make a new one"


def pandas_habit(scene: Scene) -> Advice | None:
    return _member(scene) or _operation(scene) or _keyword(scene)


def _member(scene: Scene) -> Advice | None:
    if missing := scene.missing_attribute():
        value, name = missing[0], missing[1].attr
        # A misspelled column may happen to have one of these names.
        if name.lower() in map(str.lower, scene.columns_of(missing[1].value)):
            return None
        if advice := _MEMBERS.get(type(value), {}).get(name):
            kind = type(value).__name__
            return Advice(advice, f"`{name}` is from pandas, and Spark's {kind} has none.")
    if scene.message == "'Column' object is not callable":
        for call in scene.failed(ast.Call):
            name = called(call)
            if name in _OF_SERIES and scene.kind(call.func) is Column:
                return Advice(_OF_SERIES[name], f"`{name}` is from pandas, and a Column has none.")
    return None


def _operation(scene: Scene) -> Advice | None:
    if scene.message == "object of type 'DataFrame' has no len()":
        return Advice("Write `df.count()`. It is an action: Spark has to go through the rows.")
    if scene.parameters.get("arg_type") == "slice":
        return Advice("For the first few rows, write `df.limit(n)`.", "Spark's rows have no index.")
    if scene.exception not in ("TypeError", "AttributeError"):
        return None
    for statement in scene.statement:
        match statement:
            case ast.Assign([ast.Subscript(frame, name)], value) if "item assign" in scene.message:
                if scene.kind(frame) is DataFrame:
                    df, column = scene.code(frame), scene.short(value, "...")
                    column = column if scene.is_column(value) else f"F.lit({column})"
                    column = scene.code(value) if column.startswith("(") else column
                    fixed = f"{df} = {df}.withColumn({scene.code(name)}, {column})"
                    return Advice(f"{_NEVER_CHANGES}: `{fixed}`.")
            case ast.Assign([ast.Attribute(frame, "columns")]) if "columns'" in scene.message:
                if scene.kind(frame) is DataFrame:
                    df = scene.code(frame)
                    return Advice(f"{_NEVER_CHANGES}: `{df} = {df}.toDF(*names)`.")
            case ast.Delete([ast.Subscript(frame, name)]) if "item deletion" in scene.message:
                if scene.kind(frame) is DataFrame:
                    df = scene.code(frame)
                    return Advice(f"{_NEVER_CHANGES}: `{df} = {df}.drop({scene.code(name)})`.")
    return None


def _keyword(scene: Scene) -> Advice | None:
    found = re.search(r"unexpected keyword argument '(\w+)'", scene.message)
    for call in filter(scene.is_spark_call, scene.failed(ast.Call)):
        if found and found[1] in _KEYWORDS and any(x.arg == found[1] for x in call.keywords):
            advice = _KEYWORDS[found[1]].replace("METHOD", called(call))
            return Advice(f"`{found[1]}` is an argument of pandas. {advice}")
    return None

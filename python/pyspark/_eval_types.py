"""Spark's numbers for the ways in which a Python function is called. Plans print them."""


class PythonEvalType:
    """How a function is given its input: by the row, the batch or the group, and as what."""

    NON_UDF = 0
    SQL_BATCHED_UDF = 100
    SQL_ARROW_BATCHED_UDF = 101
    SQL_SCALAR_PANDAS_UDF = 200
    SQL_GROUPED_MAP_PANDAS_UDF = 201
    SQL_GROUPED_AGG_PANDAS_UDF = 202
    SQL_WINDOW_AGG_PANDAS_UDF = 203
    SQL_SCALAR_PANDAS_ITER_UDF = 204
    SQL_MAP_PANDAS_ITER_UDF = 205
    SQL_COGROUPED_MAP_PANDAS_UDF = 206
    SQL_MAP_ARROW_ITER_UDF = 207
    SQL_GROUPED_MAP_ARROW_UDF = 209
    SQL_COGROUPED_MAP_ARROW_UDF = 210
    SQL_GROUPED_MAP_ARROW_ITER_UDF = 215
    SQL_GROUPED_MAP_PANDAS_ITER_UDF = 216
    SQL_GROUPED_AGG_PANDAS_ITER_UDF = 217
    SQL_SCALAR_ARROW_UDF = 250
    SQL_SCALAR_ARROW_ITER_UDF = 251
    SQL_GROUPED_AGG_ARROW_UDF = 252
    SQL_WINDOW_AGG_ARROW_UDF = 253
    SQL_GROUPED_AGG_ARROW_ITER_UDF = 254
    SQL_TABLE_UDF = 300
    SQL_ARROW_TABLE_UDF = 301
    SQL_ARROW_UDTF = 302


# The protocol's `PythonKind` of each that can be called in an expression.
KINDS = {
    PythonEvalType.SQL_BATCHED_UDF: "row",
    PythonEvalType.SQL_ARROW_BATCHED_UDF: "batch",
    PythonEvalType.SQL_SCALAR_PANDAS_UDF: "batch",
    PythonEvalType.SQL_SCALAR_PANDAS_ITER_UDF: "batch",
    PythonEvalType.SQL_SCALAR_ARROW_UDF: "batch",
    PythonEvalType.SQL_SCALAR_ARROW_ITER_UDF: "batch",
    PythonEvalType.SQL_GROUPED_AGG_PANDAS_UDF: "aggregate",
    PythonEvalType.SQL_GROUPED_AGG_PANDAS_ITER_UDF: "aggregate",
    PythonEvalType.SQL_GROUPED_AGG_ARROW_UDF: "aggregate",
    PythonEvalType.SQL_GROUPED_AGG_ARROW_ITER_UDF: "aggregate",
}

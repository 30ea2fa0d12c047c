"""The mistakes that have a name, each with the rule that recognises it."""

import re
from collections.abc import Callable

from kindling.teaching import (
    arguments,
    brackets,
    elements,
    functions,
    imports,
    logic,
    nothing,
    objects,
    pandas_habits,
    queries,
    scala_habits,
    signatures,
    tasks,
    udfs,
    values,
)
from kindling.teaching.scene import Advice, Scene

# The first rule that has advice wins. Lessons name these mistakes, so a name is never changed.
MISTAKES: dict[str, Callable[[Scene], Advice | None]] = {
    "spark-in-function": tasks.spark_in_function,
    "column-function-in-function": tasks.column_function_in_function,
    "function-arguments": tasks.function_arguments,
    "not-pairs": tasks.not_pairs,
    "map-for-flat-map": elements.map_for_flat_map,
    "pair-for-value": elements.pair_for_value,
    "iterator-for-list": elements.iterator_for_list,
    "row-for-value": elements.row_for_value,
    "accumulator-update": elements.accumulator_update,
    "udf-call": udfs.udf_call,
    "undeclared-type": udfs.undeclared_type,
    "none-in-function": tasks.none_in_function,
    "udf-return-type": tasks.udf_return_type,
    "text-in-function": tasks.text_in_function,
    "missing-udf": tasks.missing_udf,
    "flat-map-result": tasks.unflattened,
    "broadcast-value": tasks.broadcast_value,
    "scala-habit": scala_habits.scala_habit,
    "single-equals": logic.single_equals,
    "missing-import": imports.missing_import,
    "wrong-import": imports.wrong_import,
    "none-result": nothing.none_result,
    "no-first-row": nothing.no_first_row,
    "python-function": functions.python_function,
    "shadowed-function": functions.shadowed_function,
    "missing-brackets": logic.missing_brackets,
    "python-logic": logic.python_logic,
    "is-none": logic.is_none,
    "column-named-like-method": brackets.column_named_like_method,
    "missing-call": brackets.missing_call,
    "needless-call": brackets.needless_call,
    "pandas-habit": pandas_habits.pandas_habit,
    "column-method": functions.column_method,
    "missing-aggregate": objects.missing_aggregate,
    "rows-for-dataframe": objects.rows_for_dataframe,
    "rdd-for-dataframe": objects.rdd_for_dataframe,
    "wrong-object": objects.wrong_object,
    "name-for-column": arguments.name_for_column,
    "value-for-column": arguments.value_for_column,
    "column-for-value": arguments.column_for_value,
    "list-for-columns": arguments.list_for_columns,
    "many-for-one": arguments.many_for_one,
    "column-in-python": arguments.column_in_python,
    "wrong-arguments": signatures.wrong_arguments,
    "misspelled-member": signatures.misspelled_member,
    "names-for-schema": arguments.names_for_schema,
    "discarded-result": queries.discarded_result,
    "misplaced-alias": queries.misplaced_alias,
    "outside-grouping": queries.outside_grouping,
    "missing-header": queries.missing_header,
    "text-for-name": queries.text_for_name,
    "ambiguous-column": queries.ambiguous_column,
    "adding-text": values.adding_text,
    "mixed-types": values.mixed_types,
    "fraction-in-text": values.fraction_in_text,
    "date-pattern": values.date_pattern,
}

_FUNCTIONS = re.compile(r"(?<![\w.])F\.(?=\w)")


def recognise(scene: Scene) -> tuple[str, Advice] | None:
    """The name of the mistake, and what to say about it."""
    for name, rule in MISTAKES.items():
        if advice := rule(scene):
            return name, advice._replace(suggestion=_as_imported(advice.suggestion, scene))
    return None


def _as_imported(suggestion: str, scene: Scene) -> str:
    """Rules write `F.` before Spark's functions. The learner may have another name, or none."""
    if not _FUNCTIONS.search(suggestion) or imports.IMPORT_FUNCTIONS in suggestion:
        return suggestion
    if name := scene.name_of_functions():
        return _FUNCTIONS.sub(f"{name}.", suggestion)
    return f"{suggestion} `F` comes from `{imports.IMPORT_FUNCTIONS}`."

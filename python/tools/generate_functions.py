"""Writes `pyspark/sql/functions/_generated.py` from the engine's function registry.

Run it with `kindling run python/tools/generate_functions.py`, then build `kindling` again.
The notation of parameters is described at `kindling_functions::Function::parameters`.
"""

import re
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

from pyspark import _engine
from pyspark._missing import public_names
from pyspark.sql import functions

TARGET = Path(__file__).parents[1] / "pyspark/sql/functions/_generated.py"

WIDTH = 100
HEADER = '''\
"""The functions of the engine's registry. `python/tools/generate_functions.py` writes this file."""

from typing import Any

from pyspark.sql.column import Column, ColumnOrName
from pyspark.sql.functions import _parameters as _p
'''
# PySpark calls these by another name, which shows in the name of the column.
CALLED_AS = {"mean": "avg", "negate": "negative", "pow": "power"}
# The aliases whose parameters are not named as their entry's are.
OWN_PARAMETERS = dict.fromkeys(["char_length", "character_length", "lcase", "ucase"], "str")
# The parameters for which PySpark takes no Column, though SQL takes any expression.
PLAIN = """
    approx_count_distinct.rsd array_join.delimiter array_join.null_replacement concat_ws.sep
    conv.fromBase conv.toBase date_format.format date_trunc.format decode.charset encode.charset
    first.ignorenulls format_number.d format_string.format from_unixtime.format get_json_object.path
    lag.offset lag.default last.ignorenulls lead.offset lead.default levenshtein.threshold
    locate.substr locate.pos mode.deterministic months_between.roundOff next_day.dayOfWeek
    nth_value.offset nth_value.ignoreNulls regexp_extract.pattern regexp_extract.idx
    shiftleft.numBits shiftright.numBits shiftrightunsigned.numBits sort_array.asc
    substring_index.delim substring_index.count to_date.format to_timestamp.format
    translate.matching translate.replace trunc.format try_to_date.format try_variant_get.targetType
    variant_get.targetType
"""
# A parameter ends at a comma, unless the comma is in a quoted default.
PARAMETER = re.compile(r"""(\*?)(\w+)(?:: *(\w+))?(?: *= *('[^']*'|"[^"]*"|[^,]+))?""")


class Parameter(NamedTuple):
    star: str
    name: str
    kind: str
    default: str
    is_plain: bool

    def declaration(self) -> str:
        if self.star:
            return f"*{self.name}: ColumnOrName | _p.ColumnList"
        annotation = {"": "ColumnOrName", "any": "Any", "str": "Column | str"}.get(
            self.kind, f"ColumnOrName | {self.kind}"
        )
        if self.is_plain and self.kind != "any":
            annotation = self.kind
        if self.default == "None" and self.kind != "any":
            annotation += " | None"
        return f"{self.name}: {annotation}" + (f" = {self.default}" if self.default else "")

    def argument(self) -> str:
        if self.star:
            return f"*_p.all_named({self.name})"
        if self.is_plain:
            checked = f'_p.plain("{self.name}", {self.name})'
            return f"_p.optional({checked})" if self.default == "None" else checked
        convert = {"": "_p.named", "any": "", "str": ""}.get(self.kind, "_p.named_or_value")
        if self.default == "None":
            return (
                f"_p.optional({self.name}, {convert})" if convert else f"_p.optional({self.name})"
            )
        return f"{convert}({self.name})" if convert else self.name


def generate() -> str:
    """The module's text: each name of the registry that PySpark has, and that is not irregular."""
    wanted = public_names("pyspark.sql.functions") - written_by_hand()
    definitions = {
        name: definition(name, entry)
        for entry in _engine.request("list_functions")
        for name in (entry["name"], *entry["aliases"])
        if entry["parameters"] != "-" and name in wanted
    }
    return "\n\n".join([HEADER, *(definitions[name] for name in sorted(definitions))])


def written_by_hand() -> set[str]:
    modules = [module for module in TARGET.parent.glob("_[a-z]*.py") if module != TARGET]
    return {name for module in modules for name in vars(getattr(functions, module.stem))}


def definition(name: str, entry: dict[str, Any]) -> str:
    notation = OWN_PARAMETERS.get(name, entry["parameters"])
    parameters = [
        Parameter(star, own, kind, default, f"{name}.{own}" in PLAIN.split())
        for star, own, kind, default in PARAMETER.findall(notation)
    ]
    declarations = [parameter.declaration() for parameter in parameters]
    arguments = [
        f'"{CALLED_AS.get(name, name)}"',
        *(parameter.argument() for parameter in parameters),
    ]
    doc = entry["doc"].replace("\\", "\\\\").replace('"', "'")
    lines = [
        bracketed(f"def {name}(", declarations, ") -> Column:"),
        textwrap.fill(f'"""{doc}"""', WIDTH, initial_indent="    ", subsequent_indent="    "),
        bracketed("    return _p.invoke(", arguments, ")"),
    ]
    return "\n".join(lines) + "\n"


def bracketed(opening: str, items: list[str], closing: str) -> str:
    """A list on one line if it fits, and else with a line for each item."""
    line = opening + ", ".join(items) + closing
    if len(line) <= WIDTH:
        return line
    indent = " " * (len(opening) - len(opening.lstrip()))
    return "\n".join([opening, *(f"{indent}    {item}," for item in items), indent + closing])


if __name__ == "__main__":
    TARGET.write_text(generate(), encoding="utf-8")

"""The second step: replaces what only a notebook has, and leaves every other character alone."""

import ast
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from kindling.pasted.dbutils import FILE_COMMANDS
from kindling.portable.names import Names, parse
from kindling.statements import split_statements
from pyspark._notebook import DBFS_IN_SQL

_LOCATES_SPARK = re.compile(
    r"import findspark$|findspark\.\w+\(|os\.environ\['(JAVA_HOME|SPARK_HOME)'\] = "
)


class _Edit(NamedTuple):
    """New text for a stretch of the source. Python's trees count in UTF-8 bytes."""

    start: int
    end: int
    text: str


def rewrite(python: str, names: Names) -> str:
    """The same lines, without `display`, `dbutils.fs`, `dbfs:`, `findspark` or a given `sc`."""
    module = parse(python)
    if module is None:
        return python
    source = python.encode()
    for start, end, text in sorted(set(_Rewriter(source, names).edits(module)), reverse=True):
        source = source[:start] + text.encode() + source[end:]
    return source.decode()


class _Rewriter:
    def __init__(self, source: bytes, names: Names) -> None:
        self._source = source
        self._names = names
        self._line_starts = [0, *itertools.accumulate(len(x) + 1 for x in source.split(b"\n"))]

    def edits(self, module: ast.Module) -> Iterator[_Edit]:
        yield from self._within(module)
        match module.body:
            case [
                *_,
                ast.Expr(
                    value=ast.Call(
                        func=ast.Attribute(attr="sql"), args=[ast.Constant(value=str(sql))]
                    )
                ),
            ] if not any(x.gives_rows() for x in split_statements(sql)):
                pass
            case [*_, ast.Expr(value=value) as last] if self._names.class_of(value) == "DataFrame":
                yield _Edit(self._span(last)[1], self._span(last)[1], ".show()")

    def _within(self, node: ast.AST) -> Iterator[_Edit]:
        given = self._names.is_given
        match node:
            case ast.Import() | ast.Expr() | ast.Assign() if _LOCATES_SPARK.match(
                ast.unparse(node)
            ):
                yield self._removal(node)
                return
            case ast.Import(names=[*modules]) if any(x.name == "findspark" for x in modules):
                others = ast.Import([x for x in modules if x.name != "findspark"])
                yield _Edit(*self._span(node), ast.unparse(others) if others.names else "pass")
            case ast.Call(func=ast.Name(id="display"), args=[frame], keywords=[]) if given(
                "display"
            ) and (edits := self._as_show(node, frame)):
                yield from edits
                yield from self._within(frame)
                return
            case ast.Call(func=ast.Attribute(attr="display") as method, args=[], keywords=[]):
                if not self._names.binds("display"):
                    yield from self._ending(method, "display", "show")
            case ast.Name(id="display") if given("display"):
                yield from self._ending(node, "display", "show_values")
            case ast.Name(id="sc", ctx=ast.Load()) if not self._names.binds("sc"):
                yield from self._ending(node, "sc", "spark.sparkContext")
            case ast.Attribute(value=ast.Attribute(value=ast.Name(id="dbutils"), attr="fs")):
                if node.attr in FILE_COMMANDS:
                    yield from self._ending(node, f"dbutils.fs.{node.attr}", f"fs_{node.attr}")
            case ast.Constant(value=str()) | ast.JoinedStr():
                yield from self._local_paths(node)
                for part in getattr(node, "values", ()):
                    if isinstance(part, ast.FormattedValue):
                        yield from self._within(part.value)
                return
        for child in ast.iter_child_nodes(node):
            yield from self._within(child)

    def _as_show(self, call: ast.Call, frame: ast.expr) -> list[_Edit]:
        """`display(df)` as `df.show()`, where `df` is sure to be a DataFrame."""
        (start, end), (inner_start, inner_end) = self._span(call), self._span(frame)
        is_plain = (
            self._source.startswith(b"display(", start) and b"," not in self._source[inner_end:end]
        )
        if self._names.class_of(frame) != "DataFrame" or not is_plain:
            return []
        if call.lineno == call.end_lineno:
            return [_Edit(start, inner_start, ""), _Edit(inner_end, end, ".show()")]
        return [_Edit(start, start + len("display"), ""), _Edit(end, end, ".show()")]

    def _removal(self, statement: ast.stmt) -> _Edit:
        start, end = self._span(statement)
        text = self._source[start:end].decode()
        if statement.col_offset == 0 and self._source[end : end + 1] in b"\n":
            return _Edit(start, end, re.sub("(?m)^", "# ", text))
        return _Edit(start, end, "pass" + " \\\n" * text.count("\n"))

    def _local_paths(self, string: ast.expr) -> Iterator[_Edit]:
        start, end = self._span(string)
        for pattern in (r"""^\w*['"]+(dbfs:/*)(?=/)""", DBFS_IN_SQL):
            for found in re.finditer(pattern.encode(), self._source[start:end]):
                yield _Edit(start + found.start(1), start + found.end(1), "")

    def _ending(self, node: ast.expr, old: str, new: str) -> Iterator[_Edit]:
        # Before Python 3.12, the place of a node inside an f-string may be wrong.
        end = self._span(node)[1]
        if self._source[:end].endswith(old.encode()):
            yield _Edit(end - len(old), end, new)

    def _span(self, node: ast.expr | ast.stmt) -> tuple[int, int]:
        start = self._line_starts[node.lineno - 1] + node.col_offset
        return start, self._line_starts[(node.end_lineno or 1) - 1] + (node.end_col_offset or 0)

"""The syntax of a file or a cell of the learner's."""

import ast
import linecache
from collections.abc import Iterator

from kindling.pasted.magic_lines import take_out_magics


class Source:
    """Code that cannot be parsed is taken to be empty."""

    def __init__(self, file: str) -> None:
        self._written = "".join(linecache.getlines(file))
        self.text = take_out_magics(self._written).text
        try:
            self._tree = ast.parse(self.text)
        except (SyntaxError, ValueError, RecursionError):
            self._tree = ast.Module([], [])

    def is_as_written(self, line: int) -> bool:
        written, plain = (text.split("\n")[line - 1 : line] for text in (self._written, self.text))
        return written == plain

    def statement_at(self, line: int) -> list[ast.AST]:
        """The nodes of the statement on a line, outermost first, without any block under it."""
        found: list[ast.AST] = []
        for statement in ast.walk(self._tree):
            if isinstance(statement, ast.stmt) and line <= (statement.end_lineno or 0):
                nodes = list(_own_nodes(statement))
                head = nodes[1:] if hasattr(statement, "body") else nodes
                lines = [getattr(x, end, 0) for x in head for end in ("lineno", "end_lineno")]
                if min(filter(None, [statement.lineno, *lines])) <= line <= max(lines, default=0):
                    found += nodes
        return found

    def last_assignment(self, name: str, before: int | None = None) -> tuple[ast.expr, int] | None:
        """What was last assigned to a variable in a statement that ends above a line, and where."""
        assignments = [
            (node.value, node.lineno)
            for node in ast.walk(self._tree)
            if isinstance(node, ast.Assign)
            and (before is None or (node.end_lineno or 0) < before)
            and any(isinstance(target, ast.Name) and target.id == name for target in node.targets)
        ]
        return max(assignments, key=lambda assignment: assignment[1], default=None)

    def discarded_calls(self, before: int) -> list[ast.Call]:
        """The calls above a line that are statements of their own, so that nothing keeps them."""
        return [
            node.value
            for node in ast.walk(self._tree)
            if isinstance(node, ast.Expr)
            and isinstance(node.value, ast.Call)
            and (node.end_lineno or 0) < before
        ]

    def parameters_at(self, line: int) -> list[str]:
        """The parameters of the innermost function around a line."""
        around = [
            node
            for node in ast.walk(self._tree)
            if isinstance(node, ast.FunctionDef | ast.Lambda)
            and node.lineno <= line <= (node.end_lineno or 0)
        ]
        return [parameter.arg for parameter in around[-1].args.args] if around else []


def _own_nodes(statement: ast.stmt) -> Iterator[ast.AST]:
    nodes: list[ast.AST] = [statement]
    for node in nodes:
        yield node
        blocks = (ast.stmt, ast.ExceptHandler, ast.match_case)
        nodes += (x for x in ast.iter_child_nodes(node) if not isinstance(x, blocks))

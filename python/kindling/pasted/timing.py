"""`%time` and `%%time`."""

import ast
import time
from collections.abc import Container, Iterator
from contextlib import contextmanager

TIMER = "__timed__"


@contextmanager
def timed() -> Iterator[None]:
    """Print how long a block took. Python's own CPU time would leave out the engine's."""
    started = time.perf_counter()
    yield
    print(f"Wall time: {time.perf_counter() - started:.3f} s")


class TimeStatements(ast.NodeTransformer):
    """Puts the statements that start on certain lines under `with __timed__():`."""

    def __init__(self, lines: Container[int]) -> None:
        self._lines = lines

    def visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.expr):
            return node
        if not (isinstance(node, ast.stmt) and node.lineno in self._lines):
            return self.generic_visit(node)
        timer = ast.withitem(ast.Call(ast.Name(TIMER, ast.Load()), [], []))
        return ast.fix_missing_locations(ast.copy_location(ast.With([timer], [node]), node))

"""What can be told about a notebook's variables without running it."""

import ast
from collections.abc import Iterable

from kindling.vocabulary import class_words


class Names:
    """The names that some code binds, and the class of those that always hold one of PySpark's."""

    def __init__(self, cells: Iterable[str]) -> None:
        self._gives = {(word["owner"], word["name"]): word["gives"] for word in class_words()}
        self._classes: dict[str, str | None] = {}
        self._parameters: set[str] = set()
        self._read_first: set[str] = set()
        for cell in cells:
            if module := parse(cell):
                self._visit(module)

    def binds(self, name: str) -> bool:
        """Whether the code gives a name a meaning of its own, anywhere."""
        return name in self._classes or name in self._parameters

    def is_given(self, name: str) -> bool:
        """Whether the code relies on the notebook for a name."""
        return name in self._read_first

    def class_of(self, node: ast.expr) -> str | None:
        """The class of an expression's value, if it is certain."""
        match node:
            case ast.Name(id="spark"):
                return "SparkSession"
            case ast.Name(id=name):
                return None if name in self._parameters else self._classes.get(name)
            case ast.Call(func=ast.Attribute(value=base, attr=member)):
                return self._gives.get((self.class_of(base) or "", member))
            case ast.Attribute(value=base, attr="read"):
                return self._gives.get((self.class_of(base) or "", "read"))
        return None

    def _visit(self, node: ast.AST) -> None:
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                self._visit(value)
                self._bind(name, self.class_of(value))
                return
            case ast.Name(id=name, ctx=ast.Load()):
                if name not in self._classes:
                    self._read_first.add(name)
            case ast.Name(id=name) | ast.FunctionDef(name=name):
                self._bind(name, None)
            case ast.arg(arg=name):
                self._parameters.add(name)
            case ast.alias(name=name, asname=alias):
                self._bind(alias or name, None)
        for child in ast.iter_child_nodes(node):
            self._visit(child)

    def _bind(self, name: str, kind: str | None) -> None:
        self._classes[name] = kind if self._classes.get(name, kind) == kind else None


def parse(python: str) -> ast.Module | None:
    """A cell with a syntax error has no tree, and is exported as it stands."""
    try:
        return ast.parse(python)
    except (SyntaxError, ValueError):
        return None

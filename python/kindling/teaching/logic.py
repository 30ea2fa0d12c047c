"""Conditions on columns that were written as Python's own."""

import ast
import io
import itertools
import re
import tokenize

from kindling.teaching.scene import Advice, Scene, fitting

_AS_TRUTH = ("CANNOT_CONVERT_COLUMN_INTO_BOOL", "CANNOT_APPLY_IN_FOR_COLUMN")
_EXAMPLE = "(a > 1) & (b < 2)"
_TAKES_CONDITION = re.compile(r"\b(where|filter|when|join)\(")
_SIGNS: dict[type, str] = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_DEPTHS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def missing_brackets(scene: Scene) -> Advice | None:
    """`a > 1 & b < 2`, which Python reads as `a > (1 & b) < 2`."""
    if not _is_about_logic(scene):
        return None
    for comparison in scene.all(ast.Compare):
        if not scene.has_column(comparison):
            continue
        parts, signs = _split(scene.code(comparison))
        if signs and all(map(_is_constant, parts[1:])) and "==" in parts[0] and set(signs) == {"|"}:
            column, _, first = parts[0].partition("==")
            choices = ", ".join([first.strip(), *parts[1:]])
            return Advice(
                f"To match any of several values, write `{column.strip()}.isin({choices})`."
            )
        if signs or parts[0].startswith("~"):
            fixed = _bracketed(parts[0])
            for sign, part in zip(signs, parts[1:], strict=True):
                fixed += f" {sign} {_bracketed(part)}"
            first = signs[0] if signs else "~"
            return Advice(
                f"Put brackets around each comparison: `{fitting(fixed, _EXAMPLE)}`.",
                f"Python works out `{first}` before it compares, so this condition was taken apart "
                "in the wrong place.",
            )
    return None


def python_logic(scene: Scene) -> Advice | None:
    """`and`, `or`, `not`, `in` and `if`, which each need one True or False."""
    if scene.condition not in _AS_TRUTH:
        return None
    for node in scene.statement:
        if isinstance(node, ast.If | ast.IfExp | ast.While) and scene.has_column(node.test):
            word = "while" if isinstance(node, ast.While) else "if"
            if scene.is_column(node.test) or _python_word(scene, node.test):
                test = fitting(_rewritten(scene, node.test), "condition")
                return Advice(
                    f"To choose a value row by row, write `F.when({test}, ...).otherwise(...)`. "
                    "To keep some rows, give the condition to `where`.",
                    _needs_truth(f"`{word}`"),
                )
        if isinstance(node, ast.expr) and (found := _python_word(scene, node)):
            fixed = fitting(_rewritten(scene, node), _EXAMPLE)
            return Advice(f"Write `{fixed}`.", _needs_truth(found))
    return None


def is_none(scene: Scene) -> Advice | None:
    """`column is None`, which asks about the Column and is always False."""
    if scene.parameters.get("arg_type") != "bool":
        return None
    for _, argument in scene.failed_arguments():
        match argument:
            case ast.Compare(left, [ast.Is() | ast.IsNot()], [ast.Constant(None)]):
                if scene.is_column(left):
                    return Advice(
                        f"Write `{_rewritten(scene, argument)}`.",
                        "`is` asks about the Column itself, and not about the value in each row.",
                    )
    return None


def single_equals(scene: Scene) -> Advice | None:
    """`=` for `==`, and the `&&`, `||` and `!` of other languages."""
    if isinstance(scene.error, SyntaxError) and _TAKES_CONDITION.search(scene.mark.text):
        before, at = scene.mark.text[: scene.mark.start], scene.mark.text[scene.mark.start :]
        if '"=="' in scene.message or "'=='" in scene.message:
            return Advice("A condition compares with `==`. A single `=` is for SQL, inside quotes.")
        if before[-1:] + at[:1] in ("&&", "||") or at.startswith("!"):
            return Advice(f"Columns are combined with `&`, `|` and `~`, as in `{_EXAMPLE}`.")
    if scene.exception == "TypeError" and "filter() got an unexpected keyword" in scene.message:
        for call in filter(scene.is_spark_call, scene.failed(ast.Call)):
            for keyword in call.keywords:
                value = scene.code(keyword.value)
                return Advice(f'To compare, write `F.col("{keyword.arg}") == {value}`.')
    return None


def _is_about_logic(scene: Scene) -> bool:
    """Which error the wrong reading ends in depends on the types that it brings together."""
    if scene.condition.startswith("DATATYPE_MISMATCH"):
        return bool(re.search(r"\b(AND|OR|NOT)\b", scene.parameters.get("sqlExpr", "")))
    if scene.condition == "CAST_INVALID_INPUT":
        return scene.parameters.get("targetType") == '"BOOLEAN"'
    return scene.condition in _AS_TRUTH or bool(re.search(r"type\(s\) for [&|]:", scene.message))


def _split(code: str) -> tuple[list[str], list[str]]:
    """Cut at each `&` and `|` that is outside all brackets."""
    depth, start, parts, signs = 0, 0, [], []
    for token in tokenize.generate_tokens(io.StringIO(code).readline):
        if token.type == tokenize.OP:
            depth += _DEPTHS.get(token.string, 0)
            if depth == 0 and token.string in ("&", "|"):
                parts.append(code[start : token.start[1]].strip())
                signs.append(token.string)
                start = token.end[1]
    return [*parts, code[start:].strip()], signs


def _bracketed(part: str) -> str:
    node = ast.parse(part, mode="eval").body
    if not isinstance(node, ast.Compare) or node.col_offset > 0:
        return part
    return f"~({part[1:].strip()})" if part.startswith("~") else f"({part})"


def _is_constant(part: str) -> bool:
    return isinstance(ast.parse(part, mode="eval").body, ast.Constant)


def _needs_truth(what: str) -> str:
    return f"Python's {what} needs one True or False, and a Column has a value for every row."


def _python_word(scene: Scene, node: ast.expr) -> str | None:
    """What makes Python ask a Column for its truth here."""
    match node:
        case ast.BoolOp(operator, values):
            if any(scene.is_column(x) or _python_word(scene, x) for x in values[:-1]):
                return "`and`" if isinstance(operator, ast.And) else "`or`"
        case ast.UnaryOp(ast.Not(), operand):
            if scene.is_column(operand) or _python_word(scene, operand):
                return "`not`"
        case ast.Compare(left, [ast.In() | ast.NotIn()], [right]):
            if scene.is_column(left) or scene.is_column(right):
                return "`in`"
        case ast.Compare(left, [_, _, *_], others):
            if any(map(scene.is_column, [left, *others])):
                return "chain of comparisons"
    return None


def _rewritten(scene: Scene, node: ast.expr, nested: bool = False) -> str:
    """The same condition in the operators of Columns. A `nested` one is fit to be an operand."""
    match node:
        case ast.BoolOp(operator, values):
            sign = " & " if isinstance(operator, ast.And) else " | "
            whole = sign.join(_rewritten(scene, value, nested=True) for value in values)
            return f"({whole})" if nested else whole
        case ast.UnaryOp(ast.Not(), operand):
            return "~" + _rewritten(scene, operand, nested=True)
        case ast.Compare(left, [ast.Is() | ast.IsNot() as operator], [ast.Constant(None)]):
            method = "isNull" if isinstance(operator, ast.Is) else "isNotNull"
            return f"{scene.operand(left)}.{method}()"
        case ast.Compare(left, [ast.In() | ast.NotIn() as operator], [right]):
            sign = "~" if isinstance(operator, ast.NotIn) else ""
            if scene.is_column(right):
                return f"{sign}{scene.operand(right)}.contains({scene.code(left)})"
            choices = right.elts if isinstance(right, ast.Tuple) else [right]
            return f"{sign}{scene.operand(left)}.isin({', '.join(map(scene.code, choices))})"
        case ast.Compare(left, [_, _, *_] as operators, others):
            pairs = zip(operators, itertools.pairwise([left, *others]), strict=True)
            return " & ".join(
                f"({scene.code(a)} {_SIGNS.get(type(operator), '==')} {scene.code(b)})"
                for operator, (a, b) in pairs
            ).join("()" if nested else ("", ""))
    return scene.operand(node) if nested else scene.code(node)

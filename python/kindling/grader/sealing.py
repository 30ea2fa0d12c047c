"""Keeps enough of a result to recognise it, and too little to read it: salted digests.

An assignment's site carries these in place of its solutions and its known wrong answers.
"""

import hashlib
import math
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from kindling.grader.comparison import Expected, wrong_count
from kindling.grader.model import Verdict, failed
from kindling.grader.rows import ABSOLUTE_TOLERANCE, agree
from kindling.grader.table import Cells, Column, Table, is_number, is_whole
from kindling.grader.ties import Ties

# The version of an exercise's `sealed`.
FORMAT = 1

# Fractions are rounded before they are digested. Scaling them first moves the points at which
# rounding jumps away from the short decimals that results often are.
_SCALE = Decimal(math.e)
_DIGITS = 6


@dataclass(frozen=True)
class Sealed:
    """Stands in for an `Expected`. `seal` is plain JSON."""

    seal: dict[str, Any]
    salt: str

    @staticmethod
    def of(expected: Expected, salt: str) -> "Sealed":
        table, ties = expected.table, expected.ties
        seal: dict[str, Any] = {
            "columns": [[column.name, column.family] for column in table.columns],
            "rounded": [_has_fraction(values) for values in zip(*table.rows, strict=True)],
            "count": len(table.rows),
            "keys": list(ties.keys) if expected.ordered else [],
            "tied": [],
        }
        sealed = Sealed(seal, salt)
        if ties.spare:
            tied = ties.at_the_cut(table.rows, table.rows) + ties.spare
            seal["tied"] = sorted(digest(salt, sealed._spelled(row)) for row in tied)
        seal["rows"] = digest(salt, sealed.secret(table))
        seal["order"] = digest(salt, sealed._order(table))
        return sealed

    @property
    def columns(self) -> tuple[Column, ...]:
        return tuple(Column(name, family) for name, family in self.seal["columns"])

    @property
    def row_count(self) -> int:
        return int(self.seal["count"])

    def wrong_rows(self, answer: Table) -> Verdict | None:
        """What is wrong with the rows of an answer whose columns are lined up with ours."""
        if len(answer.rows) != self.row_count:
            return failed(wrong_count(len(answer.rows), self.row_count))
        if digest(self.salt, self.secret(answer)) != self.seal["rows"]:
            return failed("Your answer has the right shape, but not the right values.")
        return None

    def wrong_order(self, answer: Table) -> Verdict | None:
        """What is wrong with the order of an answer that has the right rows."""
        if digest(self.salt, self._order(answer)) != self.seal["order"]:
            return failed("The rows are right, but their order is not.")
        return None

    def secret(self, table: Table) -> str:
        """A text that depends on the rows, but not on their order or on how ties fell."""
        tied = Counter(self.seal["tied"])
        rows = []
        for row in map(self._spelled, table.rows):
            if tied and tied[key := digest(self.salt, row)] > 0:
                tied[key] -= 1
            else:
                rows.append(row)
        return repr(sorted(rows))

    def _order(self, table: Table) -> str:
        ties = Ties(tuple(self.seal["keys"]))
        return repr([ties.key(self._cells(row)) for row in table.rows])

    def _spelled(self, row: Cells) -> str:
        return repr(self._cells(row))

    def _cells(self, row: Cells) -> Cells:
        return tuple(map(_spell, row, self.seal["rounded"]))


def digest(salt: str, text: str) -> str:
    return hashlib.sha256(f"{salt}\n{text}".encode(errors="replace")).hexdigest()[:32]


def lock(message: str, salt: str, secret: str) -> str:
    """Hide a message from anyone who does not have `secret`."""
    return _masked(message.encode(), salt, secret).hex()


def unlock(locked: str, salt: str, secret: str) -> str:
    return _masked(bytes.fromhex(locked), salt, secret).decode()


def _masked(data: bytes, salt: str, secret: str) -> bytes:
    key = digest(f"{salt} lock", secret)
    blocks = (digest(key, str(start)) for start in range(0, len(data), 16))
    return bytes(a ^ b for a, b in zip(data, bytes.fromhex("".join(blocks)), strict=False))


def _has_fraction(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_has_fraction, value))
    return is_number(value) and not is_whole(value)


def _spell(value: Any, rounded: bool) -> Any:
    """One spelling for all the values that agree with this one."""
    if isinstance(value, tuple):
        return tuple(_spell(item, rounded) for item in value)
    if not is_number(value):
        return None if value is None else str(value)
    if abs(value) <= ABSOLUTE_TOLERANCE:
        return 0
    if not rounded and abs(value) != math.inf and agree(value, round(value)):
        return round(value)
    return f"{Decimal(value) * _SCALE:.{_DIGITS - 1}e}"

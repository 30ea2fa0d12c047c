"""Compares an answer's rows with the solution's, and says what differs."""

from dataclasses import dataclass

from kindling.grader.model import Verdict, failed
from kindling.grader.rows import agree, unmatched
from kindling.grader.table import Cells, Column, Table
from kindling.grader.ties import Ties
from kindling.grader.wording import counted, evidence, shown


@dataclass(frozen=True)
class Expected:
    """The solution's result on one set of data. `value` is what a check block sees of it."""

    table: Table
    ties: Ties
    ordered: bool
    value: object

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.table.columns

    @property
    def row_count(self) -> int:
        return len(self.table.rows)

    def wrong_rows(self, answer: Table) -> Verdict | None:
        """What is wrong with the rows of an answer whose columns are lined up with ours."""
        missing, extra = unmatched(self.table.rows, answer.rows)
        if missing and extra and self.ties.spare:
            missing, extra = self._allow_ties(missing, extra)
        return self._explain(answer, missing, extra) if missing or extra else None

    def wrong_order(self, answer: Table) -> Verdict | None:
        """What is wrong with the order of an answer that has the right rows."""
        ours, theirs = ([self.ties.key(row) for row in x.rows] for x in (answer, self.table))
        agreed = list(map(agree, ours, theirs))
        if not self.ordered or all(agreed):
            return None
        if all(map(agree, reversed(ours), theirs)):
            return failed("The rows are right, but in the reverse order.")
        start = agreed.index(False)
        return failed(
            f"The rows are right, but their order is not, from row {start + 1:,} on.",
            [
                evidence("Expected from there", self.table, self.table.rows[start:]),
                evidence("Yours from there", self.table, answer.rows[start:]),
            ],
        )

    def _allow_ties(
        self, missing: list[Cells], extra: list[Cells]
    ) -> tuple[list[Cells], list[Cells]]:
        """Let spare rows stand in for those that they tie with."""
        unexplained, _ = unmatched(extra, self.ties.spare)
        swaps = len(extra) - len(unexplained)
        replaceable = self.ties.at_the_cut(self.table.rows, missing)
        if swaps > len(replaceable):
            return missing, extra
        return unmatched(missing, replaceable[:swaps])[0], unexplained

    def _explain(self, answer: Table, missing: list[Cells], extra: list[Cells]) -> Verdict:
        if self.table.is_single_value and answer.is_single_value:
            ours, theirs = shown(extra[0][0]), shown(missing[0][0])
            return failed(f"Your answer is `{ours}`, and should be `{theirs}`.")
        captioned = {"Expected, but not in your answer": missing, "In your answer only": extra}
        tables = [
            evidence(caption, self.table if self.columns else answer, rows)
            for caption, rows in captioned.items()
            if rows
        ]
        return failed(self._describe(answer, missing, extra), tables)

    def _describe(self, answer: Table, missing: list[Cells], extra: list[Cells]) -> str:
        if len(missing) == len(extra):
            column = self._only_wrong_column(missing, extra)
            share = f"{len(extra):,} of your {counted(self.row_count, 'row')}"
            if column:
                return f"`{column}` has the wrong value in {share}. The other columns are right."
            return f"The number of rows is right, but the values are not, in {share}."
        count = wrong_count(len(answer.rows), self.row_count)
        if not extra:
            return f"{count} Those that it has are right." if answer.rows else count
        if not missing and set(extra) <= set(self.table.rows):
            return f"{count} The extra ones are duplicates."
        return count if missing else f"{count} The right ones are all there."

    def _only_wrong_column(self, missing: list[Cells], extra: list[Cells]) -> str | None:
        """The one column without which the rows would match."""
        suspects = []
        for index, column in enumerate(self.columns if len(self.columns) > 1 else ()):
            rest = ([row[:index] + row[index + 1 :] for row in rows] for rows in (missing, extra))
            if not any(unmatched(*rest)):
                suspects.append(column.name)
        return suspects[0] if len(suspects) == 1 else None


def wrong_count(found: int, wanted: int) -> str:
    return f"Your answer has {counted(found, 'row')}, and should have {wanted:,}."

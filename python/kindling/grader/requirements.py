"""The functions that an author's check block calls. `docs/checks.md` is their reference."""

from kindling.grader.plan import Node, Plan
from kindling.grader.wording import counted, listed

_NODES_NAMED = 4


class Unmet(Exception):
    """An answer falls short of a requirement. The message is for the learner."""


class Requirements:
    """Each public method is a function in a check block. `message` replaces our own sentence."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.values_are_free = False

    def require(self, condition: object, message: str) -> None:
        """Fail with `message` unless `condition` holds."""
        if not condition:
            raise Unmet(message)

    def below(self, value: float, limit: float, what: str) -> None:
        """`value` must be less than `limit`. `what` names it: "The error"."""
        self.require(
            value < limit, f"{what} is {_figure(value)}, and should be below {_figure(limit)}."
        )

    def no_node(self, name: str, message: str | None = None) -> None:
        """The plan must have no operator of this name."""
        self._none_of(self._plan.nodes(name), message)

    def no_exchange(self, message: str | None = None) -> None:
        """Nothing may be shuffled."""
        self._none_of(self._plan.shuffles, message)

    def shuffles(self, *, at_most: int, message: str | None = None) -> None:
        """The plan may have this many shuffles."""
        self._at_most(at_most, self._plan.shuffles, "shuffle", message)

    def scans(self, *, at_most: int, message: str | None = None) -> None:
        """Data may be read this many times."""
        self._at_most(at_most, self._plan.scans, "scan", message)

    def one_scan(self, message: str | None = None) -> None:
        """Data may be read once."""
        self.scans(at_most=1, message=message)

    def rows_shuffled(self, *, at_most: int, message: str | None = None) -> None:
        """All shuffles together may move this many rows."""
        rows = self._plan.rows_shuffled
        if rows > at_most:
            largest = max(self._plan.shuffles, key=lambda node: node.rows)
            raise Unmet(
                message
                or f"The plan shuffles {counted(rows, 'row')}, and {at_most:,} would be enough. "
                f"Look at {largest}."
            )

    def reads_only(self, *columns: str, message: str | None = None) -> None:
        """Scans of files may read these columns, and no others."""
        allowed = {column.lower() for column in columns}
        for scan in self._plan.scans:
            if needless := [name for name in scan.columns_read if name.lower() not in allowed]:
                raise Unmet(message or f"{scan} reads {listed(needless)}, which is not needed.")

    def any_values(self) -> None:
        """Let an answer's values differ from the solution's: this block alone judges them."""
        self.values_are_free = True

    def _none_of(self, nodes: list[Node], message: str | None) -> None:
        self.require(not nodes, message or f"The plan should do without {_named(nodes)}.")

    def _at_most(self, limit: int, nodes: list[Node], noun: str, message: str | None) -> None:
        self.require(
            len(nodes) <= limit,
            message
            or f"The plan has {counted(len(nodes), noun)}, and needs "
            f"{f'only {limit}' if limit else 'none'}. Look at {_named(nodes)}.",
        )


def _named(nodes: list[Node]) -> str:
    more = len(nodes) - _NODES_NAMED
    return " and ".join([*map(str, nodes[:_NODES_NAMED]), *([f"{more} more"] if more > 0 else [])])


def _figure(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.6g}"

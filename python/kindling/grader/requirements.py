"""The functions that an author's check block calls. `docs/checks.md` is their reference."""

from collections.abc import Collection

from kindling.grader.plan import Node, Plan
from kindling.grader.wording import counted, listed

_NODES_NAMED = 4
# What adaptive execution can do, by the trace's name for it.
_ADAPTATIONS = {
    "coalesced": "merge small partitions",
    "join_switched": "change the method of a join",
    "skew_split": "split a skewed partition",
    "emptied": "drop a part of the plan that has no rows",
}
ADVICE_TOPICS = (
    "skew",
    "tiny-tasks",
    "missed-broadcast",
    "large-broadcast",
    "cross-join",
    "udf-filter",
    "repeated-scan",
    "unused-cache",
    "unpartitioned-window",
    "large-collect",
    "small-files",
    "schema-inference",
)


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

    def has_node(self, name: str, message: str | None = None) -> None:
        """The plan must have an operator of this name."""
        rivals = self._plan.joins if name.endswith("Join") else []
        instead = f" It has {_named(rivals)}." if rivals else ""
        self.require(self._plan.nodes(name), message or f"The plan should use `{name}`.{instead}")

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

    def stages(self, *, at_most: int, message: str | None = None) -> None:
        """This many stages may run."""
        self._count_at_most(at_most, self._plan.stages, "runs", "stage", message)

    def tasks(self, *, at_most: int, message: str | None = None) -> None:
        """All stages together may run this many tasks."""
        self._count_at_most(at_most, sum(self._plan.tasks), "runs", "task", message)

    def files_read(self, *, at_most: int, message: str | None = None) -> None:
        """All scans together may open this many files."""
        self._count_at_most(at_most, self._plan.files_read, "reads", "file", message)

    def partitions_read(self, *, at_most: int, message: str | None = None) -> None:
        """All scans together may open this many folders of partitioned tables."""
        folders = self._plan.partitions_read
        self._count_at_most(at_most, folders, "reads", "partition folder", message)

    def largest_task(self, *, at_most: int, message: str | None = None) -> None:
        """A task that follows a shuffle may read this many rows."""
        rows = self._plan.largest_task
        self.require(
            rows <= at_most,
            message
            or f"After a shuffle, one task reads {counted(rows, 'row')}. "
            f"None should read more than {at_most:,}.",
        )

    def skew(self, *, at_most: float, message: str | None = None) -> None:
        """The largest task after a shuffle may read this many times its even share."""
        ratio = self._plan.skew
        self.require(
            ratio <= at_most,
            message
            or f"After a shuffle, one task reads {ratio:.1f} times its even share of the rows. "
            f"It should be at most {_figure(at_most)} times.",
        )

    def uses_cache(self, message: str | None = None) -> None:
        """Some query must find its rows in a cache."""
        self.require(self._plan.cache_reads, message or "No query finds its rows in a cache.")

    def adapted(self, kind: str, message: str | None = None) -> None:
        """Adaptive execution must make a change of this kind."""
        _check_names([kind], _ADAPTATIONS)
        self.require(
            kind in self._plan.adaptations,
            message or f"Adaptive execution should {_ADAPTATIONS[kind]}, and does not.",
        )

    def no_advice(self, *topics: str, message: str | None = None) -> None:
        """The work must earn no advice on these topics, or with none named, on any."""
        _check_names(topics, ADVICE_TOPICS)
        for sentences in self._plan.advice_on(topics or ADVICE_TOPICS):
            raise Unmet(message or sentences)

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

    def _count_at_most(
        self, limit: int, count: int, verb: str, noun: str, message: str | None
    ) -> None:
        self.require(
            count <= limit,
            message or f"The plan {verb} {counted(count, noun)}, and {limit:,} would be enough.",
        )


def _check_names(names: Collection[str], known: Collection[str]) -> None:
    """A misspelt name is the author's fault. It must not pass, or fail, every answer."""
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"There is no {listed(unknown)}. There are {listed(known)}.")


def _named(nodes: list[Node]) -> str:
    more = len(nodes) - _NODES_NAMED
    return " and ".join([*map(str, nodes[:_NODES_NAMED]), *([f"{more} more"] if more > 0 else [])])


def _figure(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.6g}"

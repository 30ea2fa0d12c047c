"""The root of `RDD`: a node of the lineage, and the steps that are still to be fused on top."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, NoReturn, TypeVar, cast

from pyspark._missing import RefusesMissing
from pyspark._worker.columns import Batch
from pyspark._worker.task import Task
from pyspark.core._checkpoints import after_job
from pyspark.core._lineage import Call, Node, Partitioner, in_python
from pyspark.core._tasks.codings import Coding, Pickles
from pyspark.core._tasks.rows import Rows
from pyspark.errors import PySparkAttributeError, PySparkRuntimeError
from pyspark.sql._actions import FrameActions

if TYPE_CHECKING:
    from pyspark.context import SparkContext
    from pyspark.core.rdd import RDD

T = TypeVar("T")

# Takes the number of a partition and its elements, and gives the new elements.
Work = Callable[[int, Any], Iterable[Any]]


class _Step(NamedTuple):
    work: Work
    keeps_keys: bool
    call: Call


class Pipeline(RefusesMissing, Generic[T]):
    """As in PySpark, steps join one function, which is pickled when its node is first wanted."""

    def __init__(
        self, base: Node, steps: tuple[_Step, ...] = (), coding: Coding | None = None
    ) -> None:
        self.ctx = base.context
        self.is_cached = False
        self.is_checkpointed = False
        self.partitioner: Partitioner | None = None
        self._base = base
        self._steps = steps
        self._coding = coding or base.coding
        self._own_node = None if steps else base

    @property
    def context(self) -> "SparkContext":
        """The context that made this RDD."""
        return self.ctx

    def getNumPartitions(self) -> int:
        """How many partitions there are, and so how many tasks an action runs."""
        return self._base.made.partitions

    def collect(self) -> list[T]:
        """Bring every element into Python, partition by partition."""
        return self._run()

    def __repr__(self) -> str:
        return str(self._node())

    def __reduce__(self) -> NoReturn:
        raise PySparkRuntimeError(
            "A function that runs on the workers cannot reference an RDD: only the driver calls "
            "transformations and actions. Join the two RDDs, or collect the small "
            "one first and broadcast it (SPARK-5063).",
            "RDD_TRANSFORM_ONLY_VALID_ON_DRIVER",
            {},
        )

    def _then(
        self, work: Work, keeps_keys: bool = False, coding: Coding | None = None
    ) -> "RDD[Any]":
        """This RDD after one more step. What is cached or saved must be a node of its own."""
        from pyspark.core.rdd import PipelinedRDD

        step, coding = (
            _Step(work, keeps_keys, Call.present()),
            coding or Pickles(self.ctx._batch_size),
        )
        rdd: RDD[Any]
        if self.is_cached or self.is_checkpointed:
            rdd = PipelinedRDD(self._node(), (step,), coding)
        else:
            rdd = PipelinedRDD(self._base, (*self._steps, step), coding)
        rdd.partitioner = self.partitioner if keeps_keys else None
        return rdd

    def _each(
        self, work: Callable[..., Iterable[Any]], *arguments: object, keeps_keys: bool = False
    ) -> "RDD[Any]":
        """A step that calls `work` with these arguments, and then a partition's elements."""
        return self._then(partial(_without_number, work, arguments), keeps_keys)

    def _recoded(self, coding: Coding) -> "RDD[T]":
        if self._coding == coding:
            return cast("RDD[T]", self)
        return self._then(_unchanged, True, coding)

    def _node(self, site: str = "RDD at PythonRDD.scala:59") -> Node:
        if self._own_node is None:
            base, steps = self._base, self._steps
            task = partial(_compute, base.coding, [step.work for step in steps], self._coding)
            calls = [call for call, _ in groupby(step.call for step in steps)]
            self._own_node = Node(
                self.ctx,
                "PythonRDD",
                site,
                [base],
                self._coding,
                in_python(task, self._coding),
                calls=calls,
            )
            if all(step.keeps_keys for step in steps):
                self._own_node.partitioner = base.partitioner
        return self._own_node

    def _run(self, partitions: Iterable[int] | None = None, call: Call | None = None) -> list[T]:
        call = call or Call.present()
        if isinstance(self._coding, Rows):
            with self.ctx._unnumbered():
                return self._recoded(Pickles())._run(partitions, call)
        node = self._node(str(call))
        elements = list(node.run(call.method, partitions))
        after_job(node)
        return elements


def rdd_of(node: Node, partitioner: Partitioner | None = None) -> "RDD[Any]":
    """The RDD that is just this node."""
    from pyspark.core.rdd import RDD

    rdd: RDD[Any] = RDD(node)
    rdd.partitioner = partitioner
    return rdd


def check_rdd(other: object, attribute: str = "_jrdd_deserializer") -> None:
    """Check the second RDD of a method. PySpark fails on the first `attribute` that it wants."""
    if isinstance(other, Pipeline):
        return
    message = f"`{Call.present().method}` needs an RDD, not a {type(other).__name__}."
    if isinstance(other, FrameActions):
        parameters = {"attr_name": attribute}
        raise PySparkAttributeError(
            f"{message} Use its `.rdd`.", "ATTRIBUTE_NOT_SUPPORTED", parameters
        )
    raise AttributeError(f"{message} Make one with `sc.parallelize`.")


def _compute(source: Coding, steps: list[Work], target: Coding, task: Task) -> Iterator[Batch]:
    elements: Iterable[Any] = source.read(task)
    for step in steps:
        elements = step(task.partition, elements)
    return target.write(elements)


def _without_number(
    work: Callable[..., Iterable[Any]], arguments: tuple[object, ...], _: int, elements: object
) -> Iterable[Any]:
    return work(*arguments, elements)


def _unchanged(_: int, elements: Iterable[Any]) -> Iterable[Any]:
    return elements

"""Draws a lineage as `toDebugString` does: an RDD a line, and a step to the right at a shuffle."""

from pyspark.core._lineage import Node
from pyspark.storagelevel import StorageLevel


def debug_string(last: Node) -> str:
    """The lineage of an RDD. Spark shows its storage level on the lines of its ancestors too."""
    level = "" if last.level == StorageLevel.NONE else str(last.level)
    head, bar = _stage_marks(last)
    lines = _lines(last, level, f"{head} ", f"{bar} ")
    pending = [(last, parent, bar) for parent in reversed(last.parents)]
    while pending:
        child, node, margin = pending.pop()
        first = margin
        if child.kind == "ShuffledRDD":
            head, bar = _stage_marks(node)
            outer = margin.rstrip().removesuffix("|")
            first, margin = f"{outer}+-{head} ", f"{outer}  {bar}"
        lines += _lines(node, level, first, margin)
        pending += [(node, parent, margin) for parent in reversed(node.parents)]
    return "\n".join(lines)


def _stage_marks(node: Node) -> tuple[str, str]:
    """The count of partitions that opens a stage, and the bar that runs down from it."""
    head = f"({node.made.partitions})"
    return head, (" " * ((len(head) - 1) // 2) + "|").ljust(len(head) + 1)


def _lines(node: Node, level: str, first: str, margin: str) -> list[str]:
    lines = [f"{first}{node} [{level}]"]
    if node.level != StorageLevel.NONE and (kept := node.ask("kept"))["partitions"]:
        sizes = (kept["bytes"], 0) if node.level.useMemory else (0, kept["bytes"])
        memory, disk = map(_size, sizes)
        counts = f"CachedPartitions: {kept['partitions']}; MemorySize: {memory}; DiskSize: {disk}"
        lines.append(f"{margin}    {counts}")
    return lines


def _size(count: int) -> str:
    for power, unit in ((30, "GiB"), (20, "MiB"), (10, "KiB")):
        if count >= 2 << power:
            return f"{count / (1 << power):.1f} {unit}"
    return f"{count:.1f} B"

"""Rewrites cells as plain Python that runs on real Spark, with no notebook around it."""

from collections.abc import Iterable, Mapping
from typing import Any

from kindling.pasted.sections import split_sections
from kindling.portable.drafts import draft
from kindling.portable.names import Names
from kindling.portable.preamble import preamble
from kindling.portable.rewrites import rewrite


def make_portable(cells: Iterable[Mapping[str, Any]]) -> list[dict[str, str]]:
    """A `PortableCell` for each section, after one with what they all need, if they need any."""
    sections = [
        section
        for cell in cells
        for section in split_sections(cell["language"], cell["text"])
        if section.text.strip()
    ]
    drafts = {section: draft(section) for section in sections if section.language != "markdown"}
    names = Names(drafts[section].python for section in sections if section in drafts)
    portable = [
        {"python": drafts[section].finish(rewrite(drafts[section].python, names))}
        if section in drafts
        else {"markdown": section.text.strip()}
        for section in sections
    ]
    opening = preamble([cell["python"] for cell in portable if "python" in cell])
    return [{"python": opening}, *portable] if opening else portable

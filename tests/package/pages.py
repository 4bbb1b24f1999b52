"""Reads the manual's Markdown."""

import re
from dataclasses import dataclass
from pathlib import Path

FENCED = r"^```(\w*)\n(.*?)^```$"
INDENTED = r"(?<=\n\n)((?: {4}[^\n]*\n|\n(?= {4}))+)"
CODE = re.compile(rf"(?:<!-- not run: ([^\n]+) -->\n+)?(?:{FENCED}|{INDENTED})", re.M | re.S)
COMMAND = re.compile(
    r"^\s*(build/|\./dev |(michelo(-cli)?|meson|flatpak\S*|parallel|sbatch) )", re.M
)


@dataclass
class Block:
    script: str
    excuse: str | None  # why it cannot run


def commands(page: Path) -> list[Block]:
    """The ```sh blocks, and the unlabelled ones that start a known program."""
    return [
        Block(fenced or indented, excuse or None)
        for excuse, language, fenced, indented in CODE.findall(page.read_text(encoding="utf-8"))
        if language == "sh" or (not language and COMMAND.search(fenced or indented))
    ]


def prose(page: Path) -> str:
    return CODE.sub("", page.read_text(encoding="utf-8"))


def links(page: Path) -> list[str]:
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def flags(page: Path) -> set[str]:
    """Those that the text names at the start of a piece of code."""
    return set(re.findall(r"`(--[a-z][a-z0-9-]*)", prose(page)))

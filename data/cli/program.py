"""What the built programs say of their own commands and flags."""

import json
import os
import re
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path


@dataclass
class Flag:
    names: list[str]
    value: str  # as shown; empty for a switch
    help: str
    words: list[str] = field(default_factory=list)
    takes_path: bool = False

    @property
    def brief(self) -> str:
        return re.split(r"\.(?: |$)", self.help)[0]


@dataclass
class Command:
    name: str  # empty for the window, which has no commands
    synopsis: str
    summary: str
    takes_study: bool
    flags: list[Flag]
    words: list[str] = field(default_factory=list)  # names that it takes in place of a file


@dataclass
class Program:
    name: str
    version: str
    commands: list[Command]
    study: dict[str, list[Flag]]  # by the title of their group

    @property
    def has_commands(self) -> bool:
        return bool(self.commands[0].name)

    def study_flags(self) -> list[Flag]:
        """Each once, with the choices of every modality that has it."""
        merged: dict[str, Flag] = {}
        for flag in (flag for group in self.study.values() for flag in group):
            first = merged.get(flag.names[0], flag)
            words = list(dict.fromkeys(first.words + flag.words))
            merged[flag.names[0]] = replace(first, words=words)
        return list(merged.values())


def ask(path: str, *arguments: str) -> str:
    english = {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": ""}
    return subprocess.check_output([os.path.abspath(path), *arguments], env=english).decode()


def lesson_names() -> list[str]:
    return sorted(path.stem for path in Path(__file__).parents[1].glob("lessons/*.michelo"))


def example_names(commands: list[Command]) -> list[str]:
    return next(f.words for command in commands for f in command.flags if f.names == ["--example"])


def read_cli(path: str) -> Program:
    told = json.loads(ask(path, "help", "--json"))
    commands = [
        Command(**{**c, "flags": [Flag(**f) for f in c["flags"]]}) for c in told["commands"]
    ]
    words = {"example": example_names(commands), "lesson": lesson_names()}
    for command in commands:
        command.words = words.get(command.name, [])
    study = {group["title"]: [Flag(**f) for f in group["flags"]] for group in told["study"]}
    return Program("michelo-cli", told["version"], commands, study)


def read_window(path: str, cli: Program) -> Program:
    """The window's own options come from its help, where the one for --view lists the views."""
    own = ask(path, "--help").partition("Application Options:")[2]
    flags = [
        Flag([name], value, text + ".", takes_path="." in value or value == "FILE")
        for name, value, text in re.findall(r"^ +(--[\w-]+)=?(\S*) +(.+)$", own, re.MULTILINE)
    ]
    named = {flag.names[0]: flag for flag in flags}
    named["--example"].words = example_names(cli.commands) + lesson_names()
    named["--view"].words = re.split(r", | or ", named["--view"].brief.partition(" ")[2])
    command = Command("", "[FILE...] [FLAG...]", "", True, flags)
    return Program("michelo", cli.version, [command], cli.study)

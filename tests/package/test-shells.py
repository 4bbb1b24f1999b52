"""The man pages, and the completion as each shell really offers it."""

import re
import shlex
from functools import partial
from pathlib import Path

from harness import BUILD, CLI, WINDOW, cases_in, main, need_window, option, run
from harness import run_without_warnings

FOLDER = BUILD / "data/cli"
PROGRAMS = ["michelo-cli", "michelo"] if option("window") else ["michelo-cli"]

# What was typed, what must be offered, and what must not.
OFFERS = [
    ("michelo-cli re", {"reconstruct"}, {"run", "readme.his"}),
    ("michelo-cli reconstruct --it", {"--iterations"}, set()),
    ("michelo-cli measure --s", {"--sphere", "--size"}, {"--subsets"}),
    ("michelo-cli run --algorithm ", {"osem", "cgls"}, {"readme.his"}),
    ("michelo-cli info --scanner ", {"mmr", "readme.his"}, set()),
    ("michelo-cli project -o re", {"readme.his"}, set()),
    ("michelo-cli example ", {"pet", "ct"}, set()),
    ("michelo --example ", {"pet", "sinusoid"}, {"readme.his"}),
    ("michelo --s", {"--start", "--scanner"}, {"--sphere"}),
    ("michelo re", {"readme.his"}, set()),
]

# zsh completes only in a terminal. This lists the offers there, after a marker, and leaves.
ZSH_START = """
fpath=($FOLDER $fpath)
autoload -U compinit && compinit -u -D
compadd() {
  local -a found
  (( ${@[(I)-[ADO]]} )) || { builtin compadd -O found "$@"; print -l -- offer:${^found} }
  builtin compadd "$@"
}
offer() { print; zle complete-word; print finished }
zle -N offer && bindkey '^I' offer
"""
ZSH_DRIVER = """
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'source ./start.zsh'
zpty -w -n shell "$1"$'\\t'
zpty -r shell text '*finished*'
zpty -d shell
print -r -- $text
"""


def offers_of_bash(line: str) -> set[str]:
    words = line.split(" ")
    script = f"source {shlex.quote(str(FOLDER / words[0]))}; COMP_WORDS=({shlex.join(words)}); "
    script += f"COMP_CWORD={len(words) - 1}; _{words[0].replace('-', '_')}; echo ${{COMPREPLY[@]}}"
    return set(run_without_warnings("bash", "-c", script).split())


def offers_of_fish(line: str) -> set[str]:
    path = FOLDER / f"{line.split()[0]}.fish"
    script = f"source {shlex.quote(str(path))}; complete -C {shlex.quote(line)}"
    return set(re.findall(r"^\S+", run_without_warnings("fish", "-c", script), re.MULTILINE))


def offers_of_zsh(line: str) -> set[str]:
    Path("start.zsh").write_text(ZSH_START)
    shown = run("timeout", "60", "zsh", "-fc", ZSH_DRIVER, "zsh", line, FOLDER=str(FOLDER))
    return set(re.findall(r"offer:(\S+)", shown))


def check_completion(shell: str, file_name: str) -> None:
    Path("readme.his").touch()
    for program in PROGRAMS:
        run_without_warnings(shell, "-n", FOLDER / file_name.format(program))
    for line, wanted, unwanted in OFFERS:
        if line.split()[0] in PROGRAMS:
            offers = {"bash": offers_of_bash, "fish": offers_of_fish, "zsh": offers_of_zsh}[shell](
                line
            )
            assert wanted <= offers and not unwanted & offers, f"“{line}” offers {offers}"


test_bash = partial(check_completion, "bash", "{}")
test_fish = partial(check_completion, "fish", "{}.fish")
test_zsh = partial(check_completion, "zsh", "_{}")


def test_offered_views_exist() -> None:
    need_window()
    views = offers_of_bash("michelo --view ")
    assert {"image", "acquisition"} <= views, views
    for view in views:
        run(WINDOW, "--view", view, "--version")


def test_man_pages() -> None:
    for program in PROGRAMS:
        page = run_without_warnings(
            "man", "--warnings=w", "-l", FOLDER / f"{program}.1", MANWIDTH="80"
        )
        if program == "michelo":
            told = run(WINDOW, "--help-all").partition("--help-study")[2]
        else:
            commands = re.findall(r"^  (\S+)", run(CLI, "--help"), re.MULTILINE)
            told = "".join(run(CLI, command, "--help") for command in commands)
        flags = set(re.findall(r"^  (--[\w-]+)", told, re.MULTILINE))
        assert len(flags) > 100 and flags <= set(re.findall(r"--[\w-]+", page)), program


main(cases_in(globals()))

"""Writes a program's man page and shell completion: the window's, where its path is given."""

import argparse
from pathlib import Path

import completion
import manpage
from program import read_cli, read_window


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--manual", required=True, help="where the manual is installed")
    parser.add_argument("--outputs", required=True, nargs=4, type=Path, help="man, bash, zsh, fish")
    parser.add_argument("cli")
    parser.add_argument("window", nargs="?")
    given = parser.parse_args()
    program = read_cli(given.cli)
    if given.window:
        program = read_window(given.window, program)
    texts = [manpage.write(program, given.manual)]
    texts += [write(program) for write in (completion.bash, completion.zsh, completion.fish)]
    for path, text in zip(given.outputs, texts):
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()

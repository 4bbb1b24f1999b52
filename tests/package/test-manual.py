"""Runs the commands that the manual shows, and checks its links, pictures and flags.

The blocks of a page run in order, in a copy of the folder that samples.sh fills. A block that
cannot run has <!-- not run: REASON --> above it.
"""

import json
import os
import re
import shutil
from functools import partial
from pathlib import Path

import pages
from harness import BUILD, CLI, ROOT, WINDOW, WITH_DISPLAY
from harness import attempt, cases_in, main, need_window, option, run

HERE = ROOT / "tests/package"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
MOST_EXCUSES = 8


def run_page(page: Path) -> None:
    script = "\n".join(block.script for block in pages.commands(page) if not block.excuse)
    shutil.copytree("samples", page.stem, symlinks=True)
    prelude = f'source "{HERE}/as-reader.sh"; cd {page.stem}; set -x\n'
    done = attempt("bash", "-c", prelude + script)
    assert done.returncode == 0, done.stderr[-3000:]


def test_few_blocks_are_excused() -> None:
    excuses = [block.excuse for page in PAGES for block in pages.commands(page) if block.excuse]
    assert len(excuses) <= MOST_EXCUSES, excuses


def test_links() -> None:
    reached, broken = {PAGES[0]}, []
    for page in PAGES:
        for link in (link for link in pages.links(page) if "://" not in link):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            reached.add(target)
            if not target.is_file() or (anchor and anchor not in pages.anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken, broken
    unused = set(ROOT.glob("docs/images/*")) - reached
    assert not unused, unused


def test_readme_lists_every_page() -> None:
    listed = {ROOT / link.partition("#")[0] for link in pages.links(PAGES[0])}
    assert set(PAGES[1:]) <= listed, set(PAGES[1:]) - listed


def test_every_command_is_listed() -> None:
    page = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    names = [command["name"] for command in json.loads(run(CLI, "help", "--json"))["commands"]]
    unlisted = [name for name in names if not re.search(f"`{name}[ `]", page)]
    assert not unlisted, unlisted


def test_named_flags_exist() -> None:
    need_window()
    told = run(CLI, "help", "--json") + run(WINDOW, "--help") + run(ROOT / "dev", "help")
    told += "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("flatpak/*.json"))
    known = set(re.findall(r"--[\w-]+", told))
    for path in ROOT.glob("tests/bench/**/*.*"):
        known |= {"--" + name for name in re.findall(r'"-*([a-z-]+)"', path.read_text("utf-8"))}
    unknown = {page.name: pages.flags(page) - known for page in PAGES if pages.flags(page) - known}
    assert not unknown, unknown


def make_samples() -> None:
    os.environ["PATH"] = f"{CLI.parent}:{os.environ['PATH']}"
    os.environ.update(ROOT=str(ROOT), BUILD=str(BUILD))
    os.environ["WITH_DISPLAY"] = str(WITH_DISPLAY) if option("window") else ""
    Path("samples/build").mkdir(parents=True)
    Path("samples/build/michelo-cli").symlink_to(CLI)
    run("bash", "-ec", f'cd samples; source "{HERE}/samples.sh"')


with_commands = [page for page in PAGES if any(not block.excuse for block in pages.commands(page))]
main(
    cases_in(globals()) | {page.name: partial(run_page, page) for page in with_commands},
    make_samples,
)

"""What these tests have in common. Each is given the build folder, and prints a TAP line a case."""

import json
import os
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from shutil import which
from typing import Any, NoReturn

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv[1]).resolve()
CLI = BUILD / "src/michelo-cli"
WINDOW = BUILD / "src/michelo"
WITH_DISPLAY = ROOT / "tests/support/with-display"
APP_ID = "org.michelo.Michelo"

Case = Callable[[], None]


class Skip(Exception):
    pass


def introspect(topic: str) -> Any:
    return json.loads((BUILD / f"meson-info/intro-{topic}.json").read_bytes())


def option(name: str) -> Any:
    return next(entry["value"] for entry in introspect("buildoptions") if entry["name"] == name)


def need_window() -> None:
    if not option("window"):
        raise Skip("the window is not built")


def attempt(*command: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
    if not which(command[0]):
        assert "CI" not in os.environ, f"{command[0]} is not installed"
        raise Skip(f"{command[0]} is not installed")
    return subprocess.run(
        command,
        env={**os.environ, **variables},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


def run(*command: str | Path, **variables: str) -> str:
    """It must succeed. Returns its standard output."""
    done = attempt(*command, **variables)
    assert done.returncode == 0, f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def run_without_warnings(*command: str | Path, **variables: str) -> str:
    done = attempt(*command, **variables)
    assert done.returncode == 0 and not done.stderr, f"{command}:\n{done.stdout}{done.stderr}"
    return done.stdout


def cases_in(names: Mapping[str, Any]) -> dict[str, Case]:
    return {name[5:]: case for name, case in names.items() if name.startswith("test_")}


def run_case(number: int, name: str, case: Case) -> bool:
    try:
        case()
        print(f"ok {number} {name}", flush=True)
    except Skip as reason:
        print(f"ok {number} {name} # SKIP {reason}", flush=True)
    except Exception:
        print(f"not ok {number} {name}\n{traceback.format_exc()}", flush=True)
        return False
    return True


def main(cases: Mapping[str, Case], prepare: Case = lambda: None) -> NoReturn:
    """Runs the cases, or those named after the build folder, in an empty folder and in English."""
    chosen = {name: cases[name] for name in sys.argv[2:] or cases}
    os.environ.setdefault("POCL_CACHE_DIR", str(BUILD / "tests/cache/pocl"))
    os.environ.setdefault("MESA_SHADER_CACHE_DIR", str(BUILD / "tests/cache"))
    with tempfile.TemporaryDirectory(prefix="michelo-test-") as folder:
        os.chdir(folder)
        for kind in ("CACHE", "CONFIG", "DATA", "STATE"):
            os.environ[f"XDG_{kind}_HOME"] = f"{folder}/.{kind.lower()}"
        os.environ.update(LC_ALL="C.UTF-8", LANGUAGE="")
        prepare()
        passed = [run_case(i + 1, *entry) for i, entry in enumerate(chosen.items())]
    sys.exit(0 if all(passed) else 1)

"""The Flatpak manifest, as far as it can be checked without the runtime."""

import json
import re

from harness import APP_ID, ROOT, cases_in, introspect, main

MANIFEST = json.loads((ROOT / f"flatpak/{APP_ID}.json").read_bytes())
MODULES = {module["name"]: module for module in MANIFEST["modules"]}

IN_RUNTIME = {"cairo", "dl", "epoxy", "gio-2.0", "glib-2.0", "gtk4", "libadwaita-1", "liblz4"}
IN_RUNTIME |= {"liblzma", "libpng", "libtiff-4", "libxml-2.0", "libzstd", "m", "pangocairo", "zlib"}
IN_RUNTIME |= {"threads"}
# The runtime has OpenCL's loader, but not its headers.
MODULE_OF = {"OpenCL": "opencl-headers", "kissfft-float": "kissfft"}
MODULE_OF |= {"nifti2": "nifti_clib", "znz": "nifti_clib"}
STARTED_PROGRAMS = {"dcm2niix"}


def test_every_dependency_is_there() -> None:
    needed = {entry["name"] for entry in introspect("dependencies")} | STARTED_PROGRAMS
    for path in [ROOT / "meson.build", *ROOT.glob("src/**/meson.build")]:
        needed |= set(re.findall(r"find_library\('(\w+)'", path.read_text(encoding="utf-8")))
    bundled = {MODULE_OF.get(name, name) for name in needed - IN_RUNTIME}
    assert bundled == set(MODULES) - {"michelo"}, bundled ^ set(MODULES)


def test_sources_are_pinned() -> None:
    for name in set(MODULES) - {"michelo"}:
        for source in MODULES[name]["sources"]:
            pin = source.get("commit") or source.get("sha256", "")
            assert re.fullmatch(r"[0-9a-f]{40}|[0-9a-f]{64}", pin), name


def test_own_options_exist() -> None:
    known = {entry["name"] for entry in introspect("buildoptions")}
    for flag in MODULES["michelo"]["config-opts"]:
        assert flag.removeprefix("-D").partition("=")[0] in known, flag


def test_manual_explains_each_permission() -> None:
    page = (ROOT / "docs/install.md").read_text(encoding="utf-8")
    unexplained = [flag for flag in MANIFEST["finish-args"] if f"`{flag}`" not in page]
    assert not unexplained, unexplained


main(cases_in(globals()))

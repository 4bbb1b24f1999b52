"""What is installed beside the programs, and its validators."""

import json
import shutil
from configparser import ConfigParser
from pathlib import Path
from xml.etree import ElementTree

from harness import APP_ID, BUILD, CLI, ROOT
from harness import cases_in, introspect, main, need_window, option, run, run_without_warnings

DATA = BUILD / "data"
MIME = "{http://www.freedesktop.org/standards/shared-mime-info}"


def test_installed_files() -> None:
    expected = ["doc/michelo/README.md", "doc/michelo/docs"]
    for name in ["michelo-cli", "michelo"] if option("window") else ["michelo-cli"]:
        expected += [f"bin/{name}", f"man1/{name}.1", f"bash-completion/completions/{name}"]
        expected += [f"zsh/site-functions/_{name}", f"fish/vendor_completions.d/{name}.fish"]
    if option("window"):
        expected += [f"applications/{APP_ID}.desktop", f"metainfo/{APP_ID}.metainfo.xml"]
        expected += [f"mime/packages/{APP_ID}.mime.xml", f"glib-2.0/schemas/{APP_ID}.gschema.xml"]
        expected += [f"scalable/apps/{APP_ID}.svg", f"symbolic/apps/{APP_ID}-symbolic.svg"]
    installed = introspect("installed").values()
    absent = [end for end in expected if not any(path.endswith(end) for path in installed)]
    assert not absent, absent


def test_desktop_file() -> None:
    need_window()
    assert run("desktop-file-validate", DATA / f"{APP_ID}.desktop") == ""


def test_appstream() -> None:
    need_window()
    path = DATA / f"{APP_ID}.metainfo.xml"
    run("appstreamcli", "validate", "--no-net", path)
    component = ElementTree.parse(path).getroot()
    assert component.findall("releases/*")[0].get("version") == introspect("projectinfo")["version"]
    pictures = [str(image.text).rpartition("/")[2] for image in component.iter("image")]
    assert pictures and all((ROOT / "docs/images" / name).exists() for name in pictures), pictures


def test_schema() -> None:
    need_window()
    run_without_warnings("glib-compile-schemas", "--strict", "--dry-run", ROOT / "data")


def test_mime_types() -> None:
    need_window()
    types = ElementTree.parse(DATA / f"{APP_ID}.mime.xml").getroot()
    formats = json.loads(run(CLI, "formats", "--json"))["formats"]
    readable = {"*" + suffix.lower() for entry in formats for suffix in entry["suffixes"].split()}
    assert {glob.get("pattern") for glob in types.iter(MIME + "glob")} <= readable
    desktop = ConfigParser(interpolation=None)
    desktop.read(DATA / f"{APP_ID}.desktop", encoding="utf-8")
    offered = set(desktop["Desktop Entry"]["MimeType"].split(";"))
    assert {entry.get("type") for entry in types} <= offered

    Path("mime/packages").mkdir(parents=True)
    shutil.copy(DATA / f"{APP_ID}.mime.xml", "mime/packages")
    here = {"XDG_DATA_HOME": str(Path.cwd()), "GIO_USE_VFS": "local"}
    run_without_warnings("update-mime-database", Path("mime").resolve(), **here)
    for name, content, expected in [
        ("scan.michelo", '{"michelo": 1}', "application/x-michelo-study"),
        ("scan.lmDat", "\0\1", "application/x-pet-list-mode"),
        ("scan.nii.gz", "\0\1", "application/x-nifti"),
    ]:
        Path(name).write_text(content)
        assert expected in run("gio", "info", "-a", "standard::content-type", name, **here), name


main(cases_in(globals()))

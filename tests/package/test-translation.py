"""Translates every text into a language made on the spot, which puts it between ⟦ and ⟧."""

import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

from harness import APP_ID, BUILD, CLI, ROOT, WINDOW, WITH_DISPLAY
from harness import attempt, cases_in, main, need_window, run, run_without_warnings

# Properties and attributes of GtkBuilder files that people read.
SHOWN = {"label", "title", "subtitle", "description", "tooltip-text", "placeholder-text", "body"}
ENGLISH: set[str] = set()
SPEAKING: dict[str, str] = {}


def bracket(entry: str) -> str:
    def translate(match: re.Match[str]) -> str:
        return f'{match[1]} "{match[2]}⟦{match[3]}⟧{match[4]}"'

    ENGLISH.update(re.findall(r'^msgid "(.+)"$', entry, re.MULTILINE))
    line = r'^(msgstr\S*) "((?:\\n)*)(.*?)((?:\\n)*)"$'
    return re.sub(line, translate, entry, flags=re.MULTILINE)


def make_language() -> None:
    run_without_warnings("python3", ROOT / "po/extract.py", "michelo.pot")
    text = run("msgen", "--no-wrap", "michelo.pot")
    # Joins the lines of each string, and puts a header of its own in place of the template's.
    entries = text.replace('"\n"', "").split("\n\n")[1:]
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n'
    header += 'Plural-Forms: nplurals=2; plural=n != 1;\\n"'
    Path("xx.po").write_text("\n\n".join([header, *map(bracket, entries)]), encoding="utf-8")
    Path("LINGUAS").write_text("xx\n")
    Path("xx/LC_MESSAGES").mkdir(parents=True)
    run_without_warnings("msgfmt", "--check-format", "-o", "xx/LC_MESSAGES/michelo.mo", "xx.po")
    # The C locales are never translated, and no other need be installed.
    Path("xx_XX.UTF-8").symlink_to("/usr/lib/locale/C.utf8")
    SPEAKING.update(LOCPATH=str(Path.cwd()), TEXTDOMAINDIR=str(Path.cwd()), LC_ALL="xx_XX.UTF-8")


def outside_brackets(text: str) -> str:
    inner = re.sub(r"⟦[^⟦⟧]*⟧", "", text)
    return text if inner == text else outside_brackets(inner)


def test_help() -> None:
    rest = outside_brackets(run(CLI, "reconstruct", "--help", **SPEAKING))
    assert "--iterations" in rest
    english = re.findall(r".*(?<![\w-])[A-Z]?[a-z]+ [a-z]+.*", rest)
    assert not english, english


def test_errors() -> None:
    for arguments in (["info", "absent.his"], ["info", "--phantom", "nema", "--size", "many"]):
        said = attempt(CLI, *arguments, **SPEAKING).stderr
        assert outside_brackets(said).strip() == "michelo-cli:", said


def test_lessons() -> None:
    assert "⟦A point becomes a sinusoid⟧" in run(CLI, "lesson", **SPEAKING)


def test_plurals() -> None:
    run(CLI, "simulate", "--faults", "crystal 7,0", "--counts", "1e7", "-o", "faulty.michelo")
    assert "⟦1 fault, in ⟦1 detector⟧⟧" in run(
        CLI, "inspect", "--study", "faulty.michelo", **SPEAKING
    )


def test_scripts_get_english() -> None:
    asking = (CLI, "info", "--phantom", "nema", "--attenuating")
    assert "⟦" in run(*asking, **SPEAKING)
    assert run(*asking, "--json", **SPEAKING) == run(*asking, "--json")


def test_files_stay_english() -> None:
    Path("out").mkdir()
    small = "--phantom nema --scanner-detectors 64 --scanner-rings 4 --attenuating"
    for line in [
        f"reconstruct {small} --randoms-fraction 0.2 --iterations 1 --correct-scatter "
        "-o out/pet.nii --save-study out/pet.michelo",
        f"reconstruct {small} --list-mode --frames 2x10 --isotope f-18 --iterations 1 -o out/4d.nii",
        f"simulate {small} --faults 'block 1,0' -o out/scan.his --save-scanner out/scanner.json",
        "convert out/scan.his --scanner out/scanner.json --span 3 -o out/scan.hs",
        "convert out/pet.nii -o out/pet.hv",
        "inspect --data out/scan.his --scanner out/scanner.json -o out/findings.csv",
        "inspect --data out/scan.his --scanner out/scanner.json -o out/findings.json",
        "measure out/pet.nii --sphere 0,0,0,30 --table out/regions.csv",
        "measure out/pet.nii --profile -40,0,0,40,0,0 --plot out/profile.csv",
        "measure out/4d.nii --sphere 0,0,0,30 --plot out/curve.csv",
        "footprint --line -50,-33,50,24 -o out/weights.csv",
        "reconstruct --modality ct --phantom head --views 12 --detector 16,1 -o out/ct.nii",
        "lesson sinusoid -o out/lesson.michelo",
    ]:
        run(CLI, *shlex.split(line), **SPEAKING)
    translated = [path.name for path in Path("out").iterdir() if "⟦".encode() in path.read_bytes()]
    assert not translated, translated


def test_texts_hold_no_macros() -> None:
    """xgettext would take the text up to the macro, which then matches nothing."""
    cut = re.compile(r'\bN?_\((?:\s*"(?:[^"\\]|\\.)*")+\s*[A-Z]')
    places = [
        path.name for path in ROOT.glob("src/**/*.[ch]") if cut.search(path.read_text("utf-8"))
    ]
    assert not places, places


def test_desktop_data() -> None:
    need_window()
    for kind, suffix, expected in [
        ("--desktop", "desktop", "Comment[xx]=⟦Reconstruct PET"),
        ("--xml", "metainfo.xml", '<caption xml:lang="xx">⟦A step of a lesson⟧'),
        ("--xml", "mime.xml", '<comment xml:lang="xx">⟦Michelo study⟧'),
    ]:
        template = ROOT / f"data/{APP_ID}.{suffix}.in"
        assert expected in run("msgfmt", kind, "--template", template, "-d", ".", "-o", "-")


def test_interface_files_mark_their_texts() -> None:
    unmarked = [
        f"{path.name}: {element.text}"
        for path in ROOT.glob("ui/**/*.ui")
        for element in ElementTree.parse(path).iter()
        if element.get("name") in SHOWN
        and not element.get("translatable")
        and element.text != "Michelo"
        and re.search(r"[A-Za-z][a-z]{3}", re.sub(r"<.*?>|&\w+;", "", element.text or ""))
    ]
    assert not unmarked, unmarked


def test_window() -> None:
    need_window()
    assert "⟦Press Reconstruct⟧" in run(WINDOW, "--help", **SPEAKING)
    texts = set(run(WITH_DISPLAY, BUILD / "tests/package/list-texts", **SPEAKING).splitlines())
    for expected in ("⟦A point becomes a sinusoid⟧", "⟦Iterations⟧"):
        assert any(expected in text for text in texts), expected
    assert sum("⟦" in text for text in texts) > 200
    assert not texts & ENGLISH - {"Michelo"}, texts & ENGLISH


main(cases_in(globals()), make_language)

"""Writes the template of all translatable texts: python3 po/extract.py OUT.pot"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATTERNS = ["src/**/*.[ch]", "ui/**/*.ui", "data/*.in", "data/*.gschema.xml"]
LESSON_TEXTS = {"title", "summary", "try", "notice"}
KEYWORDS = ["_", "N_", "C_:1c,2", "NC_:1c,2"]
# xgettext knows printf itself, and then has msgfmt check the conversions of each translation.
FORMATS = ["_:1:pass-c-format", "N_:1:pass-c-format", "g_strdup_printf:1:c-format"]
FORMATS += ["mi_fail:3:c-format", "mi_fail_null:3:c-format", "mi_task_note:2:c-format"]


def lesson_texts(part: object) -> Iterator[str]:
    if isinstance(part, list):
        for item in part:
            yield from lesson_texts(item)
    elif isinstance(part, dict):
        for key, value in part.items():
            yield from [value] if key in LESSON_TEXTS else lesson_texts(value)


def lessons_as_catalogue() -> str:
    """xgettext reads no JSON, but it merges catalogues."""
    places: dict[str, list[str]] = {}
    for path in sorted(ROOT.glob("data/lessons/*.michelo")):
        for text in lesson_texts(json.loads(path.read_bytes())):
            places.setdefault(text, []).append(str(path.relative_to(ROOT)))
    entries = ['msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n']
    for text, paths in places.items():
        quoted = json.dumps(text, ensure_ascii=False)
        entries.append(f'#: {" ".join(paths)}\nmsgid {quoted}\nmsgstr ""\n')
    return "\n".join(entries)


def main(output: Path) -> None:
    sources = [
        path.relative_to(ROOT) for pattern in PATTERNS for path in sorted(ROOT.glob(pattern))
    ]
    command = ["xgettext", "--from-code=UTF-8", "--add-comments=Translators", "--join-existing"]
    command += [f"--keyword={keyword}" for keyword in KEYWORDS]
    command += [f"--flag={flag}" for flag in FORMATS]
    with tempfile.TemporaryDirectory() as folder:
        template = Path(folder, "michelo.pot")
        template.write_text(lessons_as_catalogue(), encoding="utf-8")
        subprocess.run([*command, "-o", template, *sources], cwd=ROOT, check=True)
        output.write_bytes(template.read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]))

#!/usr/bin/env python3
"""Writes the C files that compile OpenCL kernels for the host: see entry.h and kernels/host.h.

Usage: generate.py KERNEL_FOLDER OUTPUT_FOLDER FILE...
"""

import re
import sys
from pathlib import Path


def identifier(file: str) -> str:
    return re.sub(r"\W", "_", file)


def read_with_includes(folder: Path, file: str) -> str:
    text = (folder / file).read_text(encoding="utf-8").replace("\\\n", " ")
    text = re.sub(r"//.*", "", text)
    return re.sub(r'#include "(.*)"', lambda match: read_with_includes(folder, match[1]), text)


def find_kernels(source: str) -> dict[str, list[str]]:
    """The types of each kernel's parameters, by its name."""
    macros = dict(re.findall(r"#define (\w+_ARGUMENTS) (.*)", source))
    kernels = {}
    for name, listed in re.findall(r"\bkernel void (\w+)\(([^)]*)\)", source):
        parameters = re.sub(r"\w+_ARGUMENTS", lambda match: macros[match[0]], listed).split(",")
        kernels[name] = ["void *" if "*" in p else p.split()[0] for p in parameters]
    return kernels


def write_kernel_file(folder: Path, output: Path, file: str) -> None:
    lines = ['#include "host.h"', f'#include "{file}"']
    entries = []
    for name, types in find_kernels(read_with_includes(folder, file)).items():
        arguments = ", ".join(
            f"REAL_ARGUMENT({i})" if kind == "real" else f"ARGUMENT({kind}, {i})"
            for i, kind in enumerate(types)
        )
        lines.append(f"DEFINE_RUN({name}, {arguments})")
        entries.append(f'{{"{file}", "{name}", {len(types)}, run_{name}}}')
    table = f"WITH_PRECISION(mi_{identifier(file)})"
    lines.append(f"const MiHostKernel {table}[] = {{{', '.join(entries)}, {{0}}}};")
    (output / f"{identifier(file)}.c").write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_index(output: Path, files: list[str]) -> None:
    tables = [f"WITH_PRECISION(mi_{identifier(file)})" for file in files]
    lines = ['#include "host.h"', *(f"extern const MiHostKernel {table}[];" for table in tables)]
    lines.append(
        f"const MiHostKernel *const WITH_PRECISION(mi_host_kernels)[] = {{{', '.join(tables)}, 0}};"
    )
    (output / "index.c").write_text("\n".join(lines) + "\n", encoding="utf-8")


def main(folder: str, output: str, *files: str) -> None:
    for file in files:
        write_kernel_file(Path(folder), Path(output), file)
    write_index(Path(output), list(files))


if __name__ == "__main__":
    main(*sys.argv[1:])

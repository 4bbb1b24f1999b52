"""A program's man page."""

from program import Flag, Program

PURPOSES = {
    "michelo": "reconstruct PET and CT images, and watch them form",
    "michelo-cli": "reconstruct, inspect and convert PET and CT data",
}
DESCRIPTIONS = {
    "michelo": "Opens the window with the given data, scanner, geometry, corrections, images or "
    "study, in any order.",
    "michelo-cli": "Does the work of michelo without a display. The summary goes to standard "
    "output, and progress and notes to standard error. An output never replaces an input.",
}


def escape(text: str) -> str:
    """Plain ASCII, which any roff reads, and which no line can start a request with."""
    text = text.replace("\\", r"\e").replace("-", r"\-")
    return r"\&" + "".join(c if c.isascii() else rf"\[u{ord(c):04X}]" for c in text)


def list_flags(flags: list[Flag]) -> list[str]:
    lines = []
    for flag in flags:
        usage = rf"\fB{escape(', '.join(flag.names))}\fR \fI{escape(flag.value)}\fR"
        lines += [".TP", usage, escape(flag.help)]
    return lines


def write(program: Program, manual: str) -> str:
    name = program.name
    lines = [
        rf'.TH {name.upper()} 1 "" "Michelo {program.version}" "User Commands"',
        ".nh",
        ".ad l",
        ".SH NAME",
        rf"{escape(name)[2:]} \- {PURPOSES[name]}",
        ".SH SYNOPSIS",
    ]
    for command in program.commands:
        call = f"{name} {command.name}".strip()
        lines += [rf"\fB{escape(call)}\fR {escape(command.synopsis)}", ".br"]
    lines[-1:] = [".SH DESCRIPTION", DESCRIPTIONS[name]]
    lines.append(".SH COMMANDS" if program.has_commands else ".SH OPTIONS")
    for command in program.commands:
        if command.name:
            lines += [f".SS {command.name}", escape(command.summary + ".")]
        lines += list_flags(command.flags)
        if command.takes_study:
            lines += [".PP", "It also takes the STUDY FLAGS below."]
    lines.append('.SH "STUDY FLAGS"')
    for title, flags in program.study.items():
        lines += [f'.SS "{title}"', *list_flags(flags)]
    other = next(known for known in PURPOSES if known != name)
    lines += [
        '.SH "EXIT STATUS"',
        "0 when done, 1 after a failure, and 2 for wrong usage.",
        '.SH "SEE ALSO"',
        rf"\fB{escape(other)}\fR(1), and the manual:",
        escape(manual).replace("/", r"/\:"),
    ]
    return "\n".join(lines) + "\n"

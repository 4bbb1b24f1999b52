"""A program's completion for bash, zsh and fish."""

import re
from shlex import quote

from program import Flag, Program

BASH = """\
# Completion for @NAME@, written from its own description of its flags.
@FUNCTION@() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} command=@COMMAND@
  local words= flags= paths=yes study=@STUDY@
  # Bash takes the = of --flag=value for a word.
  [[ $word != = ]] || word=
  [[ $flag != = ]] || flag=${COMP_WORDS[COMP_CWORD - 2]}
  case $command in
@COMMANDS@
  esac
  case "$command $flag" in
@VALUES@
  *) [[ $word != -* ]] || words="--help $flags" paths= ;;
  esac
@FIRST_WORD@
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word"; [[ -z $paths ]] || compgen -f -- "$word")
}
complete -o filenames -F @FUNCTION@ @NAME@
"""


def joined(words: list[str]) -> str:
    return quote(" ".join(words))


def bash_names(flags: list[Flag]) -> str:
    return joined([name for flag in flags for name in flag.names])


def bash_values(command: str, flags: list[Flag]) -> list[str]:
    return [
        f"  {'|'.join(command + quote(' ' + name) for name in flag.names)}) "
        f"words={joined(flag.words)} paths={'yes' if flag.takes_path else ''} ;;"
        for flag in flags
        if flag.value
    ]


def bash(program: Program) -> str:
    commands, values = [], []
    for command in program.commands:
        flags = bash_names(command.flags) + ('" $study"' if command.takes_study else "")
        commands.append(f"  {quote(command.name)}) flags={flags} words={joined(command.words)} ;;")
        values += bash_values(command.name, command.flags)
    first = joined([command.name for command in program.commands] + ["--help", "--version"])
    parts = {
        "NAME": program.name,
        "FUNCTION": "_" + program.name.replace("-", "_"),
        "COMMAND": "${COMP_WORDS[1]}" if program.has_commands else "",
        "STUDY": bash_names(program.study_flags()),
        "COMMANDS": "\n".join(commands),
        "VALUES": "\n".join(values + bash_values("*", program.study_flags())),
        "FIRST_WORD": f"  ((COMP_CWORD > 1)) || words={first} paths=" * program.has_commands,
    }
    return re.sub(r"@([A-Z_]+)@", lambda match: parts[match[1]], BASH)


def zsh_action(words: list[str], takes_path: bool) -> str:
    listed = " ".join(words)
    if words and takes_path:
        return f"{{compadd -- {listed}; _files}}"
    return f"({listed})" if words else "_files" if takes_path else " "


def zsh_specs(flags: list[Flag]) -> str:
    specs = []
    for flag in flags:
        brief = re.sub(r"([\[\]:\\])", r"\\\1", flag.brief)
        value = f":{flag.value}:{zsh_action(flag.words, flag.takes_path)}" if flag.value else ""
        for name in flag.names:
            equals = "=" if flag.value and name.startswith("--") else ""
            specs.append(f"    {quote(f'{name}{equals}[{brief}]{value}')}\n")
    return "".join(specs)


def zsh(program: Program) -> str:
    text = f"#compdef {program.name}\nlocal -a own study=(\n{zsh_specs(program.study_flags())})\n"
    text += "local command=\n"
    if program.has_commands:
        listed = " ".join(quote(f"{c.name}:{c.summary}") for c in program.commands)
        text += f"if ((CURRENT == 2)); then\n  own=({listed})\n  _describe command own\n"
        text += "  return\nfi\ncommand=$words[2]\nshift words\n((CURRENT--))\n"
    text += "case $command in\n"
    for command in program.commands:
        rest = quote("*:file:" + zsh_action(command.words, True))
        study = " $study" if command.takes_study else ""
        text += f"  {quote(command.name)}) own=(\n{zsh_specs(command.flags)}    {rest}{study}) ;;\n"
    return text + "esac\n_arguments -S '--help[Lists the flags]' $own\n"


def fish_rules(start: str, flags: list[Flag]) -> list[str]:
    rules = []
    for flag in flags:
        names = [f"-l {n[2:]}" if n.startswith("--") else f"-s {n[1:]}" for n in flag.names]
        value = ["-r" if flag.takes_path else "-x"] if flag.value else []
        words = ["-a", joined(flag.words)] if flag.words else []
        rules.append(" ".join([start, *names, *value, *words, "-d", quote(flag.brief)]))
    return rules


def fish(program: Program) -> str:
    always = f"complete -c {program.name}"

    def after(names: list[str]) -> str:
        seen = joined(["__fish_seen_subcommand_from", *names])
        return f"{always} -n {seen}" if program.has_commands else always

    rules = [f"{always} -l help -d 'Lists the flags'"]
    for command in program.commands:
        if command.name:
            summary = quote(command.summary)
            rules.append(f"{always} -n __fish_use_subcommand -f -a {command.name} -d {summary}")
        if command.words:
            rules.append(f"{after([command.name])} -a {joined(command.words)}")
        rules += fish_rules(after([command.name]), command.flags)
    with_study = [command.name for command in program.commands if command.takes_study]
    return "\n".join(rules + fish_rules(after(with_study), program.study_flags())) + "\n"

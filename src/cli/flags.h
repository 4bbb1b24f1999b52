// The flags as JSON, made from the commands' and settings' own descriptions. The help, the man
// pages and the shell completion are all written from this.
#pragma once

#include "cli/command.h"

// Each flag has "names", "value" (as shown; empty for a switch), "help", "words" (the values that
// can be listed) and "takes_path".
json_t *mi_flags_of_command(const MiCommand *command);
// Groups, each with a "title" and "flags".
json_t *mi_flags_of_study(void);
// What “michelo-cli help --json” prints.
json_t *mi_flags_of_program(void);

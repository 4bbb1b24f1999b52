// The help texts.
#pragma once

#include "cli/command.h"

char *mi_help_overview(void);
char *mi_help_for_command(const MiCommand *command);
char *mi_help_as_json(void);

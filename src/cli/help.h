// The help texts, made from the commands' and settings' own descriptions.
#pragma once

#include "cli/command.h"

char *mi_help_overview(void);
char *mi_help_for_command(const MiCommand *command);

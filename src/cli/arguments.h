#pragma once

#include "cli/command.h"

// Fills `invocation` from the words after the command's name, which it borrows.
gboolean mi_arguments_parse(MiInvocation *invocation, const MiCommand *command, char **words,
                            GError **error);

// The command's own flags, as MiSetting.
GPtrArray *mi_command_options(const MiCommand *command);

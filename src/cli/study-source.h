// The saved study or the example that a command starts from, and where its inputs are.
#pragma once

#include "cli/command.h"

// The flags of every command that takes a study. Ends with NULL.
extern const MiSetting *const mi_study_source_options[];

// Fills in the invocation's study, below the flags that were typed.
gboolean mi_study_source_apply(MiInvocation *invocation, const MiCommand *command, GError **error);
// Where `error` is about an input of a saved study that has moved, adds what to do.
void mi_study_source_explain(const MiInvocation *invocation, GError **error);

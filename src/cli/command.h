// What a command of michelo-cli is, and what it is given.
#pragma once

#include "study/study.h"

typedef struct {
  MiSettings *study;   // the study's flags, after those of a --study or --example
  MiSettings *options; // the command's own flags, checked
  GPtrArray *files;    // the arguments without a flag
  const char *output;  // -o, or NULL; it is writable, and none of the inputs
  MiFacts *summary;    // printed at the end: for people, or with --json as JSON
  const MiTask *task;  // progress and notes go to standard error
  MiCache *cache;
  gboolean json;
  MiSettings *typed; // those of `study` that came from flags
} MiInvocation;

typedef enum {
  MI_OUTPUT_NONE,
  MI_OUTPUT_OPTIONAL,
  MI_OUTPUT_REQUIRED,
} MiOutputUse;

typedef struct {
  const char *name;
  const char *synopsis;   // what follows the name
  const char *summary;    // marked with N_()
  gboolean takes_study;   // whether it accepts the study's flags
  gboolean file_is_study; // whether its one file is a study to start from
  guint min_files, max_files;
  MiOutputUse output;
  const MiSetting *const *options; // ends with NULL; may be NULL
  // MI_ERROR_SETTING and MI_ERROR_MISSING count as wrong usage.
  gboolean (*run)(MiInvocation *invocation, GError **error);
} MiCommand;

// NULL past the last one.
const MiCommand *mi_command_at(guint index);

// Loads the study, and warns of flags that have no effect on it.
MiScan *mi_invocation_load(MiInvocation *invocation, GError **error);
// A context on the study's device.
MiCompute *mi_invocation_compute(MiInvocation *invocation, GError **error);
// For a further output besides -o: it must be writable, and none of the inputs.
gboolean mi_invocation_check_output(const MiInvocation *invocation, const char *path,
                                    GError **error);
// Writes the image to -o, and describes it in the summary.
gboolean mi_invocation_write_image(MiInvocation *invocation, const MiImage *image, GError **error);

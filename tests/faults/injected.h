// Running things under the injector, and looking at what they leave behind.
#pragma once

#include "base/settings.h"
#include "faults/injector.h"
#include "support/program.h"
#include "support/testing.h"

#define MI_SMALL_PET "modality=pet phantom=cylinder noiseless=true algorithm=osem subsets=2"
#define MI_SMALL_CT "modality=ct phantom=shepp-logan views=8"

// From "key=value key=value".
MiSettings *mi_test_settings(const char *pairs);

// Before the first OpenCL call: puts the layer in place, for this process and those it starts.
void mi_inject_layer(void);

// mi_test_run() with a fault. Sets `struck`.
MiOutcome mi_run_injected(const char *program, const char *const *arguments, MiInjection injection,
                          int occasion, gboolean *struck);
// Likewise michelo-cli. `command` is split as a shell would.
MiOutcome mi_cli_injected(const char *command, MiInjection injection, int occasion,
                          gboolean *struck);
// With none. It must succeed.
void mi_cli_succeeds(const char *command);
// It ended with status 1, and a message that holds `words`.
void mi_assert_failed_with(const MiOutcome *outcome, const char *words);

// The files in the faulty folder, hidden ones too, as lines of name and checksum.
char *mi_faulty_folder_describe(void);
// Gives each file there contents that no writer would, and returns how many there are.
guint mi_faulty_folder_age(void);
void mi_faulty_folder_empty(void);
void mi_assert_faulty_folder_is(const char *description);

void mi_add_disk_tests(void);
void mi_add_device_tests(void);

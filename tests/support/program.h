// Runs the built programs as a script would, in the test's temporary folder.
#pragma once

#include "io/json.h"

typedef struct {
  int status; // -1 after a crash
  char *out, *err;
} MiOutcome;

void mi_outcome_clear(MiOutcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MiOutcome, mi_outcome_clear)

// `program` is "michelo-cli" or "michelo"; `arguments` end with NULL.
MiOutcome mi_test_run(const char *program, const char *const *arguments);
#define MI_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

// michelo-cli must succeed. Returns the summary that it prints with --json.
json_t *mi_test_cli(const char *const *arguments);
// michelo-cli must exit with `status`, and mention each of `words` on standard error.
void mi_test_cli_fails(const char *const *arguments, int status, const char *const *words);

// The member must be a number.
double mi_test_json_number(const json_t *object, const char *key);

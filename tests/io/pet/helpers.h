// What the tests of PET files share.
#pragma once

#include "io/pet/data.h"
#include "pet/fixtures.h"

// These fail the test on an error. `layout` may be NULL.
MiPetData *read_data(const char *path, const char *layout);
MiScanner *read_scanner(const char *source);
const char *write_data(const char *name, MiPetData data);
// The member `key` of what `michelo-cli info --json` gives.
double described(const char *path, const char *key);

// Reading must fail with a message that has the file's name and `words`.
void assert_unreadable(const char *path, const char *layout, const char *words);
void assert_same_file(const char *found, const char *expected);
// A copy without its last `bytes`.
const char *cut_short(const char *path, gsize bytes);

void add_reference_tests(void);
void add_scanner_file_tests(void);
void add_data_file_tests(void);
void add_petlink_tests(void);
void add_coordinate_tests(void);

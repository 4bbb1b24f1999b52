// A tiny, sound sample of every input that Michelo reads. They are the seeds of the fuzzer, and
// what the tests save again in other ways.
#pragma once

#include "io/format.h"
#include "support/testing.h"

// Adds to the array `found` whatever it reads.
typedef gboolean SampleReader(json_t *found, const char *path, GError **error);

typedef struct {
  const char *name;
  const char *format; // its name in the registry, or NULL
  const char *files;  // separated by blanks; the first is opened, or the folder where that is "."
  SampleReader *read; // for one that is not in the registry
  gboolean is_own;    // people do not save it
} Sample;

// Ends with a NULL name.
extern const Sample samples[];
const Sample *sample_named(const char *name);

// Makes the files of all samples in a new folder of the test's. Their first use does so too.
void samples_make(const char *folder);
gboolean sample_is_folder(const Sample *sample);
// The names of the sample's files, without ".".
GStrv sample_files(const Sample *sample);
// A copy of one of those.
GByteArray *sample_bytes(const char *file);
// Writes all its files into a folder of the test's, and returns the path to open.
const char *sample_write(const Sample *sample, const char *folder);
// Replaces one file in that folder.
const char *sample_put(const char *folder, const char *file, const GByteArray *bytes);

// Reads `path` in every way that the programs would. Returns a text that changes with whatever was
// read, and not with the names of files. An error is that of the first reader that failed.
char *sample_read(const Sample *sample, const char *path, GError **error);

#pragma once

#include "io/ct/ct-file.h"
#include "support/testing.h"

void add_array_tests(void);
void add_description_tests(void);
void add_hdf5_tests(void);
void add_picture_tests(void);

// The file must open.
MiCtFile *open_file(const char *path);
// It must fail to open, or to give all of its projections, with an error that has these words.
void assert_refused(const char *path, const char *words, const char *more_words);
float read_pixel(const MiFrames *frames, int frame, int row, int column);
// A copy of the file's first `length` bytes, under `name`.
const char *cut_short(const char *path, const char *name, gsize length);

// One page of 16 bits, 20 × 3 pixels that count up from `first`. Folders in `name` are made.
const char *write_tiff(const char *name, int first);

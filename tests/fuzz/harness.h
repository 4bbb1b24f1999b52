// Feeds arbitrary bytes to the readers, as the files of a sample. An input is the sample's index in
// one byte, and then its files with a line of dashes between them.
#pragma once

#include "io/samples/samples.h"

// The input that is the sample itself.
GByteArray *harness_seed(const Sample *sample);
// Whether the files were read. It aborts on a refusal that is no message naming a file.
gboolean harness_run(const guint8 *input, gsize length);
// Changes one thing after the first byte, often a number to one at the edge of some range.
void harness_mutate(GByteArray *input, MiRandom *random);

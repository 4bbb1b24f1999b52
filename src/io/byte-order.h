// Files that are a plain dump of memory, and so may come from a big-endian machine or program.
#pragma once

#include "base/error.h"

// A copy with the bytes of each whole 32-bit word reversed.
GBytes *mi_words_swapped(GBytes *bytes, GError **error);
// The float32 of a file that does not state their order, in ours: a new reference to `bytes` unless
// they make sense only as big-endian.
GBytes *mi_floats_in_host_order(GBytes *bytes, GError **error);

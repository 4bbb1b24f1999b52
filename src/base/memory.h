// Sizes that come from a file or a user are multiplied and allocated here, so that an absurd one
// ends in a message.
#pragma once

#include "base/error.h"

// a * b, or G_MAXSIZE on overflow. Saturation survives further products with non-zero factors.
static inline gsize mi_size_product(gsize a, gsize b) {
  gsize product = 0;
  return g_size_checked_mul(&product, a, b) ? product : G_MAXSIZE;
}

static inline gsize mi_round_up(gsize value, gsize multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

gsize mi_physical_memory(void);

// The bytes in "4096", "512M" or "1.5 GiB", or 0 for any other text. K, M, G and T alone count in
// 1024s, as they do for Slurm; kB, MB, GB and TB count in thousands.
guint64 mi_parse_bytes(const char *text);

// Zeroed memory for g_free(). `what` starts the error's sentence, as in "The histogram".
gpointer mi_allocate(gsize count, gsize element_size, const char *what, GError **error);

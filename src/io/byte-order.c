#include "io/byte-order.h"

#include "base/array.h"
#include "base/memory.h"

#include <string.h>

#define SAMPLED_FLOATS 65536
// In powers of two, from one value to the next and from either end of the range of float32.
#define WILD_JUMP 32
#define WILD_MARGIN 8

GBytes *mi_words_swapped(GBytes *bytes, GError **error) {
  gsize size = g_bytes_get_size(bytes);
  void *copy = mi_allocate(size, 1, _("The file"), error);
  if (!copy)
    return NULL;
  memcpy(copy, g_bytes_get_data(bytes, NULL), size);
  mi_elements_swap_bytes(copy, MI_UINT32, size / sizeof(guint32));
  return g_bytes_new_take(copy, size);
}

// Of the values that are not 0. In the wrong order, the last digits of a float become its exponent:
// that of a round number is then 0, and that of any other jumps about.
static double wild_share(const guint8 *bytes, gsize count, gboolean swapped) {
  guint seen = 0, wild = 0;
  int before = 0;
  for (gsize i = 0; i < count && seen < SAMPLED_FLOATS; i++) {
    guint32 word = 0;
    memcpy(&word, bytes + i * sizeof word, sizeof word);
    if (word == 0)
      continue;
    int exponent = (int)((swapped ? GUINT32_SWAP_LE_BE(word) : word) >> 23 & 0xff);
    wild += exponent < WILD_MARGIN || exponent > 0xff - WILD_MARGIN ||
            (seen > 0 && ABS(exponent - before) > WILD_JUMP);
    before = exponent;
    seen++;
  }
  return (double)wild / MAX(seen, 1);
}

GBytes *mi_floats_in_host_order(GBytes *bytes, GError **error) {
  const guint8 *data = g_bytes_get_data(bytes, NULL);
  gsize count = g_bytes_get_size(bytes) / sizeof(float);
  double as_it_is = wild_share(data, count, FALSE);
  return as_it_is > 0.5 && wild_share(data, count, TRUE) < as_it_is / 2
             ? mi_words_swapped(bytes, error)
             : g_bytes_ref(bytes);
}

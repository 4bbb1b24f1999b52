#include "fuzz/harness.h"

#include <string.h>

#define BETWEEN_FILES "\n----next file----\n"

GByteArray *harness_seed(const Sample *sample) {
  GByteArray *input = g_byte_array_append(g_byte_array_new(), &(guint8){sample - samples}, 1);
  g_auto(GStrv) files = sample_files(sample);
  for (char **file = files; *file; file++) {
    g_autoptr(GByteArray) bytes = sample_bytes(*file);
    g_byte_array_append(input, bytes->data, bytes->len);
    g_byte_array_append(input, (const guint8 *)BETWEEN_FILES, file[1] ? strlen(BETWEEN_FILES) : 0);
  }
  return input;
}

// Files that the input leaves out are empty.
static const char *write_files(const Sample *sample, const guint8 *next, const guint8 *end) {
  static const char *paths[G_MAXUINT8 + 1];
  if (!paths[sample - samples])
    paths[sample - samples] = sample_write(sample, sample->name);
  g_auto(GStrv) files = sample_files(sample);
  for (char **file = files; *file; file++) {
    const guint8 *stop =
        file[1] ? memmem(next, end - next, BETWEEN_FILES, strlen(BETWEEN_FILES)) : NULL;
    sample_put(sample->name, *file, &(GByteArray){(guint8 *)next, (stop ? stop : end) - next});
    next = stop ? stop + strlen(BETWEEN_FILES) : end;
  }
  return paths[sample - samples];
}

gboolean harness_run(const guint8 *input, gsize length) {
  const Sample *sample = samples;
  while (length > 0 && sample->name && sample - samples < input[0])
    sample++;
  if (length == 0 || !sample->name)
    return FALSE;
  g_autoptr(GError) error = NULL;
  g_autofree char *found =
      sample_read(sample, write_files(sample, input + 1, input + length), &error);
  g_assert_true(!found == (error != NULL));
  if (error && !strstr(error->message, mi_test_path(sample->name)))
    g_error("%s: the message names no file: %s", sample->name, error->message);
  return found != NULL;
}

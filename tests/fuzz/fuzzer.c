// The entry points of libFuzzer. --seeds=FOLDER first writes the samples there.
#include "fuzz/harness.h"

#include <pthread.h>
#include <sanitizer/common_interface_defs.h>
#include <string.h>

#define SEEDS_FLAG "--seeds="

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const guint8 *input, size_t length);
size_t LLVMFuzzerCustomMutator(guint8 *input, size_t length, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(guint8 *input, size_t length, size_t room);

static void write_seeds(const char *folder) {
  g_mkdir_with_parents(folder, 0777);
  for (const Sample *sample = samples; sample->name; sample++) {
    g_autoptr(GByteArray) seed = harness_seed(sample);
    g_autofree char *path = g_build_filename(folder, sample->name, NULL);
    g_assert_true(g_file_set_contents(path, (const char *)seed->data, seed->len, NULL));
  }
}

// The child that tries an HDF5 file may die, which is no finding.
static void leave_no_report(void) {
  __sanitizer_set_death_callback(NULL);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
  pthread_atfork(NULL, NULL, leave_no_report);
  static char *name_alone[2];
  name_alone[0] = (*argv)[0];
  mi_test_init(&(int){1}, &(char **){name_alone});
  for (char **word = *argv; *word; word++)
    if (g_str_has_prefix(*word, SEEDS_FLAG))
      write_seeds(*word + strlen(SEEDS_FLAG));
  return 0;
}

int LLVMFuzzerTestOneInput(const guint8 *input, size_t length) {
  harness_run(input, length);
  return 0;
}

size_t LLVMFuzzerCustomMutator(guint8 *input, size_t length, size_t room, unsigned seed) {
  if (length < 2 || room < 2)
    return LLVMFuzzerMutate(input, length, room);
  MiRandom random = mi_random_new(seed, 0);
  if (mi_random_below(&random, 2) == 0)
    return 1 + LLVMFuzzerMutate(input + 1, length - 1, room - 1);
  g_autoptr(GByteArray) changed = g_byte_array_append(g_byte_array_new(), input, length);
  harness_mutate(changed, &random);
  length = MIN(changed->len, room);
  memcpy(input, changed->data, length);
  return length;
}

// A quick, repeatable run of the fuzzer's harness. "-m thorough" makes it a hundred times longer.
#include "fuzz/harness.h"

#define ROUNDS 40

static void test_mutations(gconstpointer data) {
  const Sample *sample = data;
  g_autoptr(GByteArray) seed = harness_seed(sample);
  g_assert_true(harness_run(seed->data, seed->len));
  MiRandom random = mi_random_new(g_str_hash(sample->name), 0);
  for (int round = 0; round < (g_test_thorough() ? 100 : 1) * ROUNDS; round++) {
    g_autoptr(GByteArray) input = g_byte_array_append(g_byte_array_new(), seed->data, seed->len);
    for (int change = 0; change <= round % 3; change++)
      harness_mutate(input, &random);
    harness_run(input->data, input->len);
  }
  // The first byte alone leaves every file empty.
  g_assert_false(harness_run(seed->data, 1));
}

static void test_every_format_has_a_sample(void) {
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  for (const Sample *sample = samples; sample->name; sample++) {
    if (!sample->format)
      continue;
    const MiFormat *format = mi_format_recognise(sample_write(sample, sample->name), NULL, NULL);
    g_assert_cmpstr(format ? format->name : sample->name, ==, sample->format);
    g_hash_table_add(seen, (gpointer)format);
  }
  for (guint i = 0; mi_format_at(i); i++)
    if (!g_hash_table_contains(seen, mi_format_at(i)))
      g_test_fail_printf("%s has no sample", mi_format_at(i)->name);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/fuzz/every-format", test_every_format_has_a_sample);
  for (const Sample *sample = samples; sample->name; sample++) {
    g_autofree char *path = g_strconcat("/fuzz/mutations/", sample->name, NULL);
    g_test_add_data_func(path, sample, test_mutations);
  }
  return g_test_run();
}

#include "source.h"

#include <math.h>

// Over two batches, with seven events in each ms from 5 s on.
#define COUNT 350000

static const char *write_list(MiScanner *scanner, MiEvents **events) {
  MiRandom random = mi_random_new(3, 0);
  *events = pet_random_events(scanner, COUNT, MI_EVENT_TIME | MI_EVENT_TOF, &random);
  for (gsize i = 0; i < COUNT; i++)
    (*events)->times[i] += 5000;
  return write_data("long.lmDat", (MiPetData){NULL, *events});
}

static void test_sinks(void) {
  g_autoptr(MiBinning) binning = pet_binning(pet_layout(32, 4, 6));
  MiScanner *scanner = binning->scanner;
  g_autoptr(MiEvents) events = NULL;
  const char *path = write_list(scanner, &events);
  g_autoptr(MiPetStream) stream =
      mi_pet_stream_open(path, &(MiPetReadOptions){scanner}, NULL, NULL);
  g_autoptr(MiEvents) copy = mi_pet_stream_events(stream, NULL, NULL);
  pet_assert_same_events(copy, events);
  g_assert_true(stream->start == 5 && stream->duration == 50);

  g_autoptr(MiHistogram) histogram = mi_pet_stream_histogram(stream, NULL, NULL);
  g_autofree float *expected = g_new0(float, binning->n_bins);
  g_autofree double *fans = g_new0(double, scanner->n_detectors);
  for (gsize i = 0; i < 2 * (gsize)COUNT; i += 2) {
    gsize bin = mi_binning_bin(binning, events->pairs[i], events->pairs[i + 1]);
    if (bin != MI_NO_BIN)
      expected[bin]++;
    fans[events->pairs[i]]++;
    fans[events->pairs[i + 1]]++;
  }
  g_assert_cmpmem(histogram->values, 4 * histogram->count, expected, 4 * binning->n_bins);

  g_autoptr(MiPetSurvey) survey = mi_pet_survey(path, &(MiPetReadOptions){scanner}, NULL, NULL);
  g_assert_cmpmem(survey->fan_sums, sizeof(double) * scanner->n_detectors, fans,
                  sizeof(double) * scanner->n_detectors);
  g_assert_cmpfloat_with_epsilon(survey->n_steps * survey->step, 50, 2 * survey->step);
  for (guint step = 0; step < survey->n_steps; step++)
    g_assert_cmpfloat_with_epsilon(survey->prompt_rates[step], 7000, 1e-6);
}

static gboolean cancel(const MiEvents *batch, gpointer task, GError **error) {
  g_assert_false(mi_task_is_cancelled(task));
  g_cancellable_cancel(((MiTask *)task)->cancellable);
  return TRUE;
}

static void test_choices(void) {
  g_autoptr(MiScanner) scanner = pet_scanner(pet_layout(32, 4, 6));
  g_autoptr(MiEvents) events = NULL;
  const char *path = write_list(scanner, &events);
  g_autoptr(MiPetData) part = read_with(path, NULL, "time-window=20,70");
  g_assert_true(part->events->count == (gsize)35 * 7000 && part->events->duration == 35);
  g_assert_cmpuint(part->events->pairs[0], ==, events->pairs[(gsize)2 * 15 * 7000]);
  assert_refused(path, NULL, "time-window=3,2", MI_ERROR_SETTING, "--time-window");
  assert_refused(path, NULL, "events=trues", MI_ERROR_MISMATCH, "label");
  assert_refused(path, NULL, "events=delayeds", MI_ERROR_MISMATCH, "no delayeds");
  g_autoptr(GPtrArray) settings = g_ptr_array_new();
  mi_pet_file_list_settings(path, settings);
  g_assert_true(mi_setting_list_find(settings, "time-window") &&
                !mi_setting_list_find(settings, "gate-mask"));

  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_autoptr(MiPetStream) stream = mi_pet_stream_open(path, NULL, NULL, NULL);
  MiTask task = {cancellable};
  g_assert_false(mi_pet_stream_run(stream, cancel, &task, &task, &error));
  g_assert_true(mi_error_is_cancelled(error));
}

void add_stream_tests(void) {
  g_test_add_func("/stream/sinks", test_sinks);
  g_test_add_func("/stream/choices", test_choices);
}

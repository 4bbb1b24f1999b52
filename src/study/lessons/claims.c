#include "study/lessons/claims.h"

#include "study/lessons/measures.h"
#include "study/trial.h"

#include <math.h>

// Claims often share a run, so each is made once.
typedef struct {
  MiSettings *settings;
  MiScan *scan;
  MiResult *result; // NULL until an image is asked for
} Trial;

typedef struct {
  const MiLesson *lesson;
  MiCompute *compute;
  const MiTask *task;
  MiCache *cache;
  GPtrArray *trials;
  GArray *verdicts;
  guint step;
} Checker;

static void free_trial(gpointer data) {
  Trial *trial = data;
  mi_settings_free(trial->settings);
  mi_scan_unref(trial->scan);
  g_clear_pointer(&trial->result, mi_result_unref);
  g_free(trial);
}

static const Trial *run(Checker *checker, const MiSettings *settings, gboolean with_image,
                        GError **error) {
  Trial *trial = NULL;
  for (guint i = 0; i < checker->trials->len; i++)
    if (mi_settings_equal(((Trial *)checker->trials->pdata[i])->settings, settings))
      trial = checker->trials->pdata[i];
  if (!trial) {
    MiScan *scan = mi_scan_load(settings, checker->cache, checker->task, error);
    if (!scan)
      return NULL;
    trial = g_memdup2(&(Trial){mi_settings_copy(settings), scan}, sizeof(Trial));
    g_ptr_array_add(checker->trials, trial);
  }
  if (with_image && !trial->result &&
      !(trial->result = mi_trial_run(trial->scan, "", checker->compute, checker->task, error)))
    return NULL;
  return trial;
}

// A bound takes its measure and its place from its claim, unless it has its own.
static json_t *inherit(const json_t *term, const json_t *claim, const char *key) {
  return json_object_get(json_object_get(term, key) ? term : claim, key);
}

static gboolean evaluate(Checker *checker, const json_t *term, const json_t *claim,
                         const MiSettings *base, double *value, GError **error) {
  const MiLessonMeasure *measure =
      mi_lesson_measure_find(json_string_value(inherit(term, claim, "measure")), error);
  g_autoptr(MiSettings) settings =
      measure ? mi_lesson_read_settings(term, base, checker->lesson->path, error) : NULL;
  const Trial *trial = settings ? run(checker, settings, measure->of_image, error) : NULL;
  if (!trial)
    return FALSE;
  MiSubject subject = {trial->scan, trial->result, {0, 0, 0, INFINITY}};
  json_t *place = inherit(term, claim, "at");
  double *ball = subject.ball;
  if (place && json_unpack(place, "[FFFF!]", &ball[0], &ball[1], &ball[2], &ball[3]) != 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("“at” must be [x, y, z, radius] in mm."));
  *value = measure->take(&subject);
  return TRUE;
}

static gboolean evaluate_bound(Checker *checker, json_t *bound, const json_t *claim, double *value,
                               GError **error) {
  const MiLessonStep *step = mi_lesson_step(checker->lesson, checker->step);
  *value = json_number_value(bound);
  if (json_is_number(bound))
    return TRUE;
  if (!mi_lesson_check_keys(bound, "measure at settings files compared times", error))
    return FALSE;
  gboolean compared = json_is_true(json_object_get(bound, "compared"));
  if (compared && !step->reference)
    return mi_fail(error, MI_ERROR_FORMAT, _("“compared” needs a “compare” in its step."));
  if (!evaluate(checker, bound, claim, compared ? step->reference : step->settings, value, error))
    return FALSE;
  const json_t *times = json_object_get(bound, "times");
  *value *= times ? json_number_value(times) : 1;
  return TRUE;
}

static gboolean check_claim(Checker *checker, json_t *claim, GError **error) {
  double value = NAN, limit = NAN;
  if (!mi_lesson_check_keys(claim, "measure at settings files above below", error) ||
      !evaluate(checker, claim, claim, mi_lesson_step(checker->lesson, checker->step)->settings,
                &value, error))
    return FALSE;
  guint before = checker->verdicts->len;
  for (gboolean above = FALSE; above <= TRUE; above++) {
    json_t *bound = json_object_get(claim, above ? "above" : "below");
    if (!bound)
      continue;
    if (!evaluate_bound(checker, bound, claim, &limit, error))
      return FALSE;
    MiVerdict verdict = {checker->step, above ? value > limit : value < limit,
                         g_strdup_printf(above ? _("%s is %.4g, which should be above %.4g")
                                               : _("%s is %.4g, which should be below %.4g"),
                                         json_string_value(json_object_get(claim, "measure")),
                                         value, limit)};
    g_array_append_val(checker->verdicts, verdict);
  }
  return checker->verdicts->len > before ||
         mi_fail(error, MI_ERROR_FORMAT, _("A claim needs “above” or “below”."));
}

static gboolean check_step(Checker *checker, GError **error) {
  const MiLessonStep *step = mi_lesson_step(checker->lesson, checker->step);
  if (!run(checker, step->settings, TRUE, error) ||
      (step->reference && !run(checker, step->reference, TRUE, error)))
    return FALSE;
  for (gsize i = 0; i < json_array_size(step->claims); i++)
    if (!check_claim(checker, json_array_get(step->claims, i), error))
      return FALSE;
  return TRUE;
}

static void clear_verdict(gpointer verdict) {
  g_free(((MiVerdict *)verdict)->sentence);
}

GArray *mi_lesson_check(const MiLesson *lesson, MiCompute *compute, const MiTask *task,
                        GError **error) {
  g_autoptr(MiCache) cache = mi_cache_new();
  g_autoptr(GPtrArray) trials = g_ptr_array_new_with_free_func(free_trial);
  g_autoptr(GArray) verdicts = g_array_new(FALSE, FALSE, sizeof(MiVerdict));
  g_array_set_clear_func(verdicts, clear_verdict);
  Checker checker = {lesson, compute, task, cache, trials, verdicts};
  for (; checker.step < lesson->steps->len; checker.step++)
    if (!check_step(&checker, error)) {
      g_prefix_error(error, _("“%s”: Step %u: "), lesson->path, checker.step + 1);
      return NULL;
    }
  return g_steal_pointer(&verdicts);
}

#include "study/lessons/claims.h"
#include "support/program.h"
#include "support/testing.h"

static void test_claims(gconstpointer name) {
  g_autoptr(GError) error = NULL;
  g_autoptr(MiLesson) lesson = mi_lesson_read(name, &error);
  g_assert_no_error(error);
  g_autoptr(GArray) verdicts =
      mi_lesson_check(lesson, mi_test_compute(MI_SHAPE_AUTO), NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpuint(verdicts->len, >=, 3);
  for (guint i = 0; i < verdicts->len; i++) {
    const MiVerdict *verdict = &g_array_index(verdicts, MiVerdict, i);
    if (!verdict->holds)
      g_test_fail_printf("Step %u: %s", verdict->step + 1, verdict->sentence);
  }
}

// A lesson of one step, in which ' stands for ".
static const char *write_lesson(const char *members) {
  g_autofree char *text = g_strdup_printf(
      "{'michelo': 1, 'title': 'T', 'settings': {'phantom': 'nema', 'iterations': 1},"
      " 'steps': [{'title': 'S', %s}]}",
      members);
  return mi_test_file("own.michelo", g_strdelimit(text, "'", '"'), -1);
}

static void test_false_claim(void) {
  const char *path = write_lesson("'claims': [{'measure': 'error', 'above': 1, 'below': 2}]");
  mi_test_cli_fails(MI_WORDS("lesson", path), 1, MI_WORDS("Step 1", "should be below 2"));
}

static void test_mistakes(void) {
  static const char *const cases[][2] = {
      {"'notise': 'x'", "notise"},
      {"'view': 'slices'", "simulation"},
      {"'panels': 'image'", "list"},
      {"'settings': {'count': 5}", "count"},
      {"'controls': ['photons']", "photons"},
      {"'controls': [{'setting': 'counts', 'from': 1, 'to': 9}]", "step"},
      {"'controls': [{'setting': 'counts', 'values': [5, -1]}]", "-1"},
      {"'compare': {'settings': {}}", "title"},
      {"'claims': [{'measure': 'eror', 'below': 1}]", "recovery"},
      {"'claims': [{'measure': 'lines'}]", "above"},
      {"'claims': [{'measure': 'lines', 'below': {'compared': true}}]", "compare"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    GError *error = NULL;
    g_autoptr(MiLesson) lesson = mi_lesson_read(write_lesson(cases[i][0]), &error);
    if (lesson)
      g_assert_null(mi_lesson_check(lesson, mi_test_compute(MI_SHAPE_AUTO), NULL, &error));
    mi_assert_error_mentions(&error, "own.michelo", "Step 1", cases[i][1], NULL);
  }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  for (const char *const *name = mi_lesson_names; *name; name++) {
    g_autofree char *path = g_strconcat("/lessons/claims/", *name, NULL);
    g_test_add_data_func(path, *name, test_claims);
  }
  g_test_add_func("/lessons/false-claim", test_false_claim);
  g_test_add_func("/lessons/mistakes", test_mistakes);
  return g_test_run();
}

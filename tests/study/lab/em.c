#include "measure/slice.h"
#include "study/lab/em-steps.h"
#include "study/lab/scans.h"
#include "study/lab/suites.h"
#include "study/run.h"
#include "support/testing.h"

typedef struct {
  MiPlane *of[MI_N_EM_TERMS];
} Terms;

static void clear_terms(Terms *terms) {
  for (MiEmTerm term = 0; term < MI_N_EM_TERMS; term++)
    g_clear_pointer(&terms->of[term], mi_plane_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Terms, clear_terms)

static Terms terms_after(MiEmSteps *steps, guint done, int slice) {
  Terms terms = {0};
  g_autoptr(GError) error = NULL;
  mi_em_steps_seek(steps, done, mi_test_compute(MI_SHAPE_AUTO), &error);
  g_assert_no_error(error);
  mi_em_steps_draw(steps, slice, terms.of, &error);
  g_assert_no_error(error);
  return terms;
}

static void assert_alike(const MiPlane *found, const MiPlane *expected) {
  g_assert_cmpfloat(
      mi_test_relative_max(found->values, expected->values, (gsize)found->width * found->height), <,
      1e-5);
}

// The stepped scan asks for the default, OSEM.
static void test_equals_solver(gconstpointer study) {
  g_autoptr(MiScan) scan = lab_scan_new(GPOINTER_TO_INT(study));
  g_autoptr(MiEmSteps) steps = mi_em_steps_new(scan, NULL);
  g_autoptr(MiSettings) settings = lab_settings_new(GPOINTER_TO_INT(study));
  mi_settings_set(settings, "algorithm", "mlem");
  g_autoptr(MiScan) plain = mi_scan_load(settings, NULL, NULL, NULL);
  g_autoptr(MiRun) run = mi_run_new(plain, mi_test_compute(MI_SHAPE_AUTO), NULL, NULL);
  int slice = scan->grid.size[MI_Z] / 2;
  for (guint iterations = 1; iterations <= 3; iterations += 2) {
    g_assert_true(mi_run_advance(run, iterations, NULL, NULL, NULL, NULL));
    g_autoptr(MiImage) image = mi_run_read_image(run, 0, NULL);
    g_autoptr(MiPlane) expected = mi_image_slice(image, MI_Z, slice);
    g_auto(Terms) later = terms_after(steps, iterations, slice);
    assert_alike(later.of[MI_EM_ESTIMATE], expected);
    g_auto(Terms) earlier = terms_after(steps, iterations - 1, slice);
    assert_alike(earlier.of[MI_EM_UPDATE], expected);
    g_assert_cmpint(!earlier.of[MI_EM_RATIO], ==, GPOINTER_TO_INT(study) == LAB_FREE_EVENTS);
  }
}

static double misfit(const Terms *terms) {
  const MiPlane *measured = terms->of[MI_EM_MEASURED];
  return mi_test_relative_l2(terms->of[MI_EM_FORWARD]->values, measured->values,
                             (gsize)measured->width * measured->height);
}

static void test_terms(gconstpointer study) {
  g_autoptr(MiScan) scan = lab_scan_new(GPOINTER_TO_INT(study));
  g_autoptr(MiEmSteps) steps = mi_em_steps_new(scan, NULL);
  int slice = scan->grid.size[MI_Z] / 2, column = 0, row = 0;
  g_auto(Terms) first = terms_after(steps, 0, slice);
  const MiPlane *correction = first.of[MI_EM_CORRECTION];
  g_assert_true(mi_plane_locate(correction, LAB_ROD_X, LAB_ROD_Y, &column, &row));
  g_assert_cmpfloat(correction->values[row * correction->width + column], >, 2);
  g_assert_cmpfloat(misfit(&first), >, 0.5);

  g_auto(Terms) late = terms_after(steps, 20, slice);
  g_assert_cmpfloat(misfit(&late), <, 0.2);
  g_assert_cmpfloat_with_epsilon(
      mi_plane_total(late.of[MI_EM_FORWARD]) / mi_plane_total(late.of[MI_EM_MEASURED]), 1, 0.02);
  const MiPlane *ratio = late.of[MI_EM_RATIO];
  for (int i = 0; i < ratio->width * ratio->height; i++)
    if (late.of[MI_EM_FORWARD]->values[i] > 0)
      g_assert_cmpfloat_with_epsilon(ratio->values[i] * late.of[MI_EM_FORWARD]->values[i],
                                     late.of[MI_EM_MEASURED]->values[i], 1e-3);
}

static void test_refusals(void) {
  GError *error = NULL;
  g_autoptr(MiScan) ct = lab_scan_new(LAB_CT);
  g_assert_null(mi_em_steps_new(ct, &error));
  mi_assert_error_mentions(&error, "CT scan", NULL);
  g_autoptr(MiSettings) settings = lab_settings_new(LAB_EVENT_LIST);
  mi_settings_set(settings, "size", "400,400,100");
  g_autoptr(MiScan) large = mi_scan_load(settings, NULL, NULL, NULL);
  g_assert_null(mi_em_steps_new(large, &error));
  mi_assert_error_mentions(&error, "too large", "16 million", NULL);
}

void add_em_tests(void) {
  g_test_add_data_func("/lab/em/histogram", GINT_TO_POINTER(LAB_HISTOGRAM), test_equals_solver);
  g_test_add_data_func("/lab/em/events", GINT_TO_POINTER(LAB_EVENT_LIST), test_equals_solver);
  g_test_add_data_func("/lab/em/free", GINT_TO_POINTER(LAB_FREE_EVENTS), test_equals_solver);
  g_test_add_data_func("/lab/em/sinogram", GINT_TO_POINTER(LAB_SINOGRAM), test_equals_solver);
  g_test_add_data_func("/lab/em/histogram-terms", GINT_TO_POINTER(LAB_HISTOGRAM), test_terms);
  g_test_add_data_func("/lab/em/sinogram-terms", GINT_TO_POINTER(LAB_SINOGRAM), test_terms);
  g_test_add_func("/lab/em/refusals", test_refusals);
}

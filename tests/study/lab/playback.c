#include "study/lab/playback.h"

#include "study/lab/scans.h"
#include "study/lab/slab.h"
#include "study/lab/suites.h"
#include "support/testing.h"

#include <math.h>

static MiPlaybackFrame frame_at(MiPlayback *playback, double position, gboolean sharp) {
  MiPlaybackFrame frame = {0};
  g_autoptr(GError) error = NULL;
  mi_playback_draw(playback, &(MiPlaybackPlace){mi_playback_slices(playback) / 2, position, sharp},
                   mi_test_compute(MI_SHAPE_AUTO), &frame, &error);
  g_assert_no_error(error);
  return frame;
}

static double value_at(const MiPlane *plane, double x, double y) {
  int column = 0, row = 0;
  g_assert_true(mi_plane_locate(plane, x, y, &column, &row));
  return plane->values[row * plane->width + column];
}

static double contrast(const MiPlane *image) {
  return value_at(image, LAB_ROD_X, LAB_ROD_Y) / value_at(image, -LAB_ROD_X, -LAB_ROD_Y);
}

static void test_events(gconstpointer study) {
  g_autoptr(MiScan) scan = lab_scan_new(GPOINTER_TO_INT(study));
  g_autoptr(MiPlayback) playback = mi_playback_new(scan, NULL);
  g_auto(MiPlaybackFrame) all = frame_at(playback, 1, FALSE);
  g_assert_cmpuint(all.arrived, ==, LAB_EVENTS);
  g_assert_cmpfloat(mi_plane_total(all.sinogram), ==, LAB_EVENTS);
  g_assert_cmpfloat(contrast(all.image), >, 2);

  g_auto(MiPlaybackFrame) one = frame_at(playback, log(2) / log(LAB_EVENTS + 1), FALSE);
  const MiPlaybackLine *line = one.latest;
  g_assert_cmpuint(one.n_latest, ==, 1);
  g_assert_cmpfloat(value_at(one.sinogram, line->bin[MI_X], line->bin[MI_Y]), ==, 1);
  g_assert_cmpfloat(value_at(one.image, (line->ends[0][MI_X] + line->ends[1][MI_X]) / 2,
                             (line->ends[0][MI_Y] + line->ends[1][MI_Y]) / 2),
                    >, 0);

  // Adding to what has arrived gives the same as starting afresh.
  g_auto(MiPlaybackFrame) again = frame_at(playback, 1, FALSE);
  g_assert_cmpfloat(mi_test_relative_max(again.image->values, all.image->values,
                                         (gsize)all.image->width * all.image->height),
                    <, 1e-5);
  g_auto(MiPlaybackFrame) timed = frame_at(playback, 1, TRUE);
  g_assert_cmpfloat(contrast(timed.image), >, 2 * contrast(all.image));
  g_assert_cmpfloat_with_epsilon(mi_plane_total(timed.image) / LAB_EVENTS, 1, 0.02);
}

static void test_histogram(void) {
  g_autoptr(MiScan) scan = lab_scan_new(LAB_HISTOGRAM);
  g_autoptr(MiPlayback) playback = mi_playback_new(scan, NULL);
  g_assert_false(mi_playback_can_sharpen(playback));
  g_auto(MiPlaybackFrame) none = frame_at(playback, 0, FALSE);
  g_assert_cmpfloat(mi_plane_total(none.image), ==, 0);
  g_auto(MiPlaybackFrame) early = frame_at(playback, 0.8, FALSE);
  g_assert_cmpfloat(contrast(early.image), >, 2);

  g_auto(MiPlaybackFrame) all = frame_at(playback, 1, FALSE);
  MiSlab slab = {0};
  g_assert_true(mi_slab_move(&slab, mi_pet_scan(scan), scan->grid.size[MI_Z] / 2, NULL));
  g_autoptr(MiPlane) measured = mi_slab_measured(&slab, NULL);
  gsize bytes = slab.map->n_cells * sizeof(float);
  g_assert_cmpmem(all.sinogram->values, bytes, measured->values, bytes);
  mi_slab_clear(&slab);
}

static void test_views(void) {
  g_autoptr(MiScan) scan = lab_scan_new(LAB_CT);
  g_autoptr(MiPlayback) playback = mi_playback_new(scan, NULL);
  g_auto(MiPlaybackFrame) filtered = frame_at(playback, 1, TRUE);
  g_assert_cmpfloat_with_epsilon(value_at(filtered.image, LAB_ROD_X, LAB_ROD_Y), 0.042, 0.002);
  g_auto(MiPlaybackFrame) plain = frame_at(playback, 1, FALSE);
  g_assert_cmpfloat(contrast(plain.image), <, contrast(filtered.image) / 2);

  // The first view looks along y, and is smeared evenly along it.
  g_auto(MiPlaybackFrame) first = frame_at(playback, 1.0 / LAB_VIEWS, FALSE);
  g_assert_cmpuint(first.arrived, ==, 1);
  g_assert_cmpfloat_with_epsilon(
      value_at(first.image, LAB_ROD_X, -40) / value_at(first.image, LAB_ROD_X, LAB_ROD_Y), 1, 1e-4);
  g_assert_cmpfloat_with_epsilon(first.latest->ends[0][MI_X], first.latest->ends[1][MI_X], 1e-6);
  g_assert_cmpfloat_with_epsilon(mi_plane_total(plain.sinogram) / mi_plane_total(first.sinogram),
                                 LAB_VIEWS, 1);
}

void add_playback_tests(void) {
  g_test_add_data_func("/lab/playback/events", GINT_TO_POINTER(LAB_EVENT_LIST), test_events);
  g_test_add_data_func("/lab/playback/free", GINT_TO_POINTER(LAB_FREE_EVENTS), test_events);
  g_test_add_func("/lab/playback/histogram", test_histogram);
  g_test_add_func("/lab/playback/views", test_views);
}

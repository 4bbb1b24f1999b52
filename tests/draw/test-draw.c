#include "draw/figure.h"
#include "draw/plot.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static void assert_text(char *found, const char *expected) {
  g_assert_cmpstr(found, ==, expected);
  g_free(found);
}

static void test_ticks(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int trial = 0; trial < 2000; trial++) {
    double span = pow(10, g_rand_double_range(random, -12, 12));
    double low = span * g_rand_double_range(random, -1000, 1000);
    MiTicks ticks = mi_ticks_choose(low + span, low, 8, FALSE);
    g_assert_true(ticks.count >= 2 && ticks.count <= 8);
    g_autofree char *previous = NULL;
    for (guint i = 0; i < ticks.count; i++) {
      double value = mi_ticks_value(&ticks, i);
      g_assert_cmpfloat(fabs(value - low - span / 2), <=, span * 0.500001);
      char *label = mi_tick_label(value, ticks.step);
      g_assert_cmpstr(label, !=, previous);
      g_free(previous);
      previous = label;
    }
  }
  g_assert_cmpfloat(mi_ticks_choose(-0.5, 2.5, 20, TRUE).step, ==, 1);
  g_assert_cmpuint(mi_ticks_choose(3, 3, 8, FALSE).count, ==, 0);
  g_assert_cmpuint(mi_ticks_choose(NAN, 3, 8, FALSE).count, ==, 0);
  assert_text(mi_tick_label(-0.1 - 0.2, 0.1), "−0.3");
  assert_text(mi_tick_label(5e-5, 5e-5), "0.00005");
  assert_text(mi_format_number(1234567, 4), "1234567");
  assert_text(mi_format_number(-0.0, 4), "0");
  assert_text(mi_format_number(1.23456e-9, 4), "1.235e-09");
}

static void test_scales(void) {
  for (MiScale scale = 0; scale < MI_N_SCALES; scale++)
    for (MiColourMap map = 0; map < MI_N_MAPS; map++) {
      MiLook look = {map, scale, -2e-9, 6e-9};
      for (int step = 0; step <= 10; step++)
        g_assert_cmpfloat_with_epsilon(mi_look_fraction(&look, mi_look_value(&look, step / 10.0)),
                                       step / 10.0, 1e-7);
      g_assert_cmpfloat(mi_look_fraction(&look, 1), ==, 1);
    }
  g_assert_cmpfloat(mi_look_fraction(&(MiLook){MI_MAP_GREY, MI_SCALE_SQRT, 0, 4}, 1), ==, 0.5);
  g_assert_cmpfloat(mi_look_fraction(&(MiLook){MI_MAP_DIVERGING, MI_SCALE_SQRT, -4, 4}, -1), ==,
                    0.25);
  for (int value = -1; value <= 1; value++) {
    MiLook look = {0};
    mi_look_fit(&look, value, value, 0);
    g_assert_true(look.low < look.high && look.low <= value && value <= look.high);
  }
}

// CIE L*, which owes nothing to the space that the maps are made in.
static double lightness(MiColour colour) {
  const double channels[] = {colour.red, colour.green, colour.blue};
  const double weights[] = {0.2126, 0.7152, 0.0722};
  double luminance = 0;
  for (int i = 0; i < 3; i++)
    luminance += weights[i] * (channels[i] <= 0.04045 ? channels[i] / 12.92
                                                      : pow((channels[i] + 0.055) / 1.055, 2.4));
  return 116 * cbrt(luminance) - 16;
}

static void test_colour_maps(void) {
  for (int step = 0; step < 8; step++) {
    double from = step / 8.0, to = from + 1 / 8.0;
    g_assert_cmpfloat_with_epsilon(lightness(mi_colour_map_at(MI_MAP_PERCEPTUAL, to)) -
                                       lightness(mi_colour_map_at(MI_MAP_PERCEPTUAL, from)),
                                   10, 2.5);
    g_assert_cmpfloat_with_epsilon(lightness(mi_colour_map_at(MI_MAP_DIVERGING, from)),
                                   lightness(mi_colour_map_at(MI_MAP_DIVERGING, 1 - from)), 3);
  }
  for (MiMark mark = MI_MARK_GAP; mark < MI_N_MARKS; mark++)
    for (MiColourMap map = 0; map < MI_N_MAPS; map++)
      for (int step = 0; step < MI_MAP_STEPS; step++) {
        MiColour a = mi_mark_colour(mark), b = mi_colour_map_at(map, step / (MI_MAP_STEPS - 1.0));
        g_assert_cmpfloat(hypot(hypot(a.red - b.red, a.green - b.green), a.blue - b.blue), >, 0.09);
      }
}

static guint32 pixel_at(cairo_surface_t *paper, const MiFrame *frame, double x, double y) {
  cairo_surface_flush(paper);
  const guint8 *row = cairo_image_surface_get_data(paper) +
                      (gsize)mi_frame_page_y(frame, y) * cairo_image_surface_get_stride(paper);
  return ((const guint32 *)row)[(int)mi_frame_page_x(frame, x)] & 0xffffff;
}

static void test_figure(void) {
  g_autoptr(MiPlane) plane = mi_plane_new(3, 2);
  memcpy(plane->values, (const float[]){0, 1, 2, 3, NAN, 5}, 6 * sizeof(float));
  MiPlaneSurvey survey = mi_plane_survey(plane);
  g_assert_true(survey.least == 0 && survey.greatest == 5 && survey.marks == 1U << MI_MARK_ABSENT);
  g_autoptr(cairo_surface_t) paper = mi_paper_new(400, 300, 1);
  g_autoptr(cairo_t) cr = cairo_create(paper);
  MiFigure figure = {.title = "Not UTF-8: \xff", .plane = plane, .look.high = 5};
  MiFrame frame = mi_draw_figure(cr, (MiBox){0, 0, 400, 300}, &figure);
  g_assert_cmphex(pixel_at(paper, &frame, 1, 0), ==, 0x333333);
  g_assert_cmphex(pixel_at(paper, &frame, 0, 1), ==, 0x999999);
  g_assert_cmphex(pixel_at(paper, &frame, 1, 1), ==, 0x666685);
  g_assert_cmpfloat(mi_frame_page_y(&frame, 1), <, mi_frame_page_y(&frame, 0));
  mi_draw_figure(cr, (MiBox){0, 0, 3, 2}, &figure);
  g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
}

static void test_awkward_plots(void) {
  const double values[][3] = {{1, 1, 1}, {NAN, NAN, NAN}, {-1e30, INFINITY, 1e30}, {0, 1e-40, 0}};
  for (guint i = 0; i < G_N_ELEMENTS(values); i++)
    for (gsize count = 0; count <= 3; count++) {
      g_autoptr(MiPlot) plot = mi_plot_new("Title", "x", "y");
      mi_plot_add(plot, "line", MI_SERIES_LINE, NULL, values[i], count);
      mi_plot_add(plot, NULL, MI_SERIES_STEPS, NULL, values[i], count);
      g_autoptr(GBytes) svg = mi_plot_to_svg(plot);
      g_assert_nonnull(
          g_strstr_len(g_bytes_get_data(svg, NULL), (gssize)g_bytes_get_size(svg), "</svg>"));
    }
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/draw/ticks", test_ticks);
  g_test_add_func("/draw/scales", test_scales);
  g_test_add_func("/draw/colour-maps", test_colour_maps);
  g_test_add_func("/draw/figure", test_figure);
  g_test_add_func("/draw/awkward-plots", test_awkward_plots);
  return g_test_run();
}

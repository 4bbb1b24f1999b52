#include "base/phantom.h"
#include "base/units.h"
#include "io/npy.h"
#include "study/lab/footprint.h"
#include "study/lab/line-weights.h"
#include "study/lab/suites.h"
#include "support/program.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static void test_line_weights(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  MiLabLine line = mi_lab_line_default;
  memcpy(line.ends, (double[]){-60, -21, 60, 34}, sizeof line.ends);
  double a[3] = {-60, -21}, b[3] = {60, 34}, length = mi_lab_line_length(&line);
  g_autoptr(MiPlane) siddon = mi_line_weights(&line, MI_PET_SIDDON, compute);
  for (int row = 0; row < line.size; row++)
    for (int column = 0; column < line.size; column++) {
      MiSolid voxel = {
          MI_SOLID_BOX, 1, {mi_plane_x(siddon, column), mi_plane_y(siddon, row)}, {5, 5, 5}};
      g_assert_cmpfloat_with_epsilon(siddon->values[row * line.size + column],
                                     mi_phantom_integral(&(MiPhantom){&voxel, 1}, a, b), 1e-3);
    }
  // The tubes sample their profile at voxel centres.
  for (MiPetKernel kernel = MI_PET_JOSEPH; kernel <= MI_PET_VOLUME; kernel++) {
    g_autoptr(MiPlane) plane = mi_line_weights(&line, kernel, compute);
    g_assert_cmpfloat_with_epsilon(mi_plane_total(plane) / length, 1,
                                   kernel == MI_PET_JOSEPH ? 1e-5 : 0.05);
  }
  mi_test_finish(compute);
}

static void test_tof_kernel(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  MiLabLine line = mi_lab_line_default;
  line.tof_fwhm = 200;
  line.tof_position = 15;
  g_autoptr(MiPlot) plot = mi_line_profile(&line, compute);
  mi_test_finish(compute);
  const MiSeries *kernel = &g_array_index(plot->series, MiSeries, 0);
  double sigma = mi_tof_ps_to_mm(200) / MI_FWHM_PER_SIGMA, peak = 1 / (sigma * sqrt(2 * G_PI));
  for (gsize i = 0; i < kernel->count; i++)
    g_assert_cmpfloat_with_epsilon(kernel->y[i] / peak,
                                   exp(-pow((kernel->x[i] - 15) / sigma, 2) / 2), 1e-3);
}

// The references' view 0 has the source on +x, which is 90° here.
static void test_dense_rays(void) {
  static const char *const folders[MI_VOXEL_SET_UPS] = {"centre", "offset", "high-elevation"};
  if (!mi_test_have_shared())
    return;
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  for (int i = 0; i < MI_VOXEL_SET_UPS; i++) {
    g_autoptr(MiArray) truth =
        mi_npy_read(mi_test_shared("reference/ct/single-voxel-%s/truth.npy", folders[i]), NULL);
    g_autoptr(MiArray) corners = mi_npy_read(
        mi_test_shared("reference/ct/single-voxel-%s/window_offsets.npy", folders[i]), NULL);
    gsize width = truth->shape[2], pixels = truth->shape[1] * width;
    for (gsize view = 0; view < truth->shape[0]; view += 5) {
      g_auto(MiFootprints) found = mi_footprints(&mi_voxel_set_ups[i], 90 + 10.0 * view, compute);
      mi_test_finish(compute);
      const MiPlane *dense = found.planes[MI_FOOTPRINT_DENSE];
      g_autofree float *ours = g_new0(float, pixels), *theirs = g_new(float, pixels);
      for (gsize p = 0; p < pixels; p++) {
        int column = 0, row = 0;
        gsize down = p / width;
        theirs[p] = mi_array_get(truth, view * pixels + p);
        if (mi_plane_locate(dense, mi_array_get(corners, 2 * view) + p % width,
                            mi_array_get(corners, 2 * view + 1) + down, &column, &row))
          ours[p] = dense->values[row * dense->width + column];
      }
      double error = mi_test_relative_l2(ours, theirs, pixels);
      g_test_message("%s, view %zu: %.5f %%", folders[i], view, 100 * error);
      g_assert_cmpfloat(error, <, 1e-4);
    }
  }
}

// A shadow's pixels add up to the voxel's volume times the magnification squared.
static void test_footprints(void) {
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  const MiVoxelSetUp *set_up = mi_voxel_set_ups;
  g_auto(MiFootprints) found = mi_footprints(set_up, 30, compute);
  mi_test_finish(compute);
  double expected = 5 * pow(set_up->source_detector / set_up->source_axis / set_up->pixel, 2);
  for (MiFootprintKind kind = 0; kind < MI_N_FOOTPRINTS; kind++)
    g_assert_cmpfloat_with_epsilon(mi_plane_total(found.planes[kind]) / expected, 1,
                                   kind == MI_FOOTPRINT_SIDDON ? 5e-3 : 2e-4);

  // The share that a cut is coloured with is its share of the base's area.
  g_auto(MiFootprints) offset = mi_footprints(set_up + 1, 30, compute);
  mi_test_finish(compute);
  g_autoptr(MiPlane) base = mi_footprint_base(&offset, set_up + 1);
  float middle = base->values[base->height / 2 * base->width + base->width / 2 + 10];
  double inside = 0, alike = 0;
  for (int i = 0; i < base->width * base->height; i++) {
    inside += base->values[i] > 0;
    alike += base->values[i] == middle;
  }
  g_assert_cmpfloat_with_epsilon(100 * alike / inside, middle, 0.1);
}

// The paper's conclusion, with the TT error that KCT's own projector has in this set-up.
static void test_error_table(void) {
  g_autoptr(json_t) summary =
      mi_test_cli(MI_WORDS("footprint", "--set-up", "elevation", "-o", "errors.csv"));
  const json_t *errors = json_object_get(summary, "errors");
  g_assert_cmpfloat_with_epsilon(mi_test_json_number(errors, "tt"), 2.35, 0.05);
  g_assert_cmpfloat_with_epsilon(mi_test_json_number(errors, "siddon"), 0.61, 0.05);
  g_assert_cmpfloat(mi_test_json_number(errors, "cvp"), <, 0.15);
  g_assert_cmpuint(json_array_size(json_object_get(summary, "table")), ==, 36);
  g_autofree char *csv = NULL;
  g_assert_true(g_file_get_contents(mi_test_path("errors.csv"), &csv, NULL, NULL));
  g_assert_true(g_str_has_prefix(csv, "angle,cvp,tt,siddon\n0,"));
}

static void test_command(void) {
  g_autoptr(json_t) line = mi_test_cli(MI_WORDS("footprint", "--line", "-60,5,60,5"));
  g_assert_cmpfloat_with_epsilon(mi_test_json_number(json_object_get(line, "totals"), "siddon"),
                                 120, 1e-3);
  g_autoptr(json_t) view = mi_test_cli(MI_WORDS("footprint", "--angle", "0"));
  const json_t *pixels = json_object_get(view, "table");
  const json_t *middle = json_array_get(pixels, json_array_size(pixels) / 2 + 5);
  g_assert_cmpfloat_with_epsilon(mi_test_json_number(middle, "cvp"), 1, 1e-3);
  mi_test_cli_fails(MI_WORDS("footprint", "--line", "0,0,9,9", "--angle", "3"), 2,
                    MI_WORDS("--angle", "--line"));
  mi_test_cli_fails(MI_WORDS("footprint", "--tof-fwhm", "200"), 2, MI_WORDS("needs --line"));
  mi_test_cli_fails(MI_WORDS("footprint", "-o", "table.png"), 2, MI_WORDS(".csv"));
}

void add_projector_tests(void) {
  g_test_add_func("/lab/line-weights", test_line_weights);
  g_test_add_func("/lab/tof-kernel", test_tof_kernel);
  g_test_add_func("/lab/dense-rays", test_dense_rays);
  g_test_add_func("/lab/footprints", test_footprints);
  g_test_add_func("/lab/error-table", test_error_table);
  g_test_add_func("/lab/command", test_command);
}

// What a user should know before an iterative reconstruction starts.
#include "operators/ct/pinhole.h"
#include "study/ct/parts.h"

#include <math.h>

// Voxels times views, from which a hundred iterations are a long wait on a CPU.
#define LARGE_PROBLEM 1e8
#define MANY_VIEWS 40
#define SAMPLED_VIEWS 8
#define NOTABLE_SHARE 0.05

// The rectangle around the grid's shadow, in pixels. FALSE where the grid reaches the source.
static gboolean find_shadow(const MiCamera *camera, const MiGrid *grid, double low[2],
                            double high[2]) {
  for (int corner = 0; corner < 8; corner++) {
    double pixel[2];
    if (mi_camera_project(camera, mi_grid_corner(grid, corner, 0).at, pixel) <= 0)
      return FALSE;
    for (int side = 0; side < 2; side++) {
      low[side] = fmin(corner == 0 ? INFINITY : low[side], pixel[side] - 0.5);
      high[side] = fmax(corner == 0 ? -INFINITY : high[side], pixel[side] + 0.5);
    }
  }
  return TRUE;
}

// Of the squared line integrals, the share whose rays miss the grid. The slices of a parallel beam
// do not depend on each other, so there the rows above and below the grid are left out.
static double share_outside(const MiCtScan *scan) {
  const MiCtGeometry *geometry = scan->geometry;
  double outside = 0, all = 0, low[2], high[2];
  for (int view = 0; view < geometry->views; view += MAX(geometry->views / SAMPLED_VIEWS, 1)) {
    if (!find_shadow(&geometry->cameras[view], &scan->base.grid, low, high))
      return 0;
    for (int row = 0; row < geometry->rows; row++) {
      const float *values = (const float *)scan->projections->values +
                            ((gsize)view * geometry->rows + row) * geometry->columns;
      gboolean row_misses = row < low[MI_ROW] || row > high[MI_ROW];
      if (row_misses && geometry->beam == MI_BEAM_PARALLEL)
        continue;
      for (int column = 0; column < geometry->columns; column++) {
        double square = (double)values[column] * values[column];
        all += square;
        outside += row_misses || column < low[MI_COLUMN] || column > high[MI_COLUMN] ? square : 0;
      }
    }
  }
  return all > 0 ? outside / all : 0;
}

static gboolean is_slow(const MiCtScan *scan, const MiAlgorithm *algorithm) {
  int views = scan->geometry->views;
  return algorithm->prior_use != MI_PRIOR_NEVER && !algorithm->uses_subsets &&
         !mi_settings_text(scan->base.settings, &mi_setting_iterations) && views >= MANY_VIEWS &&
         (double)mi_grid_count(&scan->base.grid) * views >= LARGE_PROBLEM;
}

void mi_ct_advise(MiCtScan *scan) {
  const MiAlgorithm *algorithm = mi_algorithm_chosen(scan->base.settings, MI_NOISE_GAUSSIAN);
  if (algorithm->analytic)
    return;
  if (scan->projections && share_outside(scan) > NOTABLE_SHARE)
    g_ptr_array_add(scan->base.advice,
                    g_strdup(_("The object reaches beyond the image. An iterative algorithm puts "
                               "all that a ray met into the image, which spoils its values. Let "
                               "the image cover the object and refine a box in it (--refine-box), "
                               "or use filtered back-projection.")));
  if (is_slow(scan, algorithm))
    g_ptr_array_add(scan->base.advice,
                    g_strdup_printf(_("%s needs about %u iterations, which takes long at this "
                                      "size. OS-SART gives a similar image several times sooner, "
                                      "and takes the same priors (--algorithm os-sart)."),
                                    _(algorithm->choice.label), algorithm->default_iterations));
}

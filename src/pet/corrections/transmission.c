// The map is needed as soon as a study is loaded, before there is a device, and is coarse; so it is
// back-projected on the host.
#include "base/parallel.h"
#include "pet/corrections/attenuation.h"
#include "pet/rebin.h"

#include <math.h>

#define MAP_SIZE 128
// The share of the rows' length, at either end, that is taken to be air.
#define AIR_SHARE 0.08
// Lines that pass less than this are taken to pass this much.
#define LEAST_TRANSMISSION 1e-3

typedef struct {
  const MiSinograms *blank, *transmission;
  double air; // transmission / blank where nothing is in the way
  MiImage *map;
} Job;

static const float *row_of(const MiSinograms *sinograms, int angle, int slice) {
  return sinograms->values + ((gsize)angle * sinograms->n_slices + slice) * sinograms->n_radial;
}

static double ratio_in_air(const MiSinograms *blank, const MiSinograms *transmission) {
  double sums[2] = {0, 0};
  int n_radial = blank->n_radial;
  for (gsize i = 0; i < (gsize)blank->n_angles * blank->n_slices * n_radial; i++) {
    int radial = (int)(i % n_radial);
    if (MIN(radial, n_radial - 1 - radial) < AIR_SHARE * n_radial + 2) {
      sums[0] += blank->values[i];
      sums[1] += transmission->values[i];
    }
  }
  return sums[0] > 0 ? sums[1] / sums[0] : 0;
}

// The sum over the neighbouring angles and slices, which keeps the logarithm away from zeros.
static double pooled(const MiSinograms *sinograms, int angle, int slice, int radial) {
  double sum = 0;
  for (int a = MAX(angle - 1, 0); a <= MIN(angle + 1, sinograms->n_angles - 1); a++)
    for (int s = MAX(slice - 1, 0); s <= MIN(slice + 1, sinograms->n_slices - 1); s++)
      sum += row_of(sinograms, a, s)[radial];
  return sum;
}

// ∫μ along a row's lines, convolved with Shepp and Logan's ramp filter.
static void filter_row(const Job *job, int angle, int slice, float *integrals, float *filtered) {
  int count = job->blank->n_radial;
  for (int i = 0; i < count; i++) {
    double open = job->air * pooled(job->blank, angle, slice, i);
    double passed = fmax(pooled(job->transmission, angle, slice, i), LEAST_TRANSMISSION * open);
    integrals[i] = open > 0 ? (float)log(open / passed) : 0;
  }
  for (int i = 0; i < count; i++) {
    float sum = 0;
    for (int j = 0; j < count; j++)
      sum += integrals[j] / (float)(1 - 4 * (i - j) * (i - j));
    filtered[i] = (float)(sum * 2 / (G_PI * G_PI * job->blank->radial_step));
  }
}

static void project_back(const Job *job, int angle, int slice, const float *filtered) {
  const MiSinograms *shape = job->blank;
  const MiGrid *grid = &job->map->grid;
  double turn = G_PI * angle / shape->n_angles, middle = (shape->n_radial - 1) / 2.0;
  double cosine = cos(turn) / shape->radial_step, sine = sin(turn) / shape->radial_step;
  double reach = (middle - 1) * shape->radial_step, weight = 10 * G_PI / shape->n_angles; // per cm
  for (int row = 0; row < grid->size[MI_Y]; row++)
    for (int column = 0; column < grid->size[MI_X]; column++) {
      double x = mi_grid_position(grid, MI_X, column), y = mi_grid_position(grid, MI_Y, row);
      if (x * x + y * y >= reach * reach)
        continue;
      double place = x * cosine + y * sine + middle, beyond = place - (int)place;
      job->map->values[mi_grid_offset(grid, column, row, slice)] +=
          (float)(weight *
                  ((1 - beyond) * filtered[(int)place] + beyond * filtered[(int)place + 1]));
    }
}

static void reconstruct_slices(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  g_autofree float *integrals = g_new(float, job->blank->n_radial);
  g_autofree float *filtered = g_new0(float, job->blank->n_radial);
  for (int slice = (int)first; slice < (int)end; slice++)
    for (int angle = 0; angle < job->blank->n_angles; angle++) {
      filter_row(job, angle, slice, integrals, filtered);
      project_back(job, angle, slice, filtered);
    }
}

MiImage *mi_attenuation_from_transmission(MiLineCounts blank, MiLineCounts transmission,
                                          const MiBinning *binning, const MiTask *task,
                                          GError **error) {
  MiGrid grid = mi_scanner_grid(binning->scanner);
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    double extent = mi_grid_extent(&grid, axis);
    grid.size[axis] = MIN(grid.size[axis], MAP_SIZE);
    grid.voxel[axis] = extent / grid.size[axis];
  }
  MiRebinInput input = {blank, .max_ring_difference = (binning->scanner->layout.rings + 2) / 3};
  g_autofree MiSinograms *open = mi_rebin(&input, binning, &grid, task, error);
  input.counts = transmission;
  g_autofree MiSinograms *passed = open ? mi_rebin(&input, binning, &grid, task, error) : NULL;
  if (!passed)
    return NULL;
  Job job = {open, passed, ratio_in_air(open, passed)};
  if (!(job.air > 0))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("The blank and the transmission scan cannot be matched: one of them has "
                          "no counts on the outermost lines."));
  if (!(job.map = mi_image_new(&grid, error)))
    return NULL;
  job.map->unit = g_strdup("1/cm");
  mi_parallel_for(grid.size[MI_Z], 1, reconstruct_slices, &job);
  return job.map;
}

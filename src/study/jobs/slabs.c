#include "study/jobs/slabs.h"

#include "base/units.h"
#include "operators/pet/psf.h"
#include "study/ct/settings.h"

#include <math.h>
#include <string.h>

// In rows: how far a face may lie from the border between two of them.
#define GREATEST_OFFSET 2e-5

static const MiAlgorithm *algorithm_of(const MiCtScan *scan) {
  return mi_algorithm_chosen(scan->base.settings, MI_NOISE_GAUSSIAN);
}

// Where parallel rays through the face below `slice` meet the detector, counted in rows from its
// edge. NAN unless that is the same for the whole face, in every view.
static double row_of_face(const MiCtScan *scan, int slice) {
  const MiGrid *grid = &scan->base.grid;
  double least = INFINITY, greatest = -INFINITY;
  for (int view = 0; view < scan->geometry->views; view++) {
    const double *row = scan->geometry->cameras[view].matrix[MI_ROW];
    double middle = row[MI_X] * grid->centre[MI_X] + row[MI_Y] * grid->centre[MI_Y] +
                    row[MI_Z] * mi_grid_position(grid, MI_Z, slice - 0.5) + row[3] + 0.5;
    double spread = (fabs(row[MI_X]) * mi_grid_extent(grid, MI_X) +
                     fabs(row[MI_Y]) * mi_grid_extent(grid, MI_Y)) /
                    2;
    least = fmin(least, middle - spread);
    greatest = fmax(greatest, middle + spread);
  }
  return greatest - least <= 2 * GREATEST_OFFSET ? (least + greatest) / 2 : NAN;
}

static gboolean can_cut_below(const MiCtScan *scan, int slice) {
  if (slice == 0 || slice == scan->base.grid.size[MI_Z] || algorithm_of(scan)->analytic)
    return TRUE;
  double row = row_of_face(scan, slice);
  return fabs(row - round(row)) <= GREATEST_OFFSET && row > 0.5 && row < scan->geometry->rows - 0.5;
}

// Joseph's method interpolates between slices, unless each ray runs through the middle of one.
static gboolean rays_mix_slices(const MiCtScan *scan) {
  const MiSettings *settings = scan->base.settings;
  return mi_settings_choice(settings, &mi_ct_setting_projector) == MI_CT_JOSEPH &&
         (mi_settings_integer(settings, &mi_ct_setting_rays) > 1 ||
          fabs(fabs(row_of_face(scan, 1) - row_of_face(scan, 0)) - 1) > GREATEST_OFFSET);
}

// A sentence, or NULL.
static const char *find_coupling(const MiCtScan *scan) {
  if (scan->is_refined)
    return _("A refined box (--refine-box) is reconstructed in one piece.");
  if (algorithm_of(scan)->analytic)
    return NULL;
  if (scan->geometry->beam == MI_BEAM_CONE)
    return _("The rays of a cone cross from slab to slab, so each iteration needs the whole "
             "volume. FDK can be divided (--algorithm fdk).");
  if (algorithm_of(scan)->steps_span_volume)
    return _("This algorithm takes the length of each step from the whole volume, so slabs would "
             "not match at their borders. SIRT, OS-SART and FBP can be divided.");
  if (mi_solver_has_prior(scan->base.settings, MI_NOISE_GAUSSIAN))
    return _("A prior ties each slice to its neighbours, and takes its scale from the whole "
             "volume. Without one (--prior none) the slabs are independent.");
  if (isnan(row_of_face(scan, 0)) || isnan(row_of_face(scan, scan->base.grid.size[MI_Z])))
    return _("The detector's rows are not level with the slices, so rays cross from slab to slab. "
             "FBP can be divided (--algorithm fbp).");
  if (rays_mix_slices(scan))
    return _("Joseph's projector interpolates between these slices. The other projectors do not "
             "(--projector).");
  return NULL;
}

// The index, among `faces`, of the one above part `number`: the nearest to an even division that
// leaves one for each of the other parts.
static guint choose_face(const GArray *faces, guint below, int number, const MiPart *part) {
  double wanted = (double)number * part->total / part->count;
  guint chosen = below + 1, last = faces->len - 1 - (part->count - number);
  while (chosen < last && g_array_index(faces, int, chosen + 1) - wanted <
                              wanted - g_array_index(faces, int, chosen))
    chosen++;
  return chosen;
}

gboolean mi_slab_plan(MiPart *part, const MiCtScan *scan, GError **error) {
  if (part->count > part->total)
    return mi_fail(error, MI_ERROR_SETTING,
                   ngettext("%d slice cannot make %d parts (--part).",
                            "%d slices cannot make %d parts (--part).", part->total),
                   part->total, part->count);
  const char *coupling = find_coupling(scan);
  if (coupling)
    return mi_fail(error, MI_ERROR_SETTING, _("This study cannot be divided (--part). %s"),
                   coupling);
  g_autoptr(GArray) faces = g_array_new(FALSE, FALSE, sizeof(int));
  for (int slice = 0; slice <= part->total; slice++)
    if (can_cut_below(scan, slice))
      g_array_append_val(faces, slice);
  if ((guint)part->count >= faces->len)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("This grid cannot make %d parts (--part), but at most %u: a slab must end "
                     "where a row of the detector does. Use slices as thick as the rows."),
                   part->count, faces->len - 1);
  guint below = 0, above = 0;
  for (int number = 1; number <= part->number; number++)
    above = choose_face(faces, below = above, number, part);
  part->first = g_array_index(faces, int, below);
  part->length = g_array_index(faces, int, above) - part->first;
  return TRUE;
}

// Keeps the rows that see the slices from `first` to before `end`.
static gboolean crop_rows(MiCtScan *slab, const MiCtScan *scan, int first, int end,
                          GError **error) {
  const MiCtGeometry *whole = scan->geometry;
  double from = row_of_face(scan, first), to = row_of_face(scan, end);
  int low = (int)CLAMP(floor(fmin(from, to) + GREATEST_OFFSET), 0, whole->rows - 1);
  int high = (int)CLAMP(ceil(fmax(from, to) - GREATEST_OFFSET), low + 1, whole->rows);
  gsize shape[] = {whole->views, high - low, whole->columns};
  slab->geometry = mi_ct_geometry_crop(
      whole, &(MiDetectorWindow){{0, low}, {whole->columns, high - low}, {1, 1}});
  if (!(slab->projections = mi_array_new(MI_FLOAT32, 3, shape, error)))
    return FALSE;
  for (gsize view = 0; view < shape[0]; view++)
    memcpy((float *)slab->projections->values + view * shape[1] * shape[2],
           (float *)scan->projections->values + (view * whole->rows + low) * shape[2],
           shape[1] * shape[2] * sizeof(float));
  return TRUE;
}

// All shrinks with the slab, but for the projections that filtered back-projection reads.
static guint64 share_memory(const MiCtScan *scan, guint64 whole, int slices) {
  guint64 fixed =
      algorithm_of(scan)->analytic ? MIN(2 * scan->projections->count * sizeof(float), whole) : 0;
  return fixed + (whole - fixed) / scan->base.grid.size[MI_Z] * slices;
}

MiScan *mi_slab_scan(const MiPart *part, const MiCtScan *scan, GError **error) {
  const MiScan *whole = &scan->base;
  double sigma = mi_settings_number(whole->settings, &mi_setting_post_filter) / MI_FWHM_PER_SIGMA;
  int reach =
      (int)fmin(ceil(MI_GAUSSIAN_REACH_SIGMAS * sigma / whole->grid.voxel[MI_Z]), part->total);
  int first = MAX(part->first - reach, 0),
      end = MIN(part->first + part->length + reach, part->total);
  while (!can_cut_below(scan, first))
    first--;
  while (!can_cut_below(scan, end))
    end++;

  g_autoptr(MiScan) base = mi_scan_new(whole->modality, whole->settings);
  MiCtScan *slab = (MiCtScan *)base;
  base->has_grid = TRUE;
  base->grid = mi_grid_slab(&whole->grid, first, end - first);
  base->unit = whole->unit;
  base->memory = share_memory(scan, whole->memory, end - first);
  base->device_memory = share_memory(scan, whole->device_memory, end - first);
  if (whole->initial && !(base->initial = mi_image_cut_slab(whole->initial, &base->grid, error)))
    return NULL;
  if (!algorithm_of(scan)->analytic)
    return crop_rows(slab, scan, first, end, error) ? g_steal_pointer(&base) : NULL;
  slab->geometry = mi_ct_geometry_ref(scan->geometry);
  slab->projections = mi_array_ref(scan->projections);
  return g_steal_pointer(&base);
}

// The whole model applied once, forward or back.
#include "base/memory.h"
#include "io/file.h"
#include "io/npy.h"
#include "io/pet/data.h"
#include "study/pet/work.h"

static double share_done(const MiPetPart *whole, const MiPetPart *piece) {
  return (double)(piece->picks - whole->picks) / (double)whole->n_picks;
}

static MiOperator *model_on(const MiPetPart *piece, MiCompute *compute, const MiGrid *grid) {
  g_autoptr(MiOperator) projector =
      mi_pet_part_projector(piece, compute, grid, &piece->scan->model);
  g_autoptr(MiOperator) blur = mi_pet_blur_new(piece->scan, compute, grid);
  g_autoptr(MiBuffer) factors = mi_pet_part_factors(piece, MI_CORRECT_ALL, compute);
  return mi_pet_compose(factors, projector, blur);
}

// What the part expects of the image, laid out as mi_pet_part_store() does.
static float *expect(const MiPetPart *whole, const MiGrid *grid, const MiBuffer *image,
                     const MiTask *task, GError **error) {
  MiCompute *compute = image->compute;
  gsize rows = whole->n_planes * mi_pet_count_picks(whole->scan, whole->kind);
  g_autofree float *result =
      mi_allocate(rows, mi_pet_part_tof_bins(whole) * sizeof(float), _("The projection"), error);
  if (!result)
    return NULL;
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(whole, &piece) && mi_compute_ok(compute);) {
    mi_task_step(task, _("Projecting"), share_done(whole, &piece), NULL);
    g_autoptr(MiOperator) model = model_on(&piece, compute, grid);
    g_autoptr(MiBuffer) values = mi_vector_new(compute, mi_pet_part_values(&piece));
    g_autoptr(MiBuffer) background = mi_pet_part_background(&piece, MI_CORRECT_ALL, compute);
    mi_operator_forward(model, values, image);
    if (background || whole->scan->scale != 1)
      mi_vector_combine(values, whole->scan->scale, values, background ? 1 : 0,
                        background ? background : values);
    mi_pet_part_store(&piece, values, result);
  }
  return mi_compute_finish(compute, error) ? g_steal_pointer(&result) : NULL;
}

float *mi_pet_scan_expect(const MiPetScan *scan, const MiGrid *grid, const MiBuffer *image,
                          const guint32 *ring_pairs, gsize n_ring_pairs, GError **error) {
  g_autoptr(MiPetPart) part = mi_pet_part_new_whole(scan, MI_PET_PART_HISTOGRAM, FALSE);
  if (ring_pairs) {
    part->planes = ring_pairs;
    part->n_planes = n_ring_pairs;
  }
  return expect(part, grid, image, NULL, error);
}

gboolean mi_pet_check_lines(const MiPetScan *scan, GError **error) {
  if (!scan->scanner && !(scan->events && scan->events->ends))
    return mi_fail(
        error, MI_ERROR_MISSING,
        _("Name the lines: a PET scanner (--scanner), a CT geometry (--geometry), or any "
          "lines (--lors)."));
  gboolean wants_tof = scan->tof.n_bins > 0 || scan->tof.sigma > 0 || scan->tof_bins;
  if (wants_tof && scan->tof.kind == MI_TOF_NONE)
    return mi_fail(error, MI_ERROR_MISSING,
                   _("Time of flight needs --tof-fwhm, and either --tof-bins with --tof-bin-width "
                     "or events with TOF values."));
  return TRUE;
}

// Takes over `values`.
static gboolean write_projection(const MiPetPart *part, float *values, const char *output,
                                 const MiTask *task, GError **error) {
  const MiPetScan *scan = part->scan;
  if (part->kind == MI_PET_PART_SINOGRAM) {
    g_autoptr(MiSinogram) sinogram =
        mi_pet_wrap_sinogram(scan->map, mi_pet_part_tof_bins(part), values, error);
    return sinogram && mi_pet_write_sinogram(scan, sinogram, output, task, error);
  }
  gsize shape[4], rows = part->n_planes * mi_pet_count_picks(scan, part->kind);
  guint rank = mi_pet_part_shape(part, shape);
  g_autoptr(GBytes) storage =
      g_bytes_new_take(values, rows * mi_pet_part_tof_bins(part) * sizeof(float));
  if (part->kind == MI_PET_PART_LISTED || part->tof)
    return mi_npy_write(output, MI_FLOAT32, rank, shape, values, error);
  g_autoptr(MiHistogram) histogram = mi_histogram_wrap(shape, storage);
  return mi_pet_data_write(output, &(MiPetData){histogram, .scanner = scan->scanner}, task, error);
}

gboolean mi_pet_project(const MiScan *parent, const MiImage *image, const char *output,
                        MiCompute *compute, const MiTask *task, GError **error) {
  g_autoptr(MiScan) written = mi_pet_check_lines(mi_pet_scan(parent), error)
                                  ? mi_pet_scan_for_output(mi_pet_scan(parent), output, error)
                                  : NULL;
  const MiPetScan *scan = mi_pet_scan(written);
  if (!scan)
    return FALSE;
  g_autoptr(MiPetPart) part = mi_pet_part_new_data(scan, error);
  if (!part)
    return FALSE;
  gboolean as_array = part->kind == MI_PET_PART_LISTED || (part->tof && !scan->map);
  if (as_array && !mi_path_has_suffix(output, ".npy"))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("“%s” must end in .npy: only that holds values by line or by TOF bin."),
                   output);
  if (!as_array && !mi_pet_data_check_name(output, error))
    return FALSE;
  g_autoptr(MiBuffer) vector =
      mi_vector_new_from(compute, image->values, mi_grid_count(&image->grid));
  float *values = expect(part, &image->grid, vector, task, error);
  return values && write_projection(part, values, output, task, error);
}

static MiBuffer *project_back(const MiPetPart *whole, MiCompute *compute, const MiTask *task) {
  const MiGrid *grid = &whole->scan->parent.grid;
  MiBuffer *sum = mi_vector_new_filled(compute, mi_grid_count(grid), 0);
  g_autoptr(MiBuffer) share = mi_vector_new(compute, mi_grid_count(grid));
  for (MiPetPart piece = {0}; mi_pet_part_next_piece(whole, &piece) && mi_compute_ok(compute);) {
    mi_task_step(task, _("Back-projecting"), share_done(whole, &piece), NULL);
    g_autoptr(MiOperator) model = model_on(&piece, compute, grid);
    g_autoptr(MiBuffer) values = mi_pet_part_data(&piece, compute);
    if (!values)
      values = mi_vector_new_filled(compute, mi_pet_part_values(&piece), 1);
    mi_operator_adjoint(model, share, values);
    mi_vector_combine(sum, 1, sum, 1, share);
  }
  return sum;
}

// Without data every bin counts once, which gives the sensitivity image.
MiImage *mi_pet_backproject(const MiScan *parent, MiCompute *compute, const MiTask *task,
                            GError **error) {
  const MiPetScan *scan = mi_pet_scan(parent);
  g_autoptr(MiImage) image =
      mi_pet_check_lines(scan, error) ? mi_image_new(&parent->grid, error) : NULL;
  g_autoptr(MiPetPart) part = image ? mi_pet_part_new_data(scan, error) : NULL;
  if (!part)
    return NULL;
  gboolean has_data = scan->events || scan->histogram || scan->sinogram;
  g_autoptr(MiBuffer) sum = has_data ? project_back(part, compute, task)
                                     : mi_pet_sum_bins(part, &parent->grid, compute, task, 0, 1);
  if (!has_data)
    mi_pet_finish_sensitivity(scan, sum);
  mi_vector_scale(sum, scan->scale, sum);
  mi_vector_read(sum, image->values);
  return g_steal_pointer(&image);
}

#include "pet/sinogram.h"

#include "base/memory.h"
#include "pet/tally.h"

#include <float.h>

MiSinogram *mi_sinogram_new(const MiSinogramLayout *layout, GError **error) {
  if (!mi_sinogram_layout_check(layout, error))
    return NULL;
  g_autoptr(MiSinogram) sinogram = g_atomic_rc_box_new0(MiSinogram);
  sinogram->layout = *layout;
  sinogram->n_planes = mi_sinogram_n_planes(layout);
  sinogram->n_views = mi_sinogram_n_views(layout);
  sinogram->n_cells = sinogram->n_views * layout->radial_bins;
  sinogram->count = mi_size_product(layout->tof_bins * sinogram->n_planes, sinogram->n_cells);
  sinogram->values = mi_tally_allocate(sinogram->count, _("The sinogram"), error);
  return sinogram->values ? g_steal_pointer(&sinogram) : NULL;
}

MiSinogram *mi_sinogram_ref(MiSinogram *sinogram) {
  return g_atomic_rc_box_acquire(sinogram);
}

static void clear_sinogram(gpointer data) {
  g_free(((MiSinogram *)data)->values);
}

void mi_sinogram_unref(MiSinogram *sinogram) {
  g_atomic_rc_box_release_full(sinogram, clear_sinogram);
}

double mi_sinogram_total(const MiSinogram *sinogram) {
  double total = 0;
  for (gsize bin = 0; bin < sinogram->count; bin++)
    total += sinogram->values[bin];
  return total;
}

gboolean mi_sinogram_check_values(const MiSinogram *sinogram, gboolean allow_negative,
                                  const char *name, GError **error) {
  float lowest = allow_negative ? -FLT_MAX : 0;
  gsize bin = 0, radial_bins = sinogram->layout.radial_bins;
  while (bin < sinogram->count && sinogram->values[bin] >= lowest &&
         sinogram->values[bin] <= FLT_MAX)
    bin++;
  if (bin == sinogram->count)
    return TRUE;
  gsize plane = bin / sinogram->n_cells, cell = bin % sinogram->n_cells;
  g_autofree char *tof = sinogram->layout.tof_bins > 1
                             ? g_strdup_printf(_("TOF bin %zu, "), plane / sinogram->n_planes)
                             : g_strdup("");
  return mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” holds %g at %splane %zu, view %zu, radial bin %zu, where %s is needed."),
                 name, sinogram->values[bin], tof, plane % sinogram->n_planes, cell / radial_bins,
                 cell % radial_bins,
                 allow_negative ? _("a finite number") : _("a finite number of 0 or more"));
}

MiSinogram *mi_sinogram_without_tof(MiSinogram *sinogram, GError **error) {
  MiSinogramLayout layout = sinogram->layout;
  if (layout.tof_bins == 1)
    return mi_sinogram_ref(sinogram);
  layout.tof_bins = 1;
  MiSinogram *sum = mi_sinogram_new(&layout, error);
  if (!sum)
    return NULL;
  sum->duration = sinogram->duration;
  for (gsize first = 0; first < sinogram->count; first += sum->count)
    for (gsize bin = 0; bin < sum->count; bin++)
      sum->values[bin] += sinogram->values[first + bin];
  return sum;
}

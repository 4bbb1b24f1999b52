#include "pet/sinogram-layout.h"

#include <math.h>
#include <stdlib.h>

#define MAX_TOF_BINS 4096
#define MAX_ARC_BINS 16384
// Headers round the widths that they state.
#define SIZE_TOLERANCE 1e-4

MiSinogramLayout mi_sinogram_layout_full(const MiScanner *scanner) {
  const MiScannerLayout *layout = &scanner->layout;
  // The filler chords are one position closer than the least separation.
  int widest = MIN(layout->per_ring - 2 * layout->min_separation + 3, layout->per_ring - 1);
  return (MiSinogramLayout){
      .per_ring = layout->per_ring,
      .rings = layout->rings,
      .span = 1,
      .max_ring_difference = layout->max_ring_difference,
      .mashing = 1,
      .radial_bins = layout->radial_bins ? MIN(layout->radial_bins, layout->per_ring - 1) : widest,
      .tof_bins = 1,
  };
}

gboolean mi_sinogram_layout_check(const MiSinogramLayout *layout, GError **error) {
  if (layout->per_ring < 2 || layout->per_ring % 2 != 0 || layout->rings < 1)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("Sinograms need an even number of detectors per ring, not %d."),
                   layout->per_ring);
  const struct {
    const char *name;
    int value, low, high;
  } counts[] = {
      {_("The span (“--span”)"), layout->span, 1, 2 * layout->rings + 1},
      {_("The maximum ring difference (“--max-ring-difference”)"), layout->max_ring_difference, 0,
       layout->rings - 1},
      {_("The mashing (“--mash”)"), layout->mashing, 1, layout->per_ring / 2},
      {_("The number of radial bins (“--radial-bins”)"), layout->radial_bins, 1,
       layout->bin_size > 0 ? MAX_ARC_BINS : layout->per_ring - 1},
      {_("The number of TOF bins (“--tof-bins”)"), layout->tof_bins, 1, MAX_TOF_BINS},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(counts); i++)
    if (counts[i].value < counts[i].low || counts[i].value > counts[i].high)
      return mi_fail(error, MI_ERROR_SETTING, _("%s is %d, but must be from %d to %d."),
                     counts[i].name, counts[i].value, counts[i].low, counts[i].high);
  if (layout->tof_bins > 1 && !(layout->tof_bin_width > 0 && isfinite(layout->tof_bin_width)))
    return mi_fail(error, MI_ERROR_MISSING,
                   _("The %d TOF bins need a width above 0 (“--tof-bin-width”)."),
                   layout->tof_bins);
  return (layout->bin_size >= 0 && isfinite(layout->bin_size)) ||
         mi_fail(error, MI_ERROR_SETTING, _("Arc-corrected bins need a size above 0."));
}

gboolean mi_sinogram_layout_check_fit(const MiSinogramLayout *layout, const MiScanner *scanner,
                                      const char *what, GError **error) {
  return (layout->per_ring == scanner->layout.per_ring && layout->rings == scanner->layout.rings) ||
         mi_fail(error, MI_ERROR_MISMATCH,
                 _("%s is for %d rings of %d positions, but the scanner “%s” has %d rings of %d."),
                 what, layout->rings, layout->per_ring, scanner->name, scanner->layout.rings,
                 scanner->layout.per_ring);
}

static gboolean same_size(double a, double b) {
  return fabs(a - b) <= SIZE_TOLERANCE * MAX(a, b);
}

gboolean mi_sinogram_layout_equal(const MiSinogramLayout *a, const MiSinogramLayout *b) {
  MiSegment last = mi_sinogram_segment(a, mi_sinogram_n_segments(a) - 1);
  MiSegment other = mi_sinogram_segment(b, mi_sinogram_n_segments(b) - 1);
  return a->per_ring == b->per_ring && a->rings == b->rings && last.number == other.number &&
         last.low == other.low && last.high == other.high && a->mashing == b->mashing &&
         a->radial_bins == b->radial_bins && a->tof_bins == b->tof_bins &&
         (a->tof_bins == 1 || same_size(a->tof_bin_width, b->tof_bin_width)) &&
         same_size(a->bin_size, b->bin_size);
}

char *mi_sinogram_layout_describe(const MiSinogramLayout *layout) {
  GString *text = g_string_new("");
  g_string_printf(text, _("%d radial × %d views × %d planes"), layout->radial_bins,
                  mi_sinogram_n_views(layout), mi_sinogram_n_planes(layout));
  if (layout->tof_bins > 1)
    g_string_append_printf(text, _(" × %d TOF bins of %g ps"), layout->tof_bins,
                           layout->tof_bin_width);
  g_string_append_printf(text, _(", span %d"), layout->span);
  if (layout->bin_size > 0)
    g_string_append_printf(text, _(", arc-corrected to %.4g mm"), layout->bin_size);
  return g_string_free(text, FALSE);
}

int mi_sinogram_n_views(const MiSinogramLayout *layout) {
  return (layout->per_ring / 2 + layout->mashing - 1) / layout->mashing;
}

int mi_sinogram_segment_of(const MiSinogramLayout *layout, int difference) {
  int number = (abs(difference) + (layout->span - 1) / 2) / layout->span;
  if (abs(difference) > layout->max_ring_difference)
    return -1;
  return 2 * number - (number > 0 && difference < 0);
}

int mi_sinogram_n_segments(const MiSinogramLayout *layout) {
  return mi_sinogram_segment_of(layout, layout->max_ring_difference) + 1;
}

static int least_difference(const MiSegment *segment) {
  return segment->number ? MIN(abs(segment->low), abs(segment->high)) : 0;
}

// A segment of one ring difference has a plane for each pair, others one for each sum of rings.
static int plane_step(const MiSegment *segment) {
  return segment->low == segment->high ? 2 : 1;
}

// Leaves `first_plane` at 0.
static MiSegment lone_segment(const MiSinogramLayout *layout, int index) {
  int size = (index + 1) / 2, reach = size * layout->span + layout->span / 2;
  int far = MIN(reach, layout->max_ring_difference), near = size ? reach - layout->span + 1 : -far;
  MiSegment segment = index % 2 ? (MiSegment){-size, -far, -near} : (MiSegment){size, near, far};
  segment.n_planes =
      2 * (layout->rings - 1 - least_difference(&segment)) / plane_step(&segment) + 1;
  return segment;
}

MiSegment mi_sinogram_segment(const MiSinogramLayout *layout, int index) {
  MiSegment segment = lone_segment(layout, index);
  for (int earlier = 0; earlier < index; earlier++)
    segment.first_plane += lone_segment(layout, earlier).n_planes;
  return segment;
}

int mi_sinogram_n_planes(const MiSinogramLayout *layout) {
  MiSegment last = mi_sinogram_segment(layout, mi_sinogram_n_segments(layout) - 1);
  return last.first_plane + last.n_planes;
}

int mi_sinogram_plane(const MiSinogramLayout *layout, int first_ring, int second_ring) {
  int index = mi_sinogram_segment_of(layout, second_ring - first_ring);
  if (index < 0)
    return -1;
  MiSegment segment = mi_sinogram_segment(layout, index);
  return segment.first_plane +
         (first_ring + second_ring - least_difference(&segment)) / plane_step(&segment);
}

int mi_sinogram_plane_rings(const MiSinogramLayout *layout, int plane, int (*rings)[2]) {
  MiSegment segment = lone_segment(layout, 0);
  for (int index = 1; plane >= segment.n_planes; index++) {
    plane -= segment.n_planes;
    segment = lone_segment(layout, index);
  }
  int sum = least_difference(&segment) + plane * plane_step(&segment), count = 0;
  for (int difference = segment.low; difference <= segment.high; difference++)
    if ((sum + difference) % 2 == 0 && abs(difference) <= MIN(sum, 2 * (layout->rings - 1) - sum)) {
      rings[count][0] = (sum - difference) / 2;
      rings[count++][1] = (sum + difference) / 2;
    }
  return count;
}

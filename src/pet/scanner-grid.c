// The field of view and the default image grid of a scanner.
#include "pet/scanner.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

// Voxels are between half and one crystal pitch wide: as near this many across as that allows.
#define VOXELS_ACROSS 144
#define MAX_VOXELS_ACROSS 1024
#define WIDTHS_TRIED 8
// In voxels: a line this far from a face is on the same side of it after any rounding.
#define CLEARANCE 1e-3
#define MAX_SLICES_PER_RING 8

static int compare_doubles(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

// Sorts `values`.
static double median(double *values, int count) {
  qsort(values, count, sizeof(double), compare_doubles);
  return values[(count - 1) / 2];
}

// The median length, and distance from the axis, of the chords that span `separation` positions.
static void measure_chords(const MiScanner *scanner, int separation, double *length,
                           double *offset) {
  int count = scanner->layout.per_ring;
  g_autofree double *lengths = g_new(double, count);
  g_autofree double *offsets = g_new(double, count);
  for (int i = 0; i < count; i++) {
    const float *a = mi_scanner_position(scanner, i);
    const float *b = mi_scanner_position(scanner, (i + separation) % count);
    lengths[i] = hypot(b[MI_X] - a[MI_X], b[MI_Y] - a[MI_Y]);
    double area = fabs((double)a[MI_X] * b[MI_Y] - (double)a[MI_Y] * b[MI_X]);
    offsets[i] = lengths[i] > 0 ? area / lengths[i] : 0;
  }
  *length = median(lengths, count);
  *offset = median(offsets, count);
}

double mi_scanner_pitch(const MiScanner *scanner) {
  double length = 0, offset = 0;
  measure_chords(scanner, 1, &length, &offset);
  return length > 0 ? length : scanner->layout.crystal_width;
}

double mi_scanner_field_radius(const MiScanner *scanner) {
  const MiScannerLayout *layout = &scanner->layout;
  int separation = MAX(layout->min_separation,
                       layout->radial_bins ? (layout->per_ring - layout->radial_bins) / 2 : 0);
  double length = 0, offset = 0;
  measure_chords(scanner, separation, &length, &offset);
  return MAX(MIN(offset, layout->radius), mi_scanner_pitch(scanner));
}

// The x or y of the lines that run parallel to the other axis: those that two crystals share.
static GArray *axis_parallel_lines(const MiScanner *scanner, double tolerance) {
  GArray *lines = g_array_new(FALSE, FALSE, sizeof(double));
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(double));
    for (int layer = 0; layer < scanner->layout.layers; layer++)
      for (int position = 0; position < scanner->layout.per_ring; position++) {
        guint32 id = mi_scanner_id(scanner, position, 0, layer);
        double place = mi_scanner_position(scanner, id)[axis];
        if (!mi_scanner_is_gap(scanner, id))
          g_array_append_val(places, place);
      }
    g_array_sort(places, compare_doubles);
    for (guint i = 1; i < places->len; i++)
      if (g_array_index(places, double, i) - g_array_index(places, double, i - 1) < tolerance)
        g_array_append_val(lines, g_array_index(places, double, i));
  }
  return lines;
}

// The least distance, in voxels, from a line to a face of a centred row of voxels.
static double clearance(const GArray *lines, int size, double voxel) {
  double least = 0.5;
  for (guint i = 0; i < lines->len; i++) {
    double face = g_array_index(lines, double, i) / voxel + size / 2.0;
    least = MIN(least, fabs(face - CLAMP(round(face), 0, size)));
  }
  return least;
}

static void choose_voxels(const MiScanner *scanner, MiGrid *grid) {
  double diameter = 2 * mi_scanner_field_radius(scanner), pitch = mi_scanner_pitch(scanner);
  double wanted =
      MAX(CLAMP(diameter / VOXELS_ACROSS, pitch / 2, pitch), diameter / MAX_VOXELS_ACROSS);
  double digit = pow(10, floor(log10(wanted)) - 2), digits = ceil(wanted / digit - 1e-6);
  int even = (int)mi_round_up((gsize)ceil(diameter / (digits * digit) - 1e-6), 4);
  g_autoptr(GArray) lines = axis_parallel_lines(scanner, CLEARANCE * wanted);
  double best = -1;
  // An even size has a face on the axis, so a scanner with a line there needs an odd one.
  for (int size = even; size <= even + 1 && best < CLEARANCE; size++)
    for (int step = 0; step < WIDTHS_TRIED; step++) {
      double voxel = (digits + step) * digit, found = clearance(lines, size, voxel);
      if (found > best) {
        best = found;
        grid->size[MI_X] = grid->size[MI_Y] = size;
        grid->voxel[MI_X] = grid->voxel[MI_Y] = voxel;
      }
    }
}

// The greatest distance, in slices, from a ring to the centre of a slice.
static double ring_misfit(const double *z, int rings, double slice) {
  double worst = 0;
  for (int ring = 0; ring < rings; ring++)
    worst = MAX(worst, fabs(remainder((z[ring] - z[0]) / slice, 1)));
  return worst;
}

static void choose_slices(const MiScanner *scanner, MiGrid *grid) {
  int rings = scanner->layout.rings;
  g_autofree double *z = g_new0(double, rings);
  g_autofree double *steps = g_new0(double, rings);
  for (int ring = 0; ring < rings; ring++)
    z[ring] = mi_scanner_ring_z(scanner, ring);
  qsort(z, rings, sizeof(double), compare_doubles);
  for (int ring = 1; ring < rings; ring++)
    steps[ring - 1] = z[ring] - z[ring - 1];
  double span = z[rings - 1] - z[0], pitch = median(steps, MAX(rings - 1, 1));
  grid->centre[MI_Z] = (z[0] + z[rings - 1]) / 2;
  grid->size[MI_Z] = 1;
  grid->voxel[MI_Z] = scanner->layout.crystal_height;
  if (span <= 0)
    return;
  // The outer rings lie on slice centres. Among slices of about half the pitch, the others decide.
  double ideal = MIN(2 * span / pitch, MAX_SLICES_PER_RING * rings), best = INFINITY;
  for (int count = (int)ceil(0.8 * ideal); count <= 1.5 * ideal; count++) {
    double cost = ring_misfit(z, rings, span / count) + 0.2 * fabs(log(count / ideal));
    if (cost < best) {
      best = cost;
      grid->size[MI_Z] = count + 1;
      grid->voxel[MI_Z] = span / count;
    }
  }
}

MiGrid mi_scanner_grid(const MiScanner *scanner) {
  MiGrid grid = {0};
  choose_voxels(scanner, &grid);
  choose_slices(scanner, &grid);
  return grid;
}

#include "source.h"

#include "base/units.h"
#include "support/program.h"

#include <math.h>

const double source_place[3] = {14, -9, 3};

MiScanner *gate_scanner(double angle) {
  float lut[6][96][6] = {0};
  for (int id = 0; id < 6 * 96; id++) {
    int ring = id / 96, sector = id % 96 / 8, column = id % 8 / 4, row = ring / 3;
    double turn = angle + sector * G_PI / 6, across = (column - 0.5) * 17 + (id % 4 - 1.5) * 4;
    float *entry = lut[ring][id % 96];
    entry[0] = (float)(70 * cos(turn) - across * sin(turn));
    entry[1] = (float)(70 * sin(turn) + across * cos(turn));
    entry[2] = (float)((row - 0.5) * 13 + (ring % 3 - 1) * 4);
    entry[3] = (float)cos(turn);
    entry[4] = (float)sin(turn);
  }
  MiScannerLayout layout = pet_layout(96, 6, 16);
  layout.tof_fwhm = 80;
  return mi_scanner_new("blocks", &layout, lut[0][0], NULL, NULL);
}

// The unit vector from the source to a detector; returns their distance.
static double towards(double ray[3], const MiScanner *scanner, guint32 id) {
  for (int axis = 0; axis < 3; axis++)
    ray[axis] = mi_scanner_position(scanner, id)[axis] - source_place[axis];
  double length = sqrt(ray[0] * ray[0] + ray[1] * ray[1] + ray[2] * ray[2]);
  for (int axis = 0; axis < 3; axis++)
    ray[axis] /= length;
  return length;
}

// The one of `count` detectors that lies most nearly opposite to `ray`, and the cosine to it.
static double most_opposite(guint32 *best, const double ray[3], const MiScanner *scanner,
                            guint32 first, guint32 stride, guint32 count) {
  double least = 1, other[3];
  for (guint32 id = first; id < first + count * stride; id += stride) {
    towards(other, scanner, id);
    double cosine = ray[0] * other[0] + ray[1] * other[1] + ray[2] * other[2];
    *best = cosine < least ? id : *best;
    least = MIN(least, cosine);
  }
  return least;
}

MiEvents *source_events(const MiScanner *scanner, gsize count) {
  MiEvents *events = mi_events_new(count, MI_EVENT_TIME | MI_EVENT_PAIR | MI_EVENT_TOF, NULL);
  events->delayeds = mi_events_new(count / 10, MI_EVENT_TIME | MI_EVENT_PAIR, NULL);
  const MiScannerLayout *layout = &scanner->layout;
  guint32 per_ring = layout->per_ring;
  MiRandom random = mi_random_new(6, 0);
  for (gsize i = 0; i < count;) {
    guint32 a = mi_random_below(&random, scanner->n_detectors), b = 0;
    double ray[3], path = towards(ray, scanner, a);
    most_opposite(&b, ray, scanner, (layout->rings - 1 - a / per_ring) * per_ring, 1, per_ring);
    double cosine = most_opposite(&b, ray, scanner, b % per_ring, per_ring, layout->rings);
    if (acos(-cosine) * layout->radius > 0.7 * mi_scanner_pitch(scanner) || !scanner->active[a] ||
        !scanner->active[b] ||
        ABS((int)(a / per_ring) - (int)(b / per_ring)) > layout->max_ring_difference)
      continue;
    events->tof[i] = (float)((path - towards(ray, scanner, b)) / MI_LIGHT_MM_PER_PS);
    events->times[i] = i;
    events->pairs[2 * i] = a;
    events->pairs[2 * i + 1] = b;
    if (i % 10 == 9)
      mi_events_copy(events->delayeds, i / 10, events, i, 1);
    i++;
  }
  return events;
}

// Its middle, and its unit vector.
static void line_of(double middle[3], double along[3], const float *ends) {
  double length = hypotf(hypotf(ends[3] - ends[0], ends[4] - ends[1]), ends[5] - ends[2]);
  for (int axis = 0; axis < 3; axis++) {
    middle[axis] = (ends[axis] + ends[3 + axis]) / 2;
    along[axis] = (ends[3 + axis] - ends[axis]) / length;
  }
}

static float *ends_of(const MiEvents *events, const MiScanner *scanner) {
  return events->ends ? g_memdup2(events->ends, 6 * sizeof(float) * events->count)
                      : mi_events_line_ends(events, scanner, NULL);
}

// Steps to the mean of the feet of its perpendiculars on the lines within reach.
void nearest_point(double point[3], const MiEvents *events, const MiScanner *scanner,
                   double reach) {
  g_autofree float *ends = ends_of(events, scanner);
  point[0] = point[1] = point[2] = 0;
  for (int round = 0; round < 30; round++) {
    double step[3] = {0}, total = 0, middle[3], along[3], miss[3];
    for (gsize i = 0; i < events->count; i++) {
      line_of(middle, along, ends + 6 * i);
      double run = 0;
      for (int axis = 0; axis < 3; axis++)
        run += (point[axis] - middle[axis]) * along[axis];
      for (int axis = 0; axis < 3; axis++)
        miss[axis] = middle[axis] + run * along[axis] - point[axis];
      double weight =
          hypot(hypot(miss[0], miss[1]), miss[2]) < reach ? mi_events_weight(events, i) : 0;
      total += weight;
      for (int axis = 0; axis < 3; axis++)
        step[axis] += weight * miss[axis];
    }
    for (int axis = 0; axis < 3; axis++)
      point[axis] += step[axis] / total;
  }
}

static void assert_at_source(const double point[3], double tolerance) {
  for (int axis = 0; axis < 3; axis++)
    g_assert_cmpfloat_with_epsilon(point[axis], source_place[axis], tolerance);
}

// With the wrong sign, the mean would lie at the axis.
static void assert_tof_at_source(const MiEvents *events, const MiScanner *scanner,
                                 double tolerance) {
  g_autofree float *ends = ends_of(events, scanner);
  double mean[3] = {0}, middle[3], along[3], total = mi_events_total(events);
  for (gsize i = 0; i < events->count; i++) {
    line_of(middle, along, ends + 6 * i);
    for (int axis = 0; axis < 3; axis++)
      mean[axis] += (middle[axis] + mi_tof_ps_to_mm(events->tof[i]) * along[axis]) *
                    mi_events_weight(events, i) / total;
  }
  assert_at_source(mean, tolerance);
}

// Each bin becomes one of its lines, with the time of flight of its centre.
static MiEvents *events_of(const MiSinogram *sinogram) {
  const MiSinogramLayout *layout = &sinogram->layout;
  MiEvents *events = mi_events_new(
      (gsize)mi_sinogram_total(sinogram),
      MI_EVENT_PAIR | MI_EVENT_WEIGHT | (layout->tof_bins > 1 ? MI_EVENT_TOF : 0), NULL);
  events->count = 0;
  for (gsize bin = 0; bin < sinogram->count; bin++) {
    if (sinogram->values[bin] == 0)
      continue;
    gsize event = events->count++;
    int plane = (int)(bin / sinogram->n_cells), cell = (int)(bin % sinogram->n_cells);
    int rings[32][2], positions[2];
    int count = mi_sinogram_plane_rings(layout, plane % (int)sinogram->n_planes, rings);
    mi_sinogram_positions(layout->per_ring,
                          cell / layout->radial_bins * layout->mashing +
                              (int)(event % layout->mashing),
                          cell % layout->radial_bins - layout->radial_bins / 2, positions);
    for (int end = 0; end < 2; end++)
      events->pairs[2 * event + end] = rings[count / 2][end] * layout->per_ring + positions[end];
    events->weights[event] = sinogram->values[bin];
    if (events->tof)
      events->tof[event] = (float)mi_sinogram_tof_centre(layout, plane / (int)sinogram->n_planes);
  }
  return events;
}

void assert_source_found(const MiPetData *data, const MiScanner *scanner, double tolerance) {
  g_autoptr(MiEvents) events =
      data->sinogram ? events_of(data->sinogram) : mi_events_ref(data->events);
  double point[3];
  nearest_point(point, events, scanner ? scanner : data->scanner, INFINITY);
  assert_at_source(point, tolerance);
  if (events->tof)
    assert_tof_at_source(events, scanner ? scanner : data->scanner, 2 * tolerance);
}

void assert_source_backprojected(const char *path, const char *scanner, double tolerance) {
  g_autoptr(json_t) summary =
      mi_test_cli(MI_WORDS("backproject", "--data", path, "--size", "24,24,8", "--voxel", "2,2,2",
                           "-o", "point.nii", scanner ? "--scanner" : NULL, scanner));
  g_autoptr(MiImage) image = mi_image_read(mi_test_path("point.nii"), NULL, NULL);
  float peak = 0;
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++)
    peak = MAX(peak, image->values[i]);
  double centre[3] = {0}, total = 0;
  for (int i = 0; i < 24 * 24 * 8; i++) {
    double weight = MAX(image->values[i] - peak / 2, 0);
    const int index[3] = {i % 24, i / 24 % 24, i / (24 * 24)};
    total += weight;
    for (int axis = 0; axis < 3; axis++)
      centre[axis] += weight * mi_grid_position(&image->grid, axis, index[axis]);
  }
  assert_at_source((double[]){centre[0] / total, centre[1] / total, centre[2] / total}, tolerance);
}

MiSettings *settings_of(const char *flags) {
  MiSettings *settings = mi_settings_new();
  g_auto(GStrv) words = g_strsplit_set(flags, " =", -1);
  for (guint i = 0; words[i]; i += 2)
    mi_settings_set(settings, words[i], words[i + 1]);
  return settings;
}

MiPetData *read_with(const char *path, MiScanner *scanner, const char *flags) {
  g_autoptr(MiSettings) settings = settings_of(flags);
  GError *error = NULL;
  MiPetData *data =
      mi_pet_data_read(path, &(MiPetReadOptions){scanner, NULL, settings}, NULL, &error);
  g_assert_no_error(error);
  return data;
}

void assert_refused(const char *path, MiScanner *scanner, const char *flags, int code,
                    const char *words) {
  g_autoptr(MiSettings) settings = settings_of(flags);
  GError *error = NULL;
  g_assert_null(mi_pet_data_read(path, &(MiPetReadOptions){scanner, NULL, settings}, NULL, &error));
  g_assert_error(error, MI_ERROR, code);
  mi_assert_error_mentions(&error, words, NULL);
}

static void append_photon(GString *text, const MiEvents *events, gsize i, int end,
                          const MiScanner *scanner, const char *mask) {
  guint32 id = events->pairs[2 * i + end];
  const float *at = mi_scanner_position(scanner, id);
  int ring = (int)id / 96, position = (int)id % 96, kind = (int)(i % 10);
  double time = (events->times[i] + 0.5) / 1000 - (end && events->tof ? 1e-12 * events->tof[i] : 0);
  const double numbers[18] = {0,
                              (double)(i + (end && kind == 0)),
                              0,
                              14,
                              -9,
                              3,
                              time,
                              kind == 1 ? 0.4 : 0.511,
                              at[0],
                              at[1],
                              at[2],
                              0,
                              kind == 1 && end,
                              kind == 3,
                              kind == 2};
  for (int entry = 0; entry < 18; entry++)
    if (mask[entry] == '0')
      continue;
    else if (entry == 11)
      g_string_append_printf(text, " %5d %5d %5d %5d %5d %5d", 0, position / 8,
                             ring / 3 * 2 + position % 8 / 4, -1, ring % 3 * 4 + position % 4, 0);
    else if (entry < 3 || (entry > 11 && entry < 16))
      g_string_append_printf(text, entry < 2 ? " %7.0f" : " %5.0f", numbers[entry]);
    else
      g_string_append_printf(text, entry == 6 ? " %.23e" : " %.3e", numbers[entry]);
}

GString *gate_lines(const MiEvents *events, const MiScanner *scanner, const char *mask) {
  GString *text = g_string_new("");
  for (gsize i = 0; i < events->count; i++) {
    for (int end = 0; end < 2; end++)
      append_photon(text, events, i, end, scanner, mask);
    g_string_append_c(text, '\n');
  }
  return text;
}

static int siemens_plane(const MiSinogramLayout *layout, int first, int second) {
  int span = layout->span, size = (ABS(second - first) + span / 2) / span, plane = 0;
  int index = 2 * size - (size && second < first);
  for (int earlier = 0; earlier < index; earlier++) {
    int least = earlier ? (earlier + 1) / 2 * span - span / 2 : 0;
    plane += span == 1 ? layout->rings - least : 2 * layout->rings - 1 - 2 * least;
  }
  return plane +
         (span == 1 ? MIN(first, second) : first + second - (size ? size * span - span / 2 : 0));
}

gint64 siemens_address(const MiSinogramLayout *layout, const guint32 ids[2], float tof,
                       gboolean delayed) {
  int n = layout->per_ring, a = (int)ids[0] % n, b = (int)ids[1] % n, high = MAX(a, b),
      low = MIN(a, b);
  int view = (high + low + n / 2 + 1) % n / 2, offset = ABS(high - low - n / 2);
  offset = low < view || high > view + n / 2 ? -offset : offset;
  int swap = (view + (int)floor(offset / 2.0) + n) % n != a;
  int radial = offset + layout->radial_bins / 2, views = (n / 2 - 1) / layout->mashing + 1;
  int step = layout->tof_bins > 1 ? (int)lround((swap ? -tof : tof) / layout->tof_bin_width) : 0;
  gint64 slot = delayed ? (layout->tof_bins > 1) * layout->tof_bins : 2 * ABS(step) - (step < 0);
  if (radial < 0 || radial >= layout->radial_bins || 2 * ABS(step) > layout->tof_bins)
    return -1;
  int plane = siemens_plane(layout, (int)ids[swap] / n, (int)ids[!swap] / n);
  return radial + layout->radial_bins * (view / layout->mashing +
                                         views * (plane + mi_sinogram_n_planes(layout) * slot));
}

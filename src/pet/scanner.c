#include "pet/scanner.h"

#include <math.h>
#include <string.h>

#define MAX_PER_RING 16384
#define MAX_RINGS 4096
#define MAX_LAYERS 256
#define MAX_DETECTORS (1 << 26)
// Without a table, a few mistyped digits would be enough to fill the memory.
#define MAX_GENERATED (1 << 22)
// Steps between neighbours that differ by more than this share mark the edge of a block.
#define STEP_TOLERANCE 0.02
#define SAME_DIRECTION 1e-4

static gsize count_detectors(const MiScannerLayout *layout) {
  return (gsize)layout->per_ring * layout->rings * layout->layers;
}

gboolean mi_scanner_layout_check(const MiScannerLayout *layout, GError **error) {
  const struct {
    const char *name;
    int value, low, high;
  } counts[] = {
      {_("The number of detectors per ring"), layout->per_ring, 2, MAX_PER_RING},
      {_("The number of rings"), layout->rings, 1, MAX_RINGS},
      {_("The number of layers"), layout->layers, 1, MAX_LAYERS},
      {_("The maximum ring difference"), layout->max_ring_difference, 0, MAX(layout->rings, 1) - 1},
      {_("The minimum angle difference"), layout->min_separation, 1, layout->per_ring / 2},
      {_("The number of detectors per block"), layout->per_block, 0, layout->per_ring},
      {_("The number of rings per block"), layout->rings_per_block, 0, layout->rings},
      {_("The period of the gaps"), layout->gap_period, layout->gap_period ? 2 : 0,
       layout->per_ring},
      {_("The period of the gap rings"), layout->ring_gap_period, layout->ring_gap_period ? 2 : 0,
       layout->rings},
      {_("The number of radial bins"), layout->radial_bins, 0, layout->per_ring},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(counts); i++)
    if (counts[i].value < counts[i].low || counts[i].value > counts[i].high)
      return mi_fail(error, MI_ERROR_SETTING, _("%s is %d, but must be from %d to %d."),
                     counts[i].name, counts[i].value, counts[i].low, counts[i].high);
  const double lengths[] = {layout->axial_length, layout->radius, layout->crystal_width,
                            layout->crystal_height, layout->crystal_depth};
  for (gsize i = 0; i < G_N_ELEMENTS(lengths); i++)
    if (!(lengths[i] > 0 && isfinite(lengths[i])))
      return mi_fail(error, MI_ERROR_SETTING,
                     _("The scanner’s length, radius and crystal sizes must be above 0."));
  if (count_detectors(layout) > MAX_DETECTORS)
    return mi_fail(error, MI_ERROR_SETTING, _("The scanner has %zu detectors; the limit is %d."),
                   count_detectors(layout), MAX_DETECTORS);
  return TRUE;
}

static gboolean can_generate(const MiScannerLayout *layout, GError **error) {
  int per_block = MAX(layout->per_block, 1), blocks = layout->per_ring / per_block;
  if (layout->per_ring % per_block != 0)
    return mi_fail(error, MI_ERROR_SETTING, _("Blocks of %d detectors do not fill a ring of %d."),
                   per_block, layout->per_ring);
  double width = per_block * layout->crystal_width;
  if (blocks < 2 || width > 2 * layout->radius * tan(G_PI / blocks) * (1 + 1e-6))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("%d blocks, each %g mm wide, do not fit round a radius of %g mm."), blocks,
                   width, layout->radius);
  return count_detectors(layout) <= MAX_GENERATED ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("The scanner has %zu detectors; without a look-up table the limit is %d."),
                 count_detectors(layout), MAX_GENERATED);
}

static void generate_detectors(MiScanner *scanner) {
  const MiScannerLayout *layout = &scanner->layout;
  int per_block = layout->per_block, blocks = layout->per_ring / per_block;
  double depth = layout->interaction_depth ? layout->interaction_depth : layout->crystal_depth / 2;
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    MiDetector detector = mi_scanner_detector(scanner, id);
    int block = detector.position / per_block;
    double angle = layout->first_angle + 2 * G_PI * block / blocks;
    double along = (detector.position % per_block - (per_block - 1) / 2.0) * layout->crystal_width;
    double out = layout->radius + detector.layer * layout->crystal_depth + depth;
    float *position = scanner->positions + 3 * (gsize)id;
    position[MI_X] = (float)(out * cos(angle) - along * sin(angle));
    position[MI_Y] = (float)(out * sin(angle) + along * cos(angle));
    position[MI_Z] = (float)(((detector.ring + 0.5) / layout->rings - 0.5) * layout->axial_length);
    scanner->directions[3 * (gsize)id + MI_X] = (float)cos(angle);
    scanner->directions[3 * (gsize)id + MI_Y] = (float)sin(angle);
  }
}

static gboolean copy_detectors(MiScanner *scanner, const float *lut, GError **error) {
  for (gsize id = 0; id < scanner->n_detectors; id++) {
    for (int i = 0; i < 6; i++)
      if (!isfinite(lut[6 * id + i]))
        return mi_fail(error, MI_ERROR_FORMAT,
                       _("The place or direction of detector %zu is not a finite number."), id);
    memcpy(scanner->positions + 3 * id, lut + 6 * id, 3 * sizeof(float));
    memcpy(scanner->directions + 3 * id, lut + 6 * id + 3, 3 * sizeof(float));
  }
  return TRUE;
}

static double distance(const float *vectors, gsize a, gsize b) {
  const float *p = vectors + 3 * a, *q = vectors + 3 * b;
  return hypot(hypot(p[MI_X] - q[MI_X], p[MI_Y] - q[MI_Y]), p[MI_Z] - q[MI_Z]);
}

// Whether the step from detector `id` to `id + stride` is unlike the first such step.
static gboolean is_block_edge(const MiScanner *scanner, gsize id, gsize stride) {
  double pitch = distance(scanner->positions, 0, stride);
  gboolean flat = distance(scanner->directions, 0, stride) < SAME_DIRECTION;
  return fabs(distance(scanner->positions, id, id + stride) - pitch) > STEP_TOLERANCE * pitch ||
         (flat && distance(scanner->directions, id, id + stride) >= SAME_DIRECTION);
}

// The period of the edges among `count` detectors that are `stride` ids apart, or 1.
static int infer_block(const MiScanner *scanner, int count, gsize stride) {
  int size = 1;
  while (size < count && !is_block_edge(scanner, (size - 1) * stride, stride))
    size++;
  if (size == count || count % size != 0)
    return 1;
  for (int next = 2 * size; next < count; next += size)
    if (!is_block_edge(scanner, (next - 1) * stride, stride))
      return 1;
  return size;
}

static void find_blocks(MiScanner *scanner) {
  const MiScannerLayout *layout = &scanner->layout;
  int stated = layout->gap_period ? layout->gap_period : layout->per_block;
  scanner->block_positions = stated > 1 && layout->per_ring % stated == 0
                                 ? stated
                                 : infer_block(scanner, layout->per_ring, 1);
  scanner->block_rings = layout->rings_per_block
                             ? layout->rings_per_block
                             : infer_block(scanner, layout->rings, layout->per_ring);
}

// A mask that switches off nothing but gaps is no mask.
static void apply_mask(MiScanner *scanner, const guint8 *mask) {
  gboolean masked = FALSE;
  scanner->mask = g_malloc(scanner->n_detectors);
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    gboolean gap = mi_scanner_is_gap(scanner, id);
    scanner->mask[id] = gap || !mask || mask[id];
    scanner->active[id] = !gap && scanner->mask[id];
    masked |= !scanner->mask[id];
  }
  if (!masked)
    g_clear_pointer(&scanner->mask, g_free);
}

static MiScanner *allocate_scanner(const char *name, const MiScannerLayout *layout) {
  MiScanner *scanner = g_atomic_rc_box_new0(MiScanner);
  scanner->name = g_strdup(name);
  scanner->layout = *layout;
  scanner->layout.per_block = MAX(layout->per_block, 1);
  scanner->n_detectors = count_detectors(layout);
  scanner->positions = g_new0(float, 3 * (gsize)scanner->n_detectors);
  scanner->directions = g_new0(float, 3 * (gsize)scanner->n_detectors);
  scanner->active = g_malloc(scanner->n_detectors);
  return scanner;
}

MiScanner *mi_scanner_new(const char *name, const MiScannerLayout *layout, const float *lut,
                          const guint8 *mask, GError **error) {
  if (!mi_scanner_layout_check(layout, error) || (!lut && !can_generate(layout, error)))
    return NULL;
  g_autoptr(MiScanner) scanner = allocate_scanner(name, layout);
  scanner->generated = !lut;
  if (!lut)
    generate_detectors(scanner);
  else if (!copy_detectors(scanner, lut, error))
    return NULL;
  find_blocks(scanner);
  apply_mask(scanner, mask);
  return g_steal_pointer(&scanner);
}

static gboolean check_count(const MiScanner *scanner, gsize count, GError **error) {
  const MiScannerLayout *layout = &scanner->layout;
  return count == scanner->n_detectors ||
         mi_fail(error, MI_ERROR_MISMATCH,
                 _("It describes %zu detectors, but the scanner has %u (%d per ring × %d rings × "
                   "%d layers)."),
                 count, scanner->n_detectors, layout->per_ring, layout->rings, layout->layers);
}

MiScanner *mi_scanner_with_mask(const MiScanner *scanner, const guint8 *mask, gsize count,
                                GError **error) {
  if (mask && !check_count(scanner, count, error))
    return NULL;
  MiScanner *copy = allocate_scanner(scanner->name, &scanner->layout);
  gsize bytes = 3 * sizeof(float) * scanner->n_detectors;
  memcpy(copy->positions, scanner->positions, bytes);
  memcpy(copy->directions, scanner->directions, bytes);
  copy->generated = scanner->generated;
  find_blocks(copy);
  apply_mask(copy, mask);
  return copy;
}

MiScanner *mi_scanner_with_lut(const MiScanner *scanner, const float *lut, gsize count,
                               GError **error) {
  if (!check_count(scanner, count, error))
    return NULL;
  return mi_scanner_new(scanner->name, &scanner->layout, lut, scanner->mask, error);
}

MiScanner *mi_scanner_ref(MiScanner *scanner) {
  return g_atomic_rc_box_acquire(scanner);
}

static void clear_scanner(gpointer data) {
  MiScanner *scanner = data;
  g_free(scanner->name);
  g_free(scanner->positions);
  g_free(scanner->directions);
  g_free(scanner->mask);
  g_free(scanner->active);
}

void mi_scanner_unref(MiScanner *scanner) {
  g_atomic_rc_box_release_full(scanner, clear_scanner);
}

int *mi_scanner_crystal_places(const MiScanner *scanner, gboolean along, int *count) {
  const MiScannerLayout *layout = &scanner->layout;
  int places = along ? layout->rings : layout->per_ring, *list = g_new0(int, places);
  *count = 0;
  for (int place = 0; place < places; place++)
    // Neither position 1 nor ring 0 is ever a gap.
    if (!mi_scanner_is_gap(scanner,
                           mi_scanner_id(scanner, along ? 1 : place, along ? place : 0, 0)))
      list[(*count)++] = place;
  return list;
}

double mi_scanner_line_radius(const MiScanner *scanner) {
  double sum = 0;
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    sum += hypot(mi_scanner_position(scanner, id)[MI_X], mi_scanner_position(scanner, id)[MI_Y]);
  return sum / scanner->n_detectors;
}

double mi_scanner_ring_z(const MiScanner *scanner, int ring) {
  double sum = 0;
  for (int position = 0; position < scanner->layout.per_ring; position++)
    sum += mi_scanner_position(scanner, mi_scanner_id(scanner, position, ring, 0))[MI_Z];
  return sum / scanner->layout.per_ring;
}

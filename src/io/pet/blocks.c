#include "io/pet/blocks.h"

#include <math.h>
#include <stdlib.h>

#define MAX_CRYSTALS (1 << 21)

void mi_blocks_clear(MiBlocks *blocks) {
  g_clear_pointer(&blocks->shifts, g_free);
}

gint64 mi_blocks_total(const MiBlocks *blocks, int direction) {
  gint64 total = 1;
  for (int level = 0; level < MI_N_LEVELS; level++)
    total = MIN(total * blocks->counts[level][direction], G_MAXINT32);
  return total;
}

// A crystal of a ring with its angle, or a ring with its z.
typedef struct {
  double key;
  int index;
  float x, y, shift;
} Place;

static Place place_of(const MiBlocks *blocks, int direction, int index) {
  double offset = 0;
  int rest = index;
  for (int level = MI_CRYSTAL; level > MI_SECTOR; level--) {
    int count = blocks->counts[level][direction];
    offset += (rest % count - (direction == MI_ACROSS) * (count - 1) / 2.0) *
              blocks->pitches[level][direction];
    rest /= count;
  }
  double sector = rest * blocks->pitches[MI_SECTOR][direction];
  if (direction == MI_ALONG)
    return (Place){blocks->first_z + sector + offset, index};
  double angle = blocks->first_angle + sector;
  return (Place){angle + atan2(offset, blocks->radius), index,
                 (float)(blocks->radius * cos(angle) - offset * sin(angle)),
                 (float)(blocks->radius * sin(angle) + offset * cos(angle)),
                 blocks->shifts ? (float)blocks->shifts[rest] : 0};
}

static int compare_places(const void *a, const void *b) {
  const Place *one = a, *other = b;
  return one->key != other->key ? (one->key > other->key) * 2 - 1 : one->index - other->index;
}

static Place *sorted_places(const MiBlocks *blocks, int direction) {
  int count = (int)mi_blocks_total(blocks, direction);
  Place *places = g_new0(Place, count);
  for (int index = 0; index < count; index++)
    places[index] = place_of(blocks, direction, index);
  qsort(places, count, sizeof *places, compare_places);
  return places;
}

gboolean mi_check_claimed_detectors(gint64 count, GError **error) {
  return count <= MAX_CRYSTALS || mi_fail(error, MI_ERROR_FORMAT,
                                          _("It implies %zu crystals, and the limit for a scanner "
                                            "without a file of its own is %d."),
                                          (gsize)count, MAX_CRYSTALS);
}

MiScanner *mi_blocks_scanner(const MiBlocks *blocks, const char *name, GError **error) {
  gint64 per_ring = mi_blocks_total(blocks, MI_ACROSS), rings = mi_blocks_total(blocks, MI_ALONG);
  if (!mi_check_claimed_detectors(per_ring * rings, error))
    return NULL;
  g_autofree Place *around = sorted_places(blocks, MI_ACROSS);
  g_autofree Place *along = sorted_places(blocks, MI_ALONG);
  g_autofree float *positions = g_new(float, 3 * per_ring * rings);
  for (gint64 id = 0; id < per_ring * rings; id++) {
    const Place *place = &around[id % per_ring];
    positions[3 * id + MI_X] = place->x;
    positions[3 * id + MI_Y] = place->y;
    positions[3 * id + MI_Z] = (float)along[id / per_ring].key + place->shift;
  }
  MiScannerLayout layout = {
      .per_ring = (int)per_ring,
      .rings = (int)rings,
      .layers = 1,
      .per_block = blocks->counts[MI_CRYSTAL][MI_ACROSS],
      .rings_per_block = blocks->counts[MI_CRYSTAL][MI_ALONG],
      .crystal_depth = blocks->depth,
  };
  return mi_scanner_from_positions(name, layout, positions, error);
}

// The scanner's places with crystals, or all of them where `wanted` counts the gaps.
static int *scanner_places(const MiScanner *scanner, int direction, gint64 wanted, int *count) {
  int all = direction == MI_ALONG ? scanner->layout.rings : scanner->layout.per_ring;
  if (wanted != all)
    return mi_scanner_crystal_places(scanner, direction == MI_ALONG, count);
  int *places = g_new0(int, all);
  for (*count = 0; *count < all; ++*count)
    places[*count] = *count;
  return places;
}

// How far the sorted lists of angles must be turned to meet.
static int best_turn(const Place *own, const Place *theirs, int count) {
  double x = 0, y = 0;
  for (int i = 0; i < count; i++) {
    x += cos(own[i].key - theirs[i].key);
    y += sin(own[i].key - theirs[i].key);
  }
  return ((int)lround(atan2(y, x) * count / (2 * G_PI)) + count) % count;
}

static void order_by_place(int *places, int count, const MiBlocks *blocks, const MiScanner *scanner,
                           int direction) {
  g_autofree Place *own = sorted_places(blocks, direction), *theirs = g_new0(Place, count);
  for (int i = 0; i < count; i++) {
    const float *position = mi_scanner_position(scanner, direction == MI_ALONG ? 0 : places[i]);
    theirs[i].index = places[i];
    theirs[i].key = direction == MI_ALONG ? mi_scanner_ring_z(scanner, places[i])
                                          : atan2f(position[MI_Y], position[MI_X]);
  }
  qsort(theirs, count, sizeof *theirs, compare_places);
  int turn = direction == MI_ALONG ? 0 : best_turn(own, theirs, count);
  for (int i = 0; i < count; i++)
    places[own[i].index] = theirs[(i + turn) % count].index;
}

gboolean mi_block_map_init(MiBlockMap *map, const MiBlocks *blocks, const MiScanner *scanner,
                           gboolean by_place, const char *path, GError **error) {
  int found[2];
  gint64 wanted[2];
  map->scanner = scanner;
  memcpy(map->counts, blocks->counts, sizeof map->counts);
  for (int direction = 0; direction < 2; direction++) {
    wanted[direction] = mi_blocks_total(blocks, direction);
    map->places[direction] =
        scanner_places(scanner, direction, wanted[direction], &found[direction]);
  }
  if (found[MI_ACROSS] != wanted[MI_ACROSS] || found[MI_ALONG] != wanted[MI_ALONG])
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("The ids of “%s” give %d rings of %d crystals, but the scanner “%s” has %d "
                     "rings of %d."),
                   path, (int)wanted[MI_ALONG], (int)wanted[MI_ACROSS], scanner->name,
                   found[MI_ALONG], found[MI_ACROSS]);
  for (int direction = 0; by_place && direction < 2; direction++)
    order_by_place(map->places[direction], found[direction], blocks, scanner, direction);
  return TRUE;
}

void mi_block_map_clear(MiBlockMap *map) {
  g_free(map->places[MI_ACROSS]);
  g_free(map->places[MI_ALONG]);
}

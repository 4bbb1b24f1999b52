#include "operators/pet/families.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

// A ring's height is the median of this many detectors, so that a few strays do not set it.
#define HEIGHT_SAMPLES 15

typedef struct {
  float height;
  guint kin;       // the first ring that is a whole number of slices away
  int slices;      // above that ring
  gboolean inside; // the image, with all its rays
} Ring;

// Ring pairs with one key are a family.
typedef struct {
  gint64 key[3];
  int slices, ring_pair;
} Candidate;

guint mi_pet_count_rings(const MiRingLines *lines) {
  guint count = 0;
  for (gsize i = 0; i < 2 * lines->n_ring_pairs; i++)
    count = MAX(count, lines->ring_pairs[i] + 1U);
  return count;
}

static int compare_floats(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float find_height(const MiRingLines *lines, guint ring) {
  float heights[HEIGHT_SAMPLES];
  for (gsize i = 0; i < HEIGHT_SAMPLES; i++) {
    float z = mi_pet_ring_detector(lines, lines->chords[2 * lines->n_chords * i / HEIGHT_SAMPLES],
                                   ring)[MI_Z];
    heights[i] = isfinite(z) ? z : 0;
  }
  qsort(heights, HEIGHT_SAMPLES, sizeof(float), compare_floats);
  return heights[HEIGHT_SAMPLES / 2];
}

static void describe_rings(Ring *rings, guint count, const MiRingLines *lines, const MiPetBox *box,
                           double reach) {
  double slice = box->voxel[MI_Z], rounding = box->rounding[MI_Z];
  for (guint r = 0; r < count; r++) {
    Ring *ring = &rings[r];
    *ring = (Ring){find_height(lines, r), r};
    ring->inside = fabs((double)ring->height - box->centre[MI_Z]) + reach <=
                   box->size[MI_Z] * slice / 2 + rounding / 2;
    for (guint other = 0; other < r && ring->inside && ring->kin == r; other++) {
      double slices = ((double)ring->height - rings[other].height) / slice;
      if (rings[other].inside && rings[other].kin == other &&
          fabs(slices - round(slices)) * slice <= rounding) {
        ring->kin = other;
        ring->slices = (int)round(slices);
      }
    }
  }
}

static gboolean stands_upright(const MiRingLines *lines, guint32 id, const Ring *rings, guint count,
                               const MiPetBox *box) {
  const float *foot = mi_pet_ring_detector(lines, id, 0);
  float rounding = FLT_EPSILON * (fabsf(foot[MI_X]) + fabsf(foot[MI_Y]));
  for (guint r = 0; r < count; r++) {
    const float *at = mi_pet_ring_detector(lines, id, r);
    if (!(fabsf(at[MI_X] - foot[MI_X]) + fabsf(at[MI_Y] - foot[MI_Y]) <= rounding &&
          fabsf(at[MI_Z] - rings[r].height) <= box->rounding[MI_Z]))
      return FALSE;
  }
  return TRUE;
}

static guint8 *find_upright_chords(const MiRingLines *lines, const Ring *rings, guint count,
                                   const MiPetBox *box) {
  enum {
    UNKNOWN,
    UPRIGHT,
    ASKEW
  };
  g_autofree guint8 *columns = g_new0(guint8, lines->n_detectors);
  guint8 *upright = g_new(guint8, lines->n_chords);
  for (gsize c = 0; c < lines->n_chords; c++) {
    const guint32 *ids = lines->chords + 2 * c;
    const float *a = mi_pet_ring_detector(lines, ids[0], 0),
                *b = mi_pet_ring_detector(lines, ids[1], 0);
    // A chord shorter than a voxel is too short to measure a climb along.
    upright[c] = fabsf(b[MI_X] - a[MI_X]) >= box->voxel[MI_X] ||
                 fabsf(b[MI_Y] - a[MI_Y]) >= box->voxel[MI_Y];
    for (int end = 0; end < 2; end++) {
      if (columns[ids[end]] == UNKNOWN)
        columns[ids[end]] = stands_upright(lines, ids[end], rings, count, box) ? UPRIGHT : ASKEW;
      upright[c] &= columns[ids[end]] == UPRIGHT;
    }
  }
  return upright;
}

static int compare_keys(const Candidate *a, const Candidate *b) {
  for (int i = 0; i < 3; i++)
    if (a->key[i] != b->key[i])
      return a->key[i] < b->key[i] ? -1 : 1;
  return 0;
}

static int compare_candidates(const void *first, const void *second) {
  const Candidate *a = first, *b = second;
  int order = compare_keys(a, b);
  return order != 0               ? order
         : a->slices != b->slices ? a->slices - b->slices
                                  : a->ring_pair - b->ring_pair;
}

// A line that leaves the image through its top or bottom is cut differently from any copy of it.
static Candidate *sort_candidates(const MiRingLines *lines, const GArray *kept, const Ring *rings) {
  Candidate *candidates = g_new(Candidate, kept->len);
  for (guint i = 0; i < kept->len; i++) {
    gsize p = g_array_index(kept, guint32, i);
    const Ring *a = &rings[lines->ring_pairs[2 * p]], *b = &rings[lines->ring_pairs[2 * p + 1]];
    candidates[i] = a->inside && b->inside
                        ? (Candidate){{a->kin, b->kin, b->slices - a->slices}, a->slices, p}
                        : (Candidate){{-1, (gint64)p}, 0, p};
  }
  qsort(candidates, kept->len, sizeof *candidates, compare_candidates);
  return candidates;
}

MiPetFamilies mi_pet_find_families(const MiRingLines *lines, const GArray *kept,
                                   const MiPetBox *box, double reach) {
  guint n_rings = mi_pet_count_rings(lines);
  g_autofree Ring *rings = g_new0(Ring, n_rings);
  describe_rings(rings, n_rings, lines, box, reach);
  MiPetFamilies found = {find_upright_chords(lines, rings, n_rings, box),
                         g_array_new(FALSE, FALSE, sizeof(MiPetFamily)),
                         g_new(MiPetMember, kept->len)};
  g_autofree Candidate *candidates = sort_candidates(lines, kept, rings);
  for (gsize first = 0, end = 0; first < kept->len; first = end) {
    const Candidate *lowest = &candidates[first];
    for (; end < kept->len && compare_keys(&candidates[end], lowest) == 0; end++)
      found.members[end] =
          (MiPetMember){candidates[end].ring_pair, candidates[end].slices - lowest->slices};
    const guint16 *pair = lines->ring_pairs + 2 * lowest->ring_pair;
    double start = rings[pair[0]].height, stop = rings[pair[1]].height;
    MiPetFamily family = {(start + stop) / 2 - box->centre[MI_Z], stop - start, first, end - first};
    g_array_append_val(found.families, family);
  }
  return found;
}

void mi_pet_families_clear(MiPetFamilies *found) {
  g_free(found->upright);
  g_array_unref(found->families);
  g_free(found->members);
}

#include "operators/pet/bounds.h"

#include "operators/pet/families.h"

#include <math.h>

#define SLACK 0.1 // voxels, far more than rounding errors

static const MiPetBounds nothing = {{INFINITY, INFINITY, INFINITY},
                                    {-INFINITY, -INFINITY, -INFINITY}};

MiPetBounds mi_pet_bounds(const MiPetSetup *setup) {
  const MiPetBox *box = &setup->box;
  double rays = setup->rays > 1 ? MAX(setup->width[0], setup->width[1]) / 2 : 0;
  MiPetBounds bounds;
  for (int axis = 0; axis < 3; axis++) {
    double reach = (box->size[axis] / 2.0 + SLACK) * box->voxel[axis] + box->rounding[axis] + rays;
    bounds.low[axis] = box->centre[axis] - reach;
    bounds.high[axis] = box->centre[axis] + reach;
  }
  bounds.low[MI_Z] -= box->margin[0] * box->voxel[MI_Z];
  bounds.high[MI_Z] += box->margin[1] * box->voxel[MI_Z];
  return bounds;
}

// A coordinate that is NaN is left out.
static void include(MiPetBounds *bounds, const float point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    bounds->low[axis] = MIN(point[axis], bounds->low[axis]);
    bounds->high[axis] = MAX(point[axis], bounds->high[axis]);
  }
}

// The part of `stretch` in which a line from anywhere in `start` to anywhere in `end` can be within
// the bounds, as far as `axis` goes.
static MiPetStretch narrow_between(MiPetStretch stretch, const MiPetBounds *start,
                                   const MiPetBounds *end, const MiPetBounds *bounds, int axis) {
  float spread = MAX(start->high[axis] - start->low[axis], end->high[axis] - end->low[axis]);
  if (!isfinite(spread))
    return stretch;
  return mi_pet_narrow(stretch, start->low[axis], end->low[axis] - start->low[axis],
                       bounds->low[axis] - spread, bounds->high[axis]);
}

// About the detectors of each column that a chord ends on, and of each ring of those.
static void find_extents(MiPetBounds *columns, MiPetBounds *rings, guint n_rings,
                         const MiRingLines *lines) {
  g_autofree guint8 *seen = g_new0(guint8, lines->n_detectors);
  for (guint ring = 0; ring < n_rings; ring++)
    rings[ring] = nothing;
  for (gsize i = 0; i < 2 * lines->n_chords; i++) {
    guint32 id = lines->chords[i];
    if (seen[id])
      continue;
    seen[id] = TRUE;
    columns[id] = nothing;
    for (guint ring = 0; ring < n_rings; ring++) {
      const float *position = mi_pet_ring_detector(lines, id, ring);
      include(&columns[id], position);
      include(&rings[ring], position);
    }
  }
}

MiPetKept mi_pet_keep_rings(const MiRingLines *lines, const MiPetBounds *bounds) {
  guint n_rings = mi_pet_count_rings(lines);
  g_autofree MiPetBounds *columns = g_new0(MiPetBounds, lines->n_detectors);
  g_autofree MiPetBounds *rings = g_new0(MiPetBounds, n_rings);
  find_extents(columns, rings, n_rings, lines);

  MiPetKept kept = {g_array_new(FALSE, FALSE, sizeof(guint32)),
                    g_array_new(FALSE, FALSE, sizeof(guint32))};
  MiPetStretch of_any_chord = {1, 0};
  for (guint32 c = 0; c < lines->n_chords; c++) {
    const guint32 *ids = lines->chords + 2 * (gsize)c;
    MiPetStretch stretch = {0, 1};
    for (int axis = MI_X; axis <= MI_Y; axis++)
      stretch = narrow_between(stretch, &columns[ids[0]], &columns[ids[1]], bounds, axis);
    if (mi_pet_stretch_is_empty(stretch))
      continue;
    g_array_append_val(kept.chords, c);
    of_any_chord.from = MIN(of_any_chord.from, stretch.from);
    of_any_chord.to = MAX(of_any_chord.to, stretch.to);
  }
  for (guint32 p = 0; p < lines->n_ring_pairs; p++) {
    const guint16 *pair = lines->ring_pairs + 2 * (gsize)p;
    if (!mi_pet_stretch_is_empty(
            narrow_between(of_any_chord, &rings[pair[0]], &rings[pair[1]], bounds, MI_Z)))
      g_array_append_val(kept.ring_pairs, p);
  }
  return kept;
}

void mi_pet_kept_clear(MiPetKept *kept) {
  g_array_unref(kept->chords);
  g_array_unref(kept->ring_pairs);
}

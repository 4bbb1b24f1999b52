// What the searches for each kind of fault share. Private to this folder.
#pragma once

#include "pet/inspect/contrast.h"
#include "pet/inspect/fans.h"
#include "pet/inspect/findings.h"

// The chance that noise alone raises an alarm in each of the four searches.
#define MI_FALSE_ALARM 0.001
// Smaller departures are left to the normalisation, however certain they are.
#define MI_LEAST_CRYSTAL_EFFECT 0.15
#define MI_LEAST_GROUP_EFFECT 0.08

#define MI_MOST_EDGE_CRYSTALS 4
#define MI_SIGMA_PER_MAD 1.4826
#define MI_ALL_LAYERS (-1)

// A sound detector is expected to count smooth × profile × efficiency.
typedef struct {
  const MiFans *fans;
  const MiScanner *scanner;
  int n, rings, layers; // a row is one ring of one layer
  int block, blocks;    // positions in a block, and blocks around the ring

  double *profile; // [layer][position in the block]
  // By id:
  double *even;   // the fan sum, evened out over the directions
  double *coarse; // the error of that, where the fan rests on a few lines, as a point source's does
  double *counts; // `even`, with the shadows of faulty partners filled in
  double *doubt;  // what was filled in, relative to what was there
  double *smooth; // the object's part, which changes slowly around a row
  double *efficiency; // 1, what was found, or 0 where a detector is no use as a reference
  double *dimming;    // the share of its lines that its partners are known to miss, or to gain
  guint8 *absent;     // gaps and masked detectors
  // By position:
  guint8 *gap;
  double *shade; // the share that is faulty or masked, where that is enough to cast a shadow

  double crystal_spread; // between sound crystals, beyond counting noise
  GPtrArray *findings;
} MiSearch;

// Positions first .. first + width − 1, which may wrap, in a run of rings.
typedef struct {
  int first, width;
  int first_ring, last_ring;
  int layer; // or MI_ALL_LAYERS
} MiPatch;

MiSearch *mi_search_new(const MiFans *fans);
void mi_search_free(MiSearch *search);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSearch, mi_search_free)

// Fills `even` and `coarse`, once the gaps are known.
void mi_search_even_out(MiSearch *search);
// Fills `shade`, `counts` and `doubt`.
void mi_search_fill_shadows(MiSearch *search);
// Does that, and fits `smooth` and `profile` to the detectors that are in use.
void mi_search_fit(MiSearch *search);
// Replaces each of a row's `n` values by the sum of those around it, weighted by their nearness.
void mi_search_blur_row(const MiSearch *search, double *values);

// `position` may lie up to a turn below 0.
static inline guint32 mi_search_id(const MiSearch *search, int row, int position) {
  return row * search->n + (position + search->n) % search->n;
}

static inline double mi_search_sound(const MiSearch *search, guint32 id) {
  int layer = id / search->n / search->rings;
  return search->smooth[id] *
         search->profile[layer * search->block + id % search->n % search->block];
}

MiTally mi_search_tally(const MiSearch *search, guint32 id);

static inline gboolean mi_layer_matches(int wanted, int layer) {
  return wanted == MI_ALL_LAYERS || wanted == layer;
}

// Appends the ids of the patch's crystals.
void mi_search_list_patch(const MiSearch *search, MiPatch patch, GArray *ids);
// Multiplies their efficiency, and sets their dimming to match.
void mi_search_scale_patch(MiSearch *search, MiPatch patch, double factor);
// `name`, followed by " in rings 0–7 of layer 1" where the patch is not the whole length and depth.
char *mi_search_name_patch(const MiSearch *search, const char *name, MiPatch patch);

// Whether `effect` passes `least` by more than a shadow with that doubt could explain.
gboolean mi_effect_is_clear(double effect, double least, double doubt);

// Takes over the strings, and starts with no detectors.
MiFinding *mi_search_add(MiSearch *search, MiFindingKind kind, MiPart part, char *title,
                         char *message);
MiFindingKind mi_kind_of_contrast(MiContrast contrast);
// Adds a dead, weak or hot finding. `titles` has a whole title for each of these kinds, marked with
// N_(), in which `which` fills the %s: "Dead block %s" and "7 in ring 2".
MiFinding *mi_search_add_rate(MiSearch *search, MiPart part, const char *const titles[3],
                              const char *which, MiContrast contrast, double z, const GArray *ids);

// A patch whose efficiency stands out.
typedef struct {
  MiPatch patch;
  MiContrast contrast;
  double z;        // allowing for the spread between sound detectors
  double strength; // the size of z by counting noise alone, which decides between explanations
} MiSuspect;

// The searches, in the order in which they run.
void mi_search_gaps(MiSearch *search);
void mi_search_swaps(MiSearch *search);
// These two take turns, since a fault of one kind casts doubt on its neighbours of the other.
// FALSE where no block stands out.
gboolean mi_search_find_block(const MiSearch *search, MiSuspect *suspect);
void mi_search_accept_block(MiSearch *search, MiSuspect suspect);
// Appends to `found` (of MiSuspect) crystals that are stronger than `rival`. FALSE if none is.
gboolean mi_search_find_crystals(MiSearch *search, double rival, GArray *found);
void mi_search_report_crystals(MiSearch *search, const GArray *found);
void mi_search_rings(MiSearch *search);
void mi_search_structure(MiSearch *search);

// The smallest loss that mi_search_find_crystals() would report in a crystal with `counts`.
double mi_search_least_loss(const MiSearch *search, double counts);
// The outermost `count` crystals in use on one side (0 for the lower positions) of a block.
// Returns how many there are.
int mi_search_block_edge(const MiSearch *search, int row, int block, int side, int count,
                         guint32 *ids);

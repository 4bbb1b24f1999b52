// How detector pairs map to the bins of a dense histogram, in YRT-PET's order.
//
// A histogram is [ring pair][view][radial]. A (view, radial) column is a chord: two positions in
// the ring with their layers, the lower position first. The layers run fastest within `radial`.
//   bin = ring_pair * n_chords + chord        chord = view * n_radial + radial
#pragma once

#include "pet/scanner.h"

#define MI_NO_BIN G_MAXSIZE

typedef enum {
  // Its ends are one position closer than the layout allows. It is there to fill the rectangle,
  // and YRT-PET's manual calls it invalid, but it is a real line and is used like any other.
  MI_CHORD_FILLER = 1 << 0,
  MI_CHORD_DISABLED = 1 << 1,   // a filler whose ends coincide; it stands for the ids (0, 0)
  MI_CHORD_GAP = 1 << 2,        // an end lies in a gap
  MI_CHORD_UNRECORDED = 1 << 3, // beyond the scanner's radial bins
  MI_CHORD_UNMEASURED = MI_CHORD_DISABLED | MI_CHORD_GAP | MI_CHORD_UNRECORDED,
} MiChordFlags;

// Not changed once made.
typedef struct {
  MiScanner *scanner;
  gsize n_ring_pairs, n_views, n_radial;
  gsize n_chords, n_bins;
  guint32 *chords;      // two ids in ring 0 for each chord
  guint8 *chord_flags;  // MiChordFlags
  guint16 *ring_pairs;  // the rings of a chord's first and second end
  gint32 *chord_at;     // [position][position], in either order: the chord of layers (0, 0), or -1
  gint32 *ring_pair_at; // [first ring][second ring], or -1
} MiBinning;

// Fails for an odd number of positions.
MiBinning *mi_binning_new(MiScanner *scanner, GError **error);
MiBinning *mi_binning_ref(MiBinning *binning);
void mi_binning_unref(MiBinning *binning);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiBinning, mi_binning_unref)

// Ring pairs, views and radial bins, without building the tables.
void mi_binning_shape(const MiScannerLayout *layout, gsize shape[3]);

// The two positions of a bin in the sinograms of Siemens and STIR. There are per_ring / 2 views,
// and `offset` counts radial bins from the centre.
void mi_sinogram_positions(int per_ring, int view, int offset, int positions[2]);

static inline void mi_binning_ends(const MiBinning *binning, gsize ring_pair, gsize chord,
                                   guint32 ids[2]) {
  guint32 stride =
      binning->chord_flags[chord] & MI_CHORD_DISABLED ? 0 : binning->scanner->layout.per_ring;
  for (int end = 0; end < 2; end++)
    ids[end] = binning->chords[2 * chord + end] + stride * binning->ring_pairs[2 * ring_pair + end];
}

static inline void mi_binning_pair(const MiBinning *binning, gsize bin, guint32 ids[2]) {
  mi_binning_ends(binning, bin / binning->n_chords, bin % binning->n_chords, ids);
}

typedef struct {
  gint32 ring_pair, chord;
  gboolean swapped; // the bin's first end is the second id given: negate a time of flight
} MiBinPlace;

// FALSE where the pair has no bin. The ids must exist.
static inline gboolean mi_binning_locate(const MiBinning *binning, guint32 a, guint32 b,
                                         MiBinPlace *place) {
  const MiScannerLayout *layout = &binning->scanner->layout;
  MiDetector one = mi_scanner_detector(binning->scanner, a);
  MiDetector other = mi_scanner_detector(binning->scanner, b);
  place->swapped = one.position > other.position;
  MiDetector first = place->swapped ? other : one, second = place->swapped ? one : other;
  gint32 chord = binning->chord_at[(gsize)first.position * layout->per_ring + second.position];
  place->chord = chord + first.layer + layout->layers * second.layer;
  place->ring_pair = binning->ring_pair_at[first.ring * layout->rings + second.ring];
  return chord >= 0 && place->ring_pair >= 0;
}

// MI_NO_BIN where the pair has none.
static inline gsize mi_binning_bin(const MiBinning *binning, guint32 a, guint32 b) {
  MiBinPlace place;
  return mi_binning_locate(binning, a, b, &place)
             ? place.ring_pair * binning->n_chords + place.chord
             : MI_NO_BIN;
}

// Whether the hardware records this chord, whatever the user's mask says.
static inline gboolean mi_binning_chord_measured(const MiBinning *binning, gsize chord) {
  return !(binning->chord_flags[chord] & MI_CHORD_UNMEASURED);
}

// Whether the pair has a bin in a measured chord, and both its detectors are on.
static inline gboolean mi_binning_pair_usable(const MiBinning *binning, guint32 a, guint32 b) {
  MiBinPlace place;
  return binning->scanner->active[a] && binning->scanner->active[b] &&
         mi_binning_locate(binning, a, b, &place) &&
         mi_binning_chord_measured(binning, place.chord);
}

// The same for a bin. Gives its ids as well.
static inline gboolean mi_binning_usable_ends(const MiBinning *binning, gsize ring_pair,
                                              gsize chord, guint32 ids[2]) {
  mi_binning_ends(binning, ring_pair, chord, ids);
  return mi_binning_chord_measured(binning, chord) && binning->scanner->active[ids[0]] &&
         binning->scanner->active[ids[1]];
}

// For each detector a, Σ weights[b] over the usable pairs (a, b). Both arrays go by id.
void mi_binning_partner_sums(const MiBinning *binning, const double *weights, double *sums);

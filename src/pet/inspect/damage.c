#include "pet/inspect/damage.h"

#include "base/parallel.h"
#include "base/random.h"

MiDamage *mi_damage_new(const MiScanner *scanner) {
  MiDamage *damage = g_new(MiDamage, 1);
  *damage =
      (MiDamage){scanner, g_new(float, scanner->n_detectors), g_new(guint32, scanner->n_detectors)};
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    damage->efficiency[id] = 1;
    damage->wiring[id] = id;
  }
  return damage;
}

void mi_damage_free(MiDamage *damage) {
  g_free(damage->efficiency);
  g_free(damage->wiring);
  g_free(damage);
}

static int block_size(const MiScanner *scanner, MiBlock block) {
  return scanner->block_positions * block.rings * scanner->layout.layers;
}

// A gap stays where it is when a block is reversed.
static guint32 block_member(const MiScanner *scanner, MiBlock block, int member,
                            gboolean reversed) {
  int width = scanner->block_positions, across = member % width, row = member / width;
  if (reversed)
    across = (width - !scanner->layout.gap_period - across) % width;
  return mi_scanner_id(scanner, block.index * width + across, block.first_ring + row % block.rings,
                       row / block.rings);
}

void mi_damage_scale_block(MiDamage *damage, MiBlock block, float efficiency) {
  for (int member = 0; member < block_size(damage->scanner, block); member++)
    damage->efficiency[block_member(damage->scanner, block, member, FALSE)] *= efficiency;
}

void mi_damage_swap_blocks(MiDamage *damage, MiBlock a, MiBlock b) {
  gboolean reversed = a.index == b.index && a.first_ring == b.first_ring;
  for (int member = 0; member < block_size(damage->scanner, a); member++) {
    guint32 one = block_member(damage->scanner, a, member, FALSE);
    guint32 other = block_member(damage->scanner, b, member, reversed);
    damage->wiring[one] = other;
    damage->wiring[other] = one;
  }
}

typedef struct {
  const MiDamage *damage;
  const MiBinning *binning;
  const float *expected;
  float *recorded;
  guint64 seed;
} Recording;

static void record_ring_pairs(gsize first, gsize end, guint thread, gpointer data) {
  const Recording *recording = data;
  const MiBinning *binning = recording->binning;
  const guint32 *wiring = recording->damage->wiring;
  const float *efficiency = recording->damage->efficiency;
  for (gsize ring_pair = first; ring_pair < end; ring_pair++) {
    MiRandom random = mi_random_new(recording->seed, ring_pair);
    for (gsize chord = 0; chord < binning->n_chords; chord++) {
      guint32 ids[2];
      if (!mi_binning_usable_ends(binning, ring_pair, chord, ids))
        continue;
      gsize bin = ring_pair * binning->n_chords + chord, source = bin;
      if (wiring[ids[0]] != ids[0] || wiring[ids[1]] != ids[1])
        source = mi_binning_bin(binning, wiring[ids[0]], wiring[ids[1]]);
      if (source != MI_NO_BIN && recording->expected[source] > 0)
        recording->recorded[bin] = mi_random_poisson(
            &random, recording->expected[source] * efficiency[ids[0]] * efficiency[ids[1]]);
    }
  }
}

MiHistogram *mi_damage_record(const MiDamage *damage, const MiHistogram *expected,
                              const MiBinning *binning, guint64 seed, GError **error) {
  MiHistogram *recorded = mi_histogram_new(binning, error);
  if (recorded)
    mi_parallel_for(binning->n_ring_pairs, 1, record_ring_pairs,
                    &(Recording){damage, binning, expected->values, recorded->values, seed});
  return recorded;
}

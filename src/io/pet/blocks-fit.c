// Infers the blocks from hits. Turned into its sector's frame, a hit lies at the sum of one offset
// for each level, and those offsets form a lattice whose rows give the counts.
#include "io/pet/blocks.h"

#include <math.h>

#define MAX_ACROSS 2048
#define SWEEPS 12
// A ring whose ids do not all appear must fit better than a full one by this factor.
#define FULL_RING_BONUS 1.1
#define FEW_HITS 8

typedef struct {
  MiBlocks *blocks;
  MiHit *hits; // those with sound ids
  gsize count;
  int ids[MI_N_LEVELS];
  double (*rest)[2]; // of each hit across and along, less what is explained
} Fit;

// The number and sense of the sectors are those for which the hits' angles agree best.
static void fit_sectors(Fit *fit) {
  int ids = fit->ids[MI_SECTOR], stated = fit->blocks->counts[MI_SECTOR][MI_ACROSS], best = 1;
  g_autofree double *x = g_new0(double, ids), *y = g_new0(double, ids);
  for (const MiHit *hit = fit->hits; hit < fit->hits + fit->count; hit++) {
    x[hit->ids[MI_SECTOR]] += hit->position[MI_X];
    y[hit->ids[MI_SECTOR]] += hit->position[MI_Y];
  }
  double best_score = -1;
  for (int around = stated ? stated : 2; around <= (stated ? stated : MIN(8 * ids, MAX_ACROSS));
       around++)
    for (int sense = 1; sense >= -1; sense -= 2) {
      double step = sense * 2 * G_PI / around, real = 0, imaginary = 0;
      for (int id = 0; id < ids; id++) {
        if (x[id] == 0 && y[id] == 0)
          continue;
        real += x[id] * cos(id * step) + y[id] * sin(id * step);
        imaginary += y[id] * cos(id * step) - x[id] * sin(id * step);
      }
      double score = hypot(real, imaginary) * (ids % around ? 1 : FULL_RING_BONUS);
      if (score > best_score * (1 + 1e-9)) {
        best_score = score;
        best = around;
        fit->blocks->pitches[MI_SECTOR][MI_ACROSS] = step;
        fit->blocks->first_angle = atan2(imaginary, real);
      }
    }
  mi_blocks_set_across(fit->blocks, MI_SECTOR, best, ids);
}

static void turn_into_sectors(Fit *fit) {
  MiBlocks *blocks = fit->blocks;
  double sum = 0, squares = 0;
  for (gsize i = 0; i < fit->count; i++) {
    const float *position = fit->hits[i].position;
    double angle =
        blocks->first_angle + fit->hits[i].ids[MI_SECTOR] * blocks->pitches[MI_SECTOR][MI_ACROSS];
    double out = position[MI_X] * cos(angle) + position[MI_Y] * sin(angle);
    fit->rest[i][MI_ACROSS] = position[MI_Y] * cos(angle) - position[MI_X] * sin(angle);
    fit->rest[i][MI_ALONG] = position[MI_Z];
    sum += out;
    squares += out * out;
  }
  blocks->radius = sum / (double)fit->count;
  double variance = squares / (double)fit->count - blocks->radius * blocks->radius;
  blocks->depth = variance > pow(1e-3 * blocks->radius, 2) ? sqrt(12 * variance) : 0;
}

typedef struct {
  double hits, offset[2];
  int id;
} Effect;

// Moves the mean of what is left of each id's hits into its offset.
static void sweep(Fit *fit, int level, Effect *effects) {
  g_autofree Effect *sums = g_new0(Effect, fit->ids[level]);
  for (gsize i = 0; i < fit->count; i++) {
    Effect *sum = &sums[fit->hits[i].ids[level]];
    sum->hits++;
    for (int direction = 0; direction < 2; direction++)
      sum->offset[direction] += fit->rest[i][direction];
  }
  for (int id = 0; id < fit->ids[level]; id++) {
    effects[id].hits = sums[id].hits;
    effects[id].id = id;
    for (int direction = 0; direction < 2; direction++) {
      sums[id].offset[direction] /= MAX(sums[id].hits, 1);
      effects[id].offset[direction] += sums[id].offset[direction];
    }
  }
  for (gsize i = 0; i < fit->count; i++)
    for (int direction = 0; direction < 2; direction++)
      fit->rest[i][direction] -= sums[fit->hits[i].ids[level]].offset[direction];
}

// The weighted straight line through the offsets. Returns the sum of squares that it explains.
static double fit_pitch(double *pitch, const Effect *effects, int count, int across,
                        int direction) {
  double n = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (const Effect *effect = effects; effect < effects + count; effect++) {
    int index = direction == MI_ACROSS ? effect->id % across : effect->id / across;
    n += effect->hits;
    x += effect->hits * index;
    xx += effect->hits * index * index;
    y += effect->hits * effect->offset[direction];
    xy += effect->hits * index * effect->offset[direction];
  }
  double spread = xx - x * x / n;
  *pitch = spread > 0.25 ? (xy - x * y / n) / spread : 0;
  return *pitch * *pitch * spread;
}

static void fit_lattice(Fit *fit, int level, Effect *effects) {
  MiBlocks *blocks = fit->blocks;
  int ids = fit->ids[level], seen = 0, best = 1;
  for (int id = 0; id < ids; id++)
    if (effects[id].hits > 0)
      effects[seen++] = effects[id];
  double best_score = -1, pitch = 0;
  for (int across = 1; !blocks->counts[level][MI_ACROSS] && across <= MIN(ids, MAX_ACROSS);
       across++) {
    double score = fit_pitch(&pitch, effects, seen, across, MI_ACROSS) +
                   fit_pitch(&pitch, effects, seen, across, MI_ALONG);
    best = score > best_score ? across : best;
    best_score = MAX(score, best_score);
  }
  mi_blocks_set_across(blocks, level, best, ids);
  for (int direction = level == MI_SECTOR ? MI_ALONG : MI_ACROSS; direction < 2; direction++)
    fit_pitch(&blocks->pitches[level][direction], effects, seen, blocks->counts[level][MI_ACROSS],
              direction);
}

// Leaves in `rest` what the lattice does not explain, and gives its mean.
static void fit_levels(Fit *fit, double mean[2]) {
  const MiBlocks *blocks = fit->blocks;
  g_autofree Effect *effects = g_new0(Effect, (gsize)MI_N_LEVELS * MI_BLOCK_IDS);
  turn_into_sectors(fit);
  for (int round = 0; round < SWEEPS * MI_N_LEVELS; round++)
    sweep(fit, round % MI_N_LEVELS, effects + (gsize)(round % MI_N_LEVELS) * MI_BLOCK_IDS);
  for (int level = 0; level < MI_N_LEVELS; level++)
    fit_lattice(fit, level, effects + (gsize)level * MI_BLOCK_IDS);
  turn_into_sectors(fit);
  mean[MI_ACROSS] = mean[MI_ALONG] = 0;
  for (gsize i = 0; i < fit->count; i++) {
    for (int level = 0; level < MI_N_LEVELS; level++) {
      int across = blocks->counts[level][MI_ACROSS], id = fit->hits[i].ids[level],
          row = id / across;
      if (level != MI_SECTOR)
        fit->rest[i][MI_ACROSS] -=
            (id % across - (across - 1) / 2.0) * blocks->pitches[level][MI_ACROSS];
      fit->rest[i][MI_ALONG] -= row * blocks->pitches[level][MI_ALONG];
    }
    for (int direction = 0; direction < 2; direction++)
      mean[direction] += fit->rest[i][direction] / (double)fit->count;
  }
}

// The distance between neighbouring crystals; infinite for a single ring.
static double finest_pitch(const MiBlocks *blocks, int direction) {
  for (int level = MI_CRYSTAL; level >= MI_SECTOR; level--)
    if (blocks->pitches[level][direction] != 0)
      return fabs(blocks->pitches[level][direction]) *
             (level == MI_SECTOR && direction == MI_ACROSS ? blocks->radius : 1);
  return INFINITY;
}

// Some scanners stagger their sectors along the axis.
static void fit_shifts(Fit *fit) {
  MiBlocks *blocks = fit->blocks;
  int around = blocks->counts[MI_SECTOR][MI_ACROSS];
  g_autofree double *shifts = g_new0(double, around), *hits = g_new0(double, around);
  for (gsize i = 0; i < fit->count; i++) {
    shifts[fit->hits[i].ids[MI_SECTOR] % around] += fit->rest[i][MI_ALONG] - blocks->first_z;
    hits[fit->hits[i].ids[MI_SECTOR] % around]++;
  }
  gboolean staggered = FALSE;
  for (int sector = 0; sector < around; sector++) {
    shifts[sector] /= MAX(hits[sector], 1);
    staggered |=
        hits[sector] >= FEW_HITS && fabs(shifts[sector]) > finest_pitch(blocks, MI_ALONG) / 2;
  }
  blocks->shifts = staggered ? g_steal_pointer(&shifts) : NULL;
}

// Hits spread evenly over a crystal are 0.29 pitches from its centre.
static gboolean hits_lie_in_crystals(const Fit *fit, const double mean[2]) {
  const MiBlocks *blocks = fit->blocks;
  double squares[2] = {0};
  for (gsize i = 0; i < fit->count; i++) {
    int sector = fit->hits[i].ids[MI_SECTOR] % blocks->counts[MI_SECTOR][MI_ACROSS];
    double shift = blocks->shifts ? blocks->shifts[sector] : 0;
    squares[MI_ACROSS] += pow(fit->rest[i][MI_ACROSS] - mean[MI_ACROSS], 2);
    squares[MI_ALONG] += pow(fit->rest[i][MI_ALONG] - mean[MI_ALONG] - shift, 2);
  }
  return blocks->radius > 0 &&
         sqrt(squares[MI_ACROSS] / (double)fit->count) < finest_pitch(blocks, MI_ACROSS) &&
         sqrt(squares[MI_ALONG] / (double)fit->count) < finest_pitch(blocks, MI_ALONG);
}

gboolean mi_blocks_fit_positions(MiBlocks *blocks, const MiHit *hits, gsize count) {
  if (count < FEW_HITS)
    return FALSE;
  g_autofree MiHit *sound = g_new(MiHit, count);
  g_autofree double *rest = g_new0(double, 2 * count);
  Fit fit = {blocks, sound, .rest = (double(*)[2])rest};
  mi_blocks_count_ids(fit.ids, blocks, hits, count);
  for (const MiHit *hit = hits; hit < hits + count; hit++) {
    gboolean known = TRUE;
    for (int level = 0; level < MI_N_LEVELS; level++)
      known &= hit->ids[level] < fit.ids[level];
    if (known)
      sound[fit.count++] = *hit;
  }
  if (fit.count < FEW_HITS)
    return FALSE;
  // The source lights a sector unevenly, so the mean of its hits is not its middle.
  double mean[2] = {0};
  fit_sectors(&fit);
  for (int round = 0; round < 2; round++) {
    fit_levels(&fit, mean);
    blocks->first_angle += atan2(mean[MI_ACROSS], blocks->radius);
  }
  blocks->first_z = mean[MI_ALONG];
  fit_shifts(&fit);
  return hits_lie_in_crystals(&fit, mean);
}

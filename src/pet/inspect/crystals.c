// Single crystals, against their neighbours in the same ring and layer.
#include "pet/inspect/search.h"

#include <math.h>

// The spread is read off this quantile of the departures, and not off their median, because hot
// spots and gaps upset a minority of the crystals.
#define SPREAD_QUANTILE 0.9
#define Z_AT_QUANTILE 1.645
#define MOST_NEIGHBOURS 6
#define SIDE_SHARE 0.4

static int neighbours_each_side(const MiSearch *search) {
  return MIN(CLAMP(search->n / 16, 2, MOST_NEIGHBOURS), (search->n - 1) / 2);
}

static double threshold(const MiSearch *search) {
  return mi_z_threshold(search->scanner->n_detectors, MI_FALSE_ALARM);
}

static MiContrast against_neighbours(const MiSearch *search, const MiTally *row, int position) {
  int n = search->n, wanted = neighbours_each_side(search);
  MiContrast contrast = {.suspect = row[position]};
  for (int way = -1; way <= 1; way += 2)
    for (int distance = 1, found = 0; found < wanted && distance <= MAX(wanted, n / 4);
         distance++) {
      MiTally neighbour = row[(position + way * distance + n) % n];
      mi_tally_add(&contrast.reference, neighbour);
      found += neighbour.weight > 0;
    }
  return contrast;
}

static MiSuspect *test_all(const MiSearch *search) {
  int n = search->n;
  MiSuspect *suspects = g_new0(MiSuspect, search->scanner->n_detectors);
  g_autofree MiTally *tallies = g_new0(MiTally, n);
  for (int row = 0; row < search->rings * search->layers; row++) {
    for (int i = 0; i < n; i++)
      tallies[i] = mi_search_tally(search, row * n + i);
    for (int i = 0; i < n; i++) {
      MiContrast contrast = against_neighbours(search, tallies, i);
      double z = mi_contrast_z(contrast);
      int ring = row % search->rings;
      suspects[row * n + i] =
          (MiSuspect){{i, 1, ring, ring, row / search->rings}, contrast, z, fabs(z)};
    }
  }
  return suspects;
}

static double spread_among(const MiSuspect *suspects, gsize count) {
  g_autofree double *spreads = g_new(double, count);
  gsize known = 0;
  for (gsize i = 0; i < count; i++)
    if (mi_contrast_is_known(suspects[i].contrast))
      spreads[known++] =
          mi_spread_for_z(suspects[i].z, mi_contrast_effect(suspects[i].contrast), Z_AT_QUANTILE);
  return mi_quantile(spreads, known, SPREAD_QUANTILE);
}

// Half of what the nearest crystals differ from one to the next. It is large where the object's
// image fades out, as it does in the rings beyond the end of a short object.
static double local_spread(const MiSearch *search, const MiSuspect *row, int position) {
  double spreads[2 * MOST_NEIGHBOURS];
  int known = 0;
  for (int way = -1; way <= 1; way += 2)
    for (int distance = 1; distance <= neighbours_each_side(search); distance++) {
      MiContrast step = {
          row[mi_search_id(search, 0, position + way * distance)].contrast.suspect,
          row[mi_search_id(search, 0, position + way * (distance + 1))].contrast.suspect};
      if (mi_contrast_is_known(step))
        spreads[known++] =
            fmin(mi_spread_for_z(mi_contrast_z(step), mi_contrast_effect(step), 1), 2);
    }
  return mi_quantile(spreads, known, 0.5) / 2;
}

// The crystals on each side must count more than a weak one, or less than a hot one.
static gboolean both_sides_agree(const MiSearch *search, const MiSuspect *row, int position) {
  for (int way = -1; way <= 1; way += 2) {
    MiContrast side = {row[position].contrast.suspect};
    for (int distance = 1; distance <= neighbours_each_side(search); distance++)
      mi_tally_add(&side.reference,
                   row[mi_search_id(search, 0, position + way * distance)].contrast.suspect);
    if (side.reference.weight > 0 && mi_contrast_z(side) / row[position].z < SIDE_SHARE)
      return FALSE;
  }
  return TRUE;
}

// The strongest of a row's crystals that pass the test. Its neighbours may only mirror its fault.
static MiSuspect worst_in_row(const MiSearch *search, const MiSuspect *suspects, gsize start,
                              double least_z) {
  const MiSuspect *row = suspects + start;
  MiSuspect worst = {0};
  for (int i = 0; i < search->n; i++) {
    double effect = mi_contrast_effect(row[i].contrast);
    if (row[i].strength <= fmax(worst.strength, least_z) ||
        !mi_effect_is_clear(effect, MI_LEAST_CRYSTAL_EFFECT + search->coarse[start + i],
                            search->doubt[start + i]))
      continue;
    double z = mi_z_with_spread(row[i].z, fmin(effect, 2),
                                fmax(search->crystal_spread, local_spread(search, row, i)));
    if (fabs(z) >= least_z && both_sides_agree(search, row, i)) {
      worst = row[i];
      worst.z = z;
    }
  }
  return worst;
}

gboolean mi_search_find_crystals(MiSearch *search, double rival, GArray *found) {
  int rows = search->rings * search->layers;
  g_autofree MiSuspect *suspects = test_all(search), *worst = g_new0(MiSuspect, rows);
  search->crystal_spread = spread_among(suspects, search->scanner->n_detectors);
  double least_z = threshold(search), strongest = 0;
  for (int row = 0; row < rows; row++) {
    worst[row] = worst_in_row(search, suspects, (gsize)row * search->n, least_z);
    strongest = fmax(strongest, worst[row].strength);
  }
  for (int row = 0; row < rows; row++)
    if (worst[row].strength > fmax(rival, strongest / 2)) {
      g_array_append_val(found, worst[row]);
      mi_search_scale_patch(search, worst[row].patch, 0);
    }
  return strongest > rival;
}

double mi_search_least_loss(const MiSearch *search, double counts) {
  double references = 2 * neighbours_each_side(search) * counts, least_z = threshold(search);
  g_autofree double *coarse =
      g_memdup2(search->coarse, search->scanner->n_detectors * sizeof(double));
  double least = MI_LEAST_CRYSTAL_EFFECT + mi_quantile(coarse, search->scanner->n_detectors, 0.5);
  for (int percent = 1; percent <= 100; percent++) {
    MiContrast contrast = {{counts * (100 - percent) / 100, counts}, {references, references}};
    double effect = mi_contrast_effect(contrast);
    if (-effect >= least &&
        -mi_z_with_spread(mi_contrast_z(contrast), effect, search->crystal_spread) >= least_z)
      return percent / 100.0;
  }
  return INFINITY;
}

static gboolean belong_together(const MiSearch *search, const MiSuspect *a, const MiSuspect *b) {
  int apart = abs(a->patch.first - b->patch.first);
  return MIN(apart, search->n - apart) + abs(a->patch.first_ring - b->patch.first_ring) +
                 abs(a->patch.layer - b->patch.layer) ==
             1 &&
         mi_kind_of_contrast(a->contrast) == mi_kind_of_contrast(b->contrast);
}

static char *name_group(const MiSearch *search, const GPtrArray *group) {
  MiPatch patch = ((const MiSuspect *)group->pdata[0])->patch;
  guint32 id = mi_scanner_id(search->scanner, patch.first, patch.first_ring, patch.layer);
  g_autofree char *crystal =
      g_strdup_printf(search->layers > 1 ? _("%u (position %d, ring %d, layer %d)")
                                         : _("%u (position %d, ring %d)"),
                      id, patch.first, patch.first_ring, patch.layer);
  if (group->len == 1)
    return g_steal_pointer(&crystal);
  return g_strdup_printf(ngettext("%u crystal around %s", "%u crystals around %s", group->len),
                         group->len, crystal);
}

// Each crystal is tested once more, now that no faulty one is among its references. Filled
// shadows would dilute the fault, so this uses the counts as they are.
static void report_group(MiSearch *search, const GPtrArray *group) {
  static const char *const one[] = {N_("Dead crystal %s"), N_("Weak crystal %s"),
                                    N_("Hot crystal %s")};
  static const char *const several[] = {N_("Dead patch of %s"), N_("Weak patch of %s"),
                                        N_("Hot patch of %s")};
  g_autofree MiTally *tallies = g_new0(MiTally, search->n);
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  MiContrast all = {0};
  for (guint i = 0; i < group->len; i++) {
    const MiSuspect *suspect = group->pdata[i];
    MiPatch patch = suspect->patch;
    guint32 start = mi_scanner_id(search->scanner, 0, patch.first_ring, patch.layer);
    for (int position = 0; position < search->n; position++) {
      tallies[position] = mi_search_tally(search, start + position);
      tallies[position].counts = tallies[position].weight > 0 ? search->even[start + position] : 0;
    }
    tallies[patch.first] =
        (MiTally){search->even[start + patch.first], mi_search_sound(search, start + patch.first)};
    MiContrast again = against_neighbours(search, tallies, patch.first);
    gboolean agrees = mi_kind_of_contrast(again) == mi_kind_of_contrast(suspect->contrast);
    mi_contrast_add(&all, agrees ? again : suspect->contrast);
    mi_search_list_patch(search, patch, ids);
  }
  double z = mi_z_with_spread(mi_contrast_z(all), mi_contrast_effect(all),
                              search->crystal_spread / sqrt(group->len));
  g_autofree char *name = name_group(search, group);
  mi_search_add_rate(search, MI_PART_CRYSTAL, group->len == 1 ? one : several, name, all, z, ids);
}

// Crystals of one kind that touch are one finding.
void mi_search_report_crystals(MiSearch *search, const GArray *found) {
  MiSuspect *suspects = (MiSuspect *)found->data;
  g_autofree guint8 *taken = g_new0(guint8, found->len);
  for (guint seed = 0; seed < found->len; seed++) {
    if (taken[seed])
      continue;
    g_autoptr(GPtrArray) group = g_ptr_array_new();
    g_ptr_array_add(group, &suspects[seed]);
    for (guint member = 0; member < group->len; member++)
      for (guint i = seed + 1; i < found->len; i++)
        if (!taken[i] && belong_together(search, group->pdata[member], &suspects[i])) {
          taken[i] = TRUE;
          g_ptr_array_add(group, &suspects[i]);
        }
    report_group(search, group);
  }
}

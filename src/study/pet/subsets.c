// Deals bins or listed lines into subsets.
#include "base/memory.h"
#include "base/random.h"
#include "study/golden.h"
#include "study/pet/settings.h"
#include "study/pet/work.h"

#include <math.h>

#define VIEWS_PER_SUBSET 16 // into which lines without a scanner are sorted by their angle
#define LEFT_OUT G_MAXUINT16

typedef struct {
  MiSubsetScheme scheme;
  guint n_subsets;
  gsize n_views;
  guint16 *subset_of_view;
  MiRandom random;
  guint16 *round; // a shuffled round of all subsets, for the random scheme
} Dealer;

static void clear_dealer(Dealer *dealer) {
  g_free(dealer->subset_of_view);
  g_free(dealer->round);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Dealer, clear_dealer)

// `pairing` neighbouring views go together. `in_turn` visits the subsets 0, 1, 2, … rather than
// with long strides, which converge faster.
static Dealer new_dealer(const MiPetScan *scan, guint n_subsets, gsize n_views, guint pairing,
                         gboolean in_turn) {
  g_assert(n_subsets > 0);
  Dealer dealer = {
      .scheme = mi_settings_choice(scan->parent.settings, &mi_pet_subset_scheme),
      .n_subsets = n_subsets,
      .n_views = n_views,
      .subset_of_view = g_new0(guint16, n_views),
      .random = mi_random_new(1, 0),
      .round = g_new(guint16, n_subsets),
  };
  guint groups = n_views / pairing, step = mi_golden_step(groups);
  guint stride = in_turn ? 1 : mi_golden_step(n_subsets);
  for (guint i = 0; i < n_subsets; i++)
    dealer.round[(gsize)i * stride % n_subsets] = i;
  for (gsize turn = 0; turn < groups; turn++)
    for (guint half = 0; half < pairing; half++)
      if (dealer.scheme == MI_SUBSETS_GOLDEN)
        dealer.subset_of_view[turn * step % groups * pairing + half] = turn * n_subsets / groups;
      else
        dealer.subset_of_view[turn * pairing + half] = dealer.round[turn % n_subsets];
  return dealer;
}

static gboolean goes_by_view(const Dealer *dealer) {
  return dealer->scheme == MI_SUBSETS_BY_VIEW || dealer->scheme == MI_SUBSETS_GOLDEN;
}

// Items are dealt in their order.
static guint16 deal(Dealer *dealer, gsize item, gsize view) {
  if (goes_by_view(dealer))
    return dealer->subset_of_view[view];
  guint turn = item % dealer->n_subsets;
  if (dealer->scheme == MI_SUBSETS_INTERLEAVED)
    return turn;
  guint drawn = turn + mi_random_below(&dealer->random, dealer->n_subsets - turn);
  guint16 subset = dealer->round[drawn];
  dealer->round[drawn] = dealer->round[turn];
  return dealer->round[turn] = subset;
}

// A histogram's odd and even views sample alternate radial positions, so one of each makes a whole
// view.
static Dealer new_bin_dealer(const MiPetScan *scan, guint n_subsets) {
  if (scan->map)
    return new_dealer(scan, n_subsets, mi_sinogram_n_views(&scan->map->layout), 1, scan->compat);
  gsize n_views = scan->binning->n_views;
  return new_dealer(scan, n_subsets, n_views, scan->compat || n_subsets > n_views / 2 ? 1 : 2,
                    scan->compat);
}

static GPtrArray *collect(const MiPetScan *scan, MiPetPartKind kind, const guint16 *subset_of,
                          gsize count, guint n_subsets, GError **error) {
  g_autofree gsize *sizes = g_new0(gsize, n_subsets);
  for (gsize i = 0; i < count; i++)
    if (subset_of[i] != LEFT_OUT)
      sizes[subset_of[i]]++;
  g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func((GDestroyNotify)mi_pet_part_free);
  for (guint subset = 0; subset < n_subsets; subset++) {
    if (sizes[subset] == 0 && n_subsets == 1)
      return mi_fail_null(error, MI_ERROR_MISMATCH,
                          _("No line of the data can be used with this scanner and its mask."));
    if (sizes[subset] == 0)
      return mi_fail_null(error, MI_ERROR_SETTING,
                          _("%u subsets are too many for these data: one would be empty."),
                          n_subsets);
    guint32 *room = mi_allocate(sizes[subset], sizeof(guint32), _("The list of lines"), error);
    if (!room)
      return NULL;
    g_ptr_array_add(parts, mi_pet_part_new(scan, kind, kind == mi_pet_data_kind(scan), room));
  }
  for (gsize i = 0; i < count; i++)
    if (subset_of[i] != LEFT_OUT) {
      MiPetPart *part = parts->pdata[subset_of[i]];
      part->picks[part->n_picks++] = i;
    }
  return g_steal_pointer(&parts);
}

GPtrArray *mi_pet_deal_bins(const MiPetScan *scan, guint n_subsets, GError **error) {
  MiPetPartKind kind = mi_pet_binned_kind(scan);
  g_auto(Dealer) dealer = new_bin_dealer(scan, n_subsets);
  g_autoptr(MiPetPart) measured = mi_pet_part_new_whole(scan, kind, FALSE);
  gsize count = mi_pet_count_picks(scan, kind), n_radial = count / dealer.n_views;
  g_autofree guint16 *subset_of = g_new(guint16, count);
  for (gsize pick = 0, next = 0; pick < count; pick++) {
    // Shifting each view by one keeps an interleaved subset from holding the same radii throughout.
    gsize view = pick / n_radial;
    gsize item = dealer.scheme == MI_SUBSETS_INTERLEAVED ? pick % n_radial + view : pick;
    guint16 subset = deal(&dealer, item, view);
    gboolean is_measured = next < measured->n_picks && measured->picks[next] == pick;
    subset_of[pick] = is_measured ? subset : LEFT_OUT;
    next += is_measured;
  }
  return collect(scan, kind, subset_of, count, n_subsets, error);
}

gboolean mi_pet_deals_events_by_bin(const MiPetScan *scan) {
  Dealer dealer = {mi_settings_choice(scan->parent.settings, &mi_pet_subset_scheme)};
  return scan->events->pairs && !scan->sensitivity && goes_by_view(&dealer);
}

// FALSE for an event that cannot be used. YRT-PET does not ask whether an event has a bin.
static gboolean find_view(const MiPetScan *scan, const Dealer *dealer, gsize event, gsize *view) {
  const MiEvents *events = scan->events;
  if (events->ends) {
    const float *ends = events->ends + 6 * event;
    double turns = goes_by_view(dealer) ? atan2f(ends[4] - ends[1], ends[3] - ends[0]) / G_PI : 0;
    *view = (gsize)((turns + 2) * (double)dealer->n_views) % dealer->n_views;
    return TRUE;
  }
  guint32 a = events->pairs[2 * event], b = events->pairs[2 * event + 1];
  MiBinPlace place;
  gboolean binned = mi_binning_locate(scan->binning, a, b, &place) &&
                    mi_binning_chord_measured(scan->binning, place.chord);
  *view = binned ? place.chord / scan->binning->n_radial : 0;
  return a != b && scan->scanner->active[a] && scan->scanner->active[b] &&
         (binned || (scan->compat && !goes_by_view(dealer)));
}

static GPtrArray *deal_lines(const MiPetScan *scan, guint n_subsets, const MiTask *task,
                             GError **error) {
  const MiEvents *events = scan->events;
  if (events->count > G_MAXUINT32)
    return mi_fail_null(error, MI_ERROR_MEMORY,
                        _("More than 2³² events cannot be reconstructed as a list. Convert them to "
                          "a histogram."));
  g_auto(Dealer) dealer =
      events->pairs ? new_bin_dealer(scan, n_subsets)
                    : new_dealer(scan, n_subsets, (gsize)VIEWS_PER_SUBSET * n_subsets, 1, FALSE);
  g_autofree guint16 *subset_of =
      mi_allocate(events->count, sizeof(guint16), _("The list of lines"), error);
  if (!subset_of)
    return NULL;
  gsize left_out = 0;
  for (gsize event = 0; event < events->count; event++) {
    gsize view = 0;
    gboolean usable = find_view(scan, &dealer, event, &view);
    guint16 subset = deal(&dealer, event, view);
    subset_of[event] = usable ? subset : LEFT_OUT;
    left_out += !usable;
  }
  if (left_out > 0)
    mi_task_note(task,
                 _("%zu of %zu events are left out: a detector is masked, or the scanner does not "
                   "record that pair."),
                 left_out, events->count);
  return collect(scan, MI_PET_PART_LISTED, subset_of, events->count, n_subsets, error);
}

GPtrArray *mi_pet_deal_data(const MiPetScan *scan, guint n_subsets, const MiTask *task,
                            GError **error) {
  return mi_pet_scan_is_listed(scan) ? deal_lines(scan, n_subsets, task, error)
                                     : mi_pet_deal_bins(scan, n_subsets, error);
}

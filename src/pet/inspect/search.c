#include "pet/inspect/search.h"

#include <math.h>

// Below this efficiency, what is left is noise and cross-talk.
#define DEAD_BELOW 0.1

static void finding_free(gpointer data) {
  MiFinding *finding = data;
  g_array_unref(finding->detectors);
  g_free(finding->title);
  g_free(finding->message);
  g_free(finding);
}

MiSearch *mi_search_new(const MiFans *fans) {
  const MiScanner *scanner = fans->binning->scanner;
  MiSearch *search = g_new0(MiSearch, 1);
  search->fans = fans;
  search->scanner = scanner;
  search->n = scanner->layout.per_ring;
  search->rings = scanner->layout.rings;
  search->layers = scanner->layout.layers;
  gboolean has_blocks =
      search->n % scanner->block_positions == 0 && search->n / scanner->block_positions >= 3;
  search->block = has_blocks ? scanner->block_positions : 1;
  search->blocks = search->n / search->block;
  search->coarse = g_new0(double, scanner->n_detectors);
  search->even = g_new0(double, scanner->n_detectors);
  search->doubt = g_new0(double, scanner->n_detectors);
  search->dimming = g_new0(double, scanner->n_detectors);
  search->gap = g_new0(guint8, search->n);
  search->counts = g_new0(double, scanner->n_detectors);
  search->smooth = g_new0(double, scanner->n_detectors);
  search->profile = g_new0(double, (gsize)search->layers * search->block);
  search->efficiency = g_new0(double, scanner->n_detectors);
  search->absent = g_new(guint8, scanner->n_detectors);
  search->shade = g_new0(double, search->n);
  search->findings = g_ptr_array_new_with_free_func(finding_free);
  for (int i = 0; i < search->layers * search->block; i++)
    search->profile[i] = 1;
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    search->efficiency[id] = scanner->active[id];
    search->dimming[id] = search->absent[id] = !scanner->active[id];
  }
  for (int position = 0; position < search->n; position++)
    search->gap[position] = mi_scanner_is_gap(scanner, position);
  return search;
}

void mi_search_free(MiSearch *search) {
  g_free(search->coarse);
  g_free(search->even);
  g_free(search->doubt);
  g_free(search->dimming);
  g_free(search->gap);
  g_free(search->counts);
  g_free(search->smooth);
  g_free(search->profile);
  g_free(search->efficiency);
  g_free(search->absent);
  g_free(search->shade);
  g_ptr_array_unref(search->findings);
  g_free(search);
}

MiTally mi_search_tally(const MiSearch *search, guint32 id) {
  double weight = mi_search_sound(search, id) * search->efficiency[id];
  return (MiTally){weight > 0 ? search->counts[id] : 0, weight};
}

// Two running sums make a triangle, wide enough to bridge a block.
void mi_search_blur_row(const MiSearch *search, double *values) {
  int n = search->n, half = MIN(MAX(MAX(search->block, n / 24), 4), (n - 1) / 2);
  g_autofree double *sums = g_new0(double, 3 * (gsize)n + 1);
  for (int pass = 0; pass < 2; pass++) {
    sums[0] = 0;
    for (int i = 0; i < 3 * n; i++)
      sums[i + 1] = sums[i] + values[i % n];
    for (int i = 0; i < n; i++)
      values[i] = sums[n + i + half + 1] - sums[n + i - half];
  }
}

// The second pass restores the curvature that the first flattens.
static void fit_row(MiSearch *search, int row) {
  int n = search->n;
  double *smooth = search->smooth + (gsize)row * n;
  g_autofree double *counts = g_new0(double, n), *weights = g_new0(double, n);
  for (int i = 0; i < n; i++)
    smooth[i] = 1;
  for (int pass = 0; pass < 2; pass++) {
    for (int i = 0; i < n; i++) {
      MiTally tally = mi_search_tally(search, row * n + i);
      counts[i] = tally.counts;
      weights[i] = tally.weight;
    }
    mi_search_blur_row(search, counts);
    mi_search_blur_row(search, weights);
    for (int i = 0; i < n; i++)
      smooth[i] *= weights[i] > 0 ? counts[i] / weights[i] : 0;
  }
}

// The median over the blocks, so that a faulty one does not bend it.
static void fit_profile(MiSearch *search, int layer) {
  g_autofree double *ratios = g_new0(double, search->blocks),
                    *factors = g_new0(double, search->block);
  for (int phase = 0; phase < search->block; phase++) {
    int known = 0;
    MiTally all = {0};
    for (int position = phase; position < search->n; position += search->block) {
      MiTally column = {0};
      for (int ring = 0; ring < search->rings; ring++)
        mi_tally_add(&column, mi_search_tally(
                                  search, mi_scanner_id(search->scanner, position, ring, layer)));
      if (column.weight > 0)
        ratios[known++] = column.counts / column.weight;
      mi_tally_add(&all, column);
    }
    gboolean enough = known >= 3 && all.weight > 20 * known;
    factors[phase] = enough ? fmax(mi_quantile(ratios, known, 0.5), DEAD_BELOW) : 1;
  }
  for (int phase = 0; phase < search->block; phase++)
    search->profile[layer * search->block + phase] *= factors[phase];
}

void mi_search_fit(MiSearch *search) {
  mi_search_fill_shadows(search);
  for (int pass = 0; pass < 2; pass++) {
    for (int layer = 0; layer < search->layers && pass > 0 && search->block > 1; layer++)
      fit_profile(search, layer);
    for (int row = 0; row < search->rings * search->layers; row++)
      fit_row(search, row);
  }
}

int mi_search_block_edge(const MiSearch *search, int row, int block, int side, int count,
                         guint32 *ids) {
  int found = 0;
  for (int i = 0; i < search->block && found < count; i++) {
    guint32 id =
        mi_search_id(search, row, block * search->block + (side ? search->block - 1 - i : i));
    if (search->efficiency[id] > 0)
      ids[found++] = id;
  }
  return found;
}

void mi_search_list_patch(const MiSearch *search, MiPatch patch, GArray *ids) {
  for (int layer = 0; layer < search->layers; layer++)
    for (int ring = patch.first_ring; ring <= patch.last_ring; ring++)
      for (int i = 0; i < patch.width && mi_layer_matches(patch.layer, layer); i++) {
        guint32 id = mi_search_id(search, layer * search->rings + ring, patch.first + i);
        if (!search->absent[id])
          g_array_append_val(ids, id);
      }
}

void mi_search_scale_patch(MiSearch *search, MiPatch patch, double factor) {
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  mi_search_list_patch(search, patch, ids);
  for (guint i = 0; i < ids->len; i++) {
    guint32 id = g_array_index(ids, guint32, i);
    search->efficiency[id] *= factor;
    search->dimming[id] = fabs(search->efficiency[id] - 1);
  }
}

char *mi_search_name_patch(const MiSearch *search, const char *name, MiPatch patch) {
  int rings = patch.last_ring - patch.first_ring + 1;
  g_autofree char *in_rings =
      rings < search->rings && patch.width < search->n
          ? g_strdup_printf(rings == 1 ? _("%s in ring %d") : _("%s in rings %d–%d"), name,
                            patch.first_ring, patch.last_ring)
          : g_strdup(name);
  return patch.layer != MI_ALL_LAYERS && search->layers > 1
             ? g_strdup_printf(_("%s of layer %d"), in_rings, patch.layer)
             : g_steal_pointer(&in_rings);
}

MiFinding *mi_search_add(MiSearch *search, MiFindingKind kind, MiPart part, char *title,
                         char *message) {
  MiFinding *finding = g_new(MiFinding, 1);
  *finding = (MiFinding){
      .kind = kind,
      .part = part,
      .detectors = g_array_new(FALSE, FALSE, sizeof(guint32)),
      .title = title,
      .message = message,
      .efficiency = NAN,
      .z = NAN,
      .to_mask = kind != MI_FINDING_STRUCTURAL,
      .view = {MI_AS_PHYSICAL},
  };
  g_ptr_array_add(search->findings, finding);
  return finding;
}

MiFindingKind mi_kind_of_contrast(MiContrast contrast) {
  double ratio = mi_contrast_ratio(contrast);
  return ratio < DEAD_BELOW ? MI_FINDING_DEAD : ratio < 1 ? MI_FINDING_WEAK : MI_FINDING_HOT;
}

static char *explain_rate(MiPart part, double counts, double ratio, double z) {
  static const char *const with_counts[] = {
      [MI_PART_CRYSTAL] = N_("Its %.0f counts are %.0f %% of what its neighbours predict, which is "
                             "%.0f standard deviations off."),
      [MI_PART_BLOCK] = N_("Its %.0f counts are %.0f %% of what the crystals on either side "
                           "predict, which is %.0f standard deviations off."),
      [MI_PART_RING] = N_("Its %.0f counts are %.0f %% of what the other rings’ lines through the "
                          "same slices predict, which is %.0f standard deviations off."),
  };
  static const char *const without_counts[] = {
      [MI_PART_CRYSTAL] = N_("It has no counts at all, which is %.0f standard deviations below "
                             "what its neighbours predict."),
      [MI_PART_BLOCK] = N_("It has no counts at all, which is %.0f standard deviations below what "
                           "the crystals on either side predict."),
      [MI_PART_RING] = N_("It has no counts at all, which is %.0f standard deviations below what "
                          "the other rings’ lines through the same slices predict."),
  };
  return counts > 0 ? g_strdup_printf(_(with_counts[part]), counts, 100 * ratio, z)
                    : g_strdup_printf(_(without_counts[part]), z);
}

MiFinding *mi_search_add_rate(MiSearch *search, MiPart part, const char *const titles[3],
                              const char *which, MiContrast contrast, double z, const GArray *ids) {
  MiFindingKind kind = mi_kind_of_contrast(contrast);
  double ratio = mi_contrast_ratio(contrast), counts = 0;
  for (guint i = 0; i < ids->len; i++)
    counts += search->fans->totals[g_array_index(ids, guint32, i)];
  MiFinding *finding = mi_search_add(search, kind, part, g_strdup_printf(_(titles[kind]), which),
                                     explain_rate(part, counts, ratio, fabs(z)));
  g_array_append_vals(finding->detectors, ids->data, ids->len);
  finding->efficiency = ratio;
  finding->z = fabs(z);
  return finding;
}

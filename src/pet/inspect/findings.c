#include "pet/inspect/findings.h"

#include "pet/inspect/cell.h"
#include "pet/inspect/search.h"

#include <math.h>

#define MOST_ROUNDS 400
// A relative map shows at least this much on either side of 1.
#define RELATIVE_WINDOW 0.5

const char *mi_finding_kind_name(MiFindingKind kind) {
  static const char *const names[] = {"dead", "weak", "hot", "swapped", "structural"};
  return names[kind];
}

const char *mi_part_name(MiPart part) {
  static const char *const names[] = {NULL, "crystal", "block", "ring"};
  return names[part];
}

// The strongest explanation is accepted first, and the rest are tested again without it.
static gboolean search_rates(MiSearch *search, const MiTask *task, GError **error) {
  g_autoptr(GArray) crystals = g_array_new(FALSE, FALSE, sizeof(MiSuspect));
  // Against such a rival this finds none, but it measures their spread.
  mi_search_find_crystals(search, INFINITY, crystals);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    if (!mi_task_step(task, _("Testing detectors"), 1 - 1.0 / (round + 1), error))
      return FALSE;
    MiSuspect block;
    gboolean has_block = mi_search_find_block(search, &block);
    if (mi_search_find_crystals(search, block.strength, crystals))
      mi_search_fit(search);
    else if (has_block)
      mi_search_accept_block(search, block);
    else
      break;
  }
  mi_search_report_crystals(search, crystals);
  return TRUE;
}

// How many detectors' worth of counts are wrong.
static double harm(const MiFinding *finding) {
  if (finding->kind == MI_FINDING_STRUCTURAL)
    return -1;
  return finding->detectors->len * (isnan(finding->efficiency) ? 1 : fabs(finding->efficiency - 1));
}

static int most_serious_first(gconstpointer a, gconstpointer b) {
  double one = harm(*(MiFinding *const *)a), other = harm(*(MiFinding *const *)b);
  return (one < other) - (one > other);
}

static int ascending(gconstpointer a, gconstpointer b) {
  return (*(const guint32 *)a > *(const guint32 *)b) - (*(const guint32 *)a < *(const guint32 *)b);
}

// A fault shows best in the lines that end in its own rings; a ring's shows in the Michelogram.
static void finish_fault(MiFindings *findings, MiFinding *fault) {
  MiRings rings = {MI_RINGS_TOUCHING, G_MAXINT, 0};
  for (guint i = 0; i < fault->detectors->len; i++) {
    guint32 id = g_array_index(fault->detectors, guint32, i);
    int ring = mi_scanner_detector(findings->scanner, id).ring;
    rings.first = MIN(rings.first, ring);
    rings.second = MAX(rings.second, ring);
    findings->faulty[id] = TRUE;
  }
  if (rings.second - rings.first + 1 < findings->scanner->layout.rings)
    fault->view.rings = rings;
  findings->n_faults++;
}

static void measure_detectors(MiFindings *findings, const MiSearch *search) {
  guint32 count = findings->scanner->n_detectors, present = 0;
  g_autofree double *totals = g_new(double, count);
  for (guint32 id = 0; id < count; id++) {
    double total = search->fans->totals[id], sound = mi_search_sound(search, id);
    findings->fan_sums[id] = total * search->fans->quantum;
    findings->relative[id] = sound > 0              ? search->counts[id] / sound
                             : findings->faulty[id] ? 0
                                                    : NAN;
    if (!search->absent[id])
      totals[present++] = total;
  }
  findings->typical_counts = mi_quantile(totals, present, 0.5);
  findings->least_loss = mi_search_least_loss(search, findings->typical_counts);
}

static MiFindings *findings_from(const MiSearch *search) {
  MiScanner *scanner = search->fans->binning->scanner;
  MiFindings *findings = g_atomic_rc_box_new0(MiFindings);
  findings->scanner = mi_scanner_ref(scanner);
  findings->list = g_ptr_array_ref(search->findings);
  findings->fan_sums = g_new(float, scanner->n_detectors);
  findings->relative = g_new(float, scanner->n_detectors);
  findings->faulty = g_new0(guint8, scanner->n_detectors);
  g_ptr_array_sort(findings->list, most_serious_first);
  for (guint i = 0; i < findings->list->len; i++) {
    MiFinding *finding = findings->list->pdata[i];
    g_array_sort(finding->detectors, ascending);
    if (finding->kind != MI_FINDING_STRUCTURAL)
      finish_fault(findings, finding);
  }
  measure_detectors(findings, search);
  return findings;
}

MiFindings *mi_findings_new(const MiCounts *counts, const MiTask *task, GError **error) {
  if (counts->free_ends)
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("Events with free coordinates name no detectors, so there are none to "
                          "find fault with."));
  g_autoptr(MiFans) fans = mi_fans_new(counts, task, error);
  if (!fans)
    return NULL;
  g_autoptr(MiSearch) search = mi_search_new(fans);
  mi_search_gaps(search);
  mi_search_even_out(search);
  mi_search_fit(search);
  mi_search_swaps(search);
  if (!search_rates(search, task, error))
    return NULL;
  mi_search_rings(search);
  mi_search_structure(search);
  return findings_from(search);
}

static void findings_clear(gpointer data) {
  MiFindings *findings = data;
  mi_scanner_unref(findings->scanner);
  g_ptr_array_unref(findings->list);
  g_free(findings->fan_sums);
  g_free(findings->relative);
  g_free(findings->faulty);
}

MiFindings *mi_findings_ref(MiFindings *findings) {
  return g_atomic_rc_box_acquire(findings);
}

void mi_findings_unref(MiFindings *findings) {
  g_atomic_rc_box_release_full(findings, findings_clear);
}

char *mi_findings_verdict(const MiFindings *findings) {
  guint faults = findings->n_faults, detectors = 0;
  if (faults == 0)
    return g_strdup(findings->typical_counts > 0 ? _("No faults found")
                                                 : _("Too few counts to look for faults"));
  for (guint32 id = 0; id < findings->scanner->n_detectors; id++)
    detectors += findings->faulty[id];
  g_autofree char *where =
      g_strdup_printf(ngettext("%u detector", "%u detectors", detectors), detectors);
  return g_strdup_printf(ngettext("%u fault, in %s", "%u faults, in %s", faults), faults, where);
}

char *mi_findings_reach(const MiFindings *findings) {
  if (findings->least_loss > 1)
    return g_strdup_printf(_("A typical detector has %.0f counts. These data can show faulty "
                             "blocks and rings at best, and no single crystals."),
                           findings->typical_counts);
  return g_strdup_printf(_("A typical detector has %.0f counts, enough to show a crystal that has "
                           "lost %.0f %% or more."),
                         findings->typical_counts, 100 * findings->least_loss);
}

char *mi_findings_describe_detector(const MiFindings *findings, guint32 id) {
  g_autofree char *place = mi_detector_describe(findings->scanner, id);
  if (!findings->scanner->active[id])
    return g_steal_pointer(&place);
  g_autofree char *counts = mi_format_number(findings->fan_sums[id], 4);
  GString *text = g_string_new(NULL);
  g_string_printf(text, _("%s · %s counts"), place, counts);
  if (isfinite(findings->relative[id]))
    g_string_append_printf(text, _(" · %.0f %% of its neighbours’"), 100 * findings->relative[id]);
  if (findings->faulty[id])
    g_string_append(text, _(" · faulty"));
  return g_string_free(text, FALSE);
}

GArray *mi_findings_to_mask(const MiFindings *findings) {
  g_autofree guint8 *listed = g_new0(guint8, findings->scanner->n_detectors);
  for (guint i = 0; i < findings->list->len; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    for (guint j = 0; j < finding->detectors->len && finding->to_mask; j++)
      listed[g_array_index(finding->detectors, guint32, j)] = TRUE;
  }
  GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 id = 0; id < findings->scanner->n_detectors; id++)
    if (listed[id])
      g_array_append_val(ids, id);
  return ids;
}

MiPlane *mi_findings_map(const MiFindings *findings, gboolean relative, int layer, MiLook *look) {
  MiPlane *plane =
      mi_detector_map(findings->scanner, relative ? findings->relative : findings->fan_sums, layer);
  plane->unit = relative ? _("relative") : _("counts");
  *look = mi_view_look(&(MiView){0}, plane);
  if (relative)
    *look = (MiLook){MI_MAP_DIVERGING, MI_SCALE_LINEAR, 1 - RELATIVE_WINDOW, 1 + RELATIVE_WINDOW};
  return plane;
}

char *mi_findings_map_title(const MiFindings *findings, gboolean relative, int layer) {
  const char *what = relative ? _("Fan sums against the neighbours") : _("Fan sums");
  return findings->scanner->layout.layers > 1 ? g_strdup_printf(_("%s, layer %d"), what, layer)
                                              : g_strdup(what);
}

char *mi_ids_describe(const GArray *list) {
  const guint32 *ids = (const guint32 *)list->data;
  gsize count = list->len;
  GString *text = g_string_new(NULL);
  for (gsize first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && ids[last + 1] == ids[last] + 1)
      last++;
    g_string_append_printf(text, first ? ",%u" : "%u", ids[first]);
    if (last > first)
      g_string_append_printf(text, "-%u", ids[last]);
  }
  return g_string_free(text, FALSE);
}

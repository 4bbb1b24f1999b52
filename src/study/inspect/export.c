#include "study/inspect/export.h"

#include "io/file.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "io/table.h"
#include "study/inspect/report.h"

#include <math.h>

static char *whole_message(const MiFinding *finding) {
  return g_strdup_printf("%s. %s", finding->title, finding->message);
}

json_t *mi_findings_to_json(const MiFindings *findings) {
  json_t *list = json_array();
  for (guint i = 0; i < findings->list->len; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    json_t *ids = json_array();
    for (guint j = 0; j < finding->detectors->len; j++)
      json_array_append_new(ids, json_integer(g_array_index(finding->detectors, guint32, j)));
    g_autofree char *message = whole_message(finding);
    json_array_append_new(
        list, json_pack("{ss ss? so so so so}", "kind", mi_finding_kind_name(finding->kind), "part",
                        mi_part_name(finding->part), "message", mi_json_string(message),
                        "efficiency", mi_json_number(finding->efficiency), "z",
                        mi_json_number(finding->z), "detectors", ids));
  }
  return list;
}

static void append_number(GString *text, double number) {
  g_autofree char *digits = isnan(number) ? g_strdup("") : mi_format_number(number, 4);
  g_string_append_printf(text, "%s,", digits);
}

// Ids are separated by blanks, since a spreadsheet would take "5-12" for a date.
static gboolean write_csv(const char *path, const MiFindings *findings, GError **error) {
  g_autoptr(GString) text = g_string_new("kind,part,efficiency,z,message,detectors\n");
  for (guint i = 0; i < findings->list->len; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    g_string_append_printf(text, "%s,%s,", mi_finding_kind_name(finding->kind),
                           finding->part ? mi_part_name(finding->part) : "");
    append_number(text, finding->efficiency);
    append_number(text, finding->z);
    g_autofree char *message = whole_message(finding);
    mi_csv_append_text(text, message);
    g_string_append_c(text, ',');
    for (guint j = 0; j < finding->detectors->len; j++)
      g_string_append_printf(text, j ? " %u" : "%u", g_array_index(finding->detectors, guint32, j));
    g_string_append_c(text, '\n');
  }
  return mi_file_write(path, text->str, text->len, error);
}

static gboolean write_mask(const char *path, const MiFindings *findings, GError **error) {
  const MiScanner *scanner = findings->scanner;
  g_autofree guint8 *mask = g_memdup2(scanner->active, scanner->n_detectors);
  g_autoptr(GArray) ids = mi_findings_to_mask(findings);
  for (guint i = 0; i < ids->len; i++)
    mask[g_array_index(ids, guint32, i)] = 0;
  g_autoptr(MiScanner) masked = mi_scanner_with_mask(scanner, mask, scanner->n_detectors, error);
  return masked && mi_mask_write(path, masked, error);
}

static gboolean write_valid_bins(const char *path, const MiBinning *binning, const MiTask *task,
                                 GError **error) {
  g_autoptr(MiHistogram) valid = mi_histogram_new(binning, error);
  for (gsize ring_pair = 0; valid && ring_pair < binning->n_ring_pairs; ring_pair++)
    for (gsize chord = 0; chord < binning->n_chords; chord++) {
      guint32 ids[2];
      valid->values[ring_pair * binning->n_chords + chord] =
          mi_binning_usable_ends(binning, ring_pair, chord, ids) &&
          !(binning->chord_flags[chord] & MI_CHORD_FILLER);
    }
  return valid && mi_pet_data_write(path, &(MiPetData){valid, NULL, binning->scanner}, task, error);
}

gboolean mi_findings_can_write(const char *path) {
  static const char *const suffixes[] = {".json", ".csv", ".pdf", ".mask", ".his"};
  for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++)
    if (mi_path_has_suffix(path, suffixes[i]))
      return TRUE;
  return FALSE;
}

gboolean mi_findings_write(const char *path, const MiFindings *findings, const MiCounts *counts,
                           const char *data, const MiTask *task, GError **error) {
  if (mi_path_has_suffix(path, ".json")) {
    g_autoptr(json_t) root = json_pack("{so}", "findings", mi_findings_to_json(findings));
    return mi_json_write(path, root, error);
  }
  if (mi_path_has_suffix(path, ".csv"))
    return write_csv(path, findings, error);
  if (mi_path_has_suffix(path, ".pdf"))
    return mi_report_write(path, findings, counts, data, task, error);
  if (mi_path_has_suffix(path, ".mask"))
    return write_mask(path, findings, error);
  if (mi_path_has_suffix(path, ".his"))
    return write_valid_bins(path, counts->binning, task, error);
  return mi_fail(error, MI_ERROR_SETTING,
                 _("“%s” names no format for findings. Use .json, .csv, .pdf, .mask or .his."),
                 path);
}

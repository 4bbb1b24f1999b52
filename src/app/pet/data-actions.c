// The commands of the Data page, as the action group "inspect".
#include "app/controls.h"
#include "app/pet/parts.h"
#include "app/saving.h"
#include "render/choose-file.h"
#include "study/inspect/export.h"
#include "study/pet/settings.h"

#define GROUP_KEY "mi-inspect-actions"
#define INSPECTION_KEY "mi-inspect-owner"

enum {
  PRESET_PHYSICAL,
  PRESET_STORED,
  PRESET_NEITHER,
};

static MiInspection *inspection_of(gpointer page) {
  return g_object_get_data(page, INSPECTION_KEY);
}

static void on_other_chosen(GtkWidget *page, const char *const *paths) {
  mi_inspection_compare_with(inspection_of(page), paths[0]);
}

static void change_view(GSimpleAction *action, GVariant *value, gpointer page) {
  MiView view = inspection_of(page)->view;
  const char *name = g_action_get_name(G_ACTION(action));
  int choice = g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN) ? g_variant_get_boolean(value)
                                                                   : g_variant_get_int32(value);
  if (g_str_equal(name, "compare") && choice == MI_COMPARE_FILE)
    mi_choose_to_open(page, _("Compare With"), FALSE, on_other_chosen);
  else if (g_str_equal(name, "compare"))
    view.comparison = choice;
  else if (g_str_equal(name, "measure"))
    view.measure = choice;
  else if (g_str_equal(name, "preset"))
    view.arrangement = choice == PRESET_STORED ? MI_AS_STORED : MI_AS_PHYSICAL;
  else if (g_str_equal(name, "interleave"))
    view.arrangement.interleaved = choice;
  else if (g_str_equal(name, "one-tilt"))
    view.arrangement.one_tilt = choice;
  else
    view.arrangement.layers = choice;
  mi_inspection_set_view(inspection_of(page), view);
}

static void change_shown(GSimpleAction *action, GVariant *value, gpointer page) {
  mi_inspection_set_shown(inspection_of(page),
                          CLAMP(g_variant_get_int32(value), 0, MI_N_SHOWN - 1));
}

static void mask(GSimpleAction *action, GVariant *parameter, gpointer page) {
  mi_inspection_mask_faults(inspection_of(page));
  gtk_widget_activate_action(page, "win.view", "s", "both");
}

static void unmask(GSimpleAction *action, GVariant *parameter, gpointer page) {
  mi_document_set(inspection_of(page)->document, mi_pet_masked_detectors.key, NULL);
}

static void clear(GSimpleAction *action, GVariant *parameter, gpointer page) {
  mi_inspection_clear_picks(inspection_of(page));
}

typedef struct {
  MiCounts *counts;
  MiFindings *findings;
} Export;

static void export_free(gpointer data) {
  Export *job = data;
  mi_counts_unref(job->counts);
  mi_findings_unref(job->findings);
  g_free(job);
}

static gboolean write_findings(const char *path, const MiScan *scan, gpointer data,
                               GError **error) {
  const Export *job = data;
  return mi_findings_write(path, job->findings, job->counts,
                           mi_settings_text(scan->settings, &mi_setting_data), NULL, error);
}

static void export_to(GtkWidget *page, const char *const *paths) {
  MiInspection *inspection = inspection_of(page);
  if (!inspection->findings) {
    mi_document_inform(inspection->document, _("Nothing was saved, because the data have changed"));
    return;
  }
  Export *job = g_new(Export, 1);
  *job = (Export){mi_counts_ref(inspection->counts), mi_findings_ref(inspection->findings)};
  mi_save_for_scan(inspection->document, inspection->scan, paths[0], write_findings, job,
                   export_free);
}

// The parameter is the name to suggest, or the whole path, which needs no dialog.
static void export_findings(GSimpleAction *action, GVariant *parameter, gpointer page) {
  const char *name = g_variant_get_string(parameter, NULL);
  if (g_path_is_absolute(name))
    export_to(page, (const char *const[]){name, NULL});
  else
    mi_choose_to_save(page, _("Export"), name, export_to);
}

static GActionMap *actions_of(GtkWidget *page) {
  return g_object_get_data(G_OBJECT(page), GROUP_KEY);
}

// With one layer, the three ways to arrange layers are the same.
static int preset_of(MiArrangement arrangement, gboolean has_layers) {
  MiArrangement presets[] = {MI_AS_PHYSICAL, MI_AS_STORED};
  int preset = PRESET_PHYSICAL;
  for (; preset < PRESET_NEITHER; preset++) {
    arrangement.layers = has_layers ? arrangement.layers : presets[preset].layers;
    if (mi_arrangement_equal(arrangement, presets[preset]))
      break;
  }
  return preset;
}

static void update_actions(GtkWidget *page, MiInspection *inspection) {
  GActionMap *actions = actions_of(page);
  const MiView *view = &inspection->view;
  gboolean has_layers =
      inspection->counts && mi_comparison_applies(MI_COMPARE_LAYERS, inspection->counts);
  mi_actions_set_state(actions, "show", g_variant_new_int32(inspection->shown));
  mi_actions_set_state(actions, "compare", g_variant_new_int32(view->comparison));
  mi_actions_set_state(actions, "measure", g_variant_new_int32(view->measure));
  mi_actions_set_state(actions, "preset",
                       g_variant_new_int32(preset_of(view->arrangement, has_layers)));
  mi_actions_set_state(actions, "interleave", g_variant_new_boolean(view->arrangement.interleaved));
  mi_actions_set_state(actions, "one-tilt", g_variant_new_boolean(view->arrangement.one_tilt));
  mi_actions_set_state(actions, "layers", g_variant_new_int32(view->arrangement.layers));

  g_autoptr(GArray) to_mask =
      inspection->findings ? mi_findings_to_mask(inspection->findings) : NULL;
  mi_actions_set_enabled(actions, "layers", has_layers);
  mi_actions_set_enabled(actions, "measure", view->comparison != MI_COMPARE_NOTHING);
  mi_actions_set_enabled(actions, "export", inspection->findings != NULL);
  mi_actions_set_enabled(actions, "mask", to_mask && to_mask->len > 0);
  mi_actions_set_enabled(
      actions, "unmask",
      inspection->scan && mi_settings_text(inspection->scan->settings, &mi_pet_masked_detectors));
}

static void update_clear(GtkWidget *page, MiInspection *inspection) {
  mi_actions_set_enabled(actions_of(page), "clear", mi_inspection_has_picks(inspection));
}

void mi_data_actions_install(GtkWidget *page, MiInspection *inspection) {
  static const GActionEntry entries[] = {
      {"show", NULL, "i", "0", change_shown},
      {"compare", NULL, "i", "0", change_view},
      {"measure", NULL, "i", "0", change_view},
      {"preset", NULL, "i", "0", change_view},
      {"interleave", NULL, NULL, "true", change_view},
      {"one-tilt", NULL, NULL, "true", change_view},
      {"layers", NULL, "i", "0", change_view},
      {"mask", mask},
      {"unmask", unmask},
      {"clear", clear},
      {"export", export_findings, "s"},
  };
  g_object_set_data_full(G_OBJECT(page), GROUP_KEY,
                         mi_widget_add_actions(page, "inspect", entries, G_N_ELEMENTS(entries)),
                         g_object_unref);
  g_object_set_data(G_OBJECT(page), INSPECTION_KEY, inspection);
  mi_inspection_follow(inspection, "data-changed", page, update_actions);
  mi_inspection_follow(inspection, "view-changed", page, update_actions);
  mi_inspection_follow(inspection, "picks-changed", page, update_clear);
}

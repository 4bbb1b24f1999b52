#include "app/sidebar/sidebar.h"

#include "app/controls.h"
#include "app/device/chosen.h"
#include "app/sidebar/section.h"
#include "app/wording.h"
#include "study/simulate/settings.h"
#include "study/study.h"

struct _MiSidebar {
  AdwBin parent;
  MiDocument *document;
  GtkWidget *card, *spinner, *icon, *details, *notes_button;
  GtkLabel *status, *notes, *method_summary;
  GtkGrid *facts;
  GtkBox *sections;
  MiSectionView *views[MI_N_SECTIONS];
};

G_DEFINE_FINAL_TYPE(MiSidebar, mi_sidebar, ADW_TYPE_BIN)

static void show_status(MiSidebar *self, const char *style, const char *icon, const char *text) {
  gtk_widget_set_css_classes(self->card, (const char *[]){"status-card", style, NULL});
  gtk_widget_set_visible(self->spinner, icon == NULL);
  gtk_widget_set_visible(self->icon, icon != NULL);
  if (icon)
    gtk_image_set_from_icon_name(GTK_IMAGE(self->icon), icon);
  g_autofree char *plain = mi_without_flags(text);
  if (!g_str_equal(gtk_label_get_text(self->status), plain))
    gtk_label_set_text(self->status, plain);
}

static void show_readiness(MiSidebar *self, const MiScan *scan) {
  gboolean fits = FALSE;
  g_autofree char *text = mi_run_forecast(self->document, scan, &fits);
  show_status(self, fits ? "ready" : "blocked",
              fits ? "object-select-symbolic" : "dialog-warning-symbolic", text);
}

static void update_notes(MiSidebar *self, const MiDocumentState *state) {
  g_autoptr(GPtrArray) notes = g_ptr_array_new();
  g_ptr_array_extend(notes, state->load_notes, NULL, NULL);
  g_ptr_array_extend(notes, state->run_notes, NULL, NULL);
  const char *advice = mi_missing_device_advice(self->document);
  if (advice && !g_ptr_array_find_with_equal_func(notes, advice, g_str_equal, NULL))
    g_ptr_array_add(notes, (gpointer)advice);
  g_autoptr(GString) text = g_string_new("");
  for (guint i = 0; i < notes->len; i++)
    g_string_append_printf(text, i > 0 ? "\n\n%s" : "%s", (const char *)notes->pdata[i]);
  g_autofree char *plain = mi_without_flags(text->str);
  if (g_str_equal(gtk_label_get_text(self->notes), plain))
    return;
  guint count = notes->len;
  g_autofree char *title = g_strdup_printf(ngettext("%u note", "%u notes", count), count);
  gtk_label_set_text(self->notes, plain);
  gtk_expander_set_label(GTK_EXPANDER(self->notes_button), title);
  mi_name_control(self->notes_button, title);
  gtk_widget_set_visible(self->notes_button, count > 0);
}

static void update_status(MiSidebar *self) {
  const MiDocumentState *state = mi_document_get_state(self->document);
  const MiScan *scan = mi_document_get_scan(self->document);
  if (state->loading.stage || !scan)
    show_status(self, "waiting", NULL, state->loading.stage ? state->loading.stage : _("Reading"));
  else if (state->load_failure)
    show_status(self, "blocked", "dialog-error-symbolic", state->load_failure);
  else if (scan->missing)
    show_status(self, "incomplete", "dialog-information-symbolic", scan->missing);
  else
    show_readiness(self, scan);
  update_notes(self, state);
}

static void update_facts(MiSidebar *self, const MiScan *scan) {
  while (gtk_grid_get_child_at(self->facts, 0, 0))
    gtk_grid_remove_row(self->facts, 0);
  const GArray *lines = scan->facts->lines;
  gtk_widget_set_visible(self->details, lines->len > 0);
  for (guint i = 0; i < lines->len; i++) {
    const MiFact *fact = &g_array_index(lines, MiFact, i);
    for (int column = 0; column < 2; column++) {
      GtkWidget *label =
          g_object_new(GTK_TYPE_LABEL, "label", column == 0 ? fact->label : fact->text, "xalign",
                       0.0, "yalign", 0.0, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                       "width-chars", 12, "hexpand", column == 1, NULL);
      if (column == 0)
        gtk_widget_add_css_class(label, "dim-label");
      gtk_grid_attach(self->facts, label, column, (int)i, 1, 1);
    }
  }
}

// After a failed load the scan does not say what matters, so whatever is set is shown, to be
// mended.
static void add_chosen_settings(MiSidebar *self, GPtrArray *list, const MiScan *scan) {
  g_autoptr(GPtrArray) all = mi_study_all_settings(scan->modality);
  for (guint i = 0; i < all->len; i++) {
    const MiSetting *setting = all->pdata[i];
    if (mi_settings_lookup(mi_document_get_settings(self->document), setting->key))
      MI_SETTING_LIST_ADD(list, setting);
  }
}

static void update_rows(MiSidebar *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  if (!scan)
    return;
  g_autoptr(GPtrArray) list = mi_study_active_settings(scan);
  // The phantom stands for the data, so it comes first as they do.
  if (mi_study_is_simulated(scan->settings) &&
      g_ptr_array_remove(list, (gpointer)&mi_setting_phantom))
    g_ptr_array_insert(list, 0, (gpointer)&mi_setting_phantom);
  if (mi_document_get_state(self->document)->load_failure)
    add_chosen_settings(self, list, scan);
  for (MiSection section = 0; section < MI_N_SECTIONS; section++)
    mi_section_view_show(self->views[section], list);
}

static void on_scan_changed(MiSidebar *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  update_rows(self);
  if (!scan)
    return;
  update_facts(self, scan);
  gtk_label_set_text(self->method_summary,
                     _(mi_algorithm_chosen(scan->settings, scan->modality->noise)->summary));
}

static void finalize(GObject *object) {
  g_object_unref(MI_SIDEBAR(object)->document);
  G_OBJECT_CLASS(mi_sidebar_parent_class)->finalize(object);
}

static void mi_sidebar_class_init(MiSidebarClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource(widget_class, "/org/michelo/Michelo/ui/sidebar.ui");
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, card);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, spinner);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, icon);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, status);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, notes_button);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, notes);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, details);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, facts);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, method_summary);
  gtk_widget_class_bind_template_child(widget_class, MiSidebar, sections);
}

static void mi_sidebar_init(MiSidebar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_sidebar_new(MiDocument *document) {
  MiSidebar *self = g_object_new(MI_TYPE_SIDEBAR, NULL);
  self->document = g_object_ref(document);
  for (MiSection section = 0; section < MI_N_SECTIONS; section++) {
    self->views[section] = MI_SECTION_VIEW(mi_section_view_new(document, section));
    gtk_box_append(self->sections, GTK_WIDGET(self->views[section]));
  }
  gtk_box_append(GTK_BOX(self->views[MI_SECTION_DATA]), self->details);
  gtk_box_append(GTK_BOX(self->views[MI_SECTION_METHOD]), GTK_WIDGET(self->method_summary));
  MI_FOLLOW(document, "state-changed", update_status, self);
  MI_FOLLOW(mi_document_get_renderer(document), "status-changed", update_status, self);
  MI_FOLLOW(document, "settings-changed", update_rows, self);
  MI_FOLLOW(document, "scan-changed", on_scan_changed, self);
  return GTK_WIDGET(self);
}

#include "app/import/import-dialog.h"

#include "app/control.h"
#include "app/errand.h"
#include "app/import/dialog-parts.h"
#include "app/sidebar/setting-row.h"
#include "render/choose-file.h"
#include "render/plane-view.h"
#include "render/plot-view.h"
#include "study/import/preview.h"
#include "study/pet/settings.h"

#include <string.h>

struct _MiImportDialog {
  AdwWindow parent;
  MiDocument *document;
  char *format;
  GPtrArray *unasked;   // of MiSetting: those whose rows are folded away
  MiSettings *surveyed; // what the latest survey was started with
  MiErrand *survey;
  AdwWindowTitle *heading;
  GtkProgressBar *progress;
  GtkGrid *facts;
  GtkLabel *message;
  GtkListBox *questions, *options;
  GtkWidget *open_button, *questions_box, *options_box, *design_button, *tof_hint, *rates, *map;
  GtkBox *pictures;
};

G_DEFINE_FINAL_TYPE(MiImportDialog, mi_import_dialog, ADW_TYPE_WINDOW)

typedef struct {
  MiSettings *settings;
  MiFacts *facts;
  MiPlot *rates;
  MiPlane *map;
  gboolean counted, needs_scanner, needs_resolution;
} Job;

static void job_free(gpointer data) {
  Job *job = data;
  mi_settings_free(job->settings);
  mi_facts_free(job->facts);
  g_clear_pointer(&job->rates, mi_plot_unref);
  g_clear_pointer(&job->map, mi_plane_unref);
  g_free(job);
}

// Where only the detectors cannot be made out, the counts stand beside the error.
static gboolean run_survey(gpointer data, const MiTask *task, GError **error) {
  Job *job = data;
  g_autoptr(MiPetSurvey) survey = mi_preview_survey(job->settings, FALSE, task, error);
  gboolean whole = survey != NULL;
  if (!whole && !(survey = mi_preview_survey(job->settings, TRUE, task, NULL)))
    return FALSE;
  // The note on damage says it all.
  survey->stream->damage.count = 0;
  job->counted = TRUE;
  mi_pet_survey_describe(survey, job->facts);
  job->rates = mi_preview_rates(survey, NULL);
  job->map = mi_preview_detectors(survey);
  const MiPetStream *stream = survey->stream;
  job->needs_scanner = !stream->scanner && stream->fields & MI_EVENT_PAIR;
  job->needs_resolution = stream->fields & MI_EVENT_TOF && !job->needs_scanner &&
                          !(stream->scanner && stream->scanner->layout.tof_fwhm > 0);
  return whole;
}

// Sentences about what a file leaves open name the flag that settles it.
static gboolean is_named(const MiSetting *setting, const GError *error, const GPtrArray *notes) {
  g_autofree char *flag = g_strconcat("--", setting->key, NULL);
  for (guint i = 0; i < notes->len; i++)
    if (strstr(notes->pdata[i], flag))
      return TRUE;
  return error && strstr(error->message, flag);
}

static void ask(MiImportDialog *self, const MiSetting *setting) {
  gtk_list_box_append(self->questions, mi_setting_row_new(self->document, setting));
  gtk_widget_set_visible(self->questions_box, TRUE);
}

// A question stays once it has been asked, so that its answer can be changed. A row that is being
// typed in stays where it is.
static void ask_questions(MiImportDialog *self, gboolean needs_scanner, const GError *error,
                          const GPtrArray *notes) {
  for (guint i = 0; i < self->unasked->len;) {
    const MiSetting *setting = self->unasked->pdata[i];
    GtkWidget *row = GTK_WIDGET(gtk_list_box_get_row_at_index(self->options, (int)i));
    gboolean is_scanner = setting == &mi_pet_scanner;
    gboolean open = (is_scanner && needs_scanner) || is_named(setting, error, notes);
    if (!open || gtk_widget_get_state_flags(row) & GTK_STATE_FLAG_FOCUS_WITHIN) {
      i++;
      continue;
    }
    gtk_list_box_remove(self->options, row);
    g_ptr_array_remove_index(self->unasked, i);
    ask(self, setting);
    if (is_scanner)
      gtk_widget_set_visible(self->design_button, TRUE);
  }
  gtk_widget_set_visible(self->options_box, self->unasked->len > 0);
}

static void on_surveyed(gpointer owner, gpointer data, const GError *error,
                        const GPtrArray *notes) {
  MiImportDialog *self = owner;
  const Job *job = data;
  gtk_widget_set_opacity(GTK_WIDGET(self->progress), 0);
  mi_dialog_show_facts(self->facts, job->facts);
  mi_dialog_show_message(self->message, error, notes);
  mi_plot_view_set_placeholder(MI_PLOT_VIEW(self->rates),
                               !job->counted ? _("The count rate shows once the file can be read.")
                                             : _("These events have no times."));
  mi_plot_view_set_plot(MI_PLOT_VIEW(self->rates), job->rates);
  mi_plane_view_set_placeholder(
      MI_PLANE_VIEW(self->map),
      error                ? _("The detector map shows once the detectors can be made out.")
      : job->needs_scanner ? _("Choose the scanner to see the detector map.")
                           : _("These events have coordinates, and no detectors."));
  mi_plane_view_set_plane(MI_PLANE_VIEW(self->map), job->map);
  gboolean misfit = g_error_matches(error, MI_ERROR, MI_ERROR_MISMATCH) &&
                    mi_settings_text(self->surveyed, &mi_pet_scanner);
  ask_questions(self, job->needs_scanner || misfit, error, notes);
  if (!error && job->needs_resolution && !gtk_widget_get_visible(self->tof_hint)) {
    ask(self, &mi_pet_tof_fwhm);
    gtk_widget_set_visible(self->tof_hint, TRUE);
  }
  if (error && !gtk_widget_get_visible(self->questions_box))
    gtk_expander_set_expanded(GTK_EXPANDER(self->options_box), TRUE);
}

static void show_progress(gpointer owner, double fraction) {
  MiImportDialog *self = owner;
  gtk_widget_set_opacity(GTK_WIDGET(self->progress), 1);
  gtk_progress_bar_set_fraction(self->progress, fraction);
}

static void start_survey(MiImportDialog *self) {
  static const MiErrandKind kind = {run_survey, on_surveyed, show_progress, job_free};
  Job *job = g_new(Job, 1);
  *job = (Job){mi_settings_copy(self->surveyed), mi_facts_new()};
  mi_facts_say(job->facts, _("Format"), "%s", self->format);
  mi_errand_start(&self->survey, &kind, self->document, self, job);
}

static void refresh_rows(MiImportDialog *self) {
  mi_dialog_refresh_rows(self->questions);
  mi_dialog_refresh_rows(self->options);
}

static void on_settings_changed(MiImportDialog *self) {
  g_autoptr(MiSettings) now = mi_preview_settings(mi_document_get_settings(self->document));
  if (g_strcmp0(mi_settings_text(now, &mi_setting_data),
                mi_settings_text(self->surveyed, &mi_setting_data)) != 0) {
    gtk_window_destroy(GTK_WINDOW(self));
    return;
  }
  refresh_rows(self);
  if (mi_settings_equal(now, self->surveyed))
    return;
  mi_settings_free(self->surveyed);
  self->surveyed = g_steal_pointer(&now);
  start_survey(self);
}

static void on_results_changed(MiImportDialog *self) {
  if (mi_document_is_running(self->document))
    gtk_window_destroy(GTK_WINDOW(self));
}

static void on_design(MiImportDialog *self) {
  gtk_widget_activate_action(GTK_WIDGET(gtk_window_get_transient_for(GTK_WINDOW(self))),
                             "win.edit-scanner", NULL);
}

static void open_dropped(GtkWidget *dialog, const char *const *paths) {
  mi_document_open(MI_IMPORT_DIALOG(dialog)->document, NULL, paths, NULL);
}

static void dispose(GObject *object) {
  MiImportDialog *self = MI_IMPORT_DIALOG(object);
  mi_errand_cancel(&self->survey);
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_clear_object(&self->document);
  g_clear_pointer(&self->format, g_free);
  g_clear_pointer(&self->unasked, g_ptr_array_unref);
  g_clear_pointer(&self->surveyed, mi_settings_free);
  G_OBJECT_CLASS(mi_import_dialog_parent_class)->dispose(object);
}

static void mi_import_dialog_class_init(MiImportDialogClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/import/import-dialog.ui");
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, heading);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, open_button);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, progress);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, facts);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, message);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, questions_box);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, questions);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, design_button);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, tof_hint);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, options_box);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, options);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, pictures);
  gtk_widget_class_bind_template_child(widget_class, MiImportDialog, rates);
  gtk_widget_class_bind_template_callback(widget_class, on_design);
}

static void mi_import_dialog_init(MiImportDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  mi_accept_drops(GTK_WIDGET(self), open_dropped);
  mi_plot_view_set_placeholder(MI_PLOT_VIEW(self->rates), _("Counting the events…"));
  gtk_window_set_focus(GTK_WINDOW(self), self->open_button);
}

static void add_map(MiImportDialog *self) {
  g_autoptr(MiShading) shading = mi_shading_new(MI_MAP_PERCEPTUAL);
  self->map = mi_plane_view_new(mi_document_get_renderer(self->document), shading);
  gtk_widget_set_name(self->map, "import-map");
  mi_plane_view_set_title(MI_PLANE_VIEW(self->map), _("Prompts of each detector"));
  mi_plane_view_set_stretch(MI_PLANE_VIEW(self->map), TRUE);
  gtk_box_append(self->pictures, self->map);
}

GtkWindow *mi_import_dialog_new(MiDocument *document, const char *format,
                                GPtrArray *file_settings) {
  MiImportDialog *self = g_object_new(MI_TYPE_IMPORT_DIALOG, NULL);
  self->document = g_object_ref(document);
  self->format = g_strdup(format);
  self->surveyed = mi_preview_settings(mi_document_get_settings(document));
  self->unasked = g_ptr_array_new();
  MI_SETTING_LIST_ADD(self->unasked, &mi_pet_scanner);
  g_ptr_array_extend(self->unasked, file_settings, NULL, NULL);
  for (guint i = 0; i < self->unasked->len; i++)
    gtk_list_box_append(self->options, mi_setting_row_new(document, self->unasked->pdata[i]));
  g_autofree char *name =
      g_filename_display_basename(mi_settings_text(self->surveyed, &mi_setting_data));
  adw_window_title_set_subtitle(self->heading, name);
  add_map(self);
  g_signal_connect_swapped(document, "settings-changed", G_CALLBACK(on_settings_changed), self);
  g_signal_connect_swapped(document, "scan-changed", G_CALLBACK(refresh_rows), self);
  g_signal_connect_swapped(document, "results-changed", G_CALLBACK(on_results_changed), self);
  start_survey(self);
  return GTK_WINDOW(self);
}

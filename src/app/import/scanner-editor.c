#include "app/import/scanner-editor.h"

#include "app/control.h"
#include "app/errand.h"
#include "app/import/dialog-parts.h"
#include "app/pet/scanner-drawing.h"
#include "app/scene-view.h"
#include "app/sidebar/setting-row.h"
#include "base/array.h"
#include "io/file.h"
#include "io/pet/scanner-file.h"
#include "pet/inspect/cell.h"
#include "render/choose-file.h"
#include "study/import/design.h"
#include "study/pet/scan.h"
#include "study/pet/settings.h"
#include "study/study.h"

#include <math.h>

#define FIELD_ACCENT 5
#define CIRCLE_STEPS 96
#define STALE_OPACITY 0.3

struct _MiScannerEditor {
  AdwWindow parent;
  MiDocument *document;
  MiSettingForm form;
  MiScanner *base;    // the study's scanner, while it is the start
  char *base_source;  // what "from" says meanwhile
  MiScanner *scanner; // the latest whose numbers fitted
  double field_radius;
  MiErrand *designing, *saving;
  GtkListBox *rows, *rare_rows;
  GtkWidget *scene;
  GtkGrid *figures;
  GtkLabel *message;
};

G_DEFINE_FINAL_TYPE(MiScannerEditor, mi_scanner_editor, ADW_TYPE_WINDOW)

typedef struct {
  MiSettings *settings, *automatic;
  MiScanner *base, *scanner;
  MiFacts *figures;
  double low[3], high[3], field_radius;
  char *path;
} Job;

static Job *job_new(const MiSettings *settings, MiScanner *base) {
  Job *job = g_new(Job, 1);
  *job = (Job){mi_settings_copy(settings), mi_settings_new(), base ? mi_scanner_ref(base) : NULL,
               .figures = mi_facts_new()};
  return job;
}

static void job_free(gpointer data) {
  Job *job = data;
  mi_settings_free(job->settings);
  mi_settings_free(job->automatic);
  g_clear_pointer(&job->base, mi_scanner_unref);
  g_clear_pointer(&job->scanner, mi_scanner_unref);
  mi_facts_free(job->figures);
  g_free(job->path);
  g_free(job);
}

static void derive_figures(Job *job) {
  const MiScanner *scanner = job->scanner;
  guint32 crystals = 0;
  for (guint32 id = 0; id < scanner->n_detectors; id++)
    crystals += !mi_scanner_is_gap(scanner, id);
  gsize shape[3];
  mi_binning_shape(&scanner->layout, shape);
  g_autofree char *bins = mi_shape_describe(3, shape);
  g_autofree char *bytes = g_format_size(shape[0] * shape[1] * shape[2] * sizeof(float));
  g_autofree char *across = mi_format_number(2 * job->field_radius, 4);
  g_autofree char *along = mi_format_number(scanner->layout.axial_length, 4);
  mi_facts_add_number(job->figures, "crystals", _("Crystals"), crystals, NULL);
  mi_facts_say(job->figures, _("Field of view"), _("%s mm across, %s mm long"), across, along);
  mi_facts_say(job->figures, _("Histogram"), _("%s (ring pairs × views × radial bins), %s"), bins,
               bytes);
}

static gboolean design(gpointer data, const MiTask *task, GError **error) {
  Job *job = data;
  if (!(job->scanner = mi_design_scanner(job->settings, job->base, job->automatic, task, error)))
    return FALSE;
  mi_scanner_bounds(job->scanner, job->low, job->high);
  job->field_radius = mi_scanner_field_radius(job->scanner);
  derive_figures(job);
  return TRUE;
}

static void on_designed(gpointer owner, gpointer data, const GError *error,
                        const GPtrArray *notes) {
  MiScannerEditor *self = owner;
  Job *job = data;
  mi_settings_fill_from(job->automatic, self->form.automatic);
  mi_settings_free(self->form.automatic);
  self->form.automatic = mi_settings_copy(job->automatic);
  mi_dialog_refresh_rows(self->rows);
  mi_dialog_refresh_rows(self->rare_rows);
  mi_dialog_show_message(self->message, error, notes);
  gtk_widget_action_set_enabled(owner, "editor.save", !error);
  gtk_widget_set_opacity(self->scene, error ? STALE_OPACITY : 1);
  gtk_widget_set_opacity(GTK_WIDGET(self->figures), error ? STALE_OPACITY : 1);
  if (error)
    return;
  g_clear_pointer(&self->scanner, mi_scanner_unref);
  self->scanner = g_steal_pointer(&job->scanner);
  self->field_radius = job->field_radius;
  mi_scene_view_set_bounds(MI_SCENE_VIEW(self->scene), job->low, job->high);
  mi_dialog_show_facts(self->figures, job->figures);
}

static void redesign(gpointer owner) {
  static const MiErrandKind kind = {design, on_designed, NULL, job_free};
  MiScannerEditor *self = owner;
  if (!self->document)
    return;
  if (g_strcmp0(mi_settings_text(self->form.chosen, &mi_design_from), self->base_source) != 0)
    g_clear_pointer(&self->base, mi_scanner_unref);
  gtk_widget_action_set_enabled(owner, "editor.save", FALSE);
  mi_errand_start(&self->designing, &kind, self->document, self,
                  job_new(self->form.chosen, self->base));
}

// The study's scanner file with its table and mask, where that is the file to be written.
static MiInputFiles *list_own_files(const Job *job) {
  const char *own = mi_settings_path(job->settings, &mi_pet_scanner);
  MiInputFiles *files = mi_input_files_begin();
  MiScanner *read = own && mi_path_same_file(own, job->path) ? mi_scanner_read(own, NULL) : NULL;
  g_clear_pointer(&read, mi_scanner_unref);
  mi_input_files_end(files);
  return files;
}

// They are the only inputs of the study that may be written over.
static gboolean save(gpointer data, const MiTask *task, GError **error) {
  Job *job = data;
  g_autoptr(MiInputFiles) own = list_own_files(job);
  mi_settings_set(job->settings, mi_pet_scanner.key, NULL);
  mi_input_files_set_edited(own);
  gboolean saved = mi_study_check_output(job->settings, job->path, error) &&
                   mi_design_write(job->path, job->base, error);
  mi_input_files_set_edited(NULL);
  return saved;
}

static void on_saved(gpointer owner, gpointer data, const GError *error, const GPtrArray *notes) {
  MiScannerEditor *self = owner;
  const Job *job = data;
  if (error) {
    mi_dialog_show_message(self->message, error, NULL);
    return;
  }
  // Cleared first, so that all who follow the scanner see a change though its name is the same.
  mi_document_set(self->document, mi_pet_scanner.key, NULL);
  mi_document_set(self->document, mi_pet_lut.key, NULL);
  mi_document_open(self->document, NULL, (const char *[]){job->path, NULL}, NULL);
  g_autofree char *name = g_filename_display_basename(job->path);
  g_autofree char *sentence = g_strdup_printf(_("Saved “%s” with its look-up table"), name);
  mi_document_inform(self->document, sentence);
  gtk_window_destroy(owner);
}

static void save_to(GtkWidget *widget, const char *const *paths) {
  static const MiErrandKind kind = {save, on_saved, NULL, job_free};
  MiScannerEditor *self = MI_SCANNER_EDITOR(widget);
  if (!self->document || !self->scanner)
    return;
  Job *job = job_new(mi_document_get_settings(self->document), self->scanner);
  job->path = g_strdup(paths[0]);
  mi_errand_start(&self->saving, &kind, self->document, self, job);
}

static void on_save(GtkWidget *widget, const char *action, GVariant *parameter) {
  const char *path = g_variant_get_string(parameter, NULL);
  if (*path)
    save_to(widget, (const char *[]){path, NULL});
  else
    mi_choose_to_save(widget, _("Save Scanner"), "scanner.json", save_to);
}

static void on_draw(MiScannerEditor *self, cairo_t *cr, const MiScene *scene) {
  if (!self->scanner)
    return;
  mi_scanner_draw(self->scanner, scene, cr);
  cairo_new_path(cr);
  for (int step = 0; step <= CIRCLE_STEPS; step++) {
    double angle = 2 * G_PI * step / CIRCLE_STEPS;
    mi_scene_line_to(
        scene, cr, (double[]){self->field_radius * cos(angle), self->field_radius * sin(angle), 0});
  }
  mi_draw_set_colour(cr, mi_accent_colour(FIELD_ACCENT), 1);
  cairo_set_line_width(cr, 1.5);
  cairo_stroke(cr);
  mi_draw_text(cr, 12, 12, _("Field of view"), (MiTextStyle){.bold = TRUE});
}

static void on_hover(MiScannerEditor *self, const MiScene *scene, double x, double y) {
  gssize id = self->scanner && !isnan(x) ? mi_scanner_detector_at(self->scanner, scene, x, y) : -1;
  g_autofree char *text = id < 0 ? NULL : mi_detector_describe(self->scanner, id);
  mi_scene_view_set_readout(MI_SCENE_VIEW(self->scene), text);
}

static void dispose(GObject *object) {
  MiScannerEditor *self = MI_SCANNER_EDITOR(object);
  mi_errand_cancel(&self->designing);
  mi_errand_cancel(&self->saving);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_scanner_editor_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  MiScannerEditor *self = MI_SCANNER_EDITOR(object);
  mi_settings_free(self->form.chosen);
  mi_settings_free(self->form.automatic);
  g_clear_pointer(&self->base, mi_scanner_unref);
  g_clear_pointer(&self->scanner, mi_scanner_unref);
  g_free(self->base_source);
  G_OBJECT_CLASS(mi_scanner_editor_parent_class)->finalize(object);
}

static void mi_scanner_editor_class_init(MiScannerEditorClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  g_type_ensure(MI_TYPE_SCENE_VIEW);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/import/scanner-editor.ui");
  gtk_widget_class_bind_template_child(widget_class, MiScannerEditor, rows);
  gtk_widget_class_bind_template_child(widget_class, MiScannerEditor, rare_rows);
  gtk_widget_class_bind_template_child(widget_class, MiScannerEditor, scene);
  gtk_widget_class_bind_template_child(widget_class, MiScannerEditor, figures);
  gtk_widget_class_bind_template_child(widget_class, MiScannerEditor, message);
  gtk_widget_class_bind_template_callback(widget_class, on_draw);
  gtk_widget_class_bind_template_callback(widget_class, on_hover);
  gtk_widget_class_install_action(widget_class, "editor.save", "s", on_save);
}

static void mi_scanner_editor_init(MiScannerEditor *self) {
  self->form = (MiSettingForm){mi_settings_new(), mi_settings_new(), redesign, self};
  gtk_widget_init_template(GTK_WIDGET(self));
  mi_scene_view_set_z_across(MI_SCENE_VIEW(self->scene), TRUE);
}

GtkWindow *mi_scanner_editor_new(MiDocument *document) {
  MiScannerEditor *self = g_object_new(MI_TYPE_SCANNER_EDITOR, NULL);
  self->document = g_object_ref(document);
  const MiPetScan *scan = mi_pet_scan(mi_document_get_scan(document));
  if (scan && scan->scanner) {
    const char *source = mi_settings_text(scan->parent.settings, &mi_pet_scanner);
    self->base = mi_scanner_ref(scan->scanner);
    self->base_source = g_strdup(source ? source : _("The data’s scanner"));
    mi_settings_set(self->form.chosen, mi_design_from.key, self->base_source);
  }
  for (const MiSetting *const *setting = mi_design_settings; *setting; setting++)
    gtk_list_box_append((*setting)->advanced ? self->rare_rows : self->rows,
                        mi_setting_row_new_in_form(document, *setting, &self->form));
  redesign(self);
  return GTK_WINDOW(self);
}

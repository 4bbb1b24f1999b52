#include "app/safety/rescue-bar.h"

#include "app/controls.h"
#include "app/document-work.h"
#include "app/errand.h"
#include "render/choose-file.h"

#include <string.h>

struct _MiRescueBar {
  GtkBox parent;
  MiDocument *document;
  GtkWidget *moved_bar, *crash_bar, *resume_button;
  GtkLabel *moved_label, *crash_label;
  MiErrand *searching;
  MiRecovery *recovery; // on offer, or NULL
};

G_DEFINE_FINAL_TYPE(MiRescueBar, mi_rescue_bar, GTK_TYPE_BOX)

static const char *first_moved_path(MiRescueBar *self) {
  const GPtrArray *moved = mi_document_get_moved_inputs(self->document);
  return moved ? mi_settings_path(mi_document_get_settings(self->document), moved->pdata[0]) : NULL;
}

static void show_moved(MiRescueBar *self) {
  const char *path = first_moved_path(self);
  gtk_widget_set_visible(self->moved_bar, path != NULL);
  if (!path)
    return;
  guint others = mi_document_get_moved_inputs(self->document)->len - 1;
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *name = g_filename_display_basename(path),
                  *place = g_filename_display_name(folder);
  g_autofree char *text =
      others == 0
          ? g_strdup_printf(_("Where is “%s”? It is no longer in “%s”."), name, place)
          : g_strdup_printf(
                ngettext("Where is “%s”? It is no longer in “%s”. %u more input is missing, and "
                         "will be looked for near it.",
                         "Where is “%s”? It is no longer in “%s”. %u more inputs are missing, and "
                         "will be looked for near it.",
                         others),
                name, place, others);
  gtk_label_set_text(self->moved_label, text);
}

static void on_located(GtkWidget *widget, const char *const *paths) {
  mi_document_locate_input(MI_RESCUE_BAR(widget)->document, paths[0]);
}

// A name without an extension is taken for a folder of pictures. Any picture in it serves as well.
static void locate(MiRescueBar *self) {
  g_autofree char *name = g_filename_display_basename(first_moved_path(self));
  g_autofree char *title = g_strdup_printf(_("Locate “%s”"), name);
  if (strchr(name, '.'))
    mi_choose_to_open(GTK_WIDGET(self), title, FALSE, on_located);
  else
    mi_choose_folder(GTK_WIDGET(self), title, on_located);
}

static char *describe_recovery(const MiRecovery *recovery) {
  if (recovery->damage)
    return g_strdup_printf(_("An interrupted reconstruction cannot be resumed. %s"),
                           recovery->damage->message);
  const char *data = mi_settings_text(recovery->settings, &mi_setting_data);
  g_autofree char *name = data ? g_filename_display_basename(data) : g_strdup(_("Simulation"));
  return recovery->n_frames > 0
             ? g_strdup_printf(_("The reconstruction of “%s” was interrupted after time frame %u."),
                               name, recovery->n_frames)
             : g_strdup_printf(_("The reconstruction of “%s” was interrupted at iteration %u."),
                               name, recovery->iterations);
}

static gboolean find_recovery(gpointer found, const MiTask *task, GError **error) {
  *(MiRecovery **)found = mi_recovery_find();
  return TRUE;
}

static void offer_recovery(gpointer owner, gpointer found, const GError *error,
                           const GPtrArray *notes) {
  MiRescueBar *self = owner;
  if (!(self->recovery = g_steal_pointer((MiRecovery **)found)))
    return;
  g_autofree char *text = describe_recovery(self->recovery);
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  gtk_label_set_text(self->crash_label, valid);
  gtk_widget_set_visible(self->resume_button, !self->recovery->damage);
  gtk_widget_show(self->crash_bar);
}

static void look_for_recovery(MiRescueBar *self) {
  static const MiErrandKind kind = {find_recovery, offer_recovery, NULL, mi_recovery_box_free};
  mi_errand_start(&self->searching, &kind, self->document, self, g_new0(MiRecovery *, 1));
}

static MiRecovery *end_offer(MiRescueBar *self) {
  gtk_widget_hide(self->crash_bar);
  return g_steal_pointer(&self->recovery);
}

static void resume(MiRescueBar *self) {
  mi_document_resume(self->document, end_offer(self));
}

static void discard(MiRescueBar *self) {
  mi_recovery_discard_later(end_offer(self));
  look_for_recovery(self);
}

static void put_off(MiRescueBar *self) {
  mi_recovery_free(end_offer(self));
}

static void dispose(GObject *object) {
  MiRescueBar *self = MI_RESCUE_BAR(object);
  mi_errand_cancel(&self->searching);
  g_clear_pointer(&self->recovery, mi_recovery_free);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_rescue_bar_parent_class)->dispose(object);
}

static void mi_rescue_bar_class_init(MiRescueBarClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/safety/rescue-bar.ui");
  gtk_widget_class_bind_template_child(widget_class, MiRescueBar, moved_bar);
  gtk_widget_class_bind_template_child(widget_class, MiRescueBar, moved_label);
  gtk_widget_class_bind_template_child(widget_class, MiRescueBar, crash_bar);
  gtk_widget_class_bind_template_child(widget_class, MiRescueBar, crash_label);
  gtk_widget_class_bind_template_child(widget_class, MiRescueBar, resume_button);
  gtk_widget_class_bind_template_callback(widget_class, locate);
  gtk_widget_class_bind_template_callback(widget_class, resume);
  gtk_widget_class_bind_template_callback(widget_class, discard);
  gtk_widget_class_bind_template_callback(widget_class, put_off);
}

static void mi_rescue_bar_init(MiRescueBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_rescue_bar_new(MiDocument *document) {
  MiRescueBar *self = g_object_new(MI_TYPE_RESCUE_BAR, NULL);
  self->document = g_object_ref(document);
  MI_FOLLOW(document, "scan-changed", show_moved, self);
  MI_FOLLOW(document, "settings-changed", show_moved, self);
  look_for_recovery(self);
  return GTK_WIDGET(self);
}

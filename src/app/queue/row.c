#include "app/queue/row.h"

#include "app/controls.h"
#include "app/document-work.h"
#include "app/run-bar.h"

#include <adwaita.h>

struct _MiQueueRow {
  GtkListBoxRow parent;
  MiQueue *queue; // borrowed, as are the next two
  MiQueueItem *item;
  MiDocument *document;
  GtkImage *icon;
  GtkLabel *title, *status, *notes;
  GtkProgressBar *progress;
  GtkWidget *up, *down, *show, *retry;
};

G_DEFINE_FINAL_TYPE(MiQueueRow, mi_queue_row, GTK_TYPE_LIST_BOX_ROW)

static char *describe_state(const MiQueueRow *self) {
  const MiQueueItem *item = self->item;
  const char *folder = mi_queue_get_folder(self->queue);
  g_autofree char *place = g_filename_display_name(item->output ? item->output
                                                   : folder     ? folder
                                                                : item->folder);
  switch (item->state) {
  case MI_QUEUE_WAITING:
    return g_strdup_printf(item->recovery ? _("Paused. Its result will go to “%s”")
                                          : _("Waiting. Its result will go to “%s”"),
                           place);
  case MI_QUEUE_RUNNING:
    return !mi_queue_is_going(self->queue) ? g_strdup(_("Pausing"))
           : item->activity.stage          ? mi_activity_describe(&item->activity)
                                           : g_strdup(_("Preparing"));
  case MI_QUEUE_FINISHED:
    return g_strdup_printf(_("Saved as “%s”"), place);
  case MI_QUEUE_UNSAVED:
    return g_strdup_printf(_("Finished, but not saved. %s Show it to save it elsewhere."),
                           item->failure);
  default:
    return g_strdup_printf(_("Failed. %s"), item->failure);
  }
}

static void show_text(GtkLabel *label, const char *text) {
  if (!g_str_equal(gtk_label_get_text(label), text))
    gtk_label_set_text(label, text);
  gtk_widget_set_visible(GTK_WIDGET(label), *text != '\0');
}

void mi_queue_row_update(MiQueueRow *self) {
  static const char *const looks[][2] = {
      [MI_QUEUE_WAITING] = {"content-loading-symbolic", "dim-label"},
      [MI_QUEUE_RUNNING] = {"media-playback-start-symbolic", "accent"},
      [MI_QUEUE_FINISHED] = {"object-select-symbolic", "success"},
      [MI_QUEUE_UNSAVED] = {"dialog-warning-symbolic", "warning"},
      [MI_QUEUE_FAILED] = {"dialog-error-symbolic", "error"},
  };
  const MiQueueItem *item = self->item;
  if (g_strcmp0(gtk_image_get_icon_name(self->icon), looks[item->state][0]) != 0) {
    gtk_image_set_from_icon_name(self->icon, looks[item->state][0]);
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon),
                               (const char *[]){looks[item->state][1], NULL});
  }
  g_autofree char *status = describe_state(self);
  show_text(self->status, status);
  g_autoptr(GString) notes = g_string_new("");
  for (guint i = 0; i < item->notes->len; i++)
    g_string_append_printf(notes, i > 0 ? "\n%s" : "%s", (const char *)item->notes->pdata[i]);
  show_text(self->notes, notes->str);
  gtk_progress_bar_set_fraction(self->progress, item->activity.fraction);
  gtk_widget_set_visible(GTK_WIDGET(self->progress), item->state == MI_QUEUE_RUNNING);
  gtk_widget_set_visible(self->up, item->state == MI_QUEUE_WAITING);
  gtk_widget_set_visible(self->down, item->state == MI_QUEUE_WAITING);
  gtk_widget_set_sensitive(self->up, mi_queue_can_move(self->queue, item, -1));
  gtk_widget_set_sensitive(self->down, mi_queue_can_move(self->queue, item, 1));
  gtk_widget_set_visible(self->show, item->output || item->result);
  gtk_widget_set_visible(self->retry, item->state == MI_QUEUE_FAILED && item->settings);
}

static void move(MiQueueRow *self, GtkWidget *button) {
  mi_queue_move(self->queue, self->item, button == self->up ? -1 : 1);
  if (!gtk_widget_get_sensitive(button))
    gtk_widget_grab_focus(button == self->up ? self->down : self->up);
}

static void retry(MiQueueRow *self) {
  mi_queue_retry(self->queue, self->item);
}

// An unsaved result passes to the window, where it can be saved.
static void show_result(MiQueueRow *self) {
  gtk_widget_activate_action(GTK_WIDGET(self), "main.view", "s", "image");
  if (self->item->output) {
    mi_document_open_image(self->document, self->item->output);
    return;
  }
  mi_document_adopt_result(self->document, self->item->result);
  mi_queue_remove(self->queue, self->item);
}

static void on_removal_confirmed(MiQueueRow *self) {
  mi_queue_remove(self->queue, self->item);
}

static void remove_item(MiQueueRow *self) {
  if (self->item->state != MI_QUEUE_RUNNING && !self->item->result &&
      !(self->item->state == MI_QUEUE_WAITING && self->item->recovery)) {
    mi_queue_remove(self->queue, self->item);
    return;
  }
  AdwMessageDialog *dialog =
      mi_discard_dialog_new(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))), NULL);
  adw_message_dialog_format_body(dialog, _("What has been computed of “%s” will be lost."),
                                 self->item->title);
  g_signal_connect_object(dialog, "response::discard", G_CALLBACK(on_removal_confirmed), self,
                          G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
}

static void mi_queue_row_class_init(MiQueueRowClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class, "/org/michelo/Michelo/ui/queue/row.ui");
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, icon);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, title);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, status);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, notes);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, progress);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, up);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, down);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, show);
  gtk_widget_class_bind_template_child(widget_class, MiQueueRow, retry);
  gtk_widget_class_bind_template_callback(widget_class, move);
  gtk_widget_class_bind_template_callback(widget_class, retry);
  gtk_widget_class_bind_template_callback(widget_class, show_result);
  gtk_widget_class_bind_template_callback(widget_class, remove_item);
}

static void mi_queue_row_init(MiQueueRow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

MiQueueRow *mi_queue_row_new(MiQueue *queue, MiQueueItem *item, MiDocument *document) {
  MiQueueRow *self = g_object_new(MI_TYPE_QUEUE_ROW, NULL);
  self->queue = queue;
  self->item = item;
  self->document = document;
  gtk_label_set_text(self->title, item->title);
  return self;
}

MiQueueItem *mi_queue_row_get_item(MiQueueRow *self) {
  return self->item;
}

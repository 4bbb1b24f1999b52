#include "app/queue/commands.h"

#include "app/document-work.h"
#include "app/queue/queue-window.h"

#define KEY "queue"

typedef struct {
  GtkWindow *window, *list; // the latter is NULL until it is first shown
  MiDocument *document;
  MiQueue *queue;
  GtkButton *button;
  GSimpleAction *add;
} Commands;

static void show_list(Commands *self) {
  if (!self->list)
    self->list = mi_queue_window_new(self->window, self->queue, self->document);
  gtk_window_present(self->list);
}

// The scan may lag behind the settings, so it only gives what has not been chosen.
static char *name_current_study(MiDocument *document) {
  const MiScan *scan = mi_document_get_scan(document);
  g_autoptr(MiSettings) settings = mi_settings_copy(mi_document_get_settings(document));
  mi_settings_fill_from(settings, scan->settings);
  g_autofree char *name = mi_document_suggest_name(document, "");
  g_autofree char *method = mi_method_describe(
      settings, scan->modality->noise, mi_settings_integer(settings, &mi_setting_iterations));
  return g_strdup_printf("%s: %s", name, method);
}

static void add_current_study(Commands *self) {
  g_autofree char *title = name_current_study(self->document);
  mi_queue_add(self->queue, mi_queue_item_new(title, mi_document_get_settings(self->document),
                                              mi_document_get_state(self->document)->study_path));
  if (mi_queue_is_going(self->queue))
    mi_document_inform(self->document, _("Added to the queue"));
  else
    show_list(self);
}

static void update_action(Commands *self) {
  g_simple_action_set_enabled(self->add, mi_document_get_scan(self->document) &&
                                             mi_document_can_reconstruct(self->document));
}

static void update_button(Commands *self) {
  g_autofree char *summary = mi_queue_summarise(self->queue);
  guint count = mi_queue_get_items(self->queue)->len;
  g_autofree char *label =
      g_strdup_printf(_("Queue %u/%u"), mi_queue_count(self->queue, MI_QUEUE_FINISHED), count);
  if (g_strcmp0(label, gtk_button_get_label(self->button)) != 0)
    gtk_button_set_label(self->button, label);
  if (g_strcmp0(summary, gtk_widget_get_tooltip_text(GTK_WIDGET(self->button))) != 0)
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->button), summary);
  gtk_widget_set_visible(GTK_WIDGET(self->button), count > 0);
}

static void on_item_ended(Commands *self, const MiQueueItem *item) {
  g_autofree char *summary = mi_queue_summarise(self->queue);
  g_autofree char *sentence =
      !mi_queue_is_going(self->queue) ? g_strdup_printf(_("The queue has ended: %s"), summary)
      : item->failure ? g_strdup_printf(_("“%s” in the queue has failed"), item->title)
                      : NULL;
  if (sentence)
    mi_document_inform(self->document, sentence);
}

static void on_window_gone(Commands *self) {
  g_signal_handlers_disconnect_by_data(self->document, self);
  g_signal_handlers_disconnect_by_data(self->window, self);
  g_signal_handlers_disconnect_by_data(self->queue, self);
  mi_queue_close(self->queue);
  if (self->list) {
    g_signal_handlers_disconnect_by_data(self->queue, self->list);
    gtk_widget_insert_action_group(GTK_WIDGET(self->list), "main", NULL);
    gtk_window_destroy(self->list);
  }
  g_object_unref(self->queue);
  g_object_unref(self->document);
  g_free(self);
}

static GSimpleAction *add_action(Commands *self, const char *name, void (*func)(Commands *)) {
  g_autoptr(GSimpleAction) action = g_simple_action_new(name, NULL);
  g_signal_connect_swapped(action, "activate", G_CALLBACK(func), self);
  g_action_map_add_action(G_ACTION_MAP(self->window), G_ACTION(action));
  return action;
}

GtkWidget *mi_queue_install(GtkWindow *window, MiDocument *document) {
  Commands *self = g_new(Commands, 1);
  *self = (Commands){window, NULL, g_object_ref(document), mi_queue_new()};
  self->button = g_object_new(GTK_TYPE_BUTTON, "name", "queue", "action-name", "win.queue",
                              "has-frame", FALSE, NULL);
  add_action(self, "queue", show_list);
  self->add = add_action(self, "add-to-queue", add_current_study);
  g_object_set_data(G_OBJECT(window), KEY, self);
  g_signal_connect_swapped(document, "state-changed", G_CALLBACK(update_action), self);
  g_signal_connect_swapped(self->queue, "changed", G_CALLBACK(update_button), self);
  g_signal_connect_swapped(self->queue, "item-ended", G_CALLBACK(on_item_ended), self);
  g_signal_connect_swapped(window, "unrealize", G_CALLBACK(on_window_gone), self);
  update_action(self);
  update_button(self);
  return GTK_WIDGET(self->button);
}

MiQueue *mi_queue_of(GtkWindow *window) {
  return ((Commands *)g_object_get_data(G_OBJECT(window), KEY))->queue;
}

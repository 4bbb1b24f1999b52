#include "app/queue/queue-window.h"

#include "app/controls.h"
#include "app/queue/row.h"
#include "render/choose-file.h"

struct _MiQueueWindow {
  AdwWindow parent;
  MiQueue *queue; // borrowed, as is the next
  MiDocument *document;
  AdwWindowTitle *title;
  GtkStack *stack;
  GtkListBox *list;
  GtkButton *start;
  GtkLabel *folder;
  GtkWidget *forget_folder;
};

G_DEFINE_FINAL_TYPE(MiQueueWindow, mi_queue_window, ADW_TYPE_WINDOW)

char *mi_queue_summarise(MiQueue *queue) {
  guint count = mi_queue_get_items(queue)->len, finished = mi_queue_count(queue, MI_QUEUE_FINISHED);
  guint failed = mi_queue_count(queue, MI_QUEUE_FAILED) + mi_queue_count(queue, MI_QUEUE_UNSAVED);
  return failed > 0 ? g_strdup_printf(_("%u of %u finished, %u failed"), finished, count, failed)
                    : g_strdup_printf(_("%u of %u finished"), finished, count);
}

static MiQueueRow *find_row(MiQueueWindow *self, const MiQueueItem *item) {
  GtkListBoxRow *row = NULL;
  for (int i = 0; (row = gtk_list_box_get_row_at_index(self->list, i)); i++)
    if (mi_queue_row_get_item(MI_QUEUE_ROW(row)) == item)
      break;
  return (MiQueueRow *)row;
}

static int compare_rows(GtkListBoxRow *a, GtkListBoxRow *b, gpointer queue) {
  GPtrArray *items = (GPtrArray *)mi_queue_get_items(queue);
  guint first = 0, second = 0;
  g_ptr_array_find(items, mi_queue_row_get_item(MI_QUEUE_ROW(a)), &first);
  g_ptr_array_find(items, mi_queue_row_get_item(MI_QUEUE_ROW(b)), &second);
  return (int)first - (int)second;
}

// Rows are kept and sorted, so that the keyboard's focus stays with one that moves.
static void update_rows(MiQueueWindow *self) {
  const GPtrArray *items = mi_queue_get_items(self->queue);
  for (guint i = 0; i < items->len; i++) {
    MiQueueRow *row = find_row(self, items->pdata[i]);
    if (!row) {
      row = mi_queue_row_new(self->queue, items->pdata[i], self->document);
      gtk_list_box_append(self->list, GTK_WIDGET(row));
    }
    if (gtk_list_box_row_get_index(GTK_LIST_BOX_ROW(row)) != (int)i)
      gtk_list_box_invalidate_sort(self->list);
    mi_queue_row_update(row);
  }
  gtk_stack_set_visible_child_name(self->stack, items->len > 0 ? "list" : "empty");
}

static void update(MiQueueWindow *self) {
  update_rows(self);
  gboolean going = mi_queue_is_going(self->queue);
  gtk_button_set_label(self->start, going ? _("_Pause") : _("_Start"));
  (going ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(GTK_WIDGET(self->start),
                                                                   "suggested-action");
  gtk_widget_set_sensitive(GTK_WIDGET(self->start),
                           going || mi_queue_count(self->queue, MI_QUEUE_WAITING) > 0);
  g_autofree char *summary = mi_queue_summarise(self->queue);
  adw_window_title_set_subtitle(self->title,
                                mi_queue_get_items(self->queue)->len > 0 ? summary : "");
  const char *folder = mi_queue_get_folder(self->queue);
  g_autofree char *name = folder ? g_filename_display_name(folder) : NULL;
  g_autofree char *text = folder ? g_strdup_printf(_("Results go to “%s”"), name)
                                 : g_strdup(_("Each result goes beside its study"));
  gtk_label_set_text(self->folder, text);
  gtk_widget_set_visible(self->forget_folder, folder != NULL);
}

static void on_item_removed(MiQueueWindow *self, const MiQueueItem *item) {
  MiQueueRow *row = find_row(self, item);
  if (row)
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
}

static void start_or_pause(MiQueueWindow *self) {
  mi_queue_set_going(self->queue, !mi_queue_is_going(self->queue));
}

static void add_files(GtkWidget *widget, const char *const *paths) {
  mi_queue_add_files(MI_QUEUE_WINDOW(widget)->queue, paths);
}

static void choose_files(MiQueueWindow *self) {
  mi_choose_to_open(GTK_WIDGET(self), _("Add Studies to the Queue"), TRUE, add_files);
}

static void set_folder(GtkWidget *widget, const char *const *paths) {
  mi_queue_set_folder(MI_QUEUE_WINDOW(widget)->queue, paths[0]);
}

static void choose_folder(MiQueueWindow *self) {
  mi_choose_folder(GTK_WIDGET(self), _("Choose a Folder for the Results"), set_folder);
}

static void forget_folder(MiQueueWindow *self) {
  mi_queue_set_folder(self->queue, NULL);
}

static void mi_queue_window_class_init(MiQueueWindowClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/queue/queue-window.ui");
  gtk_widget_class_bind_template_child(widget_class, MiQueueWindow, title);
  gtk_widget_class_bind_template_child(widget_class, MiQueueWindow, stack);
  gtk_widget_class_bind_template_child(widget_class, MiQueueWindow, list);
  gtk_widget_class_bind_template_child(widget_class, MiQueueWindow, start);
  gtk_widget_class_bind_template_child(widget_class, MiQueueWindow, folder);
  gtk_widget_class_bind_template_child(widget_class, MiQueueWindow, forget_folder);
  gtk_widget_class_bind_template_callback(widget_class, start_or_pause);
  gtk_widget_class_bind_template_callback(widget_class, choose_files);
  gtk_widget_class_bind_template_callback(widget_class, choose_folder);
  gtk_widget_class_bind_template_callback(widget_class, forget_folder);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void mi_queue_window_init(MiQueueWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  mi_accept_drops(GTK_WIDGET(self), add_files);
}

GtkWindow *mi_queue_window_new(GtkWindow *parent, MiQueue *queue, MiDocument *document) {
  MiQueueWindow *self = g_object_new(MI_TYPE_QUEUE_WINDOW, "transient-for", parent, NULL);
  self->queue = queue;
  self->document = document;
  gtk_widget_insert_action_group(GTK_WIDGET(self), "main", G_ACTION_GROUP(parent));
  gtk_list_box_set_sort_func(self->list, compare_rows, queue, NULL);
  MI_FOLLOW(queue, "changed", update, self);
  MI_FOLLOW(queue, "item-removed", on_item_removed, self);
  update(self);
  return GTK_WINDOW(self);
}

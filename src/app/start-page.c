#include "app/start-page.h"

#include "study/examples.h"

#define STUDY_TYPE "application/x-michelo-study"
#define MAX_RECENT 4

struct _MiStartPage {
  AdwBin parent;
  GtkListBox *examples, *lessons, *recent;
  GtkWidget *recent_group, *busy;
  GtkLabel *busy_label;
};

G_DEFINE_FINAL_TYPE(MiStartPage, mi_start_page, ADW_TYPE_BIN)

static void add_row(GtkListBox *list, const char *title, const char *subtitle, const char *icon,
                    const char *action, GVariant *target) {
  g_autofree char *title_markup = g_markup_escape_text(title, -1);
  g_autofree char *subtitle_markup = g_markup_escape_text(subtitle, -1);
  GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title_markup, "subtitle",
                                subtitle_markup, "activatable", TRUE, NULL);
  adw_action_row_add_suffix(ADW_ACTION_ROW(row), gtk_image_new_from_icon_name(icon));
  gtk_actionable_set_action_target_value(GTK_ACTIONABLE(row), target);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(row), action);
  gtk_list_box_append(list, row);
}

void mi_start_page_remember(const char *path) {
  g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
  GtkRecentData data = {.mime_type = (char *)STUDY_TYPE,
                        .app_name = (char *)"Michelo",
                        .app_exec = (char *)"michelo %f"};
  if (uri)
    gtk_recent_manager_add_full(gtk_recent_manager_get_default(), uri, &data);
}

static int newest_first(gconstpointer a, gconstpointer b) {
  return g_date_time_compare(gtk_recent_info_get_modified((GtkRecentInfo *)b),
                             gtk_recent_info_get_modified((GtkRecentInfo *)a));
}

static void update_recent(MiStartPage *self) {
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->recent, 0));)
    gtk_list_box_remove(self->recent, GTK_WIDGET(row));
  GList *items =
      g_list_sort(gtk_recent_manager_get_items(gtk_recent_manager_get_default()), newest_first);
  guint shown = 0;
  for (const GList *link = items; link && shown < MAX_RECENT; link = link->next) {
    g_autofree char *path = g_filename_from_uri(gtk_recent_info_get_uri(link->data), NULL, NULL);
    if (!path || g_strcmp0(gtk_recent_info_get_mime_type(link->data), STUDY_TYPE) != 0)
      continue;
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *place = g_filename_display_name(folder);
    add_row(self->recent, name, place, "go-next-symbolic", "win.open-path",
            g_variant_new_bytestring(path));
    shown++;
  }
  g_list_free_full(items, (GDestroyNotify)gtk_recent_info_unref);
  gtk_widget_set_visible(self->recent_group, shown > 0);
}

static void update_busy(MiStartPage *self, MiDocument *document) {
  const char *stage = mi_document_get_state(document)->loading.stage;
  gtk_widget_set_visible(self->busy, stage != NULL);
  if (stage)
    gtk_label_set_text(self->busy_label, stage);
}

static void mi_start_page_class_init(MiStartPageClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/start-page.ui");
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, examples);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, lessons);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, recent);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, recent_group);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, busy);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, busy_label);
  gtk_widget_class_bind_template_callback(widget_class, update_recent);
}

static void mi_start_page_init(MiStartPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  const MiExample *example = NULL;
  for (guint i = 0; (example = mi_example_at(i)); i++)
    add_row(self->examples, _(example->title), _(example->description),
            "media-playback-start-symbolic", "win.example", g_variant_new_string(example->name));
  add_row(self->examples, _("Projector laboratory"),
          _("Drag a line or turn a voxel, and compare the projectors’ weights"), "go-next-symbolic",
          "win.view", g_variant_new_string("projectors"));
  for (guint i = 0; mi_lesson_names[i]; i++) {
    g_autoptr(MiLesson) lesson = mi_lesson_read(mi_lesson_names[i], NULL);
    g_autofree char *title =
        g_strdup_printf("%u. %s", i + 1, lesson ? lesson->title : mi_lesson_names[i]);
    add_row(self->lessons, title, "", "go-next-symbolic", "win.lesson",
            g_variant_new_string(mi_lesson_names[i]));
    gtk_widget_set_tooltip_text(GTK_WIDGET(gtk_list_box_get_row_at_index(self->lessons, (int)i)),
                                lesson ? lesson->summary : NULL);
  }
}

GtkWidget *mi_start_page_new(MiDocument *document) {
  GtkWidget *self = g_object_new(MI_TYPE_START_PAGE, NULL);
  g_signal_connect_object(document, "state-changed", G_CALLBACK(update_busy), self,
                          G_CONNECT_SWAPPED);
  return self;
}

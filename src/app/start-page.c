#include "app/start-page.h"

#include "app/controls.h"
#include "app/remember/recent-list.h"
#include "study/examples.h"

struct _MiStartPage {
  AdwBin parent;
  GtkListBox *examples, *lessons;
  GtkBox *columns;
  GtkWidget *open_button, *busy;
  GtkLabel *busy_label;
};

G_DEFINE_FINAL_TYPE(MiStartPage, mi_start_page, ADW_TYPE_BIN)

static void add_row(GtkListBox *list, const char *title, const char *subtitle, const char *icon,
                    const char *action, GVariant *target) {
  GtkWidget *row = mi_link_row_new(title, subtitle);
  adw_action_row_add_suffix(ADW_ACTION_ROW(row), gtk_image_new_from_icon_name(icon));
  gtk_actionable_set_action_target_value(GTK_ACTIONABLE(row), target);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(row), action);
  gtk_list_box_append(list, row);
}

static void update_busy(MiStartPage *self, MiDocument *document) {
  const char *stage = mi_document_get_state(document)->loading.stage;
  gtk_widget_set_visible(self->busy, stage != NULL);
  if (stage)
    gtk_label_set_text(self->busy_label, stage);
}

static gboolean grab_focus(GtkWidget *widget) {
  return gtk_widget_grab_focus(MI_START_PAGE(widget)->open_button);
}

static void mi_start_page_class_init(MiStartPageClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  widget_class->grab_focus = grab_focus;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/start-page.ui");
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, examples);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, lessons);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, columns);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, open_button);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, busy);
  gtk_widget_class_bind_template_child(widget_class, MiStartPage, busy_label);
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
  gtk_box_prepend(MI_START_PAGE(self)->columns, mi_recent_list_new(document));
  MI_FOLLOW(document, "state-changed", update_busy, self);
  return self;
}

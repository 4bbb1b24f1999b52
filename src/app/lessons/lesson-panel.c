#include "app/lessons/lesson-panel.h"

#include "app/controls.h"
#include "app/sidebar/setting-row.h"
#include "app/simulate/setting-slider.h"
#include "app/wording.h"

struct _MiLessonPanel {
  GtkBox parent;
  MiDocument *document;
  GtkLabel *lesson_title, *step_title, *task, *notice, *place, *failure;
  GtkWidget *task_box, *notice_box, *next, *finish;
  GtkListBox *controls;
  GtkAdjustment *scroll;
};

G_DEFINE_FINAL_TYPE(MiLessonPanel, mi_lesson_panel, GTK_TYPE_BOX)

static void show_text(GtkWidget *box, GtkLabel *label, const char *text) {
  gtk_widget_set_visible(box, text != NULL);
  if (text && !g_str_equal(gtk_label_get_text(label), text))
    gtk_label_set_text(label, text);
}

static GtkWidget *make_control(MiLessonPanel *self, const MiLessonControl *control) {
  if (!control->values)
    return mi_setting_row_new(self->document, control->setting);
  GtkWidget *slider =
      mi_setting_slider_new(self->document, control->setting, (const char *const *)control->values);
  return g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", slider, "activatable", FALSE, "focusable",
                      FALSE, NULL);
}

static void follow_lesson(MiLessonPanel *self) {
  const MiDocumentState *state = mi_document_get_state(self->document);
  const MiLessonStep *step = mi_document_get_step(self->document);
  gtk_widget_set_visible(GTK_WIDGET(self), step != NULL);
  mi_list_box_clear(self->controls);
  if (!step)
    return;
  guint count = state->lesson->steps->len;
  g_autofree char *place = g_strdup_printf(_("%u of %u"), state->step + 1, count);
  gtk_label_set_text(self->lesson_title, state->lesson->title);
  gtk_label_set_text(self->step_title, step->title);
  gtk_label_set_text(self->place, place);
  show_text(self->task_box, self->task, step->task);
  show_text(self->notice_box, self->notice, step->notice);
  for (guint i = 0; i < step->controls->len; i++)
    gtk_list_box_append(self->controls,
                        make_control(self, &g_array_index(step->controls, MiLessonControl, i)));
  gtk_widget_set_visible(GTK_WIDGET(self->controls), step->controls->len > 0);
  gboolean had_focus = gtk_widget_is_focus(self->next);
  gtk_widget_set_visible(self->next, state->step + 1 < count);
  gtk_widget_set_visible(self->finish, state->step + 1 == count);
  if (had_focus && state->step + 1 == count)
    gtk_widget_grab_focus(self->finish);
  gtk_adjustment_set_value(self->scroll, 0);
}

static void refresh_rows(MiLessonPanel *self) {
  GtkListBoxRow *row = NULL;
  for (int i = 0; (row = gtk_list_box_get_row_at_index(self->controls, i)); i++)
    if (MI_IS_SETTING_ROW(row))
      mi_setting_row_refresh(MI_SETTING_ROW(row));
}

// The sidebar, which would say so, is usually hidden in a lesson.
static void follow_state(MiLessonPanel *self) {
  const char *failure = mi_document_get_state(self->document)->load_failure;
  const MiScan *scan = mi_document_get_scan(self->document);
  const char *obstacle = failure || !scan ? failure : scan->missing;
  g_autofree char *plain = obstacle ? mi_without_flags(obstacle) : NULL;
  show_text(GTK_WIDGET(self->failure), self->failure, plain);
}

static void finalize(GObject *object) {
  g_object_unref(MI_LESSON_PANEL(object)->document);
  G_OBJECT_CLASS(mi_lesson_panel_parent_class)->finalize(object);
}

static void mi_lesson_panel_class_init(MiLessonPanelClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/lesson-panel.ui");
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, lesson_title);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, step_title);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, task);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, task_box);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, notice);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, notice_box);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, place);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, failure);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, next);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, finish);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, controls);
  gtk_widget_class_bind_template_child(widget_class, MiLessonPanel, scroll);
}

static void mi_lesson_panel_init(MiLessonPanel *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_lesson_panel_new(MiDocument *document) {
  MiLessonPanel *self = g_object_new(MI_TYPE_LESSON_PANEL, NULL);
  self->document = g_object_ref(document);
  MI_FOLLOW(document, "lesson-changed", follow_lesson, self);
  MI_FOLLOW(document, "settings-changed", refresh_rows, self);
  MI_FOLLOW(document, "scan-changed", refresh_rows, self);
  MI_FOLLOW(document, "state-changed", follow_state, self);
  follow_lesson(self);
  return GTK_WIDGET(self);
}

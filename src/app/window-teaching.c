// How the window follows a lesson, and its presentation mode.
#include "app/window-private.h"

static void follow_lesson(MiWindow *self) {
  const MiLessonStep *step = mi_document_get_step(self->document);
  gboolean was_in_lesson = self->in_lesson;
  self->in_lesson = self->step_actions_due = step != NULL;
  if (self->in_lesson != was_in_lesson)
    mi_window_reset_sidebar(self);
  if (step)
    g_action_group_activate_action(G_ACTION_GROUP(self), "view", g_variant_new_string(step->view));
}

// They work on the step's scan, so they wait for it.
static void carry_out_step_actions(MiWindow *self) {
  if (!self->step_actions_due || !mi_document_get_scan(self->document))
    return;
  self->step_actions_due = FALSE;
  for (char **action = mi_document_get_step(self->document)->actions; *action; action++)
    if (!mi_pages_activate(self->pages, *action)) {
      g_autofree char *sentence = g_strdup_printf(_("This view has no action “%s”"), *action);
      mi_document_inform(self->document, sentence);
    }
}

static void open_lesson(GSimpleAction *action, GVariant *name, gpointer window) {
  MiDocument *document = MI_WINDOW(window)->document;
  g_autoptr(GError) error = NULL;
  g_return_if_fail(g_strv_contains(mi_lesson_names, g_variant_get_string(name, NULL)));
  g_autoptr(MiLesson) lesson = mi_lesson_read(g_variant_get_string(name, NULL), &error);
  if (lesson)
    mi_document_start_lesson(document, lesson, 0);
  else
    mi_document_report(document, error);
}

// The three actions differ by their names alone.
static void change_step(GSimpleAction *action, GVariant *parameter, gpointer window) {
  MiDocument *document = MI_WINDOW(window)->document;
  const char *name = g_action_get_name(G_ACTION(action));
  mi_document_go_to_step(document, mi_document_get_state(document)->step +
                                       g_str_equal(name, "next-step") -
                                       g_str_equal(name, "previous-step"));
}

static void change_presenting(GSimpleAction *action, GVariant *state, gpointer window) {
  MiWindow *self = window;
  g_simple_action_set_state(action, state);
  self->presenting = g_variant_get_boolean(state);
  g_object_set(self, "fullscreened", self->presenting, NULL);
  gtk_widget_set_visible(self->header, !self->presenting);
  mi_window_reset_sidebar(self);
  mi_magnifier_set_active(self->magnifier, self->presenting);
  (self->presenting ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(window, "presenting");
  mi_window_update_layout(self);
  if (self->presenting)
    mi_document_inform(self->document, _("Press Esc to leave the presentation"));
}

// A presenter's remote control sends Page Up and Page Down.
static gboolean on_key(MiWindow *self, guint key) {
  const char *action = key == GDK_KEY_Escape                         ? "present"
                       : key == GDK_KEY_Page_Down && self->in_lesson ? "next-step"
                       : key == GDK_KEY_Page_Up && self->in_lesson   ? "previous-step"
                                                                     : NULL;
  if (!self->presenting || !action)
    return GDK_EVENT_PROPAGATE;
  g_action_group_activate_action(G_ACTION_GROUP(self), action, NULL);
  return GDK_EVENT_STOP;
}

void mi_window_add_teaching(MiWindow *self) {
  static const GActionEntry entries[] = {
      {"lesson", open_lesson, "s"},
      {"next-step", change_step},
      {"previous-step", change_step},
      {"restart-step", change_step},
      {"present", NULL, NULL, "false", change_presenting},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  GtkEventController *keys = gtk_event_controller_key_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
  g_signal_connect_swapped(self->document, "lesson-changed", G_CALLBACK(follow_lesson), self);
  g_signal_connect_data(self->document, "scan-changed", G_CALLBACK(carry_out_step_actions), self,
                        NULL, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

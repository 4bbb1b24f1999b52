// Where the keyboard's focus starts, and how it jumps between the parts of the window.
#include "app/controls.h"
#include "app/window-private.h"

static void go_to_next_part(GSimpleAction *action, GVariant *parameter, gpointer window) {
  MiWindow *self = window;
  GtkWidget *parts[] = {self->header,
                        self->failure_bar,
                        self->rescue_bar,
                        self->start_page,
                        self->lesson_panel,
                        GTK_WIDGET(self->sidebar_slot),
                        GTK_WIDGET(self->pages),
                        GTK_WIDGET(self->run_bar)};
  GtkWidget *focus = gtk_window_get_focus(window);
  gsize current = 0;
  for (gsize i = 0; focus && i < G_N_ELEMENTS(parts); i++)
    if (gtk_widget_is_ancestor(focus, parts[i]))
      current = i;
  gtk_window_set_focus_visible(window, TRUE);
  for (gsize step = 1; step < G_N_ELEMENTS(parts); step++) {
    GtkWidget *part = parts[(current + step) % G_N_ELEMENTS(parts)];
    if (gtk_widget_get_mapped(part) && gtk_widget_child_focus(part, GTK_DIR_TAB_FORWARD))
      return;
  }
}

// Left to GTK, the focus would fall into the first field of the sidebar, or stay on a hidden row.
static void focus_main_button(MiWindow *self) {
  gtk_window_set_focus(GTK_WINDOW(self), NULL);
  if (gtk_stack_get_visible_child(self->stack) == self->start_page)
    gtk_widget_grab_focus(self->start_page);
}

void mi_window_add_focus(MiWindow *self) {
  g_action_map_add_action_entries(G_ACTION_MAP(self), &(GActionEntry){"next-part", go_to_next_part},
                                  1, self);
  MI_FOLLOW(self->stack, "notify::visible-child", focus_main_button, self);
  focus_main_button(self);
}

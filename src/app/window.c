#include "app/import/commands.h"
#include "app/lessons/lesson-panel.h"
#include "app/queue/commands.h"
#include "app/remember/recent.h"
#include "app/safety/rescue-bar.h"
#include "app/sidebar/sidebar.h"
#include "app/start-page.h"
#include "app/window-private.h"
#include "app/wording.h"
#include "render/choose-file.h"
#include "study/simulate/settings.h"

G_DEFINE_FINAL_TYPE(MiWindow, mi_window, ADW_TYPE_APPLICATION_WINDOW)

static void update_title(MiWindow *self, const MiDocumentState *state) {
  const char *path = state->study_path;
  if (!path)
    path = mi_settings_text(mi_document_get_settings(self->document), &mi_setting_data);
  g_autofree char *name = state->lesson ? g_strdup(state->lesson->title)
                          : path        ? g_filename_display_basename(path)
                                        : NULL;
  g_autofree char *title = name ? g_strdup_printf("%s – Michelo", name) : g_strdup("Michelo");
  if (g_strcmp0(title, gtk_window_get_title(GTK_WINDOW(self))) != 0)
    gtk_window_set_title(GTK_WINDOW(self), title);
}

// A device that cannot be opened stays on show, since nothing can be reconstructed until it is
// mended.
static void update_failure(MiWindow *self, const MiDocumentState *state) {
  const GError *device = mi_renderer_get_status(mi_document_get_renderer(self->document))->error;
  const char *text = state->failure ? state->failure : device ? device->message : "";
  g_autofree char *plain = mi_without_flags(text);
  if (!g_str_equal(gtk_label_get_text(self->failure_label), plain))
    gtk_label_set_text(self->failure_label, plain);
  gtk_widget_set_visible(self->failure_bar, *text != '\0');
  gtk_widget_set_visible(self->dismiss_button, state->failure != NULL);
}

static void update_run_button(MiWindow *self) {
  gboolean running =
      mi_document_is_running(self->document) && !mi_document_run_is_quick(self->document);
  GtkWidget *button = self->run_button;
  if (running == gtk_widget_has_css_class(button, "destructive-action"))
    return;
  gtk_button_set_label(GTK_BUTTON(button), running ? _("_Stop") : _("_Reconstruct"));
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), running ? "win.stop" : "win.reconstruct");
  gtk_widget_set_tooltip_text(button, running ? _("Stop, and keep the latest image (Ctrl+.)")
                                              : _("Reconstruct (Ctrl+R)"));
  gtk_widget_remove_css_class(button, running ? "suggested-action" : "destructive-action");
  gtk_widget_add_css_class(button, running ? "destructive-action" : "suggested-action");
}

void mi_window_update_layout(MiWindow *self) {
  gboolean has_content = mi_document_get_state(self->document)->has_content;
  gboolean in_laboratory = mi_pages_shows_laboratory(self->pages);
  gtk_stack_set_visible_child_name(self->stack, has_content || in_laboratory ? "work" : "start");
  gtk_widget_set_visible(self->back_button, (in_laboratory && !has_content) || self->in_lesson);
  gtk_widget_set_visible(self->simulation_button,
                         self->in_lesson ||
                             mi_study_is_simulated(mi_document_get_settings(self->document)));
  gtk_widget_set_visible(GTK_WIDGET(self->run_bar), !self->presenting);
  GtkWidget *work_only[] = {self->sidebar_button, self->switcher, self->run_button,
                            adw_bin_get_child(self->sidebar_slot)};
  for (gsize i = 0; i < G_N_ELEMENTS(work_only); i++)
    gtk_widget_set_visible(work_only[i], has_content);
}

static void update(MiWindow *self) {
  const MiDocumentState *state = mi_document_get_state(self->document);
  mi_window_update_layout(self);
  update_title(self, state);
  update_failure(self, state);
  mi_window_update_actions(self);
  update_run_button(self);
}

static void show_toast(MiWindow *self, const char *sentence) {
  g_autofree char *markup = g_markup_escape_text(sentence, -1);
  AdwToast *toast = adw_toast_new(markup);
  adw_toast_set_timeout(toast, 4);
  adw_toast_overlay_add_toast(self->toasts, toast);
}

void mi_window_open_paths(GtkWidget *window, const char *const *paths) {
  mi_import_offer(GTK_WINDOW(window), paths);
  mi_recent_expect(MI_WINDOW(window)->document, paths);
  mi_document_open(MI_WINDOW(window)->document, NULL, paths, NULL);
}

static void dispose(GObject *object) {
  MiWindow *self = MI_WINDOW(object);
  g_autoptr(MiDocument) document = g_steal_pointer(&self->document);
  if (document) {
    g_signal_handlers_disconnect_by_data(document, self);
    g_signal_handlers_disconnect_by_data(mi_document_get_renderer(document), self);
    mi_document_close(document);
  }
  // The action holds the sidebar, which holds the window's actions.
  g_action_map_remove_action(G_ACTION_MAP(self), "sidebar");
  G_OBJECT_CLASS(mi_window_parent_class)->dispose(object);
  if (document)
    mi_renderer_shut_down(mi_document_get_renderer(document));
}

static void mi_window_class_init(MiWindowClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  g_type_ensure(MI_TYPE_MAGNIFIER);
  gtk_widget_class_set_template_from_resource(widget_class, "/org/michelo/Michelo/ui/window.ui");
  gtk_widget_class_bind_template_child(widget_class, MiWindow, toasts);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, stack);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, back_button);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, sidebar_button);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, switcher);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, run_button);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, failure_bar);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, failure_label);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, dismiss_button);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, flap);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, sidebar_slot);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, header);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, simulation_button);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, magnifier);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, work);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, centre);
  gtk_widget_class_bind_template_child(widget_class, MiWindow, recent_menu);
}

static void mi_window_init(MiWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  g_autoptr(MiRenderer) renderer = mi_renderer_new(gtk_widget_get_display(GTK_WIDGET(self)));
  self->document = mi_document_new(renderer);
  // Every frame of a slide would draw all pictures anew, so it is over in one.
  g_autoptr(AdwSpringParams) at_once = adw_spring_params_new(1, 1, 1e6);
  adw_flap_set_reveal_params(self->flap, at_once);
  self->pages = MI_PAGES(mi_pages_new(self->document));
  self->run_bar = MI_RUN_BAR(mi_run_bar_new(self->document));
  gtk_box_append(self->centre, GTK_WIDGET(self->pages));
  gtk_box_append(self->centre, GTK_WIDGET(self->run_bar));
  adw_bin_set_child(self->sidebar_slot, mi_sidebar_new(self->document));
  self->start_page = mi_start_page_new(self->document);
  self->lesson_panel = mi_lesson_panel_new(self->document);
  gtk_stack_add_named(self->stack, self->start_page, "start");
  gtk_box_prepend(self->work, self->lesson_panel);
  self->rescue_bar = mi_rescue_bar_new(self->document);
  gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(self->failure_bar)), self->rescue_bar,
                             self->failure_bar);
  mi_run_bar_add(self->run_bar, mi_queue_install(GTK_WINDOW(self), self->document));
  mi_window_add_teaching(self);
  mi_window_add_actions(self);
  mi_import_install(GTK_WINDOW(self), self->document);
  mi_accept_drops(GTK_WIDGET(self), mi_window_open_paths);

  g_signal_connect_swapped(self->document, "state-changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(self->document, "volume-changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(self->document, "informed", G_CALLBACK(show_toast), self);
  g_signal_connect_swapped(renderer, "status-changed", G_CALLBACK(update), self);
  update(self);
  mi_window_add_focus(self);
}

MiWindow *mi_window_new(GtkApplication *application) {
  MiWindow *self = g_object_new(MI_TYPE_WINDOW, "application", application, NULL);
  // Not before, since construction resets "maximized".
  mi_window_add_memory(self);
  if (!gdk_display_is_composited(gtk_widget_get_display(GTK_WIDGET(self))))
    gtk_widget_add_css_class(GTK_WIDGET(self), "uncomposited");
  return self;
}

MiDocument *mi_window_get_document(MiWindow *self) {
  return self->document;
}

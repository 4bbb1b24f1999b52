// Every screen of the three uses, audited at the size of a small laptop's.
#include "app/safety/guard.h"
#include "app/screens/audit.h"
#include "app/screens/pictures.h"
#include "app/screens/raw-file.h"
#include "app/screens/tour.h"

static void audit(gpointer root, const char *screen) {
  g_autofree char *name = g_strconcat("screen-", screen, NULL);
  mi_test_photograph(root, name);
  g_autofree char *report = mi_audit(root);
  if (*report) {
    g_printerr("On the screen “%s”:\n%s", screen, report);
    g_test_fail();
  }
}

static void visit(MiWindow *window, const char *action, const char *screen) {
  mi_tour_act(window, action);
  audit(window, screen);
}

// The widest view must still leave room for the sidebar.
static void visit_both(MiWindow *window, const char *screen) {
  visit(window, "win.view::both", screen);
  g_assert_nonnull(mi_test_find_named(window, "status"));
}

static void visit_dialog(MiWindow *window, const char *action, const char *screen) {
  mi_tour_act(window, action);
  GtkWidget *dialog = mi_tour_dialog(window, window);
  audit(dialog, screen);
  gtk_window_close(GTK_WINDOW(dialog));
}

// Those that GTK builds from a menu are its own affair.
static void visit_popovers(MiWindow *window, const char *screen) {
  g_autoptr(GPtrArray) buttons = g_ptr_array_new();
  for (GtkWidget *button = NULL;
       (button = mi_test_find_type(window, GTK_TYPE_MENU_BUTTON, buttons->len));)
    g_ptr_array_add(buttons, button);
  for (guint i = 0; i < buttons->len; i++) {
    GtkPopover *popover = gtk_menu_button_get_popover(buttons->pdata[i]);
    if (!popover || GTK_IS_POPOVER_MENU(popover))
      continue;
    // The focus scrolls it into view.
    mi_test_settle(window);
    gtk_widget_grab_focus(buttons->pdata[i]);
    mi_test_settle(window);
    // A Wayland compositor grants a grab only after real input.
    gtk_popover_set_autohide(popover, FALSE);
    gtk_popover_popup(popover);
    mi_test_settle(window);
    g_autofree char *name = g_strdup_printf("%s-popover-%u", screen, i);
    audit(popover, name);
    gtk_popover_popdown(popover);
  }
}

static void toggle_rare_settings(MiWindow *window, const char *label) {
  for (GtkWidget *text = NULL; (text = mi_test_find_text(window, label));)
    g_signal_emit_by_name(gtk_widget_get_parent(text), "clicked");
  mi_test_settle(window);
}

static void visit_rare_settings(MiWindow *window, const char *screen) {
  toggle_rare_settings(window, "More");
  audit(window, screen);
  toggle_rare_settings(window, "Less");
}

static void visit_tab(MiWindow *window, const char *tab) {
  mi_tour_press(window, mi_test_find_named(window, "data-tabs"), tab);
  audit(window, tab);
}

static void test_pet(void) {
  MiWindow *window = mi_tour_begin();
  audit(window, "start");
  mi_test_drop(window, mi_write_raw_file(4000));
  visit_dialog(window, "win.import", "import");
  g_assert_nonnull(mi_test_find_text(mi_test_find_named(window, "scanner"), "From the data"));
  visit_dialog(window, "win.edit-scanner", "scanner-editor");
  visit_dialog(window, "win.export-matrix", "matrix");
  mi_tour_set(window, "attenuation", mi_test_path("mumap.nii"));
  visit_rare_settings(window, "pet-settings");
  mi_tour_act(window, "win.reconstruct");
  mi_tour_act(window, "win.reconstruct");
  mi_tour_act(window, "tools.choose::profile");
  mi_tour_drag(window, 0, (double[]){10, -20}, (double[]){60, -20});
  visit(window, "runs.difference(0)", "pet-image");
  visit_popovers(window, "pet-image");
  mi_tour_act(window, "image.end-comparison");
  visit(window, "tools.choose::shift", "pet-fusion");
  visit(window, "win.view::scanner", "pet-scanner");
  visit(window, "win.view::data", "pet-data");
  const char *const tabs[] = {"Detectors", "Profile", "TOF", "Rate"};
  for (gsize i = 0; i < G_N_ELEMENTS(tabs); i++)
    visit_tab(window, tabs[i]);
  mi_tour_pick(window, 1, 6, 9);
  visit_both(window, "pet-both");
  visit(window, "win.view::em", "em");
  visit(window, "win.view::acquisition", "acquisition");
  mi_test_drop(window, mi_test_file("broken.nii", "no image", -1));
  visit(window, "win.view::image", "failure");
  visit(window, "win.close-study", "start-with-recent-files");
  mi_test_window_close(window);
}

static void test_ct(void) {
  MiWindow *window = mi_tour_begin();
  mi_tour_act(window, "win.example::simulate-ct");
  visit(window, "shapes.add(0)", "ct-simulation");
  visit_rare_settings(window, "ct-settings");
  visit(window, "win.view::scanner", "ct-scanner");
  visit(window, "win.view::data", "ct-data");
  mi_tour_press(window, window, "Align");
  visit_both(window, "ct-both");
  mi_test_window_close(window);
}

static void test_queue_and_unsaved_work(void) {
  MiWindow *window = mi_tour_begin();
  mi_tour_act(window, "win.example::simulate-ct");
  visit_dialog(window, "win.queue", "empty-queue");
  mi_test_activate(window, "add-to-queue", NULL);
  visit_dialog(window, "win.add-to-queue", "queue");
  mi_tour_act(window, "win.reconstruct");
  mi_tour_set(window, "data", mi_test_path("moved/projections.den"));
  audit(window, "moved-input");
  mi_guard_install(window);
  visit_dialog(window, "win.close-study", "unsaved-work");
  gtk_window_destroy(GTK_WINDOW(window));
}

static void test_teaching(void) {
  MiWindow *window = mi_tour_begin();
  visit(window, "win.view::projectors", "lines");
  visit(window, "projectors.set-up::centre", "voxels");
  visit(window, "win.lesson::sinusoid", "lesson");
  visit(window, "win.sidebar", "lesson-with-settings");
  g_assert_nonnull(mi_test_find_named(window, "status"));
  visit(window, "win.view::both", "lesson-both");
  g_assert_null(mi_test_find_named(window, "status"));
  visit(window, "win.view::projectors", "lesson-voxels");
  mi_test_window_close(window);
}

static void test_shortcuts(void) {
  MiWindow *window = mi_tour_begin();
  GtkApplication *application = gtk_window_get_application(GTK_WINDOW(window));
  g_auto(GStrv) actions = gtk_application_list_action_descriptions(application);
  g_assert_cmpuint(g_strv_length(actions), >, 20);
  for (char **action = actions; *action; action++) {
    g_autofree char *name = g_strndup(*action + 4, strcspn(*action + 4, ":("));
    gpointer owner = g_str_has_prefix(*action, "app.") ? (gpointer)application : window;
    g_assert_true(g_action_group_has_action(owner, name));
    g_auto(GStrv) keys = gtk_application_get_accels_for_action(application, *action);
    for (char **key = keys; *key; key++) {
      g_assert_true(g_hash_table_contains(mi_listed_keys(), *key));
      g_auto(GStrv) rivals = gtk_application_get_actions_for_accel(application, *key);
      g_assert_cmpuint(g_strv_length(rivals), ==, 1);
    }
  }
  visit_dialog(window, "win.show-help-overlay", "shortcuts");
  mi_test_window_close(window);
}

static gboolean focus_is_in(MiWindow *window, const char *type) {
  return gtk_widget_get_ancestor(gtk_window_get_focus(GTK_WINDOW(window)),
                                 g_type_from_name(type)) != NULL;
}

static void test_focus(void) {
  MiWindow *window = mi_tour_begin();
  g_assert_nonnull(mi_test_find_text(gtk_window_get_focus(GTK_WINDOW(window)), "Open Files"));
  mi_tour_act(window, "win.example::simulate-ct");
  const char *const parts[] = {"MiSidebar", "MiPages", "MiRunBar", "AdwHeaderBar", "MiSidebar"};
  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++) {
    mi_test_activate(window, "next-part", NULL);
    g_assert_true(focus_is_in(window, parts[i]));
  }
  mi_test_window_close(window);
}

static void test_audit_finds_faults(void) {
  MiWindow *window = mi_tour_begin();
  GtkWidget *box = g_object_new(GTK_TYPE_BOX, "height-request", MI_SMALL_HEIGHT, NULL);
  gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_SWITCH, "focusable", FALSE, NULL));
  gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_LABEL, "label", "A long sentence", "ellipsize",
                                            PANGO_ELLIPSIZE_END, "max-width-chars", 3, NULL));
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(keys),
      gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_F12, 0), NULL));
  gtk_widget_add_controller(box, keys);
  gtk_window_present(g_object_new(GTK_TYPE_WINDOW, "child", box, "transient-for", window, NULL));
  GtkWidget *dialog = mi_tour_dialog(window, window);
  g_autofree char *report = mi_audit(dialog);
  const char *const faults[] = {"pixels", "no name: GtkSwitch", "not reach: GtkSwitch",
                                "cut short: GtkLabel", "F12"};
  for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
    g_assert_nonnull(strstr(report, faults[i]));
  gtk_window_destroy(GTK_WINDOW(dialog));
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_setenv("GTK_A11Y", "test", TRUE);
  g_test_add_func("/screens/pet", test_pet);
  g_test_add_func("/screens/ct", test_ct);
  g_test_add_func("/screens/queue-and-unsaved-work", test_queue_and_unsaved_work);
  g_test_add_func("/screens/teaching", test_teaching);
  g_test_add_func("/screens/shortcuts", test_shortcuts);
  g_test_add_func("/screens/focus", test_focus);
  g_test_add_func("/screens/audit-finds-faults", test_audit_finds_faults);
  if (g_getenv("MICHELO_SCREENSHOTS"))
    mi_add_picture_cases();
  return g_test_run();
}

#include "app/shortcuts.h"

#include "base/error.h"

#include <adwaita.h>

#define N_COLUMNS 3

// A row without keys starts a group. One without an action lists keys that a widget handles.
static const struct {
  const char *title, *keys, *action;
} shortcuts[] = {
    {N_("Files")},
    {N_("Open files"), "<Control>o", "win.open"},
    {N_("Open a folder of images"), "<Control><Shift>o", "win.open-folder"},
    {N_("Save the study"), "<Control>s", "win.save-study"},
    {N_("Save the study as"), "<Control><Shift>s", "win.save-study-as"},
    {N_("Save the image"), "<Control>e", "win.save-image"},
    {N_("Copy as command"), "<Control><Shift>c", "win.copy-command"},
    {N_("Close the study"), "<Control>w", "win.close-study"},
    {N_("Quit"), "<Control>q", "app.quit"},

    {N_("Reconstruction")},
    {N_("Reconstruct"), "<Control>r", "win.reconstruct"},
    {N_("Stop"), "<Control>period", "win.stop"},
    {N_("Continue"), "<Control><Shift>r", "win.continue"},
    {N_("Add to the queue"), "<Control><Shift>j", "win.add-to-queue"},
    {N_("Show the queue"), "<Control>j", "win.queue"},

    {N_("Views")},
    {N_("Image"), "<Alt>1", "win.view::image"},
    {N_("Data"), "<Alt>2", "win.view::data"},
    {N_("Image and data"), "<Alt>3", "win.view::both"},
    {N_("Scanner"), "<Alt>4", "win.view::scanner"},
    {N_("Simulation"), "<Alt>5", "win.view::simulation"},

    {N_("Window")},
    {N_("Go to the next part of the window"), "F6", "win.next-part"},
    {N_("Show or hide the settings"), "F9", "win.sidebar"},
    {N_("Main menu"), "F10"},
    {N_("Keyboard shortcuts"), "<Control>question", "win.show-help-overlay"},

    {N_("In a Picture or Plot")},
    {N_("Point, or turn the scanner"), "Left Right Up Down"},
    {N_("Point ten cells further"), "<Shift>Left <Shift>Right"},
    {N_("Click"), "Return"},
    {N_("Start or end a drag"), "space"},
    {N_("Next or previous slice"), "Page_Up Page_Down"},
    {N_("Zoom in"), "plus equal"},
    {N_("Zoom out"), "minus"},
    {N_("Show everything"), "0 Home"},
    {N_("Clear the marks in a sinogram"), "Escape"},
    {N_("Save, and other commands"), "Menu <Shift>F10"},

    {N_("Lessons")},
    {N_("Next step"), "<Alt>Right", "win.next-step"},
    {N_("Previous step"), "<Alt>Left", "win.previous-step"},
    {N_("Present on the whole screen"), "F5", "win.present"},
    {N_("Change the step while presenting"), "Page_Up Page_Down"},
    {N_("Leave the presentation"), "Escape"},
};

void mi_shortcuts_install(GtkApplication *application) {
  for (gsize i = 0; i < G_N_ELEMENTS(shortcuts); i++)
    if (shortcuts[i].action)
      gtk_application_set_accels_for_action(application, shortcuts[i].action,
                                            (const char *[]){shortcuts[i].keys, NULL});
}

static GtkWidget *new_label(const char *text, const char *style) {
  return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "hexpand", TRUE, "wrap", TRUE,
                      "css-classes", (const char *[]){style, NULL}, NULL);
}

static GtkWidget *new_row(gsize index) {
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_box_append(GTK_BOX(row), new_label(_(shortcuts[index].title), "body"));
  gtk_box_append(GTK_BOX(row), gtk_shortcut_label_new(shortcuts[index].keys));
  return row;
}

// A group begins a new column where its middle lies past the end of the present one.
static gboolean starts_column(gsize heading, gsize columns_begun) {
  gsize end = heading + 1;
  while (end < G_N_ELEMENTS(shortcuts) && shortcuts[end].keys)
    end++;
  return (heading + end) / 2 * N_COLUMNS >= columns_begun * G_N_ELEMENTS(shortcuts);
}

static GtkWidget *new_columns(void) {
  GtkWidget *columns = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 36), *column = NULL;
  gtk_widget_add_css_class(columns, "shortcut-columns");
  for (gsize i = 0, begun = 0; i < G_N_ELEMENTS(shortcuts); i++) {
    if (!shortcuts[i].keys && starts_column(i, begun)) {
      column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
      gtk_box_append(GTK_BOX(columns), column);
      begun++;
    }
    gtk_box_append(GTK_BOX(column),
                   shortcuts[i].keys ? new_row(i) : new_label(_(shortcuts[i].title), "heading"));
  }
  return columns;
}

// GTK's own shortcuts window would spread these over several pages.
GtkWindow *mi_shortcuts_window_new(void) {
  GtkWidget *content = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_box_append(GTK_BOX(content), adw_header_bar_new());
  gtk_box_append(GTK_BOX(content),
                 g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", new_columns(), "vexpand", TRUE,
                              "hscrollbar-policy", GTK_POLICY_NEVER, NULL));
  return g_object_new(ADW_TYPE_WINDOW, "title", _("Keyboard Shortcuts"), "content", content,
                      "modal", TRUE, "default-width", 1200, "default-height", 660, NULL);
}

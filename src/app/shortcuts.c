#include "app/shortcuts.h"

#include "base/error.h"

// Two columns of this many lines fit on a screen 720 pixels high.
#define LINES_IN_COLUMN 13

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

static void append_row(GString *text, gsize row) {
  g_autofree char *markup =
      shortcuts[row].keys
          ? g_markup_printf_escaped("<child><object class='GtkShortcutsShortcut'>"
                                    "<property name='title'>%s</property>"
                                    "<property name='accelerator'>%s</property></object></child>",
                                    _(shortcuts[row].title), shortcuts[row].keys)
          : g_markup_printf_escaped("<child><object class='GtkShortcutsGroup'>"
                                    "<property name='title'>%s</property>",
                                    _(shortcuts[row].title));
  g_string_append(text, markup);
  if (row + 1 == G_N_ELEMENTS(shortcuts) || !shortcuts[row + 1].keys)
    g_string_append(text, "</object></child>");
}

// Before GTK 4.14, only a builder can put such a window together.
GtkWindow *mi_shortcuts_window_new(void) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_string_printf(text,
                  "<interface><object class='GtkShortcutsWindow' id='window'>"
                  "<property name='modal'>true</property>"
                  "<child><object class='GtkShortcutsSection'>"
                  "<property name='max-height'>%d</property>",
                  LINES_IN_COLUMN);
  for (gsize row = 0; row < G_N_ELEMENTS(shortcuts); row++)
    append_row(text, row);
  g_string_append(text, "</object></child></object></interface>");
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(text->str, -1);
  return GTK_WINDOW(gtk_builder_get_object(builder, "window"));
}

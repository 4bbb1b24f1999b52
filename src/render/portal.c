#include "render/portal.h"

#include <adwaita.h>
#include <glib/gi18n.h>

// The portal shows each document as doc/ID/NAME. A folder comes with all that it holds.
gboolean mi_portal_is_lone(const char *path) {
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *above = g_path_get_dirname(folder);
  g_autofree char *documents = g_build_filename(g_get_user_runtime_dir(), "doc", NULL);
  return (g_str_equal(above, documents) || g_str_equal(above, "/run/flatpak/doc")) &&
         !g_file_test(path, G_FILE_TEST_IS_DIR);
}

void mi_portal_warn_of_lone_files(GtkWidget *widget, const char *const *paths) {
  while (*paths && !mi_portal_is_lone(*paths))
    paths++;
  if (!*paths)
    return;
  g_autofree char *name = g_filename_display_basename(*paths);
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(
      GTK_WINDOW(gtk_widget_get_root(widget)), _("Only This File Is Within Reach"), NULL));
  adw_message_dialog_format_body(
      dialog,
      _("The folder of “%s” lies outside the sandbox. Files beside it, such as a header, a look-up "
        "table or the record of a result, can be neither read nor written. To allow that, run this "
        "and start Michelo again:\n\n%s"),
      name, "flatpak override --user --filesystem=FOLDER " MI_APP_ID);
  adw_message_dialog_add_response(dialog, "close", _("_Close"));
  gtk_window_present(GTK_WINDOW(dialog));
}

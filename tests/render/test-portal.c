// Files that reach the Flatpak through the document portal.
#include "render/portal.h"
#include "support/window.h"

#include <adwaita.h>

static GtkWindow *find_warning(void) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (const GList *link = windows; link; link = link->next)
    if (ADW_IS_MESSAGE_DIALOG(link->data))
      return link->data;
  return NULL;
}

static void test_lone_files(void) {
  const char *lone = mi_test_file("run/doc/1a/scan <1>.hs", "", 0);
  const char *in_folder = mi_test_file("run/doc/2b/series/p0.tif", "", 0);
  MiWindow *window = mi_test_window_new(NULL);
  mi_portal_warn_of_lone_files(
      GTK_WIDGET(window),
      MI_WORDS(mi_test_path("doc/1a/scan.hs"), mi_test_path("run/doc/2b/series"), in_folder));
  g_assert_null(find_warning());

  mi_portal_warn_of_lone_files(GTK_WIDGET(window), MI_WORDS(in_folder, lone));
  g_assert_nonnull(mi_test_find_text(find_warning(), "“scan <1>.hs” lies outside the sandbox"));
  gtk_window_destroy(find_warning());
  mi_test_window_close(window);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_setenv("XDG_RUNTIME_DIR", mi_test_path("run"), TRUE);
  g_test_add_func("/portal/lone-files", test_lone_files);
  return g_test_run();
}

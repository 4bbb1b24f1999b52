#include "faults/cycles.h"

#include "faults/injected.h"
#include "render/gl.h"
#include "render/plane-view.h"
#include "render/renderer-private.h"

#include <malloc.h>

#define MOST_GL_NAMES 100000

void mi_open_small_study(MiWindow *window, const char *pairs) {
  g_autoptr(MiSettings) settings = mi_test_settings(pairs);
  MiDocument *document = mi_window_get_document(window);
  mi_document_set_live(document, FALSE);
  mi_document_open(document, NULL, NULL, settings);
  mi_test_activate(window, "view", "image");
  mi_test_settle(window);
}

// An empty grid is a plane too, of zeros.
static gboolean shows_a_forming_slice(gpointer window) {
  MiDocument *document = mi_window_get_document(window);
  g_assert_cmpstr(mi_document_get_state(document)->failure, ==, NULL);
  const MiVolume *volume = mi_document_get_volume(document);
  GtkWidget *view = mi_test_find_type(window, MI_TYPE_PLANE_VIEW, 0);
  const MiPlane *plane = view ? mi_plane_view_get_plane(MI_PLANE_VIEW(view)) : NULL;
  return volume && !volume->image && plane && mi_plane_survey(plane).greatest > 0;
}

void mi_start_endless_run(MiWindow *window, const char *pairs) {
  g_autofree char *endless = g_strconcat(pairs, " iterations=10000", NULL);
  mi_open_small_study(window, endless);
  mi_test_activate(window, "reconstruct", NULL);
  mi_test_wait_until(shows_a_forming_slice, window);
}

void mi_stop_and_close_study(MiWindow *window) {
  mi_test_activate(window, "stop", NULL);
  mi_test_settle(window);
  mi_document_reset(mi_window_get_document(window));
}

void mi_cycle_study(MiWindow *window, const char *pairs) {
  mi_start_endless_run(window, pairs);
  mi_stop_and_close_study(window);
}

void mi_cycle_window(const char *pairs) {
  MiWindow *window = mi_test_window_new(NULL);
  mi_start_endless_run(window, pairs);
  mi_test_window_close(window);
}

static int count_descriptors(void) {
  g_autoptr(GDir) listing = g_dir_open("/proc/self/fd", 0, NULL);
  int count = 0;
  while (g_dir_read_name(listing))
    count++;
  return count;
}

MiCensus mi_census_take(MiWindow *window) {
  mi_test_settle(window);
  mi_painter_begin(
      mi_renderer_get_painter(mi_document_get_renderer(mi_window_get_document(window))));
  int opengl = 0;
  for (GLuint name = 1; name < MOST_GL_NAMES; name++)
    opengl += glIsTexture(name) + glIsProgram(name) + glIsShader(name) + glIsBuffer(name) +
              glIsFramebuffer(name) + glIsVertexArray(name);
  struct mallinfo2 heap = mallinfo2();
  return (MiCensus){mi_injector.live_objects, opengl, count_descriptors(),
                    heap.uordblks + heap.hblkhd};
}

void mi_assert_same_census(MiCensus before, MiCensus after) {
  g_assert_true(before.opencl > 0 && before.opengl > 0);
  g_assert_cmpint(after.opencl, ==, before.opencl);
  g_assert_cmpint(after.opengl, ==, before.opengl);
  g_assert_cmpint(after.descriptors, ==, before.descriptors);
}

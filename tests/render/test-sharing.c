// GDK chooses its kind of OpenGL once, so each kind has a process of its own.
#include "render/cut.h"
#include "render/sharing-layer.h"
#include "render/views.h"
#include "render/volume-range.h"
#include "study/worker/peek.h"
#include "support/testing.h"

#include <dlfcn.h>
#include <math.h>
#include <string.h>

#define OFFSET 11

typedef struct {
  const char *name, *interface;
  const char *debug, *disable; // GDK_DEBUG up to GTK 4.14, and GDK_DISABLE after it
} Flavour;

static const Flavour flavours[] = {
    {"egl-gl", "(EGL, OpenGL)", "gl-egl", "glx,gles-api"},
    {"egl-gles", "(EGL, OpenGL ES)", "gl-egl,gl-gles", "glx,gl-api"},
    {"glx-gl", "(GLX, OpenGL)", "gl-glx", "egl,gles-api"},
    {"glx-gles", "(GLX, OpenGL ES)", "gl-glx,gl-gles", "egl,gl-api"},
};

static const char *layer_path(void) {
  return mi_test_build_path("tests/render/libsharing-layer.so");
}

static MiLayerState *layer(void) {
  void *library = dlopen(layer_path(), RTLD_LAZY);
  g_assert_nonnull(library);
  return dlsym(library, MI_LAYER_STATE);
}

// In the parent it runs the test again in a child, and gives FALSE.
static gboolean enter_child(const Flavour *flavour) {
  if (!g_test_subprocess()) {
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return FALSE;
  }
  g_setenv("OPENCL_LAYERS", layer_path(), TRUE);
  g_setenv("GDK_DEBUG", flavour->debug, TRUE);
  g_setenv("GDK_DISABLE", flavour->disable, TRUE);
  gtk_init();
  return TRUE;
}

static MiRenderer *start_renderer(const char *textures, MiTexturePath path, const char *reason) {
  g_setenv("MICHELO_TEXTURES", textures, TRUE);
  MiRenderer *renderer = mi_renderer_new(gdk_display_get_default());
  const MiRendererStatus *status = mi_renderer_get_status(renderer);
  MI_VIEW_WAIT(status->path != MI_TEXTURES_PENDING);
  g_assert_no_error(status->error);
  g_assert_null(layer()->misuse);
  if (status->path != path || !strstr(status->reason, reason))
    g_error("%s: %s", mi_texture_path_label(status->path), status->reason);
  return renderer;
}

static void stop_renderer(MiRenderer *renderer) {
  mi_renderer_shut_down(renderer);
  g_object_unref(renderer);
  g_assert_cmpstr(layer()->misuse, ==, NULL);
  g_assert_cmpint(layer()->live_images, ==, 0);
}

static MiImage *noise_new(void) {
  MiImage *image = mi_image_new(&(MiGrid){{16, 13, 6}, {2, 2.5, 4}, {5, -3, 1}}, NULL);
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  for (gsize i = 0; i < mi_grid_count(&image->grid); i++)
    image->values[i] = g_rand_double_range(random, -1e-6, 3e-6);
  image->values[mi_grid_offset(&image->grid, 3, 4, 2)] = NAN;
  return image;
}

typedef struct {
  GPtrArray *pictures;
  char *readout;
} Sight;

// Slices along each axis and a projection, of the image on the device or on the host.
static Sight look_through(MiRenderer *renderer, MiImage *image, gboolean on_device) {
  g_autoptr(MiVolume) volume = on_device ? mi_view_upload(renderer, image, OFFSET)
                                         : mi_volume_new(&image->grid, NULL, image, NULL, 0);
  MiPlaneView *view = MI_PLANE_VIEW(mi_plane_view_new(renderer, NULL));
  GtkWindow *window = mi_view_window_new(GTK_WIDGET(view), 300, 220);
  mi_shading_follow(mi_plane_view_get_shading(view), renderer, volume);
  mi_plane_view_set_volume(view, 0, volume, NULL, 1);
  Sight sight = {g_ptr_array_new_with_free_func((GDestroyNotify)cairo_surface_destroy)};
  for (int cut = 0; cut < 4; cut++) {
    mi_plane_view_set_cut(view, cut % 3, cut < 3 ? -1 : NAN);
    mi_view_settle(view);
    g_ptr_array_add(sight.pictures, mi_view_capture(GTK_WIDGET(view)));
  }
  mi_view_hover(view, 4, 3);
  sight.readout = g_strdup(mi_plane_view_get_readout(view));
  gtk_window_destroy(window);
  return sight;
}

// Frees both.
static void assert_same_sight(Sight a, Sight b) {
  for (guint i = 0; i < a.pictures->len; i++)
    g_assert_cmpint(mi_surface_distance(a.pictures->pdata[i], b.pictures->pdata[i]), ==, 0);
  g_assert_nonnull(strstr(a.readout, "e-06"));
  g_assert_cmpstr(a.readout, ==, b.readout);
  for (int i = 0; i < 2; i++) {
    g_ptr_array_unref((i ? a : b).pictures);
    g_free((i ? a : b).readout);
  }
}

static void assert_shows_the_image(MiRenderer *renderer) {
  g_autoptr(MiImage) image = noise_new();
  assert_same_sight(look_through(renderer, image, TRUE), look_through(renderer, image, FALSE));
}

static void test_same_pixels(gconstpointer data) {
  const Flavour *flavour = data;
  if (!enter_child(flavour))
    return;
  g_autoptr(MiImage) image = noise_new();
  MiRenderer *sharing = start_renderer("", MI_TEXTURES_SHARED, flavour->interface);
  g_assert_cmpint(strstr(flavour->name, "egl") ? layer()->egl_contexts : layer()->glx_contexts, ==,
                  1);
  g_assert_cmpint(layer()->channels, ==, 1);
  int proofs = layer()->deliveries;
  Sight shared = look_through(sharing, image, TRUE);
  int deliveries = layer()->deliveries;
  g_assert_cmpint(deliveries - proofs, >=, 4);
  stop_renderer(sharing);

  MiRenderer *copying = start_renderer("copy", MI_TEXTURES_COPIED, "MICHELO_TEXTURES");
  assert_same_sight(shared, look_through(copying, image, TRUE));
  g_assert_cmpint(layer()->deliveries, ==, deliveries);
  stop_renderer(copying);
}

static void test_faulty_drivers(void) {
  static const struct {
    MiLayerFault fault;
    MiTexturePath path;
    const char *reason;
  } cases[] = {
      {MI_FAULT_OTHER_DEVICE, MI_TEXTURES_COPIED, "cannot share textures with"},
      {MI_FAULT_CONTEXT, MI_TEXTURES_COPIED, "creating a context"},
      {MI_FAULT_SILENT, MI_TEXTURES_COPIED, "did not arrive"},
      {MI_FAULT_ACQUIRE, MI_TEXTURES_COPIED, "acquiring a texture"},
      {MI_FAULT_NO_ONE_CHANNEL, MI_TEXTURES_SHARED, "arrived intact"},
  };
  if (!enter_child(&flavours[1]))
    return;
  for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
    layer()->fault = cases[i].fault;
    MiRenderer *renderer = start_renderer("", cases[i].path, cases[i].reason);
    assert_shows_the_image(renderer);
    stop_renderer(renderer);
  }
  g_assert_cmpint(layer()->channels, ==, 4);

  layer()->fault = MI_FAULT_NONE;
  MiRenderer *renderer = start_renderer("", MI_TEXTURES_SHARED, "arrived intact");
  layer()->fault = MI_FAULT_ACQUIRE;
  assert_shows_the_image(renderer);
  g_assert_cmpint(mi_renderer_get_status(renderer)->path, ==, MI_TEXTURES_COPIED);
  g_assert_nonnull(strstr(mi_renderer_get_status(renderer)->reason, "stopped working"));
  stop_renderer(renderer);
}

static void keep_picture(GObject *source, GAsyncResult *result, gpointer picture) {
  *(MiPicture **)picture = mi_cut_finish(result, NULL);
}

static MiPicture *cut_any_way(MiRenderer *renderer, MiVolume *volume, int z) {
  MiPicture *picture = NULL;
  mi_cut_async(renderer, volume, MI_Z, z, keep_picture, &picture);
  MI_VIEW_WAIT(picture);
  return picture;
}

static MiPicture *cut(MiRenderer *renderer, MiVolume *volume, int z) {
  MiPicture *picture = cut_any_way(renderer, volume, z);
  g_assert_nonnull(picture->shared);
  return picture;
}

static void test_ownership(void) {
  if (!enter_child(&flavours[2]))
    return;
  MiRenderer *renderer = start_renderer("", MI_TEXTURES_SHARED, "");
  g_autoptr(MiImage) image = noise_new();
  g_autoptr(MiVolume) volume = mi_view_upload(renderer, image, 0);
  int imports = layer()->imports;
  MiPicture *on_screen = cut(renderer, volume, 0);
  for (int z = 1; z < 6; z++) {
    MiPicture *next = cut(renderer, volume, z);
    MiPainter *painter = mi_renderer_get_painter(renderer);
    g_assert_cmpfloat(mi_picture_read(next, painter, 5, 7), ==,
                      image->values[mi_grid_offset(&image->grid, 5, 7, z)]);
    g_assert_cmpfloat(mi_picture_read(on_screen, painter, 5, 7), ==,
                      image->values[mi_grid_offset(&image->grid, 5, 7, 0)]);
    mi_picture_free(next);
  }
  // The one on screen, and one for all the others.
  g_assert_cmpint(layer()->imports - imports, ==, 2);

  // The volume's buffer stays with the context that it was made in, whose slices are now copied.
  mi_renderer_use_device(renderer, "0");
  MI_VIEW_WAIT(mi_renderer_get_status(renderer)->path == MI_TEXTURES_SHARED);
  g_assert_cmpint(layer()->glx_contexts, ==, 2);
  MiPicture *copied = cut_any_way(renderer, volume, 1);
  g_assert_null(copied->shared);
  g_assert_cmpfloat(mi_picture_read(copied, NULL, 5, 7), ==,
                    image->values[mi_grid_offset(&image->grid, 5, 7, 1)]);
  mi_picture_free(copied);
  // Its spare texture goes when the new context first needs one.
  g_autoptr(MiVolume) newer = mi_view_upload(renderer, image, 0);
  mi_picture_free(cut(renderer, newer, 0));
  g_assert_cmpint(layer()->live_images, ==, 2);
  // Pictures and buffers may outlast the renderer.
  stop_renderer(renderer);
  mi_picture_free(on_screen);
}

static void write_without_acquiring(GTask *task, MiCompute *compute) {
  const MiPicture *picture = g_task_get_task_data(task);
  g_autoptr(MiBuffer) volume = mi_vector_new_filled(compute, 1, 0);
  MiSliceLayout layout = mi_slice_layout(&(MiGrid){.size = {1, 1, 1}}, MI_Z, 0);
  MI_LAUNCH(mi_kernel_get(compute, "render/texture.cl", "cut_to_texture", NULL),
            mi_cut_range(layout), MI_SHARED_IMAGE(picture->shared->image), MI_BUFFER(volume),
            MI_STRUCT(layout));
  g_task_return_boolean(task, mi_compute_finish(compute, NULL));
}

static void test_layer_objects(void) {
  if (!enter_child(&flavours[0]))
    return;
  g_autoptr(MiRenderer) renderer = start_renderer("", MI_TEXTURES_SHARED, "");
  g_autoptr(MiImage) image = noise_new();
  g_autoptr(MiVolume) volume = mi_view_upload(renderer, image, 0);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, NULL, NULL);
  g_task_set_task_data(task, cut(renderer, volume, 0), (GDestroyNotify)mi_picture_free);
  mi_worker_submit(mi_renderer_get_worker(renderer), MI_WORK_SHORT, task, write_without_acquiring);
  MI_VIEW_WAIT(g_task_get_completed(task));
  g_assert_false(g_task_propagate_boolean(task, NULL));
  g_assert_cmpstr(layer()->misuse, ==, "a kernel uses an image that was not acquired");
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS(flavours); i++) {
    g_autofree char *path = g_strconcat("/sharing/same-pixels/", flavours[i].name, NULL);
    g_test_add_data_func(path, &flavours[i], test_same_pixels);
  }
  g_test_add_func("/sharing/faulty-drivers", test_faulty_drivers);
  g_test_add_func("/sharing/ownership", test_ownership);
  g_test_add_func("/sharing/layer-objects-to-misuse", test_layer_objects);
  return g_test_run();
}

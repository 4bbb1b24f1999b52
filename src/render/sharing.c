#include "render/sharing.h"

#include "render/gl.h"
#include "study/worker/peek.h"

#include <epoxy/egl.h>
#ifdef GDK_WINDOWING_X11
#include <epoxy/glx.h>
#endif

// Enough for every view to change its picture without a new import.
#define MOST_SPARE_TEXTURES 12
#define PATTERN_WIDTH 7
#define PATTERN_HEIGHT 5

struct MiSharing {
  GdkGLContext *anchor;
  MiGlHandles handles;
  char *interface;
  MiCompute *compute;  // the latest context, if it has proved to share
  GLenum format;       // of its textures
  GPtrArray *textures; // of MiSharedTexture, oldest first
};

static gboolean find_current_handles(MiGlHandles *handles) {
  if (epoxy_has_egl() && eglGetCurrentContext() != EGL_NO_CONTEXT)
    *handles = (MiGlHandles){TRUE, eglGetCurrentDisplay(), eglGetCurrentContext()};
#ifdef GDK_WINDOWING_X11
  else if (glXGetCurrentContext())
    *handles = (MiGlHandles){FALSE, glXGetCurrentDisplay(), glXGetCurrentContext()};
#endif
  return handles->context != NULL;
}

// Needs the anchor. OpenCL's image goes before the texture behind it.
static void destroy_texture(gpointer data) {
  MiSharedTexture *texture = data;
  mi_shared_image_free(g_steal_pointer(&texture->image));
  glDeleteTextures(1, &texture->id);
  g_atomic_rc_box_release(texture);
}

MiSharing *mi_sharing_new(GdkDisplay *display, GError **error) {
  g_autoptr(GdkGLContext) anchor = mi_gl_context_new(display, error);
  if (!anchor)
    return NULL;
  MiGlHandles handles = {0};
  gdk_gl_context_make_current(anchor);
  gboolean found = find_current_handles(&handles);
  gdk_gl_context_clear_current();
  if (!found)
    return mi_fail_null(error, MI_ERROR_DEVICE, _("OpenGL runs through neither EGL nor GLX."));

  MiSharing *sharing = g_new0(MiSharing, 1);
  sharing->handles = handles;
  sharing->interface = g_strdup_printf("%s, %s", handles.is_egl ? "EGL" : "GLX",
                                       gdk_gl_context_get_use_es(anchor) ? "OpenGL ES" : "OpenGL");
  sharing->anchor = g_steal_pointer(&anchor);
  sharing->textures = g_ptr_array_new_with_free_func(destroy_texture);
  return sharing;
}

void mi_sharing_free(MiSharing *sharing) {
  gdk_gl_context_make_current(sharing->anchor);
  g_clear_pointer(&sharing->compute, mi_compute_unref);
  g_ptr_array_unref(sharing->textures);
  gdk_gl_context_clear_current();
  g_object_unref(sharing->anchor);
  g_free(sharing->interface);
  g_free(sharing);
}

const char *mi_sharing_interface(const MiSharing *sharing) {
  return sharing->interface;
}

static MiSharedTexture *create_texture(MiCompute *compute, GLenum format, int width, int height) {
  MiSharedTexture *texture = g_atomic_rc_box_new0(MiSharedTexture);
  texture->id = mi_gl_texture_new(format, width, height, NULL);
  texture->width = width;
  texture->height = height;
  glFinish();
  texture->image = mi_shared_image_import(compute, texture->id);
  return texture;
}

static gboolean write_cut(MiSharedTexture *texture, const MiBuffer *volume, MiSliceLayout layout,
                          GError **error) {
  MiKernel *kernel = mi_kernel_get(volume->compute, "render/texture.cl", "cut_to_texture", NULL);
  mi_shared_image_write(
      texture->image, kernel, mi_cut_range(layout),
      MI_ARGUMENTS(MI_SHARED_IMAGE(texture->image), MI_BUFFER(volume), MI_STRUCT(layout)));
  return mi_compute_finish(volume->compute, error);
}

// Twice through one texture, with values that a narrower format would round or clamp.
static gboolean prove(MiCompute *compute, GLenum format, GError **error) {
  MiGrid grid = {.size = {PATTERN_WIDTH, PATTERN_HEIGHT, 2}};
  float pattern[2][PATTERN_WIDTH * PATTERN_HEIGHT], found[PATTERN_WIDTH * PATTERN_HEIGHT];
  for (int z = 0; z < 2; z++)
    for (guint i = 0; i < G_N_ELEMENTS(found); i++)
      pattern[z][i] = (z ? -100003.0F : 1.0001F) * (float)(i + 1);
  g_autoptr(MiBuffer) volume = mi_buffer_new_from(compute, pattern, sizeof pattern);
  MiSharedTexture *texture = create_texture(compute, format, PATTERN_WIDTH, PATTERN_HEIGHT);

  gboolean proved = TRUE;
  for (int z = 0; proved && z < 2; z++) {
    proved = write_cut(texture, volume, mi_slice_layout(&grid, MI_Z, z), error);
    gboolean same =
        proved &&
        mi_gl_texture_read(texture->id, (GdkRectangle){0, 0, PATTERN_WIDTH, PATTERN_HEIGHT}, found);
    glFinish();
    for (guint i = 0; same && i < G_N_ELEMENTS(found); i++)
      same = found[i] == pattern[z][i];
    if (proved && !same)
      proved =
          mi_fail(error, MI_ERROR_DEVICE,
                  _("A test pattern that OpenCL wrote into a texture did not arrive in OpenGL."));
  }
  destroy_texture(texture);
  return proved;
}

// 0 where none works.
static GLenum choose_format(MiCompute *compute, GError **error) {
  if (!mi_share_supports_channels(compute, 4)) {
    g_set_error(error, MI_ERROR, MI_ERROR_DEVICE, _("The device cannot write float images."));
    return 0;
  }
  if (mi_share_supports_channels(compute, 1) && prove(compute, GL_R32F, NULL))
    return GL_R32F;
  return prove(compute, GL_RGBA32F, error) ? GL_RGBA32F : 0;
}

static gboolean release_anchor_now(gpointer anchor) {
  g_object_unref(anchor);
  return G_SOURCE_REMOVE;
}

static void release_anchor(gpointer anchor) {
  g_idle_add(release_anchor_now, anchor);
}

MiCompute *mi_sharing_open(MiSharing *sharing, const MiDevice *device, GError **error) {
  g_clear_pointer(&sharing->compute, mi_compute_unref);
  if (device == mi_device_plain())
    return mi_fail_null(error, MI_ERROR_DEVICE, _("The plain C back end does not use OpenCL."));
  if (!mi_share_check_device(device, error))
    return NULL;
  gdk_gl_context_make_current(sharing->anchor);
  MiCompute *compute = mi_share_open(device, &sharing->handles, error);
  GLenum format = compute ? choose_format(compute, error) : 0;
  if (format != 0) {
    // Buffers may keep the OpenCL context beyond the renderer's end, and it needs the anchor.
    mi_compute_keep(compute, g_object_ref(sharing->anchor), release_anchor);
    sharing->compute = mi_compute_ref(compute);
    sharing->format = format;
  } else {
    g_clear_pointer(&compute, mi_compute_unref);
  }
  gdk_gl_context_clear_current();
  return compute;
}

// Also drops the spares of earlier contexts, and those that have gone unused for longest.
static MiSharedTexture *take_spare(MiSharing *sharing, int width, int height) {
  MiSharedTexture *found = NULL;
  guint spares = 0;
  for (guint i = sharing->textures->len; i-- > 0;) {
    MiSharedTexture *texture = sharing->textures->pdata[i];
    if (g_atomic_int_get(&texture->lent))
      continue;
    gboolean is_current = texture->image->compute == sharing->compute;
    if (!found && is_current && texture->width == width && texture->height == height)
      found = g_ptr_array_steal_index(sharing->textures, i);
    else if (!is_current || ++spares > MOST_SPARE_TEXTURES)
      g_ptr_array_remove_index(sharing->textures, i);
  }
  return found;
}

static MiSharedTexture *cut_on_anchor(MiSharing *sharing, const MiBuffer *volume,
                                      MiSliceLayout layout, GError **error) {
  if (!mi_gl_texture_fits(layout.width, layout.height))
    return NULL;
  MiSharedTexture *texture = take_spare(sharing, layout.width, layout.height);
  if (!texture)
    texture = create_texture(volume->compute, sharing->format, layout.width, layout.height);
  if (!write_cut(texture, volume, layout, error)) {
    destroy_texture(texture);
    g_clear_pointer(&sharing->compute, mi_compute_unref);
    return NULL;
  }
  g_atomic_int_set(&texture->lent, TRUE);
  g_ptr_array_add(sharing->textures, texture);
  return g_atomic_rc_box_acquire(texture);
}

MiSharedTexture *mi_sharing_cut(MiSharing *sharing, const MiBuffer *volume, MiSliceLayout layout,
                                GError **error) {
  if (volume->compute != sharing->compute)
    return NULL;
  gdk_gl_context_make_current(sharing->anchor);
  MiSharedTexture *texture = cut_on_anchor(sharing, volume, layout, error);
  gdk_gl_context_clear_current();
  return texture;
}

void mi_shared_texture_give_back(MiSharedTexture *texture) {
  g_atomic_int_set(&texture->lent, FALSE);
  g_atomic_rc_box_release(texture);
}

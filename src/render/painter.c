#include "render/painter.h"

#include "render/shader.h"

#include <math.h>
#include <string.h>

#define MOST_SAMPLES 16

struct MiPainter {
  GdkGLContext *context;
  GLuint program, vertices, palette, no_marks;
  // Textures are let go of in the midst of GTK's drawing, where the current context must not
  // change. They are deleted at the next painting.
  GArray *spent;
};

static void begin(MiPainter *painter) {
  gdk_gl_context_make_current(painter->context);
  glDeleteTextures((GLsizei)painter->spent->len, &g_array_index(painter->spent, GLuint, 0));
  g_array_set_size(painter->spent, 0);
}

static void clear_painter(gpointer data) {
  MiPainter *painter = data;
  begin(painter);
  glDeleteTextures(2, (GLuint[]){painter->palette, painter->no_marks});
  glDeleteVertexArrays(1, &painter->vertices);
  glDeleteProgram(painter->program);
  gdk_gl_context_clear_current();
  g_object_unref(painter->context);
  g_array_unref(painter->spent);
}

void mi_painter_unref(MiPainter *painter) {
  g_rc_box_release_full(painter, clear_painter);
}

gboolean mi_painter_is_software(MiPainter *painter) {
  begin(painter);
  const char *name = (const char *)glGetString(GL_RENDERER);
  return name && (strstr(name, "llvmpipe") || strstr(name, "softpipe"));
}

// Software drivers compile at the first draw, which should not fall into a reconstruction.
static void warm_up(MiPainter *painter) {
  MiCoat coat = {mi_picture_new(mi_plane_new(2, 2), NULL), {.high = 1}, 1};
  const MiPlane *plane = coat.picture->plane;
  MiFrame frame = mi_frame_whole((MiBox){0, 0, 8, 8}, &plane->x, &plane->y);
  g_object_unref(mi_paint(painter, &(MiPainting){frame, 1, TRUE, &coat, 1}));
  mi_picture_free(coat.picture);
}

MiPainter *mi_painter_new(GdkDisplay *display, GError **error) {
  g_autoptr(GdkGLContext) context = mi_gl_context_new(display, error);
  if (!context)
    return NULL;
  gdk_gl_context_make_current(context);
  gboolean is_gles = gdk_gl_context_get_use_es(context);
  if (epoxy_gl_version() < (is_gles ? 30 : 33))
    return mi_fail_null(error, MI_ERROR_DEVICE, _("OpenGL 3.3 or OpenGL ES 3.0 is needed."));
  GLuint program = mi_plane_shader_new(is_gles, error);
  if (program == 0)
    return NULL;

  MiPainter *painter = g_rc_box_new0(MiPainter);
  painter->context = g_steal_pointer(&context);
  painter->program = program;
  painter->palette = mi_palette_texture_new();
  painter->no_marks = mi_gl_texture_new(GL_R8, 1, 1, &(guint8){MI_MARK_NONE});
  painter->spent = g_array_new(FALSE, FALSE, sizeof(GLuint));
  glGenVertexArrays(1, &painter->vertices);
  warm_up(painter);
  return painter;
}

MiPicture *mi_picture_new(MiPlane *plane, MiSharedTexture *shared) {
  MiPicture *picture = g_new0(MiPicture, 1);
  picture->plane = plane;
  picture->shared = shared;
  return picture;
}

void mi_picture_free(MiPicture *picture) {
  if (picture->uploader) {
    g_array_append_val(picture->uploader->spent, picture->values_texture);
    g_array_append_val(picture->uploader->spent, picture->marks_texture);
    mi_painter_unref(picture->uploader);
  }
  g_clear_pointer(&picture->shared, mi_shared_texture_give_back);
  mi_plane_unref(picture->plane);
  g_free(picture);
}

float mi_picture_read(const MiPicture *picture, MiPainter *painter, int column, int row) {
  if (picture->plane->values)
    return picture->plane->values[(gsize)row * picture->plane->width + column];
  float value = NAN;
  if (painter) {
    begin(painter);
    mi_gl_texture_read(picture->shared->id, (GdkRectangle){column, row, 1, 1}, &value);
    glFinish();
  }
  return value;
}

static void upload(MiPainter *painter, MiPicture *picture) {
  const MiPlane *plane = picture->plane;
  if (picture->shared || picture->uploader)
    return;
  picture->uploader = g_rc_box_acquire(painter);
  picture->values_texture = mi_gl_texture_new(GL_R32F, plane->width, plane->height, plane->values);
  if (plane->marks)
    picture->marks_texture = mi_gl_texture_new(GL_R8, plane->width, plane->height, plane->marks);
}

static void bind_texture(GLuint program, const char *name, int unit, GLuint texture) {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, texture);
  glUniform1i(glGetUniformLocation(program, name), unit);
}

// cell = pixel * slope + offset
typedef struct {
  double slope, offset;
  int samples;
} Mapping;

static Mapping map_pixels(const MiAxis *axis, int cells, double from, double to, double pixels) {
  double density = cells / (axis->end - axis->start), slope = (to - from) * density / pixels;
  return (Mapping){slope, (from - axis->start) * density,
                   (int)fmin(fmax(ceil(fabs(slope) - 1e-6), 1), MOST_SAMPLES)};
}

static void draw_coat(MiPainter *painter, const MiPainting *painting, const MiCoat *coat) {
  MiPicture *picture = coat->picture;
  const MiPlane *plane = picture->plane;
  const MiFrame *frame = &painting->frame;
  GLuint program = painter->program;
  upload(painter, picture);
  bind_texture(program, "values", 0,
               picture->shared ? picture->shared->id : picture->values_texture);
  bind_texture(program, "marks", 1, plane->marks ? picture->marks_texture : painter->no_marks);
  bind_texture(program, "palette", 2, painter->palette);

  Mapping x = map_pixels(&plane->x, plane->width, frame->left, frame->right,
                         frame->box.width * painting->scale);
  Mapping y = map_pixels(&plane->y, plane->height, frame->top, frame->bottom,
                         frame->box.height * painting->scale);
  glUniform4f(glGetUniformLocation(program, "to_cells"), x.slope, y.slope, x.offset, y.offset);
  glUniform2i(glGetUniformLocation(program, "size"), plane->width, plane->height);
  glUniform2i(glGetUniformLocation(program, "samples"), x.samples, y.samples);
  glUniform2f(glGetUniformLocation(program, "window"), coat->look.low,
              fmin(1 / (coat->look.high - coat->look.low), G_MAXFLOAT));
  glUniform1i(glGetUniformLocation(program, "map"), coat->look.map);
  glUniform1i(glGetUniformLocation(program, "scale"), coat->look.scale);
  glUniform1f(glGetUniformLocation(program, "opacity"), coat->opacity);
  glUniform1i(glGetUniformLocation(program, "has_marks"), plane->marks != NULL);
  glUniform1i(glGetUniformLocation(program, "blue_first"), painting->into_memory);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

// Takes over `pixels`.
static GdkTexture *wrap_pixels(guint8 *pixels, int width, int height, GdkMemoryFormat format) {
  g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, (gsize)4 * width * height);
  return gdk_memory_texture_new(width, height, format, bytes, (gsize)4 * width);
}

typedef struct {
  MiPainter *painter;
  GLuint texture;
} Loan;

static void end_loan(gpointer data) {
  Loan *loan = data;
  g_array_append_val(loan->painter->spent, loan->texture);
  mi_painter_unref(loan->painter);
  g_free(loan);
}

static GdkTexture *paint_with_gl(MiPainter *painter, const MiPainting *painting, int width,
                                 int height) {
  GLuint target = mi_gl_target_new(width, height), framebuffer = mi_gl_framebuffer_new(target);
  glViewport(0, 0, width, height);
  glClear(GL_COLOR_BUFFER_BIT);
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  glUseProgram(painter->program);
  glBindVertexArray(painter->vertices);
  for (guint i = 0; i < painting->n_coats; i++)
    draw_coat(painter, painting, &painting->coats[i]);
  glFinish();

  GdkTexture *texture = NULL;
  if (painting->into_memory) {
    guint8 *pixels = g_malloc((gsize)4 * width * height);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    texture = wrap_pixels(pixels, width, height, GDK_MEMORY_B8G8R8A8_PREMULTIPLIED);
    g_array_append_val(painter->spent, target);
  } else {
    Loan loan = {g_rc_box_acquire(painter), target};
    texture = gdk_gl_texture_new(painter->context, target, width, height, end_loan,
                                 g_memdup2(&loan, sizeof loan));
  }
  glDeleteFramebuffers(1, &framebuffer);
  return texture;
}

static GdkTexture *paint_with_cairo(const MiPainting *painting, int width, int height) {
  guint8 *pixels = g_malloc0((gsize)4 * width * height);
  g_autoptr(cairo_surface_t) surface =
      cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_ARGB32, width, height, 4 * width);
  g_autoptr(cairo_t) cr = cairo_create(surface);
  MiFrame frame = painting->frame;
  frame.box = (MiBox){0, 0, width, height};
  for (const MiCoat *coat = painting->coats; coat < painting->coats + painting->n_coats; coat++)
    if (coat->picture->plane->values)
      mi_draw_cells(cr, &frame, coat->picture->plane, &coat->look, coat->opacity);
  cairo_surface_finish(surface);
  return wrap_pixels(pixels, width, height, GDK_MEMORY_DEFAULT);
}

GdkTexture *mi_paint(MiPainter *painter, const MiPainting *painting) {
  int width = (int)painting->frame.box.width * painting->scale;
  int height = (int)painting->frame.box.height * painting->scale;
  if (painter)
    begin(painter);
  gboolean fits = painter && mi_gl_texture_fits(width, height);
  for (guint i = 0; fits && i < painting->n_coats; i++) {
    const MiPlane *plane = painting->coats[i].picture->plane;
    fits = mi_gl_texture_fits(plane->width, plane->height);
  }
  return fits ? paint_with_gl(painter, painting, width, height)
              : paint_with_cairo(painting, width, height);
}

#include "render/painter.h"

#include "render/shader.h"
#include "render/view-parts.h"

#include <math.h>
#include <string.h>

#define MOST_SAMPLES 16

struct MiPainter {
  GdkGLContext *context;
  GLuint colouring, placing; // programs
  GLuint vertices, palette, no_marks;
  // Textures are let go of in the midst of GTK's drawing, where the current context must not
  // change. They are deleted at the next painting.
  GArray *spent;
};

void mi_painter_begin(MiPainter *painter) {
  gdk_gl_context_make_current(painter->context);
  glDeleteTextures((GLsizei)painter->spent->len, &g_array_index(painter->spent, GLuint, 0));
  g_array_set_size(painter->spent, 0);
}

static void clear_painter(gpointer data) {
  MiPainter *painter = data;
  mi_painter_begin(painter);
  glDeleteTextures(2, (GLuint[]){painter->palette, painter->no_marks});
  glDeleteVertexArrays(1, &painter->vertices);
  glDeleteProgram(painter->colouring);
  glDeleteProgram(painter->placing);
  gdk_gl_context_clear_current();
  g_object_unref(painter->context);
  g_array_unref(painter->spent);
}

void mi_painter_unref(MiPainter *painter) {
  g_rc_box_release_full(painter, clear_painter);
}

gboolean mi_painter_is_software(MiPainter *painter) {
  mi_painter_begin(painter);
  const char *name = (const char *)glGetString(GL_RENDERER);
  return name && (strstr(name, "llvmpipe") || strstr(name, "softpipe"));
}

// Software drivers compile at the first draw, which should not fall into a reconstruction.
static void warm_up(MiPainter *painter) {
  MiCoat coat = {mi_picture_new(mi_plane_new(2, 2), NULL), {.high = 1}, 1};
  const MiPlane *plane = coat.picture->plane;
  MiFrame frame = mi_frame_whole((MiBox){0, 0, 8, 8}, &plane->x, &plane->y);
  gsk_render_node_unref(mi_paint(painter, &(MiPainting){frame, 1, TRUE, &coat, 1}));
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
  GLuint colouring = mi_shader_new("colour.frag", is_gles, error);
  GLuint placing = colouring != 0 ? mi_shader_new("place.frag", is_gles, error) : 0;
  if (placing == 0) {
    glDeleteProgram(colouring);
    return NULL;
  }

  MiPainter *painter = g_rc_box_new0(MiPainter);
  painter->context = g_steal_pointer(&context);
  painter->colouring = colouring;
  painter->placing = placing;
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
    GLuint textures[] = {picture->values_texture, picture->marks_texture, picture->colours_texture};
    g_array_append_vals(picture->uploader->spent, textures, G_N_ELEMENTS(textures));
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
    mi_painter_begin(painter);
    mi_gl_texture_read(picture->shared->id, (GdkRectangle){column, row, 1, 1}, &value);
    glFinish();
  }
  return value;
}

static void upload(MiPainter *painter, MiPicture *picture) {
  const MiPlane *plane = picture->plane;
  picture->uploader = g_rc_box_acquire(painter);
  picture->colours_texture = mi_gl_texture_new(GL_RGBA8, plane->width, plane->height, NULL);
  if (!picture->shared)
    picture->values_texture =
        mi_gl_texture_new(GL_R32F, plane->width, plane->height, plane->values);
  if (plane->marks)
    picture->marks_texture = mi_gl_texture_new(GL_R8, plane->width, plane->height, plane->marks);
}

static void bind_texture(GLuint program, const char *name, int unit, GLuint texture) {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, texture);
  glUniform1i(glGetUniformLocation(program, name), unit);
}

static gboolean same_look(const MiLook *a, const MiLook *b) {
  return a->map == b->map && a->scale == b->scale && a->low == b->low && a->high == b->high;
}

static void colour_cells(MiPainter *painter, MiPicture *picture, const MiLook *look) {
  if (!picture->uploader)
    upload(painter, picture);
  else if (same_look(look, &picture->look))
    return;
  picture->look = *look;
  const MiPlane *plane = picture->plane;
  GLuint program = painter->colouring,
         framebuffer = mi_gl_framebuffer_new(picture->colours_texture);
  glUseProgram(program);
  bind_texture(program, "values", 0,
               picture->shared ? picture->shared->id : picture->values_texture);
  bind_texture(program, "marks", 1, plane->marks ? picture->marks_texture : painter->no_marks);
  bind_texture(program, "palette", 2, painter->palette);
  glUniform2f(glGetUniformLocation(program, "window"), look->low,
              fmin(1 / (look->high - look->low), G_MAXFLOAT));
  glUniform1i(glGetUniformLocation(program, "map"), look->map);
  glUniform1i(glGetUniformLocation(program, "scale"), look->scale);
  glUniform1i(glGetUniformLocation(program, "has_marks"), plane->marks != NULL);
  glViewport(0, 0, plane->width, plane->height);
  glDisable(GL_BLEND);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glDeleteFramebuffers(1, &framebuffer);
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

static void place_cells(MiPainter *painter, const MiPainting *painting, const MiCoat *coat) {
  const MiPlane *plane = coat->picture->plane;
  const MiFrame *frame = &painting->frame;
  GLuint program = painter->placing;
  glUseProgram(program);
  bind_texture(program, "colours", 0, coat->picture->colours_texture);
  Mapping x = map_pixels(&plane->x, plane->width, frame->left, frame->right,
                         frame->box.width * painting->scale);
  Mapping y = map_pixels(&plane->y, plane->height, frame->top, frame->bottom,
                         frame->box.height * painting->scale);
  glUniform4f(glGetUniformLocation(program, "to_cells"), x.slope, y.slope, x.offset, y.offset);
  glUniform2i(glGetUniformLocation(program, "size"), plane->width, plane->height);
  glUniform2i(glGetUniformLocation(program, "samples"), x.samples, y.samples);
  glUniform1f(glGetUniformLocation(program, "opacity"), coat->opacity);
  glUniform1i(glGetUniformLocation(program, "blue_first"), painting->into_memory);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

// Takes over `pixels`. GTK's cairo renderer would convert a GdkTexture anew for every frame.
static GskRenderNode *wrap_pixels(const MiPainting *painting, cairo_surface_t *pixels) {
  graphene_rect_t bounds = mi_box_to_rect(painting->frame.box);
  GskRenderNode *node = gsk_cairo_node_new(&bounds);
  g_autoptr(cairo_t) cr = gsk_cairo_node_get_draw_context(node);
  cairo_surface_set_device_scale(pixels, painting->scale, painting->scale);
  cairo_set_source_surface(cr, pixels, bounds.origin.x, bounds.origin.y);
  cairo_paint(cr);
  cairo_surface_destroy(pixels);
  return node;
}

static cairo_surface_t *read_pixels(int width, int height) {
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
  guint32 *pixels = (guint32 *)cairo_image_surface_get_data(surface);
  if (!pixels)
    return surface;
  // The shader has put blue first, as cairo has it on a little-endian machine.
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
  for (gsize i = 0; G_BYTE_ORDER != G_LITTLE_ENDIAN && i < (gsize)width * height; i++)
    pixels[i] = GUINT32_FROM_LE(pixels[i]);
  cairo_surface_mark_dirty(surface);
  return surface;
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

// Takes over `target`.
static GskRenderNode *lend_texture(MiPainter *painter, const MiPainting *painting, GLuint target,
                                   int width, int height) {
  Loan loan = {g_rc_box_acquire(painter), target};
  g_autoptr(GdkTexture) texture = gdk_gl_texture_new(painter->context, target, width, height,
                                                     end_loan, g_memdup2(&loan, sizeof loan));
  graphene_rect_t bounds = mi_box_to_rect(painting->frame.box);
  return gsk_texture_node_new(texture, &bounds);
}

static GskRenderNode *paint_with_gl(MiPainter *painter, const MiPainting *painting, int width,
                                    int height) {
  glBindVertexArray(painter->vertices);
  for (guint i = 0; i < painting->n_coats; i++)
    colour_cells(painter, painting->coats[i].picture, &painting->coats[i].look);

  GLuint target = mi_gl_target_new(width, height), framebuffer = mi_gl_framebuffer_new(target);
  glViewport(0, 0, width, height);
  glClear(GL_COLOR_BUFFER_BIT);
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  for (guint i = 0; i < painting->n_coats; i++)
    place_cells(painter, painting, &painting->coats[i]);
  glFinish();

  GskRenderNode *node = painting->into_memory
                            ? wrap_pixels(painting, read_pixels(width, height))
                            : lend_texture(painter, painting, target, width, height);
  if (painting->into_memory)
    g_array_append_val(painter->spent, target);
  glDeleteFramebuffers(1, &framebuffer);
  return node;
}

static GskRenderNode *paint_with_cairo(const MiPainting *painting, int width, int height) {
  cairo_surface_t *pixels = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
  cairo_t *cr = cairo_create(pixels);
  MiFrame frame = painting->frame;
  frame.box = (MiBox){0, 0, width, height};
  for (const MiCoat *coat = painting->coats; coat < painting->coats + painting->n_coats; coat++)
    if (coat->picture->plane->values)
      mi_draw_cells(cr, &frame, coat->picture->plane, &coat->look, coat->opacity);
  cairo_destroy(cr);
  return wrap_pixels(painting, pixels);
}

GskRenderNode *mi_paint(MiPainter *painter, const MiPainting *painting) {
  int width = (int)painting->frame.box.width * painting->scale;
  int height = (int)painting->frame.box.height * painting->scale;
  if (painter)
    mi_painter_begin(painter);
  gboolean fits = painter && mi_gl_texture_fits(width, height);
  for (guint i = 0; fits && i < painting->n_coats; i++) {
    const MiPlane *plane = painting->coats[i].picture->plane;
    fits = mi_gl_texture_fits(plane->width, plane->height);
  }
  return fits ? paint_with_gl(painter, painting, width, height)
              : paint_with_cairo(painting, width, height);
}

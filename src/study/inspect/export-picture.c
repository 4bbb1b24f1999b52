#include "io/file.h"
#include "io/npy.h"
#include "study/inspect/export.h"

#include <math.h>

#define PICTURE_WIDTH 720
#define PICTURE_HEIGHT 560
#define PICTURE_SCALE 2

gboolean mi_picture_can_write(const char *path) {
  return mi_path_has_suffix(path, ".png") || mi_path_has_suffix(path, ".npy");
}

static gboolean write_values(const char *path, const MiPlane *plane, GError **error) {
  gsize shape[2] = {plane->height, plane->width}, cells = shape[0] * shape[1];
  g_autofree float *values = g_new(float, cells);
  for (gsize cell = 0; cell < cells; cell++)
    values[cell] = mi_plane_get_mark(plane, cell) == MI_MARK_NONE ? plane->values[cell] : NAN;
  return mi_npy_write(path, MI_FLOAT32, 2, shape, values, error);
}

gboolean mi_picture_write(const char *path, const MiFigure *figure, GError **error) {
  if (mi_path_has_suffix(path, ".npy"))
    return write_values(path, figure->plane, error);
  g_autoptr(cairo_surface_t) paper = mi_paper_new(PICTURE_WIDTH, PICTURE_HEIGHT, PICTURE_SCALE);
  g_autoptr(cairo_t) cr = cairo_create(paper);
  mi_draw_figure(cr, (MiBox){0, 0, PICTURE_WIDTH, PICTURE_HEIGHT}, figure);
  g_autoptr(GBytes) png = mi_surface_to_png(paper);
  return mi_file_write(path, g_bytes_get_data(png, NULL), g_bytes_get_size(png), error);
}

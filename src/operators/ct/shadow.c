#include "operators/ct/shadow.h"

// Joseph's interpolation and the blur of a cut reach up to half a voxel beyond the grid.
#define OUTSET 0.5

MiShadowBounds mi_shadow_bounds(const MiCamera *camera, const MiGrid *grid, double inset) {
  MiShadowBounds bounds = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (int corner = 0; corner < 8; corner++) {
    MiVec image = mi_camera_image(camera, mi_grid_corner(grid, corner, inset));
    if (!(image.at[2] > 0))
      return (MiShadowBounds){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    for (int side = 0; side < 2; side++) {
      bounds.least[side] = MIN(bounds.least[side], image.at[side] / image.at[2]);
      bounds.greatest[side] = MAX(bounds.greatest[side], image.at[side] / image.at[2]);
    }
  }
  return bounds;
}

typedef struct {
  int view, first[2];
} Window;

// Widens `size` to hold the view's shadow. FALSE if that misses the detector. A window has two rows
// and columns where the detector does, since a single one means a problem in two dimensions.
static gboolean find_window(Window *window, int size[2], const MiCtGeometry *geometry,
                            const MiGrid *grid) {
  MiShadowBounds bounds = mi_shadow_bounds(&geometry->cameras[window->view], grid, -OUTSET);
  int pixels[2] = {geometry->columns, geometry->rows}, end[2];
  for (int side = 0; side < 2; side++) {
    window->first[side] = (int)fmin(fmax(floor(bounds.least[side]), 0), pixels[side]);
    end[side] = (int)fmax(fmin(ceil(bounds.greatest[side]) + 1, pixels[side]), 0);
    if (window->first[side] >= end[side])
      return FALSE;
  }
  for (int side = 0; side < 2; side++)
    size[side] = MAX(size[side], end[side] - window->first[side]);
  return TRUE;
}

MiShadow mi_shadow(const MiCtGeometry *geometry, const MiGrid *grid) {
  int size[2] = {MIN(geometry->columns, 2), MIN(geometry->rows, 2)}, count = 0;
  g_autofree Window *windows = g_new0(Window, geometry->views);
  for (int v = 0; v < geometry->views; v++) {
    Window window = {v};
    if (find_window(&window, size, geometry, grid))
      windows[count++] = window;
  }
  count = MAX(count, 1);
  MiShadow shadow = {mi_ct_geometry_new(geometry->beam, size[MI_COLUMN], size[MI_ROW], count),
                     g_new(guint64, count)};
  for (int i = 0; i < count; i++) {
    int column = MIN(windows[i].first[MI_COLUMN], geometry->columns - size[MI_COLUMN]);
    int row = MIN(windows[i].first[MI_ROW], geometry->rows - size[MI_ROW]);
    MiCamera *camera = &shadow.windows->cameras[i];
    *camera = geometry->cameras[windows[i].view];
    mi_camera_remap(camera, (const double[2][3]){{1, 0, -column}, {0, 1, -row}});
    shadow.starts[i] =
        ((guint64)windows[i].view * geometry->rows + row) * geometry->columns + column;
  }
  shadow.is_whole = mi_ct_geometry_count(shadow.windows) == mi_ct_geometry_count(geometry);
  return shadow;
}

void mi_shadow_clear(MiShadow *shadow) {
  mi_ct_geometry_unref(shadow->windows);
  g_free(shadow->starts);
}

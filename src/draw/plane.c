#include "draw/plane.h"

#include <math.h>

// cairo refuses larger surfaces.
#define MAX_SURFACE_SIZE 16384

MiPlane *mi_plane_new_bare(int width, int height) {
  g_return_val_if_fail(width > 0 && height > 0, NULL);
  MiPlane *plane = g_atomic_rc_box_new0(MiPlane);
  plane->width = width;
  plane->height = height;
  plane->x = mi_axis_counting(_("Column"), 0, width);
  plane->y = mi_axis_counting(_("Row"), 0, height);
  return plane;
}

static gsize count_cells(const MiPlane *plane) {
  return (gsize)plane->width * plane->height;
}

MiPlane *mi_plane_new(int width, int height) {
  MiPlane *plane = mi_plane_new_bare(width, height);
  plane->values = g_new0(float, count_cells(plane));
  return plane;
}

MiPlane *mi_plane_ref(MiPlane *plane) {
  return g_atomic_rc_box_acquire(plane);
}

static void clear_plane(gpointer data) {
  MiPlane *plane = data;
  g_free(plane->values);
  g_free(plane->marks);
}

void mi_plane_unref(MiPlane *plane) {
  g_atomic_rc_box_release_full(plane, clear_plane);
}

void mi_plane_mark(MiPlane *plane, int column, int row, MiMark mark) {
  if (!plane->marks)
    plane->marks = g_malloc0(count_cells(plane));
  plane->marks[(gsize)row * plane->width + column] = mark;
}

MiMark mi_plane_get_mark(const MiPlane *plane, gsize cell) {
  if (plane->marks && plane->marks[cell] != MI_MARK_NONE)
    return plane->marks[cell];
  return isfinite(plane->values[cell]) ? MI_MARK_NONE : MI_MARK_ABSENT;
}

const char *mi_plane_mark_name(const MiPlane *plane, MiMark mark) {
  static const char *const names[MI_N_MARKS] = {N_("Value"), N_("Gap"), N_("Masked"), N_("Invalid"),
                                                N_("No value")};
  return plane->mark_names[mark] ? plane->mark_names[mark] : _(names[mark]);
}

MiColour mi_mark_colour(MiMark mark) {
  static const MiColour colours[MI_N_MARKS] = {
      [MI_MARK_GAP] = {0.40, 0.52, 0.40},
      [MI_MARK_MASKED] = {0.88, 0.32, 0.80},
      [MI_MARK_INVALID] = {0.64, 0.52, 0.28},
      [MI_MARK_ABSENT] = {0.40, 0.40, 0.52},
  };
  return colours[mark];
}

static double axis_cell(const MiAxis *axis, int count, double position) {
  return (position - axis->start) / (axis->end - axis->start) * count;
}

gboolean mi_plane_locate(const MiPlane *plane, double x, double y, int *column, int *row) {
  double across = axis_cell(&plane->x, plane->width, x);
  double up = axis_cell(&plane->y, plane->height, y);
  if (!(across >= 0 && across <= plane->width && up >= 0 && up <= plane->height))
    return FALSE;
  *column = MIN((int)across, plane->width - 1);
  *row = MIN((int)up, plane->height - 1);
  return TRUE;
}

double mi_plane_x(const MiPlane *plane, double column) {
  return plane->x.start + (column + 0.5) / plane->width * (plane->x.end - plane->x.start);
}

double mi_plane_y(const MiPlane *plane, double row) {
  return plane->y.start + (row + 0.5) / plane->height * (plane->y.end - plane->y.start);
}

MiPlaneSurvey mi_plane_survey(const MiPlane *plane) {
  float least = INFINITY, greatest = -INFINITY;
  guint marks = 0;
  for (gsize cell = 0; cell < count_cells(plane); cell++) {
    MiMark mark = mi_plane_get_mark(plane, cell);
    if (mark == MI_MARK_NONE) {
      least = MIN(least, plane->values[cell]);
      greatest = MAX(greatest, plane->values[cell]);
    } else {
      marks |= 1U << mark;
    }
  }
  return least <= greatest ? (MiPlaneSurvey){least, greatest, marks} : (MiPlaneSurvey){0, 0, marks};
}

static guint32 pack(MiColour colour) {
  return (guint32)lround(colour.red * 255) << 16 | (guint32)lround(colour.green * 255) << 8 |
         (guint32)lround(colour.blue * 255);
}

static cairo_surface_t *colour_cells(const MiPlane *plane, const MiLook *look) {
  guint32 palette[MI_MAP_STEPS];
  for (int step = 0; step < MI_MAP_STEPS; step++)
    palette[step] = pack(mi_colour_map_at(look->map, step / (MI_MAP_STEPS - 1.0)));

  gsize width = MIN(plane->width, MAX_SURFACE_SIZE), height = MIN(plane->height, MAX_SURFACE_SIZE);
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
  guint32 *pixels = (guint32 *)cairo_image_surface_get_data(surface);
  gsize stride = cairo_image_surface_get_stride(surface) / sizeof(guint32);
  for (gsize y = 0; pixels && y < height; y++)
    for (gsize x = 0; x < width; x++) {
      gsize cell = y * plane->height / height * plane->width + x * plane->width / width;
      MiMark mark = mi_plane_get_mark(plane, cell);
      double fraction = mi_look_fraction(look, plane->values[cell]);
      pixels[y * stride + x] = mark == MI_MARK_NONE
                                   ? palette[(int)(fraction * (MI_MAP_STEPS - 1) + 0.5)]
                                   : pack(mi_mark_colour(mark));
    }
  cairo_surface_mark_dirty(surface);
  return surface;
}

void mi_draw_cells(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, const MiLook *look,
                   double opacity) {
  g_autoptr(cairo_surface_t) cells = colour_cells(plane, look);
  int width = cairo_image_surface_get_width(cells), height = cairo_image_surface_get_height(cells);
  double x = mi_frame_page_x(frame, plane->x.start), y = mi_frame_page_y(frame, plane->y.start);
  double cell_width = (mi_frame_page_x(frame, plane->x.end) - x) / width;
  double cell_height = (mi_frame_page_y(frame, plane->y.end) - y) / height;
  if (!isnormal(cell_width) || !isnormal(cell_height))
    return;

  cairo_save(cr);
  cairo_rectangle(cr, frame->box.x, frame->box.y, frame->box.width, frame->box.height);
  cairo_clip(cr);
  cairo_translate(cr, x, y);
  cairo_scale(cr, cell_width, cell_height);
  cairo_rectangle(cr, 0, 0, width, height);
  cairo_clip(cr);
  cairo_set_source_surface(cr, cells, 0, 0);
  // Cells smaller than a pixel are averaged, so that no thin stripe drops out. Viewers of vector
  // files do that themselves.
  gboolean averaged = fmin(fabs(cell_width), fabs(cell_height)) < 1 &&
                      cairo_surface_get_type(cairo_get_target(cr)) != CAIRO_SURFACE_TYPE_PDF;
  cairo_pattern_set_filter(cairo_get_source(cr),
                           averaged ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_paint_with_alpha(cr, opacity);
  cairo_restore(cr);
}

double mi_plane_total(const MiPlane *plane) {
  double total = 0;
  for (gsize cell = 0; cell < count_cells(plane); cell++)
    total += plane->values[cell];
  return total;
}

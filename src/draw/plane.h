// A two-dimensional picture in host memory: a slice, a sinogram, a Michelogram, a projection.
#pragma once

#include "draw/axes.h"
#include "draw/look.h"

// Cells that hold no value, each kind in a colour that no colour map has.
typedef enum {
  MI_MARK_NONE,
  MI_MARK_GAP,
  MI_MARK_MASKED,
  MI_MARK_INVALID,
  MI_MARK_ABSENT, // also any value that is not finite
  MI_N_MARKS,
} MiMark;

// Fill it on any thread. Once shown, it is no longer written to.
typedef struct {
  int width, height;
  float *values;                      // [row][column]; cell [0][0] lies at the start of both axes
  guint8 *marks;                      // of MiMark, likewise; NULL until mi_plane_mark() is called
  MiAxis x, y;                        // count columns and rows until they are replaced
  const char *unit;                   // of the values: NULL, a literal, or from g_intern_string()
  const char *mark_names[MI_N_MARKS]; // likewise; for the legend, where the usual names do not fit
} MiPlane;

// All zeros.
MiPlane *mi_plane_new(int width, int height);
// With axes alone, for values that are kept elsewhere.
MiPlane *mi_plane_new_bare(int width, int height);
MiPlane *mi_plane_ref(MiPlane *plane);
void mi_plane_unref(MiPlane *plane);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPlane, mi_plane_unref)

void mi_plane_mark(MiPlane *plane, int column, int row, MiMark mark);
MiMark mi_plane_get_mark(const MiPlane *plane, gsize cell);
const char *mi_plane_mark_name(const MiPlane *plane, MiMark mark);
MiColour mi_mark_colour(MiMark mark);

// The cell at the axes' coordinates (x, y). FALSE outside the plane.
gboolean mi_plane_locate(const MiPlane *plane, double x, double y, int *column, int *row);
// The coordinates of a cell's centre.
double mi_plane_x(const MiPlane *plane, double column);
double mi_plane_y(const MiPlane *plane, double row);

typedef struct {
  double least, greatest; // of the unmarked cells; both 0 where there is none
  guint marks;            // bit `1 << mark` is set for each mark in use
} MiPlaneSurvey;

MiPlaneSurvey mi_plane_survey(const MiPlane *plane);
// Of all cells, marked or not.
double mi_plane_total(const MiPlane *plane);

// The cells alone, as far as they lie in `frame`.
void mi_draw_cells(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, const MiLook *look,
                   double opacity);

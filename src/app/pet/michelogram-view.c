// The Michelogram, which also chooses the rings that the sinogram shows.
#include "app/controls.h"
#include "app/pet/parts.h"

#include <math.h>

// In points. In smaller cells the strokes of the planes would hide the counts.
#define LEAST_CELL_FOR_PLANES 6.0

static void follow_shading(GtkWidget *view, MiShading *leader) {
  MiShading *own = mi_plane_view_get_shading(MI_PLANE_VIEW(view));
  mi_shading_set_map(own, mi_shading_get_look(leader)->map);
  mi_shading_set_scale(own, mi_shading_get_look(leader)->scale);
}

static void show_picture(GtkWidget *view, MiInspection *inspection) {
  const MiDataPicture *picture = &inspection->michelogram;
  mi_shading_set_centre(mi_plane_view_get_shading(MI_PLANE_VIEW(view)),
                        (picture->look.low + picture->look.high) / 2);
  mi_plane_view_show(view, picture->plane, &picture->look);
}

// While a segment is on show, a click chooses another segment.
static void on_pick(GtkWidget *view, double x, double y, MiInspection *inspection) {
  gssize cell = mi_plane_view_cell(view, x, y);
  if (cell < 0)
    return;
  int rings = inspection->michelogram.plane->width, from = cell % rings, to = cell / rings;
  MiView wanted = inspection->view;
  wanted.rings = wanted.rings.kind == MI_RINGS_SEGMENT ? (MiRings){MI_RINGS_SEGMENT, to - from}
                                                       : (MiRings){MI_RINGS_PAIR, from, to};
  mi_inspection_set_view(inspection, wanted);
}

static void on_drag(GtkWidget *view, double from_x, double from_y, double x, double y,
                    gboolean done, MiInspection *inspection) {
  on_pick(view, x, y, inspection);
}

// Along the segment, or from one segment to the next.
static void on_step(GtkWidget *view, int steps, MiInspection *inspection) {
  const MiPlane *plane = inspection->michelogram.plane;
  const MiSinogramLayout *planes = mi_inspection_get_planes(inspection);
  MiView wanted = inspection->view;
  MiRings *rings = &wanted.rings;
  if (planes && mi_inspection_shows_planes(inspection) && rings->kind != MI_RINGS_TOUCHING) {
    *rings = mi_planes_step(planes, *rings, steps);
    mi_inspection_set_view(inspection, wanted);
    return;
  }
  if (plane && rings->kind != MI_RINGS_SEGMENT)
    steps = CLAMP(steps, -MIN(rings->first, rings->second),
                  plane->width - 1 - MAX(rings->first, rings->second));
  rings->first += steps;
  rings->second += steps;
  mi_inspection_set_view(inspection, wanted);
}

static void on_describe(GtkWidget *view, GString *text, double x, double y,
                        MiInspection *inspection) {
  const MiDataPicture *picture = &inspection->michelogram;
  gssize cell = mi_plane_view_cell(view, x, y);
  if (cell < 0 || mi_plane_view_get_plane(MI_PLANE_VIEW(view)) != picture->plane)
    return;
  int rings = picture->plane->width, from = cell % rings, to = cell / rings;
  const char *value = g_strrstr(text->str, " · ");
  g_autofree char *ending = g_strdup(value ? value : "");
  g_string_printf(text, _("Rings %d → %d%s\nRing difference %d"), from, to, ending, to - from);
  const MiSinogramLayout *planes = mi_inspection_get_planes(inspection);
  g_autofree char *plane =
      planes ? mi_planes_describe(planes, (MiRings){MI_RINGS_PAIR, from, to}) : NULL;
  if (plane)
    g_string_append_printf(text, " · %s", plane);
}

// With a dark rim, so that it shows on both ends of the colour map.
static void stroke(cairo_t *cr, double width, double opacity) {
  cairo_set_line_width(cr, width + 1.5);
  mi_draw_set_colour(cr, MI_BLACK, 0.6 * opacity);
  cairo_stroke_preserve(cr);
  cairo_set_line_width(cr, width);
  mi_draw_set_colour(cr, MI_WHITE, opacity);
  cairo_stroke(cr);
}

static void draw_planes(cairo_t *cr, const MiFrame *frame, const MiSinogramLayout *planes) {
  cairo_save(cr);
  if (fabs(mi_frame_page_x(frame, 1) - mi_frame_page_x(frame, 0)) >= LEAST_CELL_FOR_PLANES) {
    mi_planes_trace_planes(cr, frame, planes);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    stroke(cr, 0.8, 0.6);
  }
  mi_planes_trace_segments(cr, frame, planes);
  stroke(cr, 1.2, 1);
  cairo_restore(cr);
}

static void on_draw_overlay(GtkWidget *view, cairo_t *cr, const MiFrame *frame,
                            MiInspection *inspection) {
  const MiDataPicture *picture = &inspection->michelogram;
  const MiSinogramLayout *planes = mi_inspection_get_planes(inspection);
  MiRings rings = inspection->view.rings;
  if (!picture->plane)
    return;
  if (planes)
    draw_planes(cr, frame, planes);
  if (rings.kind == MI_RINGS_ALL && !inspection->has_line)
    return;
  g_autofree guint8 *flags = planes && mi_inspection_shows_planes(inspection)
                                 ? mi_planes_flag_rings(planes, rings)
                                 : mi_flag_rings(picture->layout->binning->scanner, rings);
  mi_outline_cells(cr, frame, picture->plane, flags);
  mi_draw_highlight(cr, inspection->has_line ? MI_POINTED_COLOUR : MI_PICKED_COLOUR);
}

static void show_title(GtkWidget *view, MiInspection *inspection) {
  const MiSinogramLayout *planes = mi_inspection_get_planes(inspection);
  int count = planes ? mi_sinogram_n_planes(planes) : 0;
  g_autofree char *title =
      planes ? g_strdup_printf(ngettext("Michelogram · span %d, %d plane",
                                        "Michelogram · span %d, %d planes", count),
                               planes->span, count)
             : g_strdup(_("Michelogram"));
  mi_plane_view_set_title(MI_PLANE_VIEW(view), title);
}

GtkWidget *mi_michelogram_view_new(MiInspection *inspection, gboolean compact) {
  GtkWidget *view = mi_plane_view_new(mi_document_get_renderer(inspection->document), NULL);
  gtk_widget_set_name(view, "michelogram");
  if (compact) {
    mi_name_control(view, _("Michelogram"));
  } else {
    mi_inspection_follow(inspection, "data-changed", view, show_title);
    mi_plane_view_set_readout_lines(MI_PLANE_VIEW(view), 2);
  }
  MiViewHandlers handlers = {.pick = on_pick,
                             .drag = on_drag,
                             .step = on_step,
                             .describe = on_describe,
                             .draw_overlay = on_draw_overlay};
  mi_plane_view_connect(view, handlers, inspection);
  MI_FOLLOW(inspection->shading, "changed", follow_shading, view);
  follow_shading(view, inspection->shading);
  mi_inspection_follow(inspection, "pictures-changed", view, show_picture);
  mi_inspection_follow(inspection, "data-changed", view, mi_redraw);
  mi_inspection_follow(inspection, "view-changed", view, mi_redraw);
  mi_inspection_follow(inspection, "pointer-changed", view, mi_redraw);
  return view;
}

// The Michelogram, which also chooses the rings that the sinogram shows.
#include "app/pet/parts.h"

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
  MiView wanted = inspection->view;
  MiRings *rings = &wanted.rings;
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
}

static void outline(cairo_t *cr, const MiFrame *frame, const MiDataPicture *picture, MiRings rings,
                    MiColour colour) {
  g_autofree guint8 *flags = mi_flag_rings(picture->layout->binning->scanner, rings);
  mi_outline_cells(cr, frame, picture->plane, flags);
  mi_draw_highlight(cr, colour);
}

static void on_draw_overlay(GtkWidget *view, cairo_t *cr, const MiFrame *frame,
                            MiInspection *inspection) {
  const MiDataPicture *picture = &inspection->michelogram;
  if (!picture->plane)
    return;
  if (inspection->view.rings.kind != MI_RINGS_ALL || inspection->has_line)
    outline(cr, frame, picture, inspection->view.rings,
            inspection->has_line ? MI_POINTED_COLOUR : MI_PICKED_COLOUR);
}

GtkWidget *mi_michelogram_view_new(MiInspection *inspection, gboolean compact) {
  GtkWidget *view = mi_plane_view_new(mi_document_get_renderer(inspection->document), NULL);
  gtk_widget_set_name(view, "michelogram");
  if (compact) {
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Michelogram"), -1);
  } else {
    mi_plane_view_set_title(MI_PLANE_VIEW(view), _("Michelogram"));
    mi_plane_view_set_readout_lines(MI_PLANE_VIEW(view), 2);
  }
  MiViewHandlers handlers = {.pick = on_pick,
                             .drag = on_drag,
                             .step = on_step,
                             .describe = on_describe,
                             .draw_overlay = on_draw_overlay};
  mi_plane_view_connect(view, handlers, inspection);
  g_signal_connect_object(inspection->shading, "changed", G_CALLBACK(follow_shading), view,
                          G_CONNECT_SWAPPED);
  follow_shading(view, inspection->shading);
  mi_inspection_follow(inspection, "pictures-changed", view, show_picture);
  mi_inspection_follow(inspection, "view-changed", view, mi_redraw);
  mi_inspection_follow(inspection, "pointer-changed", view, mi_redraw);
  return view;
}

#include "app/pet/parts.h"

#include <math.h>

#define PIN_RADIUS 6.0

static char *title_of(const MiDataPicture *picture) {
  if (picture->layout || !picture->plane)
    return mi_view_describe(&picture->view);
  g_autofree char *planes = mi_planes_describe(&picture->planes, picture->view.rings);
  return g_strdup_printf(_("%s in %s"), mi_shown_label(picture->shown), planes);
}

static void show_picture(GtkWidget *view, MiInspection *inspection) {
  const MiDataPicture *picture = &inspection->sinogram;
  g_autofree char *title = title_of(picture);
  mi_plane_view_set_title(MI_PLANE_VIEW(view), title);
  mi_plane_view_set_placeholder(MI_PLANE_VIEW(view), inspection->obstacle ? inspection->obstacle
                                                     : mi_inspection_get_rings(inspection)
                                                         ? _("Summing the counts…")
                                                         : inspection->status);
  mi_plane_view_show(view, picture->plane, &picture->look);
}

static void on_hover(GtkWidget *view, double x, double y, MiInspection *inspection) {
  mi_inspection_point_at(inspection, mi_plane_view_cell(view, x, y));
}

static void on_pick(GtkWidget *view, double x, double y, MiInspection *inspection) {
  mi_inspection_pin(inspection, mi_plane_view_cell(view, x, y));
}

static void on_drag(GtkWidget *view, double from_x, double from_y, double x, double y,
                    gboolean done, MiInspection *inspection) {
  on_pick(view, x, y, inspection);
}

static void on_describe(GtkWidget *view, GString *text, double x, double y,
                        MiInspection *inspection) {
  const MiDataPicture *picture = &inspection->sinogram;
  gssize cell = mi_plane_view_cell(view, x, y);
  if (cell < 0 || mi_plane_view_get_plane(MI_PLANE_VIEW(view)) != picture->plane)
    return;
  if (!picture->layout) {
    guint32 ids[2];
    mi_planes_cell_ends(&picture->planes, picture->view.rings, cell, ids);
    g_string_append_printf(text, _("\nA typical line: detectors %u → %u"), ids[0], ids[1]);
    return;
  }
  if (picture->plain != picture->plane ||
      mi_plane_get_mark(picture->plane, cell) == MI_MARK_INVALID) {
    g_autofree char *counts = mi_format_number(picture->plain->values[cell], 4);
    g_string_append_printf(text, _(" · %s counts"), counts);
  }
  if (inspection->counts->free_ends)
    return;
  MiCellLine line = mi_cell_line(picture->layout, picture->view.rings, cell);
  g_autofree char *about = mi_cell_line_describe(picture->layout->binning, &line);
  g_string_append_printf(text, "\n%s", about);
}

static void draw_panels(cairo_t *cr, const MiFrame *frame, const MiDataPicture *picture) {
  const MiLayout *layout = picture->layout;
  int layers = layout->binning->scanner->layout.layers, width = layout->width / layout->panels;
  for (int panel = 0; panel < layout->panels && layout->panels > 1; panel++) {
    double x = mi_frame_page_x(frame, mi_plane_x(picture->plane, panel * width - 0.5));
    g_autofree char *name = g_strdup_printf("%d → %d", panel % layers, panel / layers);
    mi_draw_tag(cr, x + 4, frame->box.y + MI_TEXT_HEIGHT + 6, name, MI_WHITE);
    cairo_move_to(cr, x, frame->box.y);
    cairo_rel_line_to(cr, 0, frame->box.height);
    mi_draw_highlight(cr, MI_WHITE);
  }
}

static void draw_sinusoid(cairo_t *cr, const MiFrame *frame, const MiDataPicture *picture,
                          const guint8 *flags) {
  const MiPlane *plane = picture->plane;
  int width = plane->width / picture->layout->panels;
  for (int start = 0; start < plane->width; start += width) {
    cairo_new_sub_path(cr);
    for (int row = 0; row < plane->height; row++) {
      const guint8 *first = flags + (gsize)row * plane->width,
                   *found = memchr(first + start, TRUE, width);
      if (found)
        mi_frame_line_to(frame, cr, mi_plane_x(plane, found - first), mi_plane_y(plane, row));
      else
        cairo_new_sub_path(cr);
    }
  }
  mi_draw_highlight(cr, MI_WHITE);
}

// Says what the marks are, from the lower left corner up.
static void draw_tags(cairo_t *cr, const MiFrame *frame, MiInspection *inspection) {
  double x = frame->box.x + 4, y = frame->box.y + frame->box.height - 4;
  const GArray *picked = inspection->picked;
  if (inspection->trace) {
    g_autofree char *name =
        picked->len == 1
            ? g_strdup_printf(_("Detector %u"), g_array_index(picked, guint32, 0))
            : g_strdup_printf(ngettext("%u detector", "%u detectors", picked->len), picked->len);
    mi_draw_tag(cr, x, y, name, MI_PICKED_COLOUR);
    y -= MI_TEXT_HEIGHT + 6;
  }
  if (inspection->sinusoid)
    mi_draw_tag(cr, x, y, _("Crosshair"), MI_WHITE);
}

static void on_draw_overlay(GtkWidget *view, cairo_t *cr, const MiFrame *frame,
                            MiInspection *inspection) {
  const MiPlane *plane = inspection->sinogram.plane;
  if (!plane)
    return;
  if (inspection->sinogram.layout)
    draw_panels(cr, frame, &inspection->sinogram);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  if (inspection->trace) {
    mi_flank_cells(cr, frame, plane, inspection->trace);
    mi_draw_highlight(cr, MI_PICKED_COLOUR);
  }
  if (inspection->sinogram.layout && inspection->sinusoid)
    draw_sinusoid(cr, frame, &inspection->sinogram, inspection->sinusoid);
  if (inspection->pinned >= 0) {
    int column = inspection->pinned % plane->width, row = inspection->pinned / plane->width;
    cairo_new_path(cr);
    cairo_arc(cr, mi_frame_page_x(frame, mi_plane_x(plane, column)),
              mi_frame_page_y(frame, mi_plane_y(plane, row)), PIN_RADIUS, 0, 2 * G_PI);
    mi_draw_highlight(cr, MI_POINTED_COLOUR);
  }
  draw_tags(cr, frame, inspection);
}

GtkWidget *mi_sinogram_view_new(MiInspection *inspection) {
  GtkWidget *view =
      mi_plane_view_new(mi_document_get_renderer(inspection->document), inspection->shading);
  g_object_set(view, "name", "sinogram", "hexpand", TRUE, "vexpand", TRUE, NULL);
  mi_plane_view_set_stretch(MI_PLANE_VIEW(view), TRUE);
  mi_plane_view_set_readout_lines(MI_PLANE_VIEW(view), 2);
  MiViewHandlers handlers = {.hover = on_hover,
                             .pick = on_pick,
                             .drag = on_drag,
                             .describe = on_describe,
                             .draw_overlay = on_draw_overlay};
  mi_plane_view_connect(view, handlers, inspection);
  mi_inspection_follow(inspection, "data-changed", view, show_picture);
  mi_inspection_follow(inspection, "pictures-changed", view, show_picture);
  mi_inspection_follow(inspection, "picks-changed", view, mi_redraw);
  return view;
}

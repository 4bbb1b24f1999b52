#include "app/ct/data-overlay.h"

enum {
  LINK_COLOUR,
  AXIS_COLOUR,
  POINT_COLOUR
};

void mi_ct_draw_axis(cairo_t *cr, const MiFrame *frame, const MiCtScan *scan, const MiCtAxis *axis,
                     MiCtCut cut, int index) {
  double slope = mi_ct_axis_slope(scan->whole, axis->roll), ends[] = {frame->top, frame->bottom};
  for (int i = 0; i < 2; i++) {
    double row = cut == MI_CT_PROJECTION ? ends[i] : mi_ct_scan_whole_pixel(scan, MI_ROW, index);
    mi_frame_line_to(frame, cr, axis->column + slope * (row - axis->row), ends[i]);
  }
  double x = 0, y = 0;
  cairo_get_current_point(cr, &x, &y);
  cairo_set_dash(cr, (double[]){6, 5}, 2, 0);
  mi_draw_highlight(cr, mi_accent_colour(AXIS_COLOUR));
  cairo_set_dash(cr, NULL, 0, 0);
  mi_draw_tag(cr, x + 4, y - 4, _("Axis"), mi_accent_colour(AXIS_COLOUR));
}

void mi_ct_draw_point(cairo_t *cr, const MiFrame *frame, const MiCtScan *scan, const MiPlane *plane,
                      const double point[3], MiCtCut cut, int index) {
  double pixel[2];
  if (cut == MI_CT_PROJECTION &&
      mi_camera_project(&scan->geometry->cameras[index], point, pixel) > 0)
    cairo_arc(cr, mi_frame_page_x(frame, mi_plane_x(plane, pixel[MI_COLUMN])),
              mi_frame_page_y(frame, mi_plane_y(plane, pixel[MI_ROW])), 5, 0, 2 * G_PI);
  for (int view = 0; cut == MI_CT_SINOGRAM && view < scan->geometry->views; view++)
    if (mi_camera_project(&scan->geometry->cameras[view], point, pixel) > 0)
      mi_frame_line_to(frame, cr, mi_plane_x(plane, pixel[MI_COLUMN]), mi_plane_y(plane, view));
  mi_draw_highlight(cr, mi_accent_colour(POINT_COLOUR));
}

void mi_ct_draw_link(cairo_t *cr, const MiFrame *frame, const MiPlane *plane, int line) {
  double y = mi_frame_page_y(frame, mi_plane_y(plane, line));
  // Only its ends, so that the line itself stays to be seen.
  for (int end = 0; end < 2; end++) {
    cairo_move_to(cr, frame->box.x + end * frame->box.width, y);
    cairo_rel_line_to(cr, (end ? -0.08 : 0.08) * frame->box.width, 0);
  }
  mi_draw_highlight(cr, mi_accent_colour(LINK_COLOUR));
}

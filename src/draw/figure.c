#include "draw/figure.h"

#include <math.h>

#define TITLE_HEIGHT 22.0
#define LEGEND_HEIGHT 18.0
#define BAR_GAP 8.0
#define BAR_WIDTH 11.0
#define BAR_LEAST_HEIGHT 90.0
#define SWATCH 10.0
// Half a tick label may hang over the frame.
#define OVERHANG 12.0

MiBox mi_figure_room(cairo_t *cr, MiBox box, const MiFigure *figure) {
  double left = ceil(mi_axes_left_margin(cr, &figure->plane->y));
  double right = figure->no_colour_bar ? OVERHANG : BAR_GAP + BAR_WIDTH + MI_COLOUR_BAR_LABELS;
  double top = figure->title ? TITLE_HEIGHT : OVERHANG;
  double bottom = MI_AXES_BOTTOM_MARGIN + (figure->marks ? LEGEND_HEIGHT : 0);
  return (MiBox){box.x + left, box.y + top, fmax(box.width - left - right, 1),
                 fmax(box.height - top - bottom, 1)};
}

// The part of `axis` that shows when the whole of it would be `full` long, and `shown` is.
static MiAxis visible_part(MiAxis axis, double shown, double full, double *centre) {
  double half = fmin(shown / full, 1) / 2, span = axis.end - axis.start;
  *centre = CLAMP(*centre, half, 1 - half);
  axis.end = axis.start + (*centre + half) * span;
  axis.start += (*centre - half) * span;
  return axis;
}

MiFrame mi_figure_frame(const MiFigure *figure, MiBox room, MiZoom *zoom) {
  const MiPlane *plane = figure->plane;
  double width = room.width, height = room.height;
  if (!figure->stretch) {
    double aspect = fabs((plane->x.end - plane->x.start) / (plane->y.end - plane->y.start));
    width = fmin(room.width, room.height * aspect);
    height = width / aspect;
  }
  width = fmax(round(width * zoom->factor), 1);
  height = fmax(round(height * zoom->factor), 1);
  MiBox box = {.width = fmin(width, round(room.width)), .height = fmin(height, round(room.height))};
  box.x = round(room.x + (room.width - box.width) / 2);
  box.y = round(room.y + (room.height - box.height) / 2);
  MiAxis x = visible_part(plane->x, box.width, width, &zoom->centre[0]);
  MiAxis y = visible_part(plane->y, box.height, height, &zoom->centre[1]);
  return mi_frame_whole(box, &x, &y);
}

static void draw_legend(cairo_t *cr, MiBox box, const MiFrame *frame, const MiFigure *figure) {
  double widths[MI_N_MARKS] = {0}, total = 0;
  for (MiMark mark = MI_MARK_GAP; mark < MI_N_MARKS; mark++)
    if (figure->marks & 1U << mark) {
      widths[mark] = SWATCH + 14 + mi_text_width(cr, mi_plane_mark_name(figure->plane, mark));
      total += widths[mark];
    }
  double squeeze = fmin(box.width / total, 1), length = total * squeeze;
  double x = frame->box.x + (frame->box.width - length) / 2;
  x = fmax(fmin(x, box.x + box.width - length), box.x);
  double y = frame->box.y + frame->box.height + MI_AXES_BOTTOM_MARGIN + LEGEND_HEIGHT / 2;
  for (MiMark mark = MI_MARK_GAP; mark < MI_N_MARKS; mark++) {
    if (widths[mark] == 0)
      continue;
    mi_draw_set_colour(cr, mi_mark_colour(mark), 1);
    cairo_rectangle(cr, round(x), y - SWATCH / 2, SWATCH, SWATCH);
    cairo_fill(cr);
    mi_draw_set_colour(cr, figure->ink, 0.8);
    mi_draw_text(cr, x + SWATCH + 4, y, mi_plane_mark_name(figure->plane, mark),
                 (MiTextStyle){.down = 0.5, .max_width = widths[mark] * squeeze - SWATCH - 6});
    x += widths[mark] * squeeze;
  }
}

void mi_draw_figure_border(cairo_t *cr, MiBox box, const MiFrame *frame, const MiFigure *figure) {
  MiBox cells = frame->box;
  cairo_save(cr);
  mi_draw_axes(cr, frame, &figure->plane->x, &figure->plane->y, figure->ink);
  if (figure->title) {
    double middle = cells.x + cells.width / 2;
    double reach = fmin(middle - box.x, box.x + box.width - middle);
    mi_draw_set_colour(cr, figure->ink, 1);
    mi_draw_text(cr, middle, cells.y - 4, figure->title,
                 (MiTextStyle){.across = 0.5, .down = 1, .max_width = 2 * reach, .bold = TRUE});
  }
  if (!figure->no_colour_bar) {
    double height = fmax(cells.height, fmin(BAR_LEAST_HEIGHT, box.height / 2));
    MiBox bar = {cells.x + cells.width + BAR_GAP, round(cells.y + (cells.height - height) / 2),
                 BAR_WIDTH, round(height)};
    mi_draw_colour_bar(cr, bar, &figure->look, figure->plane->unit, figure->ink);
  }
  if (figure->marks)
    draw_legend(cr, box, frame, figure);
  cairo_restore(cr);
}

MiFrame mi_draw_figure(cairo_t *cr, MiBox box, const MiFigure *figure) {
  MiFigure surveyed = *figure;
  surveyed.marks = mi_plane_survey(figure->plane).marks;
  MiFrame frame = mi_figure_frame(&surveyed, mi_figure_room(cr, box, &surveyed), &MI_ZOOM_WHOLE);
  mi_draw_cells(cr, &frame, figure->plane, &figure->look, 1);
  mi_draw_figure_border(cr, box, &frame, &surveyed);
  return frame;
}

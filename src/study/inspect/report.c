#include "study/inspect/report.h"

#include "draw/figure.h"
#include "io/file.h"
#include "pet/inspect/cell.h"
#include "pet/inspect/cut.h"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

// A4, in units that suit the figures' lettering.
#define POINTS_PER_UNIT 0.72
#define PAGE_WIDTH (595.28 / POINTS_PER_UNIT)
#define PAGE_HEIGHT (841.89 / POINTS_PER_UNIT)
#define MARGIN 64.0
#define WIDTH (PAGE_WIDTH - 2 * MARGIN)
#define FIGURE_HEIGHT 290.0
#define MAP_HEIGHT 200.0
#define SINOGRAM_SHARE 0.57
#define MOST_ILLUSTRATED 8
#define MOST_ID_CHARACTERS 300

typedef struct {
  cairo_t *cr;
  double y;
  const MiFindings *findings;
  const MiCounts *counts;
  const MiTask *task;
} Report;

static const char title_font[] = "Sans Bold 22px", heading_font[] = "Sans Bold 16px",
                  finding_font[] = "Sans Bold 13px", body_font[] = "Sans 13px",
                  small_font[] = "Sans 11px";

static void need(Report *report, double height) {
  if (report->y + height <= PAGE_HEIGHT - MARGIN)
    return;
  cairo_show_page(report->cr);
  report->y = MARGIN;
}

static MiBox take(Report *report, double height) {
  need(report, height);
  report->y += height;
  return (MiBox){MARGIN, report->y - height, WIDTH, height};
}

static void write_text(Report *report, double space_above, const char *font_name,
                       const char *text) {
  g_autoptr(PangoLayout) layout = pango_cairo_create_layout(report->cr);
  g_autoptr(PangoFontDescription) font = pango_font_description_from_string(font_name);
  pango_layout_set_font_description(layout, font);
  pango_layout_set_width(layout, WIDTH * PANGO_SCALE);
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_text(layout, text, -1);
  int height = 0;
  pango_layout_get_pixel_size(layout, NULL, &height);
  MiBox box = take(report, space_above + height);
  mi_draw_set_colour(report->cr, MI_BLACK, 1);
  cairo_move_to(report->cr, box.x, box.y + space_above);
  pango_cairo_show_layout(report->cr, layout);
  cairo_new_path(report->cr);
}

typedef void (*MarkFunc)(cairo_t *cr, const MiFrame *frame, const MiPlane *plane,
                         const guint8 *flags);

// `flags` may be NULL.
static void draw_marked(Report *report, MiBox box, MiFigure figure, MarkFunc mark,
                        const guint8 *flags) {
  MiFrame frame = mi_draw_figure(report->cr, box, &figure);
  if (!flags)
    return;
  cairo_save(report->cr);
  cairo_rectangle(report->cr, frame.box.x, frame.box.y, frame.box.width, frame.box.height);
  cairo_clip(report->cr);
  mark(report->cr, &frame, figure.plane, flags);
  mi_draw_highlight(report->cr, MI_PICKED_COLOUR);
  cairo_restore(report->cr);
}

// The sinogram and the Michelogram, side by side. `fault` may be NULL.
static gboolean draw_view(Report *report, MiView view, const MiFinding *fault, GError **error) {
  g_autoptr(MiLayout) layout = mi_layout_new(report->counts->binning, view.arrangement);
  MiCut cut = {view, layout, report->counts};
  g_autoptr(MiPlane) sinogram = mi_cut_sinogram(&cut, NULL, report->task, error);
  g_autoptr(MiPlane) michelogram =
      sinogram ? mi_cut_michelogram(&cut, NULL, report->task, error) : NULL;
  if (!michelogram)
    return FALSE;
  g_autofree guint8 *trace =
      fault && fault->part != MI_PART_RING ? mi_layout_trace(layout, fault->detectors) : NULL;
  g_autofree guint8 *rings =
      view.rings.kind != MI_RINGS_ALL ? mi_flag_rings(report->findings->scanner, view.rings) : NULL;
  g_autofree char *title = mi_view_describe(&view);
  report->y += 8;
  MiBox left = take(report, FIGURE_HEIGHT), right = left;
  left.width *= SINOGRAM_SHARE;
  right.x += left.width;
  right.width -= left.width;
  draw_marked(report, left, (MiFigure){title, sinogram, mi_view_look(&view, sinogram), TRUE},
              mi_flank_cells, trace);
  draw_marked(report, right,
              (MiFigure){_("Michelogram"), michelogram, mi_view_look(&view, michelogram)},
              mi_outline_cells, rings);
  return TRUE;
}

static void draw_maps(Report *report) {
  const MiScanner *scanner = report->findings->scanner;
  g_autoptr(GArray) faulty = mi_findings_to_mask(report->findings);
  for (int layer = 0; layer < scanner->layout.layers; layer++)
    for (int relative = 0; relative < 2; relative++) {
      MiFigure figure = {.stretch = TRUE};
      g_autoptr(MiPlane) map = mi_findings_map(report->findings, relative, layer, &figure.look);
      g_autofree char *title = mi_findings_map_title(report->findings, relative, layer);
      g_autofree guint8 *flags = relative ? mi_flag_detectors(scanner, faulty, layer) : NULL;
      figure.plane = map;
      figure.title = title;
      draw_marked(report, take(report, MAP_HEIGHT), figure, mi_outline_cells, flags);
    }
}

static void write_finding(Report *report, const MiFinding *finding) {
  write_text(report, 12, finding_font, finding->title);
  write_text(report, 2, body_font, finding->message);
  if (finding->detectors->len == 0)
    return;
  g_autofree char *ids = mi_ids_describe(finding->detectors);
  gboolean long_list = strlen(ids) > MOST_ID_CHARACTERS;
  if (long_list)
    *g_strrstr_len(ids, MOST_ID_CHARACTERS, ",") = '\0';
  g_autofree char *line =
      g_strdup_printf(long_list ? _("Detectors: %s … (%u in all)") : _("Detectors: %s"), ids,
                      finding->detectors->len);
  write_text(report, 2, small_font, line);
}

static void write_opening(Report *report, const char *data) {
  const MiScanner *scanner = report->findings->scanner;
  g_autofree char *name = g_filename_display_basename(data);
  g_autofree char *title = g_strdup_printf(_("Inspection of %s"), name);
  g_autofree char *about = g_strdup_printf(
      _("Scanner: %s. Positions in a ring: %d. Rings: %d. Layers: %d. Michelo %s."), scanner->name,
      scanner->layout.per_ring, scanner->layout.rings, scanner->layout.layers, MI_VERSION);
  g_autofree char *verdict = mi_findings_verdict(report->findings);
  g_autofree char *reach = mi_findings_reach(report->findings);
  write_text(report, 0, title_font, title);
  write_text(report, 4, small_font, about);
  write_text(report, 16, heading_font, verdict);
  write_text(report, 2, body_font, reach);
}

static gboolean write_pages(Report *report, const char *data, GError **error) {
  write_opening(report, data);
  if (!draw_view(report, (MiView){MI_AS_PHYSICAL}, NULL, error))
    return FALSE;
  draw_maps(report);
  const MiFindings *findings = report->findings;
  for (guint i = 0; i < findings->list->len; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    gboolean illustrated = i < MIN(findings->n_faults, MOST_ILLUSTRATED);
    need(report, 120 + illustrated * FIGURE_HEIGHT);
    if (i == 0 || i == findings->n_faults)
      write_text(report, 18, heading_font,
                 i < findings->n_faults ? _("Faults") : _("Structure, which is no fault"));
    write_finding(report, finding);
    if (illustrated && !draw_view(report, finding->view, finding, error))
      return FALSE;
  }
  return TRUE;
}

static cairo_status_t put_bytes(void *writer, const unsigned char *bytes, unsigned int length) {
  mi_writer_put(writer, bytes, length);
  return CAIRO_STATUS_SUCCESS;
}

gboolean mi_report_write(const char *path, const MiFindings *findings, const MiCounts *counts,
                         const char *data, const MiTask *task, GError **error) {
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  g_autoptr(cairo_surface_t) surface = cairo_pdf_surface_create_for_stream(
      put_bytes, writer, PAGE_WIDTH * POINTS_PER_UNIT, PAGE_HEIGHT * POINTS_PER_UNIT);
  Report report = {cairo_create(surface), MARGIN, findings, counts, task};
  cairo_scale(report.cr, POINTS_PER_UNIT, POINTS_PER_UNIT);
  gboolean written = write_pages(&report, data, error);
  cairo_status_t status = cairo_status(report.cr);
  cairo_destroy(report.cr);
  cairo_surface_finish(surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status(surface);
  if (written && status != CAIRO_STATUS_SUCCESS)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” could not be drawn: %s."), path,
                   cairo_status_to_string(status));
  return written && mi_writer_commit(writer, error);
}

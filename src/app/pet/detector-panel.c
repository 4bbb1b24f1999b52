// The map of the detectors' fan sums. A click picks a detector, and a second one its block.
#include "app/pet/parts.h"

static int layer_of(GtkWidget *panel) {
  return gtk_spin_button_get_value_as_int(mi_part(panel, "layer"));
}

static GtkWidget *panel_of(GtkWidget *view) {
  return mi_part_root(gtk_widget_get_parent(view));
}

static void show_map(GtkWidget *panel, MiInspection *inspection) {
  GtkWidget *view = gtk_widget_get_first_child(mi_part(panel, "slot"));
  const MiFindings *findings = inspection->findings;
  int layers = findings ? findings->scanner->layout.layers : 1;
  gtk_widget_set_visible(mi_part(panel, "controls"), findings != NULL);
  gtk_widget_set_visible(mi_part(panel, "layer_row"), layers > 1);
  if (findings)
    gtk_spin_button_set_range(mi_part(panel, "layer"), 0, layers - 1);
  gboolean relative = gtk_check_button_get_active(mi_part(panel, "relative"));
  MiLook look = {MI_MAP_GREY};
  g_autoptr(MiPlane) map =
      findings ? mi_findings_map(findings, relative, layer_of(panel), &look) : NULL;
  g_autofree char *title =
      findings ? mi_findings_map_title(findings, relative, layer_of(panel)) : NULL;
  MiShading *shading = mi_plane_view_get_shading(MI_PLANE_VIEW(view));
  mi_shading_set_map(shading, look.map);
  mi_shading_set_centre(shading, 1);
  mi_plane_view_set_title(MI_PLANE_VIEW(view), title ? title : _("Fan sums"));
  mi_plane_view_set_placeholder(MI_PLANE_VIEW(view), inspection->status);
  mi_plane_view_show(view, map, &look);
}

static void on_control_changed(GtkWidget *control, MiInspection *inspection) {
  show_map(mi_part_root(control), inspection);
}

// -1 outside the map.
static gssize detector_at(GtkWidget *view, double x, double y, MiInspection *inspection) {
  gssize cell = inspection->findings ? mi_plane_view_cell(view, x, y) : -1;
  return cell < 0
             ? -1
             : cell + mi_scanner_id(inspection->findings->scanner, 0, 0, layer_of(panel_of(view)));
}

static void on_pick(GtkWidget *view, double x, double y, MiInspection *inspection) {
  gssize id = detector_at(view, x, y, inspection);
  if (id >= 0)
    mi_inspection_pick_detector(inspection, id);
}

static void on_describe(GtkWidget *view, GString *text, double x, double y,
                        MiInspection *inspection) {
  gssize id = detector_at(view, x, y, inspection);
  if (id < 0)
    return;
  g_autofree char *about = mi_findings_describe_detector(inspection->findings, id);
  g_string_assign(text, about);
}

static void outline(cairo_t *cr, const MiFrame *frame, GtkWidget *view, const MiScanner *scanner,
                    const GArray *ids, MiColour colour) {
  g_autofree guint8 *flags = mi_flag_detectors(scanner, ids, layer_of(panel_of(view)));
  mi_outline_cells(cr, frame, mi_plane_view_get_plane(MI_PLANE_VIEW(view)), flags);
  mi_draw_highlight(cr, colour);
}

static void on_draw_overlay(GtkWidget *view, cairo_t *cr, const MiFrame *frame,
                            MiInspection *inspection) {
  if (!inspection->findings)
    return;
  const MiScanner *scanner = inspection->findings->scanner;
  outline(cr, frame, view, scanner, inspection->picked, MI_PICKED_COLOUR);
  if (!inspection->has_line)
    return;
  g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(guint32));
  outline(cr, frame, view, scanner, g_array_append_vals(ends, inspection->line.ids, 2),
          MI_POINTED_COLOUR);
}

GtkWidget *mi_detector_panel_new(MiInspection *inspection) {
  GtkWidget *panel = mi_parts_load("detector-panel");
  GtkWidget *view = mi_plane_view_new(mi_document_get_renderer(inspection->document), NULL);
  g_object_set(view, "name", "detector-map", "hexpand", TRUE, "vexpand", TRUE, NULL);
  mi_plane_view_set_stretch(MI_PLANE_VIEW(view), TRUE);
  gtk_box_append(mi_part(panel, "slot"), view);
  MiViewHandlers handlers = {
      .pick = on_pick, .describe = on_describe, .draw_overlay = on_draw_overlay};
  mi_plane_view_connect(view, handlers, inspection);
  mi_part_connect(panel, "relative", "toggled", G_CALLBACK(on_control_changed), inspection);
  mi_part_connect(panel, "layer", "value-changed", G_CALLBACK(on_control_changed), inspection);
  mi_inspection_follow(inspection, "data-changed", panel, show_map);
  mi_inspection_follow(inspection, "picks-changed", view, mi_redraw);
  mi_inspection_follow(inspection, "pointer-changed", view, mi_redraw);
  return panel;
}

#include "app/pet/scanner-page.h"

#include "app/pet/parts.h"
#include "app/pet/scanner-drawing.h"
#include "app/scene-view.h"
#include "pet/inspect/fans.h"

#include <math.h>

#define MAP_HEIGHT 190
#define GRID_COLOUR mi_accent_colour(0)
#define FAULT_COLOUR ((MiColour){0.9, 0.15, 0.15})
#define MASKED_COLOUR mi_accent_colour(2)

// Events with free coordinates have the cylinder that they were binned on.
static const MiScanner *scanner_to_draw(MiInspection *inspection) {
  const MiScanner *scanner = mi_inspection_get_scanner(inspection);
  return scanner ? scanner : inspection->counts ? inspection->counts->binning->scanner : NULL;
}

static void show_scanner(GtkWidget *view, MiInspection *inspection) {
  const MiScanner *scanner = scanner_to_draw(inspection);
  double low[3], high[3];
  if (scanner)
    mi_scanner_bounds(scanner, low, high);
  mi_scene_view_set_bounds(MI_SCENE_VIEW(view), scanner ? low : NULL, high);
}

// Names a colour, at the next place down the left edge.
static void add_to_key(cairo_t *cr, double *y, const char *name, MiColour colour) {
  *y += MI_TEXT_HEIGHT + 4;
  mi_draw_set_colour(cr, colour, 1);
  mi_draw_text(cr, 12, *y, name, (MiTextStyle){.bold = TRUE});
}

static void draw_group(cairo_t *cr, const MiScene *scene, const MiScanner *scanner,
                       const GArray *ids, MiColour colour, const char *name, double *key_y) {
  if (!ids || ids->len == 0)
    return;
  mi_scanner_draw_detectors(scanner, scene, cr, ids, colour);
  add_to_key(cr, key_y, name, colour);
}

static void draw_lines(cairo_t *cr, const MiScene *scene, MiDocument *document, double *key_y) {
  guint count = 0;
  const double *ends = mi_document_get_lines(document, &count);
  for (gsize i = 0; i < count; i++) {
    mi_scene_line(scene, cr, ends + 6 * i, ends + 6 * i + 3);
    mi_scene_dot(scene, cr, ends + 6 * i, 3);
    mi_scene_dot(scene, cr, ends + 6 * i + 3, 3);
  }
  mi_draw_highlight(cr, MI_POINTED_COLOUR);
  if (count)
    add_to_key(cr, key_y, _("Line picked in the sinogram"), MI_POINTED_COLOUR);
}

static void on_draw(GtkWidget *view, cairo_t *cr, const MiScene *scene, MiInspection *inspection) {
  const MiScanner *scanner = scanner_to_draw(inspection);
  if (!scanner)
    return;
  double key_y = 10;
  mi_draw_set_colour(cr, scene->ink, 1);
  mi_draw_text(cr, 12, key_y, scanner->name, (MiTextStyle){.bold = TRUE, .max_width = scene->x});
  if (inspection->scan->has_grid) {
    mi_scene_grid(scene, cr, &inspection->scan->grid);
    mi_draw_set_colour(cr, GRID_COLOUR, 0.9);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
    add_to_key(cr, &key_y, _("Image"), GRID_COLOUR);
  }
  mi_scanner_draw(scanner, scene, cr);
  g_autoptr(GArray) masked = mi_masked_detectors(scanner);
  g_autoptr(GArray) faulty =
      inspection->findings ? mi_findings_to_mask(inspection->findings) : NULL;
  draw_group(cr, scene, scanner, masked, MASKED_COLOUR, _("Masked"), &key_y);
  draw_group(cr, scene, scanner, faulty, FAULT_COLOUR, _("Faulty"), &key_y);
  draw_group(cr, scene, scanner, inspection->picked, MI_PICKED_COLOUR, _("Picked"), &key_y);
  draw_lines(cr, scene, inspection->document, &key_y);
}

static gssize detector_at(MiInspection *inspection, const MiScene *scene, double x, double y) {
  const MiScanner *scanner = mi_inspection_get_scanner(inspection);
  return scanner && !isnan(x) ? mi_scanner_detector_at(scanner, scene, x, y) : -1;
}

static void on_hover(MiSceneView *view, const MiScene *scene, double x, double y,
                     MiInspection *inspection) {
  gssize id = detector_at(inspection, scene, x, y);
  g_autofree char *text = id < 0 ? NULL
                          : inspection->findings
                              ? mi_findings_describe_detector(inspection->findings, id)
                              : mi_detector_describe(mi_inspection_get_scanner(inspection), id);
  mi_scene_view_set_readout(view, text);
}

static void on_pick(MiSceneView *view, const MiScene *scene, double x, double y,
                    MiInspection *inspection) {
  gssize id = detector_at(inspection, scene, x, y);
  if (id >= 0)
    mi_inspection_pick_detector(inspection, id);
  else
    mi_inspection_pick(inspection, NULL);
}

static void offer_map(GtkWidget *map, MiInspection *inspection) {
  const MiPetScan *scan = mi_pet_scan(inspection->scan);
  gtk_widget_set_visible(map, mi_scan_has_counts(scan) && !(scan->events && scan->events->ends));
}

static GtkWidget *with_editor_button(GtkWidget *view) {
  GtkWidget *overlay = g_object_new(GTK_TYPE_OVERLAY, "child", view, NULL);
  gtk_overlay_add_overlay(GTK_OVERLAY(overlay),
                          g_object_new(GTK_TYPE_BUTTON, "label", _("Edit Scanner…"), "action-name",
                                       "win.edit-scanner", "tooltip-text",
                                       _("Change this scanner’s numbers, or describe a new one"),
                                       "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_END,
                                       "margin-end", 8, "margin-bottom", 64, NULL));
  return overlay;
}

GtkWidget *mi_pet_scanner_page_new(MiDocument *document) {
  GtkWidget *page = g_object_new(GTK_TYPE_PANED, "orientation", GTK_ORIENTATION_VERTICAL,
                                 "resize-end-child", FALSE, "shrink-end-child", FALSE, NULL);
  MiInspection *inspection = mi_inspection_for_page(document, page);
  GtkWidget *view = mi_scene_view_new(), *map = mi_detector_panel_new(inspection);
  mi_scene_view_set_z_across(MI_SCENE_VIEW(view), TRUE);
  mi_scene_view_set_placeholder(MI_SCENE_VIEW(view), _("Open a scanner, or choose a preset."));
  gtk_widget_set_size_request(map, -1, MAP_HEIGHT);
  gtk_paned_set_start_child(GTK_PANED(page), with_editor_button(view));
  gtk_paned_set_end_child(GTK_PANED(page), map);
  g_signal_connect_object(view, "draw-scene", G_CALLBACK(on_draw), inspection, 0);
  g_signal_connect_object(view, "hover", G_CALLBACK(on_hover), inspection, 0);
  g_signal_connect_object(view, "pick", G_CALLBACK(on_pick), inspection, 0);
  mi_inspection_follow(inspection, "data-changed", view, show_scanner);
  mi_inspection_follow(inspection, "data-changed", map, offer_map);
  mi_inspection_follow(inspection, "picks-changed", view, mi_redraw);
  mi_inspection_follow(inspection, "pointer-changed", view, mi_redraw);
  return page;
}

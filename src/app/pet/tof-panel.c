// The time-of-flight spectrum, the bin on show, and which end of a line is the positive one.
#include "app/pet/parts.h"
#include "render/plot-view.h"
#include "render/view-parts.h"
#include "study/pet/settings.h"

#include <math.h>

#define CRYSTAL_SIZE 12.0

static double bin_width(const MiCounts *counts) {
  return 2 * counts->tof_reach / counts->tof_bins;
}

static int bin_at(const MiCounts *counts, double time) {
  double bin = floor((time + counts->tof_reach) / bin_width(counts));
  return CLAMP(bin, 0, counts->tof_bins - 1);
}

// A negative bin shows all.
static void show_bin(MiInspection *inspection, int bin) {
  const MiCounts *counts = inspection->counts;
  if (!counts || !counts->tof)
    return;
  MiView view = inspection->view;
  double low = bin * bin_width(counts) - counts->tof_reach;
  view.tof = bin < 0 ? (MiTofWindow){0} : (MiTofWindow){low, low + bin_width(counts)};
  mi_inspection_set_view(inspection, view);
}

static gboolean is_flipped(MiInspection *inspection) {
  return mi_settings_switch(mi_document_get_settings(inspection->document), &mi_pet_tof_flip);
}

static void show_state(GtkWidget *panel, MiInspection *inspection) {
  const MiCounts *counts = inspection->counts;
  MiTofWindow window = inspection->view.tof;
  gboolean one_bin = window.low != window.high;
  double middle = (window.low + window.high) / 2;
  mi_parts_set_updating(panel, TRUE);
  gtk_check_button_set_active(mi_part(panel, "flip"), is_flipped(inspection));
  gtk_check_button_set_active(mi_part(panel, "one_bin"), one_bin);
  if (counts && counts->tof) {
    gtk_spin_button_set_range(mi_part(panel, "bin"), 0, counts->tof_bins - 1);
    gtk_spin_button_set_value(mi_part(panel, "bin"), bin_at(counts, middle));
  }
  mi_parts_set_updating(panel, FALSE);
  mi_plot_view_set_plot(mi_part(panel, "spectrum"), inspection->sinogram.spectrum);
  mi_plot_view_set_marker(mi_part(panel, "spectrum"), one_bin ? middle : NAN);
  gtk_widget_queue_draw(mi_part(panel, "sign"));
}

static void on_bin_changed(GtkWidget *control, MiInspection *inspection) {
  GtkWidget *panel = mi_part_root(control);
  gboolean one_bin =
      GTK_IS_SPIN_BUTTON(control) || gtk_check_button_get_active(mi_part(panel, "one_bin"));
  if (!mi_parts_updating(panel))
    show_bin(inspection, one_bin ? gtk_spin_button_get_value_as_int(mi_part(panel, "bin")) : -1);
}

static void on_pick(GtkWidget *plot, double time, MiInspection *inspection) {
  if (inspection->counts)
    show_bin(inspection, bin_at(inspection->counts, time));
}

static void on_flip(GtkCheckButton *check, MiInspection *inspection) {
  if (!mi_parts_updating(mi_part_root(check)))
    mi_document_set(inspection->document, mi_pet_tof_flip.key,
                    gtk_check_button_get_active(check) ? "true" : NULL);
}

static void draw_arrow(cairo_t *cr, double from, double to, double y) {
  double head = copysign(6, to - from);
  cairo_move_to(cr, from, y);
  cairo_line_to(cr, to, y);
  cairo_move_to(cr, to - head, y - 5);
  cairo_line_to(cr, to, y);
  cairo_line_to(cr, to - head, y + 5);
  cairo_set_line_width(cr, 2.5);
  cairo_stroke(cr);
}

// An event's two detectors, with an arrow from the middle towards where positive times lie.
static void draw_sign(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data) {
  gboolean flipped = gtk_check_button_get_active(mi_part(mi_part_root(area), "flip"));
  double y = height / 2.0, middle = width / 2.0, towards = flipped ? -1 : 1;
  mi_draw_set_colour(cr, mi_view_ink(GTK_WIDGET(area)), 0.85);
  cairo_rectangle(cr, 0, y - CRYSTAL_SIZE / 2, CRYSTAL_SIZE, CRYSTAL_SIZE);
  cairo_rectangle(cr, width - CRYSTAL_SIZE, y - CRYSTAL_SIZE / 2, CRYSTAL_SIZE, CRYSTAL_SIZE);
  cairo_rectangle(cr, CRYSTAL_SIZE, y - 0.5, width - 2 * CRYSTAL_SIZE, 1);
  cairo_rectangle(cr, middle - 0.5, y - 5, 1, 10);
  cairo_fill(cr);
  mi_draw_text(cr, 0, y + CRYSTAL_SIZE / 2 + 2, _("Detector 1"), (MiTextStyle){0});
  mi_draw_text(cr, width, y + CRYSTAL_SIZE / 2 + 2, _("Detector 2"), (MiTextStyle){.across = 1});
  mi_draw_set_colour(cr, mi_accent_colour(0), 1);
  draw_arrow(cr, middle, middle + towards * (middle - 2 * CRYSTAL_SIZE), y);
  mi_draw_text(cr, middle, y - CRYSTAL_SIZE / 2 - 2,
               flipped ? _("Positive is t₂ − t₁") : _("Positive is t₁ − t₂"),
               (MiTextStyle){.across = 0.5, .down = 1, .bold = TRUE});
}

GtkWidget *mi_tof_panel_new(MiInspection *inspection) {
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  GtkWidget *panel = mi_parts_load("tof-panel");
  gtk_drawing_area_set_draw_func(mi_part(panel, "sign"), draw_sign, NULL, NULL);
  mi_part_connect(panel, "one_bin", "toggled", G_CALLBACK(on_bin_changed), inspection);
  mi_part_connect(panel, "bin", "value-changed", G_CALLBACK(on_bin_changed), inspection);
  mi_part_connect(panel, "spectrum", "pick", G_CALLBACK(on_pick), inspection);
  mi_part_connect(panel, "flip", "toggled", G_CALLBACK(on_flip), inspection);
  mi_inspection_follow(inspection, "view-changed", panel, show_state);
  mi_inspection_follow(inspection, "pictures-changed", panel, show_state);
  return panel;
}

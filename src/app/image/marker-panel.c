#include "app/image/marker-panel.h"

#include "app/controls.h"
#include "app/image/frames.h"
#include "app/image/marker-row.h"
#include "measure/csv.h"
#include "measure/curves.h"
#include "render/plot-view.h"
#include "render/save.h"

#include <math.h>

#define UPRIGHT_WIDTH 320
#define FLAT_HEIGHT 170

struct _MiMarkerPanel {
  GtkBox parent_instance;
  MiDocument *document;
  MiMarkers *markers;
  GtkLabel *hint;
  GtkListBox *list;
  MiPlotView *plot;
  gboolean plots_curves;
  gboolean listing; // rows come and go, and their selection is not the user's
};

G_DEFINE_FINAL_TYPE(MiMarkerPanel, mi_marker_panel, GTK_TYPE_BOX)

static guint number_of(GtkListBoxRow *row) {
  return mi_marker_row_get_number(MI_MARKER_ROW(row));
}

// NULL where the selected marker is no profile.
static MiPlot *plot_profile(MiMarkerPanel *self) {
  const GPtrArray *measurements = mi_markers_get_measurements(self->markers);
  const MiProfile *first = NULL;
  MiPlot *plot = NULL;
  for (guint i = 0; i < measurements->len; i++) {
    const MiMeasurement *measurement = measurements->pdata[i];
    if (!measurement->profile || measurement->number != mi_markers_get_selected(self->markers))
      continue;
    if (!first) {
      g_autofree char *title = mi_measurement_title(MI_MEASURE_PROFILE, measurement->number);
      plot = mi_profile_plot_new(title, measurement->unit);
      first = measurement->profile;
    }
    mi_profile_plot_add(plot, measurement->image_name, measurement->profile);
  }
  if (first)
    mi_profile_plot_add_width(plot, first);
  return plot;
}

static void show_plot(MiMarkerPanel *self) {
  g_autoptr(MiPlot) plot = plot_profile(self);
  self->plots_curves = plot == NULL;
  if (self->plots_curves)
    plot = mi_curves_plot_new(mi_markers_get_measurements(self->markers));
  const MiKeptIteration *frame = self->plots_curves ? mi_frame_on_show(self->document) : NULL;
  mi_plot_view_set_marker(self->plot, frame ? mi_time_span_middle(frame->span) : NAN);
  mi_plot_view_set_plot(self->plot, plot);
  gtk_widget_set_visible(GTK_WIDGET(self->plot), plot != NULL);
}

static void show_markers(MiMarkerPanel *self) {
  const GArray *markers = mi_markers_get_all(self->markers);
  self->listing = TRUE;
  for (int i = 0;; i++) {
    GtkListBoxRow *row = NULL;
    while ((row = gtk_list_box_get_row_at_index(self->list, i)) &&
           !mi_markers_find(self->markers, number_of(row)))
      gtk_list_box_remove(self->list, GTK_WIDGET(row));
    if (i == (int)markers->len)
      break;
    guint number = g_array_index(markers, MiMarker, i).number;
    if (!row)
      gtk_list_box_append(self->list, mi_marker_row_new(self->markers, number));
    if (number == mi_markers_get_selected(self->markers))
      gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, i));
  }
  self->listing = FALSE;
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "markers.save", markers->len > 0);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "markers.clear", markers->len > 0);
  show_plot(self);
}

static void on_row_selected(MiMarkerPanel *self, GtkListBoxRow *row) {
  if (row && !self->listing)
    mi_markers_select(self->markers, number_of(row));
}

// Takes the crosshair to that fraction of the way from the shape's `from` to its `to`.
static void visit(MiMarkerPanel *self, const MiMeasureShape *shape, double fraction) {
  double point[3];
  for (int axis = 0; axis < 3; axis++)
    point[axis] = shape->from[axis] + fraction * (shape->to[axis] - shape->from[axis]);
  mi_document_set_cursor(self->document, point);
}

static void on_row_activated(MiMarkerPanel *self, GtkListBoxRow *row) {
  visit(self, &mi_markers_find(self->markers, number_of(row))->shape, 0.5);
}

// `x` is a distance along the profile, or a time.
static void on_plot_picked(MiMarkerPanel *self, double x) {
  const MiMarker *marker = mi_markers_find(self->markers, mi_markers_get_selected(self->markers));
  MiResult *result = mi_document_get_result(self->document);
  if (!self->plots_curves && marker)
    visit(self, &marker->shape, x / mi_distance(marker->shape.from, marker->shape.to));
  else if (result && result->dynamic)
    mi_document_show_result(self->document, result, (int)mi_frame_nearest(result, x));
}

static void on_remove(GtkWidget *widget, const char *action, GVariant *number) {
  mi_markers_remove(MI_MARKER_PANEL(widget)->markers, g_variant_get_uint32(number));
}

static void on_clear(GtkWidget *widget, const char *action, GVariant *parameter) {
  MiMarkers *markers = MI_MARKER_PANEL(widget)->markers;
  while (mi_markers_get_all(markers)->len > 0)
    mi_markers_remove(markers, g_array_index(mi_markers_get_all(markers), MiMarker, 0).number);
}

static void on_save(GtkWidget *widget, const char *action, GVariant *parameter) {
  g_autoptr(GBytes) csv =
      mi_measurements_to_csv(mi_markers_get_measurements(MI_MARKER_PANEL(widget)->markers));
  mi_save_bytes(widget, _("Measurements.csv"), csv);
}

static void mi_marker_panel_finalize(GObject *object) {
  MiMarkerPanel *self = MI_MARKER_PANEL(object);
  g_clear_object(&self->markers);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_marker_panel_parent_class)->finalize(object);
}

static void mi_marker_panel_class_init(MiMarkerPanelClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_marker_panel_finalize;
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/image/marker-panel.ui");
  gtk_widget_class_bind_template_child(widget, MiMarkerPanel, hint);
  gtk_widget_class_bind_template_child(widget, MiMarkerPanel, list);
  gtk_widget_class_bind_template_child(widget, MiMarkerPanel, plot);
  gtk_widget_class_bind_template_callback(widget, on_row_selected);
  gtk_widget_class_bind_template_callback(widget, on_row_activated);
  gtk_widget_class_bind_template_callback(widget, on_plot_picked);
  gtk_widget_class_install_action(widget, "markers.remove", "u", on_remove);
  gtk_widget_class_install_action(widget, "markers.clear", NULL, on_clear);
  gtk_widget_class_install_action(widget, "markers.save", NULL, on_save);
}

static void mi_marker_panel_init(MiMarkerPanel *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_marker_panel_new(MiDocument *document, MiMarkers *markers) {
  MiMarkerPanel *self = g_object_new(MI_TYPE_MARKER_PANEL, NULL);
  self->document = g_object_ref(document);
  self->markers = g_object_ref(markers);
  MI_FOLLOW(markers, "changed", show_markers, self);
  MI_FOLLOW(markers, "measured", show_plot, self);
  mi_marker_panel_set_upright(self, FALSE);
  show_markers(self);
  return GTK_WIDGET(self);
}

void mi_marker_panel_set_hint(MiMarkerPanel *self, const char *hint) {
  gtk_label_set_text(self->hint, hint);
}

void mi_marker_panel_set_upright(MiMarkerPanel *self, gboolean upright) {
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self),
                                 upright ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
  gtk_widget_set_size_request(GTK_WIDGET(self), upright ? UPRIGHT_WIDTH : -1,
                              upright ? -1 : FLAT_HEIGHT);
}

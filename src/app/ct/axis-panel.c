#include "app/ct/axis-panel.h"

#include "app/controls.h"
#include "app/ct/picture-maker.h"
#include "app/slider.h"
#include "base/units.h"
#include "render/plane-view.h"
#include "study/ct/settings.h"

#include <math.h>

// How far the sliders reach to either side: a share of the detector's width, and degrees.
#define POSITION_REACH 0.08
#define ROLL_REACH 3.0

struct _MiCtAxisPanel {
  GtkBox parent_instance;
  MiDocument *document;
  MiCtPictureMaker *maker;
  GtkAdjustment *row;
  MiPlaneView *preview;
  MiCtAxis axis;
  gboolean following; // the sliders are being set from the scan

  GtkAdjustment *position, *roll;
  GtkWidget *position_slider, *roll_slider;
};

G_DEFINE_FINAL_TYPE(MiCtAxisPanel, mi_ct_axis_panel, GTK_TYPE_BOX)

static guint changed;

static const MiCtScan *complete_scan(MiCtAxisPanel *self) {
  const MiCtScan *scan = mi_ct_scan_from(mi_document_get_scan(self->document));
  return scan && scan->projections && scan->geometry && scan->base.has_grid ? scan : NULL;
}

static void request_preview(MiCtAxisPanel *self) {
  const MiCtScan *scan = complete_scan(self);
  if (scan && gtk_widget_get_mapped(GTK_WIDGET(self)))
    mi_ct_picture_maker_preview(self->maker, &self->axis,
                                MIN(mi_adjustment_index(self->row), scan->geometry->rows - 1));
}

static void on_ready(MiCtAxisPanel *self, MiPlane **planes, const char *failure) {
  mi_plane_view_set_placeholder(self->preview, failure ? failure : _("Reconstructing one slice…"));
  mi_plane_view_set_plane(self->preview, planes ? planes[0] : NULL);
}

// The range stays while it holds the value, so that the knob does not jump under the pointer.
static void show_value(GtkAdjustment *adjustment, double value, double reach, double step) {
  double low = gtk_adjustment_get_lower(adjustment), high = gtk_adjustment_get_upper(adjustment);
  if (value <= low || value >= high || fabs(high - low - 2 * reach) > step)
    gtk_adjustment_configure(adjustment, value, round(value) - reach, round(value) + reach, step,
                             10 * step, 0);
  else
    gtk_adjustment_set_value(adjustment, value);
}

// Whether the scan was loaded with what the document holds now.
static gboolean has_caught_up(MiCtAxisPanel *self, const MiCtScan *scan, const MiSetting *setting) {
  const char *chosen = mi_settings_lookup(mi_document_get_settings(self->document), setting->key);
  return !chosen || g_strcmp0(chosen, mi_settings_text(scan->base.settings, setting)) == 0;
}

static void follow_scan(MiCtAxisPanel *self) {
  const MiCtScan *scan = complete_scan(self);
  if (!scan) {
    mi_ct_picture_maker_cancel(self->maker);
    on_ready(self, NULL, NULL);
    return;
  }
  if (has_caught_up(self, scan, &mi_ct_setting_axis) &&
      has_caught_up(self, scan, &mi_ct_setting_roll)) {
    self->axis = scan->axis;
    self->following = TRUE;
    show_value(self->position, self->axis.column,
               MAX(round(POSITION_REACH * scan->whole->columns), 5), 0.1);
    show_value(self->roll, mi_degrees(self->axis.roll), ROLL_REACH, 0.02);
    self->following = FALSE;
  }
  g_object_set(self->position_slider, "label", scan->sideways ? _("Axis row") : _("Axis column"),
               NULL);
  gtk_widget_set_visible(self->roll_slider, scan->whole->rows > 2);
  g_signal_emit(self, changed, 0);
  request_preview(self);
}

static void on_moved(MiCtAxisPanel *self, GtkAdjustment *adjustment) {
  if (self->following)
    return;
  double value = gtk_adjustment_get_value(adjustment);
  gboolean is_roll = adjustment == self->roll;
  if (is_roll)
    self->axis.roll = mi_radians(value);
  else
    self->axis.column = value;
  g_autofree char *text = mi_format_number(value, 7);
  mi_document_set(self->document, (is_roll ? &mi_ct_setting_roll : &mi_ct_setting_axis)->key, text);
  // An automatic roll may have come with an automatic position, and must not leave with it.
  if (!is_roll && self->axis.roll != 0 &&
      !mi_settings_lookup(mi_document_get_settings(self->document), mi_ct_setting_roll.key)) {
    g_autofree char *roll = mi_format_number(mi_degrees(self->axis.roll), 7);
    mi_document_set(self->document, mi_ct_setting_roll.key, roll);
  }
  g_signal_emit(self, changed, 0);
  request_preview(self);
}

static void on_find(GtkWidget *widget, const char *action, GVariant *parameter) {
  MiDocument *document = MI_CT_AXIS_PANEL(widget)->document;
  mi_document_set(document, mi_ct_setting_axis.key, mi_ct_setting_axis.keyword);
  mi_document_set(document, mi_ct_setting_roll.key, NULL);
}

static void mi_ct_axis_panel_dispose(GObject *object) {
  MiCtAxisPanel *self = MI_CT_AXIS_PANEL(object);
  if (self->maker)
    mi_ct_picture_maker_cancel(self->maker);
  g_clear_object(&self->maker);
  g_clear_object(&self->row);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_ct_axis_panel_parent_class)->dispose(object);
}

static void mi_ct_axis_panel_class_init(MiCtAxisPanelClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = mi_ct_axis_panel_dispose;
  g_type_ensure(MI_TYPE_SLIDER);
  gtk_widget_class_set_template_from_resource(widget, "/org/michelo/Michelo/ui/ct/axis-panel.ui");
  gtk_widget_class_bind_template_child(widget, MiCtAxisPanel, position);
  gtk_widget_class_bind_template_child(widget, MiCtAxisPanel, roll);
  gtk_widget_class_bind_template_child(widget, MiCtAxisPanel, position_slider);
  gtk_widget_class_bind_template_child(widget, MiCtAxisPanel, roll_slider);
  gtk_widget_class_bind_template_callback(widget, on_moved);
  gtk_widget_class_install_action(widget, "axis.find", NULL, on_find);
  changed = g_signal_new("changed", MI_TYPE_CT_AXIS_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 0);
}

static void mi_ct_axis_panel_init(MiCtAxisPanel *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

MiCtAxisPanel *mi_ct_axis_panel_new(MiDocument *document, GtkAdjustment *row) {
  MiCtAxisPanel *self = g_object_new(MI_TYPE_CT_AXIS_PANEL, NULL);
  self->document = g_object_ref(document);
  self->row = g_object_ref(row);
  self->maker = mi_ct_picture_maker_new(document);
  self->preview = MI_PLANE_VIEW(mi_plane_view_new(mi_document_get_renderer(document), NULL));
  mi_plane_view_set_title(self->preview, _("Slice preview"));
  gtk_widget_set_vexpand(GTK_WIDGET(self->preview), TRUE);
  gtk_box_prepend(GTK_BOX(self), GTK_WIDGET(self->preview));
  MI_FOLLOW(self->maker, "ready", on_ready, self);
  MI_FOLLOW(document, "scan-changed", follow_scan, self);
  MI_FOLLOW(row, "value-changed", request_preview, self);
  g_signal_connect_after(self, "map", G_CALLBACK(request_preview), NULL);
  follow_scan(self);
  return self;
}

MiCtAxis mi_ct_axis_panel_get_axis(MiCtAxisPanel *self) {
  return self->axis;
}

#include "render/plot-view.h"

#include "measure/csv.h"
#include "render/save.h"
#include "render/view-parts.h"

#include <math.h>

struct _MiPlotView {
  GtkWidget parent_instance;
  MiPlot *plot;
  char *placeholder;
  double marker;
  double pointed; // the x of the point in the read-out, or NAN
  GtkInscription *readout;
  MiKeptDrawing drawing;
  MiFrame frame; // of that drawing
};

G_DEFINE_FINAL_TYPE(MiPlotView, mi_plot_view, GTK_TYPE_WIDGET)

static guint pick;

static const MiSeries *series_at(MiPlotView *self, guint index) {
  return &g_array_index(self->plot->series, MiSeries, index);
}

// The x of the point that is nearest to `x`: on any side (0), or strictly on that side (-1, 1).
static double nearest_x(MiPlotView *self, double x, int side) {
  double nearest = NAN;
  for (guint s = 0; self->plot && s < self->plot->series->len; s++) {
    const MiSeries *series = series_at(self, s);
    for (gsize i = 0; series->style != MI_SERIES_GUIDE && i < series->count; i++) {
      double offset = series->x[i] - x;
      if ((side == 0 || offset * side > 0) && !(fabs(offset) >= fabs(nearest - x)))
        nearest = series->x[i];
    }
  }
  return nearest;
}

static void describe_series(MiPlotView *self, const MiSeries *series, GString *text) {
  for (gsize i = 0; i < series->count; i++)
    if (series->x[i] == self->pointed && isfinite(series->y[i])) {
      const MiAxis *y = &self->plot->y;
      g_autofree char *number = mi_format_number(series->y[i], 6);
      g_string_append_printf(text, " · %s", number);
      if (y->unit)
        g_string_append_printf(text, " %s", y->unit);
      if (self->plot->series->len > 1 && series->name)
        g_string_append_printf(text, " (%s)", series->name);
      return;
    }
}

static void point_at(MiPlotView *self, double x) {
  self->pointed = x;
  g_autoptr(GString) text = g_string_new("");
  if (isfinite(x)) {
    mi_axis_describe(&self->plot->x, text, x);
    for (guint s = 0; s < self->plot->series->len; s++)
      describe_series(self, series_at(self, s), text);
  }
  mi_view_set_readout(self->readout, text->str);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_motion(MiPlotView *self, double x, double y) {
  gboolean inside = self->drawing.node && mi_box_contains(self->frame.box, x, y);
  point_at(self, inside ? nearest_x(self, mi_frame_axis_x(&self->frame, x), 0) : NAN);
}

static void on_leave(MiPlotView *self) {
  point_at(self, NAN);
}

static void pick_pointed(MiPlotView *self) {
  if (isfinite(self->pointed))
    g_signal_emit(self, pick, 0, self->pointed);
}

static void on_pressed(MiPlotView *self, int presses, double x, double y) {
  on_motion(self, x, y);
  pick_pointed(self);
}

static gboolean on_key(MiPlotView *self, guint key) {
  int side = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) {
    pick_pointed(self);
    return TRUE;
  }
  if (side == 0 || !self->plot)
    return FALSE;
  double next = isfinite(self->pointed) ? nearest_x(self, self->pointed, side)
                                        : nearest_x(self, self->plot->x.start, 0);
  if (isfinite(next))
    point_at(self, next);
  return TRUE;
}

static void on_focus(MiPlotView *self) {
  if (self->plot && isnan(self->pointed))
    point_at(self, nearest_x(self, self->plot->x.start, 0));
}

static void save(GtkWidget *widget, const char *action, GVariant *parameter) {
  MiPlotView *self = MI_PLOT_VIEW(widget);
  const char *suffix = g_variant_get_string(parameter, NULL);
  g_autoptr(GBytes) contents = g_str_equal(suffix, "csv")   ? mi_plot_to_csv(self->plot)
                               : g_str_equal(suffix, "svg") ? mi_plot_to_svg(self->plot)
                                                            : mi_plot_to_png(self->plot);
  const char *title = self->plot->title ? self->plot->title : self->plot->y.label;
  g_autofree char *name = g_strdup_printf("%s.%s", title ? title : _("Plot"), suffix);
  mi_save_bytes(widget, name, contents);
}

static void snapshot_rule(MiPlotView *self, GtkSnapshot *snapshot, double x, float opacity) {
  MiBox box = self->frame.box;
  MiColour ink = self->drawing.ink;
  double page_x = floor(mi_frame_page_x(&self->frame, x));
  if (mi_box_contains(box, page_x, box.y))
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){ink.red, ink.green, ink.blue, opacity},
                              &GRAPHENE_RECT_INIT(page_x, box.y, 1, box.height));
}

static void mi_plot_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  MiPlotView *self = MI_PLOT_VIEW(widget);
  if (!self->plot) {
    mi_view_snapshot_placeholder(widget, snapshot, self->placeholder);
    return;
  }
  mi_kept_drawing_check(&self->drawing, mi_view_box(widget, self->readout), mi_view_ink(widget));
  if (!self->drawing.node) {
    g_autoptr(cairo_t) cr = mi_kept_drawing_begin(&self->drawing);
    self->frame = mi_draw_plot(cr, self->drawing.box, self->plot, self->drawing.ink);
  }
  gtk_snapshot_append_node(snapshot, self->drawing.node);
  snapshot_rule(self, snapshot, self->marker, 0.7F);
  snapshot_rule(self, snapshot, self->pointed, 0.3F);
  gtk_widget_snapshot_child(widget, GTK_WIDGET(self->readout), snapshot);
}

static void mi_plot_view_dispose(GObject *object) {
  MiPlotView *self = MI_PLOT_VIEW(object);
  mi_view_remove_children(GTK_WIDGET(self));
  mi_kept_drawing_clear(&self->drawing);
  g_clear_pointer(&self->plot, mi_plot_unref);
  g_clear_pointer(&self->placeholder, g_free);
  G_OBJECT_CLASS(mi_plot_view_parent_class)->dispose(object);
}

static void mi_plot_view_class_init(MiPlotViewClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = mi_plot_view_dispose;
  widget->snapshot = mi_plot_view_snapshot;
  gtk_widget_class_set_css_name(widget, "plotview");
  gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_IMG);
  gtk_widget_class_set_layout_manager_type(widget, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_install_action(widget, "plot.save", "s", save);
  pick = g_signal_new("pick", MI_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                      G_TYPE_NONE, 1, G_TYPE_DOUBLE);
}

static void mi_plot_view_init(MiPlotView *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  self->marker = self->pointed = NAN;
  self->readout = mi_view_add_readout(widget);
  mi_view_add_menu(widget, "plot");
  gtk_widget_set_focusable(widget, TRUE);
  gtk_widget_set_size_request(widget, 160, 100);
  gtk_widget_action_set_enabled(widget, "plot.save", FALSE);

  GtkEventController *motion =
      mi_view_listen(widget, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
  GtkEventController *focus =
      mi_view_listen(widget, gtk_event_controller_focus_new(), "enter", G_CALLBACK(on_focus));
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_leave), self);
  mi_view_listen(widget, gtk_gesture_click_new(), "pressed", G_CALLBACK(on_pressed));
  mi_view_listen(widget, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
}

GtkWidget *mi_plot_view_new(void) {
  return g_object_new(MI_TYPE_PLOT_VIEW, NULL);
}

void mi_plot_view_set_plot(MiPlotView *self, MiPlot *plot) {
  g_autoptr(MiPlot) previous = self->plot;
  self->plot = plot ? mi_plot_ref(plot) : NULL;
  mi_kept_drawing_clear(&self->drawing);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.save", plot != NULL);
  const char *name = plot ? (plot->title ? plot->title : plot->y.label) : NULL;
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 name ? name : _("Plot"), -1);
  point_at(self, isnan(self->pointed) ? NAN : nearest_x(self, self->pointed, 0));
}

MiPlot *mi_plot_view_get_plot(MiPlotView *self) {
  return self->plot;
}

void mi_plot_view_set_placeholder(MiPlotView *self, const char *sentence) {
  g_free(self->placeholder);
  self->placeholder = g_strdup(sentence);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mi_plot_view_set_marker(MiPlotView *self, double x) {
  self->marker = x;
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

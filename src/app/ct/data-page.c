#include "app/ct/data-page.h"

#include "app/controls.h"
#include "app/ct/axis-panel.h"
#include "app/ct/data-overlay.h"
#include "app/ct/pane-layout.h"
#include "app/ct/picture-maker.h"
#include "app/slider.h"
#include "base/units.h"
#include "ct/trajectory.h"
#include "render/plane-view.h"
#include "render/plot-view.h"

#include <adwaita.h>
#include <math.h>

// A projection with fewer rows is shown as a curve.
#define LEAST_PICTURE_ROWS 8

#define MI_TYPE_CT_DATA_PAGE (mi_ct_data_page_get_type())
G_DECLARE_FINAL_TYPE(MiCtDataPage, mi_ct_data_page, MI, CT_DATA_PAGE, AdwBin)

typedef enum {
  MEASURED,
  FORWARD,
  RESIDUAL
} Quantity;

struct _MiCtDataPage {
  AdwBin parent_instance;
  MiDocument *document;
  MiCtPictureMaker *maker;
  GActionMap *actions;
  MiShading *shading;
  MiPlaneView *views[MI_CT_N_CUTS];
  MiPlotView *profile;
  MiCtAxisPanel *axis_panel;
  Quantity shown;
  gboolean following; // the sliders are being fitted to another scan

  GtkStack *stack;
  GtkWidget *empty, *content, *bar, *panes, *row_slider;
  GtkBox *view_pane, *row_pane;
  GtkToggleButton *align;
  GtkAdjustment *view, *row;
};

G_DEFINE_FINAL_TYPE(MiCtDataPage, mi_ct_data_page, ADW_TYPE_BIN)

// NULL while there are no projections.
static const MiCtScan *get_scan(MiCtDataPage *self) {
  const MiCtScan *scan = mi_ct_scan_from(mi_document_get_scan(self->document));
  return scan && scan->projections ? scan : NULL;
}

// The view of the projection, or the row of the sinogram.
static GtkAdjustment *index_of(MiCtDataPage *self, MiCtCut cut) {
  return cut == MI_CT_PROJECTION ? self->view : self->row;
}

static MiCtCut cut_of(MiCtDataPage *self, MiPlaneView *view) {
  return view == self->views[MI_CT_PROJECTION] ? MI_CT_PROJECTION : MI_CT_SINOGRAM;
}

static char *make_title(const MiCtScan *scan, MiCtCut cut, int index) {
  if (cut == MI_CT_SINOGRAM)
    return g_strdup_printf(scan->sideways ? _("Sinogram of column %g") : _("Sinogram of row %g"),
                           mi_ct_scan_whole_pixel(scan, MI_ROW, index));
  if (!scan->geometry)
    return g_strdup_printf(_("Projection %d"), index);
  g_autofree double *angles = mi_ct_geometry_angles(scan->geometry);
  return g_strdup_printf(_("Projection %d, at %.5g°"), index,
                         round(mi_degrees(angles[index]) * 1e3) / 1e3 + 0);
}

static void add_profile(MiPlot *plot, const char *name, const MiPlane *plane, int row) {
  g_autofree double *x = g_new(double, plane->width), *y = g_new(double, plane->width);
  for (int column = 0; column < plane->width; column++) {
    x[column] = mi_plane_x(plane, column);
    y[column] = plane->values[(gsize)row * plane->width + column];
  }
  mi_plot_add(plot, name, MI_SERIES_LINE, x, y, plane->width);
}

static void show_profile(MiCtDataPage *self, const MiCtScan *scan, const MiPlane *projection) {
  const char *names[] = {_("Measured"), _("Forward projection"), _("Residual")};
  int view = mi_adjustment_index(self->view), row = mi_adjustment_index(self->row);
  g_autofree char *title = make_title(scan, MI_CT_PROJECTION, view);
  g_autoptr(MiPlot) plot = mi_plot_new(title, projection->x.label, projection->unit);
  if (self->shown == FORWARD) {
    g_autoptr(MiPlane) measured = mi_ct_measured_plane(scan, MI_CT_PROJECTION, view);
    add_profile(plot, names[MEASURED], measured, row);
  }
  add_profile(plot, names[self->shown], projection, row);
  mi_plot_view_set_plot(self->profile, plot);
  mi_plot_view_set_marker(self->profile, scan->geometry ? scan->axis.column : NAN);
}

static void show_planes(MiCtDataPage *self, MiPlane **planes, const char *failure) {
  const MiCtScan *scan = get_scan(self);
  double least = INFINITY, greatest = -INFINITY;
  for (MiCtCut cut = 0; cut < MI_CT_N_CUTS; cut++) {
    mi_plane_view_set_placeholder(self->views[cut], failure ? failure : "");
    mi_plane_view_set_plane(self->views[cut], planes ? planes[cut] : NULL);
    if (!planes)
      continue;
    g_autofree char *title = make_title(scan, cut, mi_adjustment_index(index_of(self, cut)));
    mi_plane_view_set_title(self->views[cut], title);
    MiPlaneSurvey survey = mi_plane_survey(planes[cut]);
    least = MIN(least, survey.least);
    greatest = MAX(greatest, survey.greatest);
  }
  if (!planes)
    return;
  mi_shading_suggest(self->shading, least, greatest);
  if (gtk_widget_get_visible(GTK_WIDGET(self->profile)))
    show_profile(self, scan, planes[MI_CT_PROJECTION]);
}

static void set_shown(MiCtDataPage *self, Quantity quantity) {
  if (quantity == self->shown)
    return;
  mi_ct_picture_maker_cancel(self->maker);
  if (quantity == RESIDUAL || self->shown == RESIDUAL) {
    mi_shading_set_map(self->shading, quantity == RESIDUAL ? MI_MAP_DIVERGING : MI_MAP_GREY);
    mi_shading_set_automatic(self->shading, TRUE);
  }
  self->shown = quantity;
  show_planes(self, NULL, _("Projecting the image…"));
}

static void refresh(MiCtDataPage *self) {
  const MiCtScan *scan = get_scan(self);
  if (!scan || self->following || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  int indices[] = {mi_adjustment_index(self->view), mi_adjustment_index(self->row)};

  if (self->shown == MEASURED) {
    g_autoptr(MiPlane) projection = mi_ct_measured_plane(scan, MI_CT_PROJECTION, indices[0]);
    g_autoptr(MiPlane) sinogram = mi_ct_measured_plane(scan, MI_CT_SINOGRAM, indices[1]);
    show_planes(self, (MiPlane *[]){projection, sinogram}, NULL);
  } else if (scan->geometry && mi_document_get_volume(self->document)) {
    mi_ct_picture_maker_project(self->maker, indices, self->shown == RESIDUAL);
  } else {
    mi_ct_picture_maker_cancel(self->maker);
    mi_plot_view_set_plot(self->profile, NULL);
    show_planes(self, NULL, _("Reconstruct first: this is computed from the image."));
  }
}

static void follow_volume(MiCtDataPage *self) {
  if (self->shown != MEASURED)
    refresh(self);
}

static void redraw(MiCtDataPage *self) {
  for (MiCtCut cut = 0; cut < MI_CT_N_CUTS; cut++)
    gtk_widget_queue_draw(GTK_WIDGET(self->views[cut]));
}

static void follow_scan(MiCtDataPage *self) {
  const MiCtScan *scan = get_scan(self);
  gtk_stack_set_visible_child(self->stack, scan ? self->content : self->empty);
  mi_ct_picture_maker_cancel(self->maker);
  if (!scan)
    return;
  int views = (int)scan->projections->shape[0], rows = (int)scan->projections->shape[1];
  self->following = TRUE;
  mi_adjustment_count(self->view, views, 0);
  mi_adjustment_count(self->row, rows, rows / 2);
  self->following = FALSE;
  g_object_set(self->row_slider, "visible", rows > 1, "label",
               scan->sideways ? _("Column") : _("Row"), NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->profile), rows < LEAST_PICTURE_ROWS);
  gtk_widget_set_visible(GTK_WIDGET(self->views[MI_CT_PROJECTION]), rows >= LEAST_PICTURE_ROWS);
  gtk_widget_set_sensitive(GTK_WIDGET(self->align), scan->geometry != NULL);
  if (!scan->geometry)
    gtk_toggle_button_set_active(self->align, FALSE);
  refresh(self);
}

static void on_show(GSimpleAction *action, GVariant *name, gpointer data) {
  MiCtDataPage *self = data;
  const char *text = g_variant_get_string(name, NULL);
  g_simple_action_set_state(action, name);
  set_shown(self, g_str_equal(text, "residual")  ? RESIDUAL
                  : g_str_equal(text, "forward") ? FORWARD
                                                 : MEASURED);
  refresh(self);
}

// The last ray stays highlighted, so that it can be looked at on another page.
static void on_hover(MiPlaneView *view, double x, double y, MiCtDataPage *self) {
  const MiCtScan *scan = get_scan(self);
  const MiPlane *plane = mi_plane_view_get_plane(view);
  int column = 0, line = 0;
  if (!scan || !scan->geometry || !plane || !mi_plane_locate(plane, x, y, &column, &line))
    return;
  int indices[] = {mi_adjustment_index(self->view), mi_adjustment_index(self->row)};
  indices[!cut_of(self, view)] = line;
  double ends[6];
  // The picture may still be that of a scan with more views.
  mi_ct_scan_ray(scan, MIN(indices[MI_CT_PROJECTION], scan->geometry->views - 1),
                 (double[]){column, indices[MI_CT_SINOGRAM]}, ends, ends + 3);
  mi_document_set_lines(self->document, ends, 1);
}

// A line of one picture is what the other shows.
static void on_pick(MiPlaneView *view, double x, double y, MiCtDataPage *self) {
  const MiPlane *plane = mi_plane_view_get_plane(view);
  int column = 0, line = 0;
  if (plane && mi_plane_locate(plane, x, y, &column, &line))
    gtk_adjustment_set_value(index_of(self, !cut_of(self, view)), line);
}

static void on_drag(MiPlaneView *view, double x0, double y0, double x, double y, gboolean done,
                    MiCtDataPage *self) {
  on_pick(view, x, y, self);
}

static void on_overlay(MiPlaneView *view, cairo_t *cr, const MiFrame *frame, MiCtDataPage *self) {
  const MiCtScan *scan = get_scan(self);
  const MiPlane *plane = mi_plane_view_get_plane(view);
  if (!scan || !plane)
    return;
  MiCtCut cut = cut_of(self, view);
  int index = mi_adjustment_index(index_of(self, cut));
  mi_ct_draw_link(cr, frame, plane, mi_adjustment_index(index_of(self, !cut)));
  if (!scan->geometry)
    return;
  MiCtAxis axis = mi_ct_axis_panel_get_axis(self->axis_panel);
  const double *cursor = mi_document_get_cursor(self->document);
  // On the axis the crosshair's curve would only hide the axis.
  if (mi_document_get_volume(self->document) &&
      hypot(cursor[MI_X], cursor[MI_Y]) > scan->base.grid.voxel[MI_X])
    mi_ct_draw_point(cr, frame, scan, plane, cursor, cut, index);
  mi_ct_draw_axis(cr, frame, scan, &axis, cut, index);
}

static void add_view(MiCtDataPage *self, MiCtCut cut) {
  GtkWidget *view = mi_plane_view_new(mi_document_get_renderer(self->document), self->shading);
  self->views[cut] = MI_PLANE_VIEW(view);
  mi_plane_view_set_stretch(self->views[cut], cut == MI_CT_SINOGRAM);
  g_signal_connect_object(view, "hover", G_CALLBACK(on_hover), self, 0);
  g_signal_connect_object(view, "pick", G_CALLBACK(on_pick), self, 0);
  g_signal_connect_object(view, "drag", G_CALLBACK(on_drag), self, 0);
  g_signal_connect_object(view, "draw-overlay", G_CALLBACK(on_overlay), self, 0);
  MI_FOLLOW(view, "step", mi_adjustment_step, index_of(self, cut));
  gtk_widget_set_vexpand(view, TRUE);
  gtk_box_prepend(cut == MI_CT_PROJECTION ? self->view_pane : self->row_pane, view);
}

static void mi_ct_data_page_dispose(GObject *object) {
  MiCtDataPage *self = MI_CT_DATA_PAGE(object);
  if (self->maker)
    mi_ct_picture_maker_cancel(self->maker);
  g_clear_object(&self->maker);
  g_clear_object(&self->actions);
  g_clear_object(&self->shading);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_ct_data_page_parent_class)->dispose(object);
}

static void mi_ct_data_page_class_init(MiCtDataPageClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = mi_ct_data_page_dispose;
  g_type_ensure(MI_TYPE_SLIDER);
  gtk_widget_class_set_template_from_resource(widget, "/org/michelo/Michelo/ui/ct/data-page.ui");
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, stack);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, empty);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, content);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, bar);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, panes);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, view_pane);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, row_pane);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, row_slider);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, align);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, view);
  gtk_widget_class_bind_template_child(widget, MiCtDataPage, row);
  gtk_widget_class_bind_template_callback(widget, refresh);
}

static void mi_ct_data_page_init(MiCtDataPage *self) {
  static const GActionEntry entries[] = {{"show", NULL, "s", "'measured'", on_show}};
  self->actions = mi_widget_add_actions(GTK_WIDGET(self), "ct", entries, G_N_ELEMENTS(entries));
  self->shading = mi_shading_new(MI_MAP_GREY);
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_box_append(GTK_BOX(self->bar), mi_shading_button_new(self->shading));
  self->profile = MI_PLOT_VIEW(mi_plot_view_new());
  gtk_widget_set_vexpand(GTK_WIDGET(self->profile), TRUE);
  gtk_box_prepend(self->view_pane, GTK_WIDGET(self->profile));
  gtk_widget_set_layout_manager(self->panes, mi_pane_layout_new());
}

GtkWidget *mi_ct_data_page_new(MiDocument *document) {
  MiCtDataPage *self = g_object_new(MI_TYPE_CT_DATA_PAGE, NULL);
  self->document = g_object_ref(document);
  self->maker = mi_ct_picture_maker_new(document);
  add_view(self, MI_CT_PROJECTION);
  add_view(self, MI_CT_SINOGRAM);
  self->axis_panel = mi_ct_axis_panel_new(document, self->row);
  gtk_box_prepend(self->row_pane, GTK_WIDGET(self->axis_panel));
  g_object_bind_property(self->align, "active", self->axis_panel, "visible", G_BINDING_SYNC_CREATE);
  g_object_bind_property(self->align, "active", self->views[MI_CT_SINOGRAM], "visible",
                         G_BINDING_INVERT_BOOLEAN);
  MI_FOLLOW(self->maker, "ready", show_planes, self);
  MI_FOLLOW(self->axis_panel, "changed", redraw, self);
  MI_FOLLOW(document, "scan-changed", follow_scan, self);
  MI_FOLLOW(document, "volume-changed", follow_volume, self);
  MI_FOLLOW(document, "volume-updated", follow_volume, self);
  MI_FOLLOW(document, "cursor-changed", redraw, self);
  g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
  follow_scan(self);
  return GTK_WIDGET(self);
}

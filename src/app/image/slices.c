#include "app/image/slices.h"

#include "app/controls.h"
#include "app/image/arrangement.h"
#include "app/image/overlay.h"
#include "render/view-parts.h"

#include <math.h>
#include <string.h>

#define MOST_OUTLINE_CELLS 256

enum {
  LAYER_VOLUME,
  LAYER_DETAIL,
  LAYER_FUSED
};

struct _MiSlices {
  GtkWidget parent_instance;
  MiDocument *document;
  MiPlaneView *views[3]; // by their normals
  MiSliceOptions options;
  GtkInscription *readout; // one for all three, as theirs would be too short
  MiGrid grid;
  gboolean has_values;
  MiVolume *detail;
  MiShading *detail_shading;
};

G_DEFINE_FINAL_TYPE(MiSlices, mi_slices, GTK_TYPE_WIDGET)

static guint stroke_signal, draw_overlay_signal;

static int normal_of(MiSlices *self, MiPlaneView *view) {
  return view == self->views[MI_X] ? MI_X : view == self->views[MI_Y] ? MI_Y : MI_Z;
}

// Inside a refined box, the slices are its thinner ones.
static const MiGrid *grid_at(MiSlices *self, const double point[3]) {
  return self->detail && mi_grid_contains(&self->detail->grid, point) ? &self->detail->grid
                                                                      : &self->grid;
}

static const MiGrid *grid_at_cursor(MiSlices *self) {
  return grid_at(self, mi_document_get_cursor(self->document));
}

static int slice_index(MiSlices *self, int normal) {
  return mi_slice_nearest(grid_at_cursor(self), normal,
                          mi_document_get_cursor(self->document)[normal]);
}

static double slice_position(MiSlices *self, int normal) {
  return mi_grid_position(grid_at_cursor(self), normal, slice_index(self, normal));
}

static gboolean projects(MiSlices *self) {
  return self->options.projects && self->has_values;
}

static MiSliceFrame describe_slice(MiSlices *self, int normal, const MiFrame *frame) {
  return (MiSliceFrame){*frame, normal, projects(self) ? NAN : slice_position(self, normal),
                        grid_at_cursor(self)->voxel[normal]};
}

static void locate(MiSlices *self, int normal, double x, double y, double point[3]) {
  point[mi_slice_across(normal)] = x;
  point[mi_slice_up(normal)] = y;
  point[normal] = slice_position(self, normal);
}

static char *make_title(MiSlices *self, int normal) {
  static const char *const names[] = {N_("Sagittal"), N_("Coronal"), N_("Transverse")};
  if (projects(self))
    return g_strdup_printf(_("%s, maximum along %s"), _(names[normal]), mi_axis_name(normal));
  double step = pow(10, floor(log10(grid_at_cursor(self)->voxel[normal])) - 1);
  g_autofree char *position =
      mi_tick_label(round(slice_position(self, normal) / step) * step, step);
  return g_strdup_printf(_("%s, %s = %s mm"), _(names[normal]), mi_axis_name(normal), position);
}

static void follow_cursor(MiSlices *self) {
  for (int normal = 0; normal < 3; normal++) {
    g_autofree char *title = make_title(self, normal);
    mi_plane_view_set_title(self->views[normal], title);
    mi_plane_view_set_cut(self->views[normal], normal,
                          projects(self) ? NAN : slice_position(self, normal));
  }
  mi_slices_redraw(self);
}

static void on_step(MiPlaneView *view, int steps, MiSlices *self) {
  int normal = normal_of(self, view);
  double cursor[3];
  memcpy(cursor, mi_document_get_cursor(self->document), sizeof cursor);
  const MiGrid *grid = grid_at_cursor(self);
  cursor[normal] = mi_grid_position(grid, normal, slice_index(self, normal) + steps);
  if (!mi_slice_is_inside(&self->grid, normal, cursor[normal]))
    cursor[normal] = mi_grid_position(&self->grid, normal,
                                      mi_slice_nearest(&self->grid, normal, cursor[normal]));
  mi_document_set_cursor(self->document, cursor);
}

static void emit_stroke(MiSlices *self, MiPlaneView *view, MiStrokePhase phase, double x0,
                        double y0, double x, double y) {
  MiFrame frame;
  if (!mi_plane_view_get_frame(view, &frame))
    return;
  int normal = normal_of(self, view);
  MiStroke stroke = {phase, describe_slice(self, normal, &frame)};
  locate(self, normal, x0, y0, stroke.start);
  locate(self, normal, x, y, stroke.end);
  g_signal_emit(self, stroke_signal, 0, &stroke);
}

static void on_pick(MiPlaneView *view, double x, double y, MiSlices *self) {
  emit_stroke(self, view, MI_STROKE_PRESSED, x, y, x, y);
}

static void on_drag(MiPlaneView *view, double x0, double y0, double x, double y, gboolean done,
                    MiSlices *self) {
  emit_stroke(self, view, done ? MI_STROKE_RELEASED : MI_STROKE_MOVED, x0, y0, x, y);
}

static void on_describe(MiPlaneView *view, GString *text, double x, double y, MiSlices *self) {
  // An empty grid has no value to read out.
  if (!self->has_values)
    g_string_truncate(text, g_strrstr(text->str, " · ") - text->str);
  double point[3];
  locate(self, normal_of(self, view), x, y, point);
  const MiGrid *grid = grid_at(self, point);
  if (!projects(self))
    g_string_append_printf(
        text, grid == &self->grid ? _(" · voxel %d, %d, %d") : _(" · fine voxel %d, %d, %d"),
        mi_slice_nearest(grid, MI_X, point[MI_X]), mi_slice_nearest(grid, MI_Y, point[MI_Y]),
        mi_slice_nearest(grid, MI_Z, point[MI_Z]));
  mi_view_set_readout(self->readout, text->str);
}

static void on_hover(MiPlaneView *view, double x, double y, MiSlices *self) {
  if (isnan(x))
    mi_view_set_readout(self->readout, "");
}

static void on_draw_overlay(MiPlaneView *view, cairo_t *cr, const MiFrame *frame, MiSlices *self) {
  MiSliceFrame slice = describe_slice(self, normal_of(self, view), frame);
  if (!self->has_values)
    mi_overlay_grid(cr, &slice, &self->grid);
  if (self->options.has_crosshair)
    mi_overlay_crosshair(cr, &slice, mi_document_get_cursor(self->document));
  guint count = 0;
  const double *ends = mi_document_get_lines(self->document, &count);
  mi_overlay_lines(cr, &slice, ends, count);
  g_signal_emit(self, draw_overlay_signal, 0, cr, &slice);
}

static int readout_height(MiSlices *self) {
  int height = 0;
  gtk_widget_measure(GTK_WIDGET(self->readout), GTK_ORIENTATION_VERTICAL, -1, &height, NULL, NULL,
                     NULL);
  return height;
}

static void mi_slices_measure(GtkWidget *widget, GtkOrientation orientation, int for_size,
                              int *minimum, int *natural, int *minimum_baseline,
                              int *natural_baseline) {
  for (int normal = 0; normal < 3; normal++) {
    int least = 0;
    gtk_widget_measure(GTK_WIDGET(MI_SLICES(widget)->views[normal]), orientation, -1, &least, NULL,
                       NULL, NULL);
    *minimum = MAX(*minimum, least);
  }
  if (orientation == GTK_ORIENTATION_VERTICAL)
    *minimum += readout_height(MI_SLICES(widget));
  *natural = *minimum;
}

static void mi_slices_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  MiSlices *self = MI_SLICES(widget);
  gtk_widget_allocate(GTK_WIDGET(self->readout), width, height, -1, NULL);
  MiArrangement arrangement =
      mi_arrange_slices(&self->grid, self->options.only, width, height - readout_height(self));
  for (int normal = 0; normal < 3; normal++) {
    MiBox box = arrangement.boxes[normal];
    GtkWidget *view = GTK_WIDGET(self->views[normal]);
    gtk_widget_set_child_visible(view, box.width > 0);
    mi_plane_view_set_colour_bar(
        self->views[normal], self->has_values && (normal == MI_Z || !arrangement.one_colour_bar));
    if (box.width > 0)
      gtk_widget_size_allocate(
          view, &(GtkAllocation){(int)box.x, (int)box.y, (int)box.width, (int)box.height}, -1);
  }
}

static void mi_slices_dispose(GObject *object) {
  MiSlices *self = MI_SLICES(object);
  mi_view_remove_children(GTK_WIDGET(self));
  g_clear_pointer(&self->detail, mi_volume_unref);
  g_clear_object(&self->detail_shading);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_slices_parent_class)->dispose(object);
}

static void mi_slices_class_init(MiSlicesClass *class) {
  G_OBJECT_CLASS(class)->dispose = mi_slices_dispose;
  GTK_WIDGET_CLASS(class)->measure = mi_slices_measure;
  GTK_WIDGET_CLASS(class)->size_allocate = mi_slices_size_allocate;
  stroke_signal = g_signal_new("stroke", MI_TYPE_SLICES, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 1, G_TYPE_POINTER);
  draw_overlay_signal = g_signal_new("draw-overlay", MI_TYPE_SLICES, G_SIGNAL_RUN_LAST, 0, NULL,
                                     NULL, NULL, G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_POINTER);
}

static void mi_slices_init(MiSlices *self) {
  self->options = (MiSliceOptions){.only = -1, .has_crosshair = TRUE};
  self->readout = mi_view_add_readout(GTK_WIDGET(self));
  self->grid = (MiGrid){.size = {2, 2, 2}, .voxel = {1, 1, 1}};
}

MiSlices *mi_slices_new(MiDocument *document, MiShading *shading) {
  MiSlices *self = g_object_new(MI_TYPE_SLICES, "hexpand", TRUE, "vexpand", TRUE, NULL);
  self->document = g_object_ref(document);
  for (int normal = MI_Z; normal >= MI_X; normal--) {
    GtkWidget *view = mi_plane_view_new(mi_document_get_renderer(document), shading);
    gtk_widget_set_parent(view, GTK_WIDGET(self));
    mi_plane_view_set_readout_lines(MI_PLANE_VIEW(view), 0);
    g_signal_connect_object(view, "hover", G_CALLBACK(on_hover), self, 0);
    g_signal_connect_object(view, "step", G_CALLBACK(on_step), self, 0);
    g_signal_connect_object(view, "pick", G_CALLBACK(on_pick), self, 0);
    g_signal_connect_object(view, "drag", G_CALLBACK(on_drag), self, 0);
    g_signal_connect_object(view, "describe", G_CALLBACK(on_describe), self, 0);
    g_signal_connect_object(view, "draw-overlay", G_CALLBACK(on_draw_overlay), self, 0);
    self->views[normal] = MI_PLANE_VIEW(view);
  }
  MI_FOLLOW(document, "cursor-changed", follow_cursor, self);
  MI_FOLLOW(document, "lines-changed", mi_slices_redraw, self);
  return self;
}

MiPlaneView *mi_slices_get_view(MiSlices *self, int normal) {
  return self->views[normal];
}

static void use_grid(MiSlices *self, const MiGrid *grid, gboolean has_values) {
  if (has_values != self->has_values || !mi_grid_equal(grid, &self->grid))
    gtk_widget_queue_allocate(GTK_WIDGET(self));
  self->grid = *grid;
  self->has_values = has_values;
}

static void set_layer(MiSlices *self, guint layer, MiVolume *volume, MiShading *shading,
                      double opacity) {
  for (int normal = 0; normal < 3; normal++)
    mi_plane_view_set_volume(self->views[normal], layer, volume, shading, opacity);
}

// The maximum in the box alone would hide what lies before and behind it.
static void show_detail(MiSlices *self) {
  set_layer(self, LAYER_DETAIL, projects(self) ? NULL : self->detail, self->detail_shading, 1);
}

void mi_slices_set_options(MiSlices *self, MiSliceOptions options) {
  self->options = options;
  show_detail(self);
  follow_cursor(self);
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

void mi_slices_show(MiSlices *self, MiVolume *volume, MiVolume *detail, MiShading *shading) {
  if (volume)
    use_grid(self, &volume->grid, TRUE);
  g_autoptr(MiVolume) previous = self->detail;
  self->detail = detail ? mi_volume_ref(detail) : NULL;
  g_set_object(&self->detail_shading, shading);
  set_layer(self, LAYER_VOLUME, volume, shading, 1);
  show_detail(self);
  follow_cursor(self);
}

void mi_slices_show_outline(MiSlices *self, const MiGrid *grid) {
  use_grid(self, grid, FALSE);
  g_clear_pointer(&self->detail, mi_volume_unref);
  show_detail(self);
  // Coarser, so that even an absurd grid costs little memory.
  MiGrid coarse = *grid;
  for (int axis = 0; axis < 3; axis++) {
    coarse.size[axis] = MIN(grid->size[axis], MOST_OUTLINE_CELLS);
    coarse.voxel[axis] = mi_grid_extent(grid, axis) / coarse.size[axis];
  }
  for (int normal = 0; normal < 3; normal++) {
    g_autoptr(MiPlane) plane = mi_slice_outline(&coarse, normal, NULL);
    plane->values = g_new0(float, (gsize)plane->width * plane->height);
    mi_plane_view_set_plane(self->views[normal], plane);
  }
  follow_cursor(self);
}

void mi_slices_fuse(MiSlices *self, MiVolume *volume, MiShading *shading, double opacity) {
  set_layer(self, LAYER_FUSED, volume, shading, opacity);
}

void mi_slices_redraw(MiSlices *self) {
  for (int normal = 0; normal < 3; normal++)
    gtk_widget_queue_draw(GTK_WIDGET(self->views[normal]));
}

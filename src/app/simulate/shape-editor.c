#include "app/simulate/shape-editor.h"

#include "app/controls.h"
#include "measure/slice.h"
#include "simulate/shapes.h"

#include <math.h>

// How near the pointer must come to a small shape, in pixels.
#define REACH 16.0
// A new shape, as shares of the image's width.
#define NEW_RADIUS 0.03
#define NEW_DISTANCE 0.16
#define GOLDEN_ANGLE 2.4

struct _MiShapeEditor {
  GtkBox parent;
  MiDocument *document;
  MiPlaneView *slice;
  GtkWidget *details;
  GtkSpinButton *radius, *value;
  GArray *shapes; // of MiSolid, as in the document's settings
  int chosen;     // or -1
  int normal;
  gboolean grabbed, following;
  double grip[2]; // from the pointer to the centre of the shape that it holds
};

G_DEFINE_FINAL_TYPE(MiShapeEditor, mi_shape_editor, GTK_TYPE_BOX)

static MiSolid *shape_at(const MiShapeEditor *self, int index) {
  return &g_array_index(self->shapes, MiSolid, index);
}

static double *coordinate(const MiShapeEditor *self, MiSolid *shape, gboolean up) {
  return &shape->centre[up ? mi_slice_up(self->normal) : mi_slice_across(self->normal)];
}

static void show_choice(MiShapeEditor *self) {
  gtk_widget_set_visible(self->details, self->chosen >= 0);
  gtk_widget_queue_draw(GTK_WIDGET(self->slice));
  if (self->chosen < 0)
    return;
  self->following = TRUE;
  gtk_spin_button_set_value(self->radius, shape_at(self, self->chosen)->half_size[MI_X]);
  gtk_spin_button_set_value(self->value, shape_at(self, self->chosen)->value);
  self->following = FALSE;
}

static const char *shapes_text(MiShapeEditor *self) {
  return mi_settings_text(mi_document_get_settings(self->document), &mi_setting_shapes);
}

static void follow_settings(MiShapeEditor *self) {
  GArray *shapes = mi_shapes_parse(shapes_text(self), NULL);
  // Editing would write over a list that is only mistyped.
  gtk_widget_set_sensitive(GTK_WIDGET(self), shapes != NULL);
  g_clear_pointer(&self->shapes, g_array_unref);
  self->shapes = shapes ? shapes : mi_shapes_parse(NULL, NULL);
  if (self->chosen < 0 || self->chosen >= (int)self->shapes->len)
    self->chosen = (int)self->shapes->len - 1;
  show_choice(self);
}

static void commit(MiShapeEditor *self) {
  g_autofree char *text = mi_shapes_print(self->shapes);
  mi_document_set(self->document, mi_setting_shapes.key, *text ? text : NULL);
}

static void on_add(GtkWidget *widget, const char *action, GVariant *kind) {
  MiShapeEditor *self = MI_SHAPE_EDITOR(widget);
  const MiScan *scan = mi_document_get_scan(self->document);
  if (!scan || !scan->has_grid)
    return;
  double width = mi_grid_extent(&scan->grid, MI_X), angle = GOLDEN_ANGLE * self->shapes->len;
  MiSolid shape = {g_variant_get_int32(kind), scan->modality == &mi_modality_pet ? 3 : 0.5};
  for (int axis = 0; axis < 3; axis++) {
    shape.half_size[axis] = NEW_RADIUS * width;
    shape.centre[axis] = axis == self->normal ? mi_document_get_cursor(self->document)[axis]
                                              : scan->grid.centre[axis];
  }
  *coordinate(self, &shape, FALSE) += NEW_DISTANCE * width * cos(angle);
  if (self->normal == MI_Z)
    *coordinate(self, &shape, TRUE) += NEW_DISTANCE * width * sin(angle);
  self->chosen = (int)self->shapes->len;
  g_array_append_val(self->shapes, shape);
  commit(self);
}

static void on_remove(GtkWidget *widget, const char *action, GVariant *unused) {
  MiShapeEditor *self = MI_SHAPE_EDITOR(widget);
  if (self->chosen < 0)
    return;
  g_array_remove_index(self->shapes, self->chosen);
  commit(self);
}

static void on_spun(MiShapeEditor *self, GtkSpinButton *button) {
  if (self->following || self->chosen < 0)
    return;
  MiSolid *shape = shape_at(self, self->chosen);
  if (button == self->value)
    shape->value = gtk_spin_button_get_value(button);
  for (int axis = 0; button == self->radius && axis < 3; axis++)
    shape->half_size[axis] = gtk_spin_button_get_value(button);
  commit(self);
}

// The smallest shape under the pointer, so that one inside another can be reached; or -1.
static int find_shape(MiShapeEditor *self, double x, double y) {
  MiFrame frame;
  if (!mi_plane_view_get_frame(self->slice, &frame))
    return -1;
  double reach = REACH * fabs(frame.right - frame.left) / frame.box.width;
  int found = -1;
  for (int i = 0; i < (int)self->shapes->len; i++) {
    MiSolid *shape = shape_at(self, i);
    double radius = shape->half_size[MI_X];
    if (hypot(*coordinate(self, shape, FALSE) - x, *coordinate(self, shape, TRUE) - y) <=
            MAX(radius, reach) &&
        (found < 0 || radius <= shape_at(self, found)->half_size[MI_X]))
      found = i;
  }
  return found;
}

static void on_hover(MiShapeEditor *self, double x, double y) {
  gtk_widget_set_cursor_from_name(GTK_WIDGET(self->slice),
                                  find_shape(self, x, y) >= 0 ? "grab" : NULL);
}

static void on_drag(MiShapeEditor *self, double x0, double y0, double x, double y, gboolean done) {
  const MiPlane *plane = mi_plane_view_get_plane(self->slice);
  int found = self->grabbed ? self->chosen : find_shape(self, x0, y0);
  if (found >= 0 && plane) {
    const double start[2] = {x0, y0}, pointer[2] = {x, y};
    const MiAxis *axes[2] = {&plane->x, &plane->y};
    for (gboolean up = FALSE; up <= TRUE; up++) {
      double *place = coordinate(self, shape_at(self, found), up);
      if (!self->grabbed)
        self->grip[up] = *place - start[up];
      *place = CLAMP(pointer[up] + self->grip[up], axes[up]->start, axes[up]->end);
    }
    self->chosen = found;
    commit(self);
  }
  self->grabbed = found >= 0 && !done;
}

static void on_pick(MiShapeEditor *self, double x, double y) {
  int found = find_shape(self, x, y);
  self->grabbed = FALSE;
  self->chosen = found >= 0 ? found : self->chosen;
  show_choice(self);
}

static void draw_handles(MiShapeEditor *self, cairo_t *cr, const MiFrame *frame) {
  for (int i = 0; i < (int)self->shapes->len; i++) {
    MiSolid *shape = shape_at(self, i);
    double x = mi_frame_page_x(frame, *coordinate(self, shape, FALSE));
    double y = mi_frame_page_y(frame, *coordinate(self, shape, TRUE));
    double radius =
        3 + shape->half_size[MI_X] * frame->box.width / fabs(frame->right - frame->left);
    cairo_new_path(cr);
    if (shape->kind == MI_SOLID_BOX || (shape->kind == MI_SOLID_CYLINDER && self->normal != MI_Z))
      cairo_rectangle(cr, x - radius, y - radius, 2 * radius, 2 * radius);
    else
      cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
    mi_draw_highlight(cr, mi_accent_colour(i == self->chosen ? 1 : 0));
  }
}

void mi_shape_editor_set_normal(MiShapeEditor *self, int normal) {
  self->normal = normal;
}

static void finalize(GObject *object) {
  g_object_unref(MI_SHAPE_EDITOR(object)->document);
  g_array_unref(MI_SHAPE_EDITOR(object)->shapes);
  G_OBJECT_CLASS(mi_shape_editor_parent_class)->finalize(object);
}

static void mi_shape_editor_class_init(MiShapeEditorClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/shape-editor.ui");
  gtk_widget_class_bind_template_child(widget_class, MiShapeEditor, details);
  gtk_widget_class_bind_template_child(widget_class, MiShapeEditor, radius);
  gtk_widget_class_bind_template_child(widget_class, MiShapeEditor, value);
  gtk_widget_class_bind_template_callback(widget_class, on_spun);
  gtk_widget_class_install_action(widget_class, "shapes.add", "i", on_add);
  gtk_widget_class_install_action(widget_class, "shapes.remove", NULL, on_remove);
}

static void mi_shape_editor_init(MiShapeEditor *self) {
  self->chosen = -1;
  self->normal = MI_Z;
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_shape_editor_new(MiDocument *document, MiPlaneView *slice) {
  MiShapeEditor *self = g_object_new(MI_TYPE_SHAPE_EDITOR, NULL);
  self->document = g_object_ref(document);
  self->slice = slice;
  MI_FOLLOW(document, "settings-changed", follow_settings, self);
  MI_FOLLOW(slice, "hover", on_hover, self);
  MI_FOLLOW(slice, "pick", on_pick, self);
  MI_FOLLOW(slice, "drag", on_drag, self);
  MI_FOLLOW(slice, "draw-overlay", draw_handles, self);
  follow_settings(self);
  return GTK_WIDGET(self);
}

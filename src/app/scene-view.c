#include "app/scene-view.h"

#include "base/units.h"
#include "render/save.h"

#include <math.h>

#define MARGIN 40
#define RADIANS_PER_PIXEL 0.008
#define CLICK_SLACK 4

typedef struct {
  double turn, tilt; // about the upright axis, and then towards looking down it
} Aspect;

struct _MiSceneView {
  GtkWidget parent;
  GtkLabel *readout;
  GtkWidget *toolbar;
  char *placeholder;
  gboolean has_bounds, z_across;
  double low[3], high[3];
  Aspect aspect, aspect_at_press;
  double zoom;
};

G_DEFINE_FINAL_TYPE(MiSceneView, mi_scene_view, GTK_TYPE_WIDGET)

static guint draw_signal, hover_signal, pick_signal;

static MiScene make_scene(MiSceneView *self, MiColour ink) {
  // (a, b, c) is (x, y, z), or (z, x, y) when z lies across; c is upright on the screen.
  int a = self->z_across ? MI_Z : MI_X, b = (a + 1) % 3, c = (a + 2) % 3;
  double turn = self->aspect.turn, tilt = self->aspect.tilt;
  MiScene scene = {.ink = ink};
  scene.right[a] = cos(turn);
  scene.right[b] = sin(turn);
  scene.up[a] = -sin(turn) * sin(tilt);
  scene.up[b] = cos(turn) * sin(tilt);
  scene.up[c] = cos(tilt);
  scene.towards[a] = sin(turn) * cos(tilt);
  scene.towards[b] = -cos(turn) * cos(tilt);
  scene.towards[c] = sin(tilt);

  double across = 0, upwards = 0;
  for (int axis = 0; axis < 3; axis++) {
    scene.centre[axis] = (self->low[axis] + self->high[axis]) / 2;
    across += fabs(scene.right[axis] * (self->high[axis] - self->low[axis]));
    upwards += fabs(scene.up[axis] * (self->high[axis] - self->low[axis]));
  }
  int width = gtk_widget_get_width(GTK_WIDGET(self));
  int height = gtk_widget_get_height(GTK_WIDGET(self));
  scene.x = width / 2.0;
  scene.y = height / 2.0;
  scene.scale =
      self->zoom * fmin(MAX(width - 2 * MARGIN, 1) / across, MAX(height - 3 * MARGIN, 1) / upwards);
  return scene;
}

static void draw(MiSceneView *self, cairo_t *cr, MiColour ink) {
  MiBox box = {0, 0, gtk_widget_get_width(GTK_WIDGET(self)),
               gtk_widget_get_height(GTK_WIDGET(self))};
  MiScene scene = make_scene(self, ink);
  mi_draw_set_colour(cr, ink, 0.6);
  if (!self->has_bounds || !isfinite(scene.scale)) {
    mi_draw_text(cr, scene.x, scene.y, self->placeholder ? self->placeholder : "",
                 (MiTextStyle){.across = 0.5, .down = 0.5, .max_width = box.width});
    return;
  }
  cairo_save(cr);
  g_signal_emit(self, draw_signal, 0, cr, &scene);
  cairo_restore(cr);
  box.height -= gtk_widget_get_allocated_height(GTK_WIDGET(self->readout));
  mi_scene_draw_legend(&scene, cr, box);
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  GdkRGBA ink;
  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &ink);
  cairo_t *cr =
      gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(widget),
                                                              gtk_widget_get_height(widget)));
  draw(MI_SCENE_VIEW(widget), cr, (MiColour){ink.red, ink.green, ink.blue});
  cairo_destroy(cr);
  GTK_WIDGET_CLASS(mi_scene_view_parent_class)->snapshot(widget, snapshot);
}

static void save_picture(GtkWidget *widget, const char *action, GVariant *parameter) {
  const int scale = 2;
  cairo_surface_t *surface =
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, scale * gtk_widget_get_width(widget),
                                 scale * gtk_widget_get_height(widget));
  cairo_t *cr = cairo_create(surface);
  mi_draw_set_colour(cr, MI_WHITE, 1);
  cairo_paint(cr);
  cairo_scale(cr, scale, scale);
  draw(MI_SCENE_VIEW(widget), cr, MI_BLACK);
  cairo_destroy(cr);
  g_autoptr(GBytes) png = mi_surface_to_png(surface);
  cairo_surface_destroy(surface);
  mi_save_bytes(widget, "scanner.png", png);
}

static void set_aspect(MiSceneView *self, Aspect aspect) {
  self->aspect = (Aspect){aspect.turn, CLAMP(aspect.tilt, -G_PI_2, G_PI_2)};
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void look_from(MiSceneView *self, const char *side) {
  self->zoom = 1;
  if (g_str_equal(side, "axis"))
    set_aspect(self, self->z_across ? (Aspect){G_PI_2, 0} : (Aspect){0, G_PI_2});
  else if (g_str_equal(side, "side"))
    set_aspect(self, (Aspect){0, 0});
  else
    set_aspect(self, self->z_across ? (Aspect){mi_radians(55), mi_radians(15)}
                                    : (Aspect){mi_radians(55), mi_radians(25)});
}

static void on_look(GtkWidget *widget, const char *action, GVariant *parameter) {
  look_from(MI_SCENE_VIEW(widget), g_variant_get_string(parameter, NULL));
}

static void turn_by(MiSceneView *self, Aspect from, double x, double y) {
  set_aspect(self, (Aspect){from.turn - x * RADIANS_PER_PIXEL, from.tilt + y * RADIANS_PER_PIXEL});
}

static void emit_at(MiSceneView *self, guint signal, double x, double y) {
  MiScene scene = make_scene(self, MI_BLACK);
  if (self->has_bounds)
    g_signal_emit(self, signal, 0, &scene, x, y);
}

static void on_drag_begin(MiSceneView *self) {
  self->aspect_at_press = self->aspect;
}

static void on_drag_update(MiSceneView *self, double x, double y) {
  if (hypot(x, y) > CLICK_SLACK)
    turn_by(self, self->aspect_at_press, x, y);
}

static void on_drag_end(MiSceneView *self, double x, double y, GtkGestureDrag *gesture) {
  double start_x = 0, start_y = 0;
  gtk_gesture_drag_get_start_point(gesture, &start_x, &start_y);
  GtkWidget *pressed = gtk_widget_pick(GTK_WIDGET(self), start_x, start_y, GTK_PICK_DEFAULT);
  if (pressed != GTK_WIDGET(self))
    return;
  gtk_widget_grab_focus(pressed);
  if (hypot(x, y) <= CLICK_SLACK)
    emit_at(self, pick_signal, start_x, start_y);
}

static void on_motion(MiSceneView *self, double x, double y) {
  emit_at(self, hover_signal, x, y);
}

static void on_leave(MiSceneView *self) {
  emit_at(self, hover_signal, NAN, NAN);
}

static gboolean on_scroll(MiSceneView *self, double x, double y) {
  self->zoom = CLAMP(self->zoom * pow(1.2, -y), 0.25, 100);
  gtk_widget_queue_draw(GTK_WIDGET(self));
  return TRUE;
}

static gboolean on_key(MiSceneView *self, guint key) {
  const double step = 12;
  int across = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
  int out = (key == GDK_KEY_minus) - (key == GDK_KEY_plus);
  if (across == 0 && down == 0 && out == 0)
    return FALSE;
  turn_by(self, self->aspect, across * step, down * step);
  return on_scroll(self, 0, out);
}

static void dispose(GObject *object) {
  MiSceneView *self = MI_SCENE_VIEW(object);
  gtk_widget_dispose_template(GTK_WIDGET(self), MI_TYPE_SCENE_VIEW);
  g_clear_pointer(&self->placeholder, g_free);
  G_OBJECT_CLASS(mi_scene_view_parent_class)->dispose(object);
}

static guint add_pointer_signal(const char *name) {
  return g_signal_new(name, MI_TYPE_SCENE_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                      3, G_TYPE_POINTER, G_TYPE_DOUBLE, G_TYPE_DOUBLE);
}

static void mi_scene_view_class_init(MiSceneViewClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  widget_class->snapshot = snapshot;
  draw_signal = g_signal_new("draw-scene", MI_TYPE_SCENE_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                             NULL, G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_POINTER);
  hover_signal = add_pointer_signal("hover");
  pick_signal = add_pointer_signal("pick");
  gtk_widget_class_install_action(widget_class, "scene.look", "s", on_look);
  gtk_widget_class_install_action(widget_class, "scene.save", NULL, save_picture);
  gtk_widget_class_set_css_name(widget_class, "sceneview");
  gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/scene-view.ui");
  gtk_widget_class_bind_template_child(widget_class, MiSceneView, readout);
  gtk_widget_class_bind_template_child(widget_class, MiSceneView, toolbar);
  gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
  gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
  gtk_widget_class_bind_template_callback(widget_class, on_drag_end);
  gtk_widget_class_bind_template_callback(widget_class, on_motion);
  gtk_widget_class_bind_template_callback(widget_class, on_leave);
  gtk_widget_class_bind_template_callback(widget_class, on_scroll);
  gtk_widget_class_bind_template_callback(widget_class, on_key);
}

static void mi_scene_view_init(MiSceneView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  look_from(self, "oblique");
}

GtkWidget *mi_scene_view_new(void) {
  return g_object_new(MI_TYPE_SCENE_VIEW, NULL);
}

void mi_scene_view_set_bounds(MiSceneView *self, const double low[3], const double high[3]) {
  self->has_bounds = low != NULL;
  for (int axis = 0; low && axis < 3; axis++) {
    self->low[axis] = low[axis];
    self->high[axis] = high[axis];
  }
  gtk_widget_set_visible(self->toolbar, self->has_bounds);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mi_scene_view_set_placeholder(MiSceneView *self, const char *sentence) {
  g_free(self->placeholder);
  self->placeholder = g_strdup(sentence);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mi_scene_view_set_readout(MiSceneView *self, const char *text) {
  gtk_label_set_text(self->readout, text ? text : "");
}

void mi_scene_view_set_z_across(MiSceneView *self, gboolean across) {
  self->z_across = across;
  look_from(self, "oblique");
}

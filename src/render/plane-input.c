#include "render/plane-view-private.h"

#include <math.h>

#define ZOOM_STEP 1.25
// Zooming ends where so few cells are left to see.
#define FEWEST_CELLS 4.0
#define DRAG_THRESHOLD 3.0
// Dragging so many points moves the window by its own width, or widens it e-fold.
#define WINDOWING_DISTANCE 250.0
#define TOUCHPAD_POINTS_PER_STEP 20.0

static void point_at(MiPlaneView *self, double x, double y, gboolean by_key) {
  MiPlanePointer *pointer = &self->pointer;
  if (by_key || pointer->by_key)
    gtk_widget_queue_draw(GTK_WIDGET(self));
  pointer->by_key = by_key;
  if (isnan(x) && isnan(pointer->x))
    return;
  pointer->x = x;
  pointer->y = y;
  g_signal_emit(self, mi_plane_view_signal(MI_PLANE_HOVER), 0, x, y);
  mi_plane_view_update_readout(self);
}

// Stays on the picture, wherever the point is.
static void point_near(MiPlaneView *self, const MiFrame *frame, double x, double y) {
  MiBox box = frame->box;
  point_at(self, mi_frame_axis_x(frame, CLAMP(x, box.x + 0.01, box.x + box.width - 0.01)),
           mi_frame_axis_y(frame, CLAMP(y, box.y + 0.01, box.y + box.height - 0.01)), FALSE);
}

static void on_leave(MiPlaneView *self) {
  if (self->pointer.drag == MI_DRAG_NONE)
    point_at(self, NAN, NAN, FALSE);
}

static void on_motion(MiPlaneView *self, double x, double y) {
  MiPlanePointer *pointer = &self->pointer;
  // GTK repeats the last motion after a redraw, which must not take the pointer from the keys.
  if (x == pointer->mouse_x && y == pointer->mouse_y && pointer->by_key)
    return;
  pointer->mouse_x = x;
  pointer->mouse_y = y;
  MiFrame frame;
  if (!mi_plane_view_get_frame(self, &frame) || !mi_box_contains(frame.box, x, y))
    on_leave(self);
  else if (pointer->drag == MI_DRAG_NONE)
    point_near(self, &frame, x, y);
}

static void emit_pick(MiPlaneView *self) {
  g_signal_emit(self, mi_plane_view_signal(MI_PLANE_PICK), 0, self->pointer.x, self->pointer.y);
}

static void begin_selection(MiPlaneView *self, MiDragKind kind) {
  self->pointer.drag = kind;
  self->pointer.start_x = self->pointer.x;
  self->pointer.start_y = self->pointer.y;
  emit_pick(self);
}

static void emit_drag(MiPlaneView *self, gboolean done) {
  const MiPlanePointer *pointer = &self->pointer;
  if (pointer->drag == MI_DRAG_SELECTING)
    g_signal_emit(self, mi_plane_view_signal(MI_PLANE_DRAG), 0, pointer->start_x, pointer->start_y,
                  pointer->x, pointer->y, done);
}

static void end_drag(MiPlaneView *self) {
  emit_drag(self, TRUE);
  self->pointer.drag = MI_DRAG_NONE;
}

// Moves the picture by (dx, dy) points from where `zoom` has it.
static void pan(MiPlaneView *self, MiZoom zoom, double dx, double dy) {
  const MiPlane *plane = mi_plane_view_get_plane(self);
  MiFrame frame = mi_plane_view_frame_for(self, &zoom);
  zoom.centre[0] -=
      dx / frame.box.width * (frame.right - frame.left) / (plane->x.end - plane->x.start);
  zoom.centre[1] -=
      dy / frame.box.height * (frame.bottom - frame.top) / (plane->y.end - plane->y.start);
  self->zoom = zoom;
  mi_plane_view_invalidate(self);
  if (self->twin) {
    self->twin->zoom = zoom;
    mi_plane_view_invalidate(self->twin);
  }
}

// What is under the pointer stays there.
static void zoom_by(MiPlaneView *self, double factor) {
  MiFrame before;
  if (!mi_plane_view_get_frame(self, &before))
    return;
  const MiPlane *plane = mi_plane_view_get_plane(self);
  MiZoom zoom = self->zoom;
  double most = fmax(MAX(plane->width, plane->height) / FEWEST_CELLS, 8);
  zoom.factor = CLAMP(zoom.factor * factor, 1, most);
  MiFrame after = mi_plane_view_frame_for(self, &zoom);
  double x = self->pointer.x, y = self->pointer.y;
  if (isnan(x))
    pan(self, zoom, 0, 0);
  else
    pan(self, zoom, mi_frame_page_x(&before, x) - mi_frame_page_x(&after, x),
        mi_frame_page_y(&before, y) - mi_frame_page_y(&after, y));
}

static MiShading *bottom_shading(MiPlaneView *self) {
  return mi_plane_layer_shading(&self->layers[0]);
}

static void move_window(MiPlaneView *self, double dx, double dy) {
  const MiLook *start = &self->pointer.start_look;
  double width = start->high - start->low;
  double level = start->low + width * (0.5 - dy / WINDOWING_DISTANCE);
  width *= exp(dx / WINDOWING_DISTANCE);
  mi_shading_set_window(bottom_shading(self), level - width / 2, level + width / 2);
}

static void on_drag_begin(MiPlaneView *self, double x, double y, GtkGesture *gesture) {
  guint button = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture));
  GdkModifierType held =
      gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
  MiFrame frame;
  if (button == GDK_BUTTON_SECONDARY || !mi_plane_view_get_frame(self, &frame) ||
      !mi_box_contains(frame.box, x, y)) {
    gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_DENIED);
    return;
  }
  point_near(self, &frame, x, y);
  gtk_widget_grab_focus(GTK_WIDGET(self));
  self->pointer.mouse_x = x;
  self->pointer.mouse_y = y;
  self->pointer.press_x = x;
  self->pointer.press_y = y;
  self->pointer.start_zoom = self->zoom;
  self->pointer.start_look = *mi_shading_get_look(bottom_shading(self));
  if (button == GDK_BUTTON_MIDDLE || held & GDK_SHIFT_MASK)
    self->pointer.drag = MI_DRAG_PANNING;
  else if (held & GDK_CONTROL_MASK)
    self->pointer.drag = MI_DRAG_WINDOWING;
  else
    begin_selection(self, MI_DRAG_PRESSED);
}

static void on_drag_update(MiPlaneView *self, double dx, double dy) {
  MiPlanePointer *pointer = &self->pointer;
  MiFrame frame;
  if (!mi_plane_view_get_frame(self, &frame))
    return;
  if (pointer->drag == MI_DRAG_PRESSED && hypot(dx, dy) >= DRAG_THRESHOLD)
    pointer->drag = MI_DRAG_SELECTING;
  if (pointer->drag == MI_DRAG_PANNING) {
    pan(self, pointer->start_zoom, dx, dy);
  } else if (pointer->drag == MI_DRAG_WINDOWING) {
    move_window(self, dx, dy);
  } else if (pointer->drag == MI_DRAG_SELECTING) {
    point_near(self, &frame, pointer->press_x + dx, pointer->press_y + dy);
    emit_drag(self, FALSE);
  }
}

static void on_pinch_begin(MiPlaneView *self) {
  self->pointer.drag = MI_DRAG_NONE;
  self->pointer.start_zoom = self->zoom;
}

static void on_pinch(MiPlaneView *self, double scale) {
  zoom_by(self, self->pointer.start_zoom.factor * scale / self->zoom.factor);
}

static gboolean can_step(MiPlaneView *self) {
  return g_signal_has_handler_pending(self, mi_plane_view_signal(MI_PLANE_STEP), 0, FALSE);
}

static void emit_step(MiPlaneView *self, int steps) {
  if (steps != 0)
    g_signal_emit(self, mi_plane_view_signal(MI_PLANE_STEP), 0, steps);
}

static gboolean on_scroll(MiPlaneView *self, double dx, double dy,
                          GtkEventControllerScroll *scroll) {
  if (gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_SURFACE)
    dy /= TOUCHPAD_POINTS_PER_STEP;
  GdkModifierType held = gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(scroll));
  if (held & GDK_CONTROL_MASK || !can_step(self)) {
    zoom_by(self, pow(ZOOM_STEP, -dy));
  } else {
    double whole = 0;
    self->pointer.wheel = modf(self->pointer.wheel - dy, &whole);
    emit_step(self, (int)whole);
  }
  return TRUE;
}

// By so many cells to the right and upwards on the screen. The picture follows the pointer.
static void move_key_pointer(MiPlaneView *self, const MiFrame *frame, int right, int up) {
  const MiPlane *plane = mi_plane_view_get_plane(self);
  int column = 0, row = 0;
  if (!mi_plane_locate(plane, self->pointer.x, self->pointer.y, &column, &row))
    mi_plane_locate(plane, (frame->left + frame->right) / 2, (frame->bottom + frame->top) / 2,
                    &column, &row);
  column += plane->x.reversed ? -right : right;
  row += plane->y.reversed ? -up : up;
  double x = mi_plane_x(plane, CLAMP(column, 0, plane->width - 1));
  double y = mi_plane_y(plane, CLAMP(row, 0, plane->height - 1));
  MiBox box = frame->box;
  double page_x = mi_frame_page_x(frame, x), page_y = mi_frame_page_y(frame, y);
  if (!mi_box_contains(box, page_x, page_y))
    pan(self, self->zoom, box.x + box.width / 2 - page_x, box.y + box.height / 2 - page_y);
  point_at(self, x, y, TRUE);
  emit_drag(self, FALSE);
}

static gboolean on_key(MiPlaneView *self, guint key, guint code, GdkModifierType held) {
  MiFrame frame;
  if (held & (GDK_CONTROL_MASK | GDK_ALT_MASK) || !mi_plane_view_get_frame(self, &frame))
    return FALSE;
  int stride = held & GDK_SHIFT_MASK ? 10 : 1;
  int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int up = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
  gboolean enters = key == GDK_KEY_Return || key == GDK_KEY_KP_Enter;
  if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down) {
    emit_step(self, key == GDK_KEY_Page_Up ? stride : -stride);
    return TRUE;
  }
  if (right == 0 && up == 0 && !enters && key != GDK_KEY_space)
    return FALSE;
  move_key_pointer(self, &frame, right * stride, up * stride);
  if (right != 0 || up != 0)
    return TRUE;
  if (self->pointer.drag != MI_DRAG_NONE)
    end_drag(self);
  else if (enters)
    emit_pick(self);
  else
    begin_selection(self, MI_DRAG_SELECTING);
  return TRUE;
}

// The pointer of the keys also shows where the focus is.
static void on_focus(MiPlaneView *self) {
  MiFrame frame;
  GtkRoot *root = gtk_widget_get_root(GTK_WIDGET(self));
  if (isnan(self->pointer.x) && gtk_window_get_focus_visible(GTK_WINDOW(root)) &&
      mi_plane_view_get_frame(self, &frame))
    move_key_pointer(self, &frame, 0, 0);
}

static void on_focus_left(MiPlaneView *self) {
  if (self->pointer.by_key) {
    end_drag(self);
    on_leave(self);
  }
}

static void on_zoom_action(GtkWidget *widget, const char *action, GVariant *parameter) {
  double factor = g_str_equal(action, "view.zoom-in")    ? ZOOM_STEP * ZOOM_STEP
                  : g_str_equal(action, "view.zoom-out") ? 1 / (ZOOM_STEP * ZOOM_STEP)
                                                         : 0;
  zoom_by(MI_PLANE_VIEW(widget), factor);
}

static void on_automatic_window(GtkWidget *widget, const char *action, GVariant *parameter) {
  mi_shading_set_automatic(bottom_shading(MI_PLANE_VIEW(widget)), TRUE);
}

void mi_plane_input_class_init(GtkWidgetClass *class) {
  static const struct {
    const char *action;
    guint keys[3];
  } zooms[] = {
      {"view.zoom-in", {GDK_KEY_plus, GDK_KEY_equal, GDK_KEY_KP_Add}},
      {"view.zoom-out", {GDK_KEY_minus, GDK_KEY_underscore, GDK_KEY_KP_Subtract}},
      {"view.zoom-whole", {GDK_KEY_0, GDK_KEY_Home, GDK_KEY_KP_0}},
  };
  for (guint i = 0; i < G_N_ELEMENTS(zooms); i++) {
    gtk_widget_class_install_action(class, zooms[i].action, NULL, on_zoom_action);
    // A menu shows the key that was bound last.
    for (guint k = G_N_ELEMENTS(zooms[i].keys); k-- > 0;)
      gtk_widget_class_add_binding_action(class, zooms[i].keys[k], 0, zooms[i].action, NULL);
  }
  gtk_widget_class_install_action(class, "view.automatic-window", NULL, on_automatic_window);
}

void mi_plane_input_init(MiPlaneView *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  self->pointer.x = self->pointer.y = NAN;
  gtk_widget_set_focusable(widget, TRUE);

  gpointer motion =
      mi_view_listen(widget, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
  gpointer drag =
      mi_view_listen(widget, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(on_drag_begin));
  gtk_gesture_single_set_button(drag, 0);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
  g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(end_drag), self);
  gpointer pinch =
      mi_view_listen(widget, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin));
  g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(on_pinch), self);
  gpointer focus =
      mi_view_listen(widget, gtk_event_controller_focus_new(), "enter", G_CALLBACK(on_focus));
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_focus_left), self);
  mi_view_listen(widget, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL),
                 "scroll", G_CALLBACK(on_scroll));
  mi_view_listen(widget, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
}

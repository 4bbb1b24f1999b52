#include "render/plane-view-private.h"
#include "render/save.h"

#include <math.h>

G_DEFINE_FINAL_TYPE(MiPlaneView, mi_plane_view, GTK_TYPE_WIDGET)

static guint signals[MI_N_PLANE_SIGNALS];

guint mi_plane_view_signal(MiPlaneSignal signal) {
  return signals[signal];
}

static void invalidate_border(MiPlaneView *self) {
  mi_kept_drawing_clear(&self->border);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mi_plane_view_invalidate(MiPlaneView *self) {
  g_clear_pointer(&self->cells, gsk_render_node_unref);
  invalidate_border(self);
}

static MiFigure describe_figure(MiPlaneView *self, MiColour ink) {
  return (MiFigure){
      .title = self->title,
      .plane = mi_plane_view_get_plane(self),
      .look = *mi_shading_get_look(mi_plane_layer_shading(&self->layers[0])),
      .stretch = self->stretch,
      .no_colour_bar = !self->has_colour_bar,
      .marks = self->marks,
      .ink = ink,
  };
}

MiFrame mi_plane_view_frame_for(MiPlaneView *self, MiZoom *zoom) {
  MiFigure figure = describe_figure(self, MI_BLACK);
  return mi_figure_frame(&figure, self->room, zoom);
}

static gboolean same_frame(const MiFrame *a, const MiFrame *b) {
  return a->box.x == b->box.x && a->box.y == b->box.y && a->box.width == b->box.width &&
         a->box.height == b->box.height && a->left == b->left && a->right == b->right &&
         a->bottom == b->bottom && a->top == b->top;
}

// Brings the border and the frame up to date. FALSE while there is nothing to show.
static gboolean lay_out(MiPlaneView *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  if (!mi_plane_view_get_plane(self) || gtk_widget_get_width(widget) == 0)
    return FALSE;
  mi_kept_drawing_check(&self->border, mi_view_box(widget, self->readout), mi_view_ink(widget));
  if (self->border.node)
    return TRUE;
  g_autoptr(cairo_t) cr = mi_kept_drawing_begin(&self->border);
  MiFigure figure = describe_figure(self, self->border.ink);
  self->room = mi_figure_room(cr, self->border.box, &figure);
  MiFrame frame = mi_figure_frame(&figure, self->room, &self->zoom);
  if (!same_frame(&frame, &self->frame))
    g_clear_pointer(&self->cells, gsk_render_node_unref);
  self->frame = frame;
  mi_draw_figure_border(cr, self->border.box, &frame, &figure);
  return TRUE;
}

static GskRenderNode *paint_cells(MiPlaneView *self, int scale, gboolean into_memory) {
  MiCoat coats[MI_PLANE_VIEW_LAYERS];
  guint count = 0;
  for (MiPlaneLayer *layer = self->layers; layer < self->layers + MI_PLANE_VIEW_LAYERS; layer++)
    if (layer->picture)
      coats[count++] = (MiCoat){layer->picture, *mi_shading_get_look(mi_plane_layer_shading(layer)),
                                layer->opacity};
  return mi_paint(mi_renderer_get_painter(self->renderer),
                  &(MiPainting){self->frame, scale, into_memory, coats, count});
}

static void draw_overlay(MiPlaneView *self, cairo_t *cr) {
  MiBox box = self->frame.box;
  cairo_save(cr);
  cairo_rectangle(cr, box.x, box.y, box.width, box.height);
  cairo_clip(cr);
  g_signal_emit(self, signals[MI_PLANE_DRAW_OVERLAY], 0, cr, &self->frame);
  cairo_restore(cr);
}

static void draw_key_pointer(MiPlaneView *self, cairo_t *cr) {
  cairo_new_path(cr);
  cairo_arc(cr, mi_frame_page_x(&self->frame, self->pointer.x),
            mi_frame_page_y(&self->frame, self->pointer.y), 6, 0, 2 * G_PI);
  mi_draw_highlight(cr, MI_WHITE);
}

static void mi_plane_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  MiPlaneView *self = MI_PLANE_VIEW(widget);
  if (!lay_out(self)) {
    mi_view_snapshot_placeholder(widget, snapshot,
                                 self->failure ? self->failure : self->placeholder);
    return;
  }
  if (!self->cells) {
    GskRenderer *compositor = gtk_native_get_renderer(gtk_widget_get_native(widget));
    self->cells =
        paint_cells(self, gtk_widget_get_scale_factor(widget), GSK_IS_CAIRO_RENDERER(compositor));
  }
  graphene_rect_t bounds = mi_box_to_rect(self->frame.box);
  gtk_snapshot_append_node(snapshot, self->border.node);
  gtk_snapshot_append_node(snapshot, self->cells);
  gboolean shows_pointer = self->pointer.by_key && isfinite(self->pointer.x);
  if (shows_pointer ||
      g_signal_has_handler_pending(self, signals[MI_PLANE_DRAW_OVERLAY], 0, FALSE)) {
    g_autoptr(cairo_t) cr = gtk_snapshot_append_cairo(snapshot, &bounds);
    draw_overlay(self, cr);
    if (shows_pointer)
      draw_key_pointer(self, cr);
  }
  // The read-out stays close to a picture that leaves room below it.
  float spare = self->room.y + self->room.height - self->frame.box.y - self->frame.box.height;
  gtk_snapshot_save(snapshot);
  gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(0, -roundf(spare)));
  gtk_widget_snapshot_child(widget, GTK_WIDGET(self->readout), snapshot);
  gtk_snapshot_restore(snapshot);
}

cairo_surface_t *mi_plane_view_draw(MiPlaneView *self, int scale) {
  MiBox box = mi_view_box(GTK_WIDGET(self), self->readout);
  cairo_surface_t *paper = mi_paper_new((int)box.width, (int)box.height, scale);
  if (lay_out(self)) {
    g_autoptr(cairo_t) cr = cairo_create(paper);
    MiFigure figure = describe_figure(self, MI_BLACK);
    mi_draw_figure_border(cr, box, &self->frame, &figure);
    g_autoptr(GskRenderNode) cells = paint_cells(self, scale, TRUE);
    gsk_render_node_draw(cells, cr);
    draw_overlay(self, cr);
  }
  cairo_surface_flush(paper);
  return paper;
}

static void save_png(GtkWidget *widget, const char *action, GVariant *parameter) {
  MiPlaneView *self = MI_PLANE_VIEW(widget);
  g_autoptr(cairo_surface_t) picture = mi_plane_view_draw(self, 2);
  g_autofree char *name = g_strconcat(self->title ? self->title : _("View"), ".png", NULL);
  mi_save_picture(widget, name, picture);
}

static void mi_plane_view_map(GtkWidget *widget) {
  GTK_WIDGET_CLASS(mi_plane_view_parent_class)->map(widget);
  for (guint i = 0; i < MI_PLANE_VIEW_LAYERS; i++)
    mi_plane_layer_catch_up(&MI_PLANE_VIEW(widget)->layers[i]);
}

static void mi_plane_view_dispose(GObject *object) {
  MiPlaneView *self = MI_PLANE_VIEW(object);
  for (guint i = 0; i < MI_PLANE_VIEW_LAYERS; i++)
    mi_plane_layer_clear(&self->layers[i]);
  mi_plane_view_invalidate(self);
  mi_view_remove_children(GTK_WIDGET(self));
  self->readout = NULL;
  g_clear_weak_pointer(&self->twin);
  G_OBJECT_CLASS(mi_plane_view_parent_class)->dispose(object);
}

static void mi_plane_view_finalize(GObject *object) {
  MiPlaneView *self = MI_PLANE_VIEW(object);
  g_clear_object(&self->shading);
  g_clear_object(&self->renderer);
  g_free(self->title);
  g_free(self->placeholder);
  g_free(self->failure);
  G_OBJECT_CLASS(mi_plane_view_parent_class)->finalize(object);
}

#define NEW_SIGNAL(name, ...) \
  g_signal_new(name, MI_TYPE_PLANE_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, \
               __VA_ARGS__)

static void mi_plane_view_class_init(MiPlaneViewClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = mi_plane_view_dispose;
  G_OBJECT_CLASS(class)->finalize = mi_plane_view_finalize;
  widget->snapshot = mi_plane_view_snapshot;
  widget->map = mi_plane_view_map;
  gtk_widget_class_set_css_name(widget, "planeview");
  gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_IMG);
  gtk_widget_class_set_layout_manager_type(widget, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_install_action(widget, "view.save-png", NULL, save_png);
  mi_plane_input_class_init(widget);

  const GType real = G_TYPE_DOUBLE;
  signals[MI_PLANE_HOVER] = NEW_SIGNAL("hover", 2, real, real);
  signals[MI_PLANE_PICK] = NEW_SIGNAL("pick", 2, real, real);
  signals[MI_PLANE_DRAG] = NEW_SIGNAL("drag", 5, real, real, real, real, G_TYPE_BOOLEAN);
  signals[MI_PLANE_STEP] = NEW_SIGNAL("step", 1, G_TYPE_INT);
  signals[MI_PLANE_DESCRIBE] = NEW_SIGNAL("describe", 3, G_TYPE_POINTER, real, real);
  signals[MI_PLANE_DRAW_OVERLAY] = NEW_SIGNAL("draw-overlay", 2, G_TYPE_POINTER, G_TYPE_POINTER);
}

static void mi_plane_view_init(MiPlaneView *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  self->has_colour_bar = TRUE;
  self->normal = MI_Z;
  self->zoom = MI_ZOOM_WHOLE;
  for (guint i = 0; i < MI_PLANE_VIEW_LAYERS; i++)
    self->layers[i].view = self;
  self->readout = mi_view_add_readout(widget);
  mi_view_add_menu(widget, "plane");
  mi_plane_input_init(self);
  gtk_widget_set_size_request(widget, 140, 110);
  gtk_widget_action_set_enabled(widget, "view.save-png", FALSE);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(mi_plane_view_invalidate), NULL);
}

GtkWidget *mi_plane_view_new(MiRenderer *renderer, MiShading *shading) {
  MiPlaneView *self = g_object_new(MI_TYPE_PLANE_VIEW, "hexpand", TRUE, "vexpand", TRUE, NULL);
  self->renderer = g_object_ref(renderer);
  self->shading = shading ? g_object_ref(shading) : mi_shading_new(MI_MAP_GREY);
  g_signal_connect_object(self->shading, "changed", G_CALLBACK(mi_plane_view_invalidate), self,
                          G_CONNECT_SWAPPED);
  return GTK_WIDGET(self);
}

MiShading *mi_plane_view_get_shading(MiPlaneView *self) {
  return self->shading;
}

void mi_plane_view_set_title(MiPlaneView *self, const char *title) {
  if (g_strcmp0(title, self->title) == 0)
    return;
  g_free(self->title);
  self->title = title ? g_utf8_make_valid(title, -1) : NULL;
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 title ? self->title : "", -1);
  invalidate_border(self);
}

void mi_plane_view_set_placeholder(MiPlaneView *self, const char *sentence) {
  g_free(self->placeholder);
  self->placeholder = sentence ? g_utf8_make_valid(sentence, -1) : NULL;
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mi_plane_view_set_stretch(MiPlaneView *self, gboolean stretch) {
  if (self->stretch != stretch)
    invalidate_border(self);
  self->stretch = stretch;
}

void mi_plane_view_set_colour_bar(MiPlaneView *self, gboolean visible) {
  if (self->has_colour_bar != visible)
    invalidate_border(self);
  self->has_colour_bar = visible;
}

void mi_plane_view_set_readout_lines(MiPlaneView *self, guint lines) {
  gtk_widget_set_visible(GTK_WIDGET(self->readout), lines > 0);
  gtk_inscription_set_min_lines(self->readout, lines);
  gtk_inscription_set_nat_lines(self->readout, lines);
}

void mi_plane_view_link(MiPlaneView *self, MiPlaneView *twin) {
  g_set_weak_pointer(&self->twin, twin);
  g_set_weak_pointer(&twin->twin, self);
}

gboolean mi_plane_view_get_frame(MiPlaneView *self, MiFrame *frame) {
  if (!lay_out(self))
    return FALSE;
  *frame = self->frame;
  return TRUE;
}

const char *mi_plane_view_get_readout(MiPlaneView *self) {
  const char *text = gtk_inscription_get_text(self->readout);
  return text ? text : "";
}

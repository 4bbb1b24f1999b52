#include "app/image/tool-bar.h"

#include "app/controls.h"
#include "app/image/overlay.h"
#include "app/image/refine-box.h"
#include "app/image/study-map.h"

// After the kinds of measurement.
enum {
  TOOL_REFINE = MI_N_MEASURE_KINDS,
  TOOL_SHIFT,
  TOOL_CROSSHAIR,
  N_TOOLS
};

static const struct {
  const char *tooltip, *hint, *reset;
} tools[N_TOOLS] = {
    [MI_MEASURE_DISTANCE] = {N_("Measure a distance"), N_("Drag from one point to the other.")},
    [MI_MEASURE_PROFILE] = {N_("Line profile and its width at half maximum"),
                            N_("Drag a line across a peak, from background to background.")},
    [MI_MEASURE_SPHERE] = {N_("Statistics in a sphere"),
                           N_("Drag outwards from the centre. Drag inside a sphere to move it.")},
    [MI_MEASURE_CYLINDER] = {N_("Statistics in a cylinder"),
                             N_("Drag outwards from the centre; the axis crosses that slice.")},
    [MI_MEASURE_BOX] = {N_("Statistics in a box"),
                        N_("Drag from corner to corner. Drag inside a box to move it.")},
    [TOOL_REFINE] = {N_("Draw a box to reconstruct with finer voxels"),
                     N_("Drag round the part to refine, and on another slice to set its depth."),
                     N_("Remove Box")},
    [TOOL_SHIFT] = {N_("Move the attenuation map"),
                    N_("Drag the map until it fits the image, then reconstruct again."),
                    N_("Move It Back")},
    [TOOL_CROSSHAIR] = {N_("Move the crosshair"), NULL},
};

struct _MiToolBar {
  GtkBox parent_instance;
  MiDocument *document;
  MiMarkers *markers;
  MiFusionBar *fusion;
  GActionMap *actions;
  GtkWidget *buttons[N_TOOLS];
  guint tool;
  MiMeasureShape refine_box; // the study's, or the one that is being dragged
  gboolean has_refine_box;
};

G_DEFINE_FINAL_TYPE(MiToolBar, mi_tool_bar, GTK_TYPE_BOX)

static guint changed;

static const char *tool_name(guint tool) {
  return tool == TOOL_CROSSHAIR ? "crosshair"
         : tool == TOOL_SHIFT   ? "shift"
         : tool == TOOL_REFINE  ? "refine"
                                : mi_measure_kind_name(tool);
}

static void announce(MiToolBar *self) {
  g_signal_emit(self, changed, 0);
}

static gboolean is_offered(MiToolBar *self, guint tool) {
  if (tool == TOOL_REFINE)
    return mi_refine_box_is_offered(self->document);
  if (tool == TOOL_SHIFT)
    return mi_study_map_is_movable(self->document);
  return tool == TOOL_CROSSHAIR || mi_document_get_volume(self->document);
}

static void choose(MiToolBar *self, guint tool) {
  self->tool = is_offered(self, tool) ? tool : TOOL_CROSSHAIR;
  mi_actions_set_state(self->actions, "choose", g_variant_new_string(tool_name(self->tool)));
  announce(self);
}

// Choosing a tool again puts it away.
static void on_choose(GSimpleAction *action, GVariant *name, gpointer user_data) {
  MiToolBar *self = user_data;
  for (guint tool = 0; tool < N_TOOLS; tool++)
    if (g_str_equal(tool_name(tool), g_variant_get_string(name, NULL)))
      choose(self, tool == self->tool ? TOOL_CROSSHAIR : tool);
  if (self->tool == TOOL_SHIFT)
    mi_fusion_bar_show_map(self->fusion);
}

static void follow_document(MiToolBar *self) {
  self->has_refine_box = mi_refine_box_get(self->document, &self->refine_box);
  for (guint tool = TOOL_REFINE; tool < TOOL_CROSSHAIR; tool++)
    gtk_widget_set_visible(self->buttons[tool], is_offered(self, tool));
  for (guint tool = 0; tool < MI_N_MEASURE_KINDS; tool++)
    gtk_widget_set_sensitive(self->buttons[tool], is_offered(self, tool));
  choose(self, self->tool);
}

static void move_crosshair(MiToolBar *self, const MiStroke *stroke) {
  const double *cursor = mi_document_get_cursor(self->document);
  double moved[3];
  for (int axis = 0; axis < 3; axis++)
    moved[axis] = axis == stroke->slice.normal ? cursor[axis] : stroke->end[axis];
  mi_document_set_cursor(self->document, moved);
}

static void drag_refine_box(MiToolBar *self, const MiStroke *stroke) {
  self->refine_box = mi_refine_box_from_stroke(self->document, stroke);
  self->has_refine_box = TRUE;
  announce(self);
  if (stroke->phase != MI_STROKE_RELEASED)
    return;
  // The other slices should cut the box, so that its depth can be set there.
  MiStroke middle = *stroke;
  for (int axis = 0; axis < 3; axis++)
    middle.end[axis] = mi_region_centre(&self->refine_box, axis);
  mi_refine_box_set(self->document, &self->refine_box);
  move_crosshair(self, &middle);
}

static void on_stroke(MiToolBar *self, const MiStroke *stroke) {
  if (self->tool == TOOL_CROSSHAIR)
    move_crosshair(self, stroke);
  else if (self->tool == TOOL_SHIFT)
    mi_fusion_bar_drag_map(self->fusion, stroke);
  else if (self->tool != TOOL_REFINE)
    mi_markers_stroke(self->markers, self->tool, stroke);
  else if (stroke->phase != MI_STROKE_PRESSED)
    drag_refine_box(self, stroke);
}

static void on_draw_overlay(MiToolBar *self, cairo_t *cr, const MiSliceFrame *slice) {
  if (self->has_refine_box)
    mi_overlay_shape(cr, slice, &self->refine_box, _("Finer voxels"), MI_WHITE);
  mi_markers_draw(self->markers, cr, slice);
}

static void mi_tool_bar_finalize(GObject *object) {
  MiToolBar *self = MI_TOOL_BAR(object);
  g_clear_object(&self->actions);
  g_clear_object(&self->fusion);
  g_clear_object(&self->markers);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_tool_bar_parent_class)->finalize(object);
}

static void mi_tool_bar_class_init(MiToolBarClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_tool_bar_finalize;
  changed = g_signal_new("changed", MI_TYPE_TOOL_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 0);
}

static void mi_tool_bar_init(MiToolBar *self) {
  static const GActionEntry entries[] = {{"choose", on_choose, "s", "'crosshair'"}};
  self->actions = mi_widget_add_actions(GTK_WIDGET(self), "tools", entries, G_N_ELEMENTS(entries));
  self->tool = TOOL_CROSSHAIR;
  gtk_widget_add_css_class(GTK_WIDGET(self), "tools");
  for (guint tool = 0; tool < N_TOOLS; tool++) {
    g_autofree char *icon = g_strdup_printf("michelo-%s-symbolic", tool_name(tool));
    GtkWidget *button = mi_icon_button_new(GTK_TYPE_TOGGLE_BUTTON, icon, _(tools[tool].tooltip));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", tool_name(tool));
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "tools.choose");
    (tool == TOOL_CROSSHAIR ? gtk_box_prepend : gtk_box_append)(GTK_BOX(self), button);
    self->buttons[tool] = button;
  }
}

MiToolBar *mi_tool_bar_new(MiDocument *document, MiMarkers *markers, MiFusionBar *fusion) {
  MiToolBar *self = g_object_new(MI_TYPE_TOOL_BAR, NULL);
  self->document = g_object_ref(document);
  self->markers = g_object_ref(markers);
  self->fusion = g_object_ref(fusion);
  MI_FOLLOW(document, "settings-changed", follow_document, self);
  MI_FOLLOW(document, "scan-changed", follow_document, self);
  MI_FOLLOW(document, "volume-changed", follow_document, self);
  MI_FOLLOW(markers, "changed", announce, self);
  // Actions set their buttons' sensitivity when those join a window.
  g_signal_connect(self, "map", G_CALLBACK(follow_document), NULL);
  return self;
}

void mi_tool_bar_attach(MiToolBar *self, MiSlices *slices) {
  MI_FOLLOW(slices, "stroke", on_stroke, self);
  MI_FOLLOW(slices, "draw-overlay", on_draw_overlay, self);
  MI_FOLLOW(self, "changed", mi_slices_redraw, slices);
}

const char *mi_tool_bar_get_hint(MiToolBar *self) {
  return tools[self->tool].hint ? _(tools[self->tool].hint) : NULL;
}

gboolean mi_tool_bar_is_measuring(MiToolBar *self) {
  return self->tool < MI_N_MEASURE_KINDS;
}

const char *mi_tool_bar_get_reset_label(MiToolBar *self) {
  return tools[self->tool].reset ? _(tools[self->tool].reset) : NULL;
}

void mi_tool_bar_reset(MiToolBar *self) {
  if (self->tool == TOOL_REFINE)
    mi_refine_box_set(self->document, NULL);
  else if (self->tool == TOOL_SHIFT)
    mi_study_map_set_shift(self->document, NULL);
}

#include "app/image/image-page.h"

#include "app/controls.h"
#include "app/image/frames.h"
#include "app/image/fusion-bar.h"
#include "app/image/iteration-slider.h"
#include "app/image/marker-panel.h"
#include "app/image/runs-button.h"
#include "app/image/tool-bar.h"
#include "app/wording.h"
#include "render/view-parts.h"
#include "render/volume-range.h"

#include <adwaita.h>

// From this width on, the measurements stand beside the slices and not below them.
#define WIDE 760

struct _MiImagePage {
  GtkWidget parent_instance;
  MiDocument *document;
  MiComparison *comparison;
  MiMarkers *markers;
  MiShading *shading, *difference_shading;
  GActionMap *actions;
  gboolean was_fused;
  MiVolume *last_frame; // of the dynamic image that the window was fitted to

  MiSlices *slices, *other_slices;
  MiToolBar *tools;
  MiFusionBar *fusion;
  GtkWidget *marker_panel, *difference_button;

  GtkStack *stack;
  AdwStatusPage *empty;
  GtkBox *content, *bar, *pane, *other_pane, *other_heading;
  GtkWidget *fusion_toggle, *hint_row, *reset_tool;
  GtkLabel *hint, *title, *other_title;
  GtkPaned *paned;
};

G_DEFINE_FINAL_TYPE(MiImagePage, mi_image_page, GTK_TYPE_WIDGET)

static const MiGrid *planned_grid(MiImagePage *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  return scan && scan->has_grid ? &scan->grid : NULL;
}

static char *describe_outline(MiImagePage *self) {
  const char *missing = mi_document_get_scan(self->document)->missing;
  g_autofree char *grid = mi_grid_describe(planned_grid(self));
  return missing ? g_strdup_printf(_("The image will have %s."), grid)
                 : g_strdup_printf(_("Reconstruct fills this grid of %s."), grid);
}

static void show_tool(MiImagePage *self) {
  gboolean measures = mi_tool_bar_is_measuring(self->tools);
  g_autofree char *hint = g_strdup(mi_tool_bar_get_hint(self->tools));
  gboolean has_volume = mi_document_get_volume(self->document) != NULL;
  if (!hint && !has_volume && planned_grid(self))
    hint = describe_outline(self);
  gtk_label_set_text(self->hint, hint ? hint : "");
  gtk_widget_set_visible(self->hint_row, hint && !measures);
  mi_marker_panel_set_hint(MI_MARKER_PANEL(self->marker_panel), measures ? hint : "");
  const char *reset = mi_tool_bar_get_reset_label(self->tools);
  gtk_button_set_label(GTK_BUTTON(self->reset_tool), reset ? reset : "");
  gtk_widget_set_visible(self->reset_tool, reset != NULL);
  // It opens with the tool, as the slices must not shrink in the middle of a drag.
  gtk_widget_set_visible(self->marker_panel,
                         measures || mi_markers_get_all(self->markers)->len > 0);
}

static void show_fusion(MiImagePage *self) {
  MiVolume *volume = mi_fusion_bar_get_volume(self->fusion);
  gboolean blends = volume && mi_document_get_volume(self->document);
  // Grey on grey could not be told apart.
  if (blends && !self->was_fused && mi_shading_get_look(self->shading)->map <= MI_MAP_INVERTED)
    mi_shading_set_map(self->shading, MI_MAP_HOT);
  self->was_fused = blends;
  MiShading *shading = mi_fusion_bar_get_shading(self->fusion);
  double opacity = blends ? mi_fusion_bar_get_opacity(self->fusion) : 1;
  gboolean is_beside = mi_comparison_get_mode(self->comparison) == MI_COMPARE_BESIDE;
  mi_slices_fuse(self->slices, volume, shading, opacity);
  mi_slices_fuse(self->other_slices, is_beside ? volume : NULL, shading, opacity);
}

static void show_comparison(MiImagePage *self) {
  const MiResult *shown = mi_document_get_result(self->document);
  const MiResult *other = shown ? mi_comparison_get_other(self->comparison) : NULL;
  gboolean subtracts = mi_comparison_get_mode(self->comparison) == MI_COMPARE_DIFFERENCE;
  gtk_widget_set_visible(GTK_WIDGET(self->title), other != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->other_pane), other != NULL);
  gtk_widget_set_visible(self->difference_button, subtracts);
  show_fusion(self);
  if (!other) {
    mi_slices_show(self->other_slices, NULL, NULL, NULL);
    return;
  }
  g_autofree char *title =
      subtracts ? g_strdup_printf(_("Left minus %s"), other->title) : g_strdup(other->title);
  gtk_label_set_text(self->title, shown->title);
  gtk_label_set_text(self->other_title, title);
  MiVolume *difference = mi_comparison_get_difference(self->comparison);
  if (difference)
    mi_shading_follow(self->difference_shading, mi_document_get_renderer(self->document),
                      difference);
  if (subtracts)
    mi_slices_show(self->other_slices, difference, NULL, self->difference_shading);
  else
    mi_slices_show(self->other_slices, mi_comparison_get_volume(self->comparison), other->detail,
                   NULL);
}

// All frames have one window, so that what brightens on the screen has risen in the object.
static void fit_window(MiImagePage *self, MiVolume *volume) {
  const MiResult *result = mi_document_get_result(self->document);
  MiRenderer *renderer = mi_document_get_renderer(self->document);
  g_autoptr(MiVolume) fitted = self->last_frame;
  self->last_frame = volume && result->dynamic ? mi_volume_ref(result->volume) : NULL;
  if (volume && !result->dynamic)
    mi_shading_follow(self->shading, renderer, volume);
  if (!self->last_frame || self->last_frame == fitted)
    return;
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func((GDestroyNotify)mi_volume_unref);
  for (guint i = 0; i < result->kept->len; i++)
    g_ptr_array_add(frames, mi_volume_ref(mi_kept_at(result, i)->volume));
  mi_shading_follow_all(self->shading, renderer, frames);
}

static void show_values(MiImagePage *self) {
  MiVolume *volume = mi_document_get_volume(self->document);
  fit_window(self, volume);
  mi_slices_show(self->slices, volume, mi_document_get_detail(self->document), NULL);
}

static void show_empty(MiImagePage *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  g_autofree char *text = mi_without_flags(
      scan && scan->missing ? scan->missing
                            : _("Open a scan and press Reconstruct, or open an image to look at."));
  g_autofree char *markup = g_markup_escape_text(text, -1);
  adw_status_page_set_description(self->empty, markup);
}

static void show_document(MiImagePage *self) {
  const MiVolume *volume = mi_document_get_volume(self->document);
  const MiGrid *grid = volume ? &volume->grid : planned_grid(self);
  if (grid && !mi_grid_contains(grid, mi_document_get_cursor(self->document)))
    mi_document_set_cursor(self->document, grid->centre);
  if (grid && !volume) {
    fit_window(self, NULL);
    mi_slices_show_outline(self->slices, grid);
  } else {
    show_values(self);
  }
  show_empty(self);
  gtk_stack_set_visible_child(self->stack,
                              grid ? GTK_WIDGET(self->content) : GTK_WIDGET(self->empty));
  show_comparison(self);
  show_tool(self);
}

static gboolean get_switch(MiImagePage *self, const char *name) {
  g_autoptr(GVariant) state = g_action_group_get_action_state(G_ACTION_GROUP(self->actions), name);
  return g_variant_get_boolean(state);
}

static void on_option(GSimpleAction *action, GVariant *value, gpointer user_data) {
  MiImagePage *self = user_data;
  g_simple_action_set_state(action, value);
  g_autoptr(GVariant) only = g_action_group_get_action_state(G_ACTION_GROUP(self->actions), "only");
  MiSliceOptions options = {CLAMP(g_variant_get_int32(only), -1, MI_Z), get_switch(self, "mip"),
                            get_switch(self, "crosshair")};
  mi_slices_set_options(self->slices, options);
  mi_slices_set_options(self->other_slices, options);
}

static void on_end_comparison(GSimpleAction *action, GVariant *parameter, gpointer user_data) {
  mi_comparison_set(MI_IMAGE_PAGE(user_data)->comparison, NULL, MI_COMPARE_BESIDE);
}

static void on_reset_tool(GSimpleAction *action, GVariant *parameter, gpointer user_data) {
  mi_tool_bar_reset(MI_IMAGE_PAGE(user_data)->tools);
}

static void place_panel(MiImagePage *self) {
  GtkWidget *page = GTK_WIDGET(self);
  int width = gtk_widget_get_width(page);
  gboolean beside = width >= WIDE && width > gtk_widget_get_height(page);
  GtkOrientation orientation = beside ? GTK_ORIENTATION_HORIZONTAL : GTK_ORIENTATION_VERTICAL;
  if (gtk_orientable_get_orientation(GTK_ORIENTABLE(self->paned)) == orientation)
    return;
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self->paned), orientation);
  gtk_paned_set_position(self->paned, -1);
  mi_marker_panel_set_upright(MI_MARKER_PANEL(self->marker_panel), beside);
}

static gboolean on_tick(GtkWidget *page, GdkFrameClock *clock, gpointer user_data) {
  place_panel(MI_IMAGE_PAGE(page));
  return G_SOURCE_REMOVE;
}

static void mi_image_page_measure(GtkWidget *page, GtkOrientation orientation, int for_size,
                                  int *minimum, int *natural, int *minimum_baseline,
                                  int *natural_baseline) {
  gtk_widget_measure(GTK_WIDGET(MI_IMAGE_PAGE(page)->stack), orientation, -1, minimum, natural,
                     NULL, NULL);
}

// Nothing may be rearranged in the middle of an allocation, so that waits for the next frame.
static void mi_image_page_size_allocate(GtkWidget *page, int width, int height, int baseline) {
  gtk_widget_allocate(GTK_WIDGET(MI_IMAGE_PAGE(page)->stack), width, height, baseline, NULL);
  gtk_widget_add_tick_callback(page, on_tick, NULL, NULL);
}

static void mi_image_page_dispose(GObject *object) {
  MiImagePage *self = MI_IMAGE_PAGE(object);
  mi_view_remove_children(GTK_WIDGET(self));
  g_clear_object(&self->actions);
  g_clear_pointer(&self->last_frame, mi_volume_unref);
  g_clear_object(&self->difference_shading);
  g_clear_object(&self->shading);
  g_clear_object(&self->markers);
  g_clear_object(&self->comparison);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_image_page_parent_class)->dispose(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget, MiImagePage, member)

static void mi_image_page_class_init(MiImagePageClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = mi_image_page_dispose;
  gtk_icon_theme_add_resource_path(gtk_icon_theme_get_for_display(gdk_display_get_default()),
                                   "/org/michelo/Michelo/ui/image/icons");
  widget->measure = mi_image_page_measure;
  widget->size_allocate = mi_image_page_size_allocate;
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/image/image-page.ui");
  BIND(stack);
  BIND(empty);
  BIND(content);
  BIND(bar);
  BIND(fusion_toggle);
  BIND(hint_row);
  BIND(hint);
  BIND(reset_tool);
  BIND(paned);
  BIND(pane);
  BIND(title);
  BIND(other_pane);
  BIND(other_heading);
  BIND(other_title);
}

static void mi_image_page_init(MiImagePage *self) {
  static const GActionEntry entries[] = {
      {"only", NULL, "i", "-1", on_option},
      {"mip", NULL, NULL, "false", on_option},
      {"crosshair", NULL, NULL, "true", on_option},
      {"end-comparison", on_end_comparison},
      {"reset-tool", on_reset_tool},
  };
  self->actions = mi_widget_add_actions(GTK_WIDGET(self), "image", entries, G_N_ELEMENTS(entries));
  self->shading = mi_shading_new(MI_MAP_GREY);
  self->difference_shading = mi_shading_new(MI_MAP_DIVERGING);
  gtk_widget_init_template(GTK_WIDGET(self));
}

static void add_slices(MiImagePage *self) {
  self->slices = mi_slices_new(self->document, self->shading);
  self->other_slices = mi_slices_new(self->document, self->shading);
  gtk_box_append(self->pane, GTK_WIDGET(self->slices));
  gtk_box_append(self->other_pane, GTK_WIDGET(self->other_slices));
  for (int normal = 0; normal < 3; normal++)
    mi_plane_view_link(mi_slices_get_view(self->slices, normal),
                       mi_slices_get_view(self->other_slices, normal));
  self->difference_button = mi_shading_button_new(self->difference_shading);
  gtk_box_insert_child_after(self->other_heading, self->difference_button,
                             GTK_WIDGET(self->other_title));
}

static void add_controls(MiImagePage *self) {
  self->fusion = mi_fusion_bar_new(self->document);
  self->tools = mi_tool_bar_new(self->document, self->markers, self->fusion);
  mi_tool_bar_attach(self->tools, self->slices);
  mi_tool_bar_attach(self->tools, self->other_slices);
  gtk_box_prepend(self->bar, GTK_WIDGET(self->tools));
  gtk_box_insert_child_after(self->bar, mi_runs_button_new(self->document, self->comparison),
                             GTK_WIDGET(self->tools));
  gtk_box_append(self->bar, mi_shading_button_new(self->shading));

  g_object_bind_property(self->fusion_toggle, "active", self->fusion, "visible",
                         G_BINDING_BIDIRECTIONAL);
  gtk_box_insert_child_after(self->content, GTK_WIDGET(self->fusion), GTK_WIDGET(self->bar));
  self->marker_panel = mi_marker_panel_new(self->document, self->markers);
  gtk_paned_set_end_child(self->paned, self->marker_panel);
  gtk_box_append(self->content, mi_iteration_slider_new(self->document));
}

GtkWidget *mi_image_page_new(MiDocument *document) {
  MiImagePage *self = g_object_new(MI_TYPE_IMAGE_PAGE, NULL);
  self->document = g_object_ref(document);
  self->comparison = mi_comparison_new(document);
  self->markers = mi_markers_new(document, self->comparison);
  add_slices(self);
  add_controls(self);
  MI_FOLLOW(document, "scan-changed", show_document, self);
  MI_FOLLOW(document, "volume-changed", show_document, self);
  MI_FOLLOW(document, "volume-updated", show_values, self);
  MI_FOLLOW(self->comparison, "changed", show_comparison, self);
  MI_FOLLOW(self->fusion, "changed", show_fusion, self);
  MI_FOLLOW(self->tools, "changed", show_tool, self);
  show_document(self);
  return GTK_WIDGET(self);
}

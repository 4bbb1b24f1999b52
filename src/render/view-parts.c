#include "render/view-parts.h"

#define MENU_KEY "michelo-menu"

MiColour mi_view_ink(GtkWidget *view) {
  GdkRGBA colour;
  gtk_style_context_get_color(gtk_widget_get_style_context(view), &colour);
  return (MiColour){colour.red, colour.green, colour.blue};
}

GtkInscription *mi_view_add_readout(GtkWidget *view) {
  GtkWidget *readout =
      g_object_new(GTK_TYPE_INSCRIPTION, "valign", GTK_ALIGN_END, "xalign", 0.5, "yalign", 0.0,
                   "text-overflow", GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, "can-target", FALSE,
                   "margin-start", 4, "margin-end", 4, "margin-bottom", 1, NULL);
  gtk_widget_add_css_class(readout, "caption");
  gtk_widget_add_css_class(readout, "numeric");
  gtk_widget_set_parent(readout, view);
  return GTK_INSCRIPTION(readout);
}

void mi_view_set_readout(GtkInscription *readout, const char *text) {
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  gtk_inscription_set_text(readout, valid);
}

MiBox mi_view_box(GtkWidget *view, GtkInscription *readout) {
  GtkWidget *line = GTK_WIDGET(readout);
  int below = gtk_widget_get_visible(line) ? gtk_widget_get_height(line) : 0;
  return (MiBox){0, 0, gtk_widget_get_width(view), MAX(gtk_widget_get_height(view) - below, 1)};
}

void mi_view_snapshot_placeholder(GtkWidget *view, GtkSnapshot *snapshot, const char *sentence) {
  if (!sentence)
    return;
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(view, sentence);
  pango_layout_set_width(layout, MAX(gtk_widget_get_width(view) - 24, 1) * PANGO_SCALE);
  pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
  int height = 0;
  pango_layout_get_pixel_size(layout, NULL, &height);
  int top = (gtk_widget_get_height(view) - height) / 2;
  MiColour ink = mi_view_ink(view);
  gtk_snapshot_save(snapshot);
  gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(12, top));
  gtk_snapshot_append_layout(snapshot, layout, &(GdkRGBA){ink.red, ink.green, ink.blue, 0.55F});
  gtk_snapshot_restore(snapshot);
}

static void open_menu(GtkWidget *view, double x, double y) {
  GtkWidget *menu = gtk_widget_get_last_child(view);
  if (!GTK_IS_POPOVER(menu)) {
    g_autoptr(GtkBuilder) builder =
        gtk_builder_new_from_resource("/org/michelo/Michelo/ui/render/menus.ui");
    const char *id = g_object_get_data(G_OBJECT(view), MENU_KEY);
    menu = gtk_popover_menu_new_from_model(G_MENU_MODEL(gtk_builder_get_object(builder, id)));
    gtk_popover_set_has_arrow(GTK_POPOVER(menu), FALSE);
    gtk_widget_set_halign(menu, GTK_ALIGN_START);
    gtk_widget_set_parent(menu, view);
  }
  gtk_popover_set_pointing_to(GTK_POPOVER(menu), &(GdkRectangle){(int)x, (int)y, 1, 1});
  gtk_popover_popup(GTK_POPOVER(menu));
}

static void on_secondary_click(GtkWidget *view, int presses, double x, double y) {
  open_menu(view, x, y);
}

static gboolean on_menu_key(GtkWidget *view, GVariant *arguments, gpointer user_data) {
  open_menu(view, gtk_widget_get_width(view) / 2.0, gtk_widget_get_height(view) / 2.0);
  return TRUE;
}

gpointer mi_view_listen(GtkWidget *view, gpointer controller, const char *signal,
                        GCallback handler) {
  g_signal_connect_swapped(controller, signal, handler, view);
  gtk_widget_add_controller(view, controller);
  return controller;
}

void mi_view_add_menu(GtkWidget *view, const char *id) {
  g_object_set_data_full(G_OBJECT(view), MENU_KEY, g_strdup(id), g_free);
  gtk_gesture_single_set_button(
      mi_view_listen(view, gtk_gesture_click_new(), "pressed", G_CALLBACK(on_secondary_click)),
      GDK_BUTTON_SECONDARY);
  gtk_gesture_single_set_touch_only(
      mi_view_listen(view, gtk_gesture_long_press_new(), "pressed", G_CALLBACK(open_menu)), TRUE);
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(keys),
      gtk_shortcut_new(gtk_shortcut_trigger_parse_string("Menu|<Shift>F10"),
                       gtk_callback_action_new(on_menu_key, NULL, NULL)));
  gtk_widget_add_controller(view, keys);
}

void mi_view_remove_children(GtkWidget *view) {
  while (gtk_widget_get_first_child(view))
    gtk_widget_unparent(gtk_widget_get_first_child(view));
}

graphene_rect_t mi_box_to_rect(MiBox box) {
  return GRAPHENE_RECT_INIT(box.x, box.y, box.width, box.height);
}

void mi_kept_drawing_clear(MiKeptDrawing *drawing) {
  g_clear_pointer(&drawing->node, gsk_render_node_unref);
}

void mi_kept_drawing_check(MiKeptDrawing *drawing, MiBox box, MiColour ink) {
  if (drawing->box.width != box.width || drawing->box.height != box.height ||
      drawing->ink.red != ink.red || drawing->ink.green != ink.green ||
      drawing->ink.blue != ink.blue)
    mi_kept_drawing_clear(drawing);
  drawing->box = box;
  drawing->ink = ink;
}

cairo_t *mi_kept_drawing_begin(MiKeptDrawing *drawing) {
  graphene_rect_t bounds = mi_box_to_rect(drawing->box);
  drawing->node = gsk_cairo_node_new(&bounds);
  return gsk_cairo_node_get_draw_context(drawing->node);
}

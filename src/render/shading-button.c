#include "render/number-entry.h"
#include "render/shading.h"

#include <adwaita.h>

#define MI_TYPE_SHADING_BUTTON (mi_shading_button_get_type())
G_DECLARE_FINAL_TYPE(MiShadingButton, mi_shading_button, MI, SHADING_BUTTON, AdwBin)

struct _MiShadingButton {
  AdwBin parent_instance;
  MiShading *shading;
  gboolean showing; // the controls are being set, not used

  GtkWidget *swatch;
  GtkBox *maps, *scales;
  GtkCheckButton *map_buttons[MI_N_MAPS], *automatic;
  GtkToggleButton *scale_buttons[MI_N_SCALES];
  GtkEntry *low, *high;
  GtkRange *level, *width; // as fractions of the automatic window
};

G_DEFINE_FINAL_TYPE(MiShadingButton, mi_shading_button, ADW_TYPE_BIN)

static void draw_swatch(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer map) {
  for (int x = 0; x < width; x++) {
    mi_draw_set_colour(cr, mi_colour_map_at(GPOINTER_TO_INT(map), (x + 0.5) / width), 1);
    cairo_rectangle(cr, x, 0, 1, height);
    cairo_fill(cr);
  }
  cairo_set_source_rgba(cr, 0.5, 0.5, 0.5, 0.7);
  cairo_rectangle(cr, 0, 0, width, height);
  cairo_stroke(cr);
}

static void show_map(GtkWidget *swatch, MiColourMap map) {
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(swatch), draw_swatch, GINT_TO_POINTER(map), NULL);
}

static void show_shading(MiShadingButton *self) {
  const MiLook *look = mi_shading_get_look(self->shading);
  show_map(self->swatch, look->map);
  self->showing = TRUE;
  gtk_check_button_set_active(self->map_buttons[look->map], TRUE);
  gtk_toggle_button_set_active(self->scale_buttons[look->scale], TRUE);
  gtk_check_button_set_active(self->automatic, mi_shading_get_automatic(self->shading));
  mi_number_entry_set(self->low, look->low);
  mi_number_entry_set(self->high, look->high);
  MiLook whole = mi_shading_get_suggestion(self->shading);
  double span = whole.high - whole.low;
  gtk_range_set_value(self->level, ((look->low + look->high) / 2 - whole.low) / span);
  gtk_range_set_value(self->width, (look->high - look->low) / span);
  self->showing = FALSE;
}

static void on_choice(MiShadingButton *self) {
  for (MiColourMap map = 0; !self->showing && map < MI_N_MAPS; map++)
    if (gtk_check_button_get_active(self->map_buttons[map]))
      mi_shading_set_map(self->shading, map);
  for (MiScale scale = 0; !self->showing && scale < MI_N_SCALES; scale++)
    if (gtk_toggle_button_get_active(self->scale_buttons[scale]))
      mi_shading_set_scale(self->shading, scale);
}

static void on_automatic(MiShadingButton *self) {
  if (!self->showing)
    mi_shading_set_automatic(self->shading, gtk_check_button_get_active(self->automatic));
}

static void on_entered(GtkEntry *entry, MiShadingButton *self) {
  mi_shading_set_window(self->shading, mi_number_entry_get(self->low),
                        mi_number_entry_get(self->high));
}

static void on_slider(MiShadingButton *self) {
  if (self->showing)
    return;
  MiLook whole = mi_shading_get_suggestion(self->shading);
  double span = whole.high - whole.low;
  double level = whole.low + gtk_range_get_value(self->level) * span;
  double half = gtk_range_get_value(self->width) * span / 2;
  mi_shading_set_window(self->shading, level - half, level + half);
}

static void add_map(MiShadingButton *self, MiColourMap map) {
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  GtkWidget *swatch = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 96, "content-height", 14,
                                   "valign", GTK_ALIGN_CENTER, "margin-start", 4, NULL);
  show_map(swatch, map);
  gtk_box_append(GTK_BOX(row), swatch);
  gtk_box_append(GTK_BOX(row), gtk_label_new(mi_colour_map_label(map)));
  GtkCheckButton *button =
      g_object_new(GTK_TYPE_CHECK_BUTTON, "child", row, "group", self->map_buttons[0], NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 mi_colour_map_label(map), -1);
  g_signal_connect_swapped(button, "toggled", G_CALLBACK(on_choice), self);
  gtk_box_append(self->maps, GTK_WIDGET(button));
  self->map_buttons[map] = button;
}

static void add_scale(MiShadingButton *self, MiScale scale) {
  GtkToggleButton *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", mi_scale_label(scale),
                                         "group", self->scale_buttons[0], "hexpand", TRUE, NULL);
  g_signal_connect_swapped(button, "toggled", G_CALLBACK(on_choice), self);
  gtk_box_append(self->scales, GTK_WIDGET(button));
  self->scale_buttons[scale] = button;
}

static void mi_shading_button_finalize(GObject *object) {
  g_clear_object(&MI_SHADING_BUTTON(object)->shading);
  G_OBJECT_CLASS(mi_shading_button_parent_class)->finalize(object);
}

static void mi_shading_button_class_init(MiShadingButtonClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_shading_button_finalize;
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/render/shading-button.ui");
  gtk_widget_class_bind_template_child(widget, MiShadingButton, swatch);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, maps);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, scales);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, automatic);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, low);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, high);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, level);
  gtk_widget_class_bind_template_child(widget, MiShadingButton, width);
  gtk_widget_class_bind_template_callback(widget, on_automatic);
  gtk_widget_class_bind_template_callback(widget, on_slider);
}

static void mi_shading_button_init(MiShadingButton *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  for (MiColourMap map = 0; map < MI_N_MAPS; map++)
    add_map(self, map);
  for (MiScale scale = 0; scale < MI_N_SCALES; scale++)
    add_scale(self, scale);
  mi_number_entry_connect(self->low, G_CALLBACK(on_entered), self);
  mi_number_entry_connect(self->high, G_CALLBACK(on_entered), self);
}

GtkWidget *mi_shading_button_new(MiShading *shading) {
  MiShadingButton *self = g_object_new(MI_TYPE_SHADING_BUTTON, NULL);
  self->shading = g_object_ref(shading);
  g_signal_connect_object(shading, "changed", G_CALLBACK(show_shading), self, G_CONNECT_SWAPPED);
  show_shading(self);
  return GTK_WIDGET(self);
}

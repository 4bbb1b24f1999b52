#include "app/slider.h"

#include "app/controls.h"

#include <math.h>

struct _MiSlider {
  GtkBox parent_instance;
  GtkLabel *label;
  GtkRange *scale;
  GtkSpinButton *spin;
};

G_DEFINE_FINAL_TYPE(MiSlider, mi_slider, GTK_TYPE_BOX)

enum {
  PROP_LABEL = 1,
  PROP_ADJUSTMENT,
  PROP_DIGITS
};

static void mi_slider_set_property(GObject *object, guint id, const GValue *value,
                                   GParamSpec *spec) {
  MiSlider *self = MI_SLIDER(object);
  if (id == PROP_LABEL) {
    const char *text = g_value_get_string(value);
    gtk_label_set_text(self->label, text);
    mi_name_control(self->scale, text);
    mi_name_control(self->spin, text);
  } else if (id == PROP_ADJUSTMENT) {
    gtk_range_set_adjustment(self->scale, g_value_get_object(value));
    gtk_spin_button_set_adjustment(self->spin, g_value_get_object(value));
  } else {
    gtk_range_set_round_digits(self->scale, g_value_get_int(value));
    gtk_spin_button_set_digits(self->spin, g_value_get_int(value));
  }
}

static void mi_slider_class_init(MiSliderClass *class) {
  GObjectClass *object = G_OBJECT_CLASS(class);
  GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;
  object->set_property = mi_slider_set_property;
  g_object_class_install_property(object, PROP_LABEL,
                                  g_param_spec_string("label", NULL, NULL, "", flags));
  g_object_class_install_property(
      object, PROP_ADJUSTMENT,
      g_param_spec_object("adjustment", NULL, NULL, GTK_TYPE_ADJUSTMENT, flags));
  g_object_class_install_property(object, PROP_DIGITS,
                                  g_param_spec_int("digits", NULL, NULL, 0, 6, 0, flags));
}

static void mi_slider_init(MiSlider *self) {
  self->label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "margin-end", 4, NULL);
  self->scale = g_object_new(GTK_TYPE_SCALE, "hexpand", TRUE, "has-origin", FALSE, "round-digits",
                             0, "width-request", 70, NULL);
  self->spin =
      g_object_new(GTK_TYPE_SPIN_BUTTON, "width-chars", 6, "valign", GTK_ALIGN_CENTER, NULL);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->label));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->scale));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->spin));
}

void mi_adjustment_count(GtkAdjustment *adjustment, int count, int start) {
  if (gtk_adjustment_get_upper(adjustment) != count - 1)
    gtk_adjustment_configure(adjustment, start, 0, count - 1, 1, 10, 0);
}

int mi_adjustment_index(GtkAdjustment *adjustment) {
  return (int)lround(gtk_adjustment_get_value(adjustment));
}

void mi_adjustment_step(GtkAdjustment *adjustment, int steps) {
  gtk_adjustment_set_value(adjustment, mi_adjustment_index(adjustment) + steps);
}

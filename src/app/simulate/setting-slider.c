#include "app/simulate/setting-slider.h"

#include "app/controls.h"

#include <math.h>

struct _MiSettingSlider {
  GtkBox parent;
  MiDocument *document;
  const MiSetting *setting;
  GStrv values;
  GtkRange *scale;
  GtkLabel *reading;
  gboolean following;
};

G_DEFINE_FINAL_TYPE(MiSettingSlider, mi_setting_slider, GTK_TYPE_BOX)

static gboolean is_numeric(const MiSetting *setting) {
  return (setting->kind == MI_SETTING_INTEGER || setting->kind == MI_SETTING_NUMBER) &&
         setting->count <= 1;
}

static guint nearest_stop(const MiSettingSlider *self, const char *text) {
  guint nearest = 0;
  double least = INFINITY;
  for (guint i = 0; self->values[i]; i++) {
    double distance = is_numeric(self->setting)
                          ? fabs(g_ascii_strtod(self->values[i], NULL) - g_ascii_strtod(text, NULL))
                          : !g_str_equal(self->values[i], text);
    if (distance < least) {
      least = distance;
      nearest = i;
    }
  }
  return nearest;
}

static void follow_setting(MiSettingSlider *self) {
  const MiSetting *setting = self->setting;
  const MiScan *scan = mi_document_get_scan(self->document);
  const char *text = mi_settings_text(mi_document_get_settings(self->document), setting);
  if (!text && !(scan && (text = mi_settings_text(scan->settings, setting))))
    return;
  g_autofree char *number = is_numeric(setting) && mi_setting_check(setting, text, NULL) &&
                                    g_strcmp0(text, setting->keyword) != 0
                                ? mi_number_describe(g_ascii_strtod(text, NULL))
                                : g_utf8_make_valid(text, -1);
  g_autofree char *reading = g_strjoin(" ", number, setting->unit, NULL);
  if (!g_str_equal(gtk_label_get_text(self->reading), reading))
    gtk_label_set_text(self->reading, reading);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                 reading, -1);
  self->following = TRUE;
  gtk_range_set_value(self->scale, nearest_stop(self, text));
  self->following = FALSE;
}

static void on_moved(MiSettingSlider *self) {
  if (!self->following)
    mi_document_set(self->document, self->setting->key,
                    self->values[lround(gtk_range_get_value(self->scale))]);
}

static void finalize(GObject *object) {
  g_object_unref(MI_SETTING_SLIDER(object)->document);
  g_strfreev(MI_SETTING_SLIDER(object)->values);
  G_OBJECT_CLASS(mi_setting_slider_parent_class)->finalize(object);
}

static void mi_setting_slider_class_init(MiSettingSliderClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void mi_setting_slider_init(MiSettingSlider *self) {
  g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self), "setting-slider");
}

GtkWidget *mi_setting_slider_new(MiDocument *document, const MiSetting *setting,
                                 const char *const *values) {
  g_autofree char *name = g_strconcat("slider-", setting->key, NULL);
  MiSettingSlider *self =
      g_object_new(MI_TYPE_SETTING_SLIDER, "name", name, "tooltip-text", _(setting->help), NULL);
  self->document = g_object_ref(document);
  self->setting = setting;
  self->values = g_strdupv((GStrv)values);

  GtkWidget *heading = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  gtk_box_append(GTK_BOX(heading), g_object_new(GTK_TYPE_LABEL, "label", _(setting->label), NULL));
  self->reading =
      g_object_new(GTK_TYPE_LABEL, "hexpand", TRUE, "xalign", 1.0, "ellipsize", PANGO_ELLIPSIZE_END,
                   "css-classes", (const char *[]){"numeric", "reading", NULL}, NULL);
  gtk_box_append(GTK_BOX(heading), GTK_WIDGET(self->reading));
  gtk_box_append(GTK_BOX(self), heading);
  self->scale = GTK_RANGE(
      gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 0, g_strv_length(self->values) - 1, 1));
  gtk_range_set_round_digits(self->scale, 0);
  gtk_range_set_increments(self->scale, 1, 1);
  mi_name_control(self->scale, _(setting->label));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->scale));

  MI_FOLLOW(self->scale, "value-changed", on_moved, self);
  MI_FOLLOW(document, "settings-changed", follow_setting, self);
  MI_FOLLOW(document, "scan-changed", follow_setting, self);
  follow_setting(self);
  return GTK_WIDGET(self);
}

#include "app/device/chooser.h"

#include "app/controls.h"
#include "app/device/chosen.h"

struct _MiDeviceChooser {
  GtkBox parent;
  MiDocument *document;
  GPtrArray *checks; // one for each OpenCL device, and the last for plain C
  GtkLabel *hint;
  gboolean following;
};

G_DEFINE_FINAL_TYPE(MiDeviceChooser, mi_device_chooser, GTK_TYPE_BOX)

static const MiDevice *device_at(guint index) {
  return index < mi_device_list()->len ? mi_device_list()->pdata[index] : mi_device_plain();
}

static void follow_study(MiDeviceChooser *self);

// Plain C works alone, and taking the last tick away goes back to the automatic choice.
static void on_toggled(MiDeviceChooser *self, GtkCheckButton *toggled) {
  if (self->following)
    return;
  guint plain = self->checks->len - 1;
  g_autoptr(GString) ids = g_string_new("");
  if (toggled == self->checks->pdata[plain])
    g_string_assign(ids, gtk_check_button_get_active(toggled) ? MI_DEVICE_PLAIN_ID : "");
  else
    for (guint i = 0; i < plain; i++)
      if (gtk_check_button_get_active(self->checks->pdata[i]))
        g_string_append_printf(ids, ids->len > 0 ? ",%u" : "%u", device_at(i)->id);
  mi_document_set(self->document, mi_setting_device.key, ids->len > 0 ? ids->str : NULL);
  follow_study(self);
}

static GtkWidget *new_label(const char *text, const char *style) {
  return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                      PANGO_WRAP_WORD_CHAR, "max-width-chars", 44, "css-classes",
                      (const char *[]){style, NULL}, NULL);
}

static char *describe(const MiDevice *device) {
  if (device == mi_device_plain())
    return g_strdup(_("Slow, in double precision, and without OpenCL"));
  g_autofree char *memory = g_format_size(device->memory);
  return g_strdup_printf(
      ngettext("%s · %u compute unit · %s", "%s · %u compute units · %s", device->units),
      device->is_cpu ? _("CPU") : _("GPU"), device->units, memory);
}

static void add_check(MiDeviceChooser *self, const MiDevice *device) {
  g_autofree char *description = describe(device);
  GtkWidget *text =
      g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "margin-start", 6, NULL);
  gtk_box_append(GTK_BOX(text), new_label(device->name, "body"));
  gtk_box_append(GTK_BOX(text), new_label(description, "caption"));
  GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "child", text, NULL);
  mi_name_control(check, device->name);
  MI_FOLLOW(check, "toggled", on_toggled, self);
  gtk_box_append(GTK_BOX(self), check);
  g_ptr_array_add(self->checks, check);
}

static void fill(MiDeviceChooser *self, guint n_devices) {
  for (guint i = 0; i <= n_devices; i++)
    add_check(self, device_at(i));
  gtk_widget_set_sensitive(self->checks->pdata[n_devices], n_devices > 0);
  gtk_label_set_text(self->hint, n_devices == 0
                                     ? mi_device_advice()
                                     : _("Tick several devices, and they share each run."));
  gtk_widget_set_visible(GTK_WIDGET(self->hint), n_devices != 1);
}

static void follow_study(MiDeviceChooser *self) {
  const GPtrArray *known = mi_known_devices(self->document);
  if (!known)
    return;
  if (self->checks->len == 0)
    fill(self, known->len);
  g_autoptr(GPtrArray) chosen = mi_chosen_devices(self->document);
  self->following = TRUE;
  for (guint i = 0; i < self->checks->len; i++)
    gtk_check_button_set_active(self->checks->pdata[i],
                                chosen && g_ptr_array_find(chosen, device_at(i), NULL));
  self->following = FALSE;
}

static void finalize(GObject *object) {
  g_object_unref(MI_DEVICE_CHOOSER(object)->document);
  g_ptr_array_unref(MI_DEVICE_CHOOSER(object)->checks);
  G_OBJECT_CLASS(mi_device_chooser_parent_class)->finalize(object);
}

static void mi_device_chooser_class_init(MiDeviceChooserClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void mi_device_chooser_init(MiDeviceChooser *self) {
  g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 4, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self), "device-chooser");
  self->checks = g_ptr_array_new();
  self->hint = GTK_LABEL(new_label(_("Looking for devices…"), "caption"));
  gtk_box_append(GTK_BOX(self), new_label(_("Compute On"), "heading"));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->hint));
}

GtkWidget *mi_device_chooser_new(MiDocument *document) {
  MiDeviceChooser *self = g_object_new(MI_TYPE_DEVICE_CHOOSER, NULL);
  self->document = g_object_ref(document);
  MI_FOLLOW(document, "settings-changed", follow_study, self);
  MI_FOLLOW(mi_document_get_renderer(document), "status-changed", follow_study, self);
  follow_study(self);
  return GTK_WIDGET(self);
}

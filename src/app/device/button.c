#include "app/device/button.h"

#include "app/controls.h"
#include "app/device/chooser.h"
#include "app/device/chosen.h"

struct _MiDeviceButton {
  AdwBin parent;
  MiDocument *document;
  GtkBox *contents;
  GtkLabel *summary, *texture_path, *texture_reason;
};

G_DEFINE_FINAL_TYPE(MiDeviceButton, mi_device_button, ADW_TYPE_BIN)

// Every change of the study's devices passes through the renderer.
static void update(MiDeviceButton *self) {
  const MiRendererStatus *status = mi_renderer_get_status(mi_document_get_renderer(self->document));
  const char *path = mi_texture_path_label(status->path);
  g_autoptr(GPtrArray) devices = status->device ? mi_chosen_devices(self->document) : NULL;
  g_autofree char *kind = mi_devices_summarise(devices);
  g_autofree char *summary =
      status->path == MI_TEXTURES_PENDING ? g_strdup(path) : g_strdup_printf("%s · %s", kind, path);
  gtk_label_set_text(self->summary, summary);
  gtk_label_set_text(self->texture_path, path);
  gtk_label_set_text(self->texture_reason, status->reason ? status->reason : "");
}

static void finalize(GObject *object) {
  g_object_unref(MI_DEVICE_BUTTON(object)->document);
  G_OBJECT_CLASS(mi_device_button_parent_class)->finalize(object);
}

static void mi_device_button_class_init(MiDeviceButtonClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/device-button.ui");
  gtk_widget_class_bind_template_child(widget_class, MiDeviceButton, contents);
  gtk_widget_class_bind_template_child(widget_class, MiDeviceButton, summary);
  gtk_widget_class_bind_template_child(widget_class, MiDeviceButton, texture_path);
  gtk_widget_class_bind_template_child(widget_class, MiDeviceButton, texture_reason);
}

static void mi_device_button_init(MiDeviceButton *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_device_button_new(MiDocument *document) {
  MiDeviceButton *self = g_object_new(MI_TYPE_DEVICE_BUTTON, NULL);
  self->document = g_object_ref(document);
  gtk_box_prepend(self->contents, mi_device_chooser_new(document));
  MI_FOLLOW(mi_document_get_renderer(document), "status-changed", update, self);
  update(self);
  return GTK_WIDGET(self);
}

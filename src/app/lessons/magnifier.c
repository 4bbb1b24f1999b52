#include "app/lessons/magnifier.h"

#include <math.h>

#define SMALL_WIDTH 1200.0
#define SMALL_HEIGHT 675.0

struct _MiMagnifier {
  GtkWidget parent;
  gboolean active;
};

G_DEFINE_FINAL_TYPE(MiMagnifier, mi_magnifier, GTK_TYPE_WIDGET)

static GtkSizeRequestMode get_request_mode(GtkWidget *widget) {
  return gtk_widget_get_request_mode(gtk_widget_get_first_child(widget));
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *least,
                    int *natural, int *least_baseline, int *natural_baseline) {
  gtk_widget_measure(gtk_widget_get_first_child(widget), orientation, for_size, least, natural,
                     NULL, NULL);
}

static double choose_factor(GtkWidget *child, int width, int height) {
  GtkRequisition least;
  gtk_widget_get_preferred_size(child, &least, NULL);
  return fmax(
      fmin(width / fmax(SMALL_WIDTH, least.width), height / fmax(SMALL_HEIGHT, least.height)), 1);
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  GtkWidget *child = gtk_widget_get_first_child(widget);
  double factor = MI_MAGNIFIER(widget)->active ? choose_factor(child, width, height) : 1;
  gtk_widget_allocate(child, (int)ceil(width / factor), (int)ceil(height / factor), -1,
                      gsk_transform_scale(NULL, (float)factor, (float)factor));
}

void mi_magnifier_set_active(MiMagnifier *self, gboolean active) {
  self->active = active;
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void dispose(GObject *object) {
  GtkWidget *child = gtk_widget_get_first_child(GTK_WIDGET(object));
  g_clear_pointer(&child, gtk_widget_unparent);
  G_OBJECT_CLASS(mi_magnifier_parent_class)->dispose(object);
}

static void mi_magnifier_class_init(MiMagnifierClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  GTK_WIDGET_CLASS(klass)->get_request_mode = get_request_mode;
  GTK_WIDGET_CLASS(klass)->measure = measure;
  GTK_WIDGET_CLASS(klass)->size_allocate = size_allocate;
}

static void mi_magnifier_init(MiMagnifier *self) {
}

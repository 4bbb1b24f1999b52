#include "app/image/iteration-slider.h"

#include "app/controls.h"
#include "app/image/frames.h"
#include "draw/pen.h"

#include <math.h>

// It has a stop for each kept iteration before the latest image, and a last one for that.
struct _MiIterationSlider {
  GtkBox parent_instance;
  MiDocument *document;
  GtkLabel *label;
  GtkRange *scale;
  gulong moved_handler;
};

G_DEFINE_FINAL_TYPE(MiIterationSlider, mi_iteration_slider, GTK_TYPE_BOX)

static guint last_stop(const MiResult *result) {
  return result ? result->kept->len - (mi_kept_find(result, result->volume) != NULL) : 0;
}

static char *describe_stop(const MiResult *result, const MiKeptIteration *kept) {
  if (!kept)
    return g_strdup(_("Latest image"));
  if (!result->dynamic)
    return g_strdup_printf(_("Iteration %u"), kept->iteration);
  g_autofree char *start = mi_format_number(kept->span.start, 5);
  g_autofree char *end = mi_format_number(kept->span.end, 5);
  return g_strdup_printf(_("Frame %u of %u, %s to %s s"), kept->iteration, result->kept->len, start,
                         end);
}

static void follow_document(MiIterationSlider *self) {
  const MiResult *result = mi_document_get_result(self->document);
  guint last = last_stop(result);
  gtk_widget_set_visible(GTK_WIDGET(self), last > 0);
  if (last == 0)
    return;
  const MiKeptIteration *kept = mi_kept_find(result, mi_document_get_volume(self->document));
  guint stop = kept ? kept - mi_kept_at(result, 0) : last;
  g_autofree char *text = describe_stop(result, kept);
  // A width that stays put, or the slider would move under the pointer.
  gtk_label_set_width_chars(self->label, result->dynamic ? 28 : 12);
  mi_name_control(self->scale, result->dynamic ? _("Time frame") : _("Iteration"));
  gtk_label_set_text(self->label, text);
  g_signal_handler_block(self->scale, self->moved_handler);
  gtk_range_set_range(self->scale, 0, last);
  gtk_range_set_value(self->scale, stop);
  g_signal_handler_unblock(self->scale, self->moved_handler);
}

static void on_moved(MiIterationSlider *self) {
  MiResult *result = mi_document_get_result(self->document);
  guint stop = (guint)lround(gtk_range_get_value(self->scale));
  if (result)
    mi_document_show_result(self->document, result, stop < last_stop(result) ? (int)stop : -1);
}

static void mi_iteration_slider_finalize(GObject *object) {
  g_clear_object(&MI_ITERATION_SLIDER(object)->document);
  G_OBJECT_CLASS(mi_iteration_slider_parent_class)->finalize(object);
}

static void mi_iteration_slider_class_init(MiIterationSliderClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_iteration_slider_finalize;
}

static void mi_iteration_slider_init(MiIterationSlider *self) {
  self->label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self->label), "numeric");
  self->scale =
      g_object_new(GTK_TYPE_SCALE, "hexpand", TRUE, "round-digits", 0, "tooltip-text",
                   _("Go through the time frames, or the iterations that were kept"), NULL);
  gtk_range_set_increments(self->scale, 1, 1);
  self->moved_handler = MI_FOLLOW(self->scale, "value-changed", on_moved, self);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->label));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->scale));
}

GtkWidget *mi_iteration_slider_new(MiDocument *document) {
  MiIterationSlider *self =
      g_object_new(MI_TYPE_ITERATION_SLIDER, "margin-start", 12, "margin-end", 6, NULL);
  self->document = g_object_ref(document);
  MI_FOLLOW(document, "results-changed", follow_document, self);
  MI_FOLLOW(document, "volume-changed", follow_document, self);
  follow_document(self);
  return GTK_WIDGET(self);
}

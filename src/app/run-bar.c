#include "app/run-bar.h"

#include "app/device/button.h"
#include "app/remember/preferences.h"
#include "render/plot-view.h"

#include <math.h>

struct _MiRunBar {
  GtkBox parent;
  MiDocument *document;
  gboolean plot_allowed;
  GtkLabel *stage;
  GtkProgressBar *progress;
  GtkWidget *continue_button, *save_button, *plot_button;
  MiPlotView *plot;
  const MiResult *plotted; // with the next, what the plot shows; only compared
  guint n_plotted;
};

G_DEFINE_FINAL_TYPE(MiRunBar, mi_run_bar, GTK_TYPE_BOX)

char *mi_activity_describe(const MiActivity *running) {
  double seconds = ceil(running->seconds_left);
  if (isnan(seconds))
    return g_strdup(running->stage);
  if (seconds < 100)
    return g_strdup_printf(_("%s · about %.0f s left"), running->stage, MAX(seconds, 1));
  return g_strdup_printf(_("%s · about %.0f min left"), running->stage, seconds / 60);
}

static void update_progress(MiRunBar *self) {
  const MiDocumentState *state = mi_document_get_state(self->document);
  gboolean running =
      mi_document_is_running(self->document) && !mi_document_run_is_quick(self->document);
  g_autofree char *text = state->stopping ? g_strdup(_("Stopping"))
                          : running       ? mi_activity_describe(&state->running)
                                          : g_strdup(state->outcome ? state->outcome : "");
  if (!g_str_equal(gtk_label_get_text(self->stage), text))
    gtk_label_set_text(self->stage, text);
  if (gtk_progress_bar_get_fraction(self->progress) != state->running.fraction)
    gtk_progress_bar_set_fraction(self->progress, state->running.fraction);
  gtk_widget_set_visible(GTK_WIDGET(self->progress), running);
  gtk_widget_set_visible(self->continue_button, mi_document_can_continue(self->document));
  gtk_widget_set_visible(self->save_button, !running && mi_document_get_volume(self->document));
}

static void update_plot(MiRunBar *self) {
  const MiResult *result = mi_document_get_result(self->document);
  guint count = result ? result->objective->len : 0;
  gboolean iterative = result && result->iterative && self->plot_allowed;
  gtk_widget_set_visible(self->plot_button, iterative);
  gtk_widget_set_visible(GTK_WIDGET(self->plot),
                         iterative &&
                             gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->plot_button)));
  if (result == self->plotted && count == self->n_plotted)
    return;
  self->plotted = result;
  self->n_plotted = count;
  g_autoptr(MiPlot) plot =
      count > 0 ? mi_plot_new(NULL, _("Iteration"), result->objective_name) : NULL;
  if (plot) {
    mi_plot_add(plot, result->objective_name, MI_SERIES_LINE, NULL,
                &g_array_index(result->objective, double, 0), count);
    plot->x.whole = TRUE;
  }
  mi_plot_view_set_plot(self->plot, plot);
}

static void on_volume_changed(MiRunBar *self) {
  update_plot(self);
  update_progress(self);
}

static void finalize(GObject *object) {
  g_object_unref(MI_RUN_BAR(object)->document);
  G_OBJECT_CLASS(mi_run_bar_parent_class)->finalize(object);
}

static void mi_run_bar_class_init(MiRunBarClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  gtk_widget_class_set_template_from_resource(widget_class, "/org/michelo/Michelo/ui/run-bar.ui");
  gtk_widget_class_bind_template_child(widget_class, MiRunBar, stage);
  gtk_widget_class_bind_template_child(widget_class, MiRunBar, progress);
  gtk_widget_class_bind_template_child(widget_class, MiRunBar, continue_button);
  gtk_widget_class_bind_template_child(widget_class, MiRunBar, save_button);
  gtk_widget_class_bind_template_child(widget_class, MiRunBar, plot_button);
  gtk_widget_class_bind_template_child(widget_class, MiRunBar, plot);
  gtk_widget_class_bind_template_callback(widget_class, update_plot);
}

static void mi_run_bar_init(MiRunBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  mi_plot_view_set_placeholder(self->plot, _("The convergence plot starts after one iteration"));
}

GtkWidget *mi_run_bar_new(MiDocument *document) {
  MiRunBar *self = g_object_new(MI_TYPE_RUN_BAR, NULL);
  self->document = g_object_ref(document);
  g_signal_connect_object(document, "state-changed", G_CALLBACK(update_progress), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "results-changed", G_CALLBACK(update_plot), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "volume-changed", G_CALLBACK(on_volume_changed), self,
                          G_CONNECT_SWAPPED);
  gtk_box_append(GTK_BOX(gtk_widget_get_parent(self->plot_button)), mi_device_button_new(document));
  mi_preference_bind(MI_PREFERENCE_CONVERGENCE, self->plot_button, "active");
  on_volume_changed(self);
  return GTK_WIDGET(self);
}

void mi_run_bar_allow_plot(MiRunBar *self, gboolean allowed) {
  self->plot_allowed = allowed;
  update_plot(self);
}

void mi_run_bar_add(MiRunBar *self, GtkWidget *control) {
  gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(self->stage))), control,
                             GTK_WIDGET(self->stage));
}

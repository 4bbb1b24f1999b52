// The count rate over the scan, with the time frames. The file is surveyed once the panel shows.
#include "app/errand.h"
#include "app/pet/parts.h"
#include "render/plot-view.h"
#include "study/import/preview.h"

#define KEY "mi-rates"

typedef struct {
  MiSettings *settings;
  MiPetSurvey *survey;
} Survey;

typedef struct {
  MiPlotView *view;
  MiInspection *inspection;
  Survey latest; // with its settings alone while the errand is under way
  MiErrand *errand;
} Panel;

static void survey_clear(Survey *survey) {
  g_clear_pointer(&survey->settings, mi_settings_free);
  g_clear_pointer(&survey->survey, mi_pet_survey_free);
}

static void survey_free(gpointer survey) {
  survey_clear(survey);
  g_free(survey);
}

static void panel_free(gpointer data) {
  Panel *panel = data;
  mi_errand_cancel(&panel->errand);
  survey_clear(&panel->latest);
  g_free(panel);
}

static void show_rates(Panel *panel) {
  const MiScan *scan = panel->inspection->scan;
  g_autoptr(MiPlot) plot =
      panel->latest.survey && scan ? mi_preview_rates(panel->latest.survey, scan->frames) : NULL;
  mi_plot_view_set_plot(panel->view, plot);
}

static gboolean run_survey(gpointer data, const MiTask *task, GError **error) {
  Survey *job = data;
  return (job->survey = mi_preview_survey(job->settings, TRUE, task, error)) != NULL;
}

static void on_surveyed(gpointer owner, gpointer job, const GError *error, const GPtrArray *notes) {
  Panel *panel = owner;
  panel->latest.survey = g_steal_pointer(&((Survey *)job)->survey);
  mi_plot_view_set_placeholder(panel->view,
                               error ? error->message : _("These events have no times."));
  show_rates(panel);
}

static void update(GtkWidget *view, MiInspection *inspection) {
  static const MiErrandKind kind = {run_survey, on_surveyed, NULL, survey_free};
  Panel *panel = g_object_get_data(G_OBJECT(view), KEY);
  if (!gtk_widget_get_mapped(view) || !mi_inspection_has_times(inspection))
    return;
  g_autoptr(MiSettings) settings = mi_preview_settings(inspection->scan->settings);
  if (!panel->latest.settings || !mi_settings_equal(settings, panel->latest.settings)) {
    survey_clear(&panel->latest);
    panel->latest.settings = mi_settings_copy(settings);
    mi_plot_view_set_placeholder(panel->view, _("Counting the events…"));
    Survey *job = g_new(Survey, 1);
    *job = (Survey){g_steal_pointer(&settings)};
    mi_errand_start(&panel->errand, &kind, inspection->document, panel, job);
  }
  show_rates(panel);
}

GtkWidget *mi_rate_panel_new(MiInspection *inspection) {
  GtkWidget *view = mi_plot_view_new();
  gtk_widget_set_name(view, "count-rate");
  Panel *panel = g_new(Panel, 1);
  *panel = (Panel){MI_PLOT_VIEW(view), inspection};
  g_object_set_data_full(G_OBJECT(view), KEY, panel, panel_free);
  g_signal_connect_object(view, "map", G_CALLBACK(update), inspection, 0);
  mi_inspection_follow(inspection, "data-changed", view, update);
  return view;
}

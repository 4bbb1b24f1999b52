#include "app/simulate/page.h"

#include "app/control.h"
#include "app/controls.h"
#include "app/simulate/panel-grid.h"
#include "app/simulate/setting-slider.h"
#include "app/simulate/shape-editor.h"
#include "study/ct/settings.h"
#include "study/simulate/settings.h"
#include "study/study.h"

#define STOPS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const struct {
  const MiSetting *setting;
  const char *const *values;
} sliders[] = {
    {&mi_setting_counts,
     STOPS("1000", "3000", "10000", "30000", "100000", "300000", "1000000", "3000000", "10000000")},
    {&mi_setting_photons,
     STOPS("100", "300", "1000", "3000", "10000", "30000", "100000", "1000000")},
    {&mi_ct_setting_views, STOPS("4", "8", "12", "16", "24", "32", "45", "60", "90", "180", "360")},
    {&mi_setting_iterations, STOPS("1", "2", "3", "4", "6", "8", "12", "16", "24", "32", "50")},
    {&mi_setting_post_filter, STOPS("0", "2", "3", "4", "5", "6", "8", "10", "12")},
};

struct _MiSimulationPage {
  GtkBox parent;
  MiDocument *document;
  MiPanelGrid *grid;
  MiShapeEditor *editor;
  GtkBox *tools, *slider_bar;
  GtkDropDown *cut;
  GtkToggleButton *live;
  GtkWidget *sliders[G_N_ELEMENTS(sliders)];
};

G_DEFINE_FINAL_TYPE(MiSimulationPage, mi_simulation_page, GTK_TYPE_BOX)

static void on_cut_chosen(MiSimulationPage *self) {
  int normal = (int)gtk_drop_down_get_selected(self->cut);
  mi_panel_grid_set_normal(self->grid, normal);
  mi_shape_editor_set_normal(self->editor, normal);
}

static void on_live_clicked(MiSimulationPage *self) {
  mi_document_set_live(self->document, gtk_toggle_button_get_active(self->live));
}

static void follow_state(MiSimulationPage *self) {
  gtk_widget_set_sensitive(GTK_WIDGET(self->live), mi_document_can_be_live(self->document));
  gtk_toggle_button_set_active(self->live, mi_document_is_live(self->document));
}

static void follow_scan(MiSimulationPage *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  if (!scan)
    return;
  g_autoptr(GPtrArray) active = mi_study_active_settings(scan);
  for (gsize i = 0; i < G_N_ELEMENTS(sliders); i++)
    gtk_widget_set_visible(self->sliders[i], g_ptr_array_find(active, sliders[i].setting, NULL));
  gboolean is_flat = scan->has_grid && scan->grid.size[MI_Z] == 1;
  gtk_widget_set_visible(GTK_WIDGET(self->cut), !is_flat);
  if (is_flat)
    gtk_drop_down_set_selected(self->cut, MI_Z);
}

static void follow_lesson(MiSimulationPage *self) {
  static const MiPanel usual[] = {MI_PANEL_PHANTOM, MI_PANEL_IMAGE, MI_PANEL_ERROR,
                                  MI_PANEL_SINOGRAM, MI_PANEL_PLOT};
  const MiLessonStep *step = mi_document_get_step(self->document);
  gboolean chooses = step && step->panels->len > 0;
  mi_panel_grid_show(self->grid, chooses ? &g_array_index(step->panels, MiPanel, 0) : usual,
                     chooses ? step->panels->len : G_N_ELEMENTS(usual));
  gtk_drop_down_set_selected(self->cut, step ? step->normal : MI_Z);
  gtk_widget_set_visible(GTK_WIDGET(self->slider_bar), !step);
  gtk_widget_set_visible(GTK_WIDGET(self->live), !step);
  gtk_widget_set_visible(GTK_WIDGET(self->editor),
                         gtk_widget_get_visible(GTK_WIDGET(mi_panel_grid_get_phantom(self->grid))));
}

static void finalize(GObject *object) {
  g_object_unref(MI_SIMULATION_PAGE(object)->document);
  G_OBJECT_CLASS(mi_simulation_page_parent_class)->finalize(object);
}

static void mi_simulation_page_class_init(MiSimulationPageClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/simulation-page.ui");
  gtk_widget_class_bind_template_child(widget_class, MiSimulationPage, tools);
  gtk_widget_class_bind_template_child(widget_class, MiSimulationPage, slider_bar);
  gtk_widget_class_bind_template_child(widget_class, MiSimulationPage, cut);
  gtk_widget_class_bind_template_child(widget_class, MiSimulationPage, live);
}

static void mi_simulation_page_init(MiSimulationPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_simulation_page_new(MiDocument *document) {
  MiSimulationPage *self = g_object_new(MI_TYPE_SIMULATION_PAGE, NULL);
  self->document = g_object_ref(document);
  self->grid = MI_PANEL_GRID(mi_panel_grid_new(document));
  self->editor =
      MI_SHAPE_EDITOR(mi_shape_editor_new(document, mi_panel_grid_get_phantom(self->grid)));
  gtk_box_prepend(self->tools, GTK_WIDGET(self->editor));
  gtk_box_insert_child_after(GTK_BOX(self), GTK_WIDGET(self->grid), GTK_WIDGET(self->tools));
  for (gsize i = 0; i < G_N_ELEMENTS(sliders); i++) {
    self->sliders[i] = mi_setting_slider_new(document, sliders[i].setting, sliders[i].values);
    gtk_box_append(self->slider_bar, self->sliders[i]);
  }
  mi_name_drop_down(self->cut, _("Direction of the slices"));
  MI_FOLLOW(self->cut, "notify::selected", on_cut_chosen, self);
  MI_FOLLOW(self->live, "clicked", on_live_clicked, self);
  MI_FOLLOW(document, "state-changed", follow_state, self);
  MI_FOLLOW(document, "scan-changed", follow_scan, self);
  MI_FOLLOW(document, "lesson-changed", follow_lesson, self);
  follow_lesson(self);
  follow_scan(self);
  follow_state(self);
  return GTK_WIDGET(self);
}

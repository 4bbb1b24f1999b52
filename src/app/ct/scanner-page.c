#include "app/ct/scanner-page.h"

#include "app/controls.h"
#include "app/ct/scanner-drawing.h"
#include "app/saving.h"
#include "app/scene-view.h"
#include "app/slider.h"
#include "base/units.h"
#include "ct/trajectory.h"
#include "render/choose-file.h"
#include "study/ct/settings.h"

#include <math.h>

#define MI_TYPE_CT_SCANNER_PAGE (mi_ct_scanner_page_get_type())
G_DECLARE_FINAL_TYPE(MiCtScannerPage, mi_ct_scanner_page, MI, CT_SCANNER_PAGE, GtkBox)

struct _MiCtScannerPage {
  GtkBox parent_instance;
  MiDocument *document;

  MiSceneView *scene_view;
  GtkWidget *bar;
  GtkLabel *summary;
  GtkAdjustment *view;
};

G_DEFINE_FINAL_TYPE(MiCtScannerPage, mi_ct_scanner_page, GTK_TYPE_BOX)

// NULL while there is no geometry.
static const MiCtScan *get_scan(MiCtScannerPage *self) {
  const MiCtScan *scan = mi_ct_scan_from(mi_document_get_scan(self->document));
  return scan && scan->geometry ? scan : NULL;
}

static double tidy(double number) {
  return round(number * 1e3) / 1e3 + 0; // adding 0 turns −0 into 0
}

static void describe_view(MiCtScannerPage *self, const MiCtScan *scan, int view) {
  g_autofree double *angles = mi_ct_geometry_angles(scan->geometry);
  g_autoptr(GString) text = g_string_new("");
  g_string_printf(text, _("View %d at %.5g°"), view, tidy(mi_degrees(angles[view])));
  double source[3];
  mi_ct_scanner_source(scan, view, source);
  if (scan->geometry->beam == MI_BEAM_CONE)
    g_string_append_printf(text, _(", source at (%.5g, %.5g, %.5g) mm"), tidy(source[MI_X]),
                           tidy(source[MI_Y]), tidy(source[MI_Z]));
  mi_scene_view_set_readout(self->scene_view, text->str);
}

static void show_view(MiCtScannerPage *self) {
  const MiCtScan *scan = get_scan(self);
  if (scan)
    describe_view(self, scan, MIN(mi_adjustment_index(self->view), scan->geometry->views - 1));
  gtk_widget_queue_draw(GTK_WIDGET(self->scene_view));
}

static char *summarise(const MiCtScan *scan) {
  MiTrajectory path = mi_ct_geometry_trajectory(scan->geometry);
  GString *text = g_string_new("");
  int views = scan->geometry->views;
  g_string_printf(text,
                  path.last_angle < path.first_angle
                      ? ngettext("%d view over %.4g°, clockwise seen from +z.",
                                 "%d views over %.4g°, clockwise seen from +z.", views)
                      : ngettext("%d view over %.4g°, anticlockwise seen from +z.",
                                 "%d views over %.4g°, anticlockwise seen from +z.", views),
                  views, mi_degrees(path.arc));
  if (mi_trajectory_is_helical(&path))
    g_string_append_printf(text, _(" The helix rises by %.4g mm."), path.rise);
  if (scan->geometry_missing)
    g_string_append(text, _(" The detector’s size and distance are not known; both are guesses."));
  else if (scan->geometry->beam == MI_BEAM_CONE && scan->source_detector == 0)
    g_string_append(text, _(" Matrices do not fix the detector’s distance; it is a guess."));
  return g_string_free(text, FALSE);
}

static void follow_scan(MiCtScannerPage *self) {
  const MiCtScan *scan = get_scan(self);
  const MiCtScan *any = mi_ct_scan_from(mi_document_get_scan(self->document));
  gtk_widget_set_visible(self->bar, scan != NULL);
  g_autofree char *summary = scan ? summarise(scan) : NULL;
  gtk_label_set_text(self->summary, summary);
  if (!scan) {
    mi_scene_view_set_placeholder(self->scene_view,
                                  any ? any->geometry_missing : _("No geometry is open."));
    mi_scene_view_set_bounds(self->scene_view, NULL, NULL);
    return;
  }
  double low[3], high[3];
  mi_ct_scanner_bounds(scan, low, high);
  mi_scene_view_set_bounds(self->scene_view, low, high);
  mi_adjustment_count(self->view, scan->geometry->views, 0);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "scanner.reverse",
                                !scan->described || !scan->described->cameras);
  show_view(self);
}

static void on_draw(MiCtScannerPage *self, cairo_t *cr, const MiScene *scene) {
  const MiCtScan *scan = get_scan(self);
  if (!scan)
    return;
  mi_ct_draw_scanner(cr, scene, scan, mi_adjustment_index(self->view));
  guint count = 0;
  const double *ends = mi_document_get_lines(self->document, &count);
  for (guint i = 0; i < count; i++, ends += 6)
    mi_scene_line(scene, cr, ends, ends + 3);
  mi_draw_highlight(cr, mi_accent_colour(3));
}

static void on_hover(MiCtScannerPage *self, const MiScene *scene, double x, double y) {
  const MiCtScan *scan = get_scan(self);
  int view = scan ? mi_ct_scanner_view_at(scene, scan, x, y) : -1;
  if (scan)
    describe_view(self, scan, view >= 0 ? view : mi_adjustment_index(self->view));
}

static void on_pick(MiCtScannerPage *self, const MiScene *scene, double x, double y) {
  const MiCtScan *scan = get_scan(self);
  int view = scan ? mi_ct_scanner_view_at(scene, scan, x, y) : -1;
  if (view >= 0)
    gtk_adjustment_set_value(self->view, view);
}

static void on_reverse(GtkWidget *widget, const char *action, GVariant *parameter) {
  MiCtScannerPage *self = MI_CT_SCANNER_PAGE(widget);
  const MiCtScan *scan = get_scan(self);
  const MiSetting *setting = &mi_ct_setting_rotation;
  if (scan)
    mi_document_set(self->document, setting->key,
                    setting->choices[!mi_settings_choice(scan->base.settings, setting)].name);
}

static gboolean write_geometry(const char *path, const MiScan *scan, gpointer unused,
                               GError **error) {
  return mi_ct_scan_save_geometry(mi_ct_scan_from(scan), path, error);
}

static void on_save_to(GtkWidget *widget, const char *action, GVariant *path) {
  MiDocument *document = MI_CT_SCANNER_PAGE(widget)->document;
  if (get_scan(MI_CT_SCANNER_PAGE(widget)))
    mi_save_for_scan(document, mi_document_get_scan(document), g_variant_get_bytestring(path),
                     write_geometry, NULL, NULL);
}

static void on_chosen(GtkWidget *page, const char *const *paths) {
  gtk_widget_activate_action(page, "scanner.save-to", "^ay", paths[0]);
}

static void on_save(GtkWidget *widget, const char *action, GVariant *parameter) {
  mi_choose_to_save(widget, _("Save Geometry (.matrices, .den or .npy)"), "geometry.matrices",
                    on_chosen);
}

static void mi_ct_scanner_page_finalize(GObject *object) {
  g_clear_object(&MI_CT_SCANNER_PAGE(object)->document);
  G_OBJECT_CLASS(mi_ct_scanner_page_parent_class)->finalize(object);
}

static void mi_ct_scanner_page_class_init(MiCtScannerPageClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_ct_scanner_page_finalize;
  g_type_ensure(MI_TYPE_SLIDER);
  g_type_ensure(MI_TYPE_SCENE_VIEW);
  gtk_widget_class_set_template_from_resource(widget, "/org/michelo/Michelo/ui/ct/scanner-page.ui");
  gtk_widget_class_bind_template_child(widget, MiCtScannerPage, scene_view);
  gtk_widget_class_bind_template_child(widget, MiCtScannerPage, bar);
  gtk_widget_class_bind_template_child(widget, MiCtScannerPage, summary);
  gtk_widget_class_bind_template_child(widget, MiCtScannerPage, view);
  gtk_widget_class_bind_template_callback(widget, show_view);
  gtk_widget_class_bind_template_callback(widget, on_draw);
  gtk_widget_class_bind_template_callback(widget, on_hover);
  gtk_widget_class_bind_template_callback(widget, on_pick);
  gtk_widget_class_install_action(widget, "scanner.reverse", NULL, on_reverse);
  gtk_widget_class_install_action(widget, "scanner.save", NULL, on_save);
  gtk_widget_class_install_action(widget, "scanner.save-to", "ay", on_save_to);
}

static void mi_ct_scanner_page_init(MiCtScannerPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_ct_scanner_page_new(MiDocument *document) {
  MiCtScannerPage *self = g_object_new(MI_TYPE_CT_SCANNER_PAGE, NULL);
  self->document = g_object_ref(document);
  MI_FOLLOW(document, "scan-changed", follow_scan, self);
  MI_FOLLOW(document, "lines-changed", gtk_widget_queue_draw, self->scene_view);
  follow_scan(self);
  return GTK_WIDGET(self);
}

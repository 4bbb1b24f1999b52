#include "app/pet/data-page.h"

#include "app/controls.h"
#include "app/pet/parts.h"
#include "app/remember/panes.h"

// In a narrower page the Michelogram moves from beside the sinogram into the panels below it.
#define LEAST_WIDTH_FOR_TWO 680

static void on_tab_toggled(GtkToggleButton *tab, GtkWidget *panel) {
  if (gtk_toggle_button_get_active(tab))
    gtk_stack_set_visible_child(GTK_STACK(gtk_widget_get_parent(panel)), panel);
}

static void on_panel_shown(GtkToggleButton *tab) {
  gtk_toggle_button_set_active(tab, TRUE);
}

// GtkStackSwitcher's buttons are too wide for half a window.
static void add_panel(GtkWidget *page, GtkWidget *panel, const char *name, const char *title) {
  GtkStackPage *entry = gtk_stack_add_named(mi_part(page, "panels"), panel, name);
  GtkWidget *tab = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", title, "has-frame", FALSE, "group",
                                gtk_widget_get_first_child(mi_part(page, "tabs")), NULL);
  g_object_bind_property(entry, "visible", tab, "visible", G_BINDING_SYNC_CREATE);
  g_signal_connect_object(tab, "toggled", G_CALLBACK(on_tab_toggled), panel, 0);
  MI_FOLLOW(panel, "map", on_panel_shown, tab);
  gtk_box_append(mi_part(page, "tabs"), tab);
}

static void offer_panel(GtkWidget *page, const char *name, gboolean offered) {
  GtkStack *panels = mi_part(page, "panels");
  gtk_stack_page_set_visible(gtk_stack_get_page(panels, gtk_stack_get_child_by_name(panels, name)),
                             offered);
}

// A single ring has a Michelogram of one cell, which is left out.
static void offer_panels(GtkWidget *page, MiInspection *inspection) {
  const MiCounts *counts = inspection->counts;
  const MiScannerLayout *layout = mi_inspection_get_rings(inspection);
  gboolean wide = gtk_widget_get_width(page) >= LEAST_WIDTH_FOR_TWO;
  gboolean has_michelogram = !layout || layout->rings > 1;
  gtk_widget_set_visible(gtk_paned_get_end_child(mi_part(page, "pictures")),
                         has_michelogram && wide);
  offer_panel(page, "michelogram", has_michelogram && !wide);
  if (!layout)
    return;
  offer_panel(page, "tof", counts && counts->tof);
  offer_panel(page, "detectors", counts && !counts->free_ends);
  offer_panel(page, "rate", mi_inspection_has_times(inspection));
}

static gboolean fit_to_size(GtkWidget *page, GdkFrameClock *clock, gpointer inspection) {
  offer_panels(page, inspection);
  return G_SOURCE_REMOVE;
}

// A box is not told of its size, but the empty strip along its top is.
static void on_resize(GtkWidget *strip, int width, int height, MiInspection *inspection) {
  gtk_widget_add_tick_callback(mi_part_root(strip), fit_to_size, inspection, NULL);
}

GtkWidget *mi_pet_data_page_new(MiDocument *document) {
  GtkWidget *page = mi_parts_load("data-page");
  MiInspection *inspection = mi_inspection_for_page(document, page);
  mi_data_actions_install(page, inspection);
  gtk_box_insert_child_after(GTK_BOX(page), mi_view_bar_new(inspection), mi_part(page, "strip"));
  gtk_paned_set_start_child(mi_part(page, "pictures"), mi_sinogram_view_new(inspection));
  gtk_paned_set_end_child(mi_part(page, "pictures"), mi_michelogram_view_new(inspection, FALSE));
  mi_paned_remember(mi_part(page, "pictures"), MI_PREFERENCE_SINOGRAM_WIDTH);
  mi_paned_remember(mi_part(page, "split"), MI_PREFERENCE_SINOGRAM_HEIGHT);
  add_panel(page, mi_findings_panel_new(inspection), "findings", _("Findings"));
  add_panel(page, mi_michelogram_view_new(inspection, TRUE), "michelogram", _("Michelogram"));
  add_panel(page, mi_detector_panel_new(inspection), "detectors", _("Detectors"));
  add_panel(page, mi_profile_panel_new(inspection), "profile", _("Profile"));
  add_panel(page, mi_tof_panel_new(inspection), "tof", _("TOF"));
  add_panel(page, mi_rate_panel_new(inspection), "rate", _("Rate"));
  offer_panel(page, "tof", FALSE);
  offer_panel(page, "rate", FALSE);
  mi_part_connect(page, "strip", "resize", G_CALLBACK(on_resize), inspection);
  mi_inspection_follow(inspection, "data-changed", page, offer_panels);
  return page;
}

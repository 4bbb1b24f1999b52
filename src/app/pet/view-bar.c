// The controls above the sinogram: which rings, which comparison and which layout.
#include "app/controls.h"
#include "app/pet/parts.h"

static void show_ring(GtkWidget *spin, gboolean visible, int low, int high, int value,
                      const char *name) {
  gtk_widget_set_visible(spin, visible);
  gtk_spin_button_set_range(GTK_SPIN_BUTTON(spin), low, high);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(spin), value);
  gtk_widget_set_tooltip_text(spin, name);
  mi_name_control(spin, name);
}

static void label_menu(GtkMenuButton *button, const char *label) {
  gtk_menu_button_set_label(button, label);
  mi_name_control(button, label);
}

static void show_help(GtkWidget *bar, MiInspection *inspection) {
  MiComparison comparison = inspection->view.comparison;
  g_autofree char *other =
      comparison == MI_COMPARE_FILE ? g_filename_display_basename(inspection->other_path) : NULL;
  g_autofree char *help = inspection->shown != MI_SHOW_PROMPTS
                              ? g_strdup(mi_shown_help(inspection->shown))
                              : g_strdup_printf(_(mi_comparison_help(comparison)), other);
  label_menu(mi_part(bar, "shown"), mi_shown_label(inspection->shown));
  gtk_label_set_text(mi_part(bar, "help"), help);
  gtk_widget_set_tooltip_text(mi_part(bar, "help"), help);
  label_menu(mi_part(bar, "compare"), comparison == MI_COMPARE_NOTHING
                                          ? _("Compare")
                                          : _(mi_comparison_choices[comparison].label));
}

static void show_view(GtkWidget *bar, MiInspection *inspection) {
  const MiScannerLayout *layout = mi_inspection_get_rings(inspection);
  gtk_widget_set_sensitive(bar, layout != NULL);
  gtk_widget_set_sensitive(mi_part(bar, "compare"), inspection->counts != NULL);
  gtk_widget_set_sensitive(mi_part(bar, "layout"),
                           inspection->counts && inspection->shown == MI_SHOW_PROMPTS);
  show_help(bar, inspection);
  if (!layout)
    return;
  MiRings rings = inspection->view.rings;
  gboolean segment = rings.kind == MI_RINGS_SEGMENT, pair = rings.kind == MI_RINGS_PAIR;
  mi_parts_set_updating(bar, TRUE);
  gtk_drop_down_set_selected(mi_part(bar, "kind"), rings.kind);
  show_ring(mi_part(bar, "first"), rings.kind != MI_RINGS_ALL,
            segment ? -layout->max_ring_difference : 0,
            segment ? layout->max_ring_difference : layout->rings - 1, rings.first,
            segment ? _("Ring difference")
            : pair  ? _("First ring")
                    : _("Lowest ring"));
  show_ring(mi_part(bar, "second"), rings.kind >= MI_RINGS_PAIR, 0, layout->rings - 1, rings.second,
            pair ? _("Second ring") : _("Highest ring"));
  mi_parts_set_updating(bar, FALSE);
}

static void on_ring_changed(GtkSpinButton *spin, MiInspection *inspection) {
  GtkWidget *bar = mi_part_root(spin);
  if (mi_parts_updating(bar))
    return;
  MiView view = inspection->view;
  view.rings.first = gtk_spin_button_get_value_as_int(mi_part(bar, "first"));
  view.rings.second = gtk_spin_button_get_value_as_int(mi_part(bar, "second"));
  mi_inspection_set_view(inspection, view);
}

// The new choice stays as close to the old one as it can.
static void on_kind_changed(GtkDropDown *list, GParamSpec *property, MiInspection *inspection) {
  if (mi_parts_updating(mi_part_root(list)) || !mi_inspection_get_rings(inspection))
    return;
  MiView view = inspection->view;
  int at[2];
  mi_rings_typical(view.rings, mi_inspection_get_rings(inspection)->rings, at);
  view.rings.kind = gtk_drop_down_get_selected(list);
  view.rings.first = view.rings.kind == MI_RINGS_SEGMENT ? at[1] - at[0] : at[0];
  view.rings.second = view.rings.kind == MI_RINGS_PAIR ? at[1] : at[0];
  mi_inspection_set_view(inspection, view);
}

static void add_choice(GMenu *menu, const char *label, const char *action, int value) {
  mi_menu_append(menu, label, action, g_variant_new_int32(value));
}

static void fill_comparisons(GtkWidget *bar, MiInspection *inspection) {
  GtkMenuButton *button = mi_part(bar, "compare");
  // The arrival of the findings must not close the menu.
  gboolean same = g_object_get_data(G_OBJECT(button), "mi-counts") == inspection->counts;
  g_object_set_data(G_OBJECT(button), "mi-counts", inspection->counts);
  if (same || !inspection->counts)
    return;
  g_autoptr(GMenu) menu = g_menu_new(), comparisons = g_menu_new(), measures = g_menu_new();
  for (MiComparison comparison = 0; comparison < MI_N_COMPARISONS; comparison++)
    if (mi_comparison_applies(comparison, inspection->counts))
      add_choice(comparisons,
                 comparison == MI_COMPARE_FILE ? _("Against another file…")
                                               : _(mi_comparison_choices[comparison].label),
                 "inspect.compare", comparison);
  for (int measure = 0; mi_measure_choices[measure].name; measure++)
    add_choice(measures, _(mi_measure_choices[measure].label), "inspect.measure", measure);
  g_menu_append_section(menu, NULL, G_MENU_MODEL(comparisons));
  g_menu_append_section(menu, _("Shown As"), G_MENU_MODEL(measures));
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

// With nothing but the prompts to choose from, there is no button.
static void fill_shown(GtkWidget *bar, MiInspection *inspection) {
  GtkMenuButton *button = mi_part(bar, "shown");
  g_autoptr(GMenu) menu = g_menu_new(), counted = g_menu_new(), computed = g_menu_new();
  guint offered = 0;
  for (MiShown shown = 0; shown < MI_N_SHOWN; shown++)
    if (mi_scan_can_show(mi_pet_scan(inspection->scan), shown)) {
      offered |= 1U << shown;
      add_choice(shown < MI_SHOW_ATTENUATION ? counted : computed, mi_shown_label(shown),
                 "inspect.show", shown);
    }
  gtk_widget_set_visible(GTK_WIDGET(button), offered != 1U << MI_SHOW_PROMPTS);
  if (offered == GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(button), "mi-offered")))
    return;
  g_object_set_data(G_OBJECT(button), "mi-offered", GUINT_TO_POINTER(offered));
  g_menu_append_section(menu, NULL, G_MENU_MODEL(counted));
  g_menu_append_section(menu, NULL, G_MENU_MODEL(computed));
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

GtkWidget *mi_view_bar_new(MiInspection *inspection) {
  GtkWidget *bar = mi_parts_load("view-bar");
  gtk_box_insert_child_after(mi_part(bar, "tools"), mi_shading_button_new(inspection->shading),
                             mi_part(bar, "layout"));
  mi_name_drop_down(mi_part(bar, "kind"), _("Ring pairs"));
  mi_part_connect(bar, "kind", "notify::selected", G_CALLBACK(on_kind_changed), inspection);
  mi_part_connect(bar, "first", "value-changed", G_CALLBACK(on_ring_changed), inspection);
  mi_part_connect(bar, "second", "value-changed", G_CALLBACK(on_ring_changed), inspection);
  mi_inspection_follow(inspection, "data-changed", bar, fill_shown);
  mi_inspection_follow(inspection, "data-changed", bar, fill_comparisons);
  mi_inspection_follow(inspection, "data-changed", bar, show_view);
  mi_inspection_follow(inspection, "view-changed", bar, show_view);
  return bar;
}

// The values along a row or a column: through the pinned cell of the sinogram, or through the
// Michelogram's chosen ring pair.
#include "app/controls.h"
#include "app/pet/parts.h"
#include "render/plot-view.h"

// The order of the list in ui/pet/profile-panel.ui.
enum {
  ALONG_COLUMN = 1 << 0,
  IN_MICHELOGRAM = 1 << 1,
};

static void show_profile(GtkWidget *panel, MiInspection *inspection) {
  MiPlotView *view = mi_part(panel, "plot");
  guint choice = gtk_drop_down_get_selected(mi_part(panel, "along"));
  const MiPlane *plane =
      choice & IN_MICHELOGRAM ? inspection->michelogram.plane : inspection->sinogram.plane;
  if (!plane) {
    mi_plot_view_set_plot(view, NULL);
    return;
  }
  int at[2] = {plane->width / 2, plane->height / 2};
  if (choice & IN_MICHELOGRAM) {
    mi_rings_typical(inspection->view.rings, plane->width, at);
  } else if (inspection->pinned >= 0) {
    at[0] = inspection->pinned % plane->width;
    at[1] = inspection->pinned / plane->width;
  }
  gboolean column = choice & ALONG_COLUMN;
  g_autoptr(MiPlot) plot = mi_plane_profile(plane, column, at[!column]);
  mi_plot_view_set_plot(view, plot);
  mi_plot_view_set_marker(view, column ? mi_plane_y(plane, at[1]) : mi_plane_x(plane, at[0]));
}

static void on_choice(GtkWidget *list, GParamSpec *property, MiInspection *inspection) {
  show_profile(mi_part_root(list), inspection);
}

GtkWidget *mi_profile_panel_new(MiInspection *inspection) {
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  GtkWidget *panel = mi_parts_load("profile-panel");
  mi_name_drop_down(mi_part(panel, "along"), _("Profile along"));
  mi_part_connect(panel, "along", "notify::selected", G_CALLBACK(on_choice), inspection);
  // Every new picture brings this signal too.
  mi_inspection_follow(inspection, "picks-changed", panel, show_profile);
  return panel;
}

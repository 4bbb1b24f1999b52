#include "app/simulate/panel-grid.h"

#include "app/control.h"
#include "app/controls.h"
#include "measure/slice.h"
#include "render/plot-view.h"
#include "study/pet/scan.h"
#include "study/simulate/truth.h"
#include "study/worker/download.h"

#define BIT(panel) (1U << (panel))
#define RESULT_PANELS (BIT(MI_PANEL_IMAGE) | BIT(MI_PANEL_ERROR))
#define SLICE_PANELS (RESULT_PANELS | BIT(MI_PANEL_PHANTOM) | BIT(MI_PANEL_REFERENCE))
#define PLANE_PANELS (BIT(MI_PANEL_PLOT) - 1)

struct _MiPanelGrid {
  GtkGrid parent;
  MiDocument *document;
  GtkWidget *views[MI_N_PANELS];
  guint shown, stale; // sets of BIT()
  int normal;
  gboolean cutting;
};

G_DEFINE_FINAL_TYPE(MiPanelGrid, mi_panel_grid, GTK_TYPE_GRID)

enum {
  OF_RESULT,
  OF_REFERENCE,
  N_IMAGES,
};

typedef struct {
  guint panels;
  MiScan *scan;
  MiImage *truths[N_IMAGES];
  MiSlicePlace place;
  MiPlane *planes[MI_PANEL_PLOT];
  MiLook looks[MI_PANEL_PLOT];
  double error;
} Cutting;

static void free_cutting(gpointer data) {
  Cutting *cutting = data;
  mi_scan_unref(cutting->scan);
  for (int i = 0; i < N_IMAGES; i++)
    g_clear_pointer(&cutting->truths[i], mi_image_unref);
  for (MiPanel panel = 0; panel < MI_PANEL_PLOT; panel++)
    g_clear_pointer(&cutting->planes[panel], mi_plane_unref);
  g_free(cutting);
}

static MiPlane *cut_slice(Cutting *cutting, MiPanel panel, MiImage *const *images) {
  int side = panel == MI_PANEL_REFERENCE ? OF_REFERENCE : OF_RESULT;
  const MiImage *image = panel == MI_PANEL_PHANTOM ? cutting->scan->truth : images[side];
  const MiImage *truth = panel == MI_PANEL_PHANTOM ? NULL : cutting->truths[side];
  if (!image || (panel == MI_PANEL_ERROR && !truth))
    return NULL;
  if (panel == MI_PANEL_ERROR)
    cutting->error = mi_image_error(image, truth);
  return mi_panel_cut_image(panel, image, truth, cutting->place, &cutting->looks[panel]);
}

// The window starts at zero, or it would hide an even floor of randoms.
static MiPlane *cut_data(Cutting *cutting, MiPanel panel, GError **error) {
  MiPlane *plane = mi_panel_cut_data(panel, cutting->scan, error);
  if (plane)
    mi_look_fit(&cutting->looks[panel], 0, mi_plane_survey(plane).greatest, 0);
  return plane;
}

static void cut_panels(GTask *task, MiImage *const *images) {
  Cutting *cutting = g_task_get_task_data(task);
  GError *error = NULL;
  for (MiPanel panel = 0; panel < MI_PANEL_PLOT && !error; panel++)
    if (cutting->panels & BIT(panel))
      cutting->planes[panel] = mi_panel_shows_data(panel) ? cut_data(cutting, panel, &error)
                                                          : cut_slice(cutting, panel, images);
  if (error)
    g_task_return_error(task, error);
  else
    g_task_return_boolean(task, TRUE);
}

static char *name_panel(MiPanelGrid *self, MiPanel panel, const Cutting *cutting) {
  const char *label = _(mi_panel_choices[panel].label);
  const MiResult *reference = mi_document_get_state(self->document)->reference;
  const MiResult *result = mi_document_get_result(self->document);
  const MiImage *truth = cutting->scan->truth;
  if (panel == MI_PANEL_ERROR && cutting->planes[panel])
    return g_strdup_printf(_("%s: error %.1f %%"), label, cutting->error);
  if (panel == MI_PANEL_PHANTOM && truth && truth->grid.size[cutting->place.normal] > 1)
    return g_strdup_printf("%s, %s = %.1f mm", label, mi_axis_name(cutting->place.normal),
                           cutting->place.position);
  if (panel == MI_PANEL_IMAGE && result && !mi_document_get_step(self->document))
    return g_strdup(result->title);
  return g_strdup(panel == MI_PANEL_REFERENCE && reference ? reference->title : label);
}

static void refresh(MiPanelGrid *self, guint panels);

static void on_cut(GObject *source, GAsyncResult *task, gpointer unused) {
  MiPanelGrid *self = MI_PANEL_GRID(source);
  const Cutting *cutting = g_task_get_task_data(G_TASK(task));
  g_autoptr(GError) error = NULL;
  self->cutting = FALSE;
  mi_document_release(self->document);
  if (!gtk_widget_get_root(GTK_WIDGET(self)))
    return;
  if (!g_task_propagate_boolean(G_TASK(task), &error))
    mi_document_report(self->document, error);
  for (MiPanel panel = 0; panel < MI_PANEL_PLOT; panel++) {
    if (!(cutting->panels & BIT(panel)))
      continue;
    MiPlaneView *view = MI_PLANE_VIEW(self->views[panel]);
    g_autofree char *title = name_panel(self, panel, cutting);
    mi_plane_view_set_title(view, title);
    mi_plane_view_set_plane(view, cutting->planes[panel]);
    if (cutting->planes[panel])
      mi_shading_suggest(mi_plane_view_get_shading(view), cutting->looks[panel].low,
                         cutting->looks[panel].high);
  }
  refresh(self, 0);
}

static void start_cutting(MiPanelGrid *self, MiScan *scan, guint panels) {
  MiDocument *document = self->document;
  const MiResult *results[N_IMAGES] = {mi_document_get_result(document),
                                       mi_document_get_state(document)->reference};
  MiVolume *volumes[N_IMAGES] = {
      panels & RESULT_PANELS ? mi_document_get_volume(document) : NULL,
      results[OF_REFERENCE] ? results[OF_REFERENCE]->volume : NULL,
  };
  Cutting *cutting = g_new(Cutting, 1);
  *cutting = (Cutting){panels, mi_scan_ref(scan),
                       .place = {self->normal, mi_document_get_cursor(document)[self->normal]}};
  for (int i = 0; i < N_IMAGES; i++)
    cutting->truths[i] = results[i] && results[i]->truth ? mi_image_ref(results[i]->truth) : NULL;
  g_autoptr(GTask) task = g_task_new(self, NULL, on_cut, NULL);
  g_task_set_task_data(task, cutting, free_cutting);
  self->cutting = TRUE;
  mi_document_hold(document);
  mi_worker_run_on_images(mi_document_get_worker(document), task, volumes, N_IMAGES, cut_panels);
}

// Hidden panels wait until they are shown, and changes during a cut until it is done.
static void refresh(MiPanelGrid *self, guint panels) {
  MiScan *scan = mi_document_get_scan(self->document);
  self->stale |= panels;
  guint due = self->stale & self->shown;
  if (!due || self->cutting || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  self->stale &= ~due;
  if (due & BIT(MI_PANEL_PLOT)) {
    g_autoptr(MiPlot) plot = mi_results_plot_error(mi_document_get_results(self->document));
    mi_plot_view_set_plot(MI_PLOT_VIEW(self->views[MI_PANEL_PLOT]), plot);
  }
  if (scan && (due & PLANE_PANELS))
    start_cutting(self, scan, due);
  for (MiPanel panel = 0; !scan && panel < MI_PANEL_PLOT; panel++)
    mi_plane_view_set_plane(MI_PLANE_VIEW(self->views[panel]), NULL);
}

static void on_scan_changed(MiPanelGrid *self) {
  refresh(self, PLANE_PANELS & ~RESULT_PANELS);
}

static void on_volume_changed(MiPanelGrid *self) {
  refresh(self, RESULT_PANELS);
}

static void on_results_changed(MiPanelGrid *self) {
  refresh(self, BIT(MI_PANEL_PLOT) | BIT(MI_PANEL_REFERENCE));
}

static void on_cursor_changed(MiPanelGrid *self) {
  refresh(self, SLICE_PANELS);
}

static void on_map(MiPanelGrid *self) {
  refresh(self, 0);
}

static void step_through_slices(MiPanelGrid *self, int steps) {
  const MiScan *scan = mi_document_get_scan(self->document);
  if (!scan || !scan->has_grid)
    return;
  const double *old = mi_document_get_cursor(self->document);
  double cursor[3] = {old[MI_X], old[MI_Y], old[MI_Z]};
  int index = mi_slice_nearest(&scan->grid, self->normal, cursor[self->normal]) + steps;
  cursor[self->normal] = mi_grid_position(&scan->grid, self->normal,
                                          CLAMP(index, 0, scan->grid.size[self->normal] - 1));
  mi_document_set_cursor(self->document, cursor);
}

// Joins the ring pairs that a span adds into one sinogram.
static void draw_span(MiPanelGrid *self, cairo_t *cr, const MiFrame *frame) {
  const MiPetScan *scan = mi_pet_scan(mi_document_get_scan(self->document));
  if (!scan || !scan->map)
    return;
  const MiSinogramLayout *layout = &scan->map->layout;
  g_autofree int(*rings)[2] = g_malloc_n(layout->span + 1, sizeof *rings);
  for (int plane = 0; plane < (int)scan->map->n_planes; plane++) {
    int count = mi_sinogram_plane_rings(layout, plane, rings);
    for (int i = 0; i < count; i++)
      (i == 0 ? mi_frame_move_to : mi_frame_line_to)(frame, cr, rings[i][0], rings[i][1]);
  }
  mi_draw_highlight(cr, MI_WHITE);
}

void mi_panel_grid_show(MiPanelGrid *self, const MiPanel *panels, guint count) {
  GtkLayoutManager *layout = gtk_widget_get_layout_manager(GTK_WIDGET(self));
  int columns = count <= 2 ? (int)count : count <= 4 ? 2 : 3, place = 0;
  self->shown = 0;
  for (guint i = 0; i < count; i++) {
    if (self->shown & BIT(panels[i]))
      continue;
    self->shown |= BIT(panels[i]);
    g_object_set(gtk_layout_manager_get_layout_child(layout, self->views[panels[i]]), "column",
                 place % columns, "row", place / columns, "column-span",
                 i + 1 == count ? columns - place % columns : 1, NULL);
    place++;
  }
  for (MiPanel panel = 0; panel < MI_N_PANELS; panel++)
    gtk_widget_set_visible(self->views[panel], (self->shown & BIT(panel)) != 0);
  refresh(self, 0);
}

void mi_panel_grid_set_normal(MiPanelGrid *self, int normal) {
  self->normal = normal;
  refresh(self, SLICE_PANELS);
}

MiPlaneView *mi_panel_grid_get_phantom(MiPanelGrid *self) {
  return MI_PLANE_VIEW(self->views[MI_PANEL_PHANTOM]);
}

static void finalize(GObject *object) {
  g_object_unref(MI_PANEL_GRID(object)->document);
  G_OBJECT_CLASS(mi_panel_grid_parent_class)->finalize(object);
}

static void mi_panel_grid_class_init(MiPanelGridClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void mi_panel_grid_init(MiPanelGrid *self) {
  g_object_set(self, "row-homogeneous", TRUE, "column-homogeneous", TRUE, "vexpand", TRUE, NULL);
  self->normal = MI_Z;
  self->stale = BIT(MI_N_PANELS) - 1;
  g_signal_connect_after(self, "map", G_CALLBACK(on_map), NULL);
}

static GtkWidget *make_plane_view(MiPanelGrid *self, MiPanel panel) {
  gboolean is_data = mi_panel_shows_data(panel);
  g_autoptr(MiShading) shading = mi_shading_new(is_data                   ? MI_MAP_PERCEPTUAL
                                                : panel == MI_PANEL_ERROR ? MI_MAP_DIVERGING
                                                                          : MI_MAP_GREY);
  GtkWidget *view = mi_plane_view_new(mi_document_get_renderer(self->document), shading);
  mi_plane_view_set_stretch(MI_PLANE_VIEW(view), is_data && panel != MI_PANEL_MICHELOGRAM);
  mi_plane_view_set_placeholder(MI_PLANE_VIEW(view), _(mi_panel_choices[panel].label));
  if (!is_data)
    MI_FOLLOW(view, "step", step_through_slices, self);
  if (panel == MI_PANEL_MICHELOGRAM)
    MI_FOLLOW(view, "draw-overlay", draw_span, self);
  return view;
}

GtkWidget *mi_panel_grid_new(MiDocument *document) {
  MiPanelGrid *self = g_object_new(MI_TYPE_PANEL_GRID, NULL);
  self->document = g_object_ref(document);
  for (MiPanel panel = 0; panel < MI_N_PANELS; panel++) {
    self->views[panel] = panel == MI_PANEL_PLOT ? mi_plot_view_new() : make_plane_view(self, panel);
    g_autofree char *name = g_strconcat("panel-", mi_panel_choices[panel].name, NULL);
    gtk_widget_set_name(self->views[panel], name);
    gtk_grid_attach(GTK_GRID(self), self->views[panel], 0, 0, 1, 1);
  }
  mi_plot_view_set_placeholder(MI_PLOT_VIEW(self->views[MI_PANEL_PLOT]),
                               _(mi_panel_choices[MI_PANEL_PLOT].label));
  MI_FOLLOW(document, "scan-changed", on_scan_changed, self);
  MI_FOLLOW(document, "volume-changed", on_volume_changed, self);
  MI_FOLLOW(document, "volume-updated", on_volume_changed, self);
  MI_FOLLOW(document, "results-changed", on_results_changed, self);
  MI_FOLLOW(document, "cursor-changed", on_cursor_changed, self);
  return GTK_WIDGET(self);
}

#include "app/lab/voxel-page.h"

#include "app/controls.h"
#include "app/lab/voxel-drawing.h"
#include "app/slider.h"
#include "render/plot-view.h"

#include <math.h>

#define CURVE_VIEWS 72
// The curve grows a few views at a time, so that the sliders are answered meanwhile.
#define VIEWS_AT_ONCE 6
// The largest share stops short of white, on which the cuts would hardly show.
#define HEADROOM 1.5

struct _MiVoxelPage {
  MiLabPage parent_instance;
  MiVoxelSetUp set_up;
  guint edition; // counts the changes to `set_up`
  MiErrorCurve curve;
  MiFootprints footprints; // on show
  MiGrid voxel;            // theirs
  MiPlaneView *views[MI_N_FOOTPRINTS], *base;

  GtkBox *shadows, *lower;
  GtkToggleButton *difference;
  GtkAdjustment *x, *y, *z, *rays, *angle;
  MiPlotView *errors;
};

G_DEFINE_FINAL_TYPE(MiVoxelPage, mi_voxel_page, MI_TYPE_LAB_PAGE)

typedef struct {
  MiVoxelSetUp set_up;
  guint edition;
  double degrees;
  gboolean extends_curve; // instead of making pictures
  MiErrorCurve curve;
  MiFootprints footprints;
  MiPlane *base;
} Job;

static void free_job(gpointer data) {
  Job *job = data;
  mi_footprints_clear(&job->footprints);
  g_clear_pointer(&job->base, mi_plane_unref);
  g_free(job);
}

static gboolean work(gpointer data, MiCompute *compute, GError **error) {
  Job *job = data;
  if (job->extends_curve) {
    mi_error_curve_extend(&job->curve, &job->set_up, VIEWS_AT_ONCE, compute);
  } else {
    job->footprints = mi_footprints(&job->set_up, job->degrees, compute);
    job->base = mi_footprint_base(&job->footprints, &job->set_up);
  }
  return mi_compute_finish(compute, error);
}

static void submit(MiVoxelPage *self, gboolean extends_curve) {
  Job job = {self->set_up, self->edition, gtk_adjustment_get_value(self->angle), extends_curve,
             self->curve};
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    mi_lab_page_submit(self, g_memdup2(&job, sizeof job));
}

static void show_footprints(MiVoxelPage *self) {
  const MiFootprints *footprints = &self->footprints;
  if (!footprints->planes[0])
    return;
  gboolean difference = gtk_toggle_button_get_active(self->difference);
  MiPlane *planes[MI_N_FOOTPRINTS];
  for (MiFootprintKind kind = 0; kind < MI_N_FOOTPRINTS; kind++)
    planes[kind] = difference ? mi_footprint_difference(footprints, kind)
                              : mi_plane_ref(footprints->planes[kind]);
  mi_shading_set_map(mi_plane_view_get_shading(self->views[0]),
                     difference ? MI_MAP_DIVERGING : MI_MAP_HOT);
  mi_lab_show_together(self->views, planes, MI_N_FOOTPRINTS);
  for (MiFootprintKind kind = 0; kind < MI_N_FOOTPRINTS; kind++)
    mi_plane_unref(planes[kind]);
  for (MiFootprintKind kind = 0; kind < MI_FOOTPRINT_DENSE; kind++) {
    g_autofree char *title = g_strdup_printf(_("%s: %.3f %%"), _(mi_footprint_kinds[kind].label),
                                             footprints->errors[kind]);
    mi_plane_view_set_title(self->views[kind], title);
  }
}

static void show(MiLabPage *page, gpointer data) {
  MiVoxelPage *self = MI_VOXEL_PAGE(page);
  Job *job = data;
  if (!job->extends_curve) {
    mi_footprints_clear(&self->footprints);
    self->footprints = job->footprints;
    job->footprints = (MiFootprints){0};
    self->voxel = job->set_up.voxel;
    show_footprints(self);
    mi_plane_view_set_plane(self->base, job->base);
    mi_shading_suggest(mi_plane_view_get_shading(self->base), 0,
                       HEADROOM * mi_plane_survey(job->base).greatest);
    mi_plot_view_set_marker(self->errors, job->degrees);
  } else if (job->edition == self->edition) {
    self->curve = job->curve;
    g_autoptr(MiPlot) plot = mi_error_curve_plot(&self->curve);
    mi_plot_view_set_plot(self->errors, plot);
  }
  if (self->curve.done < self->curve.count && !mi_lab_page_is_busy(self))
    submit(self, TRUE);
}

static void refresh(MiVoxelPage *self) {
  submit(self, FALSE);
}

static void read_controls(MiVoxelPage *self) {
  GtkAdjustment *places[] = {self->x, self->y, self->z};
  for (int axis = 0; axis < 3; axis++)
    self->set_up.voxel.centre[axis] = gtk_adjustment_get_value(places[axis]);
  self->set_up.rays = mi_adjustment_index(self->rays);
  self->edition++;
  self->curve = (MiErrorCurve){CURVE_VIEWS};
  refresh(self);
}

void mi_voxel_page_use(MiVoxelPage *self, const MiVoxelSetUp *set_up) {
  GtkAdjustment *places[] = {self->x, self->y, self->z};
  self->set_up = *set_up;
  for (int axis = 0; axis < 3; axis++)
    gtk_adjustment_configure(places[axis], set_up->voxel.centre[axis], -MI_VOXEL_REACH,
                             MI_VOXEL_REACH, 10, 50, 0);
  read_controls(self);
}

static void draw_cuts(MiVoxelPage *self, cairo_t *cr, const MiFrame *frame) {
  mi_draw_column_cuts(cr, frame, &self->footprints, &self->voxel);
}

static void describe_cut(MiVoxelPage *self, GString *text, double x, double y) {
  const MiPlane *base = mi_plane_view_get_plane(self->base);
  int across = 0, up = 0;
  if (!mi_plane_locate(base, x, y, &across, &up) || base->values[up * base->width + across] == 0)
    return;
  double pixel[2];
  mi_camera_project(&self->footprints.camera, (double[]){x, y, self->voxel.centre[MI_Z]}, pixel);
  g_string_printf(text, _("Column %ld gets %.2f %% of the voxel"), lround(pixel[MI_COLUMN]),
                  base->values[up * base->width + across]);
}

static void mi_voxel_page_finalize(GObject *object) {
  mi_footprints_clear(&MI_VOXEL_PAGE(object)->footprints);
  G_OBJECT_CLASS(mi_voxel_page_parent_class)->finalize(object);
}

static void mi_voxel_page_class_init(MiVoxelPageClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_voxel_page_finalize;
  MI_LAB_PAGE_CLASS(class)->jobs = (MiLabJobs){work, show, free_job};
  g_type_ensure(MI_TYPE_SLIDER);
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  gtk_widget_class_set_template_from_resource(widget, "/org/michelo/Michelo/ui/lab/voxel-page.ui");
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, shadows);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, lower);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, difference);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, x);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, y);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, z);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, rays);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, angle);
  gtk_widget_class_bind_template_child(widget, MiVoxelPage, errors);
}

static void mi_voxel_page_init(MiVoxelPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_adjustment_configure(self->rays, mi_voxel_set_ups->rays, 1, MI_VOXEL_MOST_RAYS, 1, 4, 0);
}

static void add_shadow_views(MiVoxelPage *self) {
  g_autoptr(MiShading) shading = mi_shading_new(MI_MAP_HOT);
  for (MiFootprintKind kind = 0; kind < MI_N_FOOTPRINTS; kind++) {
    MiPlaneView *view = mi_lab_page_new_view(self, shading, _(mi_footprint_kinds[kind].label));
    mi_lab_place_in_row(view, kind == MI_FOOTPRINT_DENSE);
    gtk_box_append(self->shadows, GTK_WIDGET(view));
    self->views[kind] = view;
  }
}

MiVoxelPage *mi_voxel_page_new(MiDocument *document) {
  MiVoxelPage *self = mi_lab_page_new(MI_TYPE_VOXEL_PAGE, document);
  add_shadow_views(self);
  g_autoptr(MiShading) shares = mi_shading_new(MI_MAP_HOT);
  self->base = mi_lab_page_new_view(self, shares, _("Cuts by the columns, from above"));
  g_object_set(self->base, "hexpand", FALSE, "width-request", 320, NULL);
  gtk_box_prepend(self->lower, GTK_WIDGET(self->base));
  MI_FOLLOW(self->base, "draw-overlay", draw_cuts, self);
  MI_FOLLOW(self->base, "describe", describe_cut, self);
  MI_FOLLOW(self->errors, "pick", gtk_adjustment_set_value, self->angle);
  MI_FOLLOW(self->difference, "toggled", show_footprints, self);
  MI_FOLLOW(self->angle, "value-changed", refresh, self);
  GtkAdjustment *controls[] = {self->x, self->y, self->z, self->rays};
  for (gsize i = 0; i < G_N_ELEMENTS(controls); i++)
    MI_FOLLOW(controls[i], "value-changed", read_controls, self);
  g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
  return self;
}

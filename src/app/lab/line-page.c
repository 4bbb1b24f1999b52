#include "app/lab/line-page.h"

#include "app/controls.h"
#include "app/lab/page.h"
#include "app/slider.h"
#include "compute/host.h"
#include "render/plot-view.h"
#include "study/lab/line-weights.h"

#include <math.h>

#define LINE_COLOUR ((MiColour){0.3, 0.8, 1})

#define MI_TYPE_LINE_PAGE (mi_line_page_get_type())
G_DECLARE_FINAL_TYPE(MiLinePage, mi_line_page, MI, LINE_PAGE, MiLabPage)

struct _MiLinePage {
  MiLabPage parent_instance;
  MiLabLine line;
  int held_end;
  MiPlaneView *views[MI_LINE_KERNELS];

  GtkGrid *grid;
  GtkLabel *totals;
  GtkCheckButton *tof;
  GtkAdjustment *crystal, *resolution, *position;
  MiPlotView *profile;
};

G_DEFINE_FINAL_TYPE(MiLinePage, mi_line_page, MI_TYPE_LAB_PAGE)

static const char *const explanations[MI_LINE_KERNELS] = {
    N_("The length of line in each voxel"),
    N_("Each step is shared by two voxels"),
    N_("Falls with the distance to the line"),
    N_("The overlap of a ball and a tube"),
};

typedef struct {
  MiLabLine line;
  MiPlane *planes[MI_LINE_KERNELS];
  MiPlot *profile;
} Job;

static void free_job(gpointer data) {
  Job *job = data;
  for (int kernel = 0; kernel < MI_LINE_KERNELS; kernel++)
    g_clear_pointer(&job->planes[kernel], mi_plane_unref);
  g_clear_pointer(&job->profile, mi_plot_unref);
  g_free(job);
}

static gboolean work(gpointer data, MiCompute *compute, GError **error) {
  Job *job = data;
  for (int kernel = 0; kernel < MI_LINE_KERNELS; kernel++)
    if (!mi_compute_is_plain(compute) || kernel == MI_PET_SIDDON || kernel == MI_PET_JOSEPH)
      job->planes[kernel] = mi_line_weights(&job->line, kernel, compute);
  job->profile = mi_line_profile(&job->line, compute);
  return mi_compute_finish(compute, error);
}

static void show(MiLabPage *page, gpointer data) {
  MiLinePage *self = MI_LINE_PAGE(page);
  const Job *job = data;
  mi_lab_show_together(self->views, job->planes, MI_LINE_KERNELS);
  mi_plot_view_set_plot(self->profile, job->profile);
  g_autoptr(GString) text = g_string_new(NULL);
  g_string_printf(text, _("The line is %.1f mm long.\nIts weights add up to:"),
                  mi_lab_line_length(&job->line));
  for (int kernel = 0; kernel < MI_LINE_KERNELS; kernel++)
    if (!job->planes[kernel])
      mi_plane_view_set_placeholder(self->views[kernel],
                                    _("This projector needs an OpenCL device."));
    else
      g_string_append_printf(text, job->line.tof_fwhm > 0 ? "\n%.3f\t%s" : _("\n%.1f mm\t%s"),
                             mi_plane_total(job->planes[kernel]), _(mi_line_kernels[kernel].label));
  gtk_label_set_text(self->totals, text->str);
}

static void refresh(MiLinePage *self) {
  MiLabLine *line = &self->line;
  line->crystal = gtk_adjustment_get_value(self->crystal);
  line->tof_fwhm =
      gtk_check_button_get_active(self->tof) ? gtk_adjustment_get_value(self->resolution) : 0;
  line->tof_position = gtk_adjustment_get_value(self->position);
  mi_lab_page_submit(self, g_memdup2(&(Job){*line}, sizeof(Job)));
}

// Ends snap to whole millimetres, so that a line can be laid exactly along a row or a face.
static void on_drag(MiLinePage *self, double x0, double y0, double x, double y) {
  double edge = self->line.size * self->line.voxel / 2;
  double *end = self->line.ends[self->held_end];
  end[MI_X] = CLAMP(round(x), -edge, edge);
  end[MI_Y] = CLAMP(round(y), -edge, edge);
  refresh(self);
}

static void on_pick(MiLinePage *self, double x, double y) {
  const double *a = self->line.ends[0], *b = self->line.ends[1];
  self->held_end = hypot(x - b[MI_X], y - b[MI_Y]) < hypot(x - a[MI_X], y - a[MI_Y]);
  on_drag(self, x, y, x, y);
}

static void explain(MiPlaneView *view, GString *text, double x, double y, const char *explanation) {
  g_string_append_printf(text, "\n%s", _(explanation));
}

static void draw_voxel_faces(cairo_t *cr, const MiFrame *frame, const MiLabLine *line) {
  double edge = line->size * line->voxel / 2;
  for (int i = 1; i < line->size; i++) {
    double face = i * line->voxel - edge;
    cairo_rectangle(cr, floor(mi_frame_page_x(frame, face)), frame->box.y, 1, frame->box.height);
    cairo_rectangle(cr, frame->box.x, floor(mi_frame_page_y(frame, face)), frame->box.width, 1);
  }
  mi_draw_set_colour(cr, MI_WHITE, 0.16);
  cairo_fill(cr);
}

static void draw_line(MiLinePage *self, cairo_t *cr, const MiFrame *frame) {
  const MiLabLine *line = &self->line;
  const double *a = line->ends[0], *b = line->ends[1];
  draw_voxel_faces(cr, frame, line);
  mi_frame_move_to(frame, cr, a[MI_X], a[MI_Y]);
  mi_frame_line_to(frame, cr, b[MI_X], b[MI_Y]);
  for (int end = 0; end < 2; end++)
    mi_lab_trace_dot(cr, frame, line->ends[end][MI_X], line->ends[end][MI_Y]);
  mi_draw_highlight(cr, LINE_COLOUR);
  for (int end = 0; end < 2; end++) {
    const double *point = line->ends[end];
    mi_draw_tag(cr, mi_frame_page_x(frame, point[MI_X]) - (point[MI_X] > 0 ? 16 : 0),
                mi_frame_page_y(frame, point[MI_Y]) + (point[MI_Y] > 0 ? 26 : -8), end ? "B" : "A",
                LINE_COLOUR);
  }
}

static void mi_line_page_class_init(MiLinePageClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  MI_LAB_PAGE_CLASS(class)->jobs = (MiLabJobs){work, show, free_job};
  g_type_ensure(MI_TYPE_SLIDER);
  g_type_ensure(MI_TYPE_PLOT_VIEW);
  gtk_widget_class_set_template_from_resource(widget, "/org/michelo/Michelo/ui/lab/line-page.ui");
  gtk_widget_class_bind_template_child(widget, MiLinePage, grid);
  gtk_widget_class_bind_template_child(widget, MiLinePage, totals);
  gtk_widget_class_bind_template_child(widget, MiLinePage, tof);
  gtk_widget_class_bind_template_child(widget, MiLinePage, crystal);
  gtk_widget_class_bind_template_child(widget, MiLinePage, resolution);
  gtk_widget_class_bind_template_child(widget, MiLinePage, position);
  gtk_widget_class_bind_template_child(widget, MiLinePage, profile);
}

static void mi_line_page_init(MiLinePage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->line = mi_lab_line_default;
  gtk_adjustment_set_value(self->crystal, self->line.crystal);
}

GtkWidget *mi_line_page_new(MiDocument *document) {
  MiLinePage *self = mi_lab_page_new(MI_TYPE_LINE_PAGE, document);
  g_autoptr(MiShading) shading = mi_shading_new(MI_MAP_HOT);
  for (int kernel = 0; kernel < MI_LINE_KERNELS; kernel++) {
    MiPlaneView *view = mi_lab_page_new_view(self, shading, _(mi_line_kernels[kernel].label));
    mi_lab_place_in_row(view, kernel % 2);
    g_signal_connect(view, "describe", G_CALLBACK(explain), (gpointer)explanations[kernel]);
    mi_plane_view_set_readout_lines(view, 2);
    MI_FOLLOW(view, "pick", on_pick, self);
    MI_FOLLOW(view, "drag", on_drag, self);
    MI_FOLLOW(view, "draw-overlay", draw_line, self);
    gtk_grid_attach(self->grid, GTK_WIDGET(view), kernel % 2, kernel / 2, 1, 1);
    self->views[kernel] = view;
  }
  MI_FOLLOW(self->tof, "toggled", refresh, self);
  MI_FOLLOW(self->crystal, "value-changed", refresh, self);
  MI_FOLLOW(self->resolution, "value-changed", refresh, self);
  MI_FOLLOW(self->position, "value-changed", refresh, self);
  g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
  return GTK_WIDGET(self);
}

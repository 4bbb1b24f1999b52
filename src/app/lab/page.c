#include "app/lab/page.h"

#include "app/wording.h"

#include <math.h>

#define VIEW_SIZE 140
#define COLOUR_BAR_WIDTH 69

typedef struct {
  MiDocument *document;
  gpointer waiting;
  GCancellable *running;
  GPtrArray *views;
} MiLabPagePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MiLabPage, mi_lab_page, ADW_TYPE_BIN)

static MiLabPagePrivate *private_of(gpointer self) {
  return mi_lab_page_get_instance_private(self);
}

static void work(GTask *task, MiCompute *compute) {
  GError *error = NULL;
  if (MI_LAB_PAGE_GET_CLASS(g_task_get_source_object(task))
          ->jobs.work(g_task_get_task_data(task), compute, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void start_waiting_job(MiLabPage *self);

static void on_done(GObject *source, GAsyncResult *result, gpointer user_data) {
  MiLabPage *self = MI_LAB_PAGE(source);
  MiLabPagePrivate *priv = private_of(self);
  g_autoptr(GError) error = NULL;
  g_clear_object(&priv->running);
  gboolean done = g_task_propagate_boolean(G_TASK(result), &error);
  start_waiting_job(self);
  if (done) {
    MI_LAB_PAGE_GET_CLASS(self)->jobs.show(self, g_task_get_task_data(G_TASK(result)));
  } else if (!mi_error_is_cancelled(error)) {
    MI_LAB_PAGE_GET_CLASS(self)->fail(self, error);
  }
  mi_document_release(priv->document);
}

static void start_waiting_job(MiLabPage *self) {
  MiLabPagePrivate *priv = private_of(self);
  if (priv->running || !priv->waiting)
    return;
  priv->running = g_cancellable_new();
  g_autoptr(GTask) task = g_task_new(self, priv->running, on_done, NULL);
  g_task_set_task_data(task, g_steal_pointer(&priv->waiting),
                       MI_LAB_PAGE_GET_CLASS(self)->jobs.free);
  mi_document_hold(priv->document);
  mi_worker_submit(mi_document_get_worker(priv->document), MI_WORK_SHORT, task, work);
}

static void drop_waiting_job(gpointer self) {
  gpointer job = g_steal_pointer(&private_of(self)->waiting);
  if (job)
    MI_LAB_PAGE_GET_CLASS(self)->jobs.free(job);
}

void mi_lab_page_submit(gpointer self, gpointer job) {
  drop_waiting_job(self);
  private_of(self)->waiting = job;
  start_waiting_job(self);
}

void mi_lab_page_cancel(gpointer self) {
  drop_waiting_job(self);
  g_cancellable_cancel(private_of(self)->running);
}

gboolean mi_lab_page_is_busy(gpointer self) {
  return private_of(self)->running != NULL;
}

MiDocument *mi_lab_page_get_document(gpointer self) {
  return private_of(self)->document;
}

MiPlaneView *mi_lab_page_new_view(gpointer self, MiShading *shading, const char *title) {
  MiRenderer *renderer = mi_document_get_renderer(private_of(self)->document);
  MiPlaneView *view = MI_PLANE_VIEW(mi_plane_view_new(renderer, shading));
  g_ptr_array_add(private_of(self)->views, view);
  mi_plane_view_set_title(view, title);
  mi_plane_view_set_placeholder(view, _("Working…"));
  return view;
}

void mi_lab_place_in_row(MiPlaneView *view, gboolean last) {
  mi_plane_view_set_colour_bar(view, last);
  gtk_widget_set_size_request(GTK_WIDGET(view), VIEW_SIZE + last * COLOUR_BAR_WIDTH, VIEW_SIZE);
}

void mi_lab_show_together(MiPlaneView *const *views, MiPlane *const *planes, guint count) {
  double least = 0, greatest = 0;
  for (guint i = 0; i < count; i++) {
    mi_plane_view_set_plane(views[i], planes[i]);
    MiPlaneSurvey survey = planes[i] ? mi_plane_survey(planes[i]) : (MiPlaneSurvey){0};
    least = fmin(least, survey.least);
    greatest = fmax(greatest, survey.greatest);
  }
  mi_shading_suggest(mi_plane_view_get_shading(views[0]), least, greatest);
}

void mi_lab_trace_dot(cairo_t *cr, const MiFrame *frame, double x, double y) {
  cairo_new_sub_path(cr);
  cairo_arc(cr, mi_frame_page_x(frame, x), mi_frame_page_y(frame, y), 4.5, 0, 2 * G_PI);
}

static void say_why(MiLabPage *self, const GError *error) {
  const GPtrArray *views = private_of(self)->views;
  g_autofree char *reason = mi_without_flags(error->message);
  for (guint i = 0; i < views->len; i++) {
    mi_plane_view_set_plane(views->pdata[i], NULL);
    mi_plane_view_set_placeholder(views->pdata[i], i == 0 ? reason : NULL);
  }
}

static void mi_lab_page_unmap(GtkWidget *widget) {
  mi_lab_page_cancel(widget);
  GTK_WIDGET_CLASS(mi_lab_page_parent_class)->unmap(widget);
}

static void mi_lab_page_finalize(GObject *object) {
  g_object_unref(private_of(object)->document);
  g_ptr_array_unref(private_of(object)->views);
  G_OBJECT_CLASS(mi_lab_page_parent_class)->finalize(object);
}

static void mi_lab_page_class_init(MiLabPageClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_lab_page_finalize;
  GTK_WIDGET_CLASS(class)->unmap = mi_lab_page_unmap;
  class->fail = say_why;
}

static void mi_lab_page_init(MiLabPage *self) {
  private_of(self)->views = g_ptr_array_new();
  g_object_set(self, "hexpand", TRUE, "vexpand", TRUE, NULL);
}

gpointer mi_lab_page_new(GType type, MiDocument *document) {
  MiLabPage *self = g_object_new(type, NULL);
  private_of(self)->document = g_object_ref(document);
  return self;
}

#include "app/ct/picture-maker.h"

#include "study/context.h"

// During a run, the rest after a job lasts this many times as long as the job did.
#define REST_FACTOR 3

typedef struct {
  MiScan *scan;
  MiVolume *volume, *detail; // no volume for a preview
  int indices[MI_CT_N_CUTS];
  gboolean residual;
  MiCtAxis axis;

  MiPlane *planes[MI_CT_N_CUTS];
  gint64 microseconds;
} Job;

struct _MiCtPictureMaker {
  GObject parent_instance;
  MiDocument *document;
  Job *waiting;
  GCancellable *running;
  guint rest_source;
  gboolean holding; // the document, while there is work
};

G_DEFINE_FINAL_TYPE(MiCtPictureMaker, mi_ct_picture_maker, G_TYPE_OBJECT)

static guint ready;

static void free_job(gpointer data) {
  Job *job = data;
  mi_scan_unref(job->scan);
  g_clear_pointer(&job->volume, mi_volume_unref);
  g_clear_pointer(&job->detail, mi_volume_unref);
  for (MiCtCut cut = 0; cut < MI_CT_N_CUTS; cut++)
    g_clear_pointer(&job->planes[cut], mi_plane_unref);
  g_free(job);
}

static void make_preview(Job *job, MiCompute *compute, GError **error) {
  job->planes[0] = mi_ct_preview_plane(mi_ct_scan_from(job->scan), &job->axis,
                                       job->indices[MI_CT_SINOGRAM], compute, error);
  mi_compute_finish(compute, *error ? NULL : error);
}

static void project_volume(MiCompute *context, gpointer data, GError **error) {
  Job *job = data;
  for (MiCtCut cut = 0; cut < MI_CT_N_CUTS; cut++) {
    g_clear_pointer(&job->planes[cut], mi_plane_unref);
    job->planes[cut] = mi_ct_forward_plane(mi_ct_scan_from(job->scan), cut, job->indices[cut],
                                           job->volume, job->detail, job->residual, context);
  }
}

static void work(GTask *task, MiCompute *compute) {
  Job *job = g_task_get_task_data(task);
  gint64 start = g_get_monotonic_time();
  GError *error = NULL;
  if (job->volume)
    mi_scan_work(job->scan, compute, project_volume, job, NULL, &error);
  else
    make_preview(job, compute, &error);
  job->microseconds = g_get_monotonic_time() - start;
  if (error)
    g_task_return_error(task, error);
  else
    g_task_return_boolean(task, TRUE);
}

static void start_next(MiCtPictureMaker *self);

static void end_rest(gpointer data) {
  MiCtPictureMaker *self = data;
  self->rest_source = 0;
  start_next(self);
}

static void on_done(GObject *source, GAsyncResult *result, gpointer user_data) {
  MiCtPictureMaker *self = MI_CT_PICTURE_MAKER(source);
  Job *job = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;
  g_task_propagate_boolean(G_TASK(result), &error);
  g_clear_object(&self->running);
  if (!mi_error_is_cancelled(error))
    g_signal_emit(self, ready, 0, error ? NULL : job->planes, error ? error->message : NULL);
  if (job->volume && mi_document_is_running(self->document))
    self->rest_source = g_timeout_add_once(REST_FACTOR * job->microseconds / 1000, end_rest, self);
  start_next(self);
}

static void start_next(MiCtPictureMaker *self) {
  gboolean busy = self->waiting || self->running;
  if (busy != self->holding)
    (busy ? mi_document_hold : mi_document_release)(self->document);
  self->holding = busy;
  if (!self->waiting || self->running || self->rest_source)
    return;
  self->running = g_cancellable_new();
  g_autoptr(GTask) task = g_task_new(self, self->running, on_done, NULL);
  g_task_set_task_data(task, g_steal_pointer(&self->waiting), free_job);
  mi_worker_submit(mi_document_get_worker(self->document), MI_WORK_SHORT, task, work);
}

static void request(MiCtPictureMaker *self, const Job *job) {
  g_clear_pointer(&self->waiting, free_job);
  self->waiting = g_memdup2(job, sizeof *job);
  self->waiting->scan = mi_scan_ref(mi_document_get_scan(self->document));
  start_next(self);
}

void mi_ct_picture_maker_project(MiCtPictureMaker *self, const int indices[MI_CT_N_CUTS],
                                 gboolean residual) {
  MiVolume *detail = mi_document_get_detail(self->document);
  request(self, &(Job){.volume = mi_volume_ref(mi_document_get_volume(self->document)),
                       .detail = detail ? mi_volume_ref(detail) : NULL,
                       .indices = {indices[MI_CT_PROJECTION], indices[MI_CT_SINOGRAM]},
                       .residual = residual});
}

void mi_ct_picture_maker_preview(MiCtPictureMaker *self, const MiCtAxis *axis, int row) {
  request(self, &(Job){.indices[MI_CT_SINOGRAM] = row, .axis = *axis});
}

void mi_ct_picture_maker_cancel(MiCtPictureMaker *self) {
  g_clear_pointer(&self->waiting, free_job);
  g_cancellable_cancel(self->running);
  start_next(self);
}

static void mi_ct_picture_maker_finalize(GObject *object) {
  MiCtPictureMaker *self = MI_CT_PICTURE_MAKER(object);
  g_clear_pointer(&self->waiting, free_job);
  g_clear_handle_id(&self->rest_source, g_source_remove);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_ct_picture_maker_parent_class)->finalize(object);
}

static void mi_ct_picture_maker_class_init(MiCtPictureMakerClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_ct_picture_maker_finalize;
  ready = g_signal_new("ready", MI_TYPE_CT_PICTURE_MAKER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                       G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_STRING);
}

static void mi_ct_picture_maker_init(MiCtPictureMaker *self) {
}

MiCtPictureMaker *mi_ct_picture_maker_new(MiDocument *document) {
  MiCtPictureMaker *self = g_object_new(MI_TYPE_CT_PICTURE_MAKER, NULL);
  self->document = g_object_ref(document);
  return self;
}

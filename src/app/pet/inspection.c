#include "app/pet/inspection-private.h"

#include "app/controls.h"
#include "study/pet/settings.h"

#define DOCUMENT_KEY "mi-inspection"

G_DEFINE_FINAL_TYPE(MiInspection, mi_inspection, G_TYPE_OBJECT)

typedef struct {
  MiInspection *self; // cancels the job before it goes
  MiInspectionJob slot;
  MiJobDone done;
} Reply;

// The document stays busy until `done` has started whatever follows.
static void on_job_ended(GObject *source, GAsyncResult *result, gpointer user_data) {
  g_autofree Reply *reply = user_data;
  g_autoptr(GError) error = NULL;
  g_task_propagate_boolean(G_TASK(result), &error);
  if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
    return;
  g_autoptr(MiInspection) self = g_object_ref(reply->self);
  g_clear_object(&self->jobs[reply->slot]);
  if (!mi_error_is_cancelled(error))
    reply->done(self, g_task_get_task_data(G_TASK(result)), error);
  mi_document_release(self->document);
}

void mi_inspection_cancel(MiInspection *self, MiInspectionJob slot) {
  if (!self->jobs[slot])
    return;
  g_cancellable_cancel(self->jobs[slot]);
  g_clear_object(&self->jobs[slot]);
  mi_document_release(self->document);
}

GTask *mi_inspection_begin(MiInspection *self, MiInspectionJob slot, gpointer job,
                           GDestroyNotify free_job, MiJobDone done) {
  mi_document_hold(self->document);
  mi_inspection_cancel(self, slot);
  self->jobs[slot] = g_cancellable_new();
  GTask *task = g_task_new(NULL, self->jobs[slot], on_job_ended,
                           g_memdup2(&(Reply){self, slot, done}, sizeof(Reply)));
  g_task_set_task_data(task, job, free_job);
  return task;
}

void mi_inspection_end(GTask *task, GError *error) {
  if (error)
    g_task_return_error(task, error);
  else
    g_task_return_boolean(task, TRUE);
}

// The inputs and results of the jobs in this file.
typedef struct {
  MiInspectionJob slot;
  MiScan *scan;
  MiCounts *counts, *other;
  MiFindings *findings;
  char *path;
  double factor;
} Load;

static void load_free(gpointer data) {
  Load *load = data;
  mi_scan_unref(load->scan);
  g_clear_pointer(&load->counts, mi_counts_unref);
  g_clear_pointer(&load->other, mi_counts_unref);
  g_clear_pointer(&load->findings, mi_findings_unref);
  g_free(load->path);
  g_free(load);
}

static void load_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  Load *load = data;
  const MiPetScan *scan = mi_pet_scan(load->scan);
  MiTask link = {cancellable};
  GError *error = NULL;
  if (load->slot == MI_JOB_COUNTS)
    load->counts = mi_scan_counts(scan, &link, &error);
  else if (load->slot == MI_JOB_FINDINGS)
    load->findings = mi_findings_new(load->counts, &link, &error);
  else
    load->other =
        mi_counts_read_other(load->path, scan, load->counts, &load->factor, &link, &error);
  mi_inspection_end(task, error);
}

static void start_load(MiInspection *self, MiInspectionJob slot, const char *path, MiJobDone done) {
  Load *load = g_new(Load, 1);
  *load = (Load){slot, mi_scan_ref(self->scan), self->counts ? mi_counts_ref(self->counts) : NULL,
                 .path = g_strdup(path)};
  g_autoptr(GTask) task = mi_inspection_begin(self, slot, load, load_free, done);
  g_task_run_in_thread(task, load_in_thread);
}

static void set_status(MiInspection *self, const char *sentence) {
  g_free(self->status);
  self->status = g_strdup(sentence);
  g_signal_emit_by_name(self, "data-changed");
}

static void on_findings(MiInspection *self, gpointer job, const GError *error) {
  self->findings = g_steal_pointer(&((Load *)job)->findings);
  set_status(self, error ? error->message : NULL);
}

static void on_other(MiInspection *self, gpointer job, const GError *error) {
  Load *load = job;
  MiView view = self->view;
  if (error) {
    mi_document_report(self->document, error);
    view.comparison =
        view.comparison == MI_COMPARE_FILE && !self->other ? MI_COMPARE_NOTHING : view.comparison;
  } else {
    g_clear_pointer(&self->other, mi_counts_unref);
    g_free(self->other_path);
    self->other = g_steal_pointer(&load->other);
    self->other_path = g_steal_pointer(&load->path);
    self->other_factor = load->factor;
    view.comparison = MI_COMPARE_FILE;
  }
  mi_inspection_set_view(self, view);
  mi_inspection_recut(self);
}

void mi_inspection_compare_with(MiInspection *self, const char *path) {
  if (self->counts)
    start_load(self, MI_JOB_OTHER_FILE, path, on_other);
}

static void on_counts(MiInspection *self, gpointer job, const GError *error) {
  self->counts = g_steal_pointer(&((Load *)job)->counts);
  set_status(self, error ? error->message : _("Looking for faults…"));
  mi_inspection_set_view(self, self->view);
  mi_inspection_recut(self);
  if (self->counts)
    start_load(self, MI_JOB_FINDINGS, NULL, on_findings);
  if (self->view.comparison == MI_COMPARE_FILE)
    mi_inspection_compare_with(self, self->other_path);
}

static void drop_data(MiInspection *self) {
  for (MiInspectionJob slot = 0; slot < MI_N_JOBS; slot++)
    mi_inspection_cancel(self, slot);
  g_clear_pointer(&self->counts, mi_counts_unref);
  g_clear_pointer(&self->findings, mi_findings_unref);
  g_clear_pointer(&self->other, mi_counts_unref);
}

static void on_volume_changed(MiInspection *self) {
  if (self->view.comparison == MI_COMPARE_MODEL)
    mi_inspection_recut(self);
}

// A compressed sinogram is shown as it is, and not as the lines that it has merged.
static gboolean has_lines(const MiPetScan *scan) {
  return mi_scan_has_counts(scan) && !mi_scan_is_compressed(scan);
}

static void on_scan_changed(MiInspection *self) {
  MiScan *latest = mi_document_get_scan(self->document);
  g_autoptr(MiScan) previous = self->scan;
  self->scan = mi_pet_scan(latest) ? mi_scan_ref(latest) : NULL;
  const MiPetScan *scan = mi_pet_scan(self->scan);
  gboolean showed_planes = self->sinogram.plane && !self->sinogram.layout;
  if (!mi_scan_can_show(scan, self->shown))
    self->shown = MI_SHOW_PROMPTS;
  if (mi_scan_same_counts(mi_pet_scan(previous), scan) &&
      (has_lines(scan) || mi_pet_scan(previous)->file == scan->file)) {
    g_signal_emit_by_name(self, "data-changed");
    mi_inspection_set_view(self, self->view);
    if (showed_planes || !self->counts || mi_inspection_shows_planes(self))
      mi_inspection_recut(self);
    else
      on_volume_changed(self);
    return;
  }
  drop_data(self);
  mi_inspection_clear_pictures(self);
  mi_inspection_set_view(self, self->view);
  mi_inspection_recut(self);
  mi_inspection_clear_picks(self);
  if (has_lines(scan))
    start_load(self, MI_JOB_COUNTS, NULL, on_counts);
  set_status(self, has_lines(scan) ? _("Reading the counts…")
                   : scan && scan->sinogram
                       ? _("Faults are not looked for in a sinogram that is compressed, or very "
                           "large. Open the events to find them.")
                   : scan && (scan->histogram || scan->events)
                       ? _("Open the scanner to see these data.")
                       : _("Open a histogram, a sinogram or a list-mode file."));
}

static void on_cursor_changed(MiInspection *self) {
  self->follows_cursor = TRUE;
  mi_inspection_update_picks(self);
}

const MiScanner *mi_inspection_get_scanner(MiInspection *self) {
  return self->scan ? mi_pet_scan(self->scan)->scanner : NULL;
}

const MiScannerLayout *mi_inspection_get_rings(MiInspection *self) {
  const MiPetScan *scan = mi_pet_scan(self->scan);
  if (self->counts)
    return &self->counts->binning->scanner->layout;
  return scan && scan->sinogram && !has_lines(scan) ? &scan->scanner->layout : NULL;
}

const MiSinogramLayout *mi_inspection_get_planes(MiInspection *self) {
  const MiPetScan *scan = mi_pet_scan(self->scan);
  return scan && scan->map ? &scan->map->layout : NULL;
}

gboolean mi_inspection_has_times(MiInspection *self) {
  const MiPetScan *scan = mi_pet_scan(self->scan);
  return scan && (scan->parent.frames || (scan->events && scan->events->times));
}

void mi_inspection_mask_faults(MiInspection *self) {
  g_return_if_fail(self->findings);
  g_autoptr(GArray) ids = mi_findings_to_mask(self->findings);
  g_autofree char *added = mi_ids_describe(ids);
  const char *before =
      mi_settings_text(mi_document_get_settings(self->document), &mi_pet_masked_detectors);
  g_autofree char *all =
      before && *before ? g_strconcat(before, ",", added, NULL) : g_strdup(added);
  mi_document_set(self->document, mi_pet_masked_detectors.key, all);
  mi_document_reconstruct(self->document);
}

void mi_inspection_follow(MiInspection *self, const char *signal, GtkWidget *widget,
                          MiInspectionFunc handler) {
  MI_FOLLOW(self, signal, handler, widget);
  handler(widget, self);
}

static void finalize(GObject *object) {
  MiInspection *self = MI_INSPECTION(object);
  drop_data(self);
  mi_data_picture_clear(&self->sinogram);
  mi_data_picture_clear(&self->michelogram);
  g_clear_pointer(&self->scan, mi_scan_unref);
  g_free(self->status);
  g_free(self->other_path);
  g_free(self->trace);
  g_free(self->sinusoid);
  g_array_unref(self->picked);
  g_object_unref(self->shading);
  g_object_set_data(G_OBJECT(self->document), DOCUMENT_KEY, NULL);
  if (self->has_line)
    mi_document_set_lines(self->document, NULL, 0);
  g_object_unref(self->document);
  G_OBJECT_CLASS(mi_inspection_parent_class)->finalize(object);
}

static void mi_inspection_class_init(MiInspectionClass *klass) {
  static const char *const signals[] = {"data-changed", "view-changed", "pictures-changed",
                                        "picks-changed", "pointer-changed"};
  G_OBJECT_CLASS(klass)->finalize = finalize;
  for (gsize i = 0; i < G_N_ELEMENTS(signals); i++)
    g_signal_new(signals[i], MI_TYPE_INSPECTION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void mi_inspection_init(MiInspection *self) {
  self->view.arrangement = MI_AS_PHYSICAL;
  self->shading = mi_shading_new(MI_MAP_PERCEPTUAL);
  self->picked = g_array_new(FALSE, FALSE, sizeof(guint32));
  self->pinned = -1;
}

MiInspection *mi_inspection_for_page(MiDocument *document, GtkWidget *page) {
  MiInspection *self = g_object_get_data(G_OBJECT(document), DOCUMENT_KEY);
  if (self) {
    g_object_ref(self);
  } else {
    self = g_object_new(MI_TYPE_INSPECTION, NULL);
    self->document = g_object_ref(document);
    g_object_set_data(G_OBJECT(document), DOCUMENT_KEY, self);
    MI_FOLLOW(document, "scan-changed", on_scan_changed, self);
    MI_FOLLOW(document, "volume-changed", on_volume_changed, self);
    MI_FOLLOW(document, "cursor-changed", on_cursor_changed, self);
    on_scan_changed(self);
  }
  g_object_set_data_full(G_OBJECT(page), DOCUMENT_KEY, self, g_object_unref);
  return self;
}

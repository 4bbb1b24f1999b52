#include "app/image/comparison.h"

#include "app/controls.h"
#include "app/image/frames.h"
#include "measure/compare.h"
#include "measure/curves.h"
#include "study/worker/download.h"

struct _MiComparison {
  GObject parent_instance;
  MiDocument *document;
  MiResult *other;
  MiCompareMode mode;
  MiVolume *difference;
  gboolean subtracting, outdated;
};

G_DEFINE_FINAL_TYPE(MiComparison, mi_comparison, G_TYPE_OBJECT)

static guint changed;

static void subtract(GTask *task, MiImage *const *images) {
  GError *error = NULL;
  g_autoptr(MiImage) image = mi_image_difference(images[0], images[1], &error);
  if (image)
    g_task_return_pointer(task,
                          mi_volume_new(&image->grid, g_task_get_task_data(task), image, NULL, 0),
                          (GDestroyNotify)mi_volume_unref);
  else
    g_task_return_error(task, error);
}

static gboolean wants_difference(MiComparison *self) {
  return self->other && self->other->volume && self->mode == MI_COMPARE_DIFFERENCE &&
         mi_document_get_volume(self->document);
}

static void update(MiComparison *self);

static void on_subtracted(GObject *source, GAsyncResult *result, gpointer user_data) {
  g_autoptr(MiComparison) self = user_data;
  g_autoptr(GError) error = NULL;
  g_autoptr(MiVolume) difference = g_task_propagate_pointer(G_TASK(result), &error);
  self->subtracting = FALSE;
  mi_document_release(self->document);
  if (mi_error_is_cancelled(error) || !wants_difference(self))
    return;
  if (error) {
    mi_document_report(self->document, error);
    mi_comparison_set(self, NULL, self->mode);
    return;
  }
  g_clear_pointer(&self->difference, mi_volume_unref);
  self->difference = g_steal_pointer(&difference);
  if (self->outdated)
    update(self);
  else
    g_signal_emit(self, changed, 0);
}

static void update(MiComparison *self) {
  self->outdated = self->subtracting;
  if (!wants_difference(self)) {
    g_clear_pointer(&self->difference, mi_volume_unref);
  } else if (!self->subtracting) {
    self->subtracting = TRUE;
    mi_document_hold(self->document);
    MiVolume *volumes[] = {mi_document_get_volume(self->document), mi_comparison_get_volume(self)};
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_subtracted, g_object_ref(self));
    g_task_set_task_data(task, g_strdup(volumes[0]->unit), g_free);
    mi_worker_run_on_images(mi_document_get_worker(self->document), task, volumes, 2, subtract);
  }
  g_signal_emit(self, changed, 0);
}

static void on_volume_changed(MiComparison *self) {
  if (self->other)
    update(self);
}

static void on_results_changed(MiComparison *self) {
  GPtrArray *results = (GPtrArray *)mi_document_get_results(self->document);
  if (self->other && !g_ptr_array_find(results, self->other, NULL))
    mi_comparison_set(self, NULL, self->mode);
}

static void mi_comparison_finalize(GObject *object) {
  MiComparison *self = MI_COMPARISON(object);
  g_clear_pointer(&self->other, mi_result_unref);
  g_clear_pointer(&self->difference, mi_volume_unref);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_comparison_parent_class)->finalize(object);
}

static void mi_comparison_class_init(MiComparisonClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_comparison_finalize;
  changed = g_signal_new("changed", MI_TYPE_COMPARISON, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 0);
}

static void mi_comparison_init(MiComparison *self) {
}

MiComparison *mi_comparison_new(MiDocument *document) {
  MiComparison *self = g_object_new(MI_TYPE_COMPARISON, NULL);
  self->document = g_object_ref(document);
  MI_FOLLOW(document, "volume-changed", on_volume_changed, self);
  MI_FOLLOW(document, "volume-updated", on_volume_changed, self);
  MI_FOLLOW(document, "results-changed", on_results_changed, self);
  return self;
}

void mi_comparison_set(MiComparison *self, MiResult *other, MiCompareMode mode) {
  g_autoptr(MiResult) previous = self->other;
  self->other = other ? mi_result_ref(other) : NULL;
  self->mode = mode;
  if (other != previous)
    g_clear_pointer(&self->difference, mi_volume_unref);
  update(self);
}

MiResult *mi_comparison_get_other(MiComparison *self) {
  return self->other;
}

MiVolume *mi_comparison_get_volume(MiComparison *self) {
  const MiKeptIteration *frame = mi_frame_on_show(self->document);
  if (!self->other || !self->other->dynamic || !frame)
    return self->other ? self->other->volume : NULL;
  return mi_kept_at(self->other, mi_frame_nearest(self->other, mi_time_span_middle(frame->span)))
      ->volume;
}

MiCompareMode mi_comparison_get_mode(MiComparison *self) {
  return self->mode;
}

MiVolume *mi_comparison_get_difference(MiComparison *self) {
  return self->difference;
}

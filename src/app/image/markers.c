#include "app/image/markers.h"

#include "app/controls.h"
#include "app/image/frames.h"
#include "app/image/overlay.h"
#include "app/image/strokes.h"
#include "measure/curves.h"
#include "study/worker/download.h"

// The image on show, and the one it is compared with.
#define N_IMAGES 2

struct _MiMarkers {
  GObject parent_instance;
  MiDocument *document;
  MiComparison *comparison;
  GArray *markers;
  guint selected;

  MiMarker gripped; // as it was when the stroke began; number 0 where the stroke draws a new one
  gboolean drawing;

  GPtrArray *measurements;
  gboolean measuring, outdated;
};

G_DEFINE_FINAL_TYPE(MiMarkers, mi_markers, G_TYPE_OBJECT)

static guint changed, measured;

static MiMarker *marker_at(const GArray *markers, guint index) {
  return &g_array_index(markers, MiMarker, index);
}

static GPtrArray *measurements_new(void) {
  return g_ptr_array_new_with_free_func((GDestroyNotify)mi_measurement_free);
}

typedef struct {
  GArray *markers;
  char *names[N_IMAGES], *units[N_IMAGES];
  GArray *frames[N_IMAGES]; // NULL where an image is not dynamic
} Job;

static void job_free(gpointer data) {
  Job *job = data;
  g_array_unref(job->markers);
  for (int i = 0; i < N_IMAGES; i++) {
    g_free(job->names[i]);
    g_free(job->units[i]);
    g_clear_pointer(&job->frames[i], g_array_unref);
  }
  g_free(job);
}

// `images` are the whole ones, and then their refined boxes. A box serves the shapes inside it.
static void measure_all(GTask *task, MiImage *const *images) {
  const Job *job = g_task_get_task_data(task);
  GPtrArray *measurements = measurements_new();
  for (guint m = 0; m < job->markers->len; m++)
    for (int i = 0; i < N_IMAGES && images[i]; i++) {
      const MiMarker *marker = marker_at(job->markers, m);
      const MiImage *detail = images[N_IMAGES + i];
      gboolean is_refined = detail && mi_grid_contains(&detail->grid, marker->shape.from) &&
                            mi_grid_contains(&detail->grid, marker->shape.to);
      MiMeasurement *measurement =
          mi_measurement_new(&marker->shape, marker->number, is_refined ? detail : images[i],
                             job->names[i], job->units[i]);
      if (job->frames[i])
        mi_measurement_add_curve(measurement, job->frames[i]);
      g_ptr_array_add(measurements, measurement);
    }
  g_task_return_pointer(task, measurements, (GDestroyNotify)g_ptr_array_unref);
}

static void measure(MiMarkers *self);

static void on_measured(GObject *source, GAsyncResult *result, gpointer user_data) {
  g_autoptr(MiMarkers) self = user_data;
  g_autoptr(GError) error = NULL;
  GPtrArray *measurements = g_task_propagate_pointer(G_TASK(result), &error);
  self->measuring = FALSE;
  mi_document_release(self->document);
  if (mi_error_is_cancelled(error))
    return;
  if (error)
    mi_document_report(self->document, error);
  g_ptr_array_unref(self->measurements);
  self->measurements = measurements ? measurements : measurements_new();
  g_signal_emit(self, measured, 0);
  if (self->outdated)
    measure(self);
}

// With the iteration, where an earlier one is on show.
static char *name_image(const MiResult *result, const MiVolume *volume) {
  const MiKeptIteration *kept = mi_kept_find(result, volume);
  return kept && !result->dynamic && volume != result->volume
             ? g_strdup_printf(_("%s, iteration %u"), result->title, kept->iteration)
             : g_strdup(result->title);
}

static void measure(MiMarkers *self) {
  self->outdated = self->measuring;
  if (self->measuring || (self->markers->len == 0 && self->measurements->len == 0))
    return;
  const MiResult *results[N_IMAGES] = {mi_document_get_result(self->document),
                                       mi_comparison_get_other(self->comparison)};
  MiVolume *volumes[2 * N_IMAGES] = {
      mi_document_get_volume(self->document), mi_comparison_get_volume(self->comparison),
      mi_document_get_detail(self->document), results[1] ? results[1]->detail : NULL};
  Job *job = g_new0(Job, 1);
  job->markers = g_array_copy(self->markers);
  for (int i = 0; i < N_IMAGES; i++)
    if (results[i] && volumes[i]) {
      job->names[i] = name_image(results[i], volumes[i]);
      job->units[i] = g_strdup(volumes[i]->unit);
      job->frames[i] = results[i]->dynamic ? mi_result_frames(results[i]) : NULL;
    }
  self->measuring = TRUE;
  mi_document_hold(self->document);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_measured, g_object_ref(self));
  g_task_set_task_data(task, job, job_free);
  mi_worker_run_on_images(mi_document_get_worker(self->document), task, volumes,
                          G_N_ELEMENTS(volumes), measure_all);
}

static void mi_markers_finalize(GObject *object) {
  MiMarkers *self = MI_MARKERS(object);
  g_array_unref(self->markers);
  g_ptr_array_unref(self->measurements);
  g_clear_object(&self->comparison);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_markers_parent_class)->finalize(object);
}

static void mi_markers_class_init(MiMarkersClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_markers_finalize;
  changed = g_signal_new("changed", MI_TYPE_MARKERS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 0);
  measured = g_signal_new("measured", MI_TYPE_MARKERS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                          G_TYPE_NONE, 0);
}

static void mi_markers_init(MiMarkers *self) {
  self->markers = g_array_new(FALSE, FALSE, sizeof(MiMarker));
  self->measurements = measurements_new();
}

MiMarkers *mi_markers_new(MiDocument *document, MiComparison *comparison) {
  MiMarkers *self = g_object_new(MI_TYPE_MARKERS, NULL);
  self->document = g_object_ref(document);
  self->comparison = g_object_ref(comparison);
  MI_FOLLOW(document, "volume-changed", measure, self);
  MI_FOLLOW(document, "volume-updated", measure, self);
  MI_FOLLOW(comparison, "changed", measure, self);
  return self;
}

const GArray *mi_markers_get_all(MiMarkers *self) {
  return self->markers;
}

// The count of markers where there is no such one.
static guint index_of(MiMarkers *self, guint number) {
  guint index = 0;
  while (index < self->markers->len && marker_at(self->markers, index)->number != number)
    index++;
  return index;
}

const MiMarker *mi_markers_find(MiMarkers *self, guint number) {
  guint index = index_of(self, number);
  return index < self->markers->len ? marker_at(self->markers, index) : NULL;
}

MiColour mi_marker_colour(const MiMarker *marker) {
  return mi_accent_colour(marker->number - 1);
}

const GPtrArray *mi_markers_get_measurements(MiMarkers *self) {
  return self->measurements;
}

static guint last_number(MiMarkers *self) {
  return self->markers->len > 0 ? marker_at(self->markers, self->markers->len - 1)->number : 0;
}

static void announce(MiMarkers *self) {
  g_signal_emit(self, changed, 0);
  measure(self);
}

static void add_marker(MiMarkers *self, const MiMeasureShape *shape) {
  MiMarker marker = {last_number(self) + 1, *shape};
  g_array_append_val(self->markers, marker);
  self->selected = marker.number;
  announce(self);
}

void mi_markers_reshape(MiMarkers *self, guint number, const MiMeasureShape *shape) {
  if (!mi_markers_find(self, number))
    return;
  marker_at(self->markers, index_of(self, number))->shape = *shape;
  announce(self);
}

void mi_markers_remove(MiMarkers *self, guint number) {
  if (!mi_markers_find(self, number))
    return;
  g_array_remove_index(self->markers, index_of(self, number));
  if (self->selected == number)
    self->selected = last_number(self);
  announce(self);
}

guint mi_markers_get_selected(MiMarkers *self) {
  return self->selected;
}

void mi_markers_select(MiMarkers *self, guint number) {
  if (self->selected == number)
    return;
  self->selected = number;
  g_signal_emit(self, changed, 0);
}

static void begin_stroke(MiMarkers *self, MiMeasureKind kind, const MiStroke *stroke) {
  self->drawing = FALSE;
  self->gripped.number = 0;
  for (guint i = 0; i < self->markers->len; i++) {
    const MiMarker *marker = marker_at(self->markers, i);
    if (marker->shape.kind == kind && mi_stroke_grips(stroke, &marker->shape))
      self->gripped = *marker;
  }
  if (self->gripped.number != 0)
    mi_markers_select(self, self->gripped.number);
}

void mi_markers_stroke(MiMarkers *self, MiMeasureKind kind, const MiStroke *stroke) {
  if (stroke->phase == MI_STROKE_PRESSED) {
    begin_stroke(self, kind, stroke);
    return;
  }
  gboolean moves = self->gripped.number != 0;
  MiMeasureShape shape =
      moves ? mi_stroke_move(stroke, &self->gripped.shape) : mi_shape_from_stroke(kind, stroke);
  if (moves || self->drawing) {
    mi_markers_reshape(self, self->selected, &shape);
  } else if (mi_distance(stroke->start, stroke->end) > 0) {
    self->drawing = TRUE;
    add_marker(self, &shape);
  }
}

static char *make_label(const MiMarker *marker) {
  const MiMeasureShape *shape = &marker->shape;
  if (shape->kind != MI_MEASURE_DISTANCE)
    return g_strdup_printf("%u", marker->number);
  g_autofree char *length = mi_format_number(mi_distance(shape->from, shape->to), 4);
  return g_strdup_printf(_("%u: %s mm"), marker->number, length);
}

void mi_markers_draw(MiMarkers *self, cairo_t *cr, const MiSliceFrame *slice) {
  for (guint i = 0; i < self->markers->len; i++) {
    const MiMarker *marker = marker_at(self->markers, i);
    g_autofree char *label = make_label(marker);
    mi_overlay_shape(cr, slice, &marker->shape, label, mi_marker_colour(marker));
  }
}

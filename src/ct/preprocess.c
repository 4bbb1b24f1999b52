#include "ct/preprocess.h"

#include "base/parallel.h"
#include "ct/median.h"

#include <math.h>
#include <string.h>

// A pixel that answers the open beam with less than this share of the median is dead.
#define LEAST_RESPONSE 1e-3f

typedef struct {
  gsize unusable, first; // `first` indexes the stored frames
} Tally;

typedef struct {
  const MiPreprocessing *steps;
  const MiFrames *frames;
  float *response; // flat − dark; NAN at dead pixels
  MiArray *result;
  Tally *tallies; // one a thread
  const float *block;
  int first_view;
} Job;

static float *find_response(const MiPreprocessing *steps, gsize pixels) {
  float *response = g_new(float, pixels);
  const float *flat = steps->flat ? steps->flat->values : NULL;
  const float *dark = steps->dark ? steps->dark->values : NULL;
  for (gsize i = 0; i < pixels; i++)
    response[i] = (flat ? flat[i] : (float)steps->air) - (dark ? dark[i] : 0);
  g_autofree float *sorted = g_memdup2(response, pixels * sizeof(float));
  float least = fmaxf(LEAST_RESPONSE * mi_median(sorted, pixels), 0);
  for (gsize i = 0; i < pixels; i++)
    if (!(response[i] > least && isfinite(response[i])))
      response[i] = NAN;
  return response;
}

// NAN where no pixel of the bin can be used.
static float reduce_bin(const Job *job, const float *frame, gsize view, gsize corner,
                        Tally *tally) {
  const MiPreprocessing *steps = job->steps;
  const float *dark = steps->intensities && steps->dark ? steps->dark->values : NULL;
  float signal = 0, open = 0;
  for (int row = 0; row < steps->window.bin[MI_ROW]; row++)
    for (int column = 0; column < steps->window.bin[MI_COLUMN]; column++) {
      gsize i = corner + (gsize)row * job->frames->columns + column;
      float value = frame[i] - (dark ? dark[i] : 0),
            response = job->response ? job->response[i] : 1;
      if (isfinite(value) && !isnan(response) && (value > 0 || !steps->intensities)) {
        signal += value;
        open += response;
      } else {
        tally->unusable++;
        tally->first = MIN(tally->first, view * mi_frames_pixels(job->frames) + i);
      }
    }
  float value = steps->intensities ? logf(open / signal) : signal / open;
  return isfinite(value) ? value : NAN;
}

// Replaces runs of NAN by a straight line between their neighbours. FALSE where all are NAN.
static gboolean fill_gaps(float *values, gssize count, gssize stride) {
  gssize good = -1;
  for (gssize i = 0; i <= count; i++) {
    if (i < count && isnan(values[i * stride]))
      continue;
    if (good < 0 && i == count)
      return FALSE;
    float before = values[(good < 0 ? i : good) * stride];
    float after = values[(i == count ? good : i) * stride];
    for (gssize gap = good + 1; gap < i; gap++)
      values[gap * stride] = before + (after - before) * (float)(gap - good) / (float)(i - good);
    good = i;
  }
  return TRUE;
}

static void fill_view(float *view, gssize columns, gssize rows) {
  gboolean whole = TRUE;
  for (gssize row = 0; row < rows; row++)
    whole &= fill_gaps(view + row * columns, columns, 1);
  for (gssize column = 0; !whole && column < columns; column++)
    if (!fill_gaps(view + column, rows, columns)) {
      memset(view, 0, columns * rows * sizeof *view);
      return;
    }
}

static void reduce_views(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  const MiDetectorWindow *window = &job->steps->window;
  gsize rows = job->result->shape[1], columns = job->result->shape[2];
  gsize column_stride = job->steps->transpose ? columns : 1;
  gsize row_stride = job->steps->transpose ? 1 : columns;
  Tally tally = job->tallies[thread];
  for (gsize i = first; i < end; i++) {
    gsize view = job->first_view + i;
    const float *frame = job->block + i * mi_frames_pixels(job->frames);
    float *target = (float *)job->result->values + view * rows * columns;
    gboolean has_gaps = FALSE;
    for (gsize row = 0; row < (gsize)window->size[MI_ROW]; row++) {
      gsize corner = (window->first[MI_ROW] + row * window->bin[MI_ROW]) * job->frames->columns +
                     window->first[MI_COLUMN];
      for (int column = 0; column < window->size[MI_COLUMN]; column++) {
        float value =
            reduce_bin(job, frame, view, corner + column * window->bin[MI_COLUMN], &tally);
        target[row * row_stride + column * column_stride] = value;
        has_gaps |= isnan(value);
      }
    }
    if (has_gaps)
      fill_view(target, (gssize)columns, (gssize)rows);
  }
  job->tallies[thread] = tally;
}

static void reduce_block(const float *values, int first, int count, gpointer data) {
  Job *job = data;
  job->block = values;
  job->first_view = first;
  mi_parallel_for(count, 1, reduce_views, job);
}

static gboolean report(const Job *job, const char *path, gsize *n_filled, const MiTask *task,
                       GError **error) {
  Tally all = {0, G_MAXSIZE};
  for (guint thread = 0; thread < mi_parallel_threads(); thread++)
    all = (Tally){all.unusable + job->tallies[thread].unusable,
                  MIN(all.first, job->tallies[thread].first)};
  const int *bin = job->steps->window.bin;
  gsize total = job->result->count * bin[MI_COLUMN] * bin[MI_ROW];
  gsize columns = job->frames->columns, rows = job->frames->rows;
  const char *cause = job->steps->intensities
                          ? _("dead pixels, not above the dark level, or not finite")
                          : _("NaN or infinite");
  *n_filled = all.unusable;
  if (all.unusable > total / 2)
    return mi_fail(
        error, MI_ERROR_FORMAT,
        _("%zu of the %zu values of “%s” cannot be used (%s). Check the flat and dark "
          "fields, and whether the values are intensities or line integrals (--values)."),
        all.unusable, total, path, cause);
  if (all.unusable > 0)
    mi_task_note(
        task,
        _("%zu of the %zu values of “%s” cannot be used (%s) and were filled in from their "
          "neighbours. The first is in view %zu, row %zu, column %zu."),
        all.unusable, total, path, cause, all.first / columns / rows, all.first / columns % rows,
        all.first % columns);
  return TRUE;
}

// Whether the frames are the result already, which then needs no second copy.
static gboolean is_ready(const MiFrames *frames, const MiPreprocessing *steps) {
  const MiArray *array = frames->array;
  if (!array || array->element != MI_FLOAT32 || array->rank != 3 || steps->intensities ||
      steps->transpose || steps->ring_width > 0 ||
      steps->window.size[MI_COLUMN] != frames->columns ||
      steps->window.size[MI_ROW] != frames->rows)
    return FALSE;
  gboolean finite = TRUE;
  for (gsize i = 0; i < array->count; i++)
    finite &= isfinite(((const float *)array->values)[i]) != 0;
  return finite;
}

MiArray *mi_preprocess(const MiFrames *frames, const MiPreprocessing *steps, const char *path,
                       gsize *n_filled, const MiTask *task, GError **error) {
  *n_filled = 0;
  if (is_ready(frames, steps))
    return mi_array_ref(frames->array);
  const int *size = steps->window.size;
  gsize shape[] = {frames->count, size[!steps->transpose], size[!!steps->transpose]};
  g_autoptr(MiArray) result = mi_array_new(MI_FLOAT32, 3, shape, error);
  if (!result)
    return NULL;
  g_autofree float *response =
      steps->intensities ? find_response(steps, mi_frames_pixels(frames)) : NULL;
  g_autofree Tally *tallies = g_new(Tally, mi_parallel_threads());
  for (guint thread = 0; thread < mi_parallel_threads(); thread++)
    tallies[thread] = (Tally){0, G_MAXSIZE};
  Job job = {steps, frames, response, result, tallies};
  if (!mi_frames_visit(frames, reduce_block, &job, task, error) ||
      !report(&job, path, n_filled, task, error))
    return NULL;
  if (steps->ring_width > 0)
    mi_suppress_rings(result, steps->ring_width);
  return g_steal_pointer(&result);
}

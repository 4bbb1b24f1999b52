#include "simulate/emission.h"

#include "base/parallel.h"
#include "base/units.h"
#include "pet/sheet.h"

#include <math.h>

#define BINS_BETWEEN_REPORTS 2000000
#define MAX_EVENTS 2e8
#define SECONDS 60
#define COARSE_VOXELS 24
// The hump of scatter is wider than the activity by this share of the ring's radius.
#define SCATTER_BLUR 0.25

enum {
  TRUES,
  SCATTER,
  RANDOMS,
  N_PARTS,
};

typedef struct {
  guint32 ids[2];
  float tof;
} Event;

typedef struct {
  double totals[N_PARTS]; // before scaling
  double counts;
  GArray *events; // of Event
} View;

typedef struct Job Job;

// What one thread needs on its way through the bins of a view.
typedef struct {
  const Job *job;
  View *view;
  MiSheet activity, attenuation;
  MiRandom random;
  gsize bin;
  guint32 ids[2];
  const float *ends[2]; // of the crystals that are wired to `ids`
} Cursor;

struct Job {
  const MiEmissionPlan *plan;
  const MiBinning *binning;
  float *parts[N_PARTS]; // by bin; NULL where absent
  double scales[N_PARTS];
  double hump_centre[2], hump_width;
  double tof_window;
  View *views;
  gsize first_view;
  void (*visit)(Cursor *cursor);
};

static double integrate_image(const MiImage *image, const float *const ends[2]) {
  return mi_image_integral(image, (double[]){ends[0][0], ends[0][1], ends[0][2]},
                           (double[]){ends[1][0], ends[1][1], ends[1][2]});
}

static double integrate(MiSheet *sheet, const MiMedium *medium, const float *const ends[2]) {
  return mi_sheet_integral(sheet, ends[0], ends[1]) + integrate_image(medium->image, ends);
}

static double hump(const Job *job, const float *const ends[2]) {
  double x = ends[1][MI_X] - ends[0][MI_X], y = ends[1][MI_Y] - ends[0][MI_Y];
  double cross =
      x * (job->hump_centre[MI_Y] - ends[0][MI_Y]) - y * (job->hump_centre[MI_X] - ends[0][MI_X]);
  return cross == 0 ? 1 : exp(-0.5 * cross * cross / (x * x + y * y) / pow(job->hump_width, 2));
}

static void expect_bin(Cursor *cursor) {
  const Job *job = cursor->job;
  double trues = fmax(integrate(&cursor->activity, job->plan->activity, cursor->ends), 0);
  if (trues > 0)
    trues *= exp(-integrate(&cursor->attenuation, job->plan->attenuation, cursor->ends));
  const double shapes[N_PARTS] = {trues, job->parts[SCATTER] ? hump(job, cursor->ends) : 0, 1};
  for (int part = 0; part < N_PARTS; part++)
    if (job->parts[part])
      cursor->view->totals[part] += job->parts[part][cursor->bin] = (float)shapes[part];
}

// Where a true pair was emitted, in mm from the middle of its line towards the second end.
static double draw_place(Cursor *cursor) {
  const float *a = cursor->ends[0], *b = cursor->ends[1];
  const MiImage *image = cursor->job->plan->activity->image;
  if (image) {
    double of_image = integrate_image(image, cursor->ends);
    double amount = mi_random_uniform(&cursor->random) *
                    (of_image + fmax(mi_sheet_integral(&cursor->activity, a, b), 0));
    if (amount < of_image)
      return hypot(hypot(b[0] - a[0], b[1] - a[1]), b[2] - a[2]) *
             (mi_image_reach(image, (double[]){a[0], a[1], a[2]}, (double[]){b[0], b[1], b[2]},
                             amount) -
              0.5);
  }
  return mi_sheet_draw(&cursor->activity, a, b, &cursor->random);
}

static double draw_tof(Cursor *cursor, double share_of_trues) {
  const Job *job = cursor->job;
  if (mi_random_uniform(&cursor->random) >= share_of_trues)
    return (mi_random_uniform(&cursor->random) - 0.5) * job->tof_window;
  double exact = draw_place(cursor) / mi_tof_ps_to_mm(1);
  return exact + mi_random_normal(&cursor->random) * job->plan->tof_fwhm / MI_FWHM_PER_SIGMA;
}

// Scales the parts, and replaces the trues by all that was counted.
static void record_bin(Cursor *cursor) {
  const Job *job = cursor->job;
  const MiEmissionPlan *plan = job->plan;
  const float *efficiency = plan->damage->efficiency;
  double pair = (double)efficiency[cursor->ids[0]] * efficiency[cursor->ids[1]];
  float *value = &job->parts[TRUES][cursor->bin];
  double mean = *value *= (float)(job->scales[TRUES] * pair);
  for (int part = SCATTER; part < N_PARTS; part++)
    if (job->parts[part])
      mean += job->parts[part][cursor->bin] *= (float)(job->scales[part] * pair);
  double count = plan->noiseless || mean == 0 ? mean : mi_random_poisson(&cursor->random, mean);
  for (gsize i = 0; plan->list_mode && i < (gsize)count; i++) {
    Event event = {{cursor->ids[0], cursor->ids[1]},
                   plan->tof_fwhm > 0 ? (float)draw_tof(cursor, *value / mean) : 0};
    g_array_append_val(cursor->view->events, event);
  }
  cursor->view->counts += *value = (float)count;
}

static void visit_view(Cursor *cursor, gsize view) {
  const MiBinning *binning = cursor->job->binning;
  const guint32 *wiring = cursor->job->plan->damage->wiring;
  cursor->view = &cursor->job->views[view];
  cursor->random = mi_random_new(cursor->job->plan->seed, 1 + view);
  for (gsize chord = view * binning->n_radial; chord < (view + 1) * binning->n_radial; chord++)
    for (gsize ring_pair = 0; ring_pair < binning->n_ring_pairs; ring_pair++) {
      if (!mi_binning_usable_ends(binning, ring_pair, chord, cursor->ids))
        continue;
      cursor->bin = ring_pair * binning->n_chords + chord;
      for (int end = 0; end < 2; end++)
        cursor->ends[end] = mi_scanner_position(binning->scanner, wiring[cursor->ids[end]]);
      cursor->job->visit(cursor);
    }
}

static void visit_views(gsize first, gsize end, guint thread, gpointer data) {
  Cursor cursor = {data};
  MiPhantom activity = mi_medium_solids(cursor.job->plan->activity);
  MiPhantom attenuation = mi_medium_solids(cursor.job->plan->attenuation);
  mi_sheet_init(&cursor.activity, &activity);
  mi_sheet_init(&cursor.attenuation, &attenuation);
  for (gsize i = first; i < end; i++)
    visit_view(&cursor, cursor.job->first_view + i);
  mi_sheet_clear(&cursor.activity);
  mi_sheet_clear(&cursor.attenuation);
}

static gboolean visit_bins(Job *job, void (*visit)(Cursor *), const char *stage, const MiTask *task,
                           GError **error) {
  gsize views = job->binning->n_views;
  gsize batch = MAX(BINS_BETWEEN_REPORTS * views / job->binning->n_bins, mi_parallel_threads());
  job->visit = visit;
  for (job->first_view = 0; job->first_view < views; job->first_view += batch) {
    if (!mi_task_step(task, stage, (double)job->first_view / (double)views, error))
      return FALSE;
    mi_parallel_for(MIN(batch, views - job->first_view), 1, visit_views, job);
  }
  return TRUE;
}

// From the activity's centre and spread, seen along the axis.
static gboolean place_hump(Job *job, GError **error) {
  const MiScannerLayout *layout = &job->binning->scanner->layout;
  double voxel = 2 * layout->radius / COARSE_VOXELS, total = 0, sums[2] = {0}, squares = 0;
  MiGrid grid = {{COARSE_VOXELS, COARSE_VOXELS, 1}, {voxel, voxel, layout->axial_length}};
  g_autoptr(MiImage) image = mi_medium_draw(job->plan->activity, &grid, 1, error);
  if (!image)
    return FALSE;
  for (int row = 0; row < COARSE_VOXELS; row++)
    for (int column = 0; column < COARSE_VOXELS; column++) {
      double x = mi_grid_position(&grid, MI_X, column), y = mi_grid_position(&grid, MI_Y, row);
      double weight = fmaxf(image->values[mi_grid_offset(&grid, column, row, 0)], 0);
      total += weight;
      sums[MI_X] += weight * x;
      sums[MI_Y] += weight * y;
      squares += weight * (x * x + y * y);
    }
  double variance = total > 0 ? squares / total : 0;
  for (int axis = MI_X; total > 0 && axis <= MI_Y; axis++) {
    job->hump_centre[axis] = sums[axis] / total;
    variance -= pow(job->hump_centre[axis], 2);
  }
  job->hump_width = sqrt(variance / 2 + pow(SCATTER_BLUR * layout->radius, 2));
  return TRUE;
}

static gboolean choose_scales(Job *job, GError **error) {
  const MiEmissionPlan *plan = job->plan;
  double paired = 1 - plan->randoms_fraction;
  const double shares[N_PARTS] = {paired * (1 - plan->scatter_fraction),
                                  paired * plan->scatter_fraction, plan->randoms_fraction};
  for (int part = 0; part < N_PARTS; part++) {
    double total = 0;
    for (gsize view = 0; view < job->binning->n_views; view++)
      total += job->views[view].totals[part];
    job->scales[part] = total > 0 ? plan->counts * shares[part] / total : 0;
  }
  return job->scales[TRUES] > 0 ||
         mi_fail(error, MI_ERROR_MISMATCH,
                 _("No line of the scanner meets any activity. Choose another phantom, or put a "
                   "shape inside the ring."));
}

// The views' events, in a random order and with either end first.
static MiEvents *shuffle_events(const Job *job, gsize count, GError **error) {
  MiEventFields tof = job->plan->tof_fwhm > 0 ? MI_EVENT_TOF : 0;
  MiEvents *events = mi_events_new(count, MI_EVENT_TIME | MI_EVENT_PAIR | tof, error);
  if (!events)
    return NULL;
  MiRandom random = mi_random_new(job->plan->seed, 0);
  gsize done = 0;
  for (const View *view = job->views; view < job->views + job->binning->n_views; view++)
    for (guint i = 0; i < view->events->len; i++, done++) {
      const Event *event = &g_array_index(view->events, Event, i);
      gsize place = mi_random_below(&random, done + 1);
      gboolean swap = mi_random_bits(&random) & 1;
      mi_events_copy(events, done, events, place, 1);
      events->pairs[2 * place] = event->ids[swap];
      events->pairs[2 * place + 1] = event->ids[!swap];
      if (tof)
        events->tof[place] = swap ? -event->tof : event->tof;
    }
  for (gsize i = 0; i < count; i++)
    events->times[i] = i * 1000 * SECONDS / count;
  events->duration = SECONDS;
  return events;
}

static gboolean run_job(Job *job, MiEmission *emission, const MiTask *task, GError **error) {
  const MiEmissionPlan *plan = job->plan;
  MiHistogram **parts[N_PARTS] = {&emission->histogram, &emission->scatter, &emission->randoms};
  const gboolean wanted[N_PARTS] = {TRUE, plan->scatter_fraction > 0, plan->randoms_fraction > 0};
  for (int part = 0; part < N_PARTS; part++) {
    if (wanted[part] && !(*parts[part] = mi_histogram_new(job->binning, error)))
      return FALSE;
    job->parts[part] = wanted[part] ? (*parts[part])->values : NULL;
  }
  if ((wanted[SCATTER] && !place_hump(job, error)) ||
      !visit_bins(job, expect_bin, _("Projecting the phantom"), task, error) ||
      !choose_scales(job, error) || !visit_bins(job, record_bin, _("Counting"), task, error))
    return FALSE;
  emission->scale = job->scales[TRUES];
  for (gsize view = 0; view < job->binning->n_views; view++)
    emission->counts += job->views[view].counts;
  if (!plan->list_mode)
    return TRUE;
  g_clear_pointer(&emission->histogram, mi_histogram_unref);
  return (emission->events = shuffle_events(job, (gsize)emission->counts, error)) != NULL;
}

gboolean mi_emission_simulate(MiEmission *emission, const MiEmissionPlan *plan,
                              const MiBinning *binning, const MiTask *task, GError **error) {
  g_return_val_if_fail(!(plan->list_mode && plan->noiseless), FALSE);
  if (plan->list_mode && plan->counts > MAX_EVENTS)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("A list of more than %g events cannot be simulated; make a histogram."),
                   MAX_EVENTS);
  const MiScannerLayout *layout = &binning->scanner->layout;
  emission->tof_window = ceil(hypot(2 * layout->radius, layout->axial_length) / mi_tof_ps_to_mm(1));
  g_autofree View *views = g_new0(View, binning->n_views);
  for (gsize view = 0; view < binning->n_views; view++)
    views[view].events = g_array_new(FALSE, FALSE, sizeof(Event));
  Job job = {.plan = plan, .binning = binning, .tof_window = emission->tof_window, .views = views};
  gboolean done = run_job(&job, emission, task, error);
  for (gsize view = 0; view < binning->n_views; view++)
    g_array_unref(views[view].events);
  return done;
}

void mi_emission_clear(MiEmission *emission) {
  g_clear_pointer(&emission->histogram, mi_histogram_unref);
  g_clear_pointer(&emission->events, mi_events_unref);
  g_clear_pointer(&emission->randoms, mi_histogram_unref);
  g_clear_pointer(&emission->scatter, mi_histogram_unref);
}

#include "pet/simulate.h"

#include "base/parallel.h"
#include "base/units.h"
#include "pet/sheet.h"

#include <math.h>

#define PROGRESS_STEPS 16
#define TRIAL_VIEWS 12
#define EVENT_LIST_SECONDS 60

typedef struct {
  guint32 ids[2];
  float tof;
} Event;

typedef struct {
  const MiSimulation *simulation;
  const MiBinning *binning;
  MiSimulationScales scales;
  gsize first_view, view_step;
  double *view_totals; // of the trues, before scaling
  float *values;       // a histogram to receive those trues, or NULL
  GArray **events;     // of Event, for each view, drawn at `rate` times those trues; or NULL
  double rate;
} Job;

static double efficiency(const MiSimulation *simulation, const guint32 ids[2]) {
  const float *factors = simulation->efficiencies;
  return factors ? (double)factors[ids[0]] * factors[ids[1]] : 1;
}

static double draw_interval(MiRandom *random) {
  return -log(1 - mi_random_uniform(random));
}

static Event draw_true(const Job *job, MiSheet *activity, const guint32 ids[2], MiRandom *random) {
  Event event = {{ids[0], ids[1]}};
  const MiScanner *scanner = job->binning->scanner;
  if (job->simulation->tof_fwhm > 0) {
    double place = mi_sheet_draw(activity, mi_scanner_position(scanner, ids[0]),
                                 mi_scanner_position(scanner, ids[1]), random);
    event.tof = (float)(place / mi_tof_ps_to_mm(1) +
                        mi_random_normal(random) * job->simulation->tof_fwhm / MI_FWHM_PER_SIGMA);
  }
  return event;
}

// Events arrive as a Poisson process along the running sum of the bins' expectations.
static void trace_view(const Job *job, gsize view, MiSheet *activity, MiSheet *attenuation) {
  const MiBinning *binning = job->binning;
  MiRandom random = mi_random_new(job->simulation->seed, 1 + view);
  double total = 0, next_event = job->events ? draw_interval(&random) / job->rate : INFINITY;
  for (gsize chord = view * binning->n_radial; chord < (view + 1) * binning->n_radial; chord++)
    for (gsize ring_pair = 0; ring_pair < binning->n_ring_pairs; ring_pair++) {
      guint32 ids[2];
      if (!mi_binning_usable_ends(binning, ring_pair, chord, ids))
        continue;
      const float *start = mi_scanner_position(binning->scanner, ids[0]);
      const float *end = mi_scanner_position(binning->scanner, ids[1]);
      double trues = mi_sheet_integral(activity, start, end);
      if (trues <= 0)
        continue;
      trues *= efficiency(job->simulation, ids);
      if (attenuation->phantom)
        trues *= exp(-mi_sheet_integral(attenuation, start, end));
      if (job->values)
        job->values[ring_pair * binning->n_chords + chord] = (float)trues;
      total += trues;
      while (job->events && next_event < total) {
        Event event = draw_true(job, activity, ids, &random);
        g_array_append_val(job->events[view], event);
        next_event += draw_interval(&random) / job->rate;
      }
    }
  job->view_totals[view] = total;
}

static void trace_views(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  MiSheet activity, attenuation;
  mi_sheet_init(&activity, job->simulation->activity);
  mi_sheet_init(&attenuation, job->simulation->attenuation);
  for (gsize i = first; i < end; i++)
    trace_view(job, job->first_view + i * job->view_step, &activity, &attenuation);
  mi_sheet_clear(&activity);
  mi_sheet_clear(&attenuation);
}

// Traces the views from `first` on, `step` apart, and returns the total of their trues.
static double trace_some(Job *job, gsize first, gsize step) {
  gsize views = job->binning->n_views;
  g_autofree double *totals = job->view_totals = g_new0(double, views);
  job->first_view = first;
  job->view_step = step;
  mi_parallel_for((views - first + step - 1) / step, 1, trace_views, job);
  double total = 0;
  for (gsize view = first; view < views; view += step)
    total += totals[view];
  return total;
}

static double total_efficiency(const Job *job) {
  guint32 count = job->binning->scanner->n_detectors;
  g_autofree double *weights = g_new(double, count);
  g_autofree double *sums = g_new(double, count);
  for (guint32 id = 0; id < count; id++)
    weights[id] = job->simulation->efficiencies ? job->simulation->efficiencies[id] : 1;
  mi_binning_partner_sums(job->binning, weights, sums);
  double total = 0;
  for (guint32 id = 0; id < count; id++)
    total += weights[id] * sums[id] / 2;
  return total;
}

// Traces every view, which settles the scales.
static gboolean trace_all(Job *job, const MiTask *task, GError **error) {
  const MiSimulation *simulation = job->simulation;
  gsize steps = MIN(PROGRESS_STEPS, job->binning->n_views);
  double total = 0;
  for (gsize step = 0; step < steps; step++) {
    if (!mi_task_step(task, _("Simulating"), (double)step / (double)steps, error))
      return FALSE;
    total += trace_some(job, step, steps);
  }
  if (!(total > 0))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("No line of the scanner “%s” meets the phantom’s activity."),
                   job->binning->scanner->name);
  job->scales.scale = simulation->counts * (1 - simulation->randoms_fraction) / total;
  job->scales.randoms = simulation->counts * simulation->randoms_fraction / total_efficiency(job);
  return TRUE;
}

static gboolean check_simulation(const MiSimulation *simulation, GError **error) {
  return (simulation->counts > 0 && simulation->counts < 0x1p53 &&
          simulation->randoms_fraction >= 0 && simulation->randoms_fraction < 1) ||
         mi_fail(
             error, MI_ERROR_SETTING,
             _("A simulation needs more than 0 counts, and a share of randoms from 0 to below 1."));
}

static void count_planes(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  const MiBinning *binning = job->binning;
  for (gsize ring_pair = first; ring_pair < end; ring_pair++) {
    MiRandom random = mi_random_new(job->simulation->seed, ring_pair);
    float *values = job->values + ring_pair * binning->n_chords;
    for (gsize chord = 0; chord < binning->n_chords; chord++) {
      guint32 ids[2];
      if (!mi_binning_usable_ends(binning, ring_pair, chord, ids))
        continue;
      double mean = job->scales.scale * values[chord] +
                    job->scales.randoms * efficiency(job->simulation, ids);
      values[chord] = (float)(job->simulation->noiseless ? mean : mi_random_poisson(&random, mean));
    }
  }
}

MiHistogram *mi_simulate_histogram(const MiSimulation *simulation, const MiBinning *binning,
                                   MiSimulationScales *scales, const MiTask *task, GError **error) {
  g_autoptr(MiHistogram) histogram =
      check_simulation(simulation, error) ? mi_histogram_new(binning, error) : NULL;
  if (!histogram)
    return NULL;
  Job job = {.simulation = simulation, .binning = binning, .values = histogram->values};
  if (!trace_all(&job, task, error))
    return NULL;
  mi_parallel_for(binning->n_ring_pairs, 1, count_planes, &job);
  if (scales)
    *scales = job.scales;
  return g_steal_pointer(&histogram);
}

// At least `count` trues, in the order of their bins. The rate that yields them is known only
// after a pass over all bins, so the first pass takes it from a few views, with a margin.
static GArray *draw_trues(Job *job, gsize count, const MiTask *task, GError **error) {
  const MiSimulation *simulation = job->simulation;
  gsize views = job->binning->n_views, step = MAX(views / TRIAL_VIEWS, 1) | 1;
  double wanted = 1.1 * (double)count + 100, total = trace_some(job, 0, step) * (double)step;
  g_autofree GArray **by_view = job->events = g_new(GArray *, views);
  g_autoptr(GArray) trues = g_array_new(FALSE, FALSE, sizeof(Event));
  do {
    job->rate = total > 0 ? wanted / total : 0;
    for (gsize view = 0; view < views; view++)
      by_view[view] = g_array_new(FALSE, FALSE, sizeof(Event));
    gboolean traced = trace_all(job, task, error);
    g_array_set_size(trues, 0);
    for (gsize view = 0; view < views; view++) {
      g_array_append_vals(trues, by_view[view]->data, by_view[view]->len);
      g_array_unref(by_view[view]);
    }
    if (!traced)
      return NULL;
    total = simulation->counts * (1 - simulation->randoms_fraction) / job->scales.scale;
    wanted *= 1.1;
  } while (trues->len < count);
  return g_steal_pointer(&trues);
}

static Event take_any(GArray *events, MiRandom *random) {
  guint index = mi_random_below(random, events->len);
  Event event = g_array_index(events, Event, index);
  g_array_remove_index_fast(events, index);
  return event;
}

// What random coincidences are drawn from.
typedef struct {
  double greatest_efficiency; // of a pair
  double window; // in mm: their times of flight are spread evenly over the longest line
} Randoms;

static Randoms prepare_randoms(const Job *job) {
  const MiScanner *scanner = job->binning->scanner;
  Randoms randoms = {0};
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    const float *place = mi_scanner_position(scanner, id);
    randoms.window = MAX(randoms.window, 2 * hypot(hypot(place[MI_X], place[MI_Y]), place[MI_Z]));
    randoms.greatest_efficiency =
        MAX(randoms.greatest_efficiency, efficiency(job->simulation, (guint32[]){id, id}));
  }
  return randoms;
}

static Event draw_random(const Job *job, const Randoms *randoms, MiRandom *random) {
  const MiBinning *binning = job->binning;
  Event event = {
      .tof = (float)((mi_random_uniform(random) - 0.5) * randoms->window / mi_tof_ps_to_mm(1))};
  for (;;) {
    gsize bin = mi_random_below(random, binning->n_bins);
    if (mi_binning_usable_ends(binning, bin / binning->n_chords, bin % binning->n_chords,
                               event.ids) &&
        mi_random_uniform(random) * randoms->greatest_efficiency <
            efficiency(job->simulation, event.ids))
      return event;
  }
}

// Each event is one of `trues` or a random; all are randoms where `trues` is NULL.
static void fill_events(MiEvents *events, const Job *job, GArray *trues, MiRandom *random) {
  Randoms randoms = prepare_randoms(job);
  events->duration = EVENT_LIST_SECONDS;
  for (gsize i = 0; i < events->count; i++) {
    gboolean is_true = trues && mi_random_uniform(random) >= job->simulation->randoms_fraction;
    Event event = is_true ? take_any(trues, random) : draw_random(job, &randoms, random);
    gboolean swap = mi_random_bits(random) & 1;
    events->times[i] = i * 1000 * EVENT_LIST_SECONDS / events->count;
    events->pairs[2 * i] = event.ids[swap];
    events->pairs[2 * i + 1] = event.ids[!swap];
    if (events->tof)
      events->tof[i] = swap ? -event.tof : event.tof;
    if (events->background)
      events->background[i] = (float)(job->scales.randoms * efficiency(job->simulation, event.ids) /
                                      (events->tof ? randoms.window : 1));
  }
}

MiEvents *mi_simulate_events(const MiSimulation *simulation, const MiBinning *binning,
                             MiSimulationScales *scales, const MiTask *task, GError **error) {
  if (!check_simulation(simulation, error))
    return NULL;
  if (simulation->counts > G_MAXINT32)
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("A list of more than %d events cannot be simulated; make a histogram."),
                        G_MAXINT32);
  gboolean with_randoms = simulation->randoms_fraction > 0;
  MiEventFields fields =
      MI_EVENT_TIME | MI_EVENT_PAIR | (simulation->tof_fwhm > 0 ? MI_EVENT_TOF : 0);
  gsize count = (gsize)ceil(simulation->counts);
  g_autoptr(MiEvents) events =
      mi_events_new(count, fields | (with_randoms ? MI_EVENT_BACKGROUND : 0), error);
  Job job = {.simulation = simulation, .binning = binning};
  g_autoptr(GArray) trues = events ? draw_trues(&job, count, task, error) : NULL;
  if (!trues)
    return NULL;
  MiRandom random = mi_random_new(simulation->seed, 0);
  fill_events(events, &job, trues, &random);
  if (with_randoms) {
    double delayeds = mi_random_poisson(&random, simulation->counts * simulation->randoms_fraction);
    if (!(events->delayeds = mi_events_new((gsize)delayeds, fields, error)))
      return NULL;
    fill_events(events->delayeds, &job, NULL, &random);
  }
  if (scales)
    *scales = job.scales;
  return g_steal_pointer(&events);
}

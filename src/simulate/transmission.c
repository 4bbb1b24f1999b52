#include "simulate/transmission.h"

#include "base/parallel.h"
#include "base/random.h"
#include "ct/simulate.h"
#include "ct/vector3.h"

// What a pixel that caught no photon is taken to have counted, so that it has a logarithm.
#define LEAST_COUNT 0.5
#define GREATEST_MEAN 1e15

typedef struct {
  const MiTransmissionPlan *plan;
  const MiCtGeometry *geometry;
  float *values;
  const guint8 *dead; // by pixel
} Job;

static double integrate_image(const MiImage *image, const MiCamera *camera, MiBeam beam,
                              const double pixel[2]) {
  const MiGrid *grid = &image->grid;
  double start[3], step[3], end[3], reach = mi_length3(grid->centre);
  for (int axis = 0; axis < 3; axis++)
    reach += mi_grid_extent(grid, axis);
  mi_camera_ray(camera, beam, pixel, start, step);
  mi_step3(end, start, mi_length3(start) + reach, step);
  mi_step3(start, start, beam == MI_BEAM_PARALLEL ? -reach : 0, step);
  return mi_image_integral(image, start, end);
}

static double add_noise(double integral, double photons, MiRandom *random) {
  double count = mi_random_poisson(random, fmin(photons * exp(-integral), GREATEST_MEAN));
  return -log(fmax(count, LEAST_COUNT) / photons);
}

static void record_views(gsize first, gsize end, guint thread, gpointer data) {
  const Job *job = data;
  const MiTransmissionPlan *plan = job->plan;
  const MiCtGeometry *geometry = job->geometry;
  for (gsize view = first; view < end; view++) {
    MiRandom random = mi_random_new(plan->seed, 1 + view);
    float *value = job->values + view * geometry->rows * geometry->columns;
    const guint8 *dead = job->dead;
    for (int row = 0; row < geometry->rows; row++)
      for (int column = 0; column < geometry->columns; column++) {
        double integral = *value;
        if (plan->object->image)
          integral += integrate_image(plan->object->image, &geometry->cameras[view], geometry->beam,
                                      (double[]){column, row});
        integral *= plan->per_mm;
        if (plan->photons > 0)
          integral = add_noise(integral, plan->photons, &random);
        *value++ = *dead++ ? 0 : (float)integral;
      }
  }
}

// Exactly `count` flags are set.
static guint8 *choose_dead(gsize pixels, gsize count, guint64 seed) {
  guint8 *dead = g_new0(guint8, pixels);
  MiRandom random = mi_random_new(seed, 0);
  for (gsize last = pixels - count; last < pixels; last++) {
    gsize pixel = mi_random_below(&random, last + 1);
    dead[dead[pixel] ? last : pixel] = 1;
  }
  return dead;
}

MiArray *mi_transmission_simulate(const MiTransmissionPlan *plan, const MiCtGeometry *geometry,
                                  const MiTask *task, GError **error) {
  gsize pixels = (gsize)geometry->columns * geometry->rows;
  if (plan->dead_pixels > pixels)
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("A detector of %zu pixels cannot have %u dead ones (--dead-pixels)."),
                        pixels, plan->dead_pixels);
  MiPhantom solids = mi_medium_solids(plan->object);
  MiArray *integrals = mi_task_step(task, _("Projecting the phantom"), 0, error)
                           ? mi_ct_simulate(&solids, geometry, error)
                           : NULL;
  if (!integrals)
    return NULL;
  g_autofree guint8 *dead = choose_dead(pixels, plan->dead_pixels, plan->seed);
  mi_parallel_for(geometry->views, 1, record_views,
                  &(Job){plan, geometry, integrals->values, dead});
  return integrals;
}

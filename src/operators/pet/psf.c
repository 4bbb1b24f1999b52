#include "operators/pet/psf.h"

#include "base/units.h"
#include "operators/pet/launch.h"

#include <math.h>

typedef struct {
  MiOperator parent;
  MiKernel *kernel;
  MiRange rows;
  gint32 size[4];
  MiBuffer *taps[3];
  gboolean wrap;
} Separable;

static void convolve(Separable *self, MiBuffer *out, const MiBuffer *in, int axis, int sense) {
  const MiBuffer *taps = self->taps[axis];
  mi_compute_pause(self->parent.compute);
  MI_LAUNCH(self->kernel, self->rows, MI_BUFFER(out), MI_BUFFER(in), MI_STRUCT(self->size),
            MI_INT(axis), MI_BUFFER(taps), MI_INT(mi_vector_length(taps) / 2), MI_INT(sense),
            MI_INT(self->wrap));
}

static void blur(MiOperator *op, MiBuffer *out, const MiBuffer *in, int sense) {
  Separable *self = (Separable *)op;
  g_autoptr(MiBuffer) copy = out == in ? mi_vector_dup(in) : NULL;
  g_autoptr(MiBuffer) between = mi_vector_new(op->compute, op->domain_length);
  convolve(self, out, copy ? copy : in, MI_X, sense);
  convolve(self, between, out, MI_Y, sense);
  convolve(self, out, between, MI_Z, sense);
}

static void separable_forward(MiOperator *op, MiBuffer *blurred, const MiBuffer *image) {
  blur(op, blurred, image, 1);
}

static void separable_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *blurred) {
  blur(op, image, blurred, -1);
}

static void separable_clear(MiOperator *op) {
  Separable *self = (Separable *)op;
  for (int axis = 0; axis < 3; axis++)
    mi_buffer_unref(self->taps[axis]);
}

MiOperator *mi_psf_separable_new(MiCompute *compute, const MiGrid *grid,
                                 const MiSeparablePsf *psf) {
  static const MiOperatorClass klass = {separable_forward, separable_adjoint, NULL,
                                        separable_clear};
  gsize voxels = mi_grid_count(grid);
  Separable *self = mi_operator_new(sizeof *self, &klass, compute, voxels, voxels);
  self->kernel = mi_kernel_get(compute, "pet/psf.cl", "convolve", NULL);
  self->rows = mi_pet_rows(compute, grid->size[MI_Y], grid->size[MI_Z]);
  self->wrap = psf->wrap;
  for (int axis = 0; axis < 3; axis++) {
    if (psf->length[axis] % 2 != 1)
      mi_compute_fail(compute, MI_ERROR_SETTING,
                      _("A PSF kernel has %d taps, but needs an odd number."), psf->length[axis]);
    self->size[axis] = grid->size[axis];
    self->taps[axis] = mi_vector_new_from(compute, psf->taps[axis], MAX(psf->length[axis], 0));
  }
  return &self->parent;
}

static float *sample_gaussian(double sigma, int reach) {
  float *taps = g_new0(float, 2 * reach + 1);
  double sum = 0;
  for (int j = -reach; j <= reach; j++)
    sum += taps[reach + j] = j == 0 ? 1 : exp(-j / sigma * j / sigma / 2);
  for (int i = 0; i <= 2 * reach; i++)
    taps[i] /= sum;
  return taps;
}

MiOperator *mi_psf_gaussian_new(MiCompute *compute, const MiGrid *grid, const double fwhm[3],
                                gboolean wrap) {
  MiSeparablePsf psf = {.wrap = wrap};
  float *taps[3];
  for (int axis = 0; axis < 3; axis++) {
    double sigma = fmax(fwhm[axis], 0) / MI_FWHM_PER_SIGMA / grid->voxel[axis];
    int reach = (int)fmin(ceil(MI_GAUSSIAN_REACH_SIGMAS * sigma), MI_GRID_MAX_SIZE);
    psf.taps[axis] = taps[axis] = sample_gaussian(sigma, reach);
    psf.length[axis] = 2 * reach + 1;
  }
  MiOperator *op = mi_psf_separable_new(compute, grid, &psf);
  for (int axis = 0; axis < 3; axis++)
    g_free(taps[axis]);
  return op;
}

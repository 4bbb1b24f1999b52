#include "pet/psf.h"

MiPsf *mi_psf_new(void) {
  return g_atomic_rc_box_new0(MiPsf);
}

MiPsf *mi_psf_ref(MiPsf *psf) {
  return g_atomic_rc_box_acquire(psf);
}

static void clear_psf(gpointer data) {
  MiPsf *psf = data;
  for (int axis = 0; axis < 3; axis++)
    g_free(psf->kernels.taps[axis]);
  g_free(psf->field.nodes);
}

void mi_psf_unref(MiPsf *psf) {
  g_atomic_rc_box_release_full(psf, clear_psf);
}

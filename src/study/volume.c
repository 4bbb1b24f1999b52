#include "study/volume.h"

#include "compute/vector.h"

MiVolume *mi_volume_new(const MiGrid *grid, const char *unit, MiImage *image, MiBuffer *buffer,
                        gsize offset) {
  g_return_val_if_fail(image || buffer, NULL);
  MiVolume *volume = g_atomic_rc_box_new(MiVolume);
  *volume = (MiVolume){*grid, g_strdup(unit), image ? mi_image_ref(image) : NULL,
                       buffer ? mi_buffer_ref(buffer) : NULL, offset};
  return volume;
}

MiVolume *mi_volume_ref(MiVolume *volume) {
  return g_atomic_rc_box_acquire(volume);
}

static void clear_volume(gpointer data) {
  MiVolume *volume = data;
  g_free(volume->unit);
  g_clear_pointer(&volume->image, mi_image_unref);
  mi_buffer_unref(volume->buffer);
}

void mi_volume_unref(MiVolume *volume) {
  g_atomic_rc_box_release_full(volume, clear_volume);
}

MiBuffer *mi_volume_to_vector(const MiVolume *volume, MiCompute *compute) {
  gsize count = mi_grid_count(&volume->grid);
  if (volume->image)
    return mi_vector_new_from(compute, volume->image->values, count);
  if (mi_vector_length(volume->buffer) == count)
    return mi_buffer_ref(volume->buffer);
  MiBuffer *vector = mi_vector_new(compute, count);
  mi_buffer_copy(vector, 0, volume->buffer, volume->offset * sizeof(float), vector->bytes);
  return vector;
}

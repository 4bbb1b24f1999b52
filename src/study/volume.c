#include "study/volume.h"

#include "compute/vector.h"

#define PIECE_BYTES ((gsize)1 << 20)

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

// From a run on the host (compute/host.h) to a device, or the other way.
static MiBuffer *carry_over(const MiVolume *volume, MiCompute *compute) {
  MiBuffer *vector = mi_vector_new(compute, mi_grid_count(&volume->grid));
  g_autofree guint8 *piece = g_malloc(PIECE_BYTES);
  for (gsize done = 0; done < vector->bytes; done += PIECE_BYTES) {
    gsize bytes = MIN(PIECE_BYTES, vector->bytes - done);
    mi_buffer_read(volume->buffer, volume->offset * sizeof(float) + done, piece, bytes);
    mi_buffer_write(vector, done, piece, bytes);
  }
  return vector;
}

MiBuffer *mi_volume_to_vector(const MiVolume *volume, MiCompute *compute) {
  gsize count = mi_grid_count(&volume->grid);
  if (volume->image)
    return mi_vector_new_from(compute, volume->image->values, count);
  if (volume->buffer->compute != compute)
    return carry_over(volume, compute);
  if (mi_vector_length(volume->buffer) == count)
    return mi_buffer_ref(volume->buffer);
  MiBuffer *vector = mi_vector_new(compute, count);
  mi_buffer_copy(vector, 0, volume->buffer, volume->offset * sizeof(float), vector->bytes);
  return vector;
}

// Uncompressed Siemens sinograms: the prompts by TOF slot, and then the delayeds without TOF.
#include "io/pet/siemens.h"

#include <math.h>

#define MAX_OFFSET 1e15

static void check_shape(MiSiemensFile *file) {
  MiKeys *keys = &file->keys;
  const MiSinogramLayout *layout = &file->layout;
  int planes = mi_sinogram_n_planes(layout);
  int stated = mi_keys_integer(keys, "matrix size [3]", 1, G_MAXINT32, NAN);
  // Some headers count the planes of all TOF slots, with or without that of the delayeds.
  int slots = stated % planes ? 0 : stated / planes;
  if (slots != 1 && slots != layout->tof_bins && slots != layout->tof_bins + 1)
    mi_keys_fail(keys,
                 _("It has %d planes, but %d rings give %d with span %d and a ring difference up "
                   "to %d."),
                 stated, layout->rings, planes, layout->span, layout->max_ring_difference);
  if (mi_keys_mention(keys, "matrix axis label [2]", "plane"))
    mi_keys_fail(keys, _("Its axes must be bin, projection and plane, in this order."));
}

static gboolean read_parts(MiPetData *data, MiSiemensFile *file, const MiPetSource *source,
                           GError **error) {
  MiKeys *keys = &file->keys;
  MiSinogramLayout layout = file->layout;
  g_autofree int *tof_bins = g_new(int, layout.tof_bins);
  for (int slot = 0; slot < layout.tof_bins; slot++)
    tof_bins[slot] = mi_siemens_tof_bin(&layout, slot);
  MiStorage storage = mi_storage_from_keys(keys);
  storage.tof_bins = tof_bins;
  storage.reverse_tof = mi_settings_switch(source->settings, &mi_setting_reverse_tof);
  storage.offset = (gsize)mi_keys_number(keys, "data offset in bytes", 0, MAX_OFFSET, 0);
  double second = mi_keys_number(keys, "data offset in bytes [2]", 0, MAX_OFFSET, 0);
  double duration = mi_keys_number(keys, "image duration (sec)", 0, G_MAXDOUBLE, 0);
  check_shape(file);
  if (!mi_keys_finish(keys, error) ||
      !(data->sinogram = mi_stored_sinogram_read(&layout, &storage, file->data, file->length,
                                                 file->data_path, error)))
    return FALSE;
  data->sinogram->duration = duration;
  gsize size = data->sinogram->count * mi_element_size(storage.element);
  gsize rest = file->length - storage.offset - size;
  const char *type = "scan data type description [2]";
  if (mi_keys_text(keys, type)
          ? !mi_keys_mention(keys, type, "random") && !mi_keys_mention(keys, type, "delay")
          : rest != size / layout.tof_bins)
    return TRUE;
  storage.offset = MAX((gsize)second, storage.offset + size);
  layout.tof_bins = 1;
  data->delayeds =
      mi_stored_sinogram_read(&layout, &storage, file->data, file->length, file->data_path, error);
  if (data->delayeds)
    data->delayeds->duration = duration;
  return data->delayeds != NULL;
}

gboolean mi_siemens_sinogram_read(MiPetData *data, const MiPetSource *source, GError **error) {
  g_auto(MiSiemensFile) file = {0};
  if (!mi_siemens_open(&file, source, TRUE, error))
    return FALSE;
  data->scanner = g_steal_pointer(&file.scanner);
  data->half_life = file.half_life;
  return read_parts(data, &file, source, error);
}

#include "operators/pet/scratch.h"

struct MiPetScratch {
  MiCompute *compute;
  guint users;
  MiBuffer *idle[MI_PET_N_SCRATCH];
};

static GMutex lock;
static GSList *all_scratch;

MiPetScratch *mi_pet_scratch_join(MiCompute *compute) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  GSList *link = all_scratch;
  while (link && ((MiPetScratch *)link->data)->compute != compute)
    link = link->next;
  if (!link)
    link = all_scratch = g_slist_prepend(all_scratch, g_new0(MiPetScratch, 1));
  MiPetScratch *scratch = link->data;
  scratch->compute = compute;
  scratch->users++;
  return scratch;
}

void mi_pet_scratch_leave(MiPetScratch *scratch) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  if (--scratch->users > 0)
    return;
  all_scratch = g_slist_remove(all_scratch, scratch);
  for (int use = 0; use < MI_PET_N_SCRATCH; use++)
    mi_buffer_unref(scratch->idle[use]);
  g_free(scratch);
}

MiBuffer *mi_pet_scratch_take(MiPetScratch *scratch, MiPetScratchUse use, gsize bytes) {
  MiBuffer *buffer = g_steal_pointer(&scratch->idle[use]);
  if (buffer && buffer->bytes == bytes && buffer->cl_memory)
    return buffer;
  mi_buffer_unref(buffer);
  return mi_buffer_new(scratch->compute, bytes);
}

void mi_pet_scratch_give(MiPetScratch *scratch, MiPetScratchUse use, MiBuffer *buffer) {
  if (!buffer)
    return;
  mi_buffer_unref(scratch->idle[use]);
  scratch->idle[use] = buffer;
}

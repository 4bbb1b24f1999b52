#include "operators/pet/scratch.h"

#include <sys/mman.h>

#define HUGE_PAGE ((guintptr)2 << 20)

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

// A line can meet a new page in every plane, which is more than a processor keeps the addresses of.
// This is only advice: where the system ignores it, projection is slower.
static void ask_for_huge_pages(MiBuffer *buffer) {
  guint8 *memory = mi_buffer_map(buffer);
  gsize lead = -(guintptr)memory % HUGE_PAGE;
  if (memory && buffer->bytes >= lead + HUGE_PAGE)
    madvise(memory + lead, (buffer->bytes - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
  mi_buffer_unmap(buffer, memory);
}

MiBuffer *mi_pet_scratch_take(MiPetScratch *scratch, MiPetScratchUse use, gsize bytes) {
  MiBuffer *buffer = g_steal_pointer(&scratch->idle[use]);
  if (buffer && buffer->bytes >= bytes && buffer->cl_memory)
    return buffer;
  mi_buffer_unref(buffer);
  buffer = mi_buffer_new(scratch->compute, bytes);
  if (mi_compute_device(scratch->compute)->is_cpu)
    ask_for_huge_pages(buffer);
  return buffer;
}

void mi_pet_scratch_give(MiPetScratch *scratch, MiPetScratchUse use, MiBuffer *buffer) {
  if (!buffer)
    return;
  mi_buffer_unref(scratch->idle[use]);
  scratch->idle[use] = buffer;
}

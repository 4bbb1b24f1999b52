// The projectors that work on a padded copy of the whole image, and so serve every model and
// geometry. They pad the image, launch their kernel in batches, and add up the back-projections.
#pragma once

#include "compute/batches.h"
#include "operators/accumulator.h"
#include "operators/pet/base.h"

typedef struct MiPetFrame MiPetFrame;

// Items `first` to `end` - 1 of a pass whose image and sums are padded.
typedef struct {
  MiPetPass pass;
  const MiBuffer *room; // `room_per_worker` bytes for each worker
  MiRange range;
  gsize first, end;
  MiSumUnits units;
} MiPetLaunch;

// The first arguments of project_lines and project_rings.
#define MI_PET_FRAME_ARGUMENTS(frame, launch) \
  MI_ULONG((launch)->first), MI_ULONG((launch)->end), MI_STRUCT((frame)->base.setup), \
      MI_PET_PASS_ARGUMENTS(&(launch)->pass), MI_PET_INPUT_ARGUMENTS(&(frame)->input), \
      MI_BUFFER((launch)->room), MI_BUFFER((frame)->kept_chords)

struct MiPetFrame {
  MiPetBase base;
  MiPetInput input;
  MiBuffer *kept_chords, *kept_pairs; // of ring lines: the indices of those that are not skipped
  MiBuffer *profile;                  // of a tube

  MiKernel *kernel;
  void (*launch)(MiPetFrame *self, const MiPetLaunch *launch);
  gsize room_per_worker; // bytes

  gsize n_items; // lines or chords
  double greatest_weight;
  MiKernel *pad, *unpad;
  MiPace pace[3];
};

// A projector of one line at a time, which still lacks its lines.
MiPetFrame *mi_pet_frame_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiTof *tof, gsize n_lines);

// For a projector with a kernel of its own. `size` zeroed bytes that start with a frame, whose
// class is made of the next two functions or builds on them.
gpointer mi_pet_frame_start(gsize size, const MiPetClass *klass, MiCompute *compute,
                            const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                            gsize n_lines, gboolean paired);
void mi_pet_frame_run(MiPetBase *base, const MiPetPass *unpadded);
void mi_pet_frame_clear(MiPetBase *base);

// Of a frame for `n_values` values, without its lines.
MiPetMemory mi_pet_frame_memory(MiPetTarget target, const MiPetSetup *setup, gsize room_per_worker,
                                gsize n_values);
// The same for one from mi_pet_frame_new().
MiPetMemory mi_pet_line_frame_memory(MiPetTarget target, const MiGrid *grid,
                                     const MiPetModel *model, const MiTof *tof, gsize n_lines);

// Sets the items, and a run that takes a few milliseconds and divides them evenly among the cores.
void mi_pet_frame_divide(MiPetFrame *self, gsize n_items, gsize lines_per_item);
